"""Warnings on a study's inputs: optimistic defaults, likely slips, and keys with no effect."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from pfdavg.schedule import DAY, YEAR
from sifopt import words
from sifopt.design import Design, SubsystemDesign
from sifopt.study.study import Study, Subsystem
from sifopt.study.values import PDS_FACTORS

#: Per hour. A dangerous rate above about one a year is more likely a wrong unit.
_SUSPECT_RATE = 1 / YEAR
_SUSPECT_LOW_RATE = 0.999e-9
_SUSPECT_TURNAROUND = 30 * DAY
_SUSPECT_PROOF_INTERVAL = 7 * DAY
_USUAL_USEFUL_LIFE = 12 * YEAR

_DEFAULTS = {
    "proof_test_coverage": "Proof tests are taken as perfect (no proof_test_coverage) for {}.",
    "useful_life": "Failure rates are taken to hold for over 12 y without renewal "
    "(no useful_life) for {}.",
    "mrt": "No repair time follows a test (no mrt) for {}.",
    "mttr": "No repair time follows a detected or safe failure (no mttr) for {}.",
    "beta_factors": "Votings are compared at one beta (no beta_factors) for {}; "
    'that favours 2oo3 and the like. Try beta_factors = "pds".',
    "beta": "Channels are taken as wholly independent (beta = 0) for {}.",
    "harmless": "Partial tests are taken as harmless (no wear_per_partial_test or "
    "partial_test_trip_probability) for {}.",
    "equipment_type": "Partial test equipment is taken as type A "
    "(no partial_test_equipment_type) for {}.",
    "overhaul_cost": "Overhauls are taken as free (no overhaul_cost) for {}, "
    "so the search takes as many as it can.",
    "lambda_s": "Safe failures are taken as never happening (no lambda_s) for {}.",
}


def _leanings(
    study: Study, subsystem: Subsystem, table: dict[str, Any], parts: list[SubsystemDesign]
) -> Iterator[tuple[str, str]]:
    """The optimistic defaults in use, each with the name of what uses it."""
    name, components = f'"{subsystem.name}"', table["component"]
    failures = [device.failures for device in subsystem.devices]
    votings = subsystem.possible("voting")
    redundant = [voting for voting in votings if voting.fault_tolerance]
    partial_tests = any(part.partial_tests_per_year for part in parts)
    overhaul = max((part.overhaul_interval_h or math.inf for part in parts), default=0)
    for device, component in zip(subsystem.devices, components, strict=True):
        ageless = not device.useful_life and device.failures.weibull_shape == 1
        if ageless and min(overhaul, study.setting.mission) > _USUAL_USEFUL_LIFE:
            yield "useful_life", f'"{device.name}"'
        if "proof_test_coverage" not in component:
            yield "proof_test_coverage", f'"{device.name}"'
    overhauled = any((p.overhaul_interval_h or math.inf) < study.setting.mission for p in parts)
    if (
        overhauled
        and len(subsystem.possible("overhaul_interval")) > 1
        and "overhaul_cost" not in table
    ):
        yield "overhaul_cost", name
    if "mrt" not in table:
        yield "mrt", name
    needs_two = any(voting.required > 1 for voting in votings)
    if "mttr" not in table and any(f.lambda_dd or (needs_two and f.lambda_s) for f in failures):
        yield "mttr", name
    flattered = any(
        PDS_FACTORS.get(v, 2) > 1 and v not in subsystem.beta_factors for v in redundant
    )
    if len(votings) > 1 and (flattered or (len(redundant) > 1 and "beta_factors" not in table)):
        yield "beta_factors", name
    if redundant and subsystem.template.hardware.beta == 0:
        yield "beta", name
    wear = any("wear_per_partial_test" in component for component in components)
    if partial_tests and not wear and "partial_test_trip_probability" not in table:
        yield "harmless", name
    simple = any(device.type == "A" for device in subsystem.devices)
    tester = subsystem.template.partial_test_equipment_type
    if partial_tests and simple and not tester and study.setting.hardware_route == "1H":
        yield "equipment_type", name
    trips_matter = study.setting.economics.spurious_trip_cost or "spurious_trips_per_year" in (
        *study.objectives,
        *study.limits,
    )
    if trips_matter and not any("lambda_s" in component for component in components):
        yield "lambda_s", name


def optimistic_defaults(study: Study, designs: Sequence[Design]) -> Iterator[str]:
    """One warning for each default that flatters these designs."""
    users = defaultdict(list)
    for index, subsystem in enumerate(study.subsystems):
        parts = [design.subsystems[index] for design in designs]
        table = study.document["subsystem"][index]
        for default, name in _leanings(study, subsystem, table, parts):
            users[default].append(name)
    for default, text in _DEFAULTS.items():
        if default in users:
            yield text.format(words.listing(list(dict.fromkeys(users[default])), most=8))
    if study.setting.hardware_route == "none":
        yield 'Hardware fault tolerance is not checked (hardware_route = "none").'


def _subsystem_slips(subsystem: Subsystem, mission: float) -> Iterator[str]:
    for device in subsystem.devices:
        for key in ("lambda_du", "lambda_dd", "lambda_s"):
            rate = getattr(device.failures, key)
            if rate > _SUSPECT_RATE * (1 if key == "lambda_du" else 10):
                yield (
                    f'{key} of "{device.name}" is {words.amount(rate * YEAR)} failures a year. '
                    "Check its unit."
                )
            elif 0 < rate < _SUSPECT_LOW_RATE:
                yield f'{key} of "{device.name}" is only {rate:.2g} /h. Check its unit.'
    proofs = [*filter(None, subsystem.possible("proof_test_interval"))] or [mission]
    life = max(min(each or mission, mission) for each in subsystem.possible("overhaul_interval"))
    if late := [time for time in subsystem.proof_test_times if time >= life]:
        yield f"proof_test_times has {words.duration(late[0])}, which no channel lives to see."
    if min(proofs) < _SUSPECT_PROOF_INTERVAL:
        yield f"proof_test_interval is as short as {words.duration(min(proofs))}. Check its unit."
    partials = [*filter(None, subsystem.possible("partial_test_interval"))]
    key = "partial_test_interval" if partials else "partial_test_times"
    partials = partials or list(subsystem.partial_test_times)
    if partials and max(partials) >= max(proofs):
        yield (
            f"{key} has {words.duration(max(partials))}, no shorter than the proof_test_interval, "
            "so that partial test never happens."
        )
    tested = partials or any(subsystem.possible("partial_test_count"))
    if tested and not any(each.failures.partial_test_coverage for each in subsystem.devices):
        yield "partial tests find nothing, since no component has a partial_test_coverage."


def slips(study: Study) -> Iterator[str]:
    """Values that are allowed but probably not meant."""
    for subsystem in study.subsystems:
        for text in _subsystem_slips(subsystem, study.setting.mission):
            yield f"{subsystem.name}: {text}"
    if study.turnarounds and study.turnarounds[0] < _SUSPECT_TURNAROUND:
        yield (
            f"turnaround_interval is as short as {words.duration(study.turnarounds[0])}. "
            "Check its unit."
        )
    economics = study.setting.economics
    if economics.accident_cost and not economics.demand_rate:
        yield "accident_cost has no effect without a demand_rate."
    if not study.has_costs and "cost_per_year" in (*study.objectives, *study.limits):
        yield "cost_per_year is 0 for every design, since the study gives no costs."
