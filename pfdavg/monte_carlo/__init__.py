"""A seeded simulation of failures, tests and repairs, as a second way to the exact figure.

``calendar`` lists the events, ``failures`` draws failures and finds when each is repaired, and
``plant`` cuts the mission into stretches. ``histories`` measures the time for which the vote is
lost, ``snapshots`` does so for inner votes and gives PFH, and ``estimation`` repeats them until
the mean is known well enough. None of it uses the exact model or its calendar.
"""

from functools import partial

from pfdavg.features import refused
from pfdavg.model import Model
from pfdavg.monte_carlo.estimation import by_interval, figures, simulate

__all__ = ["MODEL", "by_interval", "figures", "simulate"]

MODEL = Model(
    "monte-carlo",
    "Any hazard and any calendar, to within its 95 % interval; repairs take a fixed time.",
    figures,
    by_interval,
    partial(refused, lacking={"degradation_rate": "it has no degraded state"}),
    simulate=simulate,
)
