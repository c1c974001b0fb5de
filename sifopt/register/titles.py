"""Read the header: on one row or two, in one language or two, and as the user maps it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from sifopt import words
from sifopt.errors import StudyError, near_misses, question, shown
from sifopt.register import wide
from sifopt.register.choices import NONE, Choices
from sifopt.register.grid import Cell, Grid
from sifopt.register.header_units import (
    LIKE_MONEY,
    bracketed,
    is_scaled,
    suits,
    units_for,
    units_in,
)
from sifopt.register.headers import (
    BRACKETS,
    EXACT_ONLY,
    HEADER_COLUMNS,
    NAMES,
    PLACE_OF,
    Column,
    column_of,
    columns_of,
    is_unit,
    name_of_test,
)
from sifopt.study import quantities, schema
from sifopt.study.vocabulary import keys_meant, squeezed

#: What may part two languages: a sign outside brackets, or a run of another script.
_PARTINGS = [
    re.compile(rf"(?:{sign})(?![^(\[]*[)\]])")
    for sign in (r"\n(?![(\[])", " / ", "/", r"\|", " [-\u2013] ", "[\u0400-\u1fff\u2e80-\ud7af]+")
]
_FIGURE = re.compile(r"[<>~]?\s*[.,]?\d")
#: Words that alone mean an interval, and what over them says that they do not.
_BARE_WORK = ("pst", "overhaul", "turnaround")
_NO_INTERVAL = re.compile("cost|cover|durat|date|%", re.IGNORECASE)
_DANGEROUS = {"lambda_du", "weibull_scale", "lambda_d", "pfh", "pfd", "fixed_pfd"}


@dataclass
class Header:
    """``parts`` are those of a wide table, and ``unused`` says why some columns have no key."""

    rows: list[int]
    columns: list[Column]
    parts: list[wide.Part] = field(default_factory=list)
    chosen: set[int] = field(default_factory=set)  #: the columns that the user mapped or set aside
    unused: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def unplaced(self, index: int) -> str:
        """The key of a wide table's unused column that belongs to none of its subsystems."""
        title = self.columns[index].header if self.parts and index < len(self.columns) else ""
        return title and (column_of(title).key or wide.labelled(title)[1].key)

    def why_unused(self, index: int) -> str:
        """Empty if there is no more to say than that its header is no key."""
        return self.unused.get(index) or "it names no subsystem" * bool(self.unplaced(index))

    def drop(self, index: int, why: str) -> None:
        """Leave a column unused."""
        self.columns[index], self.unused[index] = Column(self.columns[index].header), why


def _halves(text: str) -> list[str]:
    """A header's English half, or nothing, for each way of writing two languages."""
    splits = [parting.split(text) for parting in _PARTINGS]
    names = [each for each in BRACKETS.findall(text) if not is_unit(each)]
    splits.append([text.replace(names[0], "", 1), names[0]] if names else [text])
    found = []
    for parts in splits:
        for own, other in ((parts[0], parts[-1]), (parts[-1], parts[0])):
            column = column_of(own) if len(parts) > 1 else Column("")
            # What seems a translation may be a unit or a scale, as in "Cost / k€".
            tokens = quantities.plain(BRACKETS.sub("", other)).split()
            is_scale = any(LIKE_MONEY.search(t) or re.search(r"[\d%]", t) for t in tokens) or (
                names[:1] == [other] and not column.unit
            )
            if (
                column.key in ("", *EXACT_ONLY)
                or name_of_test(column.key)
                or is_scale
                or column_of(other).key not in ("", column.key)
            ):
                found.append("")
            else:
                units = [] if column.unit else filter(None, units_in(other))
                found.append(own + "".join(f" ({unit})" for unit in units))
    return found


def loosely(text: str) -> str:
    """The key that a header may stand for in a bilingual or a wide table."""
    text = bracketed(text[:200])
    english = next(filter(None, _halves(text)), "")
    return column_of(english).key or wide.labelled(text)[1].key


