"""Which added columns stand or fall together, and which a function cannot safely do without."""

import re
from collections import defaultdict
from collections.abc import Iterable

from sifopt.errors import shown
from sifopt.register.functions import Function
from sifopt.register.headers import name_of_test
from sifopt.study.schema import DESCRIPTION
from sifopt.study.vocabulary import mode_meant

#: What is wrong with some columns, by their keys.
Misfits = dict[str, str]
#: Columns that are read together or not at all, as those of one further test are.
_TOGETHER = {
    "current_component_voting": "component_voting",
    "current_replacement_interval": "replacement_interval",
    "replacement_cost": "replacement_interval",
}
_HIGH = re.compile(r"high|contin", re.IGNORECASE)
_IN_SERIES = re.compile(r"([2-9])\W*(?:oo|out\W*of)\W*\1", re.IGNORECASE)


def _subject(key: str) -> str:
    """What a column is part of. Without its cost, wear or shutdown, a test would be free."""
    return f"test.{name}" if (name := name_of_test(key)) else _TOGETHER.get(key, key)


def spread(misfits: Misfits, keys: Iterable[str]) -> Misfits:
    """Those of these columns that fall with the misfits. One at "test" is of every test."""
    reasons = {_subject(key): reason for key, reason in reversed(misfits.items())}
    found = {key: reasons.get(_subject(key)) or reasons.get(key.partition(".")[0]) for key in keys}
    return {key: reason for key, reason in found.items() if reason}


def added_keys(function: Function) -> frozenset[str]:
    """The added columns in which a function has cells that bear on its figures."""
    return frozenset(each.column.key for each in function.additions) - set(DESCRIPTION)


def vital_keys(function: Function) -> frozenset[str]:
    """The columns without which it would look safer: high demand, and units in series."""
    cells = [(_subject(each.column.key), str(each.cell)) for each in function.additions]
    modes = [mode_meant(cell) for subject, cell in cells if subject == "demand_mode"]
    subjects = {"demand_mode"} if any(map(_HIGH.search, modes)) else set()
    for subject, cell in cells:
        if subject == "target_pfh" and "low" not in modes and re.search("[1-9]", cell):
            subjects |= {"demand_mode", subject}
        if subject == "component_voting" and _IN_SERIES.search(cell):
            subjects.add(subject)
    return frozenset(key for key in added_keys(function) if _subject(key) in subjects)


def titled(keys: Iterable[str]) -> dict[str, str]:
    """How a message names the columns of each subject, by the first of them."""
    groups = defaultdict(list)
    for key in sorted(keys):
        groups[_subject(key)].append(key)
    return {
        own[0]: f"test {shown(name)}"
        if (name := name_of_test(own[0]))
        else f"{' and '.join(own)} column{'s' * (len(own) > 1)}"
        for own in groups.values()
    }
