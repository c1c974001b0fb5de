"""Share histories out over the mission, and add batches until the mean is known well enough."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pfdavg.arrays import Floats, Ints
from pfdavg.hardware import Hardware
from pfdavg.model import Estimate, Figures
from pfdavg.monte_carlo import histories, snapshots
from pfdavg.monte_carlo.plant import Plant
from pfdavg.schedule import Schedule

#: Half the 95 % interval of ``pfd_avg`` or ``pfh``, as a share of it, at which a run stops.
PRECISION = 0.02

#: The most work in a run, in histories times ``Plant.work``. Not a time, so that a run repeats.
MOST_WORK = 100_000_000

#: The worst year and interval are sought to this multiple of the precision, with this share of
#: the work at most.
_WORST_SLACK, _WORST_WORK = 2.5, 0.25

#: A run gives up where the share of its histories that are guesses is this much of the precision.
_MOST_GUESSED = 0.1

_BATCH = 4096
_Z95 = 1.96


class _Measure(NamedTuple):
    """What a run estimates: the mean over time of PFD, or of the rate of failing."""

    guide: Callable[[Plant], Floats]  #: roughly its value in each stretch
    score: Callable[[Plant, Generator, Ints], Floats]  #: its integral over each stretch, once
    ceiling: float


_PFD_BY_WATCHES = _Measure(Plant.danger, histories.hours_lost, 1)
_PFD_BY_MOMENTS = _Measure(Plant.danger, snapshots.hours_lost, 1)
_PFH = _Measure(Plant.hazard, snapshots.failures, np.inf)


class _Run(NamedTuple):
    """The means that a run found."""

    by_interval: Floats
    mean: float = 0.0
    worst_year: float = 0.0
    whole_cycles: float = 0.0
    standard_error: float = 0.0
    histories: int = 0
    converged: bool = True


class _Tally:
    """Running means over consecutive windows of the mission."""

    def __init__(self, starts: Floats, mission: float, middles: Floats, ceiling: float) -> None:
        self._ceiling = ceiling
        self._window = np.searchsorted(starts, middles) - 1
        self._length = np.diff(starts, append=mission)
        self._sum, self._squares, self._largest = np.zeros((3, len(starts)))
        self._histories = 0

    def shared_equally(self, mass: Floats) -> Floats:
        """``mass``, one entry a stretch, scaled to give each window the same total."""
        totals = np.bincount(self._window, mass)[self._window]
        return np.divide(mass, totals, out=np.zeros_like(mass), where=totals > 0)

    def add(self, stretches: Ints, integrals: Floats) -> None:
        window = self._window[stretches]
        scores = integrals / self._length[window]
        np.add.at(self._sum, window, scores)
        np.add.at(self._squares, window, scores**2)
        np.maximum.at(self._largest, window, scores)
        self._histories += len(stretches)

    @property
    def means(self) -> Floats:
        return np.asarray(np.minimum(self._sum / self._histories, self._ceiling))

    @property
    def error_of_worst(self) -> float:
        """The standard error of the highest mean.

        Histories that all agree do not prove that none differs. By the rule of three, up to
        three may have been missed, so the interval leaves room for three of the largest score.
        """
        worst = self._sum.argmax()
        scatter = max(self._squares[worst] - self._sum[worst] ** 2 / self._histories, 0)
        unseen = 3 * self._largest[worst] / _Z95
        return float(np.hypot(np.sqrt(scatter), unseen) / self._histories)

    def within(self, precision: float) -> bool:
        return bool(0 < _Z95 * self.error_of_worst <= precision * self.means.max())


def _plants(hardware: Hardware, schedule: Schedule, mission: float) -> dict[Plant, float]:
    """The plant with its partial tests and, where they may be unavailable, without: by chance."""
    if schedule.ceaseless:
        raise ValueError("Testing without pause has no events to simulate. Use the exact model.")
    unavailable = hardware.partial_test_unavailability
    plans = (schedule, 1 - unavailable), (schedule.with_partial_interval(None), unavailable)
    return {Plant(hardware, plan, mission): chance for plan, chance in plans if chance}


def _allocation(danger: Floats, length: Floats, years: _Tally, intervals: _Tally) -> Floats:
    """The chance that a history watches each stretch.

    Half go where the danger is, a fifth equally to the years, a fifth equally to the proof
    intervals, and a tenth evenly over time in case the guide to danger is poor.
    """
    parts = (
        (0.5, danger),
        (0.2, years.shared_equally(danger)),
        (0.2, intervals.shared_equally(danger)),
        (0.1, length),
    )
    return np.asarray(sum(share * (mass / mass.sum()) for share, mass in parts))


def _run(
    measure: _Measure,
    chances: dict[Plant, float],
    mission: float,
    ends: list[float],
    *,
    rng: Generator,
    precision: float,
    most_work: int,
) -> _Run:
    """Add batches of histories until the measure is known. ``ends`` are those of whole cycles."""
    plants = list(chances)
    sizes = [len(plant.start) for plant in plants]
    owner, firsts = np.repeat(np.arange(len(plants)), sizes), np.cumsum([0, *sizes])
    chance = np.repeat(list(chances.values()), sizes)
    length = np.concatenate([plant.length for plant in plants])
    danger = chance * length * np.concatenate([measure.guide(plant) for plant in plants])
    if not danger.any():
        return _Run(np.zeros(len(plants[0].intervals)))

    middles = np.concatenate([plant.middle for plant in plants])
    whole, years, intervals = tallies = [
        _Tally(starts, mission, middles, measure.ceiling)
        for starts in (np.zeros(1), plants[0].years, plants[0].intervals)
    ]
    allocation = _allocation(danger, length, years, intervals)
    ladder = np.cumsum(allocation)
    totals, count = np.zeros(len(middles)), 0
    while True:
        stretches = np.searchsorted(ladder, ladder[-1] * np.sort(rng.random(_BATCH)), "right")
        scores = np.concatenate(
            [
                measure.score(plant, rng, stretches[owner[stretches] == index] - firsts[index])
                for index, plant in enumerate(plants)
            ]
        )
        scores = scores * chance[stretches] / allocation[stretches]
        for tally in tallies:
            tally.add(stretches, scores)
        np.add.at(totals, stretches, scores)
        count += _BATCH
        spent = count * plants[0].work / most_work
        stuck = sum(plant.guesses for plant in plants) > _MOST_GUESSED * precision * count
        converged = whole.within(precision) and not stuck
        detailed = all(each.within(_WORST_SLACK * precision) for each in (years, intervals))
        if stuck or spent >= 1 or (converged and (detailed or spent >= _WORST_WORK)):
            break
    mean = whole.means[0]
    cycles = [totals[middles < end].sum() / count / end for end in ends if end < mission]
    means = mean, years.means.max(), min(max([mean, *cycles]), measure.ceiling)
    return _Run(intervals.means, *means, whole.error_of_worst, count, converged)


def simulate(
    hardware: Hardware,
    schedule: Schedule,
    mission: float,
    seed: int,
    *,
    precision: float = PRECISION,
    most_work: int = MOST_WORK,
) -> Estimate:
    """Estimate PFDavg to within ``precision`` at 95 % confidence, or as near as the work allows.

    In high demand a second run does the same for PFH, and the error and convergence are its own.
    """
    chances = _plants(hardware, schedule, mission)
    run = partial(
        _run,
        chances=chances,
        mission=mission,
        ends=schedule.ends_of_whole_cycles(mission),
        rng=np.random.default_rng(seed),
        precision=precision,
        most_work=most_work,
    )
    judged = pfd = run(_PFD_BY_WATCHES if next(iter(chances)).followed else _PFD_BY_MOMENTS)
    pfh = np.nan, np.nan
    if hardware.high_demand:
        judged = run(_PFH)
        pfh = judged.mean, judged.worst_year
    means = pfd.mean, pfd.worst_year, pfd.by_interval.max(), np.nan, pfd.whole_cycles, *pfh
    found = Figures(*np.array(means)[:, None])
    return Estimate(
        found, pfd.by_interval, judged.standard_error, judged.histories, judged.converged
    )


def figures(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> Figures:
    """The results for one subsystem under each schedule, from seed 0. There is no ``pfd_max``."""
    rows = [simulate(hardware, schedule, mission, 0).figures for schedule in schedules]
    return Figures(*np.reshape(rows, (len(rows), len(Figures._fields))).T)


def by_interval(hardware: Hardware, schedule: Schedule, mission: float) -> Floats:
    """The mean PFD over each of channel 0's proof intervals, from seed 0."""
    return simulate(hardware, schedule, mission, 0).by_interval
