"""A plant's work by month, from what each planned subsystem's calendar depends on."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from objectives.equipment import Option
from objectives.occasions import stopping
from pfdavg.arrays import Floats, Ints
from pfdavg.events import work_due
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import FURTHER, INSTANT, KINDS, MONTH, REPLACEMENT, Schedule

#: The columns of a workload. All further tests share one, and so do all replacements.
WORK = ("Partial tests", "Proof tests", "Overhauls", "Further tests", "Replacements")
_COLUMN = np.minimum(np.arange(KINDS), FURTHER) + (np.arange(KINDS) >= REPLACEMENT)


class Work(NamedTuple):
    """One piece of equipment, with the numbers of the functions that it serves."""

    tag: str
    functions: tuple[int, ...]
    outline: str
    components: list[str]


class Due(NamedTuple):
    """One channel's events, in time order."""

    times: Floats
    kinds: Ints
    units: Ints  #: for each kind, how many units one event works on
    names: dict[int, str]  #: of each kind
    stopping: int  #: the kinds that need a shutdown


def outline(option: Option, mission: float, at_turnarounds: bool) -> str:
    """All that sets a subsystem's work, as JSON. Subsystems that differ only in rates share it."""
    equipment, plan = option
    stops = sum(1 << each.kind for each in equipment.tests if each.shutdown)
    if equipment.prices.shutdown_cost or at_turnarounds:
        stops = stopping(equipment)
    calendar = [plan.proof_test_interval, plan.partial_test_interval, plan.overhaul_interval]
    lists = [plan.partial_test_times, plan.proof_test_times, plan.others]
    channels = [
        [
            [part.beyond_proof, part.replacement, part.voting.channels]
            for part in channel
            if part.beyond_proof or part.replacement
        ]
        for channel in equipment.hardware.channels
    ]
    names = list(equipment.event_names.items())
    return json.dumps([mission, calendar, plan.staggered, lists, channels, names, stops])


def due(text: str) -> Iterator[Due]:
    """Each channel's work, from an outline."""
    mission, intervals, staggered, lists, channels, names, stops = json.loads(text)
    (proof, partial, overhaul), (partials, proofs, others) = intervals, lists
    schedule = Schedule(
        proof, partial, overhaul, staggered, (*partials,), (*proofs,), (*map(tuple, others),)
    )
    parts = tuple(
        tuple(Component(0, beyond_proof=beyond, replacement=kind) for beyond, kind, _ in each)
        for each in channels
    )
    work = work_due(Hardware(1, parts), schedule, mission)
    for channel, (times, kinds) in zip(channels, work, strict=True):
        units = np.ones(KINDS, np.intp)
        for _, kind, count in channel:
            if kind:
                units[kind] = count
        yield Due(times, kinds, units, dict(names), stops)


def by_month(outlines: Iterable[str], mission: float) -> Ints:
    """A row a month, and a column for each of ``WORK``. Replacements are counted in units."""
    counts = np.zeros((ceil(mission / MONTH), len(WORK)), np.intp)
    for text, number in Counter(outlines).items():
        for times, kinds, units, *_ in due(text):
            months = ((times + INSTANT / 2) // MONTH).astype(np.intp)
            np.add.at(counts, (months, _COLUMN[kinds]), number * units[kinds])
    return counts
