"""The values of ``--set``, which go wherever the register gives none."""

from collections.abc import Iterator, Mapping

from pydantic import ValidationError

from sifopt import words
from sifopt.errors import StudyError, question, shown
from sifopt.register.cells import NOT_APPLICABLE, study_value
from sifopt.register.choices import Choices
from sifopt.register.decimals import convention_of
from sifopt.register.functions import Function
from sifopt.register.grid import Grid
from sifopt.register.headers import PLACE_OF, Column, column_of, table_of
from sifopt.study.editing import table_at
from sifopt.study.vocabulary import keys_meant

_OWNERS = {0: "function", 2: "subsystem", 4: "component"}
_DEPTHS = {"": 0, "subsystem": 2, "component": 4}
#: Keys of which a plant has one value, so that one cell gives it for every function.
_OF_PLANT = ("turnaround_interval", "current_turnaround_interval", "turnaround_cost")


def _value(column: Column, text: str, decimal: str | None) -> object:
    kind, *nested, key = column.place
    grid = Grid("--set", {1: [text]})
    convention = convention_of(grid, [column], grid.rows, decimal)
    try:
        if (value := study_value(text, column, convention)) is None:
            raise ValueError(f"{shown(text)} is no value. Give one, or leave the option out.")
        table_of(kind, *nested).model_validate({key: value})
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise StudyError(f"--set {column.key} = {reason}") from None
    except ValueError as error:
        raise StudyError(f"--set {column.key} = {error}") from None
    if convention.doubts:
        raise StudyError(f"--set {column.key}: {convention.doubts[0].reason}")
    return value


def supplied_values(choices: Choices) -> dict[str, object]:
    """Each key's value as a study would have it."""
    found = {}
    for name, text in choices.settings.items():
        if (column := column_of(name)).key not in PLACE_OF:
            cure = question(keys_meant(name, list(PLACE_OF))) or "Give one like mission_time."
            raise StudyError(f"--set {shown(name)} is no key that can be set. {cure}")
        found[column.key] = _value(column, text, choices.decimal)
    return found


def supply(functions: list[Function], values: Mapping[str, object]) -> Iterator[str]:
    """Put the values in, and say where a cell was there first."""
    for name, value in values.items():
        kind, *nested, key = PLACE_OF[name]
        lacking, kept = [], []
        for function in functions:
            added = {
                each.owner
                for each in function.additions
                if each.column.key == name and str(each.cell).lower() not in NOT_APPLICABLE
            }
            for owner, line in function.rows.items():
                if len(owner) != _DEPTHS[kind]:
                    continue
                table = table_at(function.document, owner)
                stated = key in (table.get(nested[0], {}) if nested else table)
                if stated or owner in added or (*owner, *nested, key) in function.unreadable:
                    kept.append(str(function.layout.source(line).row))
                else:
                    lacking.append((function, (*owner, *nested)))
        if kept and name in _OF_PLANT:
            lacking = []
        for function, at in lacking:
            table_at(function.document, at)[key] = value
            function.supplied.add((*at, key))
        owners = f"{len(lacking):,} {_OWNERS[_DEPTHS[kind]]}{'s' * (len(lacking) != 1)}"
        yield f"--set gives {name} = {words.as_written(value)} to {owners}." + (
            f" The register's own cells are kept in row {words.listing(list(dict.fromkeys(kept)))}"
            '; to replace them, set their column aside with --column "HEADER=none".'
            if kept
            else ""
        )
