"""A study as a search problem, and the search's points as designs again."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Equipment, Option
from objectives.lifetimes import outlasts
from objectives.scores import COLUMN, PROBABILITIES, by_build, score_schedules
from optim.archive import Archive, Designs
from optim.problem import Axis, Goal, Menu, Part, Problem, Range
from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.batch import NEVER, Schedules
from pfdavg.exact.timeline import lane_count
from pfdavg.schedule import Schedule
from sifopt.scoring.design import Design, assemble, score_design, score_plans, subsystem_designs
from sifopt.scoring.today import as_today
from sifopt.scoring.uneven import placed
from sifopt.search import intervals
from sifopt.search.screening import is_screened
from sifopt.study.decisions import Choices
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.values import Span

_SAMPLE = 200
#: Calendar events that take some tens of milliseconds to score, so that cores share them evenly.
_WORK_AT_ONCE = 300_000
#: A prime, so that it keeps step with no menu.
_SAMPLING_STEP = 101
#: The decisions that are the rows of a table of schedules.
_TABLE = ("proof_test_interval", "partial_test_interval", "overhaul_interval", "staggered")


@dataclass(frozen=True)
class _Coordinates:
    """One subsystem's plans as points, with an axis for the voting and each open decision."""

    study: Study
    subsystem: Subsystem

    @cached_property
    def screened(self) -> bool:
        return is_screened(self.study, self.subsystem)

    @cached_property
    def axes(self) -> dict[str, Choices]:
        return {
            key: choices
            for key, choices in self.subsystem.decisions.items()
            if key == "voting" or isinstance(choices, Span) or len(choices) > 1
        }

    def unplaced(self, points: Floats) -> list[Plan]:
        menus = self.subsystem.decisions.items()
        fixed = {key: each[0] for key, each in menus if not isinstance(each, Span)}
        columns = [
            column if isinstance(choices, Span) else [choices[int(index)] for index in column]
            for choices, column in zip(self.axes.values(), points.T.tolist(), strict=True)
        ]
        return [
            fixed | dict(zip(self.axes, row, strict=True)) for row in zip(*columns, strict=True)
        ]

    def _points(self, plans: Iterable[Plan]) -> Floats:
        return np.array(
            [
                [
                    plan[key] if isinstance(c, Span) else c.index(plan[key])
                    for key, c in self.axes.items()
                ]
                for plan in plans
            ],
            float,
        )

    def point(self, plan: Plan) -> Floats:
        """The plan as one row, or no rows if it is not on the menus."""
        menus = self.subsystem.decisions.items()
        listed = all(not isinstance(each, Span) and plan[key] in each for key, each in menus)
        return self._points([plan] if listed else [])

    def plans(self, points: Floats) -> list[Plan]:
        return [placed(self.study.setting, self.subsystem, plan) for plan in self.unplaced(points)]

    @cached_property
    def _counted(self) -> bool:
        """Whether any plan gives tests by their number."""
        decisions = self.subsystem.decisions
        return decisions["proof_test_count"] != (None,) or decisions["partial_test_count"] != (
            None,
        )

    @cached_property
    def _even(self) -> bool:
        """Whether every plan's schedule is just its three intervals and its staggering."""
        subsystem = self.subsystem
        listed = subsystem.partial_test_times or subsystem.proof_test_times
        others = any(each.kind for each in subsystem.inner)
        return not (listed or others or self._counted)

    @cached_property
    def _menus(self) -> dict[str, Floats]:
        """The values open to each row of a table of schedules, unless they are a range."""
        return {
            key: np.array([NEVER if each is None else each for each in choices], float)
            for key in _TABLE
            if not isinstance(choices := self.subsystem.decisions[key], Span)
        }

    def _builds(self, points: Floats) -> Iterator[tuple[Equipment, Ints, Schedules]]:
        """Each build, with the rows that have it and their schedules, for plans that are even."""
        columns, table = dict(zip(self.axes, points.T, strict=True)), np.empty((4, len(points)))
        for row, key in zip(table, _TABLE, strict=True):
            if key not in self._menus:
                row[:] = columns[key]
            else:
                row[:] = self._menus[key][columns[key].astype(np.intp) if key in columns else 0]
        builds = np.zeros(len(points))
        menus: dict[str, Any] = {
            key: self.subsystem.decisions[key] for key in self.subsystem.build_keys
        }
        for key in menus.keys() & columns.keys():
            builds = builds * len(menus[key]) + columns[key]
        for build in sorted(set(builds.tolist())):
            rows = (builds == build).nonzero()[0]
            plan = {
                k: menu[int(columns[k][rows[0]]) if k in columns else 0]
                for k, menu in menus.items()
            }
            yield self.subsystem.equipment(plan), rows, Schedules(table[:, rows])

    def score(self, points: Floats) -> Floats:
        if self.subsystem.extras or not self._even:
            return self.score_plans(self.plans(points))
        table, setting = np.empty((len(points), len(COLUMN))), self.study.setting
        for equipment, rows, schedules in self._builds(points):
            table[rows] = score_schedules(equipment, schedules, setting)
            if self.screened:
                table[rows, COLUMN["left_out"]] = outlasts(equipment, schedules, setting.mission)
        return table

    def score_plans(self, plans: Sequence[Plan]) -> Floats:
        subsystem = self.subsystem
        table = score_plans(subsystem, plans, self.study.setting)
        if self.screened:
            options = [subsystem.option(plan) for plan in plans]
            for equipment, rows in by_build(options):
                schedules = [options[row].schedule for row in rows]
                table[rows, COLUMN["left_out"]] = outlasts(equipment, schedules, subsystem.mission)
        return table

    def at_once(self, points: Floats) -> int:
        """Judged by work and not by the clock, so that a search repeats to the last digit."""
        if self._counted:
            return 1  # placing its tests is a search in itself
        setting, plans = self.study.setting, self.unplaced(points[::_SAMPLING_STEP])
        each = sum(work(*self.subsystem.option(plan), setting.mission) for plan in plans)
        return max(int(_WORK_AT_ONCE / (setting.model.effort + each / len(plans))), 1)

    def neighbours(self, points: Floats) -> Floats:
        mission = self.study.setting.mission
        near = (
            intervals.neighbours(self.subsystem, plan, mission) for plan in self.unplaced(points)
        )
        return self._points(plan for plans in near for plan in plans)

    def _axis(self, choices: Choices) -> Axis:
        if isinstance(choices, Span):
            anchors = intervals.anchors(choices, self.study.setting.mission)
            return Range(choices.low, choices.high, anchors)
        return Menu(len(choices))

    def part(self) -> Part:
        axes = tuple(map(self._axis, self.axes.values()))
        return Part(axes, self.score, self.neighbours, self.at_once)


