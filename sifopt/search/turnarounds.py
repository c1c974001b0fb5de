"""A study under one turnaround interval, and the choice among several."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor

from objectives.ties import significant
from sifopt import words
from sifopt.study.decisions import Choices
from sifopt.study.study import Study, Subsystem
from sifopt.study.values import Span

_NEAR = 1e-9
_MOST_MULTIPLES = 400


def shutdown_rule(counted: bool) -> str:
    """How shutdowns are charged, where the turnarounds' own cost is counted or not."""
    return (
        "A proof test on a turnaround costs no shutdown. At any other time each subsystem pays its "
        "own shutdown_cost, even where several stop the plant on the same day. The turnarounds' "
        f"own cost is {'counted once' if counted else 'not counted (no turnaround_cost)'}."
    )


def _on_turnarounds(choices: Choices, turnaround: float) -> tuple[float | None, ...]:
    """Each interval moved to the turnaround at or before it, or else to the first one."""
    if isinstance(choices, Span):
        first = max(floor(choices.low / turnaround + _NEAR), 1)
        count = min(ceil(choices.high / turnaround), first + _MOST_MULTIPLES)
        choices = tuple(min(n * turnaround, choices.high) for n in range(first, count + 1))
    moved = (hours and turnaround * max(floor(hours / turnaround + _NEAR), 1) for hours in choices)
    return tuple(dict.fromkeys(moved))


def _restricted(subsystem: Subsystem, turnaround: float) -> Subsystem:
    if not subsystem.proof_test_only_at_turnaround:
        return subsystem
    on_line = {each.kind for each in subsystem.template.tests if not each.shutdown}
    keys = ["proof_test_interval", "overhaul_interval"]
    keys += [each.name for each in subsystem.inner if each.kind and each.kind not in on_line]
    moved = {key: _on_turnarounds(subsystem.decisions[key], turnaround) for key in keys}
    offered = subsystem.decisions["proof_test_interval"]
    longest = offered.high if isinstance(offered, Span) else max(offered)
    return replace(
        subsystem,
        decisions={**subsystem.decisions, **moved, "staggered": (False,)},
        overdue=longest if turnaround > longest * (1 + _NEAR) else None,
    )


def candidates(study: Study) -> list[Study]:
    """The study under each turnaround interval, from the shortest; itself if it has none."""
    return [
        replace(
            study.under(hours),
            subsystems=tuple(_restricted(each, hours) for each in study.subsystems),
        )
        for hours in study.turnarounds
    ] or [study]


def overdue_reasons(study: Study) -> list[str]:
    """Why no design will do under this turnaround, whatever its PFD."""
    return [
        f"{each.name}: it is tested only at turnarounds, and "
        f"{words.duration(study.setting.turnaround)} is longer than its longest "
        f"proof_test_interval, {words.duration(each.overdue)}. "
        "Offer that interval if it is allowed, or shorter turnarounds."
        for each in study.subsystems
        if each.overdue
    ]


def choose(failures: Sequence[tuple[int, ...]], costs: Sequence[float] = ()) -> int:
    """Of the candidates with the fewest of each failing in turn, the cheapest, then the longest.

    Give no ``costs`` where a turnaround's own is unknown: more of them would always look free.
    """
    rounded = significant(costs or [0.0] * len(failures))
    return min(range(len(failures)), key=lambda index: (failures[index], rounded[index], -index))
