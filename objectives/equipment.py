"""What is scored: a subsystem's equipment under a schedule, in the setting of a study."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from objectives.sil import Mode, mode_of
from pfdavg.hardware import Component, Hardware, Voting
from pfdavg.model import Model
from pfdavg.models import model_named
from pfdavg.schedule import PARTIAL, PROOF, RENEWAL, Schedule

ElementType = Literal["A", "B"]
Route = Literal["61511", "1H", "2H", "none"]


class Claim(NamedTuple):
    """A share of a device's failures: at most ``stated``, and perhaps what its rates give."""

    stated: float = 1.0
    by_rates: bool = True

    def beside(self, computed: float, factor: float) -> float:
        """The share that counts, where undetected failures are ``factor`` times those stated."""
        moved = self.stated / (self.stated + (1 - self.stated) * factor)
        return round(min(moved, computed) if self.by_rates else moved, 12)


@dataclass(frozen=True)
class Device:
    """A component with what is known of it besides its failures."""

    name: str
    failures: Component
    price: float = 0.0
    rated_strokes: float | None = None
    useful_life: float | None = None
    type: ElementType | None = None
    systematic_capability: int | None = None
    alternative_for: str = ""  #: devices that share one are alternatives
    channels: tuple[int, ...] = ()  #: those it is fitted in, from 1; empty for all
    certified_sil: int | None = None
    internal_fault_tolerance: int = 0
    safe_failure_fraction: Claim = field(default_factory=Claim)
    diagnostic_coverage: Claim = field(default_factory=Claim)
    replacement_cost: float = 0.0  #: of one unit, like its price
    trips_announced: bool = False

    @property
    def units(self) -> int:
        """How many of it one channel has."""
        return self.failures.voting.channels


@dataclass(frozen=True)
class FurtherTest:
    """A test besides the partial and the proof test. Its coverages are with the components."""

    kind: int
    name: str
    cost: float = 0.0  #: on one channel
    shutdown: bool = False
    trip_probability: float = 0.0


@dataclass(frozen=True)
class Prices:
    """What one event costs on one channel; a shutdown is shared by the channels."""

    partial_test_equipment_cost: float = 0.0
    partial_test_cost: float = 0.0
    proof_test_cost: float = 0.0
    shutdown_cost: float = 0.0
    overhaul_cost: float = 0.0
    repair_cost: float = 0.0
    modification_cost: float = 0.0  #: once, for the subsystem


class Place(NamedTuple):
    """A device in one channel, which is counted from 1."""

    channel: int
    name: str
    price: float  #: of one unit
    voting: Voting


def places_in(channels: Iterable[Iterable[Device]]) -> frozenset[Place]:
    """Every device of every channel."""
    return frozenset(
        Place(number, device.name, device.price, device.failures.voting)
        for number, channel in enumerate(channels, 1)
        for device in channel
    )


class Fitted(NamedTuple):
    """The hardware of a subsystem, as it bears on cost."""

    voting: Voting
    devices: frozenset[Place]
    partial_test_equipment: bool


@dataclass(frozen=True)
class Equipment:
    """One build of a subsystem. ``channels`` holds the devices behind ``hardware.channels``."""

    hardware: Hardware
    channels: tuple[tuple[Device, ...], ...]
    prices: Prices = field(default_factory=Prices)
    beta_s: float = 0.0
    partial_test_trip_probability: float = 0.0
    partial_test_equipment_type: ElementType | None = None
    hardware_route: Route = "61511"
    trip_beta_factor: float = 1.0
    today: Fitted | None = None  #: what is bought already
    tests: tuple[FurtherTest, ...] = ()  #: those that cover any of its devices

    def tested_on_line(self, schedule: Schedule) -> bool:
        """Whether the schedule has a further test that needs no shutdown, and so a tester."""
        return any(not each.shutdown and each.kind in dict(schedule.others) for each in self.tests)

    @cached_property
    def event_names(self) -> dict[int, str]:
        """What each kind of event is called."""
        return {
            PARTIAL: "partial test",
            PROOF: "proof test",
            RENEWAL: "overhaul",
            **{each.kind: each.name for each in self.tests},
            **{
                each.failures.replacement: f"replacement of {each.name}"
                for each in self.devices
                if each.failures.replacement
            },
        }

    def fitted(self, partial_tests: bool) -> Fitted:
        """The hardware that this build has, with partial tests or without."""
        return Fitted(self.hardware.voting, self._places, partial_tests)

    @cached_property
    def _places(self) -> frozenset[Place]:
        return places_in(self.channels)

    @cached_property
    def devices(self) -> tuple[Device, ...]:
        """Every distinct device."""
        return tuple(dict.fromkeys(device for channel in self.channels for device in channel))

    @property
    def systematic_capability(self) -> int | None:
        """The lowest that is stated."""
        stated = [device.systematic_capability for channel in self.channels for device in channel]
        return min(filter(None, stated), default=None)


class Option(NamedTuple):
    """One way to build and test a subsystem. A design is one option for each subsystem."""

    equipment: Equipment
    schedule: Schedule


@dataclass(frozen=True)
class Economics:
    """Costs that belong to the whole function. ``demand_rate`` is per hour."""

    discount_rate: float = 0.0
    spurious_trip_cost: float = 0.0
    demand_rate: float = 0.0
    accident_cost: float = 0.0


@dataclass(frozen=True)
class Setting:
    """What all of a study's subsystems share."""

    mission: float
    model: Model
    economics: Economics = field(default_factory=Economics)
    #: The time between turnarounds, from 0, at which a proof test needs no shutdown of its own.
    turnaround: float | None = None
    basis: str = "pfd_avg"  #: the score that the SIL is read from
    turnaround_cost: float = 0.0  #: of each turnaround, for the whole function

    @property
    def mode(self) -> Mode:
        """Low or high demand."""
        return mode_of(self.basis)

    @property
    def analytic(self) -> "Setting":
        """The setting for work that noise would spoil: exact in place of a simulation."""
        return replace(self, model=model_named("exact")) if self.model.simulate else self
