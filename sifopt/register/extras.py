"""Columns that are not what their headers seem to say, and unused ones that may matter."""

import re
from collections import defaultdict
from collections.abc import Iterator

from pydantic import ValidationError

from sifopt.errors import shown
from sifopt.register.cells import NOT_APPLICABLE, study_value
from sifopt.register.decimals import Convention
from sifopt.register.grid import Cell, Doubt, column_letters
from sifopt.register.header_units import bracketed
from sifopt.register.headers import (
    EXACT_ONLY,
    NAMES,
    Column,
    column_of,
    is_added,
    meant_by,
    table_of,
)
from sifopt.register.layout import Body, cell_at, distinct
from sifopt.register.titles import Header
from sifopt.study import quantities
from sifopt.study.vocabulary import squeezed

_LIKE_MODE = re.compile(r"mode|demand", re.IGNORECASE)
_HIGH_DEMAND = re.compile(r"high\W*demand(\W*mode)?", re.IGNORECASE)
#: Everyday words that are keys too. Those of the first kind take words, and the rest a figure.
_EVERYDAY_WORDS = ("model", "type", "objectives", "channels")
_EVERYDAY_FIGURES = ("price", "overhaul", "turnaround", "pst", "sil")
_A_FIGURE = re.compile(r"(?!\d+[-./]\d+[-./]\d+|(19|20)\d\d(\.0)?$)(sil\W*)?[$€£]?\s*[.,]?\d", re.I)
_A_TYPE = re.compile(r"(type\W*)?[ab]", re.IGNORECASE)
_NOTHING = (*NOT_APPLICABLE, "no", "none", "false")
_LIKE = {
    "a coverage": r"cover|effectiv|efficien|\b(ptc|cpt|pstc|dc|cov|eff)\b"
    r"|^et\b|\bet\b(?! \w)|deckung|tiefe|couverture|cobertura",
    "a rate": r"λ|lambda|\brates?\b|\b(fits?|fpmh|l?du|mt[tb]fd?)\b|ausfallrate|\btaux\b|\btasa\b",
    "a target": r"target|\bziel|\bcible|objetivo|\b(req|soll|tolerable)\w*.*\b(sil|pf[dh]|rrf|risk)"
    r"|\b(sil|pf[dh]\w*|rrf) req"
    r"|\b(lopa|assigned|allocated)\b.*\b(sil|rrf)\b|\b(sil|rrf)\b.*lopa",
    "a common cause": r"β|\bbeta\b|\bccf?\b|common cause",
    "a test interval": r"test.* (interval|frequency)|\bpti\b|prüf(intervall|frist)",
    "a time out of service": r"\b(mttr|mrt|mdt)\b|(repair|restor\w+|bypass) (time|duration)"
    r"|time to (repair|restor)|reparaturzeit",
}
_LIKELY = dict(
    zip(
        _LIKE,
        ("proof_test_coverage", "lambda_du", "target_sil", "beta", "proof_test_interval", "mttr"),
        strict=True,
    )
)
_HARMLESS = re.compile(
    r"\b(dates?|source|ref|reference|comments?|notes?|remarks?|flow|leak\w*|labou?r|hourly|volt\w*"
    r"|supply|id|doc\w*)\b"
)


def fits(cell: Cell, column: Column, convention: Convention) -> bool:
    """Whether a cell is a value of its column's key."""
    kind, *nested, key = column.place
    try:
        value = study_value(cell, column, convention)
        return value is not None and bool(table_of(kind, *nested).model_validate({key: value}))
    except (ValidationError, ValueError):
        return False


def find_mode(header: Header, body: Body) -> None:
    """A header like "Mode" could mean anything, but not with "High demand" under it."""
    columns = header.columns
    for index, column in enumerate(columns):
        if (
            not (column.key or index in header.chosen)
            and _LIKE_MODE.search(column.header)
            and all(each.key != "demand_mode" for each in columns)
            and any(_HIGH_DEMAND.fullmatch(str(cell)) for cell in distinct(body, index))
        ):
            columns[index] = column._replace(key="demand_mode")
            for part in header.parts:
                part.shared.append(index)


