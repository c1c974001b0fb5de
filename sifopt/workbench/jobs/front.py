"""The designs of a front that pass the filters, as points and as rows."""

from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from optim.stages import counted
from pfdavg.arrays import Floats, Ints
from sifopt import words
from sifopt.output import summary
from sifopt.output.report.charts import Chart, chart_text, rounded
from sifopt.scoring.design import Design
from sifopt.search.front import Front
from sifopt.study.study import Study

#: The scores that can be capped, with what each is called.
FILTERS = {"tests_per_year": "tests", "spurious_trips_per_year": "trips", "cost_per_year": "cost"}
PAGE = 50
#: Past this many points, those that would lie on one another give way to the cheapest.
_MOST_POINTS, _CELLS = 1500, 70
_COLOURS = {True: "rgba(0,110,100,0.4)", False: "rgba(135,147,160,0.33)"}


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

    kept: int
    drawn: int
    points: list[Chart]
    header: list[tuple[str, str | None]]  #: each title, with the score that it sorts by
    rows: list[tuple[int, bool | None, list[str], str]]


class Listing:
    """A front with the scores that filter and sort it, as arrays."""

    def __init__(self, study: Study, front: Front) -> None:
        mode = study.setting.mode
        self.study, self.front = study, front
        #: The score that each column sorts by.
        self.sorts = {
            "SIL": "sil",
            mode.label: mode.mean,
            "Worst year": mode.worst_year,
            "Margin": "margin",
            "Tests/y": "tests_per_year",
            "Trips/y": "spurious_trips_per_year",
            f"{study.currency or 'Cost'}/y": "cost_per_year",
        }
        names = [*{*self.sorts.values(), study.setting.basis, "meets_target"}]
        rows = map(attrgetter(*names), counted("Listing the front", front))
        table = np.fromiter(rows, np.dtype((float, len(names))))  # None becomes nan
        self.scores: dict[str, Floats] = dict(zip(names, table.T, strict=True))

    def designs(self, rows: Ints) -> dict[int, Design]:
        """By their numbers, which are those of ``front.csv``."""
        taken = self.front.take(rows) if len(rows) else ()
        return dict(zip((rows + 1).tolist(), taken, strict=True))


def _cells(values: Floats) -> Floats:
    logs = np.log10(np.maximum(values, 1e-12))
    cells: Floats = np.round((logs - logs.min()) / (np.ptp(logs) or 1) * _CELLS)
    return cells


def _apart(listing: Listing, rows: Ints) -> Ints:
    """The cheapest at each place of the chart, which comes last so that it lies on top."""
    scores = listing.scores
    rows = rows[np.argsort(scores["cost_per_year"][rows], kind="stable")]
    if len(rows) > _MOST_POINTS:
        axes = (
            _cells(scores[key][rows]) for key in ("tests_per_year", listing.study.setting.basis)
        )
        places = np.column_stack([*axes, scores["meets_target"][rows] == 1])
        rows = rows[np.sort(np.unique(places, axis=0, return_index=True)[1])]
    return rows[::-1]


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
    name += " at stated inputs" * bool(study.target_confidence)
    return {
        "name": name,
        "x": rounded(each.tests_per_year for each in own.values()),
        "y": rounded(getattr(each, study.setting.basis) for each in own.values()),
        "customdata": list(own),
        "text": [_hint(study, *pair) for pair in own.items()],
        "hoverinfo": "text",
        "mode": "markers",
        "marker": {"size": 5.5, "color": _COLOURS[meets]},
    }


def sifted(listing: Listing, sieve: Sieve) -> Sifted:
    """The designs that pass the filters."""
    study, scores = listing.study, listing.scores
    passes = (scores["meets_target"] == 1) | (not (sieve.passing and study.target))
    for key, most in sieve.most.items():
        passes &= scores[key] <= most * (1 + 1e-9)
    kept = np.flatnonzero(passes)
    drawn = listing.designs(_apart(listing, kept))
    keys = scores.get(sieve.order, scores["cost_per_year"])[kept]  # the demand mode may be new
    order = kept[np.argsort(-keys if sieve.descending else keys, kind="stable")]
    listed = listing.designs(order[: sieve.rows])
    header, rows = summary.figures(study, {str(number): each for number, each in listed.items()})
    return Sifted(
        len(kept),
        len(drawn),
        [each for meets in (False, True) if (each := _points(study, drawn, meets))["x"]],
        [(title, listing.sorts.get(title)) for title in header[1:]],
        [
            (number, each.meets_target, cells[1:], " / ".join(p.voting for p in each.subsystems))
            for cells, (number, each) in zip(rows, listed.items(), strict=True)
        ],
    )
