"""A checked study, in hours and per-hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from objectives.equipment import Device, Equipment, Option, Setting
from objectives.sil import Target
from pfdavg.hardware import Voting
from pfdavg.schedule import Schedule
from sifopt.study.values import Span

#: The values open to one decision: a menu, perhaps of one, or a continuous range.
Choices = tuple[Any, ...] | Span
#: One value for each of a subsystem's decisions, by study key.
Plan = Mapping[str, Any]


@dataclass(frozen=True)
class Subsystem:
    """A subsystem and the choices open for it."""

    name: str
    decisions: Mapping[str, Choices]
    current: Plan | None  #: today's plan, or the only one; None if the study gives neither
    devices: tuple[Device, ...]
    template: Equipment  #: all of the equipment that does not depend on a decision
    beta_factors: Mapping[Voting, float]
    partial_test_times: tuple[float, ...]
    _builds: dict[Any, Equipment] = field(default_factory=dict, init=False, compare=False)

    def possible(self, key: str) -> list[Any]:
        """The values that a decision can take, today's included. A range gives its two ends."""
        choices = self.decisions[key]
        listed = [choices.low, choices.high] if isinstance(choices, Span) else list(choices)
        return list(dict.fromkeys(listed + ([self.current[key]] if self.current else [])))

    def equipment(self, voting: Voting) -> Equipment:
        """The subsystem as built with this voting."""
        if voting not in self._builds:
            channels = (self.devices,) * voting.channels
            hardware = replace(
                self.template.hardware,
                required=voting.required,
                channels=tuple(tuple(device.failures for device in each) for each in channels),
                beta_factor=self.beta_factors.get(voting, 1.0),
            )
            self._builds[voting] = replace(self.template, hardware=hardware, channels=channels)
        return self._builds[voting]

    def option(self, plan: Plan) -> Option:
        """The equipment and the schedule that a plan stands for."""
        schedule = Schedule(
            plan["proof_test_interval"],
            plan["partial_test_interval"],
            plan["overhaul_interval"],
            plan["staggered"],
            self.partial_test_times,
        )
        return Option(self.equipment(plan["voting"]), schedule)


@dataclass(frozen=True, repr=False)
class Study:
    """A safety instrumented function and the choices open for it. Only ``name`` is public."""

    name: str
    origin: str  #: how messages name the file
    path: Path | None
    document: dict[str, Any]  #: as the file has it, units and all
    setting: Setting
    subsystems: tuple[Subsystem, ...]
    target: Target | None
    basis: str  #: the score that the SIL is read from
    objectives: tuple[str, ...]
    limits: Mapping[str, float]  #: the ``max_`` keys, by the score that each holds down
    has_costs: bool
    currency: str

    def __repr__(self) -> str:
        return f"<Study {self.name!r}>"

    @property
    def current(self) -> list[Plan] | None:
        """Today's plan for every subsystem, if the study gives them all."""
        plans = [each.current for each in self.subsystems if each.current]
        return plans if len(plans) == len(self.subsystems) else None
