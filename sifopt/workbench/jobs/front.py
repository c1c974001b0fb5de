"""The designs of a front that pass the filters, as points and as rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats
from sifopt import words
from sifopt.output import summary
from sifopt.output.report.charts import Chart, chart_text, rounded
from sifopt.scoring.design import Design
from sifopt.study.study import Study

#: The scores that can be capped, with what each is called.
FILTERS = {"tests_per_year": "tests", "spurious_trips_per_year": "trips", "cost_per_year": "cost"}
PAGE = 50
#: Past this many points, those that would lie on one another give way to the cheapest.
_MOST_POINTS, _CELLS = 1500, 70
_COLOURS = {True: "rgba(0,121,90,0.6)", False: "rgba(110,124,139,0.4)"}


@dataclass(frozen=True)
class Sieve:
    """Which designs to show, and in what order."""

    most: dict[str, float] = field(default_factory=dict)  #: by score
    passing: bool = False  #: only those that meet the target
    order: str = "cost_per_year"
    descending: bool = False
    rows: int = PAGE


class Sifted(NamedTuple):
    """``rows`` hold a design's number, whether it meets the target, its figures and its votings."""

    count: int
    drawn: int
    points: list[Chart]
    header: list[tuple[str, str | None]]  #: each title, with the score that it sorts by
    rows: list[tuple[int, bool | None, list[str], str]]


def _cells(values: Floats) -> Floats:
    logs = np.log10(np.maximum(values, 1e-12))
    cells: Floats = np.round((logs - logs.min()) / (np.ptp(logs) or 1) * _CELLS)
    return cells


def _apart(designs: dict[int, Design], basis: str) -> dict[int, Design]:
    """The cheapest at each place of the chart."""
    ranked = sorted(designs, key=lambda number: designs[number].cost_per_year)
    if len(ranked) > _MOST_POINTS:
        scores = [(designs[n].tests_per_year, getattr(designs[n], basis)) for n in ranked]
        places = np.column_stack([*map(_cells, np.array(scores).T)])
        ranked = [ranked[i] for i in sorted(np.unique(places, axis=0, return_index=True)[1])]
    return {number: designs[number] for number in reversed(ranked)}  # the cheapest lies on top


def _hint(study: Study, number: int, design: Design) -> str:
    figure = words.probability(getattr(design, study.setting.basis))
    cost = f"<br>{words.amount(design.cost_per_year)} {chart_text(study.currency or 'cost')}/y"
    return (
        f"<b>Design {number}</b><br>{words.level(design.sil)}, {figure}<br>"
        f"{words.amount(design.tests_per_year)} tests/y{cost * study.has_costs}"
    )


def _points(study: Study, designs: dict[int, Design], meets: bool) -> Chart:
    own = {number: each for number, each in designs.items() if bool(each.meets_target) == meets}
    name = f"{'Meets' if meets else 'Misses'} the target" if study.target else "Designs"
    return {
        "name": name,
        "x": rounded(each.tests_per_year for each in own.values()),
        "y": rounded(getattr(each, study.setting.basis) for each in own.values()),
        "customdata": list(own),
        "text": [_hint(study, *pair) for pair in own.items()],
        "hoverinfo": "text",
        "mode": "markers",
        "marker": {"size": 7, "color": _COLOURS[meets]},
    }


def sifted(study: Study, front: Sequence[Design], sieve: Sieve) -> Sifted:
    """Designs keep their numbers, which are those of ``front.csv``."""
    kept = {
        number: design
        for number, design in enumerate(front, 1)
        if all(getattr(design, key) <= most * (1 + 1e-9) for key, most in sieve.most.items())
        and (design.meets_target or not (sieve.passing and study.target))
    }
    drawn, mode = _apart(kept, study.setting.basis), study.setting.mode
    order = sorted(kept, key=lambda n: getattr(kept[n], sieve.order) or 0, reverse=sieve.descending)
    listed = {str(number): kept[number] for number in order[: sieve.rows]}
    header, rows = summary.figures(study, listed)
    scores = {
        "SIL": "sil",
        mode.label: mode.mean,
        "Worst year": mode.worst_year,
        "Tests/y": "tests_per_year",
        "Trips/y": "spurious_trips_per_year",
        f"{study.currency or 'Cost'}/y": "cost_per_year",
    }
    return Sifted(
        len(kept),
        len(drawn),
        [each for meets in (False, True) if (each := _points(study, drawn, meets))["x"]],
        [(title, scores.get(title)) for title in header[1:]],
        [
            (int(number), each.meets_target, cells, " / ".join(p.voting for p in each.subsystems))
            for (number, *cells), each in zip(rows, listed.values(), strict=True)
        ],
    )
