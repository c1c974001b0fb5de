"""Search a study's choices."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, fields, replace

import numpy as np

from objectives.scores import COLUMN
from objectives.sil import HIGHEST_SIL
from optim.archive import Progress
from optim.cores import meanwhile
from optim.engines import ENGINES, Engine, adapted
from optim.engines.exhaustive import option_count
from optim.engines.sampling import EngineError
from optim.journal import Journal
from optim.problem import Goal, Problem
from optim.search import AUTO, Outcome, choose_engine, search
from optim.stages import stage
from pfdavg.arrays import Ints
from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.scoring.design import Design, SubsystemDesign, turnaround_of
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.testing_limits import Limits, limits_of
from sifopt.search import turnarounds
from sifopt.search.advice import Advice
from sifopt.search.front import Front
from sifopt.search.recommending import calendar_friendly
from sifopt.search.result import BestForSil, Result, Turnaround, singled_out
from sifopt.search.space import designs_of, exhaustive_events, problem_of
from sifopt.search.staircases import staircases
from sifopt.study import capacity, values
from sifopt.study.study import Study

#: No heuristic would score fewer than this, however slow each one is.
_FEW_OPTIONS = ENGINES["nsga2"].default_budget

#: Opens the journal of a study's problem for a run, which is named by its engine and seed.
Keeper = Callable[[Study, Problem, str], AbstractContextManager[Journal]]


@dataclass(frozen=True)
class SearchOptions:
    """How to search. ``budget`` counts designs scored; None leaves it to the engine."""

    engine: str | Engine = AUTO
    budget: int | None = None
    seed: int = 0
    front_size: int | None = None  #: how many designs of the front to give; None for all
    charted: bool = True  #: whether the result may be drawn

    @classmethod
    def parse(
        cls, engine: object, budget: object, seed: object, front_size: object = None
    ) -> "SearchOptions":
        """Options as a user gave them, or a refusal that names the bad one."""
        own = adapted(engine)
        if not (own or isinstance(engine, str)):
            raise StudyError(
                f'engine = {shown(engine)} is not an engine. Give a name like "nsga2", or an '
                "instance of a pymoo algorithm or an optuna sampler, like NSGA2()."
            )

        def count(name: str, value: object) -> int | None:
            whole = values.whole(1, capacity.SCORED)
            return None if value is None else values.option(name, whole, value)

        return cls(
            own or values.option("engine", values.one_of([AUTO, *ENGINES]), engine),
            count("budget", budget),
            values.option("seed", values.seed, seed),
            count("front_size", front_size),
        )


def _engine_for(study: Study, problem: Problem, options: SearchOptions) -> str | Engine:
    """The engine to use, or a refusal of one that cannot search this study."""
    if options.engine == AUTO:
        many = option_count(problem) > _FEW_OPTIONS
        slow = many and exhaustive_events(study, problem) > capacity.EXHAUSTIVE_EVENTS
        return "nsga2" if slow else choose_engine(problem, options.budget)
    if options.engine != "exhaustive":
        return options.engine
    if problem.size is None:
        raise StudyError(
            f"{study.origin}: the exhaustive engine cannot list a continuous interval. Give each "
            "{ min, max } a step, or use the auto engine."
        )
    if options.budget is None and (count := option_count(problem)) > capacity.SCORED:
        raise StudyError(
            f"{study.origin}: the subsystems have {count:,} options, and the exhaustive engine's "
            f"limit is {capacity.SCORED:,}. Use a longer step in the interval grids, or nsga2."
        )
    return options.engine


def _search_cautions(
    study: Study, outcome: Outcome, tolerance: float, proven: bool
) -> Iterator[str]:
    if tolerance:
        yield (
            "The front was too large to find whole and is thinned: each design left out has one on "
            f"it that is at most {words.percent(tolerance)} worse in every score."
            + (" The recommendation is still proven." if proven else "")
        )
    if study.places_tests:
        yield "Test times come from a local search: no worse than even ones, but not proven best."
    if not outcome.best_is_proven:
        yield (
            f"The search scored {outcome.evaluated:,} designs and is not proven complete: "
            "better ones may exist."
        )
    elif not proven and not study.places_tests:
        yield "Too many designs to try them all for target_confidence: a cheaper one may pass."
    if not study.current and any(each.table.has_current for each in study.subsystems):
        missing = words.listing([f'"{each.name}"' for each in study.subsystems if not each.current])
        yield f"Today's plan is not scored, since current is missing for {missing}."


def _least(study: Study, outcome: Outcome, score: str, sil: int) -> Ints:
    goal = Goal(sil, study.setting.mode.bounds[sil - 1])
    return outcome.selection.but(goal=goal, preference=(COLUMN[score],)).best_choices()


def _by_sil(study: Study, outcome: Outcome) -> tuple[tuple[BestForSil, ...], list[Ints]]:
    """Each SIL's best designs, and the options that they have."""
    found, choices = [], []
    for sil in range(1, HIGHEST_SIL + 1):
        if not len(both := _least(study, outcome, "tests_per_year", sil)):
            continue
        if study.has_costs:
            both = np.vstack([both, _least(study, outcome, "cost_per_year", sil)])
        fewest, *cheapest = designs_of(study, outcome.archive.designs(both))
        found.append(BestForSil(sil, fewest, next(iter(cheapest), None)))
        choices.append(both)
    return tuple(found), choices