def _in_english(texts: list[str]) -> list[str]:
    """Only a whole header row is bilingual: alone, "PST / duration" is no PST interval."""
    # In a table that is complete as it stands, a column that gained a meaning might spoil it.
    keys = {each.key for each in columns_of(texts)}
    if not (keys >= {*NAMES} and keys & _DANGEROUS):
        texts = [each if column_of(each).key else bracketed(each) for each in texts]
    columns = columns_of(texts)
    whole = [bool(c.key) and all(map(is_unit, units_in(c.header))) for c in columns]
    ways = zip(
        *(_halves("" if ok else t[:200]) for t, ok in zip(texts, whole, strict=True)), strict=True
    )
    taken = {each.key for each in columns}

    def gained(way: Sequence[str]) -> set[str]:
        return {column_of(each).key for each in way} - {""}

    best = max(ways, key=lambda way: len(gained(way)), default=())
    if len(gained(best)) < HEADER_COLUMNS and not gained(best) & {*NAMES} - taken:
        return texts
    return [half or text for half, text in zip(best, texts, strict=True)]


def _joined(top: str, low: str) -> str:
    """One header that says what two cells do, one over the other."""
    if not (top and low):
        return top or low
    if is_unit(low.strip("()[]")):
        return f"{top} ({low.strip('()[]')})"
    upper, lower = column_of(top), column_of(low)
    bare = BRACKETS.sub("", top) if units_in(low) else top
    singular = re.sub(r"s\b(?<!ss)", "", bare) if len(bare) > 4 else bare
    for text in (f"{bare} {low}", f"{low} {bare}", f"{low} {singular}", f"{singular} {low}"):
        if column_of(text).key:
            return text
    if squeezed(low) in _BARE_WORK and _NO_INTERVAL.search(top):
        return f"{top} {low}"
    if lower.key or columns_of([bracketed(low)])[0].key:
        units = [] if lower.unit else [u for u in units_in(top) if suits(u, lower.study_key)]
        return low + "".join(f" ({unit})" for unit in units)
    return top if upper.key in NAMES else f"{top} {low}"


def _spread(grid: Grid, upper: int) -> list[tuple[str, str]]:
    """Each column's two cells. A title reaches as far as it is merged, or else to the next."""
    pairs = zip_longest(grid.rows[upper], grid.rows[upper + 1], fillvalue="")
    tops, lows = map(
        list, zip(*((str(a), "" if a == b else str(b)) for a, b in pairs), strict=True)
    )
    spans = [(left, right) for top, end, left, right in grid.merged if top == end == upper]
    for index in range(1, len(tops)):
        merged = any(left < index <= right for left, right in spans)
        if not tops[index] and lows[index] and (merged if spans else lows[index - 1]):
            tops[index] = tops[index - 1]
    return list(zip(tops, lows, strict=True))


def _is_words(cells: list[Cell]) -> bool:
    return bool(cells) and all(
        isinstance(c, str) and (not _FIGURE.match(c) or is_unit(c)) for c in cells
    )


@dataclass
class _Titles:
    """Each column's header as a person reads it, and as it is parsed."""

    rows: list[int]
    shown: list[str]
    texts: list[str]

    def keys(self) -> list[str]:
        return [each.key for each in columns_of(self.texts)]

    def size(self) -> int:
        """How many columns it gives a meaning."""
        columns, parts = wide.regroup(self.shown, columns_of(self.texts))
        return sum(bool(c.key) for c in columns) if parts else len({*self.keys()} - {""})


def _two_rows(grid: Grid, upper: int) -> _Titles:
    pairs = _spread(grid, upper)
    return _Titles(
        [upper, upper + 1],
        [" ".join(filter(None, pair)) for pair in pairs],
        _in_english([_joined(*pair) for pair in pairs]),
    )


def _is_translation(one: _Titles, cells: list[Cell]) -> bool:
    """Whether a row has other words, all different, under every column that is used."""
    under = [str(c) for key, c in zip_longest(one.keys(), cells, fillvalue="") if key]
    named = [each for each in under if each and not is_unit(each.strip("()[]"))]
    return len(set(named)) == len(under) > len(NAMES) + 2 and not any(
        re.search(r"\d|^(tbd|n/?a)$", BRACKETS.sub("", each), re.IGNORECASE) for each in named
    )


