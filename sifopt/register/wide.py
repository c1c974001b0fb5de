"""The wide layout: one row a function, with a group of columns for each subsystem.

A header is a label and a key, in either order: "Sensor voting", "λDU (FIT), FE". Each row is cut
into one line for each component, which holds only that component's columns.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from sifopt.errors import shown
from sifopt.register.cells import NOT_APPLICABLE
from sifopt.register.grid import Cell, Doubt
from sifopt.register.header_units import bracketed
from sifopt.register.headers import EXACT_ONLY, RATES, Column, column_of, is_unit
from sifopt.register.layout import Body, Source, cell_at
from sifopt.study.vocabulary import squeezed

#: Names that the trade uses for one and the same subsystem.
_ROLES = {
    name: names[0]
    for names in (
        ("sensor", "sensors", "initiator", "initiators", "input", "inputs", "se"),
        ("logic", "logicsolver", "solver", "ls", "plc"),
        ("final", "finalelement", "finalelements", "fe", "output", "outputs"),
    )
    for name in names
}
_OF_RESULTS = re.compile(
    r"\b(total|sum|overall|achieved|calculated|result\w*|required|target|sif|loop|max\w*|min\w*"
    r"|old|previous|recommended|proposed|vendor|generic)\b",
    re.IGNORECASE,
)
_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]|[^\s_:,()\[\]]+")
_NAMING = ("tag", "tags", "tagno", "tagnumber", "name", "id")
_LONGEST_LABEL = 4
#: The keys that one unlabelled column gives to every subsystem.
_FOR_ALL = ("proof_test_interval", "current_proof_test_interval", "mttr", "mrt")


@dataclass
class Part:
    """One component's columns. The first of a subsystem also has that subsystem's."""

    subsystem: str
    name: str  #: for a row that gives it none
    columns: list[int] = field(default_factory=list)
    shared: list[int] = field(default_factory=list)  #: unlabelled columns that hold for it too
    guessed: bool = False  #: whether only its place says which subsystem it is in


def _identity(label: str) -> str:
    return _ROLES.get(squeezed(label), squeezed(label))


def _of_equipment(text: str) -> Column:
    column = Column(text, "component") if squeezed(text) in _NAMING else column_of(text)
    own = column.key == "component" or column.place[0] in ("subsystem", "component")
    return column if own and column.key not in EXACT_ONLY else Column(text)


def _is_unit_word(word: str) -> bool:
    return not word.isalnum() and is_unit(word.strip("()[]"))


@lru_cache(maxsize=4096)
def labelled(header: str) -> tuple[str, Column]:
    """A header's label and what is left of it; no label if it is not of that form.

    >>> label, column = labelled("Current FE PTI (mo)")
    >>> label, column.key, column.unit
    ('FE', 'current_proof_test_interval', 'mo')
    """
    if squeezed(header) in _ROLES:
        return header.strip(), Column(header, "component")
    tokens = [each for each in _WORD.findall(bracketed(header[:200])) if each not in "-/\u2013"][
        :12
    ]
    found = []
    for size in range(1, min(_LONGEST_LABEL + 1, len(tokens))):
        for start in range(len(tokens) - size + 1):
            if any(map(_is_unit_word, tokens[start : start + size])):
                continue
            label = " ".join(tokens[start : start + size]).strip("()[]")
            column = _of_equipment(" ".join(tokens[:start] + tokens[start + size :]))
            if column.key and squeezed(label) and not _OF_RESULTS.search(label):
                found.append((label, column))
    roles = [each for each in found if squeezed(each[0]) in _ROLES]
    return (roles[-1:] or found or [("", Column(header))])[0]


def _labels(
    titles: Sequence[str], columns: Sequence[Column], chosen: Mapping[int, str]
) -> list[tuple[str, Column]]:
    """Each column's label, if it has one, and its key."""
    found = []
    voted = {label for label, own in map(labelled, titles) if own.key == "voting"}
    for index, (title, column) in enumerate(zip(titles, columns, strict=True)):
        label, own = labelled(chosen.get(index, title))
        # In "PTI (mo)" the brackets hold a unit, and in "PTI (Sensor)" a label.
        plain = column_of(chosen.get(index, title))
        enclosed = plain.unit and (squeezed(label) in _ROLES or label in voted)
        whole = plain.key and not enclosed and squeezed(title) not in _ROLES
        of_function = column.key and not column.place[0] and column.key != "component"
        beside_role = len(title) > len(column.header) and _first_role(title)
        if of_function and beside_role and index not in chosen:
            found.append(("", Column(title)))
        else:
            found.append(("", column) if whole or of_function or not label else (label, own))
    known = {_identity(label): label for label, _ in found if label}
    repeats = Counter(column.key for label, column in found if not label and column.place[0])
    last = ""
    for index, (label, column) in enumerate(found):
        title = titles[index]
        if label:
            last = label
        elif index in chosen and column.key:
            spans = (each for each in _spans(title) if _identity(each) in known)
            found[index] = next(spans, ""), column
        elif not column.key and index not in chosen and _identity(title) in known:
            found[index], last = (title, Column(title, "component")), title
        elif repeats[column.key] > 1:
            found[index] = last, column  # "Sensor", "Voting", "λDU", "Logic", "Voting", "λDU"
    return found


def _spans(text: str) -> list[str]:
    """Each run of a few words, the longest first."""
    tokens = _WORD.findall(text[:200])
    return [
        " ".join(tokens[start : start + size]).strip("()[]")
        for size in range(_LONGEST_LABEL, 0, -1)
        for start in range(len(tokens) - size + 1)
        if not any(map(_is_unit_word, tokens[start : start + size]))
    ]


def _first_role(text: str) -> str:
    return next((each for each in _spans(text) if squeezed(each) in _ROLES), "")


