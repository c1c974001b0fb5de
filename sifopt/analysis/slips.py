"""How late each kind of test may run before the design loses its SIL."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from optim.stages import counted
from pfdavg.arrays import Floats
from pfdavg.schedule import FURTHER, PARTIAL, PROOF, RENEWAL, REPLACEMENT, YEAR, Late, Schedule
from sifopt.analysis.probe import Probe
from sifopt.scoring.design import Record, option_of

#: Calendar events to spend on the grid of one reading, and the most points that it has.
_WORK, _MOST_POINTS = 100_000, 200
_MOST_RESONANCES = 24
_CHUNKS = 4
_PRECISION = 1e-4
_LONGEST_STRETCH = 100.0
_USUAL = {PARTIAL: "partial", PROOF: "proof", RENEWAL: "overhaul"}


@dataclass(frozen=True)
class Slip(Record):
    """Each test of this kind may come ``slip_h`` late, others on time. None past the mission."""

    subsystem: str
    test: str  #: "partial", "proof", "overhaul", "further" or "replacement"
    interval_h: float  #: the longest planned gap
    slip_h: float | None
    name: str | None  #: of the further test, or of the component that is replaced


#: A calendar with one kind of test late, and the mission that it runs for.
_Reading = Callable[[float], tuple[Schedule, float]]


def _readings(schedule: Schedule, kind: int, gap: float, mission: float) -> list[_Reading]:
    """The ways to read every gap of one kind as so many times its length. The worst counts.

    A test that falls on an overhaul or on the mission's end could never be late if those stayed
    put, so some readings move them too.
    """
    overhaul, gaps = schedule.overhaul_interval, schedule.gaps(mission)

    def partial_tests(factor: float) -> Schedule:
        interval = schedule.partial_test_interval
        times = tuple(factor * time for time in schedule.partial_test_times)
        return replace(
            schedule, partial_test_interval=interval and factor * interval, partial_test_times=times
        )

    def spread_out(factor: float) -> Schedule:
        if kind != PROOF:
            return schedule.with_other(kind, factor * gap)
        times = tuple(factor * time for time in schedule.proof_test_times)
        interval = factor * schedule.proof_test_interval
        return replace(schedule, proof_test_interval=interval, proof_test_times=times)

    def as_planned(factor: float) -> Schedule:
        # What gave way to this event does not come back, and lesser work on its day waits for it.
        along = sum(1 << k for k, hours in gaps.items() if hours <= gap and k != RENEWAL)
        return replace(schedule, late=Late(kind, along, factor))

    def overhauls(factor: float) -> Schedule:
        # The proof test that an overhaul includes is late with it, and none takes its place.
        return replace(schedule, overhaul_interval=factor * gap, overdue_from=gap)

    if kind == PARTIAL:
        return [lambda f: (partial_tests(f), mission)]
    if kind == RENEWAL:
        return [lambda f: (overhauls(f), f * mission), lambda f: (overhauls(f), mission)]

    def reading(late: Callable[[float], Schedule], moved: bool, f: float) -> tuple[Schedule, float]:
        if not moved:
            return late(f), mission
        return replace(late(f), overhaul_interval=overhaul and f * overhaul), f * mission

    return [
        partial(reading, late, moved)
        for moved in ((True, False) if gap >= gaps[PROOF] else (False,))
        for late in ((spread_out, as_planned) if schedule.others else (spread_out,))
    ]


def _resonances(schedule: Schedule, kind: int, channels: int, most: float) -> Floats:
    """Factors at which staggered channels' partial tests fall together, and PFD peaks sharply."""
    if not (schedule.staggered and schedule.partial_test_interval and kind in (PARTIAL, PROOF)):
        return np.empty(0)
    offsets = schedule.proof_test_interval * np.arange(1, channels)[:, None] / channels
    steps = offsets / schedule.partial_test_interval
    counts = np.arange(_MOST_RESONANCES)
    if kind == PROOF:
        factors = (np.ceil(steps) + counts) / steps
    else:
        factors = steps / np.maximum(np.floor(steps) - counts, 0.5)
    return np.unique(factors[(factors > 1) & (factors < most)])[:_MOST_RESONANCES]


def _excess(pfds: Callable[..., Floats], reading: _Reading, room: float, factors: Floats) -> Floats:
    return pfds(list(map(reading, factors.tolist()))) - room


