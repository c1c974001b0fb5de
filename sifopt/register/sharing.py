"""Make all the subsystems with one ``shared_as`` label alike, from the first rows that have it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from sifopt import words
from sifopt.errors import KeyPath, Mistake, shown
from sifopt.register.additions import Checker, with_additions
from sifopt.register.cells import study_value
from sifopt.register.functions import Function, same
from sifopt.register.headers import table_of
from sifopt.register.reading import Register
from sifopt.register.tags import doubt_merged_tags, doubt_repeated_tags
from sifopt.study import values
from sifopt.study.quantities import plain
from sifopt.study.rules import TWICE
from sifopt.study.validation import Document

KEY = "shared_as"
#: A function's keys without which its shared equipment would have no one cost, with their tables.
_ALIKE = {"mission_time": "", "discount_rate": "economics", "greenfield": ""}

Table = dict[str, Any]


def label_of(table: Table) -> str:
    """What a subsystem's label is matched by; empty if it has none."""
    return " ".join(plain(str(table.get(KEY, ""))).split())


def _lenient(register: Register, check: Checker) -> Checker:
    """A check that lets later rows of shared equipment be blank."""
    seen, later = set(), set()
    for function in register.functions:
        for _, owner, column, cell in function.additions:
            if column.key == KEY and owner:
                try:
                    label = label_of({KEY: study_value(cell, column, function.layout.convention)})
                except ValueError:
                    continue
                if label in seen:
                    later.add((function.document["name"], *owner))
                seen.add(label)

    def lenient(document: Document) -> Sequence[Mistake]:
        return [
            each
            for each in check(document)
            if (document["name"], *each.path[:2]) not in later
            or each.path[-1] == KEY
            or KEY not in document["subsystem"][each.path[1]]
        ]

    return lenient if later else check


def _differences(
    first: Table, later: Table, at: KeyPath, kinds: tuple[str, ...]
) -> Iterator[tuple[KeyPath, str, object]]:
    """Each value that the later table states otherwise: its path, how it differs, and itself."""
    for key, value in later.items():
        if key == "current" and isinstance(value, dict):
            yield from _differences(first.get(key, {}), value, (*at, key), (*kinds, key))
        elif key in ("component", "test"):
            named = {plain(each["name"]): each for each in first.get(key, ())}
            for index, each in enumerate(value):
                if (twin := named.get(plain(each["name"]))) is None:
                    yield (*at, key, index, "name"), f"no such {key}", each["name"]
                else:
                    yield from _differences(twin, each, (*at, key, index), (key,))
        elif key == "coverage":
            shares = {plain(name): each for name, each in first.get(key, {}).items()}
            for name, share in value.items():
                stated = shares.get(plain(name))
                if not same(table_of("component"), "partial_test_coverage", stated, share):
                    yield (*at, key), "a blank" if stated is None else shown(stated), share
        elif key not in ("name", KEY) and not same(table_of(*kinds), key, first.get(key), value):
            yield (*at, key), shown(first[key]) if key in first else "a blank", value


def _setting(function: Function, key: str) -> object:
    """A function's value of a key in ``_ALIKE``; None if it cannot be read."""
    table = function.document.get(_ALIKE[key], {}) if _ALIKE[key] else function.document
    try:
        parsed = table_of(_ALIKE[key]).model_validate({key: table[key]} if key in table else {})
    except ValidationError:
        return None
    return float(f"{getattr(parsed, key):.12g}") if key in table or key != "mission_time" else None


def _borrow(function: Function, index: int, first: Function, place: int) -> None:
    """Give a function the equipment as its first rows define it."""
    at, source = ("subsystem", index), ("subsystem", place)
    later, table = function.document["subsystem"][index], first.document["subsystem"][place]
    label, row = shown(table[KEY]), first.layout.source(first.rows[source]).row
    mistakes = [
        Mistake(
            path,
            f"{shown(value)} contradicts the shared equipment {label}, which is defined from row "
            f"{row} with {stated}. Repeat those rows, or leave this one blank.",
        )
        for path, stated, value in _differences(table, later, at, ("subsystem",))
        # A function that is not judged has lost a column, which would look like a blank.
        if path not in function.supplied and not first.unjudged
    ]
    for key, owner in _ALIKE.items():
        own, other = _setting(function, key), _setting(first, key)
        if own != other and None not in (own, other):
            message = (
                f"{key} differs from that of {first.name}, with which it shares {label}. "
                "One piece of equipment has one plan and one cost: give both the same."
            )
            mistakes.append(Mistake((owner, key) if owner else (key,), message))
    here = function.layout.place(function.rows[at], KEY)
    if mistakes:
        function.faults = (function.describe(mistakes) or "").splitlines()
    if len(first.faults) > sum(path[:2] != source for path in first.unreadable):
        function.faults.append(f"{here}: {label} is defined by {first.name}. Mend its rows first.")
    if first.to_check:
        function.to_check.append(
            f"{here}: {label} is defined by {first.name}, whose reading is in doubt"
            f"{', so this function is not judged' * first.unjudged}. Check that."
        )
    function.unjudged |= first.unjudged

    # Messages find a component's row by its place, which is now as the first rows have it.
    places = {plain(each["name"]): number for number, each in enumerate(table["component"])}
    lines = {
        plain(each["name"]): function.rows.pop((*at, "component", number))
        for number, each in enumerate(later["component"])
    }
    function.rows |= {(*at, "component", places[n]): lines[n] for n in lines if n in places}
    function.document["subsystem"][index] = deepcopy(table) | {"name": later["name"]}


def _check_labels(function: Function) -> None:
    """No later check sees the labels, which are in no function's figures."""
    seen = set()
    for index, table in enumerate(function.document["subsystem"]):
        try:
            if KEY in table and (label := plain(values.label(table[KEY]))) in seen:
                raise ValueError(f"{shown(table[KEY])} {TWICE}")
            seen.add(label if KEY in table else "")
        except ValueError as error:
            mistake = Mistake(("subsystem", index, KEY), f"{KEY} = {error}")
            function.faults = [*dict.fromkeys((function.describe([mistake]) or "").splitlines())]


def with_sharing(register: Register, check: Checker) -> Register:
    """The register with its added columns read, and its shared equipment filled in."""
    register = with_additions(register, _lenient(register, check))
    users = defaultdict(list)
    for function in register.functions:
        for index, table in enumerate(function.document["subsystem"]):
            if label := label_of(table):
                users[label].append((function, index))
    lone = []
    for (first, place), *others in users.values():
        if misfit := register.misfits.get(KEY):
            # Functions that can do without the column have lost it, and would be planned apart.
            for function, _ in [(first, place), *others]:
                function.faults += [misfit] * (misfit not in function.faults)
        elif not others:
            lone.append(str(first.document["subsystem"][place][KEY]))
        for function, index in others:
            if function is not first:
                _borrow(function, index, first, place)
    for function in register.functions:
        _check_labels(function)
    doubt_repeated_tags(register.functions)
    for each in users.values():
        doubt_merged_tags(each)
    if not lone:
        return register
    note = f"These shared_as labels are in one function only: {words.names(lone, 20)}."
    return replace(register, warnings=[*register.warnings, note])