def _parts(found: Sequence[tuple[str, Column]]) -> list[Part]:
    groups: dict[str, list[int]] = defaultdict(list)
    for index, (label, _) in enumerate(found):
        if label:
            groups[_identity(label)].append(index)
    keys = {name: {found[i][1].key for i in own} for name, own in groups.items()}
    names = {name: max((found[i][0] for i in own), key=len) for name, own in groups.items()}
    rated = {name for name in groups if keys[name] & {*RATES}}
    voted = {name for name in groups if "voting" in keys[name]}
    heads = voted | {name for name in groups if name in _ROLES}
    parts: list[Part] = []
    for name, own in groups.items():
        if name not in rated | heads:
            continue
        within = [each for each in map(_identity, _spans(names[name])) if each in heads]
        timed = any(found[i][1].place[0] == "subsystem" for i in own)
        if name in heads or within:
            first = Part(names[name if name in heads else within[0]], names[name])
        elif timed or not (voted and parts):
            first = Part(names[name], names[name])
        else:
            first = Part(parts[-1].subsystem, names[name], guessed=True)
        parts.append(part := first)
        for index in own:
            column = found[index][1]
            if column.place[0] == "subsystem":
                first.columns.append(index)
                continue
            if any(found[i][1].key == column.key for i in part.columns) and (
                any(found[i][1].key in RATES for i in part.columns)
            ):
                count = sum(each.subsystem == first.subsystem for each in parts)
                part = Part(first.subsystem, f"{first.name} {count + 1}", guessed=first.guessed)
                parts.append(part)
            part.columns.append(index)
    return parts if rated else []


def regroup(
    titles: Sequence[str], columns: list[Column], chosen: Mapping[int, str] | None = None
) -> tuple[list[Column], list[Part]]:
    """The columns of a wide table with their keys, and its parts. A long one has no parts."""
    if {"subsystem", "component"} <= {each.key for each in columns}:
        return columns, []
    found = _labels([bracketed(each) for each in titles], columns, chosen or {})
    parts = _parts(found)
    loose = {i: c for i, (label, c) in enumerate(found) if c.key and not label}
    if len({each.subsystem for each in parts}) <= any(c.key in RATES for c in loose.values()):
        return columns, []
    # An unlabelled rate is the function's result, and a coverage may be just the valve's.
    loose = {
        i: c
        for i, c in loose.items()
        if c.key not in ("subsystem", "component")
        and (not c.place[0] or c.key in _FOR_ALL or i in (chosen or ()))
    }
    for part in parts:
        fellows = [i for each in parts if each.subsystem == part.subsystem for i in each.columns]
        taken = {found[i][1].key for i in part.columns}
        taken |= {found[i][1].key for i in fellows if found[i][1].place[0] == "subsystem"}
        part.shared = [index for index, column in loose.items() if column.key not in taken]
    used = {index for part in parts for index in (*part.columns, *part.shared)}
    return [c if i in used else Column(c.header) for i, (_, c) in enumerate(found)], parts


class Lines(NamedTuple):
    """A wide table as a long one, with two further columns."""

    body: Body
    sources: dict[int, Source]
    doubts: list[Doubt]


def lengthen(columns: Sequence[Column], parts: Sequence[Part], body: Body) -> Lines:
    """Each row's lines, with the names of their subsystem and component after its cells."""
    lines, width = Lines({}, {}, []), len(columns)
    common = [i for i in parts[0].shared if not columns[i].place[0]]
    sif = next(i for i in common if columns[i].key == "sif")
    first_line = max(body, default=0) + 1
    seen: dict[tuple[Cell, str], bool] = {}
    opened: dict[Cell, int] = {}
    function: Cell = ""

    def add(row: int, indexes: list[int], names: list[Cell], own: list[int]) -> None:
        cells: list[Cell] = [""] * width
        for index in indexes:
            cells[index] = cell_at(body[row], index)
        line = first_line + len(lines.body)
        lines.body[line] = cells + names + body[row][width:]
        lines.sources[line] = Source(row, [*own, *common])

    for row, cells in body.items():
        function = cell_at(cells, sif) or function
        before = len(lines.body)
        for part in parts:
            own = [i for i in part.columns if columns[i].key]
            given = [i for i in own if cell_at(cells, i) != ""]
            stated = [i for i in given if str(cells[i]).lower() not in NOT_APPLICABLE]
            key = function, part.subsystem
            seen[key] = seen.get(key, False) or bool(given)
            if not stated:
                continue
            opened.setdefault(function, row)
            is_device = any(columns[i].place[0] != "subsystem" for i in stated)
            rated = any(columns[i].key in RATES for i in own)
            named = [cells[i] for i in stated if columns[i].key == "component"]
            is_device &= rated or len(stated) > len(named)
            shared = [
                i
                for i in part.shared
                if i not in common and (is_device or columns[i].place[0] != "component")
            ]
            name = (named or [part.name])[0] if is_device else ""
            first = common if len(lines.body) == before else []
            add(row, [*own, *shared, *first], [part.subsystem, name], [*own, *shared])
            if part.guessed:
                reason = (
                    f"{shown(part.name)} has no voting, so it is read as part of each channel of "
                    f"{shown(part.subsystem)}. Put that name before its headers, or give it a "
                    "voting column."
                )
                lines.doubts.append(Doubt(row, stated[0], reason))
        if len(lines.body) == before:
            add(row, common, ["", ""], [])
    for (function, subsystem), given_any in seen.items():
        if not given_any and function in opened:
            reason = (
                f"the columns of {shown(subsystem)} are blank, so the function is read without "
                "it. Fill them in, or write N/A in one."
            )
            lines.doubts.append(Doubt(opened[function], None, reason))
    return lines
