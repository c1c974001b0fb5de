"""Find where PFD crosses a bound as one interval changes, in few calls to a model."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from math import sqrt

from pfdavg.exact.timeline import lane_count
from pfdavg.hardware import Hardware
from pfdavg.model import Model
from pfdavg.schedule import Schedule

_PRECISION = 1e-4
#: Steps of a bisection that are scored ahead, every way that they could go.
_AHEAD = 4
#: This many calendar events take about as long as the call that scores them.
_CALL_EVENTS = 5000


@dataclass(frozen=True)
class Trials:
    """PFDavg, or in high demand PFH, under the schedule that ``at`` gives for an interval."""

    model: Model
    hardware: Hardware
    at: Callable[[float], Schedule]
    mission: float
    _known: dict[float, float] = field(default_factory=dict)

    def __call__(self, interval: float, likely: Iterable[float] = ()) -> float:
        """Those that are ``likely`` to follow are scored with it, as far as that costs little."""
        if interval not in self._known:
            batch, room = {interval: self.at(interval)}, float(_CALL_EVENTS)
            for each in likely if self.model.together else ():
                schedule = self.at(each)
                lanes = lane_count(self.hardware, schedule.staggered)
                if (room := room - schedule.event_estimate(self.mission) * lanes**2) < 0:
                    break
                batch[each] = schedule
            figures = self.model.figures(self.hardware, list(batch.values()), self.mission)
            self._known.update(zip(batch, figures.mean(self.hardware).tolist(), strict=True))
        return self._known[interval]


def _middles(low: float, high: float) -> Iterator[float]:
    """The values that the next steps may try, from the soonest."""
    brackets = [(low, high)]
    for low, high in brackets:
        if high / low > 1 + _PRECISION:
            yield (middle := sqrt(low * high))
            if len(brackets) < 2**_AHEAD - 1:
                brackets += [(low, middle), (middle, high)]


def last_true(holds: Callable[[float, Iterable[float]], bool], low: float, high: float) -> float:
    """Bisect from ``low``, where ``holds`` does, toward ``high``, where it does not.

    The answer is always a value at which it holds, even where PFD jumps with a test count.
    ``holds`` is also told the values that may follow.
    """
    while middle := next(likely := _middles(low, high), None):
        low, high = (middle, high) if holds(middle, likely) else (low, middle)
    return low
