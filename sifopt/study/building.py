"""From a study's document to a ``Study``."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from objectives.equipment import (
    Device,
    Economics,
    Equipment,
    Fitted,
    FurtherTest,
    Place,
    Prices,
    Setting,
    places_in,
)
from objectives.sil import Target, mode_of
from objectives.uncertainty import Doubts, Input, Lognormal, Triangular
from pfdavg.hardware import SINGLE, Component, Effect, Hardware
from pfdavg.models import model_named
from pfdavg.schedule import FURTHER
from sifopt.errors import Mistake
from sifopt.study import capacity, datasheet, schema
from sifopt.study.breach import SLACK
from sifopt.study.decisions import Choices, Decision, decisions
from sifopt.study.evidence import OfRemainder
from sifopt.study.fitted import FittedComponent
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.validation import Document, refusal, validate
from sifopt.study.values import Span

_DEAREST_FIRST = (
    "replacements_per_year",
    "proof_tests_per_year",
    "other_tests_per_year",
    "partial_tests_per_year",
)


@cache
def _shared_names(target: type[Any], table: type[schema.Table]) -> list[str]:
    return [field.name for field in fields(target) if field.name in table.model_fields]


def _like_named(target: Any, table: schema.Table, **others: Any) -> dict[str, Any]:
    """The table's values for the fields of a dataclass that share a name with its keys."""
    kind: Any = type(table)
    return {name: getattr(table, name) for name in _shared_names(target, kind)} | others


def _device(
    table: schema.ComponentTable, owner: schema.SubsystemTable, inner: Sequence[Decision]
) -> Device:
    used, detected_trip = datasheet.read(table), owner.on_detected_failure == "trip"
    tests = tuple(
        Effect(kind, share, test.wear)
        for kind, test in enumerate(owner.test, FURTHER)
        if (share := (test.coverage or {}).get(table.name))
    )
    failures = _like_named(
        Component,
        table,
        lambda_du=used.lambda_du,
        lambda_dd=0.0 if detected_trip else used.lambda_dd,
        lambda_dd_tripping=used.lambda_dd if detected_trip else 0.0,
        lambda_s=used.lambda_s,
        fixed_exposure=used.fixed_exposure,
        partial_test_coverage=min(used.partial_test_coverage, used.proof_test_coverage),
        proof_test_coverage=used.proof_test_coverage,
        floored=not table.weibull_scale,
        reference_age=table.weibull_scale or table.useful_life or 1.0,
        further_tests=tests,
        beyond_proof=sum(
            1 << e.kind for e in tests if e.coverage > used.proof_test_coverage * SLACK
        ),
        replacement=next((each.kind for each in inner if each.table is table and each.kind), None),
        voting=SINGLE,  # until a plan says otherwise
    )
    device = _like_named(
        Device,
        table,
        failures=Component(**failures),
        systematic_capability=table.systematic_capability or table.certified_sil,
        safe_failure_fraction=used.safe_failure_fraction,
        diagnostic_coverage=used.diagnostic_coverage,
        replacement_cost=table.price if table.replacement_cost is None else table.replacement_cost,
    )
    return Device(**device)


def _ordered(key: str, choices: Choices) -> Choices:
    """Menus in order of size, starting from the plainest entry, which wins a tie."""
    if isinstance(choices, Span):
        return choices
    if key == "voting":
        return tuple(sorted(choices, key=lambda voting: (voting.channels, -voting.required)))
    if len(choices) == 1:
        return choices
    if key.endswith("interval") and key != "proof_test_interval":
        return tuple(sorted(choices, key=lambda hours: -(hours or float("inf"))))
    return tuple(sorted(choices))


def _current(table: schema.SubsystemTable, every: Sequence[Decision]) -> Plan | None:
    today = table.current or schema.CurrentTable()
    if not all(each.is_settled for each in every):
        return None
    groups = table.alternatives.values()
    if groups and not today.components:
        return None
    chosen = tuple(each.name for group in groups for each in group if each.name in today.components)
    return {each.name: each.today for each in every} | {"components": chosen}


def _doubts(table: schema.SubsystemTable, devices: tuple[Device, ...], correlated: bool) -> Doubts:
    inputs: dict[Input, Lognormal | Triangular] = {}
    likeliest: list[tuple[schema.Table, str, str, float]] = [(table, "", "beta", table.beta)]
    for each, device in zip(table.component, devices, strict=True):
        if each.error_factor > 1:
            inputs[each.name, "lambda_du"] = Lognormal(each.error_factor)
        for key in ("partial_test_coverage", "proof_test_coverage"):
            likeliest.append((each, each.name, key, getattr(device.failures, key)))
    for owner, name, key, value in likeliest:
        low, high = getattr(owner, f"{key}_range") or (0, 0)
        if low < high:
            inputs[name, key] = Triangular(low, min(max(value, low), high), high)
    remainders = {
        c.name: c.proof_test_coverage.share
        for c in table.component
        if isinstance(c.proof_test_coverage, OfRemainder)
    }
    return Doubts(inputs, table.beta_d is None, remainders, correlated)


def _today(subsystem: Subsystem, study: schema.StudyTable) -> Fitted | None:
    """The hardware that is bought already."""
    table = subsystem.table
    if stated := table.fitted:
        own = {
            each.name: FittedComponent(
                each.name, each.price, each.channels, Decision(each, "voting").today
            )
            for each in table.component
        }
        devices = frozenset(
            Place(
                number,
                name,
                (like.price or 0.0) if price is None else price,
                voting or like.voting or SINGLE,
            )
            for name, price, channels, voting in stated.components or own.values()
            for like in [own.get(name, FittedComponent(name))]
            for number in channels or like.channels or range(1, stated.voting.channels + 1)
            if number <= stated.voting.channels
        )
        return Fitted(stated.voting, devices, stated.partial_test_equipment)
    if subsystem.current is None or not any(each.has_current for each in study.subsystem):
        return None
    plan = subsystem.current
    tested = subsystem.schedule(plan).has_partial_tests(subsystem.mission)
    return Fitted(plan["voting"], places_in(subsystem.channels(plan)), tested)


