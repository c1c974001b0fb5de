"""The chance that a vote is lost, and the rate of losing it. A voter is down with probability
``1 - exp(-exposure)``. Arrays have one row for each voter, or one for all if they are alike.
"""

from math import comb

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import Voting

#: Past this a voter is as good as down, and the chance that all of them work is still a float.
_MOST_EXPOSURE = 40.0


def vote_lost(voting: Voting, exposure: Floats) -> Floats:
    """Probability that more than N - K voters are down.

    Only positive terms are added, so a probability of 1e-30 is as accurate as one of 0.1.
    """
    needed, lanes = voting.fault_tolerance + 1, len(exposure)
    if needed == 1:
        return np.asarray(-np.expm1(exposure.sum(axis=0) * -(voting.channels / lanes)))
    down = -np.expm1(-exposure)
    if lanes == 1:
        # Negative binomial form: the channel that tips the vote follows j working ones.
        result: Floats = down[0] * down[0]
        for _ in range(needed - 2):
            result *= down[0]
        if voting.required > 1:
            up = 1 - down[0]
            result *= 1 + sum(comb(needed - 1 + j, j) * up**j for j in range(1, voting.required))
        return result
    if voting.required == 1:
        return np.asarray(down.prod(axis=0))
    tail = np.zeros((needed + 1, *down.shape[1:]))
    tail[0] = 1
    for lane in down:
        tail[1:] += lane * (tail[:-1] - tail[1:])
    return np.asarray(tail[needed])


def as_exposure(voting: Voting, exposure: Floats) -> Floats:
    """The exposure of one voter that is down as often as this vote is lost."""
    return np.asarray(-np.log1p(-np.minimum(vote_lost(voting, exposure), 1 - 1e-16)))


def rate_of_loss(voting: Voting, exposure: Floats, rate: Floats) -> Floats:
    """The rate at which a vote that holds is lost, where each working voter fails at ``rate``."""
    down = -np.expm1(-exposure)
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
