"""A checked study, in hours and per-hour."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product
from operator import itemgetter
from pathlib import Path
from typing import Any

from objectives.equipment import Device, Equipment, Option, Setting
from objectives.sil import Target
from objectives.uncertainty import Doubts
from pfdavg.hardware import Voting
from pfdavg.schedule import Schedule
from sifopt.study.decisions import Choices, Decision
from sifopt.study.schema import ComponentTable, SubsystemTable
from sifopt.study.values import PDS_FACTORS, Span

#: One value for each of a subsystem's decisions, by its name. ``components`` names the
#: alternatives chosen. Once its test counts are placed, a plan has their times too.
Plan = Mapping[str, Any]


@dataclass(frozen=True)
class Subsystem:
    """A subsystem and the choices open for it."""

    name: str
    decisions: Mapping[str, Choices]
    current: Plan | None  #: today's plan, or the only one; None if the study gives neither
    devices: tuple[Device, ...]
    table: SubsystemTable  #: as it was entered; its components are in the order of ``devices``
    written: Mapping[str, Any]  #: as the file has it, units and all
    template: Equipment  #: all of the equipment that does not depend on a decision
    beta_factors: Mapping[Voting, float]
    partial_test_times: tuple[float, ...]
    proof_test_times: tuple[float, ...]
    proof_test_only_at_turnaround: bool
    mission: float
    doubts: Doubts
    inner: tuple[Decision, ...]  #: the decisions of its components and further tests
    #: Its longest proof interval, where it must wait for a turnaround that is longer still.
    overdue: float | None = None
    #: A user's own objectives, each a function of a DataFrame of options.
    extras: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    #: Plans whose test counts have been given their best times.
    placed_plans: dict[Any, Plan] = field(default_factory=dict, init=False, compare=False)
    _possible: dict[str, list[Any]] = field(default_factory=dict, init=False, compare=False)
    _builds: dict[Any, Equipment] = field(default_factory=dict, init=False, compare=False)

    def possible(self, key: str) -> list[Any]:
        """The values that a decision can take, today's included. A range gives its two ends."""
        if key not in self._possible:
            choices = self.decisions[key]
            listed = (choices.low, choices.high) if isinstance(choices, Span) else choices
            if self.current:
                listed += (self.current[key],)
            self._possible[key] = list(dict.fromkeys(listed))
        return self._possible[key].copy()

    @property
    def entered(self) -> list[tuple[Device, ComponentTable]]:
        """Each device, with the table that it was read from."""
        return list(zip(self.devices, self.table.component, strict=True))

    @cached_property
    def build_keys(self) -> tuple[str, ...]:
        """The decisions on its hardware. All others are on its calendar."""
        return ("voting", "components", *(each.name for each in self.inner if not each.kind))

    @cached_property
    def _build_of(self) -> Callable[[Plan], Any]:
        return itemgetter(*self.build_keys)

    def builds(self) -> Iterator[Plan]:
        """Each way to settle the decisions on its hardware, today's values included."""
        for build in product(*map(self.possible, self.build_keys)):
            yield dict(zip(self.build_keys, build, strict=True))

    def equipment(self, plan: Plan) -> Equipment:
        """The subsystem as a plan builds it."""
        if (build := self._build_of(plan)) not in self._builds:
            self._builds[build] = self._built(plan)
        return self._builds[build]

    def channels(self, plan: Plan) -> tuple[tuple[Device, ...], ...]:
        """The devices that a plan fits in each channel."""
        voting: Voting = plan["voting"]
        chosen = plan["components"]
        inner = {each.table.name: plan[each.name] for each in self.inner if not each.kind}

        def voted(device: Device) -> Device:
            if not (own := inner.get(device.name)):
                return device
            factor = self.beta_factors.get(own, 1.0)
            return replace(
                device, failures=replace(device.failures, voting=own, beta_factor=factor)
            )

        taken = {each.alternative_for for each in self.devices if each.name in chosen}
        fitted = [
            voted(d) for d in self.devices if d.name in chosen or d.alternative_for not in taken
        ]
        if not any(device.channels for device in fitted):
            return (tuple(fitted),) * voting.channels
        return tuple(
            tuple(device for device in fitted if number in (device.channels or [number]))
            for number in range(1, voting.channels + 1)
        )

    def _built(self, plan: Plan) -> Equipment:
        voting, channels = plan["voting"], self.channels(plan)
        hardware = replace(
            self.template.hardware,
            required=voting.required,
            channels=tuple(tuple(device.failures for device in each) for each in channels),
            beta_factor=self.beta_factors.get(voting, 1.0),
        )
        covering = {e.kind for each in channels for d in each for e in d.failures.further_tests}
        # K channels trip a subsystem just as N - K + 1 of them fail it.
        mirrored = Voting(voting.fault_tolerance + 1, voting.channels)
        scaled = self.table.beta_factors is PDS_FACTORS and voting.required > 1
        return replace(
            self.template,
            hardware=hardware,
            channels=channels,
            trip_beta_factor=PDS_FACTORS.get(mirrored, 1.0) if scaled else 1.0,
            tests=tuple(each for each in self.template.tests if each.kind in covering),
        )

    def schedule(self, plan: Plan) -> Schedule:
        """A plan's calendar. Tests given by a count are evenly spaced until they are placed."""
        interval, overhaul = plan["proof_test_interval"], plan["overhaul_interval"]
        life = min(overhaul or self.mission, self.mission)
        proofs: tuple[float, ...] = ()
        if interval is None:
            proofs = plan.get(
                "proof_test_times", self.proof_test_times or _even(life, plan["proof_test_count"])
            )
            interval = max(b - a for a, b in pairwise([0, *(t for t in proofs if t < life), life]))
        partials = self.partial_test_times
        if count := plan["partial_test_count"]:
            partials = plan.get("partial_test_times", _even(min(interval, life), count + 1))
        others: tuple[tuple[int, float], ...] = ()
        if self.inner:
            # What is not fitted is neither tested nor replaced.
            kinds = self.equipment(plan).event_names
            others = tuple(
                (each.kind, plan[each.name])
                for each in self.inner
                if each.kind and each.kind in kinds and plan[each.name]
            )
        return Schedule(
            interval,
            plan["partial_test_interval"],
            overhaul,
            plan["staggered"],
            partials,
            proofs,
            others,
        )

    def option(self, plan: Plan) -> Option:
        """The equipment and the schedule that a plan stands for."""
        return Option(self.equipment(plan), self.schedule(plan))


