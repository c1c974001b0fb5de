"""Warnings on a study's inputs: likely slips, and keys with no effect."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from objectives.equipment import Device
from objectives.sil import LOW_DEMAND
from objectives.uncertainty import Lognormal
from pfdavg.schedule import DAY, YEAR
from sifopt import words
from sifopt.scoring.design import Design, option_of, turnaround_of
from sifopt.scoring.today import on_turnarounds
from sifopt.study import datasheet, quantities
from sifopt.study.editing import writes_1oo2d
from sifopt.study.schema import ComponentTable
from sifopt.study.study import Study, Subsystem

#: Per hour. A dangerous rate above about one a year is more likely a wrong unit.
_SUSPECT_RATE = 1 / YEAR
#: A rate this low is more likely an hourly one with a yearly unit. Certified electronics do reach
#: it, so a rate that is written by the hour or in FIT may be a hundred times lower.
_SUSPECT_LOW_RATE = 0.999e-9
_HOURLY = re.compile(r"^(?!mttf).*(?:fits?|(?<![a-z])(?:h|hrs?|hours?)\.?(?: ?\^? ?-1)?)$")
_RATES = ("lambda_du", "lambda_dd", "lambda_d", "pfh", *datasheet.SAFE_RATES)
_SUSPECT_TURNAROUND = 30 * DAY
_SUSPECT_PROOF_INTERVAL = 7 * DAY


def _unit_slips(device: Device, table: ComponentTable, written: Mapping[str, Any]) -> Iterator[str]:
    for key in _RATES:
        rate = (
            device.failures.lambda_du
            if key == "lambda_du" and table.weibull_scale
            else getattr(table, key)
        )
        unit = quantities.plain(str(written.get(key, "")))
        low = _SUSPECT_LOW_RATE / (100 if key == "pfh" or _HOURLY.search(unit) else 1)
        if rate > _SUSPECT_RATE * (1 if key in ("lambda_du", "pfh") else 10):
            yearly = words.amount(rate * YEAR)
            yield f'{key} of "{device.name}" is {yearly} failures a year. Check its unit.'
        elif 0 < rate < low:
            yield f'{key} of "{device.name}" is only {rate:.2g} /h. Check its unit.'


def _suspect(subsystem: Subsystem, confidence: float | None) -> Iterator[str]:
    for (device, table), written in zip(
        subsystem.entered, subsystem.written["component"], strict=True
    ):
        yield from _unit_slips(device, table, written)
        spread = Lognormal(table.error_factor)
        if confidence and table.error_factor > 1 and spread.quantile(np.array(confidence)) < 1:
            yield (
                f"with error_factor = {table.error_factor:g}, the stated mean rate of "
                f'"{device.name}" lies above the {100 * confidence:g}th percentile that '
                "target_confidence asks for. Worse data then earns a kinder plan: narrow it, or "
                "ask for more confidence."
            )
    shortest = min(
        filter(None, subsystem.possible("proof_test_interval")), default=subsystem.mission
    )
    if shortest < _SUSPECT_PROOF_INTERVAL:
        yield f"proof_test_interval is as short as {words.duration(shortest)}. Check its unit."
    timed = [each.failures for each in subsystem.devices if each.failures.lambda_du]
    alike = [each.partial_test_coverage >= each.proof_test_coverage > 0 for each in timed]
    if alike and all(alike) and any(subsystem.possible("partial_test_interval")):
        yield "partial tests are taken to find all that proof tests do. Check their coverage."
    certified = [each.name for each in subsystem.devices if each.certified_sil]
    if certified and subsystem.table.partial_test_equipment_type == "B":
        yield (
            f"the certified_sil of {words.names(certified)} counts even with type B partial test "
            "equipment. Check that the certificate covers that equipment."
        )


def suspect_figures(subsystems: Sequence[Subsystem], confidence: float | None) -> Iterator[str]:
    """Values that are allowed but probably not meant, and could change the verdict."""
    for subsystem in subsystems:
        yield from (f"{subsystem.name}: {text}" for text in _suspect(subsystem, confidence))


def costing(study: Study, today: Design | None) -> Iterator[str]:
    """Where shutdowns and turnarounds may be charged otherwise than the plant pays for them."""
    if study.turnarounds and study.turnarounds[0] < _SUSPECT_TURNAROUND:
        shortest = words.duration(study.turnarounds[0])
        yield f"turnaround_interval is as short as {shortest}. Check its unit."
    stopping = [each.name for each in study.subsystems if each.table.shutdown_cost]
    if len(stopping) > 1 and not study.turnarounds:
        yield (
            f"{words.names(stopping)} each pay for their own shutdowns, and are planned apart. If "
            "one stop serves them all, give a turnaround_interval."
        )
    if today and (hours := turnaround_of(today)) and not study.current_turnaround:
        misses = any(
            each.table.shutdown_cost and not on_turnarounds(option_of(part), hours)
            for each, part in zip(study.subsystems, today.subsystems, strict=True)
        )
        if len(study.turnarounds) > 1 or (
            misses and any(each.table.has_current for each in study.subsystems)
        ):
            yield (
                f"Today's plan is costed under turnarounds every {words.duration(hours)}"
                f"{', which makes it cheapest' * (len(study.turnarounds) > 1)}. "
                "If the plant has others today, give current_turnaround_interval."
            )


def _idle(subsystem: Subsystem) -> Iterator[str]:
    table, mission = subsystem.table, subsystem.mission
    if table.shared_as:
        yield (
            "shared_as has an effect only in sifopt plant. Here the equipment serves this function "
            "alone, and a plan for it may fail the others."
        )
    if writes_1oo2d(subsystem.written):
        yield "1oo2D is scored as 1oo2, which is close on PFD and high on spurious trips."
    if table.bypass_scope == "subsystem" and not table.bypass_per_proof_test:
        yield "bypass_scope has no effect without a bypass_per_proof_test."
    detects = any(each.failures.detected_rate for each in subsystem.devices)
    if table.on_detected_failure == "trip" and not detects:
        yield "on_detected_failure has no effect, since no component has a lambda_dd."
    for key in ("modification_cost", "fitted"):
        if getattr(table, key) and not subsystem.template.today:
            yield f"{key} has no effect, with greenfield or without current."
    proofs = [*filter(None, subsystem.possible("proof_test_interval"))] or [mission]
    life = max(min(each or mission, mission) for each in subsystem.possible("overhaul_interval"))
    if late := [time for time in subsystem.proof_test_times if time >= life]:
        yield f"proof_test_times has {words.duration(late[0])}, which no channel lives to see."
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


def without_effect(study: Study) -> Iterator[str]:
    """Keys that do nothing, or less than they seem to."""
    for subsystem in study.subsystems:
        yield from (f"{subsystem.name}: {text}" for text in _idle(subsystem))
    economics = study.setting.economics
    if economics.accident_cost and not economics.demand_rate and study.setting.mode is LOW_DEMAND:
        yield "accident_cost has no effect without a demand_rate."
    if not study.has_costs and "cost_per_year" in (*study.objectives, *study.limits):
        yield "cost_per_year is 0 for every design, since the study gives no costs."
    doubted = any(
        table.error_factor > 1 for each in study.subsystems for table in each.table.component
    )
    if study.subsystems[0].doubts.correlated_rates and not doubted:
        yield "correlated_rates has no effect without an error_factor."
