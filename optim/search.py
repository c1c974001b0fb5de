"""Run an engine on a problem."""

from dataclasses import dataclass

from optim import continuous
from optim.archive import Archive, Designs, Progress
from optim.engines import ENGINES
from optim.engines.exhaustive import option_count
from optim.journal import Journal
from optim.problem import Problem
from optim.selection import Selection

AUTO = "auto"


@dataclass(frozen=True)
class Outcome:
    """``exact`` is true only where the front and the best design are proven."""

    engine: str
    exact: bool
    best_is_proven: bool  #: it can be, even where the front was thinned
    evaluated: int
    front: Designs
    best: Designs  #: one design, or none
    tolerance: float  #: above 0 where the front was thinned
    archive: Archive

    @property
    def selection(self) -> Selection:
        """For further questions to what was scored."""
        return Selection(self.archive)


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
    journal: Journal | None = None,
) -> Outcome:
    """Score at most ``budget`` designs, and select from them."""
    name = choose_engine(problem, budget) if engine == AUTO else engine
    chosen = ENGINES[name]
    if problem.size:
        archive = Archive(problem, budget or chosen.default_budget, progress, journal)
        archive.resume()
        chosen.explore(archive, seed)
    else:
        archive = Archive(problem, budget or continuous.DEFAULT_BUDGET, progress, journal)
        continuous.explore(archive, chosen, seed, capped=budget is None)
    for_front, for_best = Selection(archive), Selection(archive)
    front, best = for_front.front(), for_best.best()
    proven = archive.complete and not for_best.tolerance
    return Outcome(
        engine=name,
        exact=proven and not for_front.tolerance,
        best_is_proven=proven,
        evaluated=archive.evaluated,
        front=front,
        best=best,
        tolerance=for_front.tolerance,
        archive=archive,
    )
