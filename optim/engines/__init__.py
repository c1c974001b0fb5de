"""Engines. Each is a function ``(archive, seed)`` that scores designs until it is done."""

from collections.abc import Callable
from dataclasses import dataclass

from optim.archive import Archive
from optim.engines import exhaustive, genetic, tpe


@dataclass(frozen=True)
class Engine:
    """``default_budget`` is the number of designs scored when the user names none."""

    explore: Callable[[Archive, int], None]
    default_budget: int


ENGINES = {
    "exhaustive": Engine(exhaustive.explore, 2_000_000),
    "nsga2": Engine(genetic.nsga2, 10_000),
    "nsga3": Engine(genetic.nsga3, 10_000),
    "tpe": Engine(tpe.explore, 300),
}
