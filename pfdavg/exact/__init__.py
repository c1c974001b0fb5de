"""The exact model: PFD(t) on the real calendar, integrated to 1e-6 relative or better.

``timeline`` cuts the mission into segments in which nothing happens, ``exposure`` and ``votes``
give PFD(t) inside each, ``quadrature`` integrates it, and ``windows`` turns that into results.
For ``steady`` channels, ``closed_form`` and ``drift`` are shorter ways. ``averages`` chooses.
"""

from functools import partial

from pfdavg.exact.averages import by_interval, curve, figures, together, variants
from pfdavg.features import refused
from pfdavg.model import Model

__all__ = ["MODEL", "by_interval", "curve", "figures"]

MODEL = Model(
    "exact",
    "Any hazard and any calendar; repairs take a fixed time.",
    figures,
    by_interval,
    partial(refused, lacking={"degradation_rate": "it has no degraded state"}),
    variants=variants,
    together=together,
    curve=curve,
    effort=40,
)
