"""pymoo's NSGA-II and NSGA-III, or a user's algorithm, on the unit cube."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import (
    EngineError,
    constraints,
    guidance,
    guidance_size,
    score_random,
    starting_designs,
)
from pfdavg.arrays import Floats

_SMALLEST_POPULATION, _LARGEST_POPULATION = 12, 200
_GENERATIONS = 25


class _SpentError(Exception):
    """The budget ended inside a generation."""


def _space(archive: Archive, width: int) -> Any:
    """The problem as pymoo takes it, with the first ``width`` columns of the guidance."""
    from pymoo.config import Config

    Config.warnings["not_compiled"] = False  # it would print to standard output
    from pymoo.core.problem import Problem

    problem = archive.problem

    class Space(Problem):  # type: ignore[misc]
        def _evaluate(self, unit: Floats, out: dict[str, Floats], *_: object, **__: object) -> None:
            totals = archive.score_designs(problem.from_unit(unit))
            if len(totals) < len(unit):
                raise _SpentError
            out["F"], out["G"] = (
                guidance(problem, totals, width),
                constraints(problem, totals, width),
            )

    limits = len(problem.limits) + (problem.left_out is not None)
    limits += width == 1 and problem.goal is not None
    return Space(n_var=len(problem.axes), n_obj=width, n_ieq_constr=limits, xl=0.0, xu=1.0)


def _run(archive: Archive, rng: "np.random.Generator", algorithm: Any, size: int) -> None:
    from pymoo.core.algorithm import LoopwiseAlgorithm

    with suppress(_SpentError):
        while archive.remaining and not archive.complete:
            before = archive.evaluated
            for _ in range(size if isinstance(algorithm, LoopwiseAlgorithm) else 1):
                algorithm.next()
                if algorithm.termination.force_termination:
                    score_random(archive, rng, archive.remaining)
                    return
            # A population that has settled proposes only repeats: spend the budget elsewhere.
            score_random(archive, rng, max(size // 4, 1) - (archive.evaluated - before))


def _evolve(archive: Archive, seed: int, algorithm_for: Callable[..., Any]) -> None:
    problem = archive.problem
    space = _space(archive, guidance_size(problem))
    from pymoo.core.repair import Repair
    from pymoo.core.termination import NoTermination

    rng = np.random.default_rng(seed)
    size = int(
        np.clip(archive.remaining // _GENERATIONS, _SMALLEST_POPULATION, _LARGEST_POPULATION)
    )
    if (problem.size or np.inf) <= 2 * size:
        score_random(archive, rng, archive.remaining)  # too few designs to breed from
        return

    class Snap(Repair):  # type: ignore[misc]
        """Give each menu entry one coordinate, so that pymoo sees duplicates."""

        def _do(self, _: object, unit: Floats, **__: object) -> Floats:
            return problem.to_unit(problem.from_unit(unit))

    known = problem.to_unit(starting_designs(archive, size))
    first = np.vstack([known, rng.random((size - len(known), len(problem.axes)))])
    algorithm = algorithm_for(space, pop_size=size, sampling=first, repair=Snap())
    _run(archive, rng, algorithm.setup(space, termination=NoTermination(), seed=seed), size)


def given(algorithm: Any, archive: Archive, seed: int) -> None:
    """Run a copy of a user's algorithm, with its own operators and population."""
    problem, own = archive.problem, deepcopy(algorithm)
    width = fewest = most = guidance_size(problem)
    references = getattr(own, "ref_dirs", None)
    references = getattr(getattr(own, "survival", None), "ref_points", references)
    if any(kind.__module__.startswith("pymoo.algorithms.soo") for kind in type(own).__mro__):
        width = fewest = 1
    elif references is not None:
        width, fewest = np.shape(references)[-1], max(len(problem.objectives), 2)
    if not fewest <= width <= most:
        raise EngineError(
            f"its ref_dirs or ref_points have {width} dimensions, and this search takes {fewest}, "
            f"one for each objective, or up to {most} to be guided by the SIL too"
        )
    size = getattr(own, "pop_size", None) or _SMALLEST_POPULATION
    space = _space(archive, width)
    mixed = int(np.random.default_rng([seed, own.seed or 0]).integers(1, 2**31))
    # Some algorithms pace themselves by the number of generations. The budget alone ends the run.
    own.termination = None
    own.setup(
        space, termination=("n_gen", archive.remaining // size + 1), seed=mixed, verbose=False
    )
    _run(archive, np.random.default_rng(seed), own, size)


def nsga2(archive: Archive, seed: int) -> None:
    """Deb, Pratap, Agarwal and Meyarivan's NSGA-II."""

    def algorithm(_: Any, **options: object) -> Any:
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(**options)

    _evolve(archive, seed, algorithm)


def nsga3(archive: Archive, seed: int) -> None:
    """Deb and Jain's NSGA-III, with as many even reference directions as the population holds."""

    def algorithm(space: Any, pop_size: int, **options: object) -> Any:
        from math import comb

        from pymoo.algorithms.moo.nsga3 import NSGA3
        from pymoo.util.ref_dirs import get_reference_directions

        parts = 1
        while comb(space.n_obj + parts, parts + 1) <= pop_size:
            parts += 1
        directions = get_reference_directions("das-dennis", space.n_obj, n_partitions=parts)
        return NSGA3(directions, pop_size=max(pop_size, len(directions)), **options)

    _evolve(archive, seed, algorithm)
