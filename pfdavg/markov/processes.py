"""A subsystem as chains that are independent of each other once the calendar is fixed.

A channel has one chain for all its components that do not degrade, and one for each that does.
Their depths are the three layers: found by any test, by a proof test, and only by renewal.

Common cause has such chains for each layer. A common failure lasts until K channels have been
tested, so there the depth counts the channels still to be tested, less one.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from math import expm1, log1p
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.hardware import Channel, Component, Hardware
from pfdavg.markov.chain import FOUND, Chain, Link, linking_matrix
from pfdavg.markov.phases import NO_TEST, Phases
from pfdavg.schedule import INSTANT, PARTIAL, PROOF, RENEWAL

_LAYERS = (PARTIAL, PROOF, RENEWAL)


class Process(NamedTuple):
    """A chain on a calendar."""

    chain: Chain
    links: Floats  #: the distinct linking matrices
    opening: Ints  #: which of them opens each phase


class Series(NamedTuple):
    """Something that is down when any of its processes is, or by a detected or a fixed failure."""

    processes: list[Process]
    steady: float  #: the probability of those two
    copies: int = 1  #: how many channels it stands for


def _repair_rate(hardware: Hardware) -> float:
    return 1 / hardware.mrt if hardware.mrt > INSTANT else 0.0


def _steady(hardware: Hardware, detected: float, fixed: float) -> float:
    """What tests do not touch: the steady state of detected failures, and a fixed exposure."""
    in_repair = detected * hardware.mttr / (1 + detected * hardware.mttr)
    return in_repair - (1 - in_repair) * expm1(-fixed)


def _disabling(hardware: Hardware, kind: int) -> float:
    """The chance that a test leaves its channel disabled, as a hazard that β can share out."""
    if kind == NO_TEST:
        return 0.0
    if kind == PARTIAL:
        return -log1p(-hardware.left_disabled_per_partial_test)
    return -log1p(-hardware.left_disabled_per_proof_test)


def _process(chain: Chain, links: Iterable[Link], opening: Ints) -> Process:
    return Process(chain, np.array([linking_matrix(chain, link) for link in links]), opening)


def _channel(
    hardware: Hardware, channel: Channel, kinds: Ints, ceaseless: int, copies: int
) -> Series:
    beta, beta_d = hardware.common_shares
    own = 1 - beta

    def process(parts: list[Component], degradation: float) -> Process:
        sudden = tuple(own * sum(c.lambda_du * c.layers[i] for c in parts) for i in _LAYERS)
        later = tuple(own * sum(c.lambda_du_degraded * c.layers[i] for c in parts) for i in _LAYERS)
        links = (
            Link(
                tuple(FOUND if layer <= kind else layer for layer in _LAYERS),
                renews=kind == RENEWAL,
                # Enabling a channel again is no repair, so it must not clear degradation.
                disables=0.0 if degradation else -expm1(-own * _disabling(hardware, kind)),
            )
            for kind in (NO_TEST, *_LAYERS)
        )
        chain = Chain(sudden, later, degradation, 0.0, _repair_rate(hardware), ceaseless + 1)
        return _process(chain, links, kinds - NO_TEST)

    steady = process([c for c in channel if not c.degradation_rate], 0.0)
    degrading = [process([c], c.degradation_rate) for c in channel if c.degradation_rate]
    detected = (1 - beta_d) * sum(c.lambda_dd for c in channel)
    fixed = own * sum(c.fixed_exposure for c in channel)
    return Series([steady, *degrading], _steady(hardware, detected, fixed), copies)


def channels(hardware: Hardware, phases: Phases) -> list[Series]:
    """The channels' own failures. Like channels that are tested together share an entry."""
    rows = len(phases.kinds)
    alike = Counter((channel, i % rows) for i, channel in enumerate(hardware.channels))
    return [
        _channel(hardware, channel, phases.kinds[row], phases.ceaseless, copies)
        for (channel, row), copies in alike.items()
    ]


