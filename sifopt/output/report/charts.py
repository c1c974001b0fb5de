"""The parts of Plotly figures, as plain dictionaries. ``static/charts.js`` draws them."""

import re
from collections.abc import Iterable
from typing import Any

from sifopt.output.plots import label

Chart = dict[str, Any]

INK = "#1c2733"


def chart_text(text: str, width: int = 40) -> str:
    """A user's text in which Plotly finds no tag, template or formula.

    >>> chart_text("<b>$%{x}")
    '&#60;b&#62;&#36;&#37;{x}'
    """
    return re.sub("[&<>$%]", lambda match: f"&#{ord(match[0])};", label(text, width))


def rounded(values: Iterable[float | None]) -> list[float | None]:
    """Seven digits, which is more than any chart shows."""
    return [value and float(f"{value:.7g}") for value in values]


def line(name: str, x: Iterable[float], y: Iterable[float], colour: str, **style: object) -> Chart:
    """A curve. ``name`` may hold users' text."""
    return {
        "name": chart_text(name, 60),
        "x": rounded(x),
        "y": rounded(y),
        "mode": "lines",
        "line": {"color": colour, "width": 1.5, **style},
    }


def axis(title: str, **settings: object) -> Chart:
    """An axis under a title of the project's own."""
    return {"title": {"text": title}, **settings}
