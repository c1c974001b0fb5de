"""The gates of a subsystem: units, components, channels, common cause and the vote."""

from collections.abc import Iterator

from objectives.equipment import Device, Equipment, Option
from pfdavg.schedule import Schedule
from sifopt.output.open_psa.clocks import JUST_BEFORE, Clock, in_bypass
from sifopt.output.open_psa.hazards import Failures
from sifopt.output.open_psa.notation import NOW, Node, Scope, apply, at_least, over


class _Subsystem:
    """A subsystem under one calendar."""

    def __init__(
        self, scope: Scope, equipment: Equipment, schedule: Schedule, mission: float
    ) -> None:
        self._scope, self._equipment = scope, equipment
        self._hardware = hardware = equipment.hardware
        self._channels = range(len(hardware.channels))
        mrt = scope.parameter("mrt", "repair time after a test", hardware.mrt, "hours")
        self._clock = Clock(scope, schedule, len(self._channels), NOW, scope).up_to(
            JUST_BEFORE - mrt, scope.inside("repaired", "with repairs over")
        )
        self._betas = (
            scope.parameter("beta", "beta", hardware.beta),
            scope.parameter("beta_d", "beta of detected failures", hardware.beta_d),
        )
        kinds = schedule.gaps(mission)
        self._happening = {k: name for k, name in equipment.event_names.items() if k in kinds}

    def _within(self, scope: Scope, device: Device) -> Scope:
        place = self._equipment.devices.index(device) + 1
        return scope.inside(f"C{place}", "component", device.name)

    def _failures(self, device: Device) -> Failures:
        mttr = self._scope.parameter("mttr", "time to restore", self._hardware.mttr, "hours")
        scope = self._within(self._scope, device)
        return Failures(device.failures, scope, self._clock, mttr, self._happening)

    def _common_shares(self, factor: Node) -> tuple[Node | float, Node | float]:
        beta, beta_d = self._betas
        return self._hardware.beta and factor * beta, self._hardware.beta_d and factor * beta_d

    def _component(self, channel: int, device: Device, scope: Scope) -> Node:
        failures, voting = self._failures(device), device.failures.voting
        redundant = self._hardware.voting.fault_tolerance
        shares: list[Node | float] = [1, 1]
        if redundant or voting.fault_tolerance:
            shares = [1 - beta for beta in self._betas]

        def unit(owner: Scope) -> Node:
            return owner.gate(over("or", failures.events(owner, shares[0], shares[1], [channel])))

        if voting.channels == 1:
            return unit(scope)
        units = [unit(scope.inside(f"u{n}", f"unit {n}")) for n in range(1, voting.channels + 1)]
        vote = scope.inside("vote", f"{voting} vote lost")
        causes = [vote.gate(at_least(voting.fault_tolerance + 1, units))]
        if voting.fault_tolerance and not redundant:
            factor = failures.scope.parameter("C", "factor on beta", device.failures.beta_factor)
            common = scope.inside("common", "common cause")
            causes += failures.events(common, *self._common_shares(factor), [channel])
        return scope.gate(over("or", causes))

    def _bypass(self, channel: int, place: int, scope: Scope) -> Node:
        hours = self._hardware.bypass_per_proof_test
        duration = self._scope.parameter("bypass_time", "bypass per proof test", hours, "hours")
        out = in_bypass(self._clock, channel, duration, place, scope)
        return scope.event("bypass", "bypassed for a proof test", apply("ite", out, 1, 0))

    def _channel(self, channel: int) -> Node:
        scope = self._scope.inside(f"ch{channel + 1}", f"channel {channel + 1}")
        causes = [
            self._component(channel, device, self._within(scope, device))
            for device in self._equipment.channels[channel]
        ]
        if self._hardware.bypass_per_proof_test and not self._hardware.bypassed_whole:
            causes.append(self._bypass(channel, channel, scope))
        return scope.gate(over("or", causes))

    def _common_causes(self) -> Iterator[Node]:
        """Each component's part in the mean of the channels, which K tested channels end."""
        factor = self._scope.parameter("C", "factor on beta", self._hardware.beta_factor)
        for device in self._equipment.devices:
            units = 1 if device.failures.voting.fault_tolerance else device.units
            fitted = [n for n in self._channels if device in self._equipment.channels[n]]
            weight = factor * units
            if len(fitted) < len(self._channels):
                weight = weight * len(fitted) / len(self._channels)
            yield from self._failures(device).events(
                self._within(self._scope.inside("common", "common cause"), device),
                *self._common_shares(weight),
                fitted,
                self._hardware.required,
            )

    def gate(self) -> Node:
        """The gate that it is down."""
        voting, channels = self._hardware.voting, list(map(self._channel, self._channels))
        vote = self._scope.inside("vote", f"{voting} vote lost")
        causes = [vote.gate(at_least(voting.fault_tolerance + 1, channels))]
        if voting.fault_tolerance:
            causes += self._common_causes()
        if self._hardware.bypassed_whole:
            causes += [
                self._bypass(n, 0, self._scope.inside(f"all{n + 1}", f"all for channel {n + 1}"))
                for n in (self._channels if self._clock.staggered else [0])
            ]
        return self._scope.gate(over("or", causes))


def subsystem_gate(scope: Scope, option: Option, mission: float) -> Node:
    """The gate that a subsystem is down."""
    equipment, schedule = option
    bare = schedule.with_partial_interval(None)
    unavailability = equipment.hardware.partial_test_unavailability
    if not unavailability or bare == schedule:
        return _Subsystem(scope, equipment, schedule, mission).gate()
    chance = scope.parameter("partial_test_unavailability", "tester unavailable", unavailability)
    broken = scope.event("tester", "partial test equipment has failed", chance)
    tested = _Subsystem(scope.inside("tested", "with partial tests"), equipment, schedule, mission)
    untested = _Subsystem(
        scope.inside("untested", "without partial tests"), equipment, bare, mission
    )
    working = apply("and", apply("not", broken), tested.gate())
    return scope.gate(apply("or", working, apply("and", broken, untested.gate())))