def _first_loss(excess: Callable[[Floats], Floats], grid: Floats) -> float | None:
    """The last factor that holds before ``excess`` first reaches 0; None if it never does.

    PFD need not rise steadily with lateness, and a bisection could step over a failing window. So
    the grid is refined before the first failure found, and about each peak that could hide one.
    """
    factors, values = grid[:0], grid[:0]
    for chunk in np.array_split(grid, _CHUNKS):
        if len(chunk) and not (values >= 0).any():
            factors, values = np.append(factors, chunk), np.append(values, excess(chunk))
    while True:
        failing = np.flatnonzero(values >= 0)
        if len(failing):
            factors, values = factors[: failing[0] + 1], values[: failing[0] + 1]
        rise = np.diff(values)
        turns = np.flatnonzero(rise < 0)
        steep = np.maximum(np.abs(np.append(0, rise)[turns]), -rise[turns])
        peaks = turns[values[turns] + 2 * steep >= 0][:_MOST_RESONANCES]
        gaps = np.unique([*peaks, *(peaks - 1), *[len(rise) - 1] * bool(len(failing))]).astype(int)
        gaps = gaps[gaps >= 0]
        gaps = gaps[factors[gaps + 1] / factors[gaps] > 1 + _PRECISION]
        if not len(gaps):
            return float(factors[max(len(factors) - 2, 0)]) if len(failing) else None
        middles = np.sqrt(factors[gaps] * factors[gaps + 1])
        factors, values = (
            np.insert(factors, gaps + 1, middles),
            np.insert(values, gaps + 1, excess(middles)),
        )


def _slip(probe: Probe, index: int, kind: int, interval: float, bound: float) -> float | None:
    setting = probe.study.setting.analytic
    mission, basis = setting.mission, setting.basis
    equipment, schedule = option_of(probe.design.subsystems[index])
    by_year, readings = (
        basis == setting.mode.worst_year,
        _readings(schedule, kind, interval, mission),
    )

    def pfds(late: Sequence[tuple[Schedule, float]]) -> Floats:
        if by_year:  # a sliver of a last year would count as a whole one
            late = [(plan, time - (time - mission) % YEAR) for plan, time in late]
        figures = (
            setting.model.figures(equipment.hardware, [plan for plan, _ in run], time)
            for time, run in groupby(late, lambda pair: pair[1])
        )
        return np.concatenate([getattr(each, basis) for each in figures])

    room = bound - probe.totals({})[basis] + pfds([(schedule, mission)])[0]
    events = schedule.event_estimate(mission)
    # Past this, frequent tests are all absorbed; for the others it bounds the calendar's size.
    whole_mission = 1 + mission / interval
    most = min(_LONGEST_STRETCH, max(2.0, 200_000 / events), whole_mission)
    absorbed = all(reading(2)[1] == mission for reading in readings)
    if absorbed and kind != PARTIAL:
        most = schedule.service_life(mission) / interval
    elif absorbed:
        most = schedule.longest_proof_interval(mission) / min(
            schedule.partial_test_times or [interval]
        )
    lost = None
    for reading in readings:
        end = lost or most
        # Calendars with one mission are scored in batches, so many more of them can be tried.
        batched = reading(2)[1] == mission
        count = int(np.clip(_WORK / (events + setting.model.effort), 16, _MOST_POINTS))
        if not batched:
            count = min(count, 64) if by_year else 8  # the worst year jumps about
        grid = np.union1d(
            np.geomspace(1, end, count), _resonances(schedule, kind, len(equipment.channels), end)
        )
        lost = _first_loss(partial(_excess, pfds, reading, room), grid) or lost
    if lost is None and (absorbed or most == whole_mission):
        return None
    return ((lost or most) - 1) * interval


def _planned(probe: Probe, index: int) -> Iterator[tuple[int, float, str, str | None]]:
    part, mission = probe.design.subsystems[index], probe.study.setting.mission
    equipment, schedule = option_of(part)
    names = equipment.event_names | {
        each.failures.replacement: each.name for each in equipment.devices
    }
    for kind, gap in sorted(schedule.gaps(mission).items()):
        if kind >= FURTHER:
            yield kind, gap, "further" if kind < REPLACEMENT else "replacement", names[kind]
        elif kind != RENEWAL or gap == schedule.overhaul_interval:
            yield kind, gap, _USUAL[kind], None


def slips(probe: Probe) -> tuple[Slip, ...]:
    """One entry for each kind of work in each subsystem; none for a design with no SIL to lose."""
    if (bound := probe.bound) is None:
        return ()
    return tuple(
        Slip(part.name, test, interval, _slip(probe, index, kind, interval, bound), name)
        for index, part in enumerate(counted("Trying late tests", probe.design.subsystems))
        for kind, interval, test, name in _planned(probe, index)
    )
