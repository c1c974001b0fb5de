"""Score one piece of equipment for all the functions that it serves, wherever the work is done.

Its study has that one subsystem, and no target or risk. A *view* is the keys of a function that
change how the equipment is judged. Its menu has the options that no other beats in every view.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from objectives.scores import COLUMN
from optim.coupled.rules import ranks, undominated
from optim.pareto import thinned
from pfdavg.arrays import Floats, Ints
from sifopt.scoring.design import score_plans
from sifopt.scoring.uneven import placed
from sifopt.search import turnarounds
from sifopt.search.optimization import SearchOptions, explore
from sifopt.search.screening import left_out_notes
from sifopt.search.space import plans_at, screened_scores
from sifopt.study import quantities
from sifopt.study.study import Plan, Study

#: The scores that add up to a plant's. The first five are minimised in turn.
TOTALS = (
    "cost_per_year",
    "replacements_per_year",
    "proof_tests_per_year",
    "other_tests_per_year",
    "partial_tests_per_year",
    "tests_per_year",
)
#: A view's scores, after the figure that is judged and the mean that risk is priced by.
OF_VIEW = ("sil_cap", "tests_per_year", "spurious_trips_per_year", "cost_per_year")
VIEW = {name: index for index, name in enumerate(("risk", "mean", *OF_VIEW))}
#: The most options that are kept of a search that is not complete anyway.
_MOST_SAMPLED = 400


def plan_as_json(plan: Plan) -> dict[str, Any]:
    """A plan as it travels between processes."""
    return {
        key: str(value)
        if key.endswith("voting")
        else list(value)
        if type(value) is tuple
        else value
        for key, value in plan.items()
    }


def plan_from_json(record: dict[str, Any]) -> Plan:
    """The inverse of ``plan_as_json``."""
    plan = {key: tuple(each) if isinstance(each, list) else each for key, each in record.items()}
    return plan | {key: quantities.voting(plan[key]) for key in plan if key.endswith("voting")}


def _as_seen(study: Study, table: Floats) -> Floats:
    names = (study.setting.basis, study.setting.mode.mean, *OF_VIEW)
    return table[:, [COLUMN[name] for name in names]]


def _kept(totals: Floats, views: Sequence[Floats], limited: Sequence[str], whole: bool) -> Ints:
    columns = [VIEW[name] for name in ("risk", "mean", *limited)]
    seen = [each[:, columns] for each in views]
    seen += [4 - each[:, VIEW["sil_cap"]] for each in views]
    rows = undominated([ranks(totals[:, :-1]), totals[:, -1], *seen])
    table, tolerance = np.column_stack([totals[:, [0, 2, -1]], *seen]), 0.005
    while not whole and len(rows) > _MOST_SAMPLED and tolerance < 1:
        rows, tolerance = rows[thinned(table[rows], tolerance)], 2 * tolerance
    return rows


def menu(
    study: Study, views: Sequence[Study], limited: Sequence[str], seeds: Sequence[Plan], fixed: bool
) -> dict[str, Any]:
    """The options under one turnaround interval: with the ``seeds``, or today's plan if ``fixed``.

    ``limited`` names the scores that some function holds down.
    """
    (subsystem,), setting = study.subsystems, study.setting
    whole, notes = True, []
    if fixed:
        plans = [placed(setting, subsystem, subsystem.current or {})]
        table, rows = score_plans(subsystem, plans, setting), np.arange(1)
    else:
        archive = explore(study, SearchOptions()).archive
        whole, notes = archive.complete, list(left_out_notes(study, archive))
        plans = [*plans_at(study, 0, archive.options[0].points), *seeds]
        table = archive.options[0].scores
        if seeds:
            table = np.vstack([table, screened_scores(study, 0, seeds)])
        left_out = table[:, COLUMN["left_out"]]
        rows = np.flatnonzero(left_out == left_out.min())
    some = [plans[row] for row in rows]
    totals = table[rows][:, [COLUMN[name] for name in TOTALS]]
    seen = [_as_seen(study, table[rows])]
    seen += [_as_seen(v, score_plans(v.subsystems[0], some, v.setting)) for v in views]
    kept = _kept(totals, seen, limited, whole)
    if seeds and not fixed:
        kept = np.union1d(kept, np.flatnonzero(rows >= len(plans) - len(seeds)))
    return {
        "plans": [plan_as_json(some[row]) for row in kept],
        "totals": totals[kept].tolist(),
        "views": [each[kept].tolist() for each in seen],
        "complete": fixed or (whole and not study.places_tests),
        "overdue": bool(turnarounds.overdue_reasons(study)),
        "notes": notes,
    }
