"""Read the columns that version 0.1 left unused, without ever spoiling a file that it opened.

Such a column may hold something else altogether, like a drawing's number under "PFD". So each is
tried on every function. If some cell does not fit, the column stays unused and its functions are
marked to check. Only a function that cannot be read without it, or would look safer, keeps it.
A function that would look safer without a cell that cannot be read is not judged at all.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import cache, partial
from itertools import product

from sifopt import words
from sifopt.errors import Mistake, shown
from sifopt.register.cells import study_value
from sifopt.register.functions import Function
from sifopt.register.further_tests import enter_test, uncovered
from sifopt.register.grid import UNCALCULATED, column_letters
from sifopt.register.headers import column_key, is_added, name_of_test
from sifopt.register.reading import Register
from sifopt.register.subjects import Misfits, added_keys, spread, titled, vital_keys
from sifopt.study import capacity, quantities, values
from sifopt.study.editing import table_at
from sifopt.study.schema import DESCRIPTION
from sifopt.study.validation import Document

#: All that stops a document from being planned.
Checker = Callable[[Document], Sequence[Mistake]]
#: The keys of which a plant has one value, on whichever rows.
_OF_PLANT: dict[str, values.Parser[float]] = {
    "current_turnaround_interval": values.interval,
    "turnaround_cost": quantities.number,
}


def _describe(function: Function) -> list[int]:
    """Take the words about a function from its first row. Returns the rows that lose some."""
    lost = []
    for row, _, column, cell in function.additions:
        if column.key in DESCRIPTION:
            text = cell if isinstance(cell, str) else f"{cell:.15g}"
            if row <= function.rows[()] and text != UNCALCULATED:
                function.document.setdefault(column.key, text[: capacity.TEXT_LENGTH])
            if function.document.get(column.key) != text:
                lost.append(function.layout.source(row).row)
    return lost


def _lend_intervals(function: Function) -> None:
    """A PFD with no interval of its own is taken at today's proof test interval."""
    for owner, row in function.rows.items():
        table = table_at(function.document, owner)
        if "pfd" not in table or "pfd_interval" in table or isinstance(table["pfd"], dict):
            continue
        subsystem = table_at(function.document, owner[:2])
        key = "proof_test_interval"
        if isinstance(today := subsystem.get("current", {}).get(key, subsystem.get(key)), str):
            table["pfd_interval"] = today
            with suppress(ValueError):
                if quantities.rate(table.get("lambda_du", 0)):
                    continue  # the rate counts, and the PFD is only compared with it
            function.to_check.append(
                f"{function.layout.place(row, 'pfd')}: this pfd has no pfd_interval, so it is "
                f"taken at today's proof test interval, {today}. Add the supplier's interval, or "
                "give it as fixed_pfd if no test changes it."
            )


def _trial(function: Function, keys: frozenset[str]) -> tuple[Function, Misfits]:
    """A copy of the function with these columns read, and the faults of their cells."""
    trial = replace(
        function,
        document=deepcopy(function.document),
        cells={},
        faults=list(function.faults),
        unreadable=set(function.unreadable),
        to_check=list(function.to_check),
    )
    misfits: Misfits = {}
    for row, owner, column, cell in function.additions:
        if column.key not in keys:
            continue
        before = len(trial.faults)
        if owner is None:
            place = function.layout.place(row, column.key)
            trial.faults.append(f"{place}: {shown(cell)} is on a row that names no equipment.")
        elif name_of_test(column.key):
            enter_test(trial, keys, owner, column, cell, row)
        else:
            # A row that only heads a function counts as its first.
            trial.enter(owner, column, cell, max(row, function.rows[owner]))
        if len(trial.faults) > before:
            misfits.setdefault(column.key, trial.faults[-1])
    for key, fault in () if misfits else uncovered(trial):
        trial.faults.append(fault)
        misfits.setdefault(key, fault)
    _lend_intervals(trial)
    return trial, misfits


def _settled(
    function: Function, check: Checker, keys: frozenset[str]
) -> tuple[Function, Misfits] | None:
    """The function with those of these columns that fit it. None if it is in error anyway."""
    trial, misfits = _trial(function, keys)
    mistakes = () if misfits else check(trial.document)
    if not (trial.faults or mistakes):
        return trial, {}
    if function.faults or not keys:
        return None
    for mistake in mistakes:
        misfits.setdefault(
            column_key(mistake.path, trial.document), trial.describe([mistake]) or ""
        )
    if not (misfits := spread(misfits, keys)):
        # The mistake is at another key, like a type that a new route needs.
        reason = trial.describe(mistakes[:1]) or ""
        groups = (spread({key: reason}, keys) for key in sorted(keys))
        curing = (
            each for each in groups if not check(_trial(function, keys - {*each})[0].document)
        )
        misfits = next(curing, dict.fromkeys(keys, reason))
    rest = _settled(function, check, keys - {*misfits})
    return rest and (rest[0], misfits | rest[1])


