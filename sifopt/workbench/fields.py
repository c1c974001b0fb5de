"""The fields of a form, from the study's schema, and how a value is typed into one."""

import contextlib
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from pydantic import ValidationError

from sifopt.errors import KeyPath
from sifopt.study.editing import inline_toml
from sifopt.study.key_help import USUAL, Help, help_for
from sifopt.study.schema import TABLES, TODAYS, Table
from sifopt.study.validation import Document
from sifopt.study.values import typed_choices
from sifopt.workbench.rewriting import same, value_at

#: The lists of tables that a kind of table holds. Each of those tables has a form of its own.
LISTS = {"": ("subsystem",), "subsystem": ("component", "test")}
_WHOLE = re.compile("0|[1-9][0-9]*")


class Field(NamedTuple):
    """One key. A decision also has a place for today's value."""

    path: KeyPath
    help: Help
    is_text: bool = False
    is_usual: bool = True
    today: KeyPath | None = None
    is_names: bool = False  #: whether it takes a menu of names

    def read(self, text: str) -> Any:
        """The value that is typed so."""
        value = value_of(text, self.is_text)
        if not self.is_names or value is None or text.lstrip()[0] in "[\"'":
            return value
        names = [each.strip() for each in text.split("|")]
        return names if len(names) > 1 else names[0]

    def written(self, value: object) -> str:
        """The text to show for a value."""
        text = text_of(value, self.is_text)
        return inline_toml(value) if self.is_names and not same(self.read(text), value) else text


def kind_of(block: KeyPath) -> str:
    """Which of the schema's tables a block of the diagram is."""
    return str(block[-2]) if block else ""


def block_of(path: KeyPath) -> KeyPath:
    """The block whose form has this key.

    >>> block_of(("subsystem", 1, "current", "voting")), block_of(("economics", "currency"))
    (('subsystem', 1), ())
    """
    block: KeyPath = ()
    for key, index in zip(path[::2], path[1::2], strict=False):
        if key not in LISTS.get(kind_of(block), ()) or not isinstance(index, int):
            break
        block += (key, index)
    return block


def tables_in(document: Document, at: KeyPath) -> list[Document]:
    """The tables of a list; none if the file has anything else there."""
    listed = value_at(document, at)
    return listed if isinstance(listed, list) and all(isinstance(e, dict) for e in listed) else []


@cache
def _takes(model: type[Table], key: str, value: str | bool) -> bool:
    """Whether the schema reads this value as itself, or as a menu of itself."""
    try:
        read = getattr(model.model_validate({key: value}), key)
    except ValidationError:
        return False
    return same(read, value) or same(read, [value])


def _field(kind: str, model: type[Table], path: KeyPath) -> Field:
    key = str(path[-1])
    said = help_for(kind, key)
    if _takes(model, key, True):
        said = said._replace(unit="true or false", offers=("true", "false"))
    words, menu = _takes(model, key, "any words"), _takes_a_menu(model, key)
    return Field(path, said, words and not menu, key in USUAL.get(kind, ()), None, words and menu)


def _takes_a_menu(model: type[Table], key: str) -> bool:
    return isinstance(model.model_fields[key].default, tuple)


def _stray(path: KeyPath) -> Field:
    return Field(path, Help(str(path[-1]), text="Clear it to take it out of the file"))


def _fields(document: Document, at: KeyPath, kind: str) -> Iterator[Field]:
    model, written = TABLES[kind][0], value_at(document, at) or {}
    today = written.get("current", {}) if kind in TODAYS else None
    decisions = TODAYS[kind].model_fields if isinstance(today, dict) else {}
    for key in dict.fromkeys([*USUAL.get(kind, ()), *model.model_fields, *written]):
        path = (*at, key)
        if key not in model.model_fields:
            yield _stray(path)
        elif key not in TABLES:
            yield _field(kind, model, path)._replace(
                today=(*at, "current", key) if key in decisions else None
            )
        elif key in LISTS.get(kind, ()):
            if key in written and not tables_in(document, path):
                yield _stray(path)
        elif not isinstance(written.get(key, {}), dict):
            yield _stray(path)
        elif key != "current":
            yield from _fields(document, path, key)
    for key in dict.fromkeys([*decisions, *(today if decisions and today else ())]):
        if key not in decisions:
            yield _stray((*at, "current", key))
        elif key not in model.model_fields:
            yield _field(kind, TODAYS[kind], (*at, "current", key))


def fields_of(document: Document, block: KeyPath) -> list[Field]:
    """Every key of a block, and any that its file has by mistake."""
    return list(_fields(document, block, kind_of(block)))


def _literal(text: str) -> Any:
    """What a file would make of it, or else the text, which a file would have in quotes."""
    with contextlib.suppress(ValueError, RecursionError):
        value = tomllib.loads(f"value = {text}")["value"]
        if isinstance(value, str | int | float | list | dict):
            return value
    return text


def value_of(text: str, is_text: bool = False) -> Any:
    """A typed value: as in a study file, quotes optional, or as in a register. None if blank.

    >>> value_of("0.6"), value_of("1 y | none"), value_of('["1 y"]'), value_of("Valve = 90 %")
    (0.6, ['1 y', 'none'], ['1 y'], {'Valve': '90 %'})
    """
    if not (text := text.strip()):
        return None
    value = _literal(text)
    if is_text:
        return value if isinstance(value, str) else text
    if value is not text or text[0] in "[{\"'":
        return value
    if isinstance(choices := typed_choices(text), dict):
        return {key: _literal(each.strip()) for key, each in choices.items()}
    if all("=" in each for each in choices):
        pairs = [each.rpartition("=")[::2] for each in choices]
        table = {key.strip().strip('"'): _literal(each.strip()) for key, each in pairs}
        return table if len(table) == len(pairs) else text
    return [_literal(each.strip()) for each in choices] if len(choices) > 1 else text


def _plainly(value: object) -> str:
    if isinstance(value, list):
        return " | ".join(map(_plainly, value))
    if not isinstance(value, dict):
        return value if isinstance(value, str) else inline_toml(value)
    if {"min", "max"} <= value.keys():
        step = f" step {_plainly(value['step'])}" if "step" in value else ""
        return f"{_plainly(value['min'])}..{_plainly(value['max'])}{step}"
    return " | ".join(f"{key} = {_plainly(each)}" for key, each in value.items())


def text_of(value: object, is_text: bool = False) -> str:
    """The plainest text that reads back as this value.

    >>> text_of({"min": "1 y", "max": "5 y"}), text_of([False, True]), text_of(["a | b"])
    ('1 y..5 y', 'false | true', '["a | b"]')
    """
    if value is None:
        return ""
    plain = _plainly(value)
    fits = plain.isprintable() and same(value_of(plain, is_text), value)
    fits |= isinstance(value, str) and bool(_WHOLE.fullmatch(value))  # as a register writes them
    return plain if fits else inline_toml(value)
