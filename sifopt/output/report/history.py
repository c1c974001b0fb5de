"""PFD(t) over the mission."""

import math

import numpy as np

from pfdavg import exact
from pfdavg.arrays import Floats
from pfdavg.schedule import YEAR
from sifopt import words
from sifopt.output.measures import measure_in
from sifopt.output.report.charts import Chart, axis, line
from sifopt.output.sketches import COLOURS, INK, TARGET
from sifopt.scoring.design import Design, option_of
from sifopt.study.study import Study

Curve = tuple[Floats, Floats]

_BINS = 1200
_MOST_SUBSYSTEMS = 5
#: Times are matched to this many decimals of an hour.
_DECIMALS = 4


def subsystem_curves(study: Study, design: Design) -> list[Curve]:
    """Hours and PFD for each subsystem, by the exact model where the study's has no PFD(t)."""
    curve = study.setting.model.curve or exact.curve
    options = map(option_of, design.subsystems)
    return [
        curve(each.equipment.hardware, each.schedule, study.setting.mission) for each in options
    ]


def summed(curves: list[Curve]) -> Curve:
    """The whole function's PFD, just before and just after each time of any curve."""
    times = [np.maximum.accumulate(time.round(_DECIMALS)) for time, _ in curves]
    shared = np.unique(np.concatenate(times))
    sides = (shared[:, None] + np.array([-0.1, 0.1]) * 10.0**-_DECIMALS).ravel()
    total = np.zeros(len(sides))
    for time, (_, pfd) in zip(times, curves, strict=True):
        total += np.interp(sides, time, pfd)
    return shared.repeat(2), np.minimum(total, 1)


def thinned(curve: Curve, bins: int = _BINS) -> Curve:
    """The ends, and the lowest and highest point of each stretch of time, so no peak is lost."""
    time, pfd = curve
    if len(time) <= 4 * bins:
        return curve
    stretch = np.minimum((time / time[-1] * bins).astype(int), bins - 1)
    order = np.lexsort((pfd, stretch))
    firsts = np.flatnonzero(np.diff(stretch[order], prepend=-1))
    kept = np.unique([0, len(time) - 1, *order[firsts], *order[firsts - 1]])
    return time[kept], pfd[kept]


def history_chart(study: Study, design: Design) -> Chart | None:
    """The function and its largest subsystems; None where PFD is always 0.

    It has SIL bands and the target only where PFD is what is judged.
    """
    bands = measure_in(design).bands("pfd_avg")
    target = study.target if bands else None
    curves = subsystem_curves(study, design)
    whole = thinned(summed(curves))
    if not (design.pfd_avg and whole[1].max() > 0):
        return None
    limit = target.limit if target else design.pfd_avg
    low = max(min(design.pfd_avg / 50, limit / 2), 1e-300)
    high = 1.6 * max(whole[1].max(), design.pfd_avg, limit)

    def drawn(name: str, curve: Curve, colour: str, **style: object) -> Chart:
        # A log axis has no 0, so the line leaves by the bottom edge.
        return line(name, curve[0] / YEAR, np.maximum(curve[1], low / 2), colour, **style)

    def level(name: str, pfd: float, colour: str, dash: str) -> Chart:
        ends = 0, study.setting.mission / YEAR
        return line(f"{name} {words.probability(pfd)}", ends, [pfd, pfd], colour, dash=dash)

    parts = sorted(zip(design.subsystems, curves, strict=True), key=lambda p: -p[0].pfd_avg)
    shown = parts[:_MOST_SUBSYSTEMS] if len(parts) > 1 else []
    data = [
        drawn(part.name, thinned(curve), colour, width=1)
        for (part, curve), colour in zip(shown, COLOURS, strict=False)
        if curve[1].max() > low
    ]
    data.append(drawn("Whole function", whole, INK) | {"legendrank": 1})
    data.append(level("PFDavg", design.pfd_avg, "#666666", "dot"))
    if target:
        data.append(level("Target", limit, TARGET, "dash"))
    layout = {
        "xaxis": axis("Years in service", hoverformat=".2f"),
        "yaxis": axis("PFD(t)", type="log", range=[math.log10(low), math.log10(high)]),
    }
    return {"data": data, "layout": layout, "pfdAxis": "y", "bands": bands or None}
