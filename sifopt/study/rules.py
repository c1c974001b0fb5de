"""Rules that tie a study's keys together. Each rule yields its mistakes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pfdavg.hardware import Voting
from pfdavg.schedule import YEAR, Schedule
from sifopt.errors import KeyPath, shown
from sifopt.study import capacity
from sifopt.study.schema import DECISIONS, ComponentTable, StudyTable, SubsystemTable, Table
from sifopt.study.values import PDS_FACTORS, Span

_SLACK = 1 + 1e-12


class Breach(NamedTuple):
    """A broken rule. It is not reported if ``path``, or a key in ``relies_on``, was unreadable."""

    path: KeyPath
    message: str
    relies_on: tuple[KeyPath, ...] = ()


def _required(table: Table, at: KeyPath, examples: dict[str, str]) -> Iterator[Breach]:
    for key, example in examples.items():
        if not table.states(key):
            yield Breach((*at, key), f"{key} is missing. Add it, like {key} = {example}.")


def _listed(tables: Sequence[Any], at: KeyPath, header: str, most: int) -> Iterator[Breach]:
    if not tables:
        yield Breach(at, f"there is no {at[-1]}. Add one under {header}.")
    if len(tables) > most:
        yield Breach(at, f"there are {len(tables):,} {at[-1]} tables. Use {most} at most.")
    seen = Counter[str]()
    for index, table in enumerate(tables):
        seen[table.name] += 1
        if table.name and seen[table.name] == 2:
            message = f"name = {shown(table.name)} is a duplicate. Give each {at[-1]} its own name."
            yield Breach((*at, index, "name"), message)


def possible(table: SubsystemTable, key: str) -> list[Any]:
    """The values that a decision can take, today's included. A range gives its two ends."""
    choices = getattr(table, key)
    listed = [choices.low, choices.high] if isinstance(choices, Span) else list(choices)
    if table.current and table.current.states(key):
        listed.append(getattr(table.current, key))
    return listed


def is_open(table: SubsystemTable, key: str) -> bool:
    """Whether the search has a choice to make."""
    choices = getattr(table, key)
    return isinstance(choices, Span) or len(choices) > 1


def _component(table: ComponentTable, at: KeyPath, route: str) -> Iterator[Breach]:
    yield from _required(table, at, {"name": '"Ball valve"'})
    if table.weibull_scale and table.states("lambda_du"):
        yield Breach(
            (*at, "weibull_scale"), "weibull_scale takes the place of lambda_du. Keep one of them."
        )
    if not table.weibull_scale and not table.states("lambda_du"):
        message = 'lambda_du is missing. Add it, like lambda_du = "2.5e-6 /h".'
        yield Breach((*at, "lambda_du"), message, ((*at, "weibull_scale"),))
    if table.weibull_shape != 1 and not (table.useful_life or table.weibull_scale):
        yield Breach(
            (*at, "useful_life"),
            f"weibull_shape = {table.weibull_shape:g} needs useful_life, the time over which "
            'lambda_du is the mean. Add it, like useful_life = "10 y", or give weibull_scale '
            "in place of lambda_du.",
            ((*at, "weibull_scale"),),
        )
    if table.partial_test_coverage > table.whole_proof_test_coverage * _SLACK:
        yield Breach(
            (*at, "partial_test_coverage"),
            f"partial_test_coverage = {table.partial_test_coverage:g} is above proof_test_coverage "
            f"= {table.whole_proof_test_coverage:g}. A proof test finds all that a partial test "
            "finds: give both as shares of the whole lambda_du. If that figure covers what the "
            f"partial test leaves, write {{ of_remainder = {table.whole_proof_test_coverage:g} }}.",
        )
    pair = ("degradation_rate", "lambda_du_degraded")
    for given, other in (pair, pair[::-1]):
        if getattr(table, given) and not table.states(other):
            yield Breach(
                (*at, other), f"{other} is missing, and {given} has no effect without it. Add it."
            )
    if route == "1H" and not table.type:
        message = 'type is missing, and hardware_route = "1H" needs it. Add type = "A" or "B".'
        yield Breach((*at, "type"), message)


