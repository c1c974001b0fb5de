"""When each kind of event last happened, as arithmetic on the mission's time.

The format's ``periodic-test`` has one interval that never restarts, and exponential repairs. It
cannot follow tests that count from each overhaul, or a fixed repair time.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pfdavg.schedule import FURTHER, INSTANT, PARTIAL, PROOF, REPLACEMENT, Schedule
from sifopt.output.open_psa.notation import NOW, Node, Scope, apply, number, over

#: An event takes effect just after its time, so that none falls on the mission's end.
JUST_BEFORE = NOW - INSTANT


def not_negative(value: Node) -> Node:
    """The value, or 0."""
    return apply("max", 0, value)


def multiples(span: Node, interval: Node) -> Node:
    """How many whole intervals fit in a span."""
    return apply("floor", span / interval)


def _last_listed(span: Node, times: Sequence[float]) -> Node:
    cases = (apply("case", apply("geq", span, time), time) for time in sorted(times, reverse=True))
    return apply("switch", *cases, 0)


@dataclass(frozen=True)
class Clock:
    """A subsystem's events up to the time ``at``."""

    subsystem: Scope  #: where its intervals are named
    schedule: Schedule
    channels: int
    at: Node
    scope: Scope  #: where its times are named

    @property
    def staggered(self) -> bool:
        """Whether the channels have calendars of their own."""
        return self.schedule.staggered and self.channels > 1

    def up_to(self, at: Node, scope: Scope) -> "Clock":
        """The same events up to another time, which is never before 0."""
        at = scope.parameter("time", "the time looked back from", not_negative(at), "hours")
        return replace(self, at=at, scope=scope)

    def _interval(self, key: str, hours: float) -> Node:
        return self.subsystem.parameter(key, key.replace("_", " "), hours, "hours")

    @property
    def proof_interval(self) -> Node:
        """The time between even proof tests."""
        return self._interval("proof_test_interval", self.schedule.proof_test_interval)

    @property
    def partial_interval(self) -> Node:
        """The time between even partial tests, where there are any."""
        return self._interval("partial_test_interval", self.schedule.partial_test_interval or 0)

    def offset(self, channel: int) -> Node | None:
        """How long after a renewal a channel has an early first proof test, if it does."""
        early = self.staggered and channel
        return self.proof_interval * channel / self.channels if early else None

    @property
    def overhaul_interval(self) -> Node | None:
        """The time between renewals, if there are any."""
        hours = self.schedule.overhaul_interval
        return self._interval("overhaul_interval", hours) if hours else None

    def other_interval(self, kind: int) -> Node:
        """The interval of a further test or a replacement."""
        return self._interval(f"{_other(kind)}_interval", dict(self.schedule.others)[kind])

    def _time(self, key: str, time: Node, channel: int | None = None) -> Node:
        scope = self.scope
        if channel is not None and self.staggered:
            scope = scope.inside(f"ch{channel + 1}", f"channel {channel + 1}")
        return scope.parameter(f"last_{key}", f"last {key.replace('_', ' ')}", time, "hours")

    def _every(self, interval: Node, start: Node) -> Node:
        return start + interval * multiples(self.at - start, interval)

    def renewal(self) -> Node:
        """The last overhaul, or 0."""
        if interval := self.overhaul_interval:
            return self._time("overhaul", interval * multiples(self.at, interval))
        return number(0)

    def proof_test(self, channel: int) -> Node:
        """A channel's last proof test or renewal."""
        start = self.renewal()
        if times := self.schedule.proof_test_times:
            time = start + _last_listed(self.at - start, times)
        elif offset := self.offset(channel):
            time = apply("max", start, self._every(self.proof_interval, start + offset))
        else:
            time = self._every(self.proof_interval, start)
        return self._time("proof_test", time, channel)

    def partial_test(self, channel: int) -> Node:
        """A channel's last partial test, proof test or renewal."""
        start = self.proof_test(channel)
        if times := self.schedule.partial_test_times:
            time = start + _last_listed(self.at - start, times)
        elif self.schedule.partial_test_interval:
            time = self._every(self.partial_interval, start)
        else:
            return start
        return self._time("partial_test", time, channel)

    def last(self, kinds: Collection[int], channels: Sequence[int], count: int = 1) -> Node:
        """The last time by which ``count`` of the channels had each had one of these kinds."""
        times = [
            self._time(_other(kind), self._every(self.other_interval(kind), self.renewal()))
            for kind, _ in self.schedule.others
            if kind in kinds
        ]
        if PROOF in kinds:
            own = list(map(self.partial_test if PARTIAL in kinds else self.proof_test, channels))
            groups = combinations(own, count) if self.staggered else [own[:1]]
            times += [over("min", group) for group in groups]
        return over("max", times or [self.renewal()])


def _other(kind: int) -> str:
    if kind < REPLACEMENT:
        return f"further_test_{kind - FURTHER + 1}"
    return f"replacement_{kind - REPLACEMENT + 1}"


def in_bypass(clock: Clock, channel: int, duration: Node, place: int, scope: Scope) -> Node:
    """Whether a channel is out for a proof test. It waits for ``place`` others tested with it."""

    def lasting(start: Node, now: Node) -> Node:
        return apply("and", apply("geq", now, 0), apply("lt", now - start, duration))

    turn = JUST_BEFORE - duration * place if place else JUST_BEFORE
    queued = clock.up_to(turn, scope.inside("turn", "less the wait for its turn"))
    if not (place and clock.staggered):
        return lasting(queued.proof_test(channel), turn)
    # Staggered channels queue only at renewals. A test just before one may run on past it.
    today = clock.up_to(JUST_BEFORE, scope.inside("now", "now"))
    before = clock.up_to(today.renewal() - INSTANT, scope.inside("before", "in the cycle before"))
    alone = [
        apply("and", apply("gt", test, each.renewal()), lasting(test, JUST_BEFORE))
        for each in (today, before)
        for test in [each.proof_test(channel)]
    ]
    return apply("or", lasting(queued.renewal(), turn), *alone)
