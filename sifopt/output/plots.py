"""Charts as PNG."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from objectives.equipment import Setting
from objectives.sil import LOW_DEMAND
from sifopt import words
from sifopt.output.fonts import find_fonts
from sifopt.output.sketches import INK, Sketch, pfd_range, returns_sketch
from sifopt.scoring.testing_limits import Limits, most_helped, subject_of

SIZE = (9.5, 5.6)
_STYLE: Any = {"text.parse_math": False, "font.size": 10, "axes.spines.top": False}
_DASHES = {None: "", "solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
#: Each symbol's marker and size.
_MARKERS = {
    None: ("", 0),
    "circle": ("o", 8),
    "square": ("s", 7),
    "triangle-up": ("^", 8),
    "triangle-down": ("v", 8),
    "diamond": ("D", 10),
    "cross": ("P", 12),
    "x": ("X", 13),
    "star": ("*", 19),
}


def png(paint: Callable[[Figure], None], size: tuple[float, float] = SIZE) -> bytes:
    """Draw a figure in the house style, in which users' text is never read as mathematics."""
    content = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # find_fonts says so once
        figure = Figure(figsize=size, layout="constrained")
        paint(figure)
        find_fonts(figure.findobj(Text))
        figure.savefig(content, format="png", dpi=130)
    return content.getvalue()


def log_axis(axes: Axes, which: str, probability: bool = False) -> None:
    """A log scale with plain labels, and more of them where it spans little."""
    axis = getattr(axes, f"{which}axis")
    getattr(axes, f"set_{which}scale")("log")

    def text(value: float, _: object) -> str:
        low, high = axis.get_view_interval()
        leading = f"{value:.0e}"[0]
        if leading not in ("1" if high > 300 * low else "125" if high > 4 * low else leading):
            return ""
        return (
            f"{value:.2e}".replace(".00e", "e").replace("e-0", "e-")
            if probability
            else f"{value:,g}"
        )

    axis.set_major_formatter(FuncFormatter(text))
    axis.set_minor_formatter(FuncFormatter(text))


def sil_bands(
    axes: Axes, values: Sequence[float], bounds: Sequence[float] = LOW_DEMAND.bounds
) -> None:
    """Put PFD or PFH on a log y axis that holds ``values``, over shaded and named SIL bands."""
    low, high = pfd_range(values)
    axes.set_ylim(low, high)
    log_axis(axes, "y", probability=True)
    edges = (1.2, *bounds, 0.0)
    for sil in range(len(edges) - 1):
        top, bottom = min(edges[sil], high), max(edges[sil + 1], low)
        if top > bottom:
            axes.axhspan(bottom, top, color="#e9eef4" if sil % 2 else "white", lw=0, zorder=0)
            axes.text(
                1.01,
                (top * bottom) ** 0.5,
                words.level(sil),
                transform=axes.get_yaxis_transform(),
                va="center",
                color="#44515e",
            )


@mpl.rc_context(_STYLE | {"font.size": 12})
def draw(axes: Axes, sketch: Sketch) -> None:
    """Draw a sketch on these axes, in type large enough to read at half size."""
    for trace in sketch.traces:
        marker, size = _MARKERS[trace.symbol]
        axes.plot(
            trace.x,
            trace.y,
            label=trace.name,
            color=trace.colour,
            linestyle=_DASHES[trace.dash],
            linewidth=trace.width,
            marker=marker,
            markersize=size,
            markevery=[0, -1] if marker else None,
            markeredgecolor=trace.colour if trace.dash else INK,
            markerfacecolor="white" if trace.dash == "dot" else trace.colour,
        )
    if sketch.bands:
        sil_bands(axes, sketch.heights, sketch.bands)
    else:
        axes.set_ylim(sketch.y_range)
        log_axis(axes, "y", probability=True)
    if sketch.log_x:
        log_axis(axes, "x")
    axes.margins(x=0.02)
    axes.tick_params(which="both", labelsize=11)
    axes.set_xlabel(sketch.x_title, size=12)
    axes.set_ylabel(sketch.y_title, size=12)
    title = axes.set_title(sketch.title, loc="left", parse_math=False, size=13)
    texts = [title, axes.xaxis.label, axes.yaxis.label]
    if axes.get_legend_handles_labels()[0]:
        legend = axes.legend(
            loc="upper left",
            bbox_to_anchor=(1.1 if sketch.bands else 1, 1.02),
            title=textwrap.fill(sketch.key, 28),
            alignment="left",
            frameon=False,
            fontsize=11,
            title_fontsize=11,
        )
        for text in legend.get_texts():
            text.set_text("\n".join(textwrap.fill(x, 30) for x in text.get_text().splitlines()))
        texts += [legend.get_title(), *legend.get_texts()]
    find_fonts(texts)


def returns_plot(setting: Setting, limits: Limits) -> bytes:
    """PFDavg or PFH against the partial test interval, where such tests help most."""
    shown = most_helped(limits) or [(subject_of(limits).subsystems[0], limits.subsystems[0])]

    def panels(figure: Figure) -> None:
        for axes, pair in zip(figure.subplots(len(shown), squeeze=False)[:, 0], shown, strict=True):
            draw(axes, returns_sketch(setting, *pair))

    return png(panels, (9.5, 1.2 + 3.6 * len(shown)))