def _agree(register: Register, key: str) -> str | None:
    """Why a column gives no one value for the plant. If it does, all share today's interval."""
    found: dict[float, object] = {}
    for function in register.functions:
        layout = function.layout
        for row, _, column, cell in function.additions:
            if column.key != key:
                continue
            try:
                if (written := study_value(cell, column, layout.convention)) is not None:
                    found.setdefault(_OF_PLANT[key](written), written)
            except ValueError as error:
                return f"{layout.place(row, key)}: {key} = {error}"
            if len(found) > 1:
                return (
                    f"{layout.place(row, key)}: this differs from an earlier row's. "
                    "A plant has one."
                )
    if key == "current_turnaround_interval":
        for function, written in product(register.functions, found.values()):
            function.document[key] = written
    return None


class _Reading:
    """One function under the choices of columns that are tried for it."""

    def __init__(self, function: Function, check: Checker, barred: Misfits) -> None:
        self._function, self._check, self._barred = function, check, barred
        self._keys, self._vital = added_keys(function), vital_keys(function)
        self._settled = cache(partial(_settled, function, check))
        # What fits only one mode of demand, like a PFD, is no misfit for the other functions.
        first = self._settled(self._keys - {*barred} - self._vital) if self._keys else None
        self.misfits = first[1] if first else {}

    def _best(
        self, unfit: Misfits, vital: frozenset[str]
    ) -> tuple[Function, Misfits, frozenset[str]] | None:
        """The function, its misfits and the columns read. It keeps unfit ones only if it must."""
        own = self._keys - {*self._barred} - self._vital - {*self.misfits}
        for keys in (own - {*unfit} | vital, own | vital):
            if found := self._settled(keys):
                return found[0], self.misfits | found[1], keys - {*found[1]}
        return None

    def read(self, unfit: Misfits) -> Function:
        """The function as it is planned, given the columns that do not fit somewhere."""
        function, keys, vital = self._function, self._keys, self._vital
        if not keys:
            return function
        best = self._best(unfit, vital - {*self._barred}) or self._best(unfit, frozenset())
        if not best:
            broken = _trial(function, keys - {*self._barred})[0]
            broken.faults += dict.fromkeys(spread(self._barred, sorted(keys)).values())
            return broken
        read, own, used = best
        reasons = unfit | own
        if lost := vital - used:
            trial = _trial(function, used | vital)[0]
            reason = trial.describe(self._check(trial.document)[:1]) or ""
            reasons = dict.fromkeys(lost, reason) | reasons
            read.unjudged = True
        for key, title in titled(keys & {*reasons}).items():
            outcome = "not used"
            if key in used:
                outcome = "read here only because the function needs it"
            elif key in lost:
                outcome += ", so the function is not judged: it could look safer than it is"
            verb = "are" if title.endswith("columns") else "is"
            read.to_check.append(f"The {title} {verb} {outcome}. {reasons[key]}")
        return read


def _listed(added: dict[str, str], keys: Iterable[str], form: str) -> str:
    """Columns with their meanings, and those of one further test together."""
    meanings = defaultdict(list)
    for name, key in added.items():
        if key in keys and (test := name_of_test(key)):
            meanings[f"the test {shown(test)}"].append(name.split()[0])
        elif key in keys:
            meanings[key].append(name)
    return ", ".join(form.format(words.listing(names, 10), key) for key, names in meanings.items())


def with_additions(register: Register, check: Checker) -> Register:
    """The register with its added columns read, and notes that say how."""
    layout = register.functions[0].layout
    columns = layout.columns
    names = {
        index: f"{column_letters(index)} {shown(each.header)}"
        for index, each in enumerate(columns)
        if is_added(each.key)
    }
    added = {name: columns[index].key for index, name in names.items()}
    groups = {tuple(each.columns) for each in layout.sources.values()} or [range(len(columns))]
    counts = (Counter(columns[index].key for index in own) for own in groups)
    twins = {key for each in counts for key in added.values() if each[key] > 1} - set(DESCRIPTION)
    barred = register.misfits | {
        key: f"{register.origin}: columns "
        f"{words.listing([name for name in added if added[name] == key])} all give {key}. Keep one."
        for key in sorted(twins)
    }
    for key in _OF_PLANT:
        if key not in barred and (misfit := _agree(register, key)):
            barred[key] = misfit
    unfit = barred = spread(barred, added.values())
    lost = [row for each in register.functions for row in _describe(each)]
    readings = [_Reading(each, check, barred) for each in register.functions]
    for each in readings:
        unfit = spread(each.misfits, added.values()) | unfit if each.misfits else unfit
    functions = [each.read(unfit) for each in readings]

    notes = []
    unasked = {name: columns[i].key for i, name in names.items() if i not in register.header.chosen}
    if used := _listed(unasked, {*added.values()} - {*unfit}, "{} as {}"):
        notes.append(f"Columns that sifopt 0.1 left unused are read: {used}.")
    if unused := _listed(added, unfit, "{} (as {})"):
        notes.append(f"Unused columns, which do not fit their meaning: {unused}.")
    if lost:
        notes.append(
            f"Some text is left out in row {words.listing([str(row) for row in sorted(set(lost))])}"
            f": {words.listing(list(DESCRIPTION))} come from a function's first row, up to "
            f"{capacity.TEXT_LENGTH:,} characters."
        )
    return replace(
        register, functions=functions, warnings=[*register.warnings, *notes], misfits=unfit
    )
