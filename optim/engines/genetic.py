"""NSGA-II and NSGA-III from pymoo, on the unit cube."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import guidance, guidance_size, score_random, starting_designs
from pfdavg.arrays import Floats

_SMALLEST_POPULATION, _LARGEST_POPULATION = 12, 200
_GENERATIONS = 25


def _evolve(archive: Archive, seed: int, algorithm_for: Callable[..., Any]) -> None:
    from pymoo.config import Config

    Config.warnings["not_compiled"] = False  # it would print to standard output
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.core.termination import NoTermination

    problem = archive.problem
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

    space = Problem(
        n_var=len(problem.axes),
        n_obj=guidance_size(problem),
        n_ieq_constr=len(problem.limits),
        xl=0.0,
        xu=1.0,
    )
    known = problem.to_unit(starting_designs(archive, size))
    first = np.vstack([known, rng.random((size - len(known), len(problem.axes)))])
    algorithm = algorithm_for(space, pop_size=size, sampling=first, repair=Snap())
    algorithm.setup(space, termination=NoTermination(), seed=seed)
    while archive.remaining and not archive.complete:
        before = archive.evaluated
        offspring = algorithm.ask()
        if offspring is not None and len(offspring):
            totals = archive.score_designs(problem.from_unit(offspring.get("X")))
            if len(totals) < len(offspring):
                return
            offspring.set("F", guidance(problem, totals), "G", problem.excess(totals))
            algorithm.tell(infills=offspring)
        # A population that has settled proposes only repeats: spend the budget elsewhere.
        score_random(archive, rng, size // 4 - (archive.evaluated - before))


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
