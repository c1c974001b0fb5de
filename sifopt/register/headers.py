"""Which study key a column's header names, and in what unit."""

import re
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

from sifopt.errors import KeyPath
from sifopt.study import quantities, schema
from sifopt.study.editing import table_at
from sifopt.study.validation import Document
from sifopt.study.vocabulary import SYNONYMS, keys_meant, squeezed

NAMES = ("sif", "subsystem", "component")
#: The keys of which a component needs one.
RATES: tuple[str, ...] = (
    "lambda_du",
    "lambda_dd",
    "lambda_s",
    "lambda_d",
    "lambda_sd",
    "lambda_su",
)
RATES += ("pfh", "pfd", "fixed_pfd")
SHARES: tuple[str, ...] = ("beta", "beta_d", "beta_s", "partial_test_coverage", "coverage")
SHARES += ("proof_test_coverage", "diagnostic_coverage", "safe_failure_fraction")
#: The columns of keys whose own names are taken.
_RENAMED = {
    ("subsystem", "hardware_route"): "subsystem_hardware_route",
    ("component", "voting"): "component_voting",
}


def table_of(owner: str, inner: str = "") -> type[schema.Table]:
    """The schema of a kind of table, or of the one inside it."""
    return schema.TODAYS[owner] if inner == "current" else schema.TABLES[inner or owner][0]


def _places(owner: str, *inner: str) -> dict[str, tuple[str, ...]]:
    """The column of each key of a table, with the way to it: the owner, and then down from it."""
    today = inner == ("current",)
    return {
        "current_" * today + _RENAMED.get((owner, key), key): (owner, *inner, key)
        for key in table_of(owner, *inner).model_fields
        if key not in ("format", "name", *schema.TABLES)
    }


#: Each column's key, with its place in a study. Its owner is "" where that is the function.
PLACE_OF = _places("") | _places("", "search") | _places("", "economics")
PLACE_OF |= _places("subsystem") | _places("subsystem", "current")
PLACE_OF |= _places("component") | _places("component", "current")
#: The same for what follows ``test.NAME.`` in the key of a further test's column.
TEST_KEYS = _places("test") | _places("test", "current")
_COLUMN_AT = {place: key for key, place in (*PLACE_OF.items(), *TEST_KEYS.items())}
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
    "current_component_voting",
    "trips_announced",
    "replacement_interval",
    "current_replacement_interval",
    "replacement_cost",
    "demand_mode",
    "target_pfh",
    "shared_as",
}
#: Recognised columns that make a row the header.
HEADER_COLUMNS = 3
#: A further way from a header to its key, while a file's sheet, delimiter and header are sought.
ALSO_KNOWN: ContextVar[Callable[[str], str]] = ContextVar("also_known", default=lambda header: "")

#: Headers too loose to trust: each stands for the first of its keys that no other column has.
_LOOSE = {
    "tag": ("sif", "component"),
    "tagno": ("sif", "component"),
    "tagnumber": ("sif", "component"),
    "sil": ("target_sil",),
    "name": ("sif", "component"),
    "loop": ("sif",),
}
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
#: How the header of a further test's column starts.
TEST_PREFIX = re.compile(r"\s*test\s*\.", re.IGNORECASE)


def name_of_test(key: str) -> str:
    """The further test that a column's key is about; empty for any other column.

    >>> name_of_test("test.Leak (v1.2).cost"), name_of_test("price")
    ('Leak (v1.2)', '')
    """
    return key.partition(".")[2].rpartition(".")[0]


def is_added(key: str) -> bool:
    """Whether version 0.1 left a column with this key unused."""
    return key in ADDED or bool(name_of_test(key))


class Column(NamedTuple):
    """``key`` is empty for a column that is not used."""

    header: str
    key: str = ""
    unit: str = ""

    @property
    def place(self) -> tuple[str, ...]:
        """The kind of table that owns it, and the way from there to its value."""
        if found := PLACE_OF.get(self.key):
            return found
        return TEST_KEYS[self.key.rpartition(".")[2]] if name_of_test(self.key) else ("", self.key)

    @property
    def study_key(self) -> str:
        """The key as its table of a study has it."""
        return self.place[-1]


_KEYS = {squeezed(key): key for key in (*NAMES, *PLACE_OF)} | {
    squeezed(word): key for key, words in SYNONYMS.items() for word in words.split(",")
}


