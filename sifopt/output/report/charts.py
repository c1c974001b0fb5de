"""The parts of Plotly figures, as plain dictionaries. ``static/charts.js`` draws them."""

import re
from collections.abc import Iterable
from math import log10
from typing import Any

from sifopt.output.sketches import INK, Sketch, label

Chart = dict[str, Any]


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


def chart_of(sketch: Sketch, height: int) -> Chart:
    """A sketch as a figure."""
    data = []
    for each in sketch.traces:
        trace = line("", each.x, each.y, each.colour, dash=each.dash or "solid", width=each.width)
        trace |= {"name": chart_text(each.name, 120), "showlegend": bool(each.name)}
        if each.symbol:
            trace["mode"] = "lines+markers" if each.dash else "markers"
            trace["marker"] = {
                "symbol": each.symbol,
                "size": 9 if each.dash else 17,
                "maxdisplayed": 4,
                "color": "white" if each.dash == "dot" else each.colour,
                "line": {"color": each.colour if each.dash else INK, "width": 1},
            }
        # Plotly gives an empty line no place in the legend.
        data.append(trace if each.x else trace | {"x": [None], "y": [None]})
    layout = {
        "height": height,
        "xaxis": axis(sketch.x_title, type="log" if sketch.log_x else "linear", hoverformat=".3~r"),
        "yaxis": axis(sketch.y_title, type="log", range=list(map(log10, sketch.y_range))),
    }
    return {"data": data, "layout": layout, "pfdAxis": "y", "bands": sketch.bands or None}
