"""Draw which units are down at one moment, and see whether the vote is lost or about to be.

This serves votes inside a channel, whose down time in a watch can come in many pieces, and PFH,
which asks what a failure at that moment would do. Failures are forced as in ``histories``.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pfdavg.arrays import Floats, Ints
from pfdavg.hardware import Voting
from pfdavg.monte_carlo.histories import force
from pfdavg.monte_carlo.plant import Plant, arriving, present

#: A failure is looked for in one of this many parts of a stretch, too short for a state to change.
_PARTS = 2**20

#: How often a subsystem is drawn again to find it working.
_MOST_TRIES = 1000

#: For each channel, a row for each of its groups and a column for each history.
_ByGroup = list[Floats]


class _State(NamedTuple):
    weight: Floats  #: its true chance over its forced chance
    spare: Ints  #: working channels beyond those required; below 0, the vote is lost
    fatal: Floats  #: the arriving failures that would lose a vote that holds


def _units(rng: Generator, voting: Voting, mean: Floats) -> tuple[Floats, Floats]:
    """Force units to fail one after another until none is spare, and leave the next to chance.

    Time is counted in a unit's mean number of failures, from the oldest that could be present.
    This gives the chance that the vote is lost, and the chance of no spare unit if it holds.
    """
    reached, left = np.ones(len(mean)), mean
    for working in range(voting.channels, voting.required, -1):
        chance = -np.expm1(-working * left)
        reached *= chance
        left = np.maximum(left + np.log1p(-chance * rng.random(len(mean))) / working, 0)
    just_holds = reached * np.exp(-voting.required * left)
    holds = 1 - reached + just_holds
    no_spare = np.divide(just_holds, holds, out=np.ones(len(mean)), where=holds > 0)
    return reached * -np.expm1(-voting.required * left), no_spare


def _draw(plant: Plant, rng: Generator, means: _ByGroup, new: _ByGroup, forced: int) -> _State:
    """One state for each history, with at least ``forced`` channels down where they can be."""
    voting, size = plant.hardware.voting, means[0].shape[1]
    weight, down, fatal = np.ones(size), np.zeros(size, np.intp), np.zeros(size)
    for index, groups in enumerate(plant.channels):
        chance, failing = np.zeros((2, size))
        for group, mean, arrivals in zip(groups, means[index], new[index], strict=True):
            lost, no_spare = _units(rng, group.voting, mean)
            chance += (1 - chance) * lost
            failing += no_spare * group.voting.required * arrivals
        fails, ratio = force(rng, chance, (forced - down) / (voting.channels - index))
        weight *= ratio
        down += fails
        fatal += failing * ~fails
    spare = voting.fault_tolerance - down
    return _State(weight, spare, fatal * (spare == 0))


def _means(plant: Plant, stretches: Ints, moment: Floats) -> _ByGroup:
    """The mean number of failures present in a unit of each group. A bypass is a certain one."""
    means = [np.array([present(g.sources, moment, moment) for g in c]) for c in plant.channels]
    for mean, bypassed in zip(means, plant.bypassed, strict=True):
        mean[0, bypassed[stretches]] = np.inf
    return means


def hours_lost(plant: Plant, rng: Generator, stretches: Ints) -> Floats:
    """For each stretch, one history's unbiased estimate of the time that the vote is lost."""
    length = plant.length[stretches]
    moment = plant.start[stretches] + length * rng.random(len(length))
    means = _means(plant, stretches, moment)
    none = list(map(np.zeros_like, means))
    state = _draw(plant, rng, means, none, plant.hardware.voting.fault_tolerance + 1)
    shocked = -np.expm1(-present(plant.shocks, moment, moment))
    return np.asarray(length * (shocked + (1 - shocked) * state.weight * (state.spare < 0)))


def _once_working(plant: Plant, rng: Generator, means: _ByGroup, new: _ByGroup) -> Floats:
    """Draw each history unforced until it works. Its fatal failures, or 0 if it did at once.

    One that never works is given the most that any state has: no spare unit, and no spare channel.
    """
    brink = [
        sum(group.voting.required * each for group, each in zip(groups, arrivals, strict=True))
        for groups, arrivals in zip(plant.channels, new, strict=True)
    ]
    waiting = _draw(plant, rng, means, new, 0).spare < 0
    fatal = waiting * np.sort(brink, axis=0)[-plant.hardware.required :].sum(axis=0)
    again = np.flatnonzero(waiting)
    for _ in range(_MOST_TRIES):
        if not again.size:
            break
        state = _draw(plant, rng, [m[:, again] for m in means], [n[:, again] for n in new], 0)
        fatal[again[state.spare >= 0]] = state.fatal[state.spare >= 0]
        again = again[state.spare < 0]
    plant.guesses += again.size
    return np.asarray(fatal)


def failures(plant: Plant, rng: Generator, stretches: Ints) -> Floats:
    """For each stretch, one history's estimate of the failures of a subsystem known to work.

    The forced state counts those of a subsystem that happens to work. As often as it happens not
    to, one that works takes its place.
    """
    hardware = plant.hardware
    # Below a shape of 1, failures crowd in just after a birth, so the first parts are shorter.
    power = 1 / min(1, *(part.weibull_shape for part in hardware.components))
    edges = (rng.integers(_PARTS, size=len(stretches)) + np.array([[0], [1]])) / _PARTS
    start, end = plant.start[stretches] + plant.length[stretches] * edges**power
    means = _means(plant, stretches, start)
    new = [np.array([arriving(g.sources, start, end) for g in c]) for c in plant.channels]
    if not hardware.voting.fault_tolerance:
        # A subsystem that works has had no failure that would lose it at one blow, nor a shock.
        for mean in means:
            mean[0] = 0
    state = _draw(plant, rng, means, new, hardware.voting.fault_tolerance)
    own = state.weight * state.fatal + _once_working(plant, rng, means, new)
    return np.asarray(_PARTS * (own + arriving(plant.shocks, start, end)))