def problem_of(study: Study) -> Problem:
    """The search that a study asks for: one part a subsystem."""
    parts = [_Coordinates(study, each) for each in study.subsystems]
    return Problem(
        parts=tuple(each.part() for each in parts),
        objectives=tuple(map([*COLUMN, *study.subsystems[0].extras].index, study.objectives)),
        risk=COLUMN[study.setting.basis],
        level=COLUMN["sil_cap"],
        bands=study.setting.mode.bounds,
        preference=tuple(COLUMN[name] for name in study.preference),
        goal=Goal(study.target.sil, study.target.limit) if study.target else None,
        limits={COLUMN[name]: limit for name, limit in study.limits.items()},
        ceilings={COLUMN[name]: 1.0 for name in PROBABILITIES},
        overheads={COLUMN["cost_per_year"]: cost_of_turnarounds(study.setting)},
        left_out=COLUMN["left_out"] if any(each.screened for each in parts) else None,
    )


def exhaustive_events(study: Study, problem: Problem) -> float:
    """Roughly how many calendar events it takes to score every option, from a sample of them."""
    rng, total = np.random.default_rng(0), 0.0
    for subsystem, part in zip(study.subsystems, problem.parts, strict=True):
        points = np.column_stack([axis.from_unit(rng.random(_SAMPLE)) for axis in part.axes])
        options = map(subsystem.option, _Coordinates(study, subsystem).unplaced(points))
        total += (
            (part.size or 0) * sum(work(*each, study.setting.mission) for each in options) / _SAMPLE
        )
    return total


def work(equipment: Equipment, schedule: Schedule, mission: float) -> float:
    """What scoring an option takes, in calendar events. Separate channels multiply it."""
    events = schedule.event_estimate(schedule.service_life(mission))
    return events * lane_count(equipment.hardware, schedule.staggered) ** 2


def plans_at(study: Study, index: int, points: Floats) -> list[Plan]:
    """The plans of one subsystem that points stand for."""
    return _Coordinates(study, study.subsystems[index]).plans(points)


def screened_scores(study: Study, index: int, plans: Sequence[Plan]) -> Floats:
    """Plans of one subsystem, scored as a search would."""
    return _Coordinates(study, study.subsystems[index]).score_plans(plans)


def option_at(study: Study, index: int, point: Floats) -> Option:
    """The option of one subsystem that a point stands for."""
    return study.subsystems[index].option(plans_at(study, index, point[None])[0])


def voted_like(study: Study, archive: Archive, design: Design) -> list[Flags]:
    """For each subsystem, which of its scored options have the design's voting."""
    flags = []
    for subsystem, options, part in zip(
        study.subsystems, archive.options, design.subsystems, strict=True
    ):
        axes = _Coordinates(study, subsystem).axes
        alike = np.array([str(each) == part.voting for each in subsystem.possible("voting")])
        flags.append(alike[options.points[:, list(axes).index("voting")].astype(int)])
    return flags


def current_design(study: Study, archive: Archive | None) -> Design | None:
    """Today's design, with the scores that a search already has for it, if it has them all."""
    if not (plans := study.current):
        return None
    if (today := as_today(study, plans)).setting != study.setting:
        study, archive = today, None
    points = [_Coordinates(study, s).point(p) for s, p in zip(study.subsystems, plans, strict=True)]
    pairs = list(zip(archive.options, points, strict=True)) if archive else []
    if not (archive and all(len(point) and options.has(point)[0] for options, point in pairs)):
        return score_design(study.subsystems, plans, study.setting, study.target)
    rows = np.column_stack([options.rows(point) for options, point in pairs])
    return designs_of(study, archive.designs(rows))[0]


def designs_of(study: Study, found: Designs) -> list[Design]:
    """The designs behind a search's points. Those that share an option share its description."""
    if not len(found):
        return []
    columns, start = [], 0
    for subsystem, scores in zip(study.subsystems, found.scores, strict=True):
        coordinates = _Coordinates(study, subsystem)
        points = found.points[:, start : start + len(coordinates.axes)]
        start += len(coordinates.axes)
        keys = [point.tobytes() for point in points]
        rows = list((distinct := {key: row for row, key in enumerate(keys)}).values())
        each = subsystem_designs(
            study.setting.basis, subsystem, coordinates.plans(points[rows]), scores[rows]
        )
        described = dict(zip(distinct, each, strict=True))
        columns.append([described[key] for key in keys])
    return assemble(study.setting, study.target, list(zip(*columns, strict=True)), found.scores)
