"""The hours that evenly spaced tests have worn a unit: the time since each, summed over them."""

from pfdavg.schedule import INSTANT, PARTIAL, PROOF
from sifopt.output.open_psa.clocks import Clock, multiples, not_negative
from sifopt.output.open_psa.notation import Node, apply


def _series(span: Node, step: Node, count: Node) -> Node:
    """The sum of ``span - step``, ``span - 2 step`` and so on, to ``count`` terms."""
    return count * (span - step * (count + 1) / 2)


def _evenly(span: Node, step: Node) -> Node:
    return _series(span, step, multiples(span, step))


def worn_hours(clock: Clock, kind: int, channel: int, age: Node) -> Node:
    """The sum for one kind of test on a channel, at ``age`` hours after a unit was new."""
    if kind not in (PARTIAL, PROOF):
        return _evenly(age, clock.other_interval(kind))
    proof, offset = clock.proof_interval, clock.offset(channel)
    span = not_negative(age - offset) if offset else age
    if kind == PROOF:
        return span + _evenly(span, proof) if offset else _evenly(span, proof)
    # Partial tests start again at each proof test. Those of a whole interval count at their mean.
    partial = clock.partial_interval
    whole, each = multiples(span, proof), multiples(proof - INSTANT, partial)
    earlier = each * _series(span + proof - partial * (each + 1) / 2, proof, whole)
    total = earlier + _evenly(span - whole * proof, partial)
    if offset:
        first = apply("min", multiples(age, partial), multiples(offset - INSTANT, partial))
        total += _series(age, partial, first)
    return total
