"""A study as a search problem, and the search's points as designs again."""

from collections.abc import Iterator, Sequence

import numpy as np

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Equipment, Option
from objectives.lifetimes import outlasts
from objectives.scores import COLUMN, PROBABILITIES, by_build, score_schedules
from optim.archive import Archive, Designs
from optim.options import Options
from optim.problem import Axis, Goal, Menu, Part, Problem, Range
from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.exact.timeline import lane_count, lane_counts
from pfdavg.model import Request
from pfdavg.schedule import Schedule
from sifopt.scoring.design import Design, assemble, score_design, score_plans, subsystem_designs
from sifopt.scoring.today import as_today
from sifopt.scoring.uneven import placed
from sifopt.search import intervals
from sifopt.search.coordinates import coordinates_of
from sifopt.search.screening import is_screened
from sifopt.study.decisions import Choices
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.values import Span

_SAMPLE = 200
#: Calendar events that take some tens of milliseconds to score, so that cores share them evenly.
_WORK_AT_ONCE = 150_000
#: A prime, so that it keeps step with no menu.
_SAMPLING_STEP = 101


def _is_counted(subsystem: Subsystem) -> bool:
    """Whether any plan gives tests by their number."""
    menus = subsystem.decisions
    return not menus["proof_test_count"] == menus["partial_test_count"] == (None,)


def _is_even(subsystem: Subsystem) -> bool:
    """Whether every plan's schedule is just its three intervals and its staggering."""
    listed = subsystem.partial_test_times or subsystem.proof_test_times
    return not (listed or _is_counted(subsystem) or any(each.kind for each in subsystem.inner))


def _plans(study: Study, subsystem: Subsystem, points: Floats) -> list[Plan]:
    plans = coordinates_of(subsystem).plans(points)
    return [placed(study.setting, subsystem, plan) for plan in plans]


class _Scorer:
    """Scores one subsystem's points."""

    def __init__(self, study: Study, subsystem: Subsystem) -> None:
        self.study, self.subsystem, self.coordinates = study, subsystem, coordinates_of(subsystem)
        self.screened = is_screened(study, subsystem)

    def score(self, points: Floats) -> Floats:
        if self.subsystem.extras or not _is_even(self.subsystem):
            return self.score_plans(_plans(self.study, self.subsystem, points))
        table, setting = np.empty((len(points), len(COLUMN))), self.study.setting
        for build, rows, schedules in self.coordinates.builds(points):
            equipment = self.subsystem.equipment(build)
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

    def lots(self, points: Floats) -> list[Ints]:
        """Judged by work and not by the clock, so that a search repeats to the last digit."""
        order, setting = np.arange(len(points)), self.study.setting
        if _is_counted(self.subsystem):
            return list(order[:, None])  # placing its tests is a search in itself
        plans = self.coordinates.plans(points[::_SAMPLING_STEP])
        mean = sum(work(*self.subsystem.option(p), setting.mission) for p in plans) / len(plans)
        if (setting.model.effort + mean) * len(points) <= _WORK_AT_ONCE:
            return [order]
        each = np.full(len(points), mean)
        if _is_even(self.subsystem):
            order, each = self._like_with_like(points)
        numbers = (setting.model.effort + each).cumsum() // _WORK_AT_ONCE
        return np.split(order, np.flatnonzero(np.diff(numbers)) + 1)

    def _like_with_like(self, points: Floats) -> tuple[Ints, Floats]:
        """The rows in an order that lets neighbours share arrays, and the ``work`` of each."""
        orders, works, mission = [], [], self.study.setting.mission
        for build, rows, schedules in self.coordinates.builds(points):
            lanes = lane_counts(self.subsystem.equipment(build).hardware, schedules)
            events = schedules.event_estimate(mission) * schedules.service_life(mission) / mission
            order = np.lexsort([schedules.proof, schedules.partial, lanes])
            orders.append(rows[order])
            works.append((events * lanes**2)[order])
        return np.concatenate(orders), np.concatenate(works)

    def neighbours(self, points: Floats) -> Floats:
        mission = self.study.setting.mission
        own = self.coordinates.plans(points)
        near = (intervals.neighbours(self.subsystem, plan, mission) for plan in own)
        return self.coordinates.points(plan for plans in near for plan in plans)

    def _axis(self, choices: Choices) -> Axis:
        if isinstance(choices, Span):
            anchors = intervals.anchors(choices, self.study.setting.mission)
            return Range(choices.low, choices.high, anchors)
        return Menu(len(choices))

    def part(self) -> Part:
        axes = tuple(map(self._axis, self.coordinates.axes.values()))
        return Part(axes, self.score, self.neighbours, self.lots)