def _with_todays(keys: dict[str, str]) -> dict[str, str]:
    return keys | {
        prefix + word: f"current_{key}"
        for word, key in keys.items()
        if f"current_{key}" in keys.values()
        for prefix in ("current", "today", "todays")
    }


_KEYS = _with_todays(_KEYS)
_FIRST_KEYS = {word: key for word, key in _KEYS.items() if key not in ADDED}
_TEST_WORDS = _with_todays({squeezed(key): key for key in TEST_KEYS})


def is_unit(text: str) -> bool:
    """Whether text is a unit of time or rate, a percent sign or a currency sign."""
    unit = quantities.plain(text)
    return (
        unit in (*"%$€£", "eur", "usd", "gbp", *quantities.HOURS)
        or quantities.rate_unit(unit) is not None
    )


def _named(header: str, keys: dict[str, str]) -> Column:
    text = quantities.plain(header[:200])
    # Brackets hold a unit, or else another name, which must be for the same key.
    units = [each.strip() for each in BRACKETS.findall(text) if squeezed(each) not in keys]
    aliases = {keys.get(squeezed(each)) for each in BRACKETS.findall(text)} - {None}
    name = BRACKETS.sub(" ", text).strip()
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


def key_of_test(text: str) -> Column:
    """Which of a further test's keys some text names, and in what unit."""
    return _named(text, _TEST_WORDS)


@lru_cache(maxsize=4096)
def _column(header: str, added: bool = False) -> Column:
    if prefix := TEST_PREFIX.match(header):
        # Both the name and the unit may have dots, as in "test.Leak 1.2.interval (mo.)".
        for parts in (header[prefix.end() :].rsplit(".", dots) for dots in (1, 2, 3)):
            name, own = " ".join(parts[0].split()), key_of_test(".".join(parts[1:]))
            if name and own.key:
                return Column(header, f"test.{name}.{own.key}" * added, own.unit)
    return _named(header, _KEYS if added else _FIRST_KEYS)


def recognised(headers: Sequence[str]) -> int:
    """How many different keys a row names. It is quick enough to try on any row."""
    also = ALSO_KNOWN.get()
    return len({_column(header).key or also(header) for header in headers if header} - {""})


def column_of(header: str) -> Column:
    """One header's key and unit, whatever the other headers are."""
    return _column(header, added=True)


def columns_of(headers: Sequence[str]) -> list[Column]:
    """Each header's key and unit. A test's name matches in any case, and is kept as first met."""
    tests: dict[str, str] = {}
    columns = [_column(header) for header in headers]
    for index, column in enumerate(columns):
        taken = {each.key for each in columns}
        free = [key for key in _LOOSE.get(squeezed(column.header), ()) if key not in taken]
        if free:
            columns[index] = column._replace(key=free[0])
        elif not column.key and (later := _column(column.header, added=True)).key in ADDED:
            columns[index] = later
        elif not column.key and (name := name_of_test(later.key)):
            name = tests.setdefault(quantities.plain(name), name)
            columns[index] = later._replace(key=f"test.{name}.{_COLUMN_AT[later.place]}")
    return columns


def column_key(path: KeyPath, document: Document) -> str:
    """The key of the column that gives a value of a study."""
    steps = tuple(step for step in path if isinstance(step, str))
    depth = len(path) - len(steps)
    place = ("", *steps)[depth:]
    key = _COLUMN_AT.get(place, steps[-1])
    if place[0] != "test":
        return key
    return f"test.{table_at(document, path[:4])['name']}.{key}"


def meant_by(header: str) -> list[str]:
    """The keys that an unused header may be a misspelling of."""
    return keys_meant(BRACKETS.sub("", header[:200]), [*NAMES, *PLACE_OF])


def hint(header: str) -> str:
    """What an unused header may be a misspelling of, if anything."""
    if TEST_PREFIX.match(header):
        return f" (a further test's columns are test.NAME. and one of {', '.join(TEST_KEYS)})"
    near = meant_by(header)
    if near and near[0] in EXACT_ONLY:
        return f" (a column that can raise a SIL is read only if headed exactly {near[0]})"
    return f" (did you mean {' or '.join(dict.fromkeys(near))}?)" if near else ""
