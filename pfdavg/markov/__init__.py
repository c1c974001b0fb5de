"""A multi-phase Markov model, with Baradits's degraded state.

``phases`` cuts the mission at its tests, ``chain`` holds the transition and linking matrices,
``processes`` splits a subsystem into independent small chains, ``averages`` combines them into
results, and ``validity`` says where the model applies.
"""

from pfdavg.markov.averages import by_interval, curve, figures
from pfdavg.markov.validity import VALIDITY, cautions, refusals
from pfdavg.model import Model

__all__ = ["MODEL"]

MODEL = Model(
    "markov", VALIDITY, figures, by_interval, refusals, cautions, curve=curve, effort=10_000
)
