"""Change a study's text, and leave its comments, order and layout as they are.

tomlkit rewrites a value within one table's lines. Whole tables are moved here, as text, since
tomlkit counts the comments above a header to the table before it.
"""

import copy
import json
import re
import tomllib
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import tomlkit
from tomlkit.items import Array, InlineTable

from sifopt.errors import KeyPath, StudyError
from sifopt.study.editing import inline_toml, table_at
from sifopt.study.validation import Document

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"' r"|'''.*?'{3,5}|'[^']*'|(#[^\n]*)", re.DOTALL
)


@dataclass
class _Block:
    """One header with its keys."""

    path: KeyPath
    head: str = ""  #: the header, under the comments that touch it
    body: str = ""
    tail: str = ""  #: the blank lines and comments after the last key

    def under(self, path: KeyPath) -> bool:
        return self.path[: len(path)] == path


def value_at(document: Document, path: KeyPath) -> Any:
    """What a path leads to, or None."""
    found: Any = document
    for step in path:
        if isinstance(step, int):
            found = found[step] if isinstance(found, list) and step < len(found) else None
        else:
            found = found.get(step) if isinstance(found, dict) else None
    return found


def same(first: object, second: object) -> bool:
    """Equality that tells 1 from true, and takes nan for itself."""
    one, other = (json.dumps(each, sort_keys=True, default=str) for each in (first, second))
    return one == other


def _is_whole(lines: list[str]) -> bool:
    try:
        tomllib.loads("".join(lines))
    except ValueError:
        return False
    return True


def _path_of(header: str, counts: Counter[KeyPath]) -> KeyPath:
    path: KeyPath = ()
    inner: Any = tomllib.loads(header)
    while isinstance(inner, dict) and inner:
        ((key, inner),) = inner.items()
        path += (key,)
        counts[path] += isinstance(inner, list)
        path += (counts[path] - 1,) if counts[path] else ()
    return path


def _taken(lines: list[str], *starts: str) -> str:
    """Remove and return the last lines that start so. An empty start is a blank line's."""
    taken = ""
    while lines and lines[-1].strip()[:1] in starts and _is_whole(lines[:-1]):
        taken = lines.pop() + taken
    return taken


def _blocks(text: str) -> list[_Block]:
    blocks, lines, counts = [_Block(())], list[str](), Counter[KeyPath]()

    def finish() -> None:
        blocks[-1].tail = _taken(lines, "#", "")
        blocks[-1].body = "".join(lines)
        lines.clear()

    for line in (f"{each}\n" for each in text.removesuffix("\n").split("\n")):
        if line.lstrip().startswith("[") and _is_whole(lines):
            head = _taken(lines, "#") + line
            finish()
            blocks.append(_Block(_path_of(line, counts), head))
        else:
            lines.append(line)
    finish()
    return blocks


def _joined(blocks: list[_Block], expected: Document) -> str:
    """The text, once it is known to say just what was meant."""
    text = "".join(each.head + each.body + each.tail for each in blocks)
    if not (_is_whole([text]) and same(tomllib.loads(text), expected)):
        raise StudyError("This file's layout does not allow that change. Make it in a text editor.")
    return text


def _insert(blocks: list[_Block], place: int, new: list[_Block]) -> None:
    before = blocks[place - 1]
    if not (before.body + before.tail).endswith("\n\n"):
        before.tail += "\n"
    new[-1].tail = "\n" * (place < len(blocks))
    blocks[place:place] = new


def _end_of(blocks: list[_Block], path: KeyPath) -> int:
    return max((place + 1 for place, each in enumerate(blocks) if each.under(path)), default=0)


def _without(blocks: list[_Block], path: KeyPath) -> list[_Block]:
    """Comments that stand apart after a table are kept."""
    kept: list[_Block] = []
    for each in blocks:
        if not each.under(path):
            kept.append(each)
        elif (apart := f"\n{each.tail}".partition("\n\n")[2]).strip():
            kept[-1].tail += apart
    if kept[-1] is not blocks[-1]:
        kept[-1].tail = kept[-1].tail.rstrip("\n") + "\n" * bool(kept[-1].tail.strip())
    return kept


def _comments(text: str) -> list[tuple[str, str]]:
    """Each comment, and its whole line."""
    return [
        (found[1], text[text.rfind("\n", 0, found.start()) + 1 : found.end()].strip())
        for found in _STRING_OR_COMMENT.finditer(text)
        if found[1]
    ]


def _with_comments_of(before: str, text: str) -> str:
    """A comment that has lost its place goes above the change, with the line that it was on."""
    old, new = _comments(before), _comments(text)
    lost = Counter(each for each, _ in old) - Counter(each for each, _ in new)
    kept = []
    for comment, line in (Counter(old) - Counter(new)).elements():
        if lost[comment] > 0:
            lost[comment] -= 1
            kept.append(line if line == comment else f"# Was: {line}")
    if not kept:
        return text
    lines = text.split("\n")
    pairs = enumerate(zip(before.split("\n"), lines, strict=False))
    place = next((place for place, (one, other) in pairs if one != other), len(lines) - 1)
    while not _is_whole(["\n".join(lines[:place])]):
        place -= 1
    return "\n".join([*lines[:place], *kept, *lines[place:]])


def _put(table: Any, step: str | int, value: object) -> None:
    """Write only the parts of a value that differ, so that the rest keeps its layout."""
    old: Any = table[step] if isinstance(step, int) else table.get(step)
    was = old.unwrap() if hasattr(old, "unwrap") else old
    if same(was, value):
        return
    if isinstance(old, dict) and isinstance(value, dict) and list(old) == list(value):
        for key, each in value.items():
            _put(old, key, each)
    elif isinstance(old, Array) and isinstance(value, list) and "\n" in old.as_string():
        for place, each in enumerate(value):
            while len(was) > len(value) and not same(was[place], each):
                del was[place], old[place]
            is_new = len(was) < len(value) or was[place] in value[place + 1 :]
            if is_new and not same(was[place : place + 1], [each]):
                was.insert(place, each)
                old.insert(place, tomlkit.value(inline_toml(each)))
            _put(old, place, each)
        while len(old) > len(value):
            del old[len(old) - 1]
    else:
        table[step] = tomlkit.value(inline_toml(value))


def _rewritten(text: str, path: KeyPath, expected: Document) -> str:
    blocks = _without(_blocks(text), path)
    owner = max((each for each in blocks if path[: len(each.path)] == each.path), key=_depth)
    lines = tomlkit.parse(owner.body)
    if not owner.path and len(path) == 2 and path[0] not in lines:
        owner, lines = _Block(path[:1], f"[{path[0]}]\n"), tomlkit.document()
        places = (place for place, each in enumerate(blocks) if each.under(("subsystem",)))
        _insert(blocks, next(places, len(blocks)), [owner])
    table: Any = lines
    for depth, step in enumerate(path[len(owner.path) :], len(owner.path) + 1):
        inner = table[step] if isinstance(step, int) else table.get(step)
        if depth < len(path) and inner is not None and not isinstance(inner, InlineTable):
            table = inner
            continue
        if (value := value_at(expected, path[:depth])) is not None:
            _put(table, step, value)
        elif inner is not None:
            del table[step]
        break
    owner.body = lines.as_string()
    new = _joined(blocks, expected)
    return new if value is None else _with_comments_of(text, new)  # a key's own go with it


def _depth(block: _Block) -> int:
    return len(block.path)


def with_value(text: str, path: KeyPath, value: object) -> str:
    """The text with one key set, or removed by None. An empty ``current`` goes with it."""
    expected = tomllib.loads(text)
    if same(value_at(expected, path), value):
        return text
    table, key = table_at(expected, path[:-1]), str(path[-1])
    if value and isinstance(value, dict) and any(each.path == path for each in _blocks(text)):
        new = text  # it has a header of its own, which stays
        for inner in value | table[key]:
            new = with_value(new, (*path, inner), value.get(inner))
        return _with_comments_of(text, new)
    if value is not None:
        table[key] = value
    elif path[-2:-1] == ("current",) and len(table) == 1:
        return with_value(text, path[:-1], None)
    else:
        del table[key]
    return _rewritten(text, path, expected)


def with_table(text: str, at: KeyPath, table: Document) -> str:
    """The text with a table of plain values at the end of the list ``at``."""
    expected, blocks = tomllib.loads(text), _blocks(text)
    listed = table_at(expected, at[:-1]).setdefault(str(at[-1]), [])
    listed.append(table)
    if not (end := _end_of(blocks, at) or (len(listed) == 1 and _end_of(blocks, at[:-1]))):
        return _rewritten(text, at, expected)  # the list is written inline
    header = ".".join(step for step in at if isinstance(step, str))
    body = "".join(f"{key} = {inline_toml(value)}\n" for key, value in table.items())
    _insert(blocks, end, [_Block(at, f"[[{header}]]\n", body)])
    return _joined(blocks, expected)


def with_copy(text: str, path: KeyPath) -> str:
    """The text with a table, and all within it, repeated right after it."""
    expected, blocks = tomllib.loads(text), _blocks(text)
    listed = value_at(expected, path[:-1])
    listed.insert(path[-1], copy.deepcopy(listed[path[-1]]))
    if not (copies := [replace(each) for each in blocks if each.under(path)]):
        return _rewritten(text, path[:-1], expected)
    _insert(blocks, _end_of(blocks, path), copies)
    return _joined(blocks, expected)


def without_table(text: str, path: KeyPath) -> str:
    """The text without one table of a list."""
    expected, blocks = tomllib.loads(text), _blocks(text)
    listed = value_at(expected, path[:-1])
    del listed[path[-1]]
    if not listed:
        return with_value(text, path[:-1], None)
    if not _end_of(blocks, path):
        return _rewritten(text, path[:-1], expected)
    return _joined(_without(blocks, path), expected)
