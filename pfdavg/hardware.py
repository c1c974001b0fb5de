"""How a subsystem fails: components in series make a channel, and channels vote."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from pfdavg.ageing import CONSTANT, Law
from pfdavg.schedule import PARTIAL, PROOF, RENEWAL


class Voting(NamedTuple):
    """``required`` working channels out of ``channels`` perform the safety function."""

    required: int
    channels: int

    def __str__(self) -> str:
        return f"{self.required}oo{self.channels}"

    @property
    def fault_tolerance(self) -> int:
        """How many channels can fail while the function still works."""
        return self.channels - self.required


SINGLE = Voting(1, 1)


class Effect(NamedTuple):
    """What one kind of event does to a component: the share that it reveals, and its wear."""

    kind: int
    coverage: float
    wear: float = 0.0


@lru_cache(maxsize=256)
def _effects(
    partial: float,
    proof: float,
    partial_wear: float,
    proof_wear: float,
    further: tuple[Effect, ...],
    replacement: int | None,
) -> tuple[tuple[Effect, ...], Mapping[int, float]]:
    usual = Effect(PARTIAL, partial, partial_wear), Effect(PROOF, proof, proof_wear)
    renewing = [Effect(kind, 1.0) for kind in (RENEWAL, replacement) if kind]
    effects = (*usual, *further, *renewing)
    slices, below, kinds = {}, 0.0, sum(1 << each.kind for each in effects)
    for kind, coverage, _ in sorted(effects, key=lambda each: each.coverage):
        if coverage > below:
            slices[kinds], below = coverage - below, coverage
        kinds -= 1 << kind
    return effects, slices


@dataclass(frozen=True)
class Component:
    """Failure behaviour of one device, of which a channel has like units that vote.

    Before wear, a unit's dangerous undetected hazard rate is ``lambda_du`` times that of ``law``.
    """

    lambda_du: float
    lambda_dd: float = 0.0
    lambda_s: float = 0.0
    partial_test_coverage: float = 0.0
    proof_test_coverage: float = 1.0
    weibull_shape: float = 1.0
    reference_age: float = 1.0
    wear_per_partial_test: float = 0.0
    wear_per_proof_test: float = 0.0
    degradation_rate: float = 0.0
    lambda_du_degraded: float = 0.0
    #: An undetected exposure that no test or renewal changes: -ln(1 - ``fixed_pfd``).
    fixed_exposure: float = 0.0
    #: Detected failures that vote to trip. Unlike ``lambda_dd``, they are no part of PFD.
    lambda_dd_tripping: float = 0.0
    #: Whether ``lambda_du`` is a stated rate, below which ageing never takes it.
    floored: bool = False
    #: The further tests that cover it.
    further_tests: tuple[Effect, ...] = ()
    #: Those of them that find more than a proof test. They are part of the plan, so a draw of
    #: uncertain coverages does not change them.
    beyond_proof: int = 0
    #: The kind of event that renews it alone.
    replacement: int | None = None
    voting: Voting = SINGLE
    #: The multiplier on β among its own units, where the channels have no common cause.
    beta_factor: float = 1.0

    def _tested(self) -> tuple[tuple[Effect, ...], Mapping[int, float]]:
        return _effects(
            self.partial_test_coverage,
            self.proof_test_coverage,
            self.wear_per_partial_test,
            self.wear_per_proof_test,
            self.further_tests,
            self.replacement,
        )

    @property
    def effects(self) -> tuple[Effect, ...]:
        """What each kind of event that touches it does."""
        return self._tested()[0]

    @property
    def slices(self) -> Mapping[int, float]:
        """Shares of its hazard, each by the kinds of event that reveal it. Coverages nest.

        >>> Component(1e-6, partial_test_coverage=0.25).slices == {0b111: 0.25, 0b110: 0.75}
        True
        """
        return self._tested()[1]

    @property
    def renewing(self) -> int:
        """The kinds of event that make it new."""
        return 1 << RENEWAL | 1 << (self.replacement or RENEWAL)

    @property
    def untested(self) -> float:
        """The share of its hazard that no test reveals."""
        return self.slices.get(self.renewing, 0.0)

    @property
    def law(self) -> Law:
        """How it ages."""
        if self.weibull_shape == 1:
            return CONSTANT
        return Law(self.weibull_shape, self.reference_age, self.floored)

    @property
    def detected_rate(self) -> float:
        """All dangerous detected failures, whatever follows them."""
        return self.lambda_dd + self.lambda_dd_tripping

    @property
    def layers(self) -> tuple[float, float, float]:
        """Its slices in a model with no further tests: of partial tests, proof tests, renewal."""
        partial, proof = self.partial_test_coverage, self.proof_test_coverage
        return partial, proof - partial, 1.0 - proof

    @property
    def degraded_failure_rate(self) -> float:
        """The long-run rate of failure by way of degradation: one over its mean time."""
        first, second = self.degradation_rate, self.lambda_du_degraded
        return first * second / (first + second) if first else 0.0

    @property
    def wears(self) -> bool:
        """Whether tests raise its hazard."""
        usual = self.wear_per_partial_test > 0 or self.wear_per_proof_test > 0
        return usual or (bool(self.further_tests) and any(e.wear for e in self.further_tests))


Channel = tuple[Component, ...]


@dataclass(frozen=True)
class Hardware:
    """One subsystem: its channels, their voting, common cause, repair and the harm of tests."""

    required: int
    channels: tuple[Channel, ...]
    beta: float = 0.0
    beta_d: float = 0.0
    beta_factor: float = 1.0
    mttr: float = 0.0
    mrt: float = 0.0
    partial_test_unavailability: float = 0.0
    bypass_per_proof_test: float = 0.0
    left_disabled_per_proof_test: float = 0.0
    left_disabled_per_partial_test: float = 0.0
    bypass_scope: Literal["channel", "subsystem"] = "channel"
    #: Whether it is judged by PFH, which a model gives only then.
    high_demand: bool = False

    @property
    def voting(self) -> Voting:
        """The K-out-of-N voting."""
        return Voting(self.required, len(self.channels))

    @property
    def common_shares(self) -> tuple[float, float]:
        """β and β_D as they apply: 0 where every channel is needed, as in IEC 61508-6."""
        return (self.beta, self.beta_d) if self.voting.fault_tolerance else (0.0, 0.0)

    @property
    def has_spares(self) -> bool:
        """Whether any vote, of the channels or inside one, holds after a failure."""
        return any(v.fault_tolerance for v in (self.voting, *(c.voting for c in self.components)))

    @property
    def harmed_by_tests(self) -> bool:
        """Whether tests bypass it, can leave it disabled, or can fail to be done."""
        disabled = self.left_disabled_per_proof_test or self.left_disabled_per_partial_test
        return bool(disabled or self.bypass_per_proof_test or self.partial_test_unavailability)

    @property
    def bypassed_whole(self) -> bool:
        """Whether one channel's proof test puts them all out of service."""
        return self.bypass_scope == "subsystem" and self.bypass_per_proof_test > 0

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """Every distinct component."""
        return tuple(dict.fromkeys(part for channel in self.channels for part in channel))

    @cached_property
    def diverse(self) -> bool:
        """Whether the channels differ from each other."""
        return any(channel != self.channels[0] for channel in self.channels)

    @property
    def renewed_by_proof_test(self) -> bool:
        """Whether a proof test leaves a channel as good as new."""
        return all(
            part.proof_test_coverage == 1
            and part.weibull_shape == 1
            and not part.wears
            and part.degradation_rate == 0
            for part in self.components
        )

    def with_each_component(self, change: Callable[[Component], Component]) -> "Hardware":
        """The same hardware with ``change`` applied to every component of every channel."""
        return replace(self, channels=tuple(tuple(map(change, each)) for each in self.channels))
