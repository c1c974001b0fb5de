"""The basic events of one component: a share of its failures, each with its law."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import expm1

from pfdavg.hardware import Component
from pfdavg.schedule import RENEWAL
from sifopt.output.open_psa.clocks import Clock, multiples, not_negative
from sifopt.output.open_psa.notation import NOW, Node, Scope, apply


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

    def _gathered(self, time: Node, cycles: Sequence[Node]) -> Node:
        """The same since time 0, where a unit is renewed in cycles that lie inside each other."""
        if not cycles:
            return self._aged(not_negative(time))
        cycle, *inner = cycles
        whole = multiples(time, cycle)
        return whole * self._gathered(cycle, inner) + self._gathered(time - whole * cycle, inner)

    def _exposed(self, since: Node) -> Node:
        """The hours since a time, each weighted by the hazard rate that ageing gave it."""
        if self.part.weibull_shape == 1:
            return not_negative(NOW - since)
        cycles = [interval] if (interval := self.clock.overhaul_interval) else []
        if (replacement := self.part.replacement) and replacement in self.happening:
            cycles.append(self.clock.other_interval(replacement))
        return not_negative(self._gathered(NOW, cycles) - self._gathered(since, cycles))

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
        channels: Sequence[int],
        tested: int = 1,
    ) -> Iterator[Node]:
        """These shares of its failures. ``tested`` of the channels must be tested to end one."""
        part, named = self.part, self.scope.parameter
        if undetected and (part.lambda_du or not part.fixed_exposure):
            rate = named("lambda_du", "dangerous undetected rate", part.lambda_du, "hours-1")
            for place, (share, kinds) in enumerate(self._slices(), 1):
                by = [self.happening[kind] for kind in kinds if kind != RENEWAL] or ["renewal"]
                hours = self._exposed(self.clock.last(kinds, channels, tested))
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
