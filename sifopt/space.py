"""A study as a search problem, and the search's points as designs again."""

from functools import partial

import numpy as np

from objectives.equipment import Setting
from objectives.scores import COLUMN, PROBABILITIES, score
from objectives.sil import PFD_BOUNDS
from optim.archive import Designs
from optim.problem import Axis, Goal, Menu, Part, Problem, Range
from pfdavg.arrays import Floats
from sifopt.design import Design, assemble, subsystem_designs
from sifopt.study.study import Choices, Plan, Study, Subsystem
from sifopt.study.values import Span


def _axis(choices: Choices) -> Axis:
    return Range(choices.low, choices.high) if isinstance(choices, Span) else Menu(len(choices))


def _plans(subsystem: Subsystem, points: Floats) -> list[Plan]:
    columns = [
        column if isinstance(choices, Span) else [choices[int(index)] for index in column]
        for choices, column in zip(subsystem.decisions.values(), points.T.tolist(), strict=True)
    ]
    return [dict(zip(subsystem.decisions, row, strict=True)) for row in zip(*columns, strict=True)]


def _score(subsystem: Subsystem, setting: Setting, points: Floats) -> Floats:
    return score([subsystem.option(plan) for plan in _plans(subsystem, points)], setting)


def problem_of(study: Study) -> Problem:
    """The search that a study asks for: one part a subsystem, one axis a decision."""
    cheapest = ["cost_per_year"]
    if not study.has_costs:
        cheapest = ["proof_tests_per_year", "partial_tests_per_year"]
    return Problem(
        parts=tuple(
            Part(tuple(map(_axis, each.decisions.values())), partial(_score, each, study.setting))
            for each in study.subsystems
        ),
        objectives=tuple(COLUMN[name] for name in study.objectives),
        risk=COLUMN[study.basis],
        level=COLUMN["sil_cap"],
        bands=PFD_BOUNDS,
        preference=tuple(COLUMN[name] for name in cheapest),
        goal=Goal(study.target.sil, study.target.pfd_limit) if study.target else None,
        limits={COLUMN[name]: limit for name, limit in study.limits.items()},
        ceilings={COLUMN[name]: 1.0 for name in PROBABILITIES},
    )


def designs_of(study: Study, found: Designs) -> list[Design]:
    """The designs behind a search's points. Those that share an option share its description."""
    if not len(found):
        return []
    columns, start = [], 0
    for subsystem, scores in zip(study.subsystems, found.scores, strict=True):
        points = found.points[:, start : start + len(subsystem.decisions)]
        start += len(subsystem.decisions)
        distinct, first, which = np.unique(points, axis=0, return_index=True, return_inverse=True)
        described = subsystem_designs(study, subsystem, _plans(subsystem, distinct), scores[first])
        columns.append([described[index] for index in which.ravel().tolist()])
    return assemble(study, list(zip(*columns, strict=True)), found.scores)
