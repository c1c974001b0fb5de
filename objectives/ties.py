"""When two scores count as equal."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pfdavg.arrays import Floats

DIGITS = 9


def significant(values: ArrayLike, digits: int = DIGITS) -> Floats:
    """Round to significant digits, so that rounding noise decides no comparison.

    The turning point lies just off the half, where sums of round prices would often land.

    >>> float(significant(0.1 + 0.2)) == float(significant(0.3))
    True
    """
    numbers = np.asarray(values, float)
    size = np.minimum(np.maximum(np.abs(numbers), 1e-280), 1e280)
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(size) + 1e-12))
    return np.asarray(np.floor(numbers * scale + 0.5137) / scale)


@lru_cache(maxsize=256)
def bound(values: float | tuple[float, ...]) -> Floats:
    """``significant`` for limits, which are few and often asked for."""
    return significant(values)
