"""Narrow the search for the least cost within a bound on risk, by putting a price on risk.

At any price, no design within the bound costs less than the sum of each part's lowest priced
option, less the price of the whole bound. It costs more than that by at least its options' *excess*
over those lowest ones. So a design close to that floor has only options of small excess.
This is Lagrangian relaxation.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from pfdavg.arrays import Flags, Floats

_MOST_STEPS = 60
#: Shares of the gap between the floor and a design that is known to be within the bound.
_SHARES = (1 / 256, 1 / 16, 1 / 4, 1)
#: Wider than any tie or rounding error.
_SLACK = 1e-7


def _lowest(tables: Sequence[Floats], weights: tuple[float, float]) -> Floats:
    return np.asarray(np.sum([table[(table @ weights).argmin()] for table in tables], axis=0))


def shortlists(tables: Sequence[Floats], room: float) -> Iterator[tuple[float, list[Flags]]]:
    """Rising costs, each with the rows of each table that a design within it can have.

    A table has a cost and a risk for each option. A design's risks add up to at most ``room``.
    """
    cheap, safe, price = _lowest(tables, (1, 0)), _lowest(tables, (0, 1)), 0.0
    if safe[1] > room:
        return
    if cheap[1] <= room:
        safe = cheap
    # The best price is the slope of the convex hull where it crosses the bound.
    for _ in range(_MOST_STEPS if cheap[1] > room else 0):
        price = max((safe[0] - cheap[0]) / (cheap[1] - safe[1]), 0.0)
        between = _lowest(tables, (1, price))
        if not safe[1] < between[1] < cheap[1]:
            break
        cheap, safe = (between, safe) if between[1] > room else (cheap, between)
    priced = [table @ (1, price) for table in tables]
    floor = sum(each.min() for each in priced) - price * room
    slack = _SLACK * (safe[0] + price * room)
    for gap in sorted({share * max(safe[0] - floor, 0.0) for share in _SHARES}):
        yield float(floor + gap), [each <= each.min() + gap + slack for each in priced]


def _every_sum(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[:, :, None] + second[:, None]).reshape(len(first), -1)


def clear_winner(tables: Sequence[Floats], most: float, overhead: float) -> list[int]:
    """A row of each table, for the cheapest design with a risk below ``most``, by listing them all.

    Empty if there is none, or if a tie or a rounding error could decide. Every design costs
    ``overhead`` besides its options.
    """
    costs, risks = reduce(_every_sum, (table.T for table in tables))
    within = (risks <= most * (1 + _SLACK)).nonzero()[0]
    if not len(within):
        return []
    costs = costs[within] + overhead
    first, *rivals = within[costs <= costs.min() * (1 + _SLACK)].tolist()
    if rivals or risks[first] >= most * (1 - _SLACK):
        return []
    rows = []
    for table in tables[::-1]:
        first, row = divmod(first, len(table))
        rows.append(row)
    return rows[::-1]
