"""Seeded random subsystems with further tests, replacements and inner votes, and their plans."""

from dataclasses import replace

from pfdavg.hardware import Effect, Hardware, Voting
from pfdavg.schedule import FURTHER, MONTH, REPLACEMENT, YEAR
from tests.builders import random_component, random_schedule

TESTS, REPLACEMENTS = (FURTHER, FURTHER + 1, FURTHER + 3), (REPLACEMENT, REPLACEMENT + 1)
_VOTINGS = [(1, 1), (1, 1), (1, 1), (1, 2), (1, 2), (2, 2), (2, 3), (1, 3), (3, 4)]


def _component(rng, replacement):
    part = random_component(rng)
    shares = [0, 1, part.proof_test_coverage, part.partial_test_coverage, *rng.uniform(0, 1, 2)]
    tests = [Effect(kind, rng.choice(shares), rng.choice([0, 0.03])) for kind in TESTS]
    return replace(
        part,
        further_tests=tuple(each for each in tests if each.coverage),
        beyond_proof=sum(1 << e.kind for e in tests if e.coverage > part.proof_test_coverage),
        replacement=replacement if rng.random() < 0.7 else None,
        voting=Voting(*_VOTINGS[rng.integers(len(_VOTINGS))]),
        beta_factor=rng.choice([1, 0.5, 2]),
        floored=bool(rng.random() < 0.4),
    )


def random_structure(rng, high_demand):
    """With the harm of tests and fixed PFDs too, where the mode allows them."""
    count = int(rng.integers(1, 4))
    channels = [[_component(rng, kind) for kind in REPLACEMENTS[: rng.integers(1, 3)]]] * count
    if rng.random() < 0.3:
        channels[-1] = [*channels[0][1:], _component(rng, REPLACEMENTS[0])]
    subsystem = Hardware(
        required=int(rng.integers(1, count + 1)),
        channels=tuple(map(tuple, channels)),
        beta=rng.choice([0, 0.02, 0.1]),
        beta_d=rng.choice([0, 0.05]),
        beta_factor=rng.choice([1, 0.5, 2]),
        mttr=rng.choice([0, 24]),
        mrt=rng.choice([0, 72, 3000]),
        high_demand=high_demand,
    )
    if high_demand or rng.random() < 0.4:
        return subsystem
    fixed = rng.choice([0, 1e-3])
    return replace(
        subsystem.with_each_component(lambda part: replace(part, fixed_exposure=fixed)),
        bypass_per_proof_test=rng.choice([0, 8]),
        bypass_scope=rng.choice(["channel", "channel", "subsystem"]),
        left_disabled_per_proof_test=rng.choice([0, 0.01]),
        left_disabled_per_partial_test=rng.choice([0, 0.002]),
    )


def random_plan(rng):
    """Most further events are multiples or fractions of the proof interval, so that they meet."""
    schedule = random_schedule(rng)
    for kind in (*TESTS, *REPLACEMENTS):
        interval = schedule.proof_test_interval * rng.choice([1 / 3, 0.5, 2 / 3, 1, 2])
        choices = [None, interval, interval, rng.uniform(4 * MONTH, 3 * YEAR)]
        schedule = schedule.with_other(kind, choices[rng.integers(4)])
    if rng.random() < 0.15:
        schedule = replace(schedule, partial_test_interval=None, partial_test_times=(900, 3100))
    if rng.random() < 0.15:
        schedule = replace(schedule, staggered=False, proof_test_times=(6000, YEAR, 12500))
    return schedule
