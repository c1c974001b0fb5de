"""Run a subsystem's chains through the phases, combine them into PFD(t), and average it."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import ceil, log

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.hardware import Hardware
from pfdavg.markov.chain import GOOD, REPAIR, Chain, jumps, propagate, transition_matrices
from pfdavg.markov.phases import Phases, phases_of
from pfdavg.markov.processes import Series, channels, common_cause
from pfdavg.model import Figures
from pfdavg.schedule import INSTANT, Schedule

#: Phases handled at once, which bounds the memory used.
_BLOCK = 2048
#: Phases whose widths differ by less than this share of the mission share their matrices.
_SAME_WIDTH = 2.0**-44
#: Each panel of the quadrature ends this many times later than the one before.
_GRADING = 3.0


@cache
def _rule(points: int, panels: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, 1], in panels that shrink toward 0.

    PFD is a sum of decaying exponentials, so all that is fast happens early in a phase. The two
    ends are added with no weight, for the peak and for the state that the next test meets.
    """
    nodes, weights = np.polynomial.legendre.leggauss(points)
    edges = np.append(0.0, _GRADING ** np.arange(1.0 - panels, 1))
    half = np.diff(edges)[:, None] / 2
    inside = (edges[:-1, None] + half * (nodes + 1)).ravel()
    return np.concatenate([[0.0], inside, [1.0]]), np.pad((half * weights).ravel(), 1)


class _Block:
    """Some consecutive phases, with each chain's matrices for their few distinct widths."""

    def __init__(self, phases: Phases, span: slice, nodes: Floats) -> None:
        self.span = span
        width = phases.width[span]
        grain = _SAME_WIDTH * (phases.start[-1] + phases.width[-1])
        _, first, self._which = np.unique(
            np.round(width / grain), return_index=True, return_inverse=True
        )
        self._hours = width[first, None] * nodes
        self._known: dict[Chain, tuple[Floats, Floats]] = {}
        self.shape = (len(width), len(nodes))

    def matrices(self, chain: Chain) -> tuple[Floats, Floats]:
        """Each phase's transition matrix, and the chance of being down by state and node."""
        if chain not in self._known:
            matrices = transition_matrices(chain, self._hours)
            down = np.einsum("wnst->wsn", matrices[..., REPAIR:])
            self._known[chain] = matrices[:, -1].copy(), down
        across, down = self._known[chain]
        return across[self._which], down[self._which]


class _Run:
    """A series of processes on its way through the mission, from the good state."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self._states = [np.eye(each.chain.size)[GOOD] for each in series.processes]

    def advance(self, block: _Block) -> Floats:
        """The probability of being down at each node of each phase of the next block."""
        down = np.full(block.shape, self.series.steady)
        for index, (chain, links, opening) in enumerate(self.series.processes):
            across, down_from = block.matrices(chain)
            linking = links[opening[block.span]]
            steps = linking @ across
            before = propagate(self._states[index], steps)
            self._states[index] = before[-1] @ steps[-1]
            down += (1 - down) * (before[:, None] @ linking @ down_from)[:, 0]
        return down


def _pfd(tolerated: int, common: _Run, own: Sequence[_Run], block: _Block) -> Floats:
    """The chance of a common failure, or of more than ``tolerated`` channels being down."""
    exactly = np.zeros((tolerated + 1, *block.shape))
    pfd = common.advance(block)
    exactly[0] = 1 - pfd
    for run in own:
        down = run.advance(block)
        for _ in range(run.series.copies):
            moved = exactly * down
            exactly *= 1 - down
            exactly[1:] += moved[:-1]
            pfd += moved[-1]
    return pfd


def _calendars(hardware: Hardware, phases: Phases) -> Iterator[tuple[float, Phases]]:
    """The phases with the partial test equipment working and not, and the chance of each."""
    unavailable = hardware.partial_test_unavailability
    yield 1 - unavailable, phases
    if unavailable:
        yield unavailable, phases.without_partial_tests()


def _sample(hardware: Hardware, phases: Phases) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Block by block: the nodes as shares of a phase, their weights, and PFD by phase and node."""
    cases = [
        (chance, _Run(common_cause(hardware, each)), [_Run(s) for s in channels(hardware, each)])
        for chance, each in _calendars(hardware, phases)
    ]
    fastest = max(
        sum(
            run.series.copies * jumps(process.chain).rate
            for run in (common, *own)
            for process in run.series.processes
        )
        for _, common, own in cases
    )
    tolerated = hardware.voting.fault_tolerance
    # Six points hold any exponential to about 1e-7 on such panels. Each further channel that must
    # fail raises the leading power of time by up to two, which takes one more.
    panels = ceil(log(max(fastest * phases.width.max(), 2.0), _GRADING))
    nodes, weights = _rule(6 + tolerated, panels)

    for first in range(0, len(phases.width), _BLOCK):
        block = _Block(phases, slice(first, first + _BLOCK), nodes)
        pfd = np.zeros(block.shape)
        for chance, common, own in cases:
            pfd += chance * _pfd(tolerated, common, own, block)
        yield nodes, weights, pfd


def _integrate(hardware: Hardware, phases: Phases) -> tuple[Floats, float]:
    """The integral of PFD over each phase, and its highest value at any node."""
    means, peak = [], 0.0
    for _, weights, pfd in _sample(hardware, phases):
        means.append(np.einsum("pn,n->p", pfd, weights))
        peak = max(peak, pfd.max())
    return np.concatenate(means) * phases.width, min(peak, 1.0)


def _means(areas: Floats, phases: Phases, firsts: Ints) -> Floats:
    """The mean PFD from each of the phases ``firsts`` up to the next."""
    means = np.add.reduceat(areas, firsts) / np.add.reduceat(phases.width, firsts)
    return np.asarray(np.minimum(means, 1))


def figures(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> Figures:
    """The results for one subsystem under each schedule."""
    results = np.full((len(Figures._fields), len(schedules)), np.nan)
    for row, schedule in enumerate(schedules):
        phases = phases_of(hardware, schedule, mission)
        areas, peak = _integrate(hardware, phases)
        mean, (end,) = np.minimum(areas.sum() / mission, 1), schedule.ends_of_whole_cycles(mission)
        results[:5, row] = (
            mean,
            _means(areas, phases, phases.years).max(),
            _means(areas, phases, phases.proof_intervals).max(),
            peak,
            np.clip(areas[phases.start < end - INSTANT].sum() / end, mean, 1),
        )
    return Figures(*results)


def by_interval(hardware: Hardware, schedule: Schedule, mission: float) -> Floats:
    """The mean PFD over each of channel 0's proof intervals."""
    phases = phases_of(hardware, schedule, mission)
    return _means(_integrate(hardware, phases)[0], phases, phases.proof_intervals)


def curve(hardware: Hardware, schedule: Schedule, mission: float) -> tuple[Floats, Floats]:
    """Times and PFD(t), for drawing. The time of each test comes twice."""
    phases = phases_of(hardware, schedule, mission)
    nodes, _, blocks = zip(*_sample(hardware, phases), strict=True)
    times = phases.start[:, None] + phases.width[:, None] * nodes[0]
    return times.ravel(), np.concatenate(blocks).ravel()
