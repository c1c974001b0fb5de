"""A plant's work by month, from what each planned subsystem's calendar depends on."""

import json
from collections import Counter
from collections.abc import Iterable
from math import ceil

import numpy as np

from objectives.equipment import Option
from pfdavg.arrays import Ints
from pfdavg.events import work_due
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import FURTHER, INSTANT, KINDS, MONTH, REPLACEMENT, Schedule

#: The columns of a workload. All further tests share one, and so do all replacements.
WORK = ("Partial tests", "Proof tests", "Overhauls", "Further tests", "Replacements")
_COLUMN = np.minimum(np.arange(KINDS), FURTHER) + (np.arange(KINDS) >= REPLACEMENT)


def outline(option: Option, mission: float) -> str:
    """All that sets a subsystem's work, as JSON. Subsystems that differ only in rates share it."""
    equipment, plan = option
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
    return json.dumps([mission, calendar, plan.staggered, lists, channels])


def by_month(outlines: Iterable[str], mission: float) -> Ints:
    """A row a month, and a column for each of ``WORK``. Replacements are counted in units."""
    counts = np.zeros((ceil(mission / MONTH), len(WORK)), np.intp)
    for text, number in Counter(outlines).items():
        own, (proof, partial, overhaul), staggered, lists, channels = json.loads(text)
        partials, proofs, others = lists
        schedule = Schedule(
            proof, partial, overhaul, staggered, (*partials,), (*proofs,), (*map(tuple, others),)
        )
        parts = tuple(
            tuple(Component(0, beyond_proof=beyond, replacement=kind) for beyond, kind, _ in each)
            for each in channels
        )
        work = work_due(Hardware(1, parts), schedule, own)
        for channel, (times, kinds) in zip(channels, work, strict=True):
            units = np.ones(KINDS, np.intp)
            for _, kind, count in channel:
                if kind:
                    units[kind] = count
            months = ((times + INSTANT / 2) // MONTH).astype(np.intp)
            np.add.at(counts, (months, _COLUMN[kinds]), number * units[kinds])
    return counts
