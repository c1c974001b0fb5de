"""Rules that tie a study's keys together. Each rule yields its mistakes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

from pfdavg.hardware import Voting
from pfdavg.schedule import Schedule
from sifopt.errors import KeyPath, shown, suggestion
from sifopt.study import capacity
from sifopt.study.breach import Breach, in_range, required
from sifopt.study.component_rules import component_breaches
from sifopt.study.decisions import decisions, inner_decisions, possible
from sifopt.study.mode_rules import mode_breaches
from sifopt.study.quantities import plain
from sifopt.study.schema import (
    CurrentTable,
    StudyTable,
    SubsystemTable,
)
from sifopt.study.structure_rules import structure_breaches
from sifopt.study.values import PDS_FACTORS

TWICE = "is on two subsystems of one function. Give each piece of equipment its own label."


def _listed(tables: Sequence[Any], at: KeyPath, header: str) -> Iterator[Breach]:
    if not tables:
        yield Breach(at, f"there is no {at[-1]}. Add one under {header}.")
    seen = Counter[str]()
    for index, table in enumerate(tables):
        seen[table.name] += 1
        if table.name and seen[table.name] == 2:
            message = f"name = {shown(table.name)} is a duplicate. Give each {at[-1]} its own name."
            yield Breach((*at, index, "name"), message)


def _common_cause(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    votings: list[Voting] = possible(table, "voting")
    if not table.states("beta") and any(each.channels > 1 for each in votings):
        yield Breach(
            (*at, "beta"),
            "beta is missing, and the voting has more than one channel. Add the share of failures "
            "with a common cause, like beta = 0.1.",
        )
    elif not table.states("beta"):
        for each in table.component:
            if any(voting.channels > 1 for voting in possible(each, "voting")):
                yield Breach(
                    (*at, "beta"),
                    f"beta is missing, and {shown(each.name)} has more than one unit. Add the "
                    "share of failures with a common cause, like beta = 0.1.",
                )
                break
    yield from in_range(table, at, "beta", table.beta)
    beyond = [str(each) for each in votings if each.fault_tolerance and each not in PDS_FACTORS]
    if table.beta_factors is PDS_FACTORS and beyond:
        yield Breach(
            (*at, "beta_factors"),
            f'beta_factors = "pds" stops at 6 channels. Give a table that has {beyond[0]}.',
        )


def _one_way(table: SubsystemTable, at: KeyPath, kind: str) -> Iterator[Breach]:
    """Each kind of test is given by its interval, its times or its count, and by only one."""
    interval, times, count = (f"{kind}_test_{way}" for way in ("interval", "times", "count"))
    today = table.current or CurrentTable()
    listed = [times] if getattr(table, times) else []
    given = [key for key in (interval, count) if getattr(table, key) != (None,)] + listed
    current = [key for key in (interval, count) if getattr(today, key) is not None] + listed
    for keys in [keys for keys in (given, current) if len(keys) > 1][:1]:
        yield Breach((*at, keys[1]), f"{keys[1]} takes the place of {keys[0]}. Keep one of them.")
    if kind == "proof" and not any(map(table.states, (interval, times, count))):
        message = f'{interval} is missing. Add it, like {interval} = "1 y".'
        yield Breach((*at, interval), message, ((*at, times), (*at, count)))
    uneven = [key for key in given + current if key != interval]
    if kind == "proof" and uneven and True in possible(table, "staggered"):
        message = f"staggered needs even proof intervals. Remove it, or {uneven[0]}."
        yield Breach((*at, "staggered"), message)


def _calendar(table: SubsystemTable, at: KeyPath, mission: float) -> Iterator[Breach]:
    if not (mission and table.voting):
        return
    shortest = {
        key: min(filter(None, possible(table, key)), default=mission)
        for key in ("proof_test_interval", "partial_test_interval", "overhaul_interval")
    }

    others = {
        (*each.at, each.key): (each.kind, min(filter(None, each.possible), default=mission))
        for each in inner_decisions(table)
        if each.kind
    }

    def most(kind: str) -> tuple[float, ...]:
        count = max(filter(None, possible(table, f"{kind}_test_count")), default=0)
        return getattr(table, f"{kind}_test_times") or (0.0,) * count

    proof, partial, overhaul = shortest.values()
    densest = Schedule(
        proof, partial, overhaul, False, most("partial"), most("proof"), tuple(others.values())
    )
    events = densest.event_estimate(mission) * max(v.channels for v in possible(table, "voting"))
    if events > capacity.CALENDAR_EVENTS:
        paths: dict[KeyPath, float] = {(key,): hours for key, hours in shortest.items()}
        paths |= {path: hours for path, (_, hours) in others.items()}
        path = min(paths, key=paths.__getitem__)
        yield Breach(
            (*at, *path),
            f"{path[-1]} gives about {events:,.0f} tests over the channels and the mission, and "
            f"the limit is {capacity.CALENDAR_EVENTS:,}. Lengthen it, or shorten mission_time.",
        )


def _channels(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    """With diverse channels, a channel that no component names would lack its main device."""
    named = {channel for each in table.component for channel in each.channels}
    if not (named and table.voting):
        return
    count = max(voting.channels for voting in possible(table, "voting"))
    keys = tuple((*at, "component", index, "channels") for index in range(len(table.component)))
    if missing := sorted(set(range(1, count + 1)) - named):
        message = (
            f"the voting has {count} channels, and no component names channel {missing[0]}. "
            "Add it to the channels of the components that it has."
        )
        yield Breach((*at, "voting"), message, keys)
    for key, component in zip(keys, table.component, strict=True):
        if max(component.channels, default=0) > count:
            yield Breach(
                key, f"channels goes past the voting's {count}. Number them from 1 to {count}."
            )


def _alternatives(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    groups = table.alternatives
    keys = tuple(
        (*at, "component", index, key)
        for index in range(len(table.component))
        for key in ("name", "alternative_for", "channels")
    )
    mixes = prod(map(len, groups.values()))
    if mixes <= capacity.MIXES < mixes * prod(len(each.voting) for each in table.component):
        message = f"the components' votings give over {capacity.MIXES:,} mixes. Offer fewer."
        yield Breach((*at, "component"), message)
    if mixes > capacity.MIXES:
        message = f"alternative_for gives over {capacity.MIXES:,} mixes of components. Offer fewer."
        yield Breach((*at, "alternative_for"), message)
    today = table.current.components if table.current else ()
    here = (*at, "current", "components")
    for name in set(today) - {each.name for each in table.component}:
        cure = suggestion(name, [each.name for each in table.component])
        yield Breach(
            here, f"components has {shown(name)}, which is no component here. {cure}", keys
        )
    for position, group in groups.items():
        if len({frozenset(each.channels) for each in group}) > 1:
            message = f"the alternatives for {shown(position)} differ in channels. Make them alike."
            yield Breach((*at, "alternative_for"), message, keys)
        if table.current and sum(each.name in today for each in group) != 1:
            message = (
                f"components must name today's one choice for {shown(position)}. "
                f"Write it like components = [{shown(group[0].name)}]."
            )
            yield Breach(here, message, keys)


def _fitted(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    names = [each.name for each in table.component]
    keys = tuple((*at, "component", index, "name") for index in range(len(names)))
    if table.fitted and table.alternatives and not table.fitted.components:
        message = "fitted must list its components, since the subsystem has alternatives. Add them."
        yield Breach((*at, "fitted"), message)
    for each in table.fitted.components if table.fitted else ():
        if each.price is None and each.name not in names:
            message = f"fitted has {shown(each.name)}, which is no component here and has no price."
            yield Breach((*at, "fitted"), f"{message} {suggestion(each.name, names)}", keys)


def _turnaround(table: SubsystemTable, at: KeyPath, study: StudyTable) -> Iterator[Breach]:
    key = "proof_test_only_at_turnaround"
    if table.proof_test_only_at_turnaround and not study.turnarounds:
        message = f"{key} needs a turnaround_interval. Add one, or give --turnaround."
        yield Breach((*at, key), message, (("turnaround_interval",),))
    if table.proof_test_only_at_turnaround and (
        table.proof_test_times or any(table.proof_test_count)
    ):
        yield Breach(
            (*at, key), f"{key} sets the proof tests' times itself. Give a proof_test_interval."
        )


def _subsystem(table: SubsystemTable, at: KeyPath, study: StudyTable) -> Iterator[Breach]:
    yield from required(table, at, {"name": '"Valves"', "voting": '"1oo2"'})
    yield from _one_way(table, at, "proof")
    yield from _one_way(table, at, "partial")
    yield from _channels(table, at)
    yield from _turnaround(table, at, study)
    yield from _alternatives(table, at)
    yield from _fitted(table, at)
    yield from _common_cause(table, at)
    yield from _calendar(table, at, study.mission_time)
    yield from structure_breaches(table, at)
    for each in decisions(table):
        if (table.current or each.table.current) and not each.is_settled:
            message = (
                f"current has no {each.key}, which is not fixed. Add today's value to current."
            )
            yield Breach((*at, *each.at, "current", each.key), message)
    if table.test:
        yield from _listed(table.test, (*at, "test"), "[[subsystem.test]]")
    here = (*at, "component")
    yield from _listed(table.component, here, "[[subsystem.component]]")
    for index, component in enumerate(table.component):
        route = table.hardware_route or study.hardware_route
        yield from component_breaches(component, (*here, index), route)


def breaches(study: StudyTable) -> Iterator[Breach]:
    """Every rule that the study breaks."""
    yield from required(study, (), {"format": "1", "name": '"My study"', "mission_time": '"20 y"'})
    figure = "target_pfh" if study.high_demand else "target_pfd"
    for key in ("required_margin", "target_confidence"):
        if getattr(study, key) and not (study.target_sil or study.target_figure):
            message = f"{key} has no target to apply to. Add target_sil or {figure}."
            yield Breach(
                (key,), message, tuple((f"target_{x}",) for x in ("sil", "pfd", "rrf", "pfh"))
            )
    if study.turnaround_cost and not study.turnarounds:
        message = "turnaround_cost needs a turnaround_interval. Add one, or give --turnaround."
        yield Breach(
            ("turnaround_cost",),
            message,
            (("turnaround_interval",), ("current_turnaround_interval",)),
        )
    yield from mode_breaches(study)
    yield from _listed(study.subsystem, ("subsystem",), "[[subsystem]]")
    labels = [plain(each.shared_as) for each in study.subsystem]
    for index, subsystem in enumerate(study.subsystem):
        if labels[index] and labels[index] in labels[:index]:
            yield Breach(
                ("subsystem", index, "shared_as"),
                f"shared_as = {shown(subsystem.shared_as)} {TWICE}",
            )
        yield from _subsystem(subsystem, ("subsystem", index), study)
