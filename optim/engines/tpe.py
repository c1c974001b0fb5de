"""Optuna's tree-structured Parzen estimator."""

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import guidance, guidance_size, score_random
from optim.problem import Menu

#: Repeated proposals in a row after which a design is drawn at random instead.
_PATIENCE = 2


def explore(archive: Archive, seed: int) -> None:
    """Ask for one design at a time until the budget is spent."""
    import optuna

    problem = archive.problem
    rng = np.random.default_rng(seed)
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        study = optuna.create_study(
            directions=["minimize"] * guidance_size(problem),
            sampler=optuna.samplers.TPESampler(seed=seed % 2**32),
        )
        repeats = 0
        while archive.remaining and not archive.complete:
            trial = study.ask()
            point = [
                trial.suggest_int(str(index), 0, axis.size - 1)
                if isinstance(axis, Menu)
                else trial.suggest_float(str(index), axis.low, axis.high, log=True)
                for index, axis in enumerate(problem.axes)
            ]
            before = archive.evaluated
            totals = archive.score_designs(np.array([point], float))
            for index, excess in enumerate(problem.excess(totals)[0]):
                trial.set_constraint(str(index), float(excess))
            study.tell(trial, guidance(problem, totals)[0].tolist())
            repeats = repeats + 1 if archive.evaluated == before else 0
            if repeats >= _PATIENCE:
                score_random(archive, rng, 1)
    finally:
        optuna.logging.set_verbosity(verbosity)
