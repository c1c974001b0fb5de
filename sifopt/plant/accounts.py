"""Count shared equipment once: it has an account of its own, and leaves those of its functions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import fsum
from typing import Any

from sifopt.plant.joint import Doubt
from sifopt.plant.menus import TOTALS
from sifopt.plant.setters import Setters
from sifopt.plant.workload import Work

#: A function's record, or anything else with its four designs. Each has at least the ``TOTALS``.
Sif = dict[str, Any]
Scores = dict[str, Any]
DESIGNS = ("recommended", "nearest", "kept", "current")


def planned_design(sif: Sif) -> Scores | None:
    """The design that totals count. One that fails still counts, or failing would be free."""
    design: Scores | None = sif["recommended"] or sif["nearest"] or sif["kept"]
    return design


def saving(account: Sif) -> float | None:
    """Today's yearly cost less the recommendation's, where there are both."""
    today, plan = account["current"], account["recommended"]
    return today["cost_per_year"] - plan["cost_per_year"] if today and plan else None


@dataclass(frozen=True)
class Shared:
    """One shared item. Its costs have its trips at the highest price, and no risk."""

    label: str
    users: Mapping[int, int]  #: its place in each function, by their numbers
    planned: Scores
    today: Scores | None
    today_under: Sequence[Scores]  #: each candidate turnaround, where today's is to be chosen
    setters: Setters

    def account(self, sifs: Sequence[Sif], today: int | None) -> Sif:
        """It saves only if today's plan of each of its functions shows what that costs them."""
        own = [sifs[number] for number in self.users]
        account: Sif = dict.fromkeys(DESIGNS)
        if any(sif["current"] for sif in own):
            chosen = today is not None and self.today_under
            account["current"] = self.today_under[today or 0] if chosen else self.today
        if all(sif["current"] for sif in own) and any(sif["recommended"] for sif in own):
            return account | {"recommended": self.planned}
        return account | {"kept" if account["current"] else "nearest": self.planned}

    def record(self, sifs: Sequence[Sif], today: int | None) -> dict[str, Any]:
        """The item as ``--json`` prints it."""
        account, (functions, extra, in_tests) = self.account(sifs, today), self.setters
        number, place = next(each for each in self.users.items() if planned_design(sifs[each[0]]))
        now = account["current"] or {}
        return {
            "shared_as": self.label,
            "functions": [sifs[each]["name"] for each in self.users],
            "plan": sifs[number]["in_words"][place][1],
            **self.planned,
            **{f"current_{key}": now.get(key) for key in ("cost_per_year", "tests_per_year")},
            "savings_per_year": saving(account),
            "set_by": [sifs[each]["name"] for each in functions],
            "extra_cost_per_year": 0.0 if in_tests else extra,
            "extra_tests_per_year": extra if in_tests else None,
        }


@dataclass(frozen=True)
class Books:
    """What planning functions together adds to their own results, under one turnaround."""

    shared: Sequence[Shared] = ()
    risk_prices: Mapping[int, float] = field(default_factory=dict)
    doubt: Doubt = field(default_factory=Doubt)
    over_cap: bool = False

    @cached_property
    def items_of(self) -> dict[int, dict[int, Shared]]:
        """Each function's shared items, by their places in it."""
        found: dict[int, dict[int, Shared]] = defaultdict(dict)
        for item in self.shared:
            for number, place in item.users.items():
                found[number][place] = item
        return found

    def own(self, number: int, design: Scores | None) -> Scores | None:
        """A function's design without its shared equipment, but with all of its risk."""
        if not (design and (places := self.items_of.get(number))):
            return design
        parts = design["subsystems"]
        own = [part for place, part in enumerate(parts) if place not in places]
        scores = {score: fsum(part[score] for part in own) for score in TOTALS}
        mean = fsum(parts[place]["pfd_avg" if design["pfh"] is None else "pfh"] for place in places)
        return scores | {"cost_per_year": scores["cost_per_year"] + self.risk_prices[number] * mean}

    def work(self, sifs: Sequence[Sif]) -> Iterator[Work]:
        """Each piece of equipment in a planned design, once."""
        seen = set()
        for number, sif in enumerate(sifs):
            for place, outline in enumerate(sif["outlines"]):
                part = (planned_design(sif) or {})["subsystems"][place]
                if not (item := self.items_of.get(number, {}).get(place)):
                    yield Work(part["name"], (number,), outline, part["components"])
                elif id(item) not in seen:
                    seen.add(id(item))
                    yield Work(item.label, tuple(item.users), outline, part["components"])

    def accounts(self, sifs: Sequence[Sif], today: int | None) -> list[Sif]:
        """Each function's, and then each shared item's. They add up to the plant."""
        return [
            *({key: self.own(n, sif[key]) for key in DESIGNS} for n, sif in enumerate(sifs)),
            *(item.account(sifs, today) for item in self.shared),
        ]
