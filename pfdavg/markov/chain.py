"""One small chain: its transition matrices between tests and its linking matrices at them.

Matrices act on row vectors. Only non-negative numbers are added and multiplied, so a probability
of 1e-30 is as accurate as one of 0.1.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats

#: The states. From ``REPAIR`` on they are down; ``FAILED`` is the first of the failed ones.
GOOD, DEGRADED, REPAIR, FAILED = range(4)

#: As a depth: the failure has been found.
FOUND = -1

#: Jumps summed over a step in which at most one is expected. The rest weigh under 1e-17.
_JUMPS = np.arange(20)


@dataclass(frozen=True)
class Chain:
    """Good, degraded, under repair, or failed at some depth. Rates are per hour.

    A deeper failure outlasts a shallower one, so only the deepest present is remembered. Once
    failed or under repair, the chain goes on gathering deeper failures at the sudden rates.
    """

    sudden: tuple[float, ...]  #: from good to each depth
    once_degraded: tuple[float, ...]  #: from degraded to each depth
    degradation: float  #: from good to degraded
    recovery: float  #: from degraded to good
    repair: float  #: from repair to good; 0 where a repair takes no time
    ceaseless: int  #: this many depths are found as soon as they arise

    @property
    def size(self) -> int:
        """The number of states."""
        return FAILED + len(self.sudden)

    def state_at(self, depth: int) -> int:
        """Where a failure of this depth puts the chain."""
        if depth >= self.ceaseless:
            return FAILED + depth
        return REPAIR if self.repair else GOOD


class Link(NamedTuple):
    """What a test does to a chain."""

    depths: tuple[int, ...]  #: the new depth of a failure at each depth, or ``FOUND``
    renews: bool  #: whether it clears degradation
    disables: float = 0.0  #: the chance that it then leaves a new failure
    disabled_depth: int = 0


@lru_cache(maxsize=4096)
def linking_matrix(chain: Chain, link: Link) -> Floats:
    """The probabilities of each state just after a test, given each state just before."""
    targets = [GOOD, GOOD if link.renews else DEGRADED, REPAIR, *map(chain.state_at, link.depths)]
    disabled = np.maximum(targets, chain.state_at(link.disabled_depth))
    identity = np.eye(chain.size)
    return np.asarray((1 - link.disables) * identity[targets] + link.disables * identity[disabled])


def _rates(chain: Chain) -> Floats:
    """The rate from each state to each other one."""
    rates = np.zeros((chain.size, chain.size))
    rates[GOOD, DEGRADED] = chain.degradation
    rates[DEGRADED, GOOD] = chain.recovery
    rates[REPAIR, GOOD] = chain.repair
    for depth, rate in enumerate(chain.sudden):
        target = chain.state_at(depth)
        rates[[state for state in range(target) if state != DEGRADED], target] += rate
        rates[DEGRADED, target] += chain.once_degraded[depth]
    return rates


class Jumps(NamedTuple):
    """A chain uniformised: it jumps, perhaps to the same state, at one rate in every state."""

    rate: float
    series: Floats  #: the jump matrix to the power n, over n!, flattened; one row for each n


@lru_cache(maxsize=1024)
def jumps(chain: Chain) -> Jumps:
    """The part of a chain's transition matrices that does not depend on the time."""
    rates = _rates(chain)
    leaving = rates.sum(axis=1)
    fastest = float(leaving.max())
    jump = (rates + np.diag(fastest - leaving)) / (fastest or 1.0)
    series = [np.eye(chain.size)]
    for count in _JUMPS[1:]:
        series.append(series[-1] @ jump / count)
    return Jumps(fastest, np.reshape(series, (len(series), -1)))


def transition_matrices(chain: Chain, hours: Floats) -> Floats:
    """The matrix exponential for each duration, by uniformisation and squaring.

    scipy's ``expm`` bounds its error against the largest entry; here the smallest ones matter.
    """
    rate, series = jumps(chain)
    squarings = ceil(log2(max(rate * hours.max(), 1.0)))
    weights = np.vander(hours.ravel() * rate * 0.5**squarings, len(series), increasing=True)
    matrices = np.einsum("hn,ns->hs", weights, series).reshape(*hours.shape, chain.size, -1)
    for step in range(squarings + 1):
        if step:
            matrices = matrices @ matrices
        # Rows add up to 1. This supplies the Poisson factor, and stops rounding from doubling.
        matrices /= np.einsum("...ij->...i", matrices)[..., None]
    return np.asarray(matrices)


def propagate(first: Floats, steps: Floats) -> Floats:
    """The state before each of a sequence of matrices, given the state before the first.

    Neighbouring steps are multiplied in pairs, so the work is in arrays and not in a loop.
    """
    if len(steps) == 1:
        return first[None]
    pairs = len(steps) // 2
    doubled = steps[::2].copy()
    doubled[:pairs] = doubled[:pairs] @ steps[1::2]
    states = np.empty(steps.shape[:2])
    states[::2] = propagate(first, doubled)
    states[1::2] = np.einsum("ps,pst->pt", states[: 2 * pairs : 2], steps[: 2 * pairs : 2])
    return states