def _common_cause(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    votings: list[Voting] = possible(table, "voting")
    if not table.states("beta") and any(each.channels > 1 for each in votings):
        yield Breach(
            (*at, "beta"),
            "beta is missing, and the voting has more than one channel. Add the share of failures "
            "with a common cause, like beta = 0.1.",
        )
    beyond = [str(each) for each in votings if each.fault_tolerance and each not in PDS_FACTORS]
    if table.beta_factors is PDS_FACTORS and beyond:
        yield Breach(
            (*at, "beta_factors"),
            f'beta_factors = "pds" stops at 6 channels. Give a table that has {beyond[0]}.',
        )


def _calendar(table: SubsystemTable, at: KeyPath, mission: float) -> Iterator[Breach]:
    if table.partial_test_times and any(possible(table, "partial_test_interval")):
        yield Breach(
            (*at, "partial_test_times"),
            "partial_test_times takes the place of partial_test_interval. Keep one of them.",
        )
    shortest = {
        key: min(filter(None, possible(table, key)), default=None)
        for key in ("proof_test_interval", "partial_test_interval", "overhaul_interval")
    }
    if not (mission and shortest["proof_test_interval"] and table.voting):
        return
    densest = Schedule(**shortest, partial_test_times=table.partial_test_times)  # type: ignore[arg-type]
    events = densest.event_estimate(mission) * max(v.channels for v in possible(table, "voting"))
    if events > capacity.CALENDAR_EVENTS:
        key = min(shortest, key=lambda each: shortest[each] or float("inf"))
        yield Breach(
            (*at, key),
            f"{key} gives about {events:,.0f} tests over the channels and the mission, and the "
            f"limit is {capacity.CALENDAR_EVENTS:,}. Lengthen it, or shorten mission_time.",
        )


def _subsystem(table: SubsystemTable, at: KeyPath, study: StudyTable) -> Iterator[Breach]:
    examples = {"name": '"Valves"', "voting": '"1oo2"', "proof_test_interval": '"1 y"'}
    yield from _required(table, at, examples)
    yield from _common_cause(table, at)
    yield from _calendar(table, at, study.mission_time)
    for key in DECISIONS:
        if table.current and is_open(table, key) and not table.current.states(key):
            message = f"current has no {key}, which is not fixed. Add today's value to current."
            yield Breach((*at, "current", key), message)
    here = (*at, "component")
    yield from _listed(table.component, here, "[[subsystem.component]]", capacity.COMPONENTS)
    for index, component in enumerate(table.component):
        yield from _component(component, (*here, index), study.hardware_route)


def breaches(study: StudyTable) -> Iterator[Breach]:
    """Every rule that the study breaks."""
    yield from _required(study, (), {"format": "1", "name": '"My study"', "mission_time": '"20 y"'})
    if study.required_margin and not (study.target_sil or study.target_pfd):
        yield Breach(
            ("required_margin",),
            "required_margin has no target to apply to. Add target_sil or target_pfd.",
            (("target_sil",), ("target_pfd",)),
        )
    if study.economics and study.economics.demand_rate * YEAR > _SLACK:
        yield Breach(
            ("economics", "demand_rate"),
            f"demand_rate is {study.economics.demand_rate * YEAR:.3g} a year, and PFDavg is a "
            "low-demand measure, for one demand a year at most. Check the unit; high-demand "
            "mode (PFH) is not modelled.",
        )
    yield from _listed(study.subsystem, ("subsystem",), "[[subsystem]]", capacity.SUBSYSTEMS)
    for index, subsystem in enumerate(study.subsystem):
        yield from _subsystem(subsystem, ("subsystem", index), study)