def _titles(grid: Grid, row: int) -> _Titles:
    own = [str(cell) for cell in grid.rows[row]]
    one = _Titles([row], list(own), list(_in_english(own)))
    above, below = grid.rows.get(row - 1, []), grid.rows.get(row + 1, [])
    if _is_words(below):
        if (two := _two_rows(grid, row)).size() > one.size():
            return two
        if _is_translation(one, below):
            return _Titles([row, row + 1], one.shown, one.texts)
    if not (_is_words(above) and any(above[1:])):
        return one
    two, keys = _two_rows(grid, row - 1), one.keys()
    used = list(filter(None, keys))
    if _is_translation(one, above):
        one.rows = two.rows
    if not {*NAMES} <= {*used} or len(used) > len({*used}):
        return two if two.size() > one.size() else one
    # The lower row is a whole header, to which the upper can only add.
    for index, (key, joined) in enumerate(zip(keys, two.keys(), strict=False)):
        before, after = column_of(one.texts[index]), column_of(two.texts[index])
        if (not key and joined and joined not in used and own[index]) or (
            (key == joined and after.unit and not before.unit)
            or (key != joined and squeezed(own[index]) in _BARE_WORK)
        ):
            one.rows = two.rows
            one.shown[index], one.texts[index] = two.shown[index], two.texts[index]
    return one


def _matching(name: str, headers: Sequence[str]) -> list[int]:
    """The columns that the user's name is for. It may leave out their unit."""
    for form in (quantities.plain, squeezed, lambda text: squeezed(BRACKETS.sub("", text))):
        if found := [i for i, each in enumerate(headers) if form(each) == form(name) != ""]:
            return found
    return []


def _mapped(name: str, target: str, header: str) -> str:
    """The header that says what ``--column`` does. The column keeps its unit."""
    near = question(keys_meant(target, [*NAMES, *PLACE_OF]))
    column = column_of(target) if column_of(target).key or near else wide.labelled(target)[1]
    if not column.key:
        raise StudyError(
            f"--column {shown(f'{name}={target}')}: {shown(target)} is no key. "
            + (near or "Give a study's key, or none.")
        )
    if column.unit or column.key in (*NAMES, *EXACT_ONLY, *schema.DESCRIPTION):
        return target
    return target + "".join(f" ({unit})" for unit in units_for(header, column.study_key))


def _choose(titles: _Titles, choices: Choices, header: Header, origin: str) -> dict[int, str]:
    """Follow ``--column``. Returns the header that stands in for each that it names."""
    chosen: dict[int, str] = {}
    for name, target in choices.columns.items():
        found = _matching(name, titles.shown)
        if not found and name in choices.reused:
            header.notes.append(f"The saved choice for {shown(name)} fits no column, and is idle.")
        elif not found:
            known = [each for each in titles.shown if each]
            raise StudyError(
                f"{origin}: --column {shown(name)} is not in its header. "
                + (question(near_misses(name, known)) or f"It has {words.names(known, 40)}.")
            )
        for index in found:
            aside = target.lower() == NONE
            chosen[index] = "" if aside else _mapped(name, target, titles.shown[index])
    return chosen


def _take_units(header: Header, under: list[Cell]) -> None:
    """Make a row of units part of the header."""
    columns = header.columns
    stated = [
        (index, text)
        for index, text in enumerate(str(cell).strip("()[]") for cell in under[: len(columns)])
        if columns[index].key
        and text not in ("", "-")
        and not columns[index].header.endswith(str(under[index]))
    ]
    if not any(columns[i].key in NAMES for i, _ in stated) and any(
        is_unit(text) or is_scaled(quantities.plain(text))
        for i, text in stated
        if columns[i].key not in schema.DESCRIPTION
    ):
        for index, text in stated:
            # Units that disagree are kept together, so that no cell can be read with them.
            units = dict.fromkeys(filter(None, [columns[index].unit, quantities.plain(text)]))
            columns[index] = columns[index]._replace(unit=" ".join(units))
        header.rows.append(header.rows[-1] + 1)


def read_header(grid: Grid, row: int, choices: Choices) -> Header:
    """The header that has ``row`` among its rows."""
    titles = _titles(grid, row)
    header = Header(titles.rows, [])
    chosen = _choose(titles, choices, header, grid.origin)
    columns = columns_of([chosen.get(i, text) for i, text in enumerate(titles.texts)])
    columns, header.parts = wide.regroup(titles.shown, columns, chosen)
    header.columns = [
        column._replace(header=title) for column, title in zip(columns, titles.shown, strict=True)
    ]
    header.chosen = set(chosen)
    for index, text in chosen.items():
        if not text:
            header.drop(index, "set aside")
        elif not header.columns[index].key:
            raise StudyError(
                f"{grid.origin}: --column {shown(titles.shown[index])} cannot be read as "
                f"{shown(text)} in this table. Give a study's key, and in a wide table the name "
                "of its subsystem before it."
            )
    _take_units(header, grid.rows.get(header.rows[-1] + 1, []))
    return header
