"""The defaults that a result leans on. All go in the report, and the boldest are warnings too."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from objectives.equipment import Device
from pfdavg.schedule import YEAR
from sifopt import words
from sifopt.scoring.design import Design, SubsystemDesign, option_of
from sifopt.study.datasheet import SAFE_RATES
from sifopt.study.schema import ComponentTable
from sifopt.study.study import Study, Subsystem
from sifopt.study.values import PDS_FACTORS

_USUAL_USEFUL_LIFE = 12 * YEAR

_WARNED = {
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
    "partial_test_cost": "Partial tests are taken as free (no partial_test_cost) for {}.",
    "cost": "A further test is taken as free (no cost) for {}.",
    "replacement_cost": "Replacements are taken as free (no replacement_cost or price) for {}.",
    "lambda_s": "Safe failures are taken as never happening (no lambda_s) for {}.",
    "unchecked": 'Hardware fault tolerance is not checked (hardware_route = "none") for {}.',
}
_LISTED = {
    "route": "Fault tolerance is judged by IEC 61511 (no hardware_route) for {}.",
    "capability": "Systematic capability is not checked (no systematic_capability) for {}.",
    "type": "The diagnostic coverage that type B needs is not checked (no type) for {}.",
    "no_claim": "An SFF or a diagnostic coverage that is not stated is taken as 0 for {}.",
    "no_coverage": "All of lambda_d is taken as undetected (no diagnostic_coverage) for {}.",
    "lambda_dd": "No dangerous failure is detected (no lambda_dd) for {}.",
    "no_safe_rate": "Safe failures add no spurious trips (no lambda_s) for {}.",
    "repair": "A channel with a detected failure is down until repaired, and does not trip "
    "(no on_detected_failure) for {}.",
    "beta_d": "Detected failures share beta (no beta_d) for {}.",
    "beta_s": "Safe failures share beta (no beta_s) for {}.",
    "unscaled": "Beta is not scaled for the voting (no beta_factors) for {}.",
    "ageing": "Failure rates do not rise with age (no weibull_shape) for {}.",
    "proof_wear": "Proof tests cause no wear (no wear_per_proof_test) for {}.",
    "partial_wear": "Partial tests cause no wear (no wear_per_partial_test) for {}.",
    "no_trip": "Partial tests cause no trip (no partial_test_trip_probability) for {}.",
    "unfound": "Partial tests find nothing (no partial_test_coverage) in {}.",
    "tester": "Partial test equipment never fails (no partial_test_unavailability) for {}.",
    "bypass": "Proof tests need no bypass (no bypass_per_proof_test) for {}.",
    "scope": "A bypass takes out one channel at a time (no bypass_scope) for {}.",
    "disabled": "No proof test leaves a channel disabled (no left_disabled_per_proof_test) for {}.",
    "left": "No partial test leaves a channel disabled (no left_disabled_per_partial_test) for {}.",
    "test_wear": "A further test causes no wear (no wear) for {}.",
    "test_trip": "A further test causes no trip (no trip_probability) for {}.",
    "on_line": "A further test needs no shutdown (no shutdown) for {}.",
    "unannounced": "One tripped unit waits for a proof test (no trips_announced) for {}.",
    "certain": "Failure rates are taken as exact (no error_factor) for {}.",
}
_OF_STUDY = {
    "sil_basis": "The SIL is read from the mission's mean {}, not its worst year (no sil_basis).",
    "required_margin": "No margin below the {} limit is asked for (no required_margin).",
    "model": "{} is integrated by the exact model (no model).",
}


def _of_component(
    device: Device, table: ComponentTable, route: str, age: float, partial_tests: bool
) -> dict[str, object]:
    failures = device.failures
    timed = failures.lambda_du or failures.degradation_rate
    constant = timed and failures.weibull_shape == 1
    by_rates = device.diagnostic_coverage.by_rates
    split = table.states("diagnostic_coverage") or table.states("lambda_dd")
    claims = map(table.states, ("safe_failure_fraction", "diagnostic_coverage"))
    return {
        "proof_test_coverage": timed and not table.states("proof_test_coverage"),
        "useful_life": constant and not device.useful_life and age > _USUAL_USEFUL_LIFE,
        "capability": not device.systematic_capability,
        "type": route in ("61511", "2H") and not (device.type or device.certified_sil),
        "no_claim": not by_rates and not all(claims),
        "no_coverage": table.states("lambda_d") and not (split or table.lambda_du),
        "lambda_dd": by_rates and not (split or table.states("lambda_d")),
        "no_safe_rate": not any(map(table.states, SAFE_RATES)),
        "ageing": constant and not table.states("weibull_shape"),
        "proof_wear": timed and not table.states("wear_per_proof_test"),
        "partial_wear": timed and partial_tests and not table.states("wear_per_partial_test"),
        "unfound": partial_tests and not failures.partial_test_coverage,
        "certain": not table.states("error_factor"),
    }


def _of_subsystem(
    study: Study, subsystem: Subsystem, parts: list[SubsystemDesign]
) -> dict[str, object]:
    states, route = subsystem.table.states, subsystem.template.hardware_route
    tables, failures = subsystem.table.component, [each.failures for each in subsystem.devices]
    votings = subsystem.possible("voting")
    redundant = [voting for voting in votings if voting.fault_tolerance]
    inner = [v for each in subsystem.inner if not each.kind for v in each.possible]
    built = {option_of(part).equipment.hardware.voting for part in parts}
    several = any(voting.channels > 1 for voting in (*built, *inner))
    partial_tests = any(part.partial_tests_per_year for part in parts)
    overhauled = any((p.overhaul_interval_h or math.inf) < study.setting.mission for p in parts)
    needs_two = any(voting.required > 1 for voting in votings)
    unscaled = [
        v for v in redundant if PDS_FACTORS.get(v, 2) > 1 and v not in subsystem.beta_factors
    ]
    wear = any(each.states("wear_per_partial_test") for each in tables)
    simple = any(each.type == "A" and not each.certified_sil for each in subsystem.devices)
    judged = (*study.objectives, *study.limits)
    trips_matter = study.setting.economics.spurious_trip_cost or "spurious_trips_per_year" in judged
    tests = [t for t in subsystem.table.test if any(p.test_intervals_h[t.name] for p in parts)]
    replaced = [t for t in tables if any(p.replacement_intervals_h.get(t.name) for p in parts)]
    high_demand = subsystem.template.hardware.high_demand  # which refuses the keys of outages
    return {
        "cost": study.has_costs and not all(each.states("cost") for each in tests),
        "replacement_cost": study.has_costs
        and not all(each.states("replacement_cost") or each.states("price") for each in replaced),
        "test_wear": not all(each.states("wear") for each in tests),
        "test_trip": not all(each.shutdown or each.states("trip_probability") for each in tests),
        "on_line": not all(each.states("shutdown") for each in tests),
        "unannounced": any(v.required > 1 for v in inner)
        and not any(each.states("trips_announced") for each in tables),
        "overhaul_cost": overhauled
        and len(subsystem.possible("overhaul_interval")) > 1
        and not states("overhaul_cost"),
        "partial_test_cost": partial_tests
        and subsystem.table.proof_test_cost
        and not states("partial_test_cost"),
        "mrt": not states("mrt") and any(f.lambda_du or f.degradation_rate for f in failures),
        "mttr": not states("mttr")
        and any(f.lambda_dd or (needs_two and f.lambda_s + f.lambda_dd_tripping) for f in failures),
        "beta_factors": (
            len(votings) > 1 and (unscaled or (len(redundant) > 1 and not states("beta_factors")))
        )
        or (len({v for v in inner if v.fault_tolerance}) > 1 and not states("beta_factors")),
        "beta": (redundant or any(v.fault_tolerance for v in inner))
        and subsystem.template.hardware.beta == 0,
        "harmless": partial_tests and not wear and not states("partial_test_trip_probability"),
        "equipment_type": partial_tests
        and simple
        and route == "1H"
        and not states("partial_test_equipment_type"),
        "lambda_s": trips_matter
        and not any(each.states(key) for each in tables for key in SAFE_RATES),
        "unchecked": route == "none",
        "route": not states("hardware_route") and "hardware_route" not in study.document,
        "repair": any(f.lambda_dd for f in failures) and not states("on_detected_failure"),
        "beta_d": several and any(f.detected_rate for f in failures) and not states("beta_d"),
        "beta_s": several and any(f.lambda_s for f in failures) and not states("beta_s"),
        "unscaled": len(votings) == 1 and unscaled,
        "tester": partial_tests and not high_demand and not states("partial_test_unavailability"),
        "no_trip": partial_tests and not states("partial_test_trip_probability"),
        "left": partial_tests and not high_demand and not states("left_disabled_per_partial_test"),
        "bypass": not high_demand and not states("bypass_per_proof_test"),
        "scope": several and subsystem.table.bypass_per_proof_test and not states("bypass_scope"),
        "disabled": not high_demand and not states("left_disabled_per_proof_test"),
    }


def _labels(subsystems: Sequence[Subsystem]) -> dict[tuple[str, str], str]:
    """Each component's name, after its subsystem's where another subsystem has the same."""
    pairs = [(each.name, device.name) for each in subsystems for device in each.devices]
    counts = Counter(name for _, name in pairs)
    return {pair: ".".join(pair) if counts[pair[1]] > 1 else pair[1] for pair in pairs}


def _oldest(device: Device, parts: Sequence[SubsystemDesign], mission: float) -> float:
    schedules = {id(part): option_of(part).schedule for part in parts}.values()
    return max(
        (each.service_life(mission, device.failures.replacement) for each in schedules), default=0
    )


def _users(
    study: Study, designs: Sequence[Design], further: Sequence[Sequence[SubsystemDesign]] = ()
) -> dict[str, list[str]]:
    """The names of what leans on each default."""
    users, labels = defaultdict(list), _labels(study.subsystems)
    for index, subsystem in enumerate(study.subsystems):
        parts = [design.subsystems[index] for design in designs]
        parts += further[index] if further else ()
        fitted = {name for part in parts for name in part.components}
        route, tested = (
            subsystem.template.hardware_route,
            any(p.partial_tests_per_year for p in parts),
        )
        found = [
            (
                labels[subsystem.name, device.name],
                _of_component(
                    device, table, route, _oldest(device, parts, study.setting.mission), tested
                ),
            )
            for device, table in subsystem.entered
            if device.name in fitted or not parts
        ]
        for name, leans in (*found, (subsystem.name, _of_subsystem(study, subsystem, parts))):
            for default in filter(leans.get, leans):
                users[default].append(name)
    return users


def optimistic_defaults(
    study: Study, designs: Sequence[Design], further: Sequence[Sequence[SubsystemDesign]] = ()
) -> Iterator[str]:
    """One warning for each default that flatters these designs, or ``further`` options."""
    users = _users(study, designs, further)
    for default, text in _WARNED.items():
        if default in users:
            yield text.format(words.names(users[default], most=8))


def every_default(study: Study, design: Design) -> Iterator[str]:
    """A sentence for each default behind a design's figures, the boldest first."""
    users = _users(study, [design])
    labels = _labels(study.subsystems)
    components = [labels[part.name, name] for part in design.subsystems for name in part.components]
    subsystems = [part.name for part in design.subsystems]
    for default, text in (_WARNED | _LISTED).items():
        if names := users.get(default):
            whole = "every subsystem" if names == subsystems else "every component"
            everything = len(names) > 2 and names in (subsystems, components)
            yield text.format(whole if everything else words.names(names, most=len(names)))
    for key, text in _OF_STUDY.items():
        if key not in study.document and (study.target or key != "required_margin"):
            yield text.format(study.setting.mode.name)


def default_key(warning: str) -> str | None:
    """The key whose absence a warning notes; None if it is no such note."""
    noted = (text for text in _WARNED.values() if warning.startswith(text.partition("{}")[0]))
    match = re.search(r"\(no (\w+)", next(noted, ""))
    return match and match[1]
