"""Engines. Each is a function ``(archive, seed)`` that scores designs until it is done."""

from dataclasses import dataclass
from traceback import walk_tb

from optim.archive import Archive
from optim.engines import exhaustive, genetic, tpe
from optim.engines.sampling import EngineError
from optim.engines.steering import Explore, steered


@dataclass(frozen=True)
class Engine:
    """``default_budget`` is the number of designs scored when the user names none."""

    name: str
    explore: Explore
    default_budget: int


ENGINES = {
    each.name: each
    for each in (
        Engine("exhaustive", exhaustive.explore, 2_000_000),
        Engine("nsga2", steered(genetic.nsga2), 10_000),
        Engine("nsga3", steered(genetic.nsga3), 10_000),
        Engine("tpe", steered(tpe.explore), 300),
    )
}

#: By the module and name of a base class, so that neither library is imported to ask.
_ADAPTERS = {
    ("pymoo", "Algorithm"): (genetic.given, ENGINES["nsga2"].default_budget),
    ("optuna", "BaseSampler"): (tpe.given, ENGINES["tpe"].default_budget),
}


def adapted(algorithm: object) -> Engine | None:
    """The engine that runs a pymoo algorithm or an optuna sampler; None for anything else."""
    bases = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(algorithm).__mro__}
    if not (known := bases & _ADAPTERS.keys()):
        return None
    run, budget = _ADAPTERS[min(known)]

    def explore(archive: Archive, seed: int) -> None:
        try:
            run(algorithm, archive, seed)
        except Exception as error:
            called = (frame.f_code for frame, _ in walk_tb(error.__traceback__))
            if isinstance(error, EngineError) or Archive.score_designs.__code__ in called:
                raise  # already worded, or a fault in the scoring and not in the algorithm
            raise EngineError(f"it raised {type(error).__name__}: {error}") from error

    return Engine(type(algorithm).__name__, steered(explore), budget)
