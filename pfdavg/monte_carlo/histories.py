"""Draw the failures that lead up to a watch, and measure the time for which they lose the vote.

Left to chance, nearly every history would be empty. So failures are forced until there are
enough to lose the vote, and each history is weighted by its true chance over its forced chance.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.monte_carlo.failures import Source
from pfdavg.monte_carlo.plant import Plant

#: The share of histories that are given a common-cause shock, where one can happen.
_SHOCKED = 0.5


def force(rng: Generator, chance: Floats, wanted: Floats | float) -> tuple[Flags, Floats]:
    """Let something happen at least as often as ``wanted``; also give the likelihood ratio."""
    forced = np.where(chance > 0, np.clip(wanted, chance, 1), 0)
    happens = rng.random(len(chance)) < forced
    return happens, np.where(happens, chance, 1 - chance) / np.where(happens, forced, 1 - forced)


def _working(
    rng: Generator,
    causes: Sequence[Source],
    expected: Floats,
    fails: Flags,
    start: Floats,
    end: Floats,
) -> tuple[Floats, Floats]:
    """From when until when a channel works in each watch, given whether it has any failure.

    The sources are laid end to end as one Poisson process. Its first point is made to fall
    inside them, and the sources beyond that point are left to chance.
    """
    since, until = start.copy(), end.copy()
    first = -np.log1p(rng.random(len(start)) * np.expm1(-expected.sum(axis=0)))
    for source, mean in zip(causes, expected, strict=True):
        draw = np.where(first < 0, rng.standard_exponential(len(start)), first)
        first -= mean
        hit = np.flatnonzero(fails & (draw < mean))
        failed, repaired = source.outage(draw[hit], start[hit], end[hit])
        already = failed <= start[hit]
        since[hit] = np.maximum(since[hit], np.where(already, repaired, -np.inf))
        until[hit] = np.minimum(until[hit], np.where(already, np.inf, failed))
    return np.minimum(since, until), until


def _time_lost(required: int, working: Floats, start: Floats, end: Floats) -> Floats:
    """The time with a shock present or too few channels working.

    ``working`` holds a pair of times for each channel, and last the pair that is free of shocks.
    """
    changes = np.sort(np.vstack([start, *working, end]), axis=0)
    moment = changes[:-1]
    *channels, unshocked = ((since <= moment) & (moment < until) for since, until in working)
    safe = unshocked & (np.sum(channels, axis=0, dtype=np.int8) >= required)
    return np.asarray(np.sum(np.diff(changes, axis=0), axis=0, where=~safe))


def hours_lost(plant: Plant, rng: Generator, stretches: Ints) -> Floats:
    """For each stretch, one history's unbiased estimate of the time that the vote is lost."""
    watches = np.ceil(plant.length[stretches] / plant.longest_watch)
    length = plant.length[stretches] / watches
    start = plant.start[stretches] + length * np.floor(rng.random(len(length)) * watches)
    end = start + length
    own = [series.sources for (series,) in plant.channels]
    *expected, shocks = (
        np.reshape([each.expected(start, end) for each in causes], (len(causes), len(start)))
        for causes in (*own, plant.shocks)
    )

    required, channels = plant.hardware.voting
    working = np.empty((channels + 1, 2, len(start)))
    shocked, weight = force(rng, -np.expm1(-shocks.sum(axis=0)), _SHOCKED)
    working[-1] = _working(rng, plant.shocks, shocks, shocked, start, end)
    # Every set of channels that is just enough to lose the vote is forced about equally often.
    missing = np.where(shocked, 0, channels - required + 1)
    for index, means in enumerate(expected):
        bypassed = plant.bypassed[index, stretches]
        chance = np.where(bypassed, 1, -np.expm1(-means.sum(axis=0)))
        fails, ratio = force(rng, chance, missing / (channels - index))
        weight *= ratio
        missing -= fails
        up = _working(rng, own[index], means, fails & ~bypassed, start, end)
        working[index] = np.where(bypassed, end, up)
    return np.asarray(weight * watches * _time_lost(required, working, start, end))