def _shortened(front: Front, size: int | None, kept: list[Design]) -> tuple[Front, list[str]]:
    """The front cut to the size asked for, and what to say of that."""
    if size is None or len(rows := front.spread(size, kept)) == len(front):
        return front, []
    return front.take(rows), [
        f"Only {len(rows):,} of the {len(front):,} designs on the front are given, "
        + (
            f"since the recommendation and each SIL's best do not fit a front size of {size}."
            if len(rows) > size
            else "as the front size asks. They are spread over it, and keep the recommendation "
            "and each SIL's best."
        )
    ]


def explore(
    study: Study,
    options: SearchOptions,
    progress: Progress | None = None,
    keeper: Keeper | None = None,
) -> Outcome:
    """Search a study under its one turnaround interval."""
    problem = problem_of(study)
    engine = _engine_for(study, problem, options)
    kept = keeper if engine != "exhaustive" else None
    name = f"{engine}-{options.seed}" + (
        f"-{hours:.9g}h" if (hours := study.setting.turnaround) else ""
    )
    with kept(study, problem, name) if kept else nullcontext() as journal:
        try:
            return search(problem, engine, options.budget, options.seed, progress, journal)
        except EngineError as error:
            raise StudyError(
                f"{study.origin}: the engine cannot search this study: {error}"
            ) from error


