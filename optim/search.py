"""Run an engine on a problem."""

from dataclasses import dataclass

from optim.archive import Archive, Designs, Progress
from optim.engines import ENGINES
from optim.engines.exhaustive import option_count
from optim.problem import Problem
from optim.selection import Selection

AUTO = "auto"


@dataclass(frozen=True)
class Outcome:
    """``exact`` is true only where the front and the best design are proven."""

    engine: str
    exact: bool
    evaluated: int
    front: Designs
    best: Designs  #: one design, or none
    tolerance: float  #: above 0 where the front was thinned
    selection: Selection  #: for further questions to what was scored


def choose_engine(problem: Problem, budget: int | None) -> str:
    """Exhaustive wherever the budget covers it."""
    affordable = option_count(problem) <= (budget or ENGINES["exhaustive"].default_budget)
    return "exhaustive" if problem.size and affordable else "nsga2"


def search(
    problem: Problem,
    engine: str = AUTO,
    budget: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """Score at most ``budget`` designs, and select from them."""
    name = choose_engine(problem, budget) if engine == AUTO else engine
    archive = Archive(problem, budget or ENGINES[name].default_budget, progress)
    ENGINES[name].explore(archive, seed)
    selection = Selection(archive)
    front, best = selection.front(), selection.best()
    exact = archive.complete and not selection.tolerance
    return Outcome(name, exact, archive.evaluated, front, best, selection.tolerance, selection)
