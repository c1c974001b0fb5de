"""The exact model: PFD(t) on the real calendar, integrated to 1e-6 relative or better.

``timeline`` cuts the mission into segments in which nothing happens, ``exposure`` gives PFD(t)
inside each, ``quadrature`` integrates it, and ``averages`` turns the integrals into results.
"""

from pfdavg.exact.averages import by_interval, figures
from pfdavg.model import Model

MODEL = Model("exact", figures, by_interval)
