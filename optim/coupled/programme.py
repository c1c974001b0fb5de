"""The choice as a programme in binary variables.

A rule on items with few options is written as a choice among its *ways*: each fixes the rule's
own items, and asks the shared ones to use no more than some option does. That is the rule's convex
hull, so the relaxation is nearly exact, and the solver's tolerance cannot break the rule. A larger
rule is one row for each resource, and a choice that only the tolerance let through is cut off.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from objectives.ties import significant
from optim.coupled.highs import Clock, minimise
from optim.coupled.rules import Choice, Item, Rule, narrowed, ranks, undominated
from pfdavg.arrays import Flags, Floats, Ints

#: The most combinations of a rule's options that are listed, and the most ways that are kept.
MOST_LISTED = 50_000
_MOST_WAYS = 300
#: The solver's tolerance is absolute, so each row's bound is scaled to this.
_BOUND = 1e3
_SLACK = 1 + 1e-9


class Solution(NamedTuple):
    """``slacks`` says for each objective by how much a better choice might beat this one."""

    choice: Choice
    slacks: tuple[float, ...]


class _Row(NamedTuple):
    variables: Ints
    factors: Floats
    low: float
    high: float


def _at_most(variables: Ints, factors: Floats, most: float) -> _Row:
    scale = _BOUND / (most or factors.max() or 1)
    return _Row(variables, factors * scale, -np.inf, most * scale * _SLACK)


class Programme:
    """Some items and all the rules on them. The load can count only if ``loaded``."""

    def __init__(self, items: Mapping[int, Item], rules: Sequence[Rule], loaded: bool) -> None:
        self._items, self._rules = items, rules
        self._rows: list[_Row] = []
        #: For each item, the variables that settle it, and the option that each stands for.
        self._settles: dict[int, tuple[Ints, Ints]] = {}
        self._size = 0
        self._options = options = narrowed(items, rules, loaded)
        if options is None:
            return
        users = Counter(item for rule in rules for item in rule.uses)
        for item in items:
            if users[item] != 1:
                self._one_of({item: options[item]})
        for rule in rules:
            own = [item for item in rule.uses if users[item] == 1]
            ways = None
            if prod(len(options[item]) for item in rule.uses) <= MOST_LISTED:
                ways = self._ways(rule, rule.combinations(options), own, loaded)
            if ways is None:
                for item in own:
                    self._one_of({item: options[item]})
                self._sums(rule)
            elif len(next(iter(ways.values()))):
                self._hull(rule, ways, own)
            else:
                self._options = None
                return
        width = next(iter(items.values())).costs.shape[1]
        self.costs, self.load = np.zeros((self._size, width)), np.zeros(self._size)
        for item, (variables, rows) in self._settles.items():
            self.costs[variables] += items[item].costs[rows]
            self.load[variables] += items[item].load[rows]

    def _one_of(self, settled: Mapping[int, Ints], count: int = 0) -> Ints:
        """New variables of which just one is taken, each settling these items."""
        count = count or len(next(iter(settled.values())))
        variables = np.arange(self._size, self._size + count)
        self._size += count
        self._rows.append(_Row(variables, np.ones(count), 1, 1))
        self._settles |= {item: (variables, rows) for item, rows in settled.items()}
        return variables

    def _ways(
        self, rule: Rule, every: dict[int, Ints], own: list[int], loaded: bool
    ) -> dict[int, Ints] | None:
        """Those that ask least of the shared items for their cost; None if they are too many."""
        if not len(next(iter(every.values()))):
            return every
        columns: list[Any] = [-use[every[i]] for i, use in rule.uses.items() if i not in own]
        if own:
            columns.append(ranks(np.sum([self._items[i].costs[every[i]] for i in own], axis=0)))
            columns.append(np.sum([self._items[i].load[every[i]] for i in own], axis=0) * loaded)
        kept = undominated(columns)
        many = len(kept) > _MOST_WAYS and len(own) < len(every)
        return None if many else {item: rows[kept] for item, rows in every.items()}

    def _hull(self, rule: Rule, ways: dict[int, Ints], own: list[int]) -> None:
        taken = self._one_of({item: ways[item] for item in own}, len(next(iter(ways.values()))))
        for item, use in rule.uses.items():
            if item in own:
                continue
            variables, rows = self._settles[item]
            offered, asked = significant(use[rows], 12), significant(use[ways[item]], 12)
            for most in {each.tobytes(): each for each in asked}.values():
                serving = variables[(offered <= most).all(axis=1)]
                if len(serving) < len(variables):
                    asking = taken[(asked <= most).all(axis=1)]
                    factors = np.repeat([1.0, -1.0], [len(asking), len(serving)])
                    self._rows.append(_Row(np.concatenate([asking, serving]), factors, -np.inf, 0))

    def _sums(self, rule: Rule) -> None:
        variables = np.concatenate([self._settles[item][0] for item in rule.uses])
        uses = np.vstack([use[self._settles[item][1]] for item, use in rule.uses.items()])
        for factors, most in zip(uses.T, rule.most.tolist(), strict=True):
            # Totals that round to the bound are within it.
            self._rows.append(_at_most(variables, factors, most * (1 + 1e-8)))

    def _constraints(self, more: Sequence[_Row]) -> Any:
        from scipy.optimize import LinearConstraint
        from scipy.sparse import csr_array

        variables, factors, low, high = zip(*self._rows, *more, strict=True)
        starts = np.cumsum([0, *map(len, variables)], dtype=np.int32)
        matrix = csr_array(
            (np.concatenate(factors), np.concatenate(variables).astype(np.int32), starts),
            shape=(len(low), self._size),
        )
        return LinearConstraint(matrix, low, high)

    def _choice(self, taken: Flags) -> Choice:
        return {item: int(rows[taken[own]][0]) for item, (own, rows) in self._settles.items()}

    def _cut_off(self, taken: Flags) -> bool:
        """Bar each combination that breaks its rule, and say if there was any."""
        choice, before = self._choice(taken), len(self._rows)
        for rule in self._rules:
            if not rule.allows(rule.used(choice)):
                own = np.unique(np.concatenate([self._settles[item][0] for item in rule.uses]))
                own = own[taken[own]]
                self._rows.append(_Row(own, np.ones(len(own)), -np.inf, len(own) - 1))
        return len(self._rows) > before

    def _least(
        self, costs: Floats, bounds: Sequence[tuple[Floats, float]], gap: float, clock: Clock
    ) -> tuple[Flags, float] | None:
        every = np.arange(self._size)
        rows = [_at_most(every, *each) for each in bounds]
        while answer := minimise(costs, self._constraints(rows), gap, clock):
            taken = answer.taken
            if any(significant(each @ taken) > significant(most) for each, most in bounds):
                rows.append(_Row(every[taken], np.ones(taken.sum()), -np.inf, taken.sum() - 1))
            elif not self._cut_off(taken):
                return answer
        return None

    def is_feasible(self, clock: Clock) -> bool:
        """Whether any choice keeps the rules."""
        return self._options is not None and bool(self._least(np.zeros(self._size), [], 0, clock))

    def solve(
        self, weights: Floats, clock: Clock, cap: float | None = None, gap: float = 0.0
    ) -> Solution | None:
        """The best choice, or None if no choice keeps the rules and the cap.

        Each row of ``weights`` is an objective, with a weight for each cost and then the load.
        Later ones only break ties.
        """
        if self._options is None:
            return None
        bounds = [] if cap is None else [(self.load, cap)]
        objectives = weights @ np.column_stack([self.costs, self.load]).T
        taken, slacks = None, []
        for place, costs in enumerate(objectives):
            slack = 0.0
            if costs.any() or (taken is None and place == len(objectives) - 1):
                if found := self._least(costs, bounds, gap, clock):
                    taken, slack = found
                if taken is None:
                    return None
                bounds.append((costs, float(costs @ taken)))
            slacks.append(slack)
        assert taken is not None
        return Solution(self._choice(taken), tuple(slacks))
