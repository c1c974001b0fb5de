"""How far a design can be trusted: the tornado, the slips and the break-even values."""

from dataclasses import dataclass

from sifopt.analysis.break_even import BreakEven, break_evens
from sifopt.analysis.probe import Probe
from sifopt.analysis.slips import Slip, slips
from sifopt.analysis.tornado import Swing, tornado
from sifopt.scoring.design import Design, Record
from sifopt.study.study import Study


@dataclass(frozen=True)
class Sensitivity(Record):
    """``pfd_avg`` and ``cost_per_year`` are the design's own, from which the swings start."""

    pfd_avg: float
    cost_per_year: float
    pfd_bound: float | None  #: where the design loses the target that it meets, or else its SIL
    tornado: tuple[Swing, ...]
    slips: tuple[Slip, ...]
    break_even: tuple[BreakEven, ...]
    pfh: float | None  #: only in high demand
    pfh_bound: float | None  #: there, in place of ``pfd_bound``

    @property
    def bound(self) -> float | None:
        """Whichever of the two bounds applies."""
        return self.pfd_bound or self.pfh_bound


def sensitivity_of(study: Study, design: Design) -> Sensitivity:
    """Vary one thing at a time, with the design held."""
    probe = Probe(study, design)
    own, high = probe.totals({}), design.pfh is not None
    return Sensitivity(
        min(own["pfd_avg"], 1),
        own["cost_per_year"],
        None if high else probe.bound,
        tornado(probe),
        slips(probe),
        break_evens(probe),
        own["pfh"] if high else None,
        probe.bound if high else None,
    )
