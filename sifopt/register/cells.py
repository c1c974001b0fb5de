"""From a cell and its column's unit to the value that a study file would have."""

import re
import tomllib
from collections.abc import Iterable
from functools import lru_cache

from sifopt.errors import shown
from sifopt.register.decimals import Convention
from sifopt.register.grid import UNCALCULATED, Cell, InFull, NoFigure
from sifopt.register.headers import Column
from sifopt.study import quantities, schema, values
from sifopt.study.vocabulary import mode_meant

NOT_APPLICABLE = ("n/a", "na", "n.a.", "n.a", "n / a", "-", "--", "—", "not applicable")

_TEXT = ("source", "alternative_for", "currency", "components")
_WORDS = (
    "voting",
    "staggered",
    "objectives",
    "model",
    "sil_basis",
    "hardware_route",
    "target_sil",
    "type",
    "partial_test_equipment_type",
    "systematic_capability",
    "certified_sil",
    "on_detected_failure",
    "bypass_scope",
    "proof_test_only_at_turnaround",
    "beta_factors",
    "greenfield",
    "allow_outlasting",
    "correlated_rates",
    "trips_announced",
    "shutdown",
)
_LISTS: tuple[str, ...] = (
    *schema.DECISIONS,
    "objectives",
    "channels",
    "components",
    "turnaround_interval",
)
_LISTS += ("replacement_interval", "interval")
_NO_UNIT = ("", "-", "fraction", "0-1", "share", "each")
_CURRENCY = r"[$€£¥₹]|(?:eur|usd|gbp|nok|sek|dkk|chf|cad|aud|jpy|cny|inr|brl|pln)"
_CODES = {"€": "EUR", "£": "GBP", "₹": "INR"}
_INTERVAL = re.compile(rf"[\d.]+ ?(?:{'|'.join(quantities.HOURS)})")
_BARE = re.compile(r"[+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?")
_POINT_OR_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,]|e[+-]?\d)")


def is_money(key: str) -> bool:
    """Whether a key's values are sums of money."""
    return key in ("price", "cost") or key.endswith(("_cost", "cost_per_year"))


def currency_of(column: Column) -> str | None:
    """The currency that a column of money names in its header."""
    each = "y|yr|year" if column.key.endswith("_per_year") else "test|event"
    unit = re.sub(rf" ?(/|per) ?({each})$", "", column.unit)
    return unit.upper() if is_money(column.study_key) and re.fullmatch(_CURRENCY, unit) else None


def currencies_in(column: Column, cells: Iterable[Cell]) -> set[str]:
    """The currencies that a column names, in its header or its cells."""
    found = {currency_of(column) or ""}
    for text in map(str, cells):
        if column.key == "currency":
            found.add(text.upper())
        elif is_money(column.study_key):
            found |= {each.upper() for each in re.findall(_CURRENCY, text.lower())}
    return {_CODES.get(each, each) for each in found} - {"", "N/A", "-"}


def _unit(column: Column) -> str:
    yearly = column.key.endswith(("_per_year", "discount_rate")) and quantities.rate_unit(
        column.unit
    )
    if column.unit in _NO_UNIT or currency_of(column) or yearly == 1 / quantities.HOURS["y"]:
        return ""
    if column.unit == "fit":
        return "FIT"
    # "1e-6/h" is a multiplier and a unit, and must not run into the cell's number.
    return re.sub(r"^(?:1?e|10 ?\^? ?)(-\d+)", r"x10^\1", column.unit)


@lru_cache(maxsize=20_000)
def _with_unit(entry: str, key: str, unit: str, commas: bool) -> str:
    text = quantities.plain(entry)
    if commas and (found := _POINT_OR_THOUSANDS.search(text)):
        whole, rest = found[0].split(".")
        raise ValueError(
            f"{shown(entry)} is ambiguous in a file with decimal commas or semicolons. "
            f"Write {whole}{rest} or {whole},{rest}0."
        )
    if is_money(key):
        entry = text = re.sub(rf"^(?:{_CURRENCY}) ?| ?(?:{_CURRENCY})$", "", text)
    return f"{entry} {unit}" if unit and _BARE.fullmatch(text) else entry


def _entries(text: str, key: str, unit: str, commas: bool) -> list[str]:
    entries = [each.strip() for each in text.split("|")]
    kinds = (
        {bool(_BARE.fullmatch(quantities.plain(e))) for e in entries if re.search(r"\d", e)}
        if len(entries) > 1
        else ()
    )
    if unit and len(kinds) > 1:
        raise ValueError(
            f"{shown(text)} is ambiguous: only some entries have a unit. Give all of them one, "
            "or none."
        )
    return [_with_unit(each, key, unit, commas) for each in entries]


def study_value(cell: Cell, column: Column, convention: Convention) -> object:
    """The value, or None for a blank.

    Raises ``ValueError`` for what only a register can get wrong; the study's rules find the rest.
    """
    key, unit, commas = column.study_key, _unit(column), column.key in convention.commas
    if key == "pfd" and _INTERVAL.fullmatch(unit):  # a header like "PFDavg (1 y)"
        return {unit: study_value(cell, column._replace(unit=""), convention)}
    if isinstance(cell, InFull) and is_money(key):
        return float(cell)
    if not isinstance(cell, str):
        number = int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
        if key in _TEXT or key in _WORDS:
            return str(number)
        return f"{number} {unit}" if unit else number
    if cell == UNCALCULATED:
        raise ValueError(
            "a formula with no stored result. Open the workbook, recalculate and save it."
        )
    if isinstance(cell, NoFigure) and key not in _TEXT:
        raise ValueError(f"{shown(cell)} {cell.fault}")
    if not cell or cell.lower() in NOT_APPLICABLE:
        return None
    if key == "demand_mode":
        return mode_meant(cell)
    if cell.startswith("{") and key not in _TEXT:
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
        return {
            _with_unit(at, key, "", commas): _with_unit(p, key, unit, commas) for at, p in pairs
        }
    is_list = key in _LISTS or key.endswith(("_times", "_range"))
    if key in _TEXT or key in _WORDS:
        entries = [each.strip() for each in cell.split("|")] if is_list else [cell]
    elif is_list and isinstance(ends := values.typed_choices(cell), dict):
        return dict(zip(ends, _entries("|".join(ends.values()), key, unit, commas), strict=False))
    else:
        entries = _entries(cell, key, unit, commas)
    return entries if len(entries) > 1 else entries[0]