def _tested_by_recency(kinds: Ints, layer: int) -> Ints:
    """For each phase, bit r is set if it opens with a test of the r-th most recently tested."""
    tested = kinds >= layer
    if len(kinds) > 1:
        latest = np.maximum.accumulate(tested * np.arange(tested.shape[1]), axis=1)
        tested = np.take_along_axis(tested, np.argsort(-np.roll(latest, 1, axis=1), axis=0), 0)
    return np.asarray((tested << np.arange(len(kinds))[:, None]).sum(axis=0))


def _common_links(
    hardware: Hardware, kinds: Ints, layer: int, depths: int
) -> tuple[list[Link], Ints]:
    """The distinct links of one layer of common cause, and which opens each phase."""
    rows = len(kinds)
    tested = _tested_by_recency(kinds, layer)
    counts = ((kinds == PARTIAL).sum(axis=0), (kinds >= PROOF).sum(axis=0))
    codes = np.ravel_multi_index(
        (tested, *counts, kinds[0] == RENEWAL), (2**rows, rows + 1, rows + 1, 2)
    )
    _, examples, opening = np.unique(codes, return_index=True, return_inverse=True)
    share = hardware.beta_factor * hardware.beta / rows if layer == PARTIAL else 0.0
    links = []
    for phase in examples:
        # The channels tested since a failure are the most recently tested ones, and testing one
        # of those again brings its end no nearer.
        gains = [(int(tested[phase]) >> (depths - 1 - d)).bit_count() for d in range(depths)]
        hazard = share * sum(_disabling(hardware, kind) for kind in kinds[:, phase])
        after = tuple(max(depth - gain, FOUND) for depth, gain in enumerate(gains))
        links.append(Link(after, bool(kinds[0, phase] == RENEWAL), -expm1(-hazard), depths - 1))
    return links, opening


def _common_layer(
    hardware: Hardware, phases: Phases, layer: int, weights: Mapping[Component, float]
) -> Iterator[Process]:
    """One layer's processes. ``weights`` are the shares of each component that are common."""
    depths = min(hardware.required, len(phases.kinds))
    links, opening = _common_links(hardware, phases.kinds, layer, depths)

    def chain(
        sudden: float, later: float = 0.0, degradation: float = 0.0, recovery: float = 0.0
    ) -> Chain:
        shallower = (0.0,) * (depths - 1)
        return Chain(
            (*shallower, sudden),
            (*shallower, later),
            degradation,
            recovery,
            _repair_rate(hardware),
            depths if layer <= phases.ceaseless else 0,
        )

    shares = {part: weight * part.layers[layer] for part, weight in weights.items()}
    steady = sum(share * c.lambda_du for c, share in shares.items() if not c.degradation_rate)
    if steady or any(link.disables for link in links):
        yield _process(chain(steady), links, opening)
    for part, share in shares.items():
        if part.degradation_rate and share:
            # A stand-in degrades and fails as the component does. A share of its failures is
            # common; the others only make it good again.
            later = part.lambda_du_degraded
            stand_in = chain(
                share * part.lambda_du,
                share * later,
                part.degradation_rate,
                max(1 - share, 0.0) * later,
            )
            yield _process(stand_in, (link._replace(disables=0.0) for link in links), opening)


def common_cause(hardware: Hardware, phases: Phases) -> Series:
    """Failures that take down every channel: C · β of those of the mean channel."""
    beta, beta_d = hardware.common_shares
    parts = Counter(part for channel in hardware.channels for part in channel)
    scale = hardware.beta_factor / len(hardware.channels)
    weights = {part: scale * beta * count for part, count in parts.items()}
    processes = [
        process
        for layer in (_LAYERS if beta else ())
        for process in _common_layer(hardware, phases, layer, weights)
    ]
    detected = scale * beta_d * sum(part.lambda_dd * count for part, count in parts.items())
    fixed = sum(weight * part.fixed_exposure for part, weight in weights.items())
    return Series(processes, _steady(hardware, detected, fixed))