def digest_of(document: Mapping[str, Any]) -> str:
    """A SHA-256 hash of a document's keys and values."""
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def _even(span: float, parts: int) -> tuple[float, ...]:
    return tuple(span * index / parts for index in range(1, parts))


@dataclass(frozen=True, repr=False)
class Study:
    """A safety instrumented function and the choices open for it."""

    name: str
    origin: str  #: how messages name the file
    path: Path | None
    document: dict[str, Any]  #: as the file has it, units and all
    setting: Setting
    subsystems: tuple[Subsystem, ...]
    turnarounds: tuple[float, ...]  #: the candidates; the setting has one of them
    current_turnaround: float | None
    allow_outlasting: bool
    target: Target | None
    target_confidence: float | None
    objectives: tuple[str, ...]
    limits: Mapping[str, float]  #: the ``max_`` keys, by the score that each holds down
    has_costs: bool
    preference: tuple[str, ...]  #: the scores that a recommendation has least of, in turn
    currency: str
    notes: tuple[str, ...] = ()  #: on how its file was read

    @cached_property
    def digest(self) -> str:
        """A SHA-256 hash of the keys and values, which comments and layout do not change."""
        return digest_of(self.document)

    def under(self, turnaround: float | None) -> "Study":
        """The same study, costed under this turnaround interval."""
        if turnaround == self.setting.turnaround:
            return self
        return replace(self, setting=replace(self.setting, turnaround=turnaround))

    @property
    def is_uncertain(self) -> bool:
        """Whether any input has an error factor or a range."""
        return any(each.doubts.inputs for each in self.subsystems)

    @property
    def places_tests(self) -> bool:
        """Whether some tests are given by a count, for sifopt to find their times."""
        keys = ("proof_test_count", "partial_test_count")
        return any(any(each.possible(key)) for each in self.subsystems for key in keys)

    @property
    def current(self) -> list[Plan] | None:
        """Today's plan for every subsystem, if the study gives them all."""
        plans = [each.current for each in self.subsystems if each.current]
        return plans if len(plans) == len(self.subsystems) else None
