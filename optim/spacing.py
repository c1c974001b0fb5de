"""Place cuts along an interval so as to minimise a function of their places."""

from collections.abc import Callable

import numpy as np

from pfdavg.arrays import Floats

#: No gap may be more than exp(2 * _REACH) times another, so that cuts stay distinct.
_REACH = 3.0
_STEP = 1e-4


def _cuts(log_gaps: Floats) -> Floats:
    ends = np.cumsum(np.exp(log_gaps), axis=-1)
    return np.asarray(ends[..., :-1] / ends[..., -1:])


def best_cuts(loss: Callable[[Floats], Floats], count: int) -> Floats:
    """``count`` rising places between 0 and 1: a local optimum, never worse than even spacing.

    ``loss`` takes one set of places a row and returns a positive number for each.
    """
    from scipy.optimize import minimize

    even = np.zeros(count + 1)
    baseline = float(loss(_cuts(even[None]))[0])
    if not baseline:
        return _cuts(even)
    offsets = _STEP * np.vstack([even, np.eye(count + 1), -np.eye(count + 1)])

    def value_and_gradient(log_gaps: Floats) -> tuple[float, Floats]:
        values = loss(_cuts(log_gaps + offsets)) / baseline
        above, below = np.split(values[1:], 2)
        return float(values[0]), (above - below) / (2 * _STEP)

    found = minimize(
        value_and_gradient,
        even,
        jac=True,
        method="L-BFGS-B",
        bounds=[(-_REACH, _REACH)] * (count + 1),
        options={"maxfun": 100, "ftol": 1e-11, "gtol": 1e-7},
    )
    better = loss(_cuts(found.x[None]))[0] < baseline * (1 - 1e-9)
    return _cuts(found.x if better else even)
