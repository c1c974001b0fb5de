"""From a cell and its column's unit to the value that a study file would have."""

import re
import tomllib
from collections.abc import Iterable
from functools import lru_cache

from sifopt.errors import shown
from sifopt.register import kinds
from sifopt.register.decimals import Convention
from sifopt.register.grid import UNCALCULATED, Cell, InFull, NoFigure
from sifopt.register.headers import Column
from sifopt.register.suspects import stored_instead
from sifopt.study import money, quantities, spellings, values
from sifopt.study.money import is_money
from sifopt.study.vocabulary import mode_meant

NOT_APPLICABLE = spellings.NOT_APPLICABLE

_INTERVAL = re.compile(rf"[\d.]+ ?(?:{'|'.join(quantities.HOURS)})")


def currencies_in(column: Column, cells: Iterable[Cell]) -> set[str]:
    """The currencies that a column names, in its header or its cells."""
    scale, currency = kinds.money_unit(column) or ("", "")
    found = set() if scale else {currency}  # an empty column headed "k€" blocks no file
    for text in map(str, cells):
        if text.lower() not in NOT_APPLICABLE:
            found.add(currency)
        if column.key == "currency":
            found.add(text)
        elif is_money(column.study_key):
            found.update(re.findall(money.CURRENCY, text.lower()))
    return money.codes(found) - {"N/A", "-"}


def _sum(entry: str, unit: str) -> str:
    """A sum without its currency, which is the whole plant's, and without a multiplier."""
    if not (found := money.parts(entry)):
        return entry
    figure, scale, currency = found
    if scale or (unit in spellings.SCALES and not currency):
        return f"{money.amount(entry if scale else f'{figure} {unit}'):.15g}"
    return f"{figure} {unit}" if unit and unit not in spellings.SCALES else figure


@lru_cache(maxsize=2_000)
def _with_unit(entry: str, key: str, unit: str) -> str:
    if is_money(key):
        return _sum(entry, unit)
    if key in kinds.OPTIONAL_INTERVALS and quantities.is_never(entry):
        return entry if quantities.plain(entry) in ("none", "never") else "none"
    return f"{entry} {unit}" if unit and quantities.is_bare(entry) else entry


def _entries(text: str, key: str, unit: str) -> list[str]:
    entries = [each.strip() for each in text.split("|")]
    figures = (e for e in entries if re.search(r"\d", e) and not quantities.is_never(e))
    if unit and len(entries) > 1 and len(set(map(quantities.is_bare, figures))) > 1:
        raise ValueError(
            f"{shown(text)} is ambiguous: only some entries have a unit. Give all of them one, "
            "or none."
        )
    return [_with_unit(each, key, unit) for each in entries]


def study_value(cell: Cell, column: Column, convention: Convention) -> object:
    """The value, or None for a blank.

    Raises ``ValueError`` for what only a register can get wrong; the study's rules find the rest.
    """
    key, unit = column.study_key, kinds.unit_of(column)
    if key == "pfd" and _INTERVAL.fullmatch(unit):  # a header like "PFDavg (1 y)"
        return {unit: study_value(cell, column._replace(unit=""), convention)}
    if (stored := stored_instead(cell, column)) is not None:
        cell = stored
    if isinstance(cell, InFull) and is_money(key):
        return float(cell)
    if not isinstance(cell, str):
        number = int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
        if kinds.takes_no_unit(key):
            return str(number)
        if key in kinds.OPTIONAL_INTERVALS and not number:
            return "none"
        return _with_unit(str(number), key, unit) if unit else number
    if cell == UNCALCULATED:
        raise ValueError(
            "a formula with no stored result. Open the workbook, recalculate and save it."
        )
    if isinstance(cell, NoFigure) and key not in kinds.TEXT:
        raise ValueError(f"{shown(cell)} {cell.fault}")
    if not cell or cell.lower() in NOT_APPLICABLE:
        return None
    if key == "demand_mode":
        return mode_meant(cell)
    cell = convention.read(cell, column)
    if cell.startswith("{") and key not in kinds.TEXT:
        try:
            return tomllib.loads(f"value = {cell}")["value"]
        except (ValueError, RecursionError):
            raise ValueError(
                f"{shown(cell)} is not a table. Write it as a study file would."
            ) from None
    if key in ("beta_factors", "pfd") and "=" in cell:
        pairs = [[side.strip() for side in e.partition("=")[::2]] for e in cell.split("|")]
        if key == "beta_factors":
            return dict(pairs)
        if len(dict(pairs)) < len(pairs):
            raise ValueError(f"{shown(cell)} has an interval twice. Keep one.")
        return {_with_unit(at, key, ""): _with_unit(p, key, unit) for at, p in pairs}
    is_list = kinds.is_list(key)
    if kinds.takes_no_unit(key):
        entries = [each.strip() for each in cell.split("|")] if is_list else [cell]
    elif is_list and isinstance(ends := values.typed_choices(cell), dict):
        return dict(zip(ends, _entries("|".join(ends.values()), key, unit), strict=False))
    else:
        entries = _entries(cell, key, unit)
    return entries if len(entries) > 1 else entries[0]
