"""The chance that a vote is lost, and the rate of losing it. A voter is down with probability
``1 - exp(-exposure)``. Arrays have one row for each voter, or one for all if they are alike.
"""

from functools import cache
from math import comb, factorial

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import Voting

#: Past this a voter is as good as down, and the chance that all of them work is still a float.
_MOST_EXPOSURE = 40.0
#: A series ends once its next term is this share of its first, unless that takes too many.
_EXACT, _MOST_TERMS = 1e-14, 14


def chance_down(exposure: Floats) -> Floats:
    """The chance that each voter is down."""
    chance = np.negative(exposure)
    return np.negative(np.expm1(chance, out=chance), out=chance)


@cache
def _taylor(shares: tuple[float, ...], terms: int) -> Floats:
    """A row for each share s: 1, and then the coefficients of 1 - exp(-s x) in x."""
    return np.array([[1, *(-((-s) ** k) / factorial(k) for k in range(1, terms))] for s in shares])


def chance_down_rising(exposure: Floats, rise: Floats, shares: tuple[float, ...]) -> Floats:
    """``chance_down`` once each share of a rise is added, with the shares on a middle axis.

    Where rises are small, a short series takes the place of all exponentials but the first.
    """
    most = min(float(np.abs(rise).max(initial=0)), 1.0)
    terms = next((k for k in range(2, _MOST_TERMS) if most ** (k - 1) < _EXACT * factorial(k)), 0)
    if not terms:
        return chance_down(exposure[:, None] + np.multiply.outer(shares, rise).swapaxes(0, 1))
    powers = np.empty((terms, *rise.shape))
    powers[0] = chance_down(exposure)
    power = 1 - powers[0]
    for k in range(1, terms):
        power = np.multiply(power, rise, out=powers[k])
    down: Floats = _taylor(shares, terms) @ powers.reshape(terms, -1)
    return down.reshape(-1, *rise.shape).swapaxes(0, 1)


def at_least(down: Floats, fewest: int, most: int) -> Floats:
    """The chance that at least so many voters are down, for each number in a range from 1 on."""
    tail = np.empty((most, *down.shape[1:]))
    for seen, voter in enumerate(down):
        # Only the numbers that are reached already, and from which ``fewest`` still can be.
        for count in range(min(seen, most - 1), max(fewest - len(down) + seen, 0) - 1, -1):
            if count == seen:
                np.multiply(tail[count - 1] if count else 1, voter, out=tail[count])
            else:
                gain = (tail[count - 1] if count else 1) - tail[count]
                gain *= voter
                tail[count] += gain
    return tail[fewest - 1 :]


def vote_lost(voting: Voting, down: Floats) -> Floats:
    """Probability that more than N - K voters are down, from the chance of each.

    Only positive terms are added, so a probability of 1e-30 is as accurate as one of 0.1.
    """
    needed = voting.fault_tolerance + 1
    if len(down) > 1:
        return np.asarray(at_least(down, needed, needed)[0])
    # Negative binomial form: the channel that tips the vote follows j working ones.
    result: Floats = down[0]
    for _ in range(needed - 1):
        result = result * down[0]
    if voting.required > 1:
        up = 1 - down[0]
        working = sum(comb(needed - 1 + j, j) * up**j for j in range(1, voting.required))
        result = result * (1 + working)
    return result


def as_exposure(voting: Voting, exposure: Floats) -> Floats:
    """The exposure of one voter that is down as often as this vote is lost."""
    lost = vote_lost(voting, chance_down(exposure))
    return np.asarray(-np.log1p(-np.minimum(lost, 1 - 1e-16)))


def rate_of_loss(voting: Voting, exposure: Floats, rate: Floats) -> Floats:
    """The rate at which a vote that holds is lost, where each working voter fails at ``rate``."""
    down = chance_down(exposure)
    up = np.exp(-np.minimum(exposure, _MOST_EXPOSURE))
    # By the number that are down: its chance, and that times the rates of the others.
    chance, flow = np.zeros((2, voting.fault_tolerance + 1, *exposure.shape[1:]))
    chance[0] = 1
    for voter in range(voting.channels):
        row = voter % len(exposure)
        moved = down[row] * chance[:-1], down[row] * flow[:-1]
        flow = up[row] * (flow + rate[row] * chance)
        chance = up[row] * chance
        chance[1:] += moved[0]
        flow[1:] += moved[1]
    return np.asarray(flow[-1] / chance.sum(axis=0))
