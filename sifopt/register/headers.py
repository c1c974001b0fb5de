"""Which study key a column's header names, and in what unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sifopt.errors import KeyPath
from sifopt.study import quantities, schema
from sifopt.study.vocabulary import SYNONYMS, keys_meant, squeezed

NAMES = ("sif", "subsystem", "component")
#: The column of a key whose own name is taken.
_RENAMED = {("subsystem", "hardware_route"): "subsystem_hardware_route"}
_RENAMED["component", "voting"] = "component_voting"
#: Each column's key, with the table of a study that it belongs to.
TABLE_OF = {
    _RENAMED.get((table, key), prefix + key): table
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
#: Keys that could raise a SIL, which no other spelling stands for.
EXACT_ONLY = ("certified_sil", "internal_fault_tolerance", "on_detected_failure")
#: Keys that version 0.1 did not know. A register may have had such a column for another purpose,
#: so they take no part in finding its header or its functions: see ``additions``.
ADDED = {
    *EXACT_ONLY,
    *schema.DESCRIPTION,
    "target_rrf",
    "current_turnaround_interval",
    "turnaround_cost",
    "greenfield",
    "allow_outlasting",
    "correlated_rates",
    "fitted",
    "modification_cost",
    "subsystem_hardware_route",
    "bypass_scope",
    "lambda_sd",
    "lambda_su",
    "lambda_d",
    "diagnostic_coverage",
    "safe_failure_fraction",
    "lambda_du_with_partial_test",
    "pfh",
    "pfd",
    "pfd_interval",
    "fixed_pfd",
    "component_voting",
    "trips_announced",
    "replacement_interval",
    "replacement_cost",
    "demand_mode",
    "target_pfh",
}
#: Recognised columns that make a row the header.
HEADER_COLUMNS = 3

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

    @property
    def study_key(self) -> str:
        """The key as its table of a study has it."""
        return self.key.removeprefix(f"{TABLE_OF.get(self.key)}_")


_KEYS = {squeezed(key): key for key in (*NAMES, *TABLE_OF)} | {
    squeezed(word): key for key, words in SYNONYMS.items() for word in words.split(",")
}
_KEYS |= {
    prefix + word: f"current_{key}"
    for word, key in _KEYS.items()
    if key in schema.DECISIONS
    for prefix in ("current", "today", "todays")
}
_FIRST_KEYS = {word: key for word, key in _KEYS.items() if key not in ADDED}


def is_unit(text: str) -> bool:
    """Whether text is a unit of time or rate, a percent sign or a currency sign."""
    unit = quantities.plain(text)
    return (
        unit in (*"%$€£", "eur", "usd", "gbp", *quantities.HOURS)
        or quantities.rate_unit(unit) is not None
    )


@lru_cache(maxsize=4096)
def _column(header: str, added: bool = False) -> Column:
    keys = _KEYS if added else _FIRST_KEYS
    text = quantities.plain(header[:200])
    # Brackets hold a unit, or else another name, which must be for the same key.
    units = [each.strip() for each in _BRACKETS.findall(text) if squeezed(each) not in keys]
    aliases = {keys.get(squeezed(each)) for each in _BRACKETS.findall(text)} - {None}
    name = _BRACKETS.sub(" ", text).strip()
    splits = [
        (name[: cut.start()], name[cut.end() :])
        for cut in re.finditer(r" in |[ _,]+|(?=[%/])", name)
    ]
    for stem, tail in [*((s, t) for s, t in splits if is_unit(t)), (name, "")][
        :: -1 if "%" not in name else 1
    ]:
        if (word := squeezed(stem)) in keys and aliases <= {keys[word]}:
            if keys[word] in EXACT_ONLY and text != keys[word]:
                break
            return Column(header, keys[word], " ".join([*units, tail]).strip())
    return Column(header)


def recognised(headers: Sequence[str]) -> int:
    """How many different keys a row names. It is quick enough to try on any row."""
    return len({_column(header).key for header in headers if header} - {""})


def columns_of(headers: Sequence[str]) -> list[Column]:
    """Each header's key and unit."""
    columns = [_column(header) for header in headers]
    for index, column in enumerate(columns):
        taken = {each.key for each in columns}
        free = [key for key in _LOOSE.get(squeezed(column.header), ()) if key not in taken]
        if free:
            columns[index] = column._replace(key=free[0])
        elif not column.key and (later := _column(column.header, added=True)).key in ADDED:
            columns[index] = later
    return columns


def column_key(path: KeyPath) -> str:
    """The key of the column that gives a value of a study."""
    key = str(path[-1])
    if "current" in path[:-1]:
        return f"current_{key}"
    return _RENAMED.get(("subsystem", key), key) if len(path) == 3 else key


def hint(header: str) -> str:
    """What an unused header may be a misspelling of, if anything."""
    near = keys_meant(_BRACKETS.sub("", header[:200]), [*NAMES, *TABLE_OF])
    if near and near[0] in EXACT_ONLY:
        return f" (a column that can raise a SIL is read only if headed exactly {near[0]})"
    return f" (did you mean {' or '.join(dict.fromkeys(near))}?)" if near else ""
