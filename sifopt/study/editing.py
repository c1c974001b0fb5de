"""Changed copies of a study's document, and documents as TOML."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, cast

from sifopt import words
from sifopt.errors import KeyPath, StudyError
from sifopt.study import capacity, quantities, values
from sifopt.study.schema import DECISIONS
from sifopt.study.study import Study
from sifopt.study.validation import Document

_DEEPEST = 20
#: The keys that are decisions, in whichever table has them.
_DECISIONS = (*DECISIONS, "replacement_interval", "interval")
_MENUS = (*_DECISIONS, "turnaround_interval", "objectives")
_UNSTATED = {"partial_test_interval": "none", "overhaul_interval": "none", "staggered": False}
_UNSTATED |= {"replacement_interval": "none", "voting": "1oo1"}
_UNCERTAINTY = ("error_factor", "partial_test_coverage_range", "proof_test_coverage_range")


def table_at(document: Document, path: KeyPath) -> dict[str, Any]:
    """The table that a path leads to, which is made if it is missing."""
    table: Any = document
    for step in path:
        table = table[step] if isinstance(step, int) else table.setdefault(step, {})
    return cast("dict[str, Any]", table)


def plain_data(value: object, depth: int = 0) -> Any:
    """A copy of a program's value as TOML would hold it. A key that is None is left out."""
    if depth > _DEEPEST:
        raise StudyError("A value is nested too deeply, or holds itself. Give plain data.")
    if isinstance(value, Mapping):
        return {
            str(k): plain_data(each, depth + 1) for k, each in value.items() if each is not None
        }
    if hasattr(value, "tolist"):  # of numpy or pandas
        value = value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [plain_data(each, depth + 1) for each in islice(value, capacity.MENU_ENTRIES + 1)]
    return value


def is_menu(key: object, value: object) -> bool:
    """Whether a value offers a choice, where the key takes one."""
    typed = isinstance(value, str) and re.search(r"\||\.\.", value)
    return key in _MENUS and bool(typed or isinstance(value, list | dict))


def changed(document: Document, changes: Mapping[KeyPath, object], today: bool = False) -> Document:
    """A copy with new values; None removes a key.

    One value for a decision is today's too. A menu leaves today's value as it was, where the
    subsystem has ``current``, or the study has a ``today`` of fixed values.
    """
    result = copy.deepcopy(document)
    for path, value in sorted(changes.items(), key=lambda pair: pair[0][-1] == "current"):
        table, key = table_at(result, path[:-1]), str(path[-1])
        if isinstance(value, str) and is_menu(key, value):
            value = values.typed_choices(value)
        before = table.get(key, _UNSTATED.get(key))
        if key not in _DECISIONS or not isinstance(value, list | dict):
            table.get("current", {}).pop(key, None)
        elif (
            (today or "current" in table_at(result, path[:2]) | table)
            and before is not None
            and not is_menu(key, before)
        ):
            table.setdefault("current", {}).setdefault(key, before)
        table[key] = value
        if value is None:
            del table[key]
    return result


def certain(document: Document) -> Document:
    """A copy in which every input is just its stated value."""
    result = copy.deepcopy(document)
    result.pop("target_confidence", None)
    result.pop("correlated_rates", None)
    for subsystem in result["subsystem"]:
        subsystem.pop("beta_range", None)
        for component in subsystem["component"]:
            for key in _UNCERTAINTY:
                component.pop(key, None)
    return result


def _written(hours: float | None) -> str:
    """A duration that reads back as the same number."""
    if hours is None:
        return "none"
    short = words.duration(hours)
    return short if quantities.duration(short) == hours else f"{hours!r} h"


def writes_1oo2d(table: Mapping[str, Any]) -> bool:
    """Whether a subsystem of a document has 1oo2D among its votings, or as today's."""
    menu = table["voting"] if isinstance(table["voting"], list) else [table["voting"]]
    return any(map(quantities.is_1oo2d, [*menu, table.get("current", {}).get("voting")]))


