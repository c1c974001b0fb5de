"""Which study key a column's header names, and in what unit."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from sifopt.study import quantities, schema

NAMES = ("sif", "subsystem", "component")
#: Each column's key, with the table of a study that it belongs to.
TABLE_OF = {
    f"{prefix}{key}": table
    for table, prefix in [
        ("", ""),
        ("search", ""),
        ("economics", ""),
        ("subsystem", ""),
        ("current", "current_"),
        ("component", ""),
    ]
    for key in schema.TABLES[table][0].model_fields
    if key not in ("format", "name", *schema.TABLES)
}
#: Recognised columns that make a row the header.
HEADER_COLUMNS = 3

_SYNONYMS = {
    "sif": "sif name, sif tag, sif id, sif no, sif number, function, safety function",
    "subsystem": "subsystem name, group, voting group",
    "component": "component name, component tag, device, element",
    "target_sil": "sil target, required sil, sil required",
    "mission_time": "mission, lifetime",
    "voting": "moon, koon, architecture, vote",
    "proof_test_interval": (
        "pti, ti, t1, proof interval, test interval, full test interval, fst interval"
    ),
    "partial_test_interval": (
        "pst, psti, pst interval, pvst interval, partial interval, partial stroke interval, "
        "partial stroke test interval"
    ),
    "overhaul_interval": "overhaul",
    "turnaround_interval": "turnaround",
    "lambda_du": "du, ldu, du rate, dangerous undetected, dangerous undetected rate",
    "lambda_dd": "dd, ldd, dd rate, dangerous detected, dangerous detected rate",
    "lambda_s": "ls, safe rate, safe failure rate, lambda safe",
    "partial_test_coverage": (
        "pst coverage, pstc, pvst coverage, partial coverage, partial stroke coverage, "
        "partial stroke test coverage"
    ),
    "proof_test_coverage": "ptc, cpt, proof coverage",
    "partial_test_cost": "pst cost",
    "beta": "beta factor, ccf, common cause",
}
#: Headers too loose to trust: each stands for the first of its keys that no other column has.
_LOOSE = {
    "tag": ("sif", "component"),
    "tagno": ("sif", "component"),
    "tagnumber": ("sif", "component"),
    "sil": ("target_sil",),
    "name": ("sif", "component"),
    "loop": ("sif",),
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Column(NamedTuple):
    """``key`` is empty for a column that is not used."""

    header: str
    key: str = ""
    unit: str = ""


def _squeezed(text: str) -> str:
    spelled = quantities.plain(text).replace("λ", "lambda").replace("β", "beta")
    return re.sub(r"[\W_]+", "", spelled)


_KEYS = {_squeezed(key): key for key in (*NAMES, *TABLE_OF)} | {
    _squeezed(word): key for key, words in _SYNONYMS.items() for word in words.split(",")
}
_KEYS |= {
    prefix + word: f"current_{key}"
    for word, key in _KEYS.items()
    if key in schema.DECISIONS
    for prefix in ("current", "today", "todays")
}


def is_unit(text: str) -> bool:
    """Whether text is a unit of time or rate, a percent sign or a currency sign."""
    unit = quantities.plain(text)
    return (
        unit in (*"%$€£", "eur", "usd", "gbp", *quantities.HOURS)
        or quantities.rate_unit(unit) is not None
    )


@lru_cache(maxsize=4096)
def _column(header: str) -> Column:
    text = quantities.plain(header[:200])
    # Brackets hold a unit, or else another name, which must be for the same key.
    units = [each.strip() for each in _BRACKETS.findall(text) if _squeezed(each) not in _KEYS]
    aliases = {_KEYS.get(_squeezed(each)) for each in _BRACKETS.findall(text)} - {None}
    name = _BRACKETS.sub(" ", text).strip()
    splits = [
        (name[: cut.start()], name[cut.end() :])
        for cut in re.finditer(r" in |[ _,]+|(?=[%/])", name)
    ]
    for stem, tail in [*((s, t) for s, t in splits if is_unit(t)), (name, "")][
        :: -1 if "%" not in name else 1
    ]:
        if (word := _squeezed(stem)) in _KEYS and aliases <= {_KEYS[word]}:
            return Column(header, _KEYS[word], " ".join([*units, tail]).strip())
    return Column(header)


def recognised(headers: Sequence[str]) -> int:
    """How many different keys a row names. It is quick enough to try on any row."""
    return len({_column(header).key for header in headers if header} - {""})


def columns_of(headers: Sequence[str]) -> list[Column]:
    """Each header's key and unit."""
    columns = [_column(header) for header in headers]
    for index, column in enumerate(columns):
        taken = {each.key for each in columns}
        free = [key for key in _LOOSE.get(_squeezed(column.header), ()) if key not in taken]
        if free:
            columns[index] = column._replace(key=free[0])
    return columns


def nearest_key(header: str) -> str | None:
    """The key that an unused header may be a misspelling of."""
    near = get_close_matches(_squeezed(_BRACKETS.sub("", header[:200])), _KEYS, n=1, cutoff=0.8)
    return _KEYS[near[0]] if near else None
