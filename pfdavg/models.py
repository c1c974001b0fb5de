"""The table of models. Each module has a ``MODEL``, and is imported on first use."""

from importlib import import_module

from pfdavg.model import Model

MODELS = {
    "exact": "pfdavg.exact",
    "iec": "pfdavg.iec",
    "wu": "pfdavg.wu",
    "markov": "pfdavg.markov",
    "monte-carlo": "pfdavg.monte_carlo",
}


def model_named(name: str) -> Model:
    """The model of this name."""
    model: Model = import_module(MODELS[name]).MODEL
    return model