def _fixed_subsystem(table: dict[str, Any], design: Mapping[str, Any]) -> dict[str, Any]:
    diagnosed = design["voting"] == "1oo2" and writes_1oo2d(table)
    plan: dict[str, Any] = {"voting": "1oo2D" if diagnosed else design["voting"]}
    for kind in ("proof", "partial"):
        if times := design[f"{kind}_test_times_h"]:
            plan[f"{kind}_test_times"] = [_written(time) for time in times]
        else:
            plan[f"{kind}_test_interval"] = _written(design[f"{kind}_test_interval_h"])
    plan |= {
        "overhaul_interval": _written(design["overhaul_interval_h"]),
        "staggered": design["staggered"],
    }
    count = quantities.voting(design["voting"]).channels
    components = [
        each for each in table["component"] if each["name"].strip() in design["components"]
    ]
    for component in components:
        name = component["name"].strip()
        component.pop("current", None)
        if name in design.get("component_votings", ()):
            component["voting"] = design["component_votings"][name]
        if name in design.get("replacement_intervals_h", ()):
            component["replacement_interval"] = _written(design["replacement_intervals_h"][name])
        if (listed := component.get("channels")) is not None:
            numbers = map(quantities.number, listed if isinstance(listed, list) else [listed])
            component["channels"] = [int(number) for number in numbers if number <= count]
    tests = []
    for test in table.get("test", ()):
        test.pop("current", None)
        coverage = {k: v for k, v in test["coverage"].items() if k.strip() in design["components"]}
        if any(map(quantities.fraction, coverage.values())):
            interval = _written(design["test_intervals_h"][test["name"].strip()])
            tests.append(test | {"interval": interval, "coverage": coverage})
    dropped = {*DECISIONS, "test", "current", "partial_test_times", "proof_test_times"}
    rest = {key: value for key, value in table.items() if key not in dropped}
    return {"name": table["name"], **plan, **rest, "component": components} | (
        {"test": tests} if tests else {}
    )


def at_turnaround(document: Document, hours: float | None, today: float | None = None) -> Document:
    """The document with just this turnaround interval, and ``today`` as today's if that differs."""
    kept = {key: value for key, value in document.items() if key != "current_turnaround_interval"}
    if today and today != hours:
        kept["current_turnaround_interval"] = _written(today)
    return kept | {"turnaround_interval": _written(hours)} if hours else document


def with_fitted(study: Study, votings: bool = False) -> Document:
    """Its document with today's hardware written out, so that no change of plan refunds it.

    Ask for ``votings`` where a component that states none may be given one.
    """
    result = copy.deepcopy(study.document)
    for subsystem, table in zip(study.subsystems, result["subsystem"], strict=True):
        if not (today := subsystem.template.today):
            continue
        # A fixed study may lose these components, or some of their channels.
        lasting = {d.name for d in subsystem.devices if not (d.alternative_for or d.channels)}
        components: list[object] = []
        voted = {each.table.name for each in subsystem.inner if each.key == "voting"}
        for name, price, voting in sorted({device[1:] for device in today.devices}):
            channels = sorted(each.channel for each in today.devices if each.name == name)
            entry: dict[str, object] = {"name": name}
            if name not in lasting or len(channels) != today.voting.channels:
                entry |= {"price": price, "channels": channels}
            if votings or name in voted or voting.channels > 1:
                entry["voting"] = str(voting)
            components.append(entry if len(entry) > 1 else name)
        table["fitted"] = {
            "voting": str(today.voting),
            "components": components,
            "partial_test_equipment": today.partial_test_equipment,
        }
    return result


def fixed(document: Document, subsystems: Sequence[Mapping[str, Any]]) -> Document:
    """The study of one design alone. ``subsystems`` is that design's, as JSON has them."""
    result = copy.deepcopy(document)
    pairs = zip(result["subsystem"], subsystems, strict=True)
    result["subsystem"] = [_fixed_subsystem(table, design) for table, design in pairs]
    if certain(result)["subsystem"] == result["subsystem"]:  # only rejected parts were uncertain
        return certain(result)
    return result


@lru_cache(maxsize=1024, typed=True)  # a plant's studies repeat most keys and values
def _dumped(key: str, value: object) -> str:
    import tomli_w

    return tomli_w.dumps({key: value})


def _line(key: str, value: object) -> str:
    return f"{_dumped(key, 0).rsplit(' = 0', 1)[0]} = {inline_toml(value)}"


def inline_toml(value: object) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_line(*pair) for pair in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline_toml, value)) + "]"
    return _dumped("_", value).removeprefix("_ = ").removesuffix("\n")


def toml_bytes(document: Document) -> bytes:
    """A study file, with each subsystem, component and test under its own header."""

    def block(header: str, table: Mapping[str, object], *inner: str) -> str:
        lines = [_line(key, value) for key, value in table.items() if key not in inner]
        return "\n".join([header, *lines]).strip("\n") + "\n"

    blocks = [block("", document, "search", "economics", "subsystem")]
    blocks += [
        block(f"[{key}]", document[key]) for key in ("search", "economics") if key in document
    ]
    for subsystem in document["subsystem"]:
        blocks.append(block("[[subsystem]]", subsystem, "component", "test"))
        for key in ("component", "test"):
            blocks += [block(f"[[subsystem.{key}]]", each) for each in subsystem.get(key, ())]
    return "\n".join(blocks).encode()
