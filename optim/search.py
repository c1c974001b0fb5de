"""Run an engine on a problem."""

from functools import cached_property

from optim import continuous
from optim.archive import Archive, Designs, Progress
from optim.engines import ENGINES, Engine
from optim.engines.exhaustive import option_count
from optim.journal import Journal
from optim.problem import Problem
from optim.selection import Selection

AUTO = "auto"


class Outcome:
    """What a search scored, and what is selected from it. The front is found on first use."""

    def __init__(self, engine: str, archive: Archive) -> None:
        self.engine, self.archive, self.evaluated = engine, archive, archive.evaluated
        selection = self.selection
        #: One design, or none: as options by part, and with its scores.
        self.best_choices = selection.best_choices()
        self.best = archive.designs(self.best_choices)
        #: It can be proven even where the front is thinned.
        self.best_is_proven = archive.complete and not selection.tolerance

    @property
    def selection(self) -> Selection:
        """For further questions to what was scored."""
        return Selection(self.archive)

    @cached_property
    def _front(self) -> tuple[Designs, float]:
        selection = self.selection
        return selection.front(), selection.tolerance

    @property
    def front(self) -> Designs:
        """The Pareto front."""
        return self._front[0]

    @property
    def tolerance(self) -> float:
        """Above 0 where the front was thinned."""
        return self._front[1]

    @property
    def exact(self) -> bool:
        """Whether the front and the best design are both proven."""
        return self.best_is_proven and not self.tolerance


def choose_engine(problem: Problem, budget: int | None) -> str:
    """Exhaustive wherever the budget covers it."""
    affordable = option_count(problem) <= (budget or ENGINES["exhaustive"].default_budget)
    return "exhaustive" if problem.size and affordable else "nsga2"


def search(
    problem: Problem,
    engine: str | Engine = AUTO,
    budget: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    journal: Journal | None = None,
) -> Outcome:
    """Score at most ``budget`` designs, and select from them."""
    chosen = choose_engine(problem, budget) if engine == AUTO else engine
    chosen = ENGINES[chosen] if isinstance(chosen, str) else chosen
    if problem.size:
        archive = Archive(problem, budget or chosen.default_budget, progress, journal)
        archive.resume()
        chosen.explore(archive, seed)
    else:
        archive = Archive(problem, budget or continuous.DEFAULT_BUDGET, progress, journal)
        continuous.explore(archive, chosen, seed, capped=budget is None)
    return Outcome(chosen.name, archive)
