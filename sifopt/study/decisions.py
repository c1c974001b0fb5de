"""The decisions of a subsystem, wherever they are written: in it, its components or its tests."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pfdavg.schedule import FURTHER, REPLACEMENT
from sifopt.errors import KeyPath
from sifopt.study.schema import DECISIONS, ComponentTable, FurtherTestTable, SubsystemTable
from sifopt.study.values import Span

#: The values open to one decision: a menu, perhaps of one, or a continuous range.
Choices = tuple[Any, ...] | Span


@dataclass(frozen=True)
class Decision:
    """One key of one table."""

    table: SubsystemTable | ComponentTable | FurtherTestTable
    key: str
    at: KeyPath = ()  #: from the subsystem to the table
    kind: int | None = None  #: of event, for a further test's interval or a replacement's

    @cached_property
    def name(self) -> str:
        """Its key in a plan. Like the subsystem's own, that of any interval ends in _interval."""
        return "_".join(map(str, (*self.at, self.key)))

    @property
    def choices(self) -> Choices:
        """As they are written."""
        choices: Choices = getattr(self.table, self.key)
        return choices

    @property
    def is_open(self) -> bool:
        """Whether the search has a choice to make."""
        return isinstance(self.choices, Span) or len(self.choices) > 1

    @property
    def is_settled(self) -> bool:
        """Whether today's value is known."""
        return not self.is_open or bool(self.table.current and self.table.current.settles(self.key))

    @property
    def today(self) -> Any:
        """Today's value if it is known, and else the first."""
        current = self.table.current
        return (
            getattr(current, self.key)
            if current and current.settles(self.key)
            else self.possible[0]
        )

    @property
    def possible(self) -> list[Any]:
        """The values that it can take, today's included. A range gives its two ends."""
        choices, current = self.choices, self.table.current
        listed = [choices.low, choices.high] if isinstance(choices, Span) else list(choices)
        return (
            [*listed, getattr(current, self.key)]
            if current and current.states(self.key)
            else listed
        )


def _gives(table: ComponentTable, key: str) -> bool:
    return table.states(key) or bool(table.current and table.current.states(key))


def inner_decisions(table: SubsystemTable) -> Iterator[Decision]:
    """Those of the components that state any, and of the further tests."""
    replaced = REPLACEMENT
    for index, component in enumerate(table.component):
        if _gives(component, "voting"):
            yield Decision(component, "voting", ("component", index))
        if _gives(component, "replacement_interval"):
            yield Decision(component, "replacement_interval", ("component", index), replaced)
            replaced += 1
    for index, test in enumerate(table.test):
        yield Decision(test, "interval", ("test", index), FURTHER + index)


def decisions(table: SubsystemTable) -> list[Decision]:
    """All but the choice among alternative components."""
    return [*(Decision(table, key) for key in DECISIONS), *inner_decisions(table)]


def possible(table: SubsystemTable | ComponentTable, key: str) -> list[Any]:
    """The values that one of a table's own decisions can take."""
    return Decision(table, key).possible
