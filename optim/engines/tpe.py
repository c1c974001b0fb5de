"""Optuna's tree-structured Parzen estimator, or a user's sampler."""

from collections.abc import Iterator
from copy import deepcopy
from threading import Lock
from typing import Any

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import (
    constraints,
    guidance,
    guidance_size,
    score_random,
    starting_designs,
)
from optim.problem import Menu

#: Repeated proposals in a row after which a design is drawn at random instead.
_PATIENCE = 2
#: The most earlier designs that the estimator is told of; its cost grows with their number.
_HISTORY = 500


def _parts(whole: object) -> Iterator[object]:
    """All that a sampler holds, down through optuna's own objects."""
    for part in getattr(whole, "__dict__", {}).values():
        yield part
        if type(part).__module__.startswith("optuna."):
            yield from _parts(part)


def _copied(sampler: Any) -> tuple[Any, list[np.random.RandomState]]:
    """A copy, which has locks of its own, and its random streams."""
    locks = {id(part): Lock() for part in _parts(sampler) if isinstance(part, type(Lock()))}
    own = deepcopy(sampler, locks)
    streams = [getattr(part, "rng", None) for part in list(_parts(own))]
    return own, [each for each in streams if isinstance(each, np.random.RandomState)]


def given(sampler: Any, archive: Archive, seed: int) -> None:
    """Run a copy of a user's sampler, seeded by ``seed`` and by any seed of its own."""
    own, streams = _copied(sampler)
    for index, (stream, twin) in enumerate(zip(streams, _copied(sampler)[1], strict=True)):
        # Optuna has no way to seed a sampler once it is made. Two copies agree if it has a seed.
        draw = stream.randint(2**31)
        stream.seed([seed, index, draw * (draw == twin.randint(2**31))])
    explore(archive, seed, own)


def explore(archive: Archive, seed: int, sampler: Any = None) -> None:
    """Ask for one design at a time until the budget is spent."""
    import optuna

    problem = archive.problem
    rng = np.random.default_rng(seed)
    space: dict[str, optuna.distributions.BaseDistribution] = {
        str(index): optuna.distributions.IntDistribution(0, axis.size - 1)
        if isinstance(axis, Menu)
        else optuna.distributions.FloatDistribution(axis.low, axis.high, log=True)
        for index, axis in enumerate(problem.axes)
    }
    known = archive.designs(archive.choices).points[-_HISTORY:]
    if archive.evaluated > len(archive.choices):  # options were scored singly
        known = starting_designs(archive, min(_HISTORY, archive.remaining // 4 + 1))
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        study = optuna.create_study(
            directions=["minimize"] * guidance_size(problem),
            sampler=sampler or optuna.samplers.TPESampler(seed=(seed + archive.evaluated) % 2**32),
        )
        for point in known.tolist():
            values = zip(space, problem.axes, point, strict=True)
            study.enqueue_trial({k: int(v) if isinstance(a, Menu) else v for k, a, v in values})
        repeats = -len(known)
        while archive.remaining and not archive.complete:
            trial = study.ask(space)
            before = archive.evaluated
            totals = archive.score_designs(np.array([[trial.params[key] for key in space]], float))
            for index, excess in enumerate(constraints(problem, totals)[0]):
                trial.set_constraint(str(index), float(excess))
            study.tell(trial, guidance(problem, totals)[0].tolist())
            repeats = repeats + 1 if archive.evaluated == before else 0
            if repeats >= _PATIENCE:
                score_random(archive, rng, 1)
    finally:
        optuna.logging.set_verbosity(verbosity)
