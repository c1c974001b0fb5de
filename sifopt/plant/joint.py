"""The cheapest plan for functions that are planned together, under one turnaround interval."""

from collections.abc import Iterable, Mapping, Sequence
from math import fsum
from typing import Any, NamedTuple

import numpy as np

from objectives.ties import significant
from optim.coupled import tradeoff
from optim.coupled.highs import Clock
from optim.coupled.programme import Programme, Solution
from optim.coupled.rules import Choice, Item, Rule, cost_of, independent_parts, load_of
from pfdavg.arrays import Floats
from sifopt.plant.coupling import Coupling
from sifopt.plant.demands import LIMITS, NOTHING, TARGET, Demand
from sifopt.plant.menus import VIEW

#: A proof for more functions than this under one cap could take hours, and gain next to nothing.
_MANY, _ENOUGH = 50, 5e-4


class Doubt(NamedTuple):
    """Why a plan is not proven the cheapest, and at most how much cheaper another is."""

    causes: frozenset[str] = frozenset()
    cost: float = 0.0


SAMPLED, CONFIDENCE, CONFLICT, TIME, CLOSE = "sampled", "confidence", "conflict", "time", "close"


class Joint:
    """``menus`` has one for each piece of equipment, and ``alone`` some functions' own plans."""

    def __init__(
        self,
        coupling: Coupling,
        menus: Sequence[dict[str, Any]],
        alone: Mapping[int, dict[str, Any]],
        cap: float | None,
        clock: Clock,
    ) -> None:
        self.coupling, self.menus, self._cap, self._clock = coupling, menus, cap, clock
        self.items: dict[int, Item] = {}
        #: What each option costs a function in risk, by the function's and the equipment's number.
        self.risks: dict[tuple[int, int], Floats] = {}
        views = [list(map(np.array, each["views"])) for each in menus]
        for index, equipment in enumerate(coupling.equipment):
            totals = np.array(menus[index]["totals"])
            for number in equipment.users:
                need = coupling.needs[number]
                mean = views[index][need.views[index]][:, VIEW["mean"]]
                self.risks[number, index] = need.risk_price * mean * need.counts
                totals[:, 0] += self.risks[number, index]
            self.items[index] = Item(totals[:, :-1], totals[:, -1])
        self.demands: dict[int, Demand] = {}
        for number, need in coupling.needs.items():
            if need.target:
                own = alone.get(number)
                self.demands[number] = Demand(
                    need,
                    {item: views[item][view] for item, view in need.views.items()},
                    [item for item in need.views if coupling.equipment[item].is_shared],
                    self._rows(need.equipment, own["chosen"]) if own else None,
                    any(menus[item]["overdue"] for item in need.views)
                    or bool(own and need.has_confidence and not own["recommended"]),
                )
        numbers = list(coupling.needs)
        groups = independent_parts([coupling.needs[number].views for number in numbers])
        # The largest comes last, and has the time that the others leave.
        self._parts = sorted((tuple(numbers[place] for place in each) for each in groups), key=len)
        self._parts = [part for part in self._parts if self.items_of(part)]
        self._solved: dict[tuple[int, ...], Solution] = {}
        self._least: float | None = None  #: that any plan costs
        self._causes: set[str] = set()
        self._disputed: set[int] = set()  #: the equipment of parts in which a function gave way
        self.choice: Choice = {}
        #: Whether no plan is within the cap. ``choice`` then has the fewest tests.
        self.over_cap = False

    def _rows(self, items: Sequence[int | None], plans: Sequence[object]) -> Choice | None:
        """Where a function's plans are on their menus; None if any is not."""
        try:
            pairs = zip(items, plans, strict=True)
            return {i: self.menus[i]["plans"].index(plan) for i, plan in pairs if i is not None}
        except ValueError:
            return None

    def items_of(self, part: Iterable[int]) -> dict[int, Item]:
        """These functions' equipment. Tests break ties only if some function has no costs."""
        needs = [self.coupling.needs[number] for number in part]
        width = 1 if all(each.has_costs for each in needs) else None
        return {
            item: Item(self.items[item].costs[:, :width], self.items[item].load)
            for need in needs
            for item in need.views
        }

    def rules_of(self, part: Iterable[int]) -> list[Rule]:
        """What these functions ask of their equipment."""
        return [self.demands[number].rule() for number in part if number in self.demands]

    def _best(
        self, part: Sequence[int], cap: float | None = None, fewest: bool = False
    ) -> Solution | None:
        items = self.items_of(part)
        width = next(iter(items.values())).costs.shape[1]
        weights = np.eye(width + 1)[[width] if fewest else slice(width)]
        programme = Programme(items, self.rules_of(part), fewest or cap is not None)
        gap = _ENOUGH if cap is not None and len(part) > _MANY else 0.0
        return programme.solve(weights, self._clock, cap, gap)

    def _concede(self, part: Sequence[int]) -> None:
        """Where no plan suits all, grant what can be: each target first, and then each limit."""
        demands = [self.demands[number] for number in part if number in self.demands]
        limited = [each for each in demands if each.granted == LIMITS]
        for each in demands:
            each.granted = NOTHING

        def grant(some: list[Demand], level: int) -> None:
            for each in some:
                each.granted = level
            programme = Programme(self.items_of(part), self.rules_of(part), loaded=False)
            if programme.is_feasible(self._clock):
                return
            for each in some:
                each.granted = level - 1
            if len(some) > 1:
                grant(some[: len(some) // 2], level)
                grant(some[len(some) // 2 :], level)

        grant(sorted(demands, key=lambda each: not each.able), TARGET)
        grant([each for each in limited if each.granted == TARGET], LIMITS)

    def _apart(self, part: tuple[int, ...]) -> Solution:
        """The best for one independent part, whatever the cap."""
        if part not in self._solved:
            if not (found := self._best(part)):
                self._concede(part)
                self._disputed.update(self.items_of(part))
                found = self._best(part)
            assert found
            self._solved[part] = found
        return self._solved[part]

    def _floor(self, found: Solution, limited: str) -> float:
        """What no plan of a solution's items costs less than."""
        unknown = {SAMPLED for item in found.choice if not self.menus[item]["complete"]}
        unknown |= {CONFLICT for _ in self._disputed.intersection(found.choice)}
        if unknown:
            self._causes |= unknown
            return 0.0
        self._causes |= {limited} if any(found.slacks) else set()
        return cost_of(self.items, found.choice) - found.slacks[0]

    def solve(self) -> None:
        """Find ``choice``."""
        apart = [self._apart(part) for part in self._parts]
        self.choice = {item: row for each in apart for item, row in each.choice.items()}
        least = fsum(self._floor(each, TIME) for each in apart)
        cap, self.over_cap = self._cap, False
        if cap is not None and significant(load_of(self.items, self.choice)) > significant(cap):
            if found := self._best([number for part in self._parts for number in part], cap):
                self._causes.discard(TIME)
                least = max(least, self._floor(found, TIME if self._clock.ran_out else CLOSE))
                self.choice = found.choice
            else:
                self.over_cap = True
                for part in self._parts:
                    fewest = self._best(part, fewest=True)
                    assert fewest
                    self._floor(fewest, TIME)
                    self.choice |= fewest.choice
        # Once a function has been asked for more than its target, the bound is no longer true.
        self._least = least if self._least is None else self._least

    def tighten(self, failed: Iterable[int]) -> bool:
        """Ask more for functions that the real model fails, and say if there was more to ask."""
        asked = {number for number in failed if self.demands[number].tighten(self.choice)}
        self._solved = {part: s for part, s in self._solved.items() if asked.isdisjoint(part)}
        self._causes |= {CONFIDENCE} if asked else set()
        return bool(asked)

    @property
    def doubt(self) -> Doubt:
        """On the present choice."""
        cost = cost_of(self.items, self.choice) - (self._least or 0.0)
        causes = self._causes
        if causes == {CONFIDENCE} and cost == 0 < (self._least or 0):
            causes = set()  # the surer plan costs no more than the bound
        return Doubt(frozenset(causes), max(cost, 0.0) if causes else 0.0)

    def front(self, clock: Clock) -> Floats:
        """Tests and cost a year: of the choice, and of the cheapest at some other test counts."""
        chosen = [load_of(self.items, self.choice), cost_of(self.items, self.choice)]
        rules = self.rules_of(self.demands)
        return np.vstack([chosen, tradeoff.front(self.items, rules, clock)])

    def pinned(self, number: int) -> dict[str, Any]:
        """A function's part of the choice, for the real model to score."""
        items = self.coupling.needs[number].equipment
        chosen = [(self.menus[i], self.choice[i]) for i in items if i is not None]
        return {
            "plans": [menu["plans"][row] for menu, row in chosen]
            if self.coupling.needs[number].counts
            else None,
            "notes": [note for menu, _ in chosen for note in menu["notes"]],
        }
