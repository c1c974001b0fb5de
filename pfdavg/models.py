"""The table of models."""

from pfdavg import exact
from pfdavg.model import Model

MODELS: dict[str, Model] = {model.name: model for model in (exact.MODEL,)}
