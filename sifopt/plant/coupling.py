"""Which functions are planned together, what each needs, and the equipment that they have."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from objectives.cost import price_of_risk
from objectives.sil import Target
from sifopt import words
from sifopt.errors import Mistake, StudyError, mistakes_of
from sifopt.plant.planning import JOB, Planned, study_of
from sifopt.register.functions import Function
from sifopt.register.sharing import KEY, label_of
from sifopt.study.schema import DESCRIPTION
from sifopt.study.study import Study, digest_of
from sifopt.study.validation import Document
from sifopt.study.values import Span

#: A function's keys that bear on its equipment. Those of a view may differ between functions.
_COMMON = (
    "format",
    "name",
    "mission_time",
    "greenfield",
    "turnaround_interval",
    "current_turnaround_interval",
)
_OF_VIEW = ("model", "demand_mode", "sil_basis", "hardware_route")


@dataclass
class Need:
    """What one function asks of its equipment."""

    target: Target | None
    limits: Mapping[str, float]
    has_costs: bool
    has_today: bool
    risk_price: float
    trip_cost: float
    allows_outlasting: bool
    has_confidence: bool
    is_continuous: bool
    #: For each subsystem, its equipment's number; None where there is nothing to plan it for.
    equipment: list[int | None] = field(default_factory=list)
    views: dict[int, int] = field(default_factory=dict)  #: its view of each

    @property
    def counts(self) -> bool:
        """Whether it has a design in the totals."""
        return bool(self.target or self.has_today)


@dataclass(frozen=True)
class Equipment:
    """One subsystem of the plant. ``users`` gives its place in each function, by their numbers."""

    label: str
    users: dict[int, int]

    @property
    def is_shared(self) -> bool:
        """Whether it serves several functions."""
        return len(self.users) > 1


def _need(study: Study) -> Need:
    choices = (each for subsystem in study.subsystems for each in subsystem.decisions.values())
    return Need(
        study.target,
        study.limits,
        study.has_costs,
        study.current is not None,
        price_of_risk(study.setting),
        study.setting.economics.spurious_trip_cost,
        study.allow_outlasting,
        study.target_confidence is not None,
        any(isinstance(each, Span) for each in choices),
    )


def bare(document: Document) -> Document:
    """Without the words that are in no result, so that like functions are planned once."""
    kept = {key: value for key, value in document.items() if key not in DESCRIPTION}
    subsystems = [{k: v for k, v in each.items() if k != KEY} for each in document["subsystem"]]
    return kept | {"name": document["name"] and "function", "subsystem": subsystems}


class Needs:
    """Checks documents, and remembers what the sound ones need, which saves building them again."""

    def __init__(self) -> None:
        self._known: dict[str, Need] = {}

    def mistakes_in(self, document: Document) -> Sequence[Mistake]:
        """All that stops a function from being planned."""
        try:
            self._known[digest_of(bare(document))] = _need(study_of(document))
        except StudyError as error:
            return mistakes_of(error)
        return ()

    def of(self, document: Document) -> Need | None:
        """What a bare document needs; None if it has mistakes."""
        if (key := digest_of(document)) not in self._known and self.mistakes_in(document):
            return None
        return replace(self._known[key], equipment=[None] * len(document["subsystem"]), views={})


def _note_absent(functions: Sequence[Function], item: Equipment, absent: list[int]) -> None:
    names = words.listing([functions[number].name for number in absent])
    for number, place in item.users.items():
        function = functions[number]
        function.to_check.append(
            f'{function.layout.place(function.rows["subsystem", place], KEY)}: "{item.label}" also '
            f"serves {names}, which cannot be planned and may need more of it. Mend that first."
        )


class Coupling:
    """The functions that share equipment, or all that can be planned if the plant is ``capped``."""

    def __init__(
        self,
        functions: Sequence[Function],
        documents: Sequence[Document],
        known: Needs,
        capped: bool,
    ) -> None:
        self._documents = documents
        users: dict[object, dict[int, int]] = defaultdict(dict)
        for number, function in enumerate(functions):
            for place, table in enumerate(function.document["subsystem"]):
                users[label_of(table) or (number, place)][number] = place
        sharing = {number for each in users.values() if len(each) > 1 for number in each}
        needs = {
            number: need
            for number, each in enumerate(functions)
            if (capped or number in sharing) and not (each.faults or each.unjudged)
            if (need := known.of(documents[number]))
        }
        every = []
        for each in users.values():
            first, place = next(iter(each.items()))
            label = str(functions[first].document["subsystem"][place].get(KEY, ""))
            item = Equipment(label, {n: place for n, place in each.items() if n in needs})
            if absent := [number for number in each if number not in needs]:
                _note_absent(functions, item, absent)
            every.append(item)
        sharing = {number for item in every if item.is_shared for number in item.users}
        self.needs = {n: need for n, need in needs.items() if capped or n in sharing}
        self.equipment = [
            item for item in every if any(n in self.needs and needs[n].counts for n in item.users)
        ]
        for index, item in enumerate(self.equipment):
            for number, place in item.users.items():
                self.needs[number].equipment[place] = index

    @property
    def leading(self) -> list[int]:
        """The functions that are first planned alone, since no menu can stand for their search."""
        return [n for n, each in self.needs.items() if each.has_confidence or each.is_continuous]

    def _views(self, index: int) -> list[Document]:
        """The distinct ones. The first costs trips at the highest price, as the plant does."""
        item = self.equipment[index]
        dearest = max(self.needs[number].trip_cost for number in item.users)
        money = self._documents[next(iter(item.users))].get("economics", {})
        money = {key: money[key] for key in ("currency", "discount_rate") if key in money}
        views: list[Document] = []
        for number in item.users:
            need, document = self.needs[number], self._documents[number]
            own = {key: document[key] for key in _OF_VIEW if key in document}
            price = need.trip_cost if "cost_per_year" in need.limits else dearest
            for each in [dearest] * (not views) + [price]:
                view = own | {"economics": money | {"spurious_trip_cost": each}}
                views += [view] * (view not in views)
            need.views[index] = views.index(view)
        return views

    def job(self, index: int, alone: Mapping[int, Planned]) -> Document:
        """What scores one piece of equipment. It has nothing that an edit elsewhere would move."""
        item = self.equipment[index]
        needs = [self.needs[number] for number in item.users]
        first, place = next(iter(item.users.items()))
        document = self._documents[first]
        seeds = [
            [each["chosen"][at] if each["chosen"] else None for each in alone[number]["plans"]]
            for number, at in item.users.items()
            if number in alone and self.needs[number].target
        ]
        job: dict[str, Any] = {
            "views": self._views(index),
            "limited": sorted({score for each in needs for score in each.limits}),
            "seeds": seeds,
            "fixed": not any(each.target for each in needs),
            "today": item.is_shared,
        }
        return {key: document[key] for key in _COMMON if key in document} | {
            "allow_outlasting": all(each.allows_outlasting for each in needs),
            "subsystem": [document["subsystem"][place]],
            JOB: job,
        }
