"""Means of exponentials, as logarithms, so that one less such a mean keeps all its digits."""

import numpy as np

from pfdavg.arrays import Floats

#: Of h², h⁴ ... in ln(sinh(h/2) / (h/2)). Below ``_SMALL`` the next adds under 1e-15 of the result.
_SERIES = (1 / 24, -1 / 2880, 1 / 181440, -1 / 9676800, 1 / 479001600)
_SMALL = 0.35


def log_mean_decay(h: Floats) -> Floats:
    """The logarithm of the mean of exp(-x) for x from 0 to ``h``, which is not negative.

    A geometric series follows from it: the mean of exp(-k h) for k from 0 to n - 1 has the
    logarithm ``log_mean_decay(n * h) - log_mean_decay(h)``.

    >>> np.exp(log_mean_decay(np.array([0, np.log(2)]))).round(4).tolist()  # 1, 0.5 / ln 2
    [1.0, 0.7213]
    """
    any_large = h.max() > _SMALL
    small = np.minimum(h, _SMALL) if any_large else h
    square = small * small
    result = square * _SERIES[-1]
    for coefficient in _SERIES[-2:0:-1]:
        result += coefficient
        result *= square
    result += _SERIES[0]
    result *= small
    result -= 0.5
    result *= small
    if any_large:
        large = h > _SMALL
        result[large] = np.log(-np.expm1(-h[large]) / h[large])
    return result
