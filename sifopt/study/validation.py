"""Check a study's document, and report all of its mistakes at once."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from pfdavg.schedule import MOST_FURTHER_TESTS
from sifopt.errors import KeyPath, Mistake, StudyError, shown
from sifopt.study import capacity
from sifopt.study.money import mixed_currencies
from sifopt.study.rules import breaches
from sifopt.study.schema import FORMAT, TABLES, TODAYS, StudyTable
from sifopt.study.vocabulary import key_hint

#: A study as TOML gives it: tables, lists and values that still have their units.
Document = dict[str, Any]

_MOST_SHOWN = 100


def _describe(path: KeyPath, error: Mapping[str, Any]) -> str:
    keys = [step for step in path if isinstance(step, str)]
    key = keys[-1]
    if error["type"] == "value_error":
        return f"{key} = {error['ctx']['error']}"
    if error["type"] != "extra_forbidden":
        return f"{key} is not written as a table. Write it as {TABLES[key][1]}."
    outer, inner = ["", "", *keys][-3:-1]
    table = TODAYS[outer] if inner == "current" else TABLES[inner][0]
    homes = [header for other, header in TABLES.values() if key in other.model_fields]
    cure = (
        f"It belongs under {' or '.join(homes)}."
        if homes
        else key_hint(key, list(table.model_fields))
    )
    return f"{shown(key)} is not a known key here. {cure}"


def _without(value: Any, dropped: set[KeyPath], at: KeyPath = ()) -> Any:
    """A copy without the unreadable values. An unreadable table in a list becomes an empty one."""
    if isinstance(value, dict) and (not at or at[-1] in TABLES or isinstance(at[-1], int)):
        kept = {key: each for key, each in value.items() if (*at, key) not in dropped}
        return {key: _without(each, dropped, (*at, key)) for key, each in kept.items()}
    if isinstance(value, list) and at[-1] in TABLES:
        return [
            {} if (*at, index) in dropped else _without(each, dropped, (*at, index))
            for index, each in enumerate(value)
        ]
    return value


def _place(document: Document, path: KeyPath) -> str:
    """The tables that lead to a key, by their names: ``subsystem "Valves", current``."""
    words, table = [], document
    steps = list(path)
    while len(steps) > 1:
        key, inner = steps[0], table.get(str(steps[0]))
        if isinstance(steps[1], int) and isinstance(inner, list):
            index, steps = steps[1], steps[2:]
            table = inner[index] if isinstance(inner[index], dict) else {}
            name = table.get("name")
            words.append(f"{key} {shown(name) if isinstance(name, str) else index + 1}")
        else:
            table, steps = inner if isinstance(inner, dict) else {}, steps[1:]
            words.append(str(key))
    return ", ".join(words)


def refusal(origin: str, document: Document, mistakes: Sequence[Mistake]) -> StudyError:
    """One error for all the mistakes, each on a line that names the file and the place."""
    lines = [
        ": ".join(filter(None, [origin, _place(document, path), message]))
        for path, message in mistakes[:_MOST_SHOWN]
    ]
    if len(mistakes) > _MOST_SHOWN:
        lines.append(f"{origin}: and {len(mistakes) - _MOST_SHOWN:,} more mistakes.")
    return StudyError("\n".join(lines), mistakes)


def _oversized(document: Document) -> Iterator[Mistake]:
    """Too many tables, found before the time is spent on reading them."""
    lists: list[tuple[KeyPath, Any, int]] = [
        (("subsystem",), document.get("subsystem"), capacity.SUBSYSTEMS)
    ]
    for at, tables, most in lists:
        if isinstance(tables, list) and len(tables) > most:
            yield Mistake(
                at,
                f"there are {len(tables):,} {at[-1]} entries, over the limit of {most}. Use fewer.",
            )
        elif isinstance(tables, list) and len(at) == 1:
            lists += [
                ((*at, index, key), each.get(key), limit)
                for index, each in enumerate(tables)
                if isinstance(each, dict)
                for key, limit in (("component", capacity.COMPONENTS), ("test", MOST_FURTHER_TESTS))
            ]


def validate(document: Document, origin: str) -> StudyTable:
    """The study's tables with their values parsed. ``origin`` names the file in messages."""
    version = document.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        message = (
            f"format = {shown(version)} is newer than this sifopt reads. "
            f"Upgrade sifopt, or write the study in format {FORMAT}."
        )
        raise refusal(origin, document, [Mistake(("format",), message)])
    if oversized := next(_oversized(document), None):
        raise refusal(origin, document, [oversized])
    mistakes: list[Mistake] = []
    try:
        study = StudyTable.model_validate(document)
    except ValidationError as failure:
        errors = failure.errors(include_url=False, include_input=False)
        mistakes = [
            Mistake(
                error["loc"], _describe(error["loc"], error) if index < 10 * _MOST_SHOWN else ""
            )
            for index, error in enumerate(errors)
        ]
        study = StudyTable.model_validate(_without(document, {each.path for each in mistakes}))
    unreadable = {each.path for each in mistakes}
    for path, message, relies_on in breaches(study):
        leading = (each[:stop] for each in (path, *relies_on) for stop in range(len(each) + 1))
        if unreadable.isdisjoint(leading):
            mistakes.append(Mistake(path, message))
    if not mistakes:
        mistakes += mixed_currencies(document, study.economics.currency if study.economics else "")
    if mistakes:
        raise refusal(origin, document, mistakes)
    return study
