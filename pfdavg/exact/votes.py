"""The chance that a vote is lost, and the rate of losing it. A voter is down with probability
``1 - exp(-exposure)``. Arrays have one row for each voter, or one for all if they are alike.
"""

from math import comb

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import Voting

#: Past this a voter is as good as down, and the chance that all of them work is still a float.
_MOST_EXPOSURE = 40.0


def chance_down(exposure: Floats) -> Floats:
    """The chance that each voter is down."""
    chance = np.negative(exposure)
    return np.negative(np.expm1(chance, out=chance), out=chance)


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


def vote_lost(voting: Voting, exposure: Floats) -> Floats:
    """Probability that more than N - K voters are down.

    Only positive terms are added, so a probability of 1e-30 is as accurate as one of 0.1.
    """
    needed, lanes = voting.fault_tolerance + 1, len(exposure)
    if needed == 1:
        return np.asarray(-np.expm1(exposure.sum(axis=0) * -(voting.channels / lanes)))
    down = chance_down(exposure)
    if lanes == 1:
        # Negative binomial form: the channel that tips the vote follows j working ones.
        result: Floats = down[0] * down[0]
        for _ in range(needed - 2):
            result *= down[0]
        if voting.required > 1:
            up = 1 - down[0]
            result *= 1 + sum(comb(needed - 1 + j, j) * up**j for j in range(1, voting.required))
        return result
    return np.asarray(at_least(down, needed, needed)[0])


def as_exposure(voting: Voting, exposure: Floats) -> Floats:
    """The exposure of one voter that is down as often as this vote is lost."""
    return np.asarray(-np.log1p(-np.minimum(vote_lost(voting, exposure), 1 - 1e-16)))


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