def _cure(column: Column, key: str = "KEY") -> str:
    name = " ".join(column.header.split())
    key, like = ("KEY", f", with a key like {_LIKELY[key]},") if key in _LIKELY else (key, "")
    return (
        f'Give --column "{name}={key}"{like} to read it, or --column "{name}=none" to set it aside.'
    )


def _at_cells(body: Body, index: int, reason: str) -> Iterator[Doubt]:
    for row, cells in body.items():
        if str(cell_at(cells, index)).lower() not in ("", *_NOTHING):
            yield Doubt(row, index, reason)


def drop_twins(header: Header, body: Body) -> list[Doubt]:
    """Of several columns with one key, keep the one whose header says it most plainly."""
    columns, doubts = header.columns, []

    def rank(index: int) -> tuple[bool, ...]:
        word, key = squeezed(columns[index].header), squeezed(columns[index].key)
        filled = any(cell_at(cells, index) != "" for cells in body.values())
        return index in header.chosen, filled, word == key, key in word

    for own in [[*p.columns, *p.shared] for p in header.parts] or [list(range(len(columns)))]:
        twins = defaultdict(list)
        for index in own:
            twins[columns[index].key].append(index)
        for key, indexes in twins.items():
            if not key or len(indexes) < 2:
                continue
            best, *others = sorted(indexes, key=rank, reverse=True)
            if is_added(key) and best not in header.chosen:
                continue
            for index in others:
                settled = rank(best) > rank(index) and (key in NAMES or best in header.chosen)
                reason = (
                    f"this may give {key} too, but column {column_letters(best)} "
                    f"{shown(columns[best].header)} is read. Set the wrong one aside, as with "
                    f'--column "{" ".join(columns[index].header.split())}=none".'
                )
                alike = columns[index].unit == columns[best].unit
                doubts += [
                    each
                    for each in (() if settled else _at_cells(body, index, reason))
                    if not alike or body[each.row][index] != cell_at(body[each.row], best)
                ]
                header.drop(index, f"column {column_letters(best)} gives {key}")
    return doubts


def drop_namesakes(header: Header, body: Body, convention: Convention) -> list[Doubt]:
    """Leave a column like "Model" unused if no cell of it is a value of the key of that name."""
    doubts: list[Doubt] = []
    for index, column in enumerate(header.columns):
        word = squeezed(column.header)
        of_words = column.key in _EVERYDAY_WORDS
        if index in header.chosen or not (of_words or (column.key and word in _EVERYDAY_FIGURES)):
            continue
        cells = [each for each in distinct(body, index) if str(each).lower() not in _NOTHING]
        if not cells or any(
            fits(cell, column, convention) or not (of_words or not _A_FIGURE.match(str(cell)))
            for cell in cells
        ):
            continue
        header.drop(index, f"no cell is a value of {column.key}")
        # A slip under the key's own spelling is likelier than another meaning.
        if not of_words or column.header == column.key:
            reason = f"this is no {column.key}, so the column is not used. {_cure(column)}"
            doubts += _at_cells(body, index, reason)
    return doubts


def _likeness(title: str) -> str:
    text = quantities.plain(title[:200]).replace("_", " ")
    if near := [key for key in [column_of(bracketed(title)).key] if key] or meant_by(title):
        return "" if near[0] in EXACT_ONLY or is_added(near[0]) else near[0]
    if _HARMLESS.search(text):
        return ""
    return next((kind for kind, like in _LIKE.items() if re.search(like, text)), "")


def unused_doubts(header: Header, body: Body) -> Iterator[Doubt]:
    """The cells of each unused column that looks as if it could move a verdict."""
    for index, column in enumerate(header.columns):
        if column.key or index in header.unused:
            continue
        own = header.unplaced(index)
        if own and own not in (*NAMES, "source", "type") and not is_added(own):
            name = " ".join(column.header.split())
            reason = (
                "this column is not used, since it names no subsystem. Give one, as with "
                f'--column "{name}={header.parts[-1].subsystem} {own}". '
                f'"{name}={own}" gives it to all, and "{name}=none" sets it aside.'
            )
            yield from _at_cells(body, index, reason)
        elif like := _likeness(column.header):
            cure = _cure(column, like)
            reason = f"this column is not used, yet looks like {like}. {cure}"
            for doubt in _at_cells(body, index, reason):
                if like != "type" or _A_TYPE.fullmatch(str(body[doubt.row][index])):
                    yield doubt