def subsystem_of(
    table: schema.SubsystemTable, written: Document, study: schema.StudyTable
) -> Subsystem:
    """One subsystem of a study whose tables have been checked."""
    every = decisions(table)
    inner = tuple(each for each in every if each.at)
    devices = tuple(_device(each, table, inner) for each in table.component)
    beta_d = table.beta if table.beta_d is None else table.beta_d
    template = _like_named(
        Equipment,
        table,
        hardware=Hardware(
            **_like_named(
                Hardware,
                table,
                required=1,
                channels=(),
                beta_d=beta_d,
                high_demand=study.high_demand,
            )
        ),
        channels=(),
        prices=Prices(**_like_named(Prices, table)),
        beta_s=table.beta if table.beta_s is None else table.beta_s,
        hardware_route=table.hardware_route or study.hardware_route,
        tests=tuple(
            FurtherTest(kind, **_like_named(FurtherTest, each))
            for kind, each in enumerate(table.test, FURTHER)
        ),
    )
    mixes = product(*([each.name for each in group] for group in table.alternatives.values()))
    subsystem = Subsystem(
        name=table.name,
        decisions={each.name: _ordered(each.key, each.choices) for each in every}
        | {"components": tuple(mixes)},
        current=_current(table, every),
        inner=inner,
        devices=devices,
        table=table,
        written=written,
        template=Equipment(**template),
        beta_factors=table.beta_factors or {},
        partial_test_times=table.partial_test_times,
        proof_test_times=table.proof_test_times,
        proof_test_only_at_turnaround=table.proof_test_only_at_turnaround,
        mission=study.mission_time,
        doubts=_doubts(table, devices, study.correlated_rates),
    )
    today = None if study.greenfield else _today(subsystem, study)
    return replace(subsystem, template=replace(subsystem.template, today=today))


def economics_of(table: schema.EconomicsTable) -> Economics:
    """The costs that belong to the whole function."""
    return Economics(**_like_named(Economics, table))


def _efforts(subsystems: Sequence[Subsystem]) -> tuple[str, ...]:
    """The kinds of work that are counted where nothing has a price."""
    keys = {each.key for subsystem in subsystems for each in subsystem.inner if any(each.possible)}
    others = {"interval": "other_tests_per_year", "replacement_interval": "replacements_per_year"}
    return (
        "partial_tests_per_year",
        "proof_tests_per_year",
        *(others[k] for k in others if k in keys),
    )


def build(document: Document, origin: str, path: Path | None = None) -> Study:
    """Check a document and convert it. Raises ``StudyError`` with every mistake in it."""
    table = validate(document, origin)
    search = table.search or schema.SearchTable()
    money = table.economics or schema.EconomicsTable()
    subsystems = tuple(
        subsystem_of(*each, table)
        for each in zip(table.subsystem, document["subsystem"], strict=True)
    )
    risk = money.accident_cost * (table.high_demand or money.demand_rate)
    has_costs = bool(table.turnaround_cost or money.spurious_trip_cost or risk) or any(
        each.template.prices != Prices()
        or any(device.price or device.replacement_cost for device in each.devices)
        or any(test.cost for test in each.template.tests)
        for each in subsystems
    )
    basis = (schema.HIGH_DEMAND_BASES if table.high_demand else schema.BASES)[table.sil_basis]
    mode = mode_of(basis)
    efforts = ("tests_per_year", "cost_per_year") if has_costs else _efforts(subsystems)
    uncertain = sum(len(each.doubts.inputs) for each in subsystems)
    if uncertain > capacity.UNCERTAIN_INPUTS:
        message = (
            f"{uncertain:,} inputs are uncertain, and the limit is {capacity.UNCERTAIN_INPUTS:,}. "
            "Keep an error_factor or a range only on those that matter."
        )
        raise refusal(origin, document, [Mistake((), message)])
    if table.target_confidence and not uncertain:
        message = (
            "target_confidence needs uncertain inputs, or every design is sure. Add an "
            "error_factor to the components, like error_factor = 3."
        )
        raise refusal(origin, document, [Mistake(("target_confidence",), message)])
    target = None
    if table.target_sil or table.target_figure:
        target = Target(table.target_sil or 0, table.target_figure, table.required_margin, mode)
    return Study(
        name=table.name,
        origin=origin,
        path=path,
        document=document,
        setting=Setting(
            table.mission_time,
            model_named(table.model),
            economics_of(money),
            max(table.turnarounds, default=None),
            basis,
            table.turnaround_cost,
        ),
        subsystems=subsystems,
        turnarounds=table.turnarounds,
        current_turnaround=table.current_turnaround_interval,
        allow_outlasting=table.allow_outlasting,
        target=target,
        target_confidence=table.target_confidence,
        objectives=search.objectives or (mode.mean, *efforts),
        limits={
            key.removeprefix("max_"): getattr(search, key)
            for key in schema.SearchTable.model_fields
            if key.startswith("max_") and search.states(key)
        },
        has_costs=has_costs,
        preference=("cost_per_year",)
        if has_costs
        else tuple(sorted(efforts, key=_DEAREST_FIRST.index)),
        currency=money.currency,
    )
