"""The block diagram: subsystems in series, and channels in parallel."""

import contextlib
from typing import NamedTuple

from sifopt import words
from sifopt.errors import KeyPath
from sifopt.study import quantities
from sifopt.study.fitted import channel_numbers
from sifopt.study.validation import Document
from sifopt.workbench.fields import block_of, kind_of, tables_in, text_of
from sifopt.workbench.jobs.study import Part, Standing
from sifopt.workbench.rewriting import value_at
from sifopt.workbench.study_desk import StudyDesk


class Block(NamedTuple):
    """One thing to select. A component that is ``idle`` is not in the design that is drawn."""

    path: KeyPath
    name: str
    selected: bool
    mistaken: bool
    idle: bool = False
    voting: str = ""


class Subsystem(NamedTuple):
    """``shares`` has a design's name and its part, which is None until that is known."""

    block: Block
    channels: list[list[Block]]
    others: list[Block]  #: further tests, and components that are in no channel
    shares: list[tuple[str, Part | None]]


def name_of(document: Document, block: KeyPath) -> str:
    """What a block is called, though it may lack a name."""
    name = value_at(document, (*block, "name"))
    return f"Unnamed {kind_of(block) or 'function'}" if name is None else words.as_written(name)


def _channels(voting: str) -> int:
    with contextlib.suppress(ValueError):
        return quantities.voting(voting).channels
    return 1


def _voting(table: Document) -> str:
    """Today's as it is written, or else the first of the menu."""
    menu = value_at(table, ("current", "voting")) or table.get("voting")
    return text_of(menu[0] if menu and isinstance(menu, list) else menu)


def _is_in(component: Document, channel: int) -> bool:
    with contextlib.suppress(ValueError, KeyError):
        return channel in channel_numbers(component["channels"])
    return True


def _block(desk: StudyDesk, path: KeyPath) -> Block:
    mistaken = any(block_of(each.path) == path for each in desk.mistakes)
    return Block(path, name_of(desk.draft.document, path), path == desk.block, mistaken)


def _subsystem(desk: StudyDesk, index: int, designs: dict[str, Standing | None]) -> Subsystem:
    document, at = desk.draft.document, ("subsystem", index)
    shares = [(name, each.parts[index] if each else None) for name, each in designs.items()]
    drawn = shares[0][1]
    voting = drawn.voting if drawn else _voting(value_at(document, at))
    components = []
    for place, table in enumerate(tables_in(document, (*at, "component"))):
        block = _block(desk, (*at, "component", place))
        idle = bool(drawn and block.name.strip() not in drawn.components)
        inner = drawn.inner_votings.get(block.name.strip(), "") if drawn else _voting(table)
        components.append(
            (table, block._replace(idle=idle, voting="" if inner == "1oo1" else inner))
        )
    channels = [
        [block for each, block in components if _is_in(each, channel) and not block.idle]
        for channel in range(1, _channels(voting) + 1)
    ]
    others = [block for _, block in components if not any(block in each for each in channels)]
    tests = range(len(tables_in(document, (*at, "test"))))
    others += [_block(desk, (*at, "test", place)) for place in tests]
    return Subsystem(_block(desk, at)._replace(voting=voting), channels, others, shares)


def diagram(desk: StudyDesk) -> tuple[Block, list[Subsystem], str]:
    """The function, its subsystems as they are today, and what their shares are of."""
    today, chosen = desk.today and desk.today.standing, desk.chosen
    designs = {"Today": today} if today or not desk.today else {}
    if not (chosen and chosen.name == "Today" and designs):
        designs[chosen.name if chosen else "Design"] = chosen and chosen.standing
    count = len(tables_in(desk.draft.document, ("subsystem",)))
    measure = next((each.measure for each in designs.values() if each), "")
    return _block(desk, ()), [_subsystem(desk, index, designs) for index in range(count)], measure
