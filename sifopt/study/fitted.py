"""``fitted``: the hardware that a subsystem has today, where ``current`` does not give it."""

from typing import Any, NamedTuple

from pfdavg.hardware import Voting
from sifopt.study import money, quantities
from sifopt.study.values import entry, inner_voting, menu, table_of, text, whole

channel_numbers = menu(whole(1, quantities.MOST_CHANNELS))


class FittedComponent(NamedTuple):
    """What is None is as the subsystem's component of this name has it."""

    name: str
    price: float | None = None
    channels: tuple[int, ...] | None = None
    voting: Voting | None = None


class FittedTable(NamedTuple):
    """With no ``components``, it has all of the subsystem's."""

    voting: Voting
    components: tuple[FittedComponent, ...] = ()
    partial_test_equipment: bool = False


def _record(value: object, parsers: dict[str, Any]) -> dict[str, Any]:
    first, *others = parsers
    table = table_of(value, (first,), tuple(others))
    return {key: entry(table, key, parsers[key]) for key in table}


def _component(value: object) -> FittedComponent:
    parsers = {
        "name": text,
        "price": money.amount,
        "channels": channel_numbers,
        "voting": inner_voting,
    }
    return FittedComponent(
        **_record(value if isinstance(value, dict) else {"name": value}, parsers)
    )


def parse_fitted(value: object) -> FittedTable:
    """Like ``{ voting = "1oo2", components = ["Valve"], partial_test_equipment = true }``."""
    parsers = {
        "voting": quantities.voting,
        "components": menu(_component),
        "partial_test_equipment": quantities.boolean,
    }
    return FittedTable(**_record(value, parsers))