def problem_of(study: Study) -> Problem:
    """The search that a study asks for: one part a subsystem."""
    parts = [_Scorer(study, each) for each in study.subsystems]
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


def small_requests(study: Study) -> Iterator[Request]:
    """What an exhaustive search will ask of the model, for the subsystems with few options."""
    for subsystem in filter(_is_even, study.subsystems):
        for build, _, schedules in coordinates_of(subsystem).few_builds:
            yield subsystem.equipment(build).hardware, schedules, study.setting.mission


def exhaustive_events(study: Study, problem: Problem) -> float:
    """Roughly how many calendar events it takes to score every option, from a sample of them."""
    rng, total = np.random.default_rng(0), 0.0
    for subsystem, part in zip(study.subsystems, problem.parts, strict=True):
        points = np.column_stack([axis.from_unit(rng.random(_SAMPLE)) for axis in part.axes])
        options = map(subsystem.option, coordinates_of(subsystem).plans(points))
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
    return _plans(study, study.subsystems[index], points)


def screened_scores(study: Study, index: int, plans: Sequence[Plan]) -> Floats:
    """Plans of one subsystem, scored as a search would."""
    return _Scorer(study, study.subsystems[index]).score_plans(plans)


def option_at(study: Study, index: int, point: Floats) -> Option:
    """The option of one subsystem that a point stands for."""
    return study.subsystems[index].option(plans_at(study, index, point[None])[0])


def voted_like(study: Study, archive: Archive, design: Design) -> list[Flags]:
    """For each subsystem, which of its scored options have the design's voting."""
    flags = []
    for subsystem, options, part in zip(
        study.subsystems, archive.options, design.subsystems, strict=True
    ):
        axes = coordinates_of(subsystem).axes
        alike = np.array([str(each) == part.voting for each in subsystem.possible("voting")])
        flags.append(alike[options.points[:, list(axes).index("voting")].astype(int)])
    return flags


def _row_of(subsystem: Subsystem, options: Options, plan: Plan) -> int | None:
    coordinates = coordinates_of(subsystem)
    return options.row_of(coordinates.points([plan])[0]) if coordinates.lists(plan) else None


def current_design(study: Study, archive: Archive | None) -> Design | None:
    """Today's design, with the scores that a search already has for it, if it has them all."""
    if not (plans := study.current):
        return None
    if (today := as_today(study, plans)).setting != study.setting:
        study, archive = today, None
    rows = list(map(_row_of, study.subsystems, archive.options, plans)) if archive else []
    if archive and None not in rows:
        return designs_of(study, archive.designs(np.array([rows])))[0]
    return score_design(study.subsystems, plans, study.setting, study.target)


def designs_of(study: Study, found: Designs) -> list[Design]:
    """The designs behind a search's points. Those that share an option share its description."""
    if not len(found):
        return []
    columns, start = [], 0
    for subsystem, scores in zip(study.subsystems, found.scores, strict=True):
        points = found.points[:, start : start + len(coordinates_of(subsystem).axes)]
        start += points.shape[1]
        keys = [point.tobytes() for point in points]
        rows = list((distinct := {key: row for row, key in enumerate(keys)}).values())
        plans = _plans(study, subsystem, points.take(rows, 0))
        each = subsystem_designs(study.setting.basis, subsystem, plans, scores.take(rows, 0))
        described = dict(zip(distinct, each, strict=True))
        columns.append([described[key] for key in keys])
    return assemble(study.setting, study.target, list(zip(*columns, strict=True)), found.scores)
