"""Rename a component wherever its subsystem names it."""

import tomllib
from typing import Any

from sifopt.errors import KeyPath
from sifopt.workbench.fields import tables_in
from sifopt.workbench.rewriting import value_at, with_value


def is_components_name(path: KeyPath) -> bool:
    """Whether other keys may refer to this one's value."""
    return path[::2] == ("subsystem", "component", "name")


def _is(name: object, other: str) -> bool:
    return isinstance(name, str) and name.strip() == other.strip()


def _entries(listed: Any, old: str, new: str) -> Any:
    """One or several components, each a name or a table that has one."""
    if isinstance(listed, list):
        return [_entries(each, old, new) for each in listed]
    if isinstance(listed, dict) and _is(listed.get("name"), old):
        return listed | {"name": new}
    return new if _is(listed, old) else listed


def with_name(text: str, path: KeyPath, new: object) -> str:
    """Tests' coverages and today's hardware follow, unless either name is another component's."""
    document, at = tomllib.loads(text), path[:2]
    old, text = value_at(document, path), with_value(text, path, new)
    if not (isinstance(old, str) and isinstance(new, str)):
        return text
    names = [each.get("name") for each in tables_in(document, (*at, "component"))]
    if sum(_is(name, old) or _is(name, new) for name in names) != 1:
        return text
    for place, test in enumerate(tables_in(document, (*at, "test"))):
        if isinstance(shares := test.get("coverage"), dict):
            moved = {new if _is(name, old) else name: share for name, share in shares.items()}
            if len(moved) == len(shares):
                text = with_value(text, (*at, "test", place, "coverage"), moved)
    for key in ("current", "fitted"):
        listed = (*at, key, "components")
        text = with_value(text, listed, _entries(value_at(document, listed), old, new))
    return text
