"""A sweep as a table, a screen, and a curve or SIL map."""

from collections import defaultdict
from typing import Any

from sifopt import words
from sifopt.analysis.sweep import Sweep, Varied
from sifopt.output import summary
from sifopt.output.screen import Screen
from sifopt.output.sketches import COLOURS, TARGET, basis_title, label
from sifopt.output.tables import csv_bytes, design_table
from sifopt.scoring import caps
from sifopt.scoring.design import capped_by
from sifopt.study.study import Study

#: From no SIL to SIL 4.
_SIL_COLOURS = ("#d9d9d9", "#f6d8a8", "#d3e6b5", "#9fd0d6", "#7fa6d6")


def sweep_record(found: Sweep) -> dict[str, Any]:
    """The sweep for JSON."""
    pairs = zip(found.points, found.designs, strict=True)
    return {
        "inputs": [each.name for each in found.varied],
        "points": [{"values": list(point), **design.to_dict()} for point, design in pairs],
        "sil_caps": [cap.to_dict() for cap in found.sil_caps],
        "warnings": list(found.warnings),
    }


def show_sweep(study: Study, found: Sweep) -> None:
    """One input as a table of figures; two as a map of SIL."""
    screen = Screen(study.name)
    first, *others = found.varied
    if others:
        screen.heading(f"SIL: {first.name} down, {others[0].name} across")
        width = len(others[0].values)
        rows = [
            [value, *(str(design.sil) for design in found.designs[row * width : (row + 1) * width])]
            for row, value in enumerate(first.values)
        ]
        screen.table(["", *others[0].values], rows)
    else:
        screen.heading(first.name)
        screen.table(*summary.figures(study, dict(zip(first.values, found.designs, strict=True))))
    screen.bullets(f"{summary.CAPS} at the best point", caps.briefly(found.sil_caps))
    screen.warnings(found.warnings)


def _places(axes: Any, which: str, varied: Varied) -> list[float]:
    """Label one axis, and return where the values lie on it."""
    from sifopt.output.plots import log_axis

    unit = f", {varied.unit}" if varied.unit else ""
    getattr(axes, f"set_{which}label")(label(varied.name + unit))
    if varied.numbers is None:
        ticks = list(range(len(varied.values)))
        getattr(axes, f"set_{which}ticks")(ticks, [label(each, 16) for each in varied.values])
        return list(map(float, ticks))
    if varied.logarithmic:
        log_axis(axes, which)
    return list(varied.numbers)


def _draw_curve(figure: Any, study: Study, found: Sweep) -> None:
    from sifopt.output.plots import sil_bands

    panels = figure.subplots(1 + study.has_costs, sharex=True, squeeze=False)[:, 0]
    x = _places(panels[-1], "x", found.varied[0])
    pfds = [getattr(design, study.setting.basis) for design in found.designs]
    panels[0].plot(x, pfds, "o-", c=COLOURS[0], ms=4)
    capped = defaultdict(list)
    for at, pfd, design in zip(x, pfds, found.designs, strict=True):
        if design.sil < design.sil_by_pfd:
            capped[capped_by(design)].append((at, pfd))
    for (cause, points), marker in zip(capped.items(), "x+1", strict=False):
        text = f"SIL below this band, capped by {cause}"
        panels[0].plot(*zip(*points, strict=True), f"k{marker}", ms=9, label=text)
    if study.target:
        pfds.append(study.target.limit)
        panels[0].axhline(pfds[-1], c=TARGET, ls="--", lw=1, label="Target")
    if capped or study.target:
        panels[0].legend(frameon=False)
    sil_bands(panels[0], pfds, study.setting.mode.bounds)
    panels[0].set_ylabel(basis_title(study))
    panels[0].set_title(label(study.name), loc="left")
    if study.has_costs:
        panels[1].plot(
            x, [design.cost_per_year for design in found.designs], "o-", c=COLOURS[1], ms=4
        )
        panels[1].set_ylabel(f"{label(study.currency, 12) or 'Cost'} a year")
        panels[1].yaxis.set_major_formatter(lambda value, _: words.amount(value))


def _draw_map(figure: Any, study: Study, found: Sweep) -> None:
    import numpy as np
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    axes = figure.subplots()
    edges, places = [], []
    for which, varied in zip("yx", found.varied, strict=True):
        places.append(_places(axes, which, varied))
        at = np.log(places[-1]) if varied.logarithmic else np.array(places[-1])
        half = (at[1] - at[0]) / 2 if len(at) > 1 else 0.5
        bounds = np.append(at - half, at[-1] + half)
        edges.append(np.exp(bounds) if varied.logarithmic else bounds)
    sils = np.reshape([design.sil for design in found.designs], [len(each) for each in places])
    axes.pcolormesh(
        edges[1],
        edges[0],
        sils,
        cmap=ListedColormap(_SIL_COLOURS),
        vmin=-0.5,
        vmax=4.5,
        ec="white",
        lw=0.3,
    )
    numbered = max(sils.shape) <= 13
    for (row, column), design in zip(
        np.ndindex(sils.shape), found.designs if numbered else (), strict=False
    ):
        text = words.probability(getattr(design, study.setting.basis))
        axes.text(places[1][column], places[0][row], text, ha="center", va="center", size=7)
    keys = [Patch(color=_SIL_COLOURS[sil], label=words.level(sil)) for sil in np.unique(sils)]
    figure.legend(handles=keys, loc="outside right upper", frameon=False)
    axes.set_title(
        f"{label(study.name, 50)}: SIL attained" + numbered * f", and {basis_title(study)}",
        loc="left",
    )


def sweep_table(found: Sweep) -> tuple[list[str], list[list[Any]]]:
    """A row for each point: the inputs' values, and then the design."""
    header, rows = design_table(found.designs, found.designs[0], numbered=False)
    names = [each.name for each in found.varied]
    return [*names, *header], [
        [*point, *row] for point, row in zip(found.points, rows, strict=True)
    ]


def sweep_files(study: Study, found: Sweep) -> dict[str, bytes]:
    """The table and the picture."""
    from sifopt.output.plots import png

    draw = _draw_map if len(found.varied) == 2 else _draw_curve
    return {
        "sweep.csv": csv_bytes(*sweep_table(found)),
        "sweep.png": png(lambda figure: draw(figure, study, found)),
    }
