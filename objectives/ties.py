"""When two scores count as equal."""

from functools import lru_cache
from math import floor, inf, log10

import numpy as np
from numpy.typing import ArrayLike

from pfdavg.arrays import Floats

DIGITS = 9
_TURN, _SMALLEST = 0.5137, 1e-280
_HIGHEST = 300
_POWERS = 10.0 ** np.arange(-_HIGHEST, _HIGHEST + 1.0)


def significant(values: ArrayLike, digits: int = DIGITS) -> Floats:
    """Round to significant digits, so that rounding noise decides no comparison.

    The turning point lies just off the half, where sums of round prices would often land.

    >>> float(significant(0.1 + 0.2)) == float(significant(0.3))
    True
    """
    numbers = np.asarray(values, float)
    size = np.fmin(np.fmax(np.abs(numbers), _SMALLEST), 1 / _SMALLEST)  # NaN stays NaN at any scale
    exponent = np.floor(np.log10(size) + 1e-12).astype(np.intp)
    scale = _POWERS.take(digits - 1 + _HIGHEST - exponent)
    return np.asarray(np.floor(numbers * scale + _TURN) / scale)


@lru_cache(maxsize=256)
def edge(limit: float) -> float:
    """A score is below a positive limit, once both are rounded, if it is below this.

    >>> 0.3 - 1e-9 < edge(0.1 + 0.2) < 0.3
    True
    """
    if limit == inf:
        return limit
    rounded = float(significant(limit))
    below = max(rounded * (1 - 1e-10), _SMALLEST)  # below a power of ten, digits are finer
    return rounded - _TURN * 10.0 ** (floor(log10(below)) + 1 - DIGITS)
