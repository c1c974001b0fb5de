"""What every PFDavg model offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pfdavg.arrays import Floats
from pfdavg.hardware import Hardware
from pfdavg.schedule import Schedule


class Figures(NamedTuple):
    """A subsystem's results, one entry a schedule."""

    pfd_avg: Floats
    pfd_worst_year: Floats
    pfd_worst_interval: Floats
    pfd_max: Floats


@dataclass(frozen=True)
class Model:
    """A way to compute PFDavg. Each function takes the mission time last."""

    name: str
    figures: Callable[[Hardware, Sequence[Schedule], float], Figures]
    #: The mean PFD over each of channel 0's proof intervals.
    by_interval: Callable[[Hardware, Schedule, float], Floats]
