"""The basic events of one component: a share of its failures, each with its law."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import expm1

from pfdavg.hardware import Component, Effect
from pfdavg.schedule import RENEWAL
from sifopt.output.open_psa.clocks import Clock, multiples, not_negative
from sifopt.output.open_psa.notation import NOW, Node, Scope, apply, over
from sifopt.output.open_psa.wear import worn_hours


def _gathered(
    law: Callable[[Node], Node], time: Node, cycles: Sequence[Node], scope: Scope
) -> Node:
    """A hazard since time 0, where its age restarts in cycles that lie inside each other."""
    if not cycles:
        return law(scope.parameter("age", "age", not_negative(time), "hours"))
    cycle, *inner = cycles
    whole = multiples(time, cycle)
    each = _gathered(law, cycle, inner, scope.inside("whole", "a whole cycle"))
    rest = _gathered(law, time - whole * cycle, inner, scope.inside("last", "the last cycle"))
    return whole * each + rest


@dataclass(frozen=True)
class Failures:
    """How one component of a subsystem fails."""

    part: Component
    scope: Scope  #: where its figures are named
    clock: Clock  #: of the events whose repairs are over
    mttr: Node
    happening: Mapping[int, str]  #: the name of each kind of event that the plan has

    def _aged(self, age: Node) -> Node:
        """The hazard of a unit since it was new, over ``lambda_du``."""
        shape = self.scope.parameter("weibull_shape", "Weibull shape", self.part.weibull_shape)
        key = "useful_life" if self.part.floored else "weibull_scale"
        life = self.scope.parameter(key, key.replace("_", " "), self.part.reference_age, "hours")

        def weibull(age: Node) -> Node:
            return life * apply("pow", age / life, shape)

        if not self.part.floored:
            return weibull(age)
        crossing = life * apply("pow", shape, apply("div", 1, 1 - shape))
        knee = self.scope.parameter("knee", "age at which the floor ends", crossing, "hours")
        young, old = apply("min", age, knee), apply("max", age, knee)
        if self.part.weibull_shape > 1:
            return young + weibull(old) - weibull(knee)
        return weibull(young) + old - knee

    def _worn(self, age: Node, channel: int) -> Node:
        """The same for a constant rate that tests raise."""
        total = age
        for kind, _, wear in self._wearing:
            each = self.scope.parameter(
                f"wear_{kind + 1}", f"wear per {self.happening[kind]}", wear
            )
            total += each * worn_hours(self.clock, kind, channel, age)
        return total

    @property
    def _wearing(self) -> list[Effect]:
        return [each for each in self.part.effects if each.wear and each.kind in self.happening]

    def _exposed(self, since: Node, fitted: Sequence[int], scope: Scope) -> Node:
        """The hours since a time, weighted by ageing or wear, as a mean over some channels."""
        laws: list[Callable[[Node], Node]] = [self._aged]
        if self._wearing:
            apart = fitted if self.clock.staggered else fitted[:1]
            laws = [partial(self._worn, channel=channel) for channel in apart]
        elif self.part.weibull_shape == 1:
            return not_negative(NOW - since)
        cycles = [interval] if (interval := self.clock.overhaul_interval) else []
        if (replacement := self.part.replacement) and replacement in self.happening:
            cycles.append(self.clock.other_interval(replacement))
        now, then = self.scope.inside("now", "now"), scope.inside("then", "when last revealed")
        gains = (
            _gathered(law, NOW, cycles, now) - _gathered(law, since, cycles, then) for law in laws
        )
        return not_negative(over("mean", gains))

    def _slices(self) -> Iterator[tuple[Node, list[int]]]:
        """Each share of ``lambda_du`` between two coverages, and the kinds that reveal it."""
        reach = {e.kind: e.coverage for e in self.part.effects if e.kind in self.happening}
        below = None
        for level in sorted(set(reach.values()) - {0}):
            kinds = [kind for kind, coverage in reach.items() if coverage >= level]
            weakest = next(kind for kind in kinds if reach[kind] == level)
            label = f"coverage of {self.happening[weakest]}"
            top = self.scope.parameter(f"coverage_{weakest + 1}", label, level)
            yield top - below if below else top, kinds
            below = top

    def events(
        self,
        owner: Scope,
        undetected: Node | float,
        detected: Node | float,
        fitted: Sequence[int],
        tested: int | None = None,
    ) -> Iterator[Node]:
        """These shares of its failures in the ``fitted`` channels.

        A test of its channel ends a failure, or else tests of ``tested`` of all the channels do.
        """
        channels = range(self.clock.channels) if tested else fitted
        part, named, scope = self.part, self.scope.parameter, self.scope
        if self.clock.staggered and tested:
            scope = scope.inside("common", "common cause")
        elif self.clock.staggered:
            scope = scope.inside(f"ch{fitted[0] + 1}", f"channel {fitted[0] + 1}")
        if undetected and (part.lambda_du or not part.fixed_exposure):
            rate = named("lambda_du", "dangerous undetected rate", part.lambda_du, "hours-1")
            for place, (share, kinds) in enumerate(self._slices(), 1):
                by = [self.happening[kind] for kind in kinds if kind != RENEWAL] or ["renewal"]
                own = scope.inside(f"DU{place}", f"share {place}")
                since = self.clock.last(kinds, channels, tested or 1)
                hours = own.parameter(
                    "exposed", "time exposed", self._exposed(since, fitted, own), "hours"
                )
                law = apply("exponential", rate * share * undetected, hours)
                yield owner.event(f"DU{place}", f"undetected until {' or '.join(by)}", law)
        if undetected and part.fixed_exposure:
            chance = named("fixed_pfd", "fixed PFD", -expm1(-part.fixed_exposure))
            exposure = apply("neg", apply("log", 1 - chance))
            law = apply("exponential", exposure * undetected, 1)
            yield owner.event("fixed", "failure that no test changes", law)
        if detected and part.lambda_dd:
            rate = named("lambda_dd", "dangerous detected rate", part.lambda_dd, "hours-1")
            law = apply("exponential", rate * detected, self.mttr)
            yield owner.event("DD", "detected and under repair", law)
