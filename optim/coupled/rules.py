"""Items, the rules that tie them together, and the options that no best choice needs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import fsum
from typing import NamedTuple

import numpy as np

from objectives.ties import significant
from optim.pareto import nondominated
from pfdavg.arrays import Flags, Floats, Ints

#: An option's row for each item, by the item's number.
Choice = dict[int, int]

_DIGITS = 12
_MOST_COLUMNS = 24


class Item(NamedTuple):
    """A row for each option. ``costs`` add over items, and their columns are minimised in turn."""

    costs: Floats
    load: Floats  #: what a cap holds down, over all items


class Rule(NamedTuple):
    """Some items may together use at ``most`` so much of each resource.

    ``uses`` has a row for each of an item's options, which is infinite if the rule bars it.
    """

    uses: Mapping[int, Floats]
    most: Floats

    def allows(self, totals: Floats) -> Flags:
        """Which rows of total use are within the rule."""
        finite = np.isfinite(totals)
        return np.asarray(
            (finite & (significant(np.where(finite, totals, 0)) <= self.most)).all(axis=-1)
        )

    def used(self, choice: Choice) -> Floats:
        """The total of each resource."""
        return np.asarray(sum(use[choice[item]] for item, use in self.uses.items()))

    def combinations(self, rows: Mapping[int, Ints]) -> dict[int, Ints]:
        """Every way to take one of these rows of each item that the rule allows, safest first."""
        grids = np.meshgrid(*(rows[item] for item in self.uses), indexing="ij")
        ways = {item: grid.ravel() for item, grid in zip(self.uses, grids, strict=True)}
        totals = np.asarray(sum(use[ways[item]] for item, use in self.uses.items()))
        order = np.argsort(totals[:, 0], kind="stable")
        order = order[self.allows(totals)[order]]
        return {item: each[order] for item, each in ways.items()}


def load_of(items: Mapping[int, Item], choice: Choice) -> float:
    """The total load of a choice."""
    return fsum(items[item].load[row] for item, row in choice.items())


def cost_of(items: Mapping[int, Item], choice: Choice, column: int = 0) -> float:
    """The total of one column of costs."""
    return fsum(items[item].costs[row, column] for item, row in choice.items())


def ranks(costs: Floats) -> Ints:
    """Each row's place when the columns are compared in turn. Equal rows share one."""
    rounded = significant(costs, _DIGITS)
    order = np.lexsort(rounded.T[::-1])
    places = np.zeros(len(costs), np.intp)
    places[order[1:]] = np.cumsum((rounded[order[1:]] != rounded[order[:-1]]).any(axis=1))
    return places


def undominated(columns: Sequence[Floats | Ints]) -> Ints:
    """The rows to keep where every column is minimised; all, if there are too many to compare."""
    table = significant(np.column_stack(columns), _DIGITS)
    if table.shape[1] > _MOST_COLUMNS:
        table = np.column_stack(list({each.tobytes(): each for each in table.T}.values()))
    return nondominated(table) if table.shape[1] <= _MOST_COLUMNS else np.arange(len(table))


def narrowed(
    items: Mapping[int, Item], rules: Sequence[Rule], loaded: bool
) -> dict[int, Ints] | None:
    """The rows of each item that could be in a best choice; None if some rule cannot be kept.

    The load counts only if ``loaded``.
    """
    rows = {number: np.arange(len(item.load)) for number, item in items.items()}
    uses = defaultdict(list)
    for rule in rules:
        for item, use in rule.uses.items():
            uses[item].append(use)
            rows[item] = rows[item][np.isfinite(use[rows[item], 0])]
    if not all(map(len, rows.values())):
        return None
    for rule in (*rules, *rules):
        least = {item: use[rows[item]].min(axis=0) for item, use in rule.uses.items()}
        spare = rule.most * (1 + 1e-8) - sum(least.values())
        for item, use in rule.uses.items():
            rows[item] = rows[item][(use[rows[item]] - least[item] <= spare).all(axis=1)]
            if not len(rows[item]):
                return None
    for item, (costs, load) in items.items():
        some = rows[item]
        used = (use[some] for use in uses[item])
        rows[item] = some[undominated([ranks(costs[some]), load[some] * loaded, *used])]
    return rows


def independent_parts(groups: Sequence[Iterable[int]]) -> list[list[int]]:
    """The places of the groups, gathered so that no two parts have an item in common."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(groups)
    pairs = [(place, count + item) for place, group in enumerate(groups) for item in group]
    ends = np.array(pairs, np.int32).reshape(-1, 2).T
    size = max(int(ends.max(initial=0)) + 1, count)
    graph = coo_array((np.ones(len(pairs)), tuple(ends)), shape=(size, size))
    parts = defaultdict(list)
    for place, label in enumerate(connected_components(graph, directed=False)[1][:count].tolist()):
        parts[label].append(place)
    return list(parts.values())