def run_search(
    study: Study,
    options: SearchOptions,
    progress: Progress | None = None,
    keeper: Keeper | None = None,
) -> Result:
    """Search, and describe what was found. A heuristic search uses the ``keeper``'s journal.

    Each turnaround interval is searched on its own, with an equal share of the budget.
    """
    require_fit(study)
    studies = turnarounds.candidates(study)
    if options.budget and options.budget < len(studies):
        raise StudyError(
            f"budget = {options.budget} is less than one design for each turnaround. Raise it."
        )
    share = replace(options, budget=options.budget and options.budget // len(studies))
    outcomes = [explore(each, share, progress, keeper) for each in studies]
    advices = [Advice(*pair, progress) for pair in zip(studies, outcomes, strict=True)]
    costs = [each.cost for each in advices if study.setting.turnaround_cost]
    chosen = turnarounds.choose([each.failings for each in advices], costs)
    with stage("Describing the designs"):
        return _described(outcomes, advices, chosen, options)


def _limits(outcome: Outcome, advice: Advice) -> Limits:
    """The limits of testing: of the recommendation, or else today's design, or else the safest."""
    study, selection = advice.study, outcome.selection
    if subject := advice.recommended or advice.current:
        return limits_of(study.setting, subject, "recommended" if advice.recommended else "current")
    safest = selection.safest() or selection.but(limits={}).safest()
    return limits_of(study.setting, designs_of(study, safest)[0], "lowest-pfd")


def _described(
    outcomes: Sequence[Outcome], advices: Sequence[Advice], chosen: int, options: SearchOptions
) -> Result:
    """The result under the chosen one of the turnaround intervals."""
    outcome, advice = outcomes[chosen], advices[chosen]
    study, problem, selection = advice.study, outcome.archive.problem, outcome.selection
    with meanwhile(lambda: (_limits(outcome, advice), *_by_sil(study, outcome))) as aside:
        choices = selection.front_choices(lambda: [outcome.best_choices, *aside()[2]])
        front, tolerance = Front.of(study, outcome.archive, choices), selection.tolerance
        named = [advice.foremost, advice.current]
        steps = staircases(study, outcome.archive, named, front) if options.charted else ()
        limits, by_sil, _ = aside()
    given, cut = _shortened(front, options.front_size, singled_out(advice.recommended, by_sil))
    recommended, current, rounded = advice.recommended, advice.current, None
    if recommended and not problem.size:
        rounded = calendar_friendly(study, recommended, advice.sampler)
    notes = (
        ["No rounding to whole weeks or months meets the target."]
        if rounded and not rounded.meets_target
        else []
    )
    if len(advices) > 1 and not study.setting.turnaround_cost and recommended:
        rivals = [each for each in advices if each.failings == advice.failings]
        others = [each.recommended.cost_per_year for each in rivals if each.recommended]
        if (more := recommended.cost_per_year - min(others)) > 1e-9 * recommended.cost_per_year:
            notes.append(
                "The longest turnaround interval that passes is chosen, though a shorter one saves "
                f"{words.amount(more)} a year on this function. Give turnaround_cost to weigh them."
            )
    return Result(
        name=study.name,
        model=study.setting.model.name,
        engine=outcome.engine,
        exact=outcome.best_is_proven and not (tolerance or study.places_tests),
        designs=problem.size,
        evaluated=sum(each.evaluated for each in outcomes),
        objectives=study.objectives,
        recommended=recommended,
        recommended_is_proven=advice.proven,
        confidence=advice.confidence,
        calendar_friendly=rounded,
        current=current,
        nearest=advice.shortfall[0],
        shortfall=advice.shortfall[1],
        sil_caps=advice.sil_caps,
        by_sil=by_sil,
        turnaround_interval_h=study.setting.turnaround,
        current_turnaround_interval_h=turnaround_of(current) if current else None,
        turnarounds=tuple(
            Turnaround(hours, each.recommended)
            for hours, each in zip(study.turnarounds, advices, strict=False)
        ),
        limits=limits,
        warnings=advice.warnings(
            [*notes, *_search_cautions(study, outcome, tolerance, advice.proven), *cut],
            rounded,
            front.usage(),
        ),
        designs_on_front=len(front),
        front_size=options.front_size,
        _front=given,
        _staircases=steps,
        # Reports score again, and should not call back into a user's functions.
        _study=replace(
            study,
            subsystems=tuple(replace(each, extras={}) for each in study.subsystems),
            objectives=tuple(each for each in study.objectives if each in COLUMN),
        ),
    )


def with_objectives(study: Study, extras: object) -> Study:
    """The study with a user's own objectives after its own."""
    if not isinstance(extras, Mapping) or not all(map(callable, extras.values())):
        raise StudyError('extra_objectives must give a function for each name, like {"hours": f}.')
    taken = {each.name for kind in (Design, SubsystemDesign) for each in fields(kind)}
    taken |= {*COLUMN, "design", "sil_capped_by"}
    for name in extras:
        values.option("an extra objective's name", values.text, name)
        if name in taken or name.startswith(tuple(f"{each.name}." for each in study.subsystems)):
            raise StudyError(
                f"extra objective {shown(name)}: a result has that name. Choose another."
            )
    subsystems = tuple(replace(each, extras=dict(extras)) for each in study.subsystems)
    return replace(study, subsystems=subsystems, objectives=(*study.objectives, *extras))
