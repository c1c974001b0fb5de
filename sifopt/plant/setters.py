"""Which functions keep a shared item from a cheaper plan, and what that costs."""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from objectives.ties import significant
from optim.coupled.programme import MOST_LISTED
from pfdavg.arrays import Floats
from sifopt.plant.joint import Joint


class Setters(NamedTuple):
    """With no ``functions``, extra cost is the cap's doing. Without costs it is in tests a year."""

    functions: list[int]
    extra: float
    in_tests: bool


def _responses(joint: Joint, item: int, prices: dict[int, Floats]) -> Iterator[tuple[int, Floats]]:
    """What each option of the item would add to each function's own costs; inf if it fails.

    Other shared equipment stays as planned.
    """
    equipment, choice = joint.coupling.equipment, joint.choice
    for number in equipment[item].users:
        risks = joint.risks[number, item]
        if number not in joint.demands:
            yield number, np.maximum(risks - risks[choice[item]], 0)
            continue
        rule = joint.demands[number].rule()
        own = [each for each in rule.uses if not equipment[each].is_shared]
        moving = [item, *own]
        if prod(len(prices[each]) for each in moving) > 20 * MOST_LISTED:
            moving = [item]
        rows = {i: np.arange(len(prices[i])) if i in moving else [choice[i]] for i in rule.uses}
        ways = rule.combinations({i: np.asarray(each) for i, each in rows.items()})
        least = np.full(len(prices[item]), np.inf)
        np.minimum.at(least, ways[item], sum(prices[i][ways[i]] for i in own))
        least += risks
        yield number, np.maximum(least - least[choice[item]], 0)


def setters_of(joint: Joint, item: int) -> Setters:
    """The fewest functions without whose needs the item would cost less, and by how much."""
    users = joint.coupling.equipment[item].users
    in_tests = not joint.items[item].costs[:, 0].any()
    prices = {
        each: joint.items[each].load if in_tests else joint.items[each].costs[:, 0]
        for number in users
        for each in joint.coupling.needs[number].views
    }
    own = prices[item] if in_tests else np.array(joint.menus[item]["totals"])[:, 0]
    chosen = joint.choice[item]
    cheaper = np.flatnonzero(significant(own) < significant(own[chosen]))
    responses = dict(_responses(joint, item, prices)) if len(cheaper) else {}
    if not responses:
        return Setters([], 0.0, in_tests)
    numbers, added = np.array(list(responses)), np.array(list(responses.values()))[:, cheaper]
    gains = own[chosen] - own[cheaper]

    def freed(column: int) -> tuple[int, ...]:
        """The fewest functions that stand in the way of one cheaper option."""
        order = np.argsort(added[:, column], kind="stable")
        return tuple(sorted(order[np.cumsum(added[order, column]) >= gains[column]].tolist()))

    def saved(rows: tuple[int, ...]) -> float:
        return float((gains - np.delete(added, rows, axis=0).sum(axis=0)).max())

    best = max(
        sorted(set(map(freed, range(len(cheaper))))), key=lambda rows: (-len(rows), saved(rows))
    )
    return Setters(numbers[list(best)].tolist(), saved(best), in_tests)
