"""Notice where the tags of equipment and its ``shared_as`` labels disagree on what is one piece."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sifopt import words
from sifopt.errors import KeyPath
from sifopt.register.functions import Function
from sifopt.study.quantities import plain

_AREA, _NUMBER = r"(?<![\w-])(?:\d{1,4}[-_]?)?", r"\d+(?:[-_]\d+)*[A-Z]?(?![\w-])"
#: The letters of a sensor, a valve or a relay as ISA 5.1 builds them, or of a logic solver.
_LETTERS = r"(?:[ABEFHLPSTUXZ][A-Z]{0,2}(?:[TVYS]|SHH?|SLL?)|[FLPT]E|PLC|SIS|ESD)"
#: A component's name often has its model's number, so only these letters make a tag of it.
_TAG = re.compile(rf"{_AREA}{_LETTERS}(?:[-_]|[ ]?(?=\d\d)){_NUMBER}")
_WHOLE_NAME = re.compile(rf"{_AREA}(?!SI[LF])[A-Z]{{1,5}}[-_]{_NUMBER}")


class _Use(NamedTuple):
    function: Function
    path: KeyPath
    tag: str
    label: str


def _bare(text: str) -> str:
    """Without the marks between letters and digits, which people type or not."""
    return re.sub(r"(?<!\d)[-_ ]|[-_ ](?!\d)", "", text.upper())


def _tags(name: str, of_subsystem: bool) -> list[str]:
    whole = name.upper()
    if _TAG.fullmatch(whole) or (of_subsystem and _WHOLE_NAME.fullmatch(whole)):
        return [name]
    return _TAG.findall(name[:200])


def _uses(function: Function) -> Iterator[_Use]:
    for index, table in enumerate(function.document["subsystem"]):
        at, label = ("subsystem", index), str(table.get("shared_as", ""))
        for tag in _tags(table["name"], of_subsystem=True):
            yield _Use(function, at, tag, plain(label))
        for place, each in enumerate(table["component"]):
            # Alternatives are models to choose from.
            for tag in () if "alternative_for" in each else _tags(each["name"], False):
                yield _Use(function, (*at, "component", place), tag, plain(label))
        if label:
            yield _Use(function, at, label, plain(label))


def doubt_repeated_tags(functions: Sequence[Function]) -> None:
    """Planned apart, one valve would get several plans, and its saving would count in each."""
    found = defaultdict(list)
    for function in functions:
        for use in _uses(function):
            found[_bare(use.tag)].append(use)
    for uses in found.values():
        firsts: dict[int, _Use] = {}
        for each in sorted(uses, key=lambda use: bool(use.label)):
            firsts.setdefault(id(each.function), each)
        labels = {each.label for each in uses}
        misspelt = len(set(map(_bare, labels))) < len(labels)
        united = any(
            len({id(e.function) for e in uses if e.label == label}) == len(firsts)
            for label in labels
        )
        if len(firsts) < 2 or (united and not ("" in labels or misspelt)):
            continue
        names = words.listing(list(dict.fromkeys(each.function.name for each in uses)))
        for function, path, tag, _ in firsts.values():
            line = function.rows.get(path, function.rows[path[:2]])
            place = function.layout.place(line, "component" if path[2:] else "subsystem")
            function.to_check.append(
                f'{place}: "{tag}" is in {names}, but not under one shared_as label, so it may get '
                "several plans and count several times. If it is one piece of equipment, write "
                f'"{uses[0].tag}" in a shared_as column for each. If not, name them apart.'
            )


def doubt_merged_tags(users: Sequence[tuple[Function, int]]) -> None:
    """Under a label that was copied too far, two valves would be tested and paid for as one."""
    first, *later = (function.document["subsystem"][index] for function, index in users)
    # A later row that has only the label is named after it.
    stated = [first["name"], *(each["name"] for each in later if each["name"] != each["shared_as"])]
    tagged = {name: {*map(_bare, tags)} for name in stated if (tags := _tags(name, True))}
    if not tagged or set.intersection(*tagged.values()):
        return
    names = words.names(tagged)
    for function, index in users:
        function.to_check.append(
            f"{function.layout.place(function.rows['subsystem', index], 'shared_as')}: {names} "
            "have one label, so they are tested and costed as one piece of equipment. If they "
            "are one, name them alike. If not, give each its own label."
        )
