"""The nearest design whose continuous intervals are whole weeks or months."""

from dataclasses import replace

from optim.search import search
from sifopt.design import Design, plan_of
from sifopt.intervals import round_periods
from sifopt.space import designs_of, problem_of
from sifopt.study.study import Study
from sifopt.study.values import Span


def calendar_friendly(study: Study, design: Design) -> Design:
    """Round each interval up and down, and score every mix of them.

    The answer is the cheapest that meets the target and the limits, or else the safest.
    """
    subsystems = []
    for subsystem, part in zip(study.subsystems, design.subsystems, strict=True):
        plan = plan_of(part)
        menus = {
            key: round_periods(choices, plan[key]) if isinstance(choices, Span) else (plan[key],)
            for key, choices in subsystem.decisions.items()
        }
        subsystems.append(replace(subsystem, decisions=menus))
    rounded = replace(study, subsystems=tuple(subsystems))
    outcome = search(problem_of(rounded), "exhaustive")
    found = (
        outcome.best or outcome.selection.nearest() or outcome.selection.but(limits={}).nearest()
    )
    return designs_of(rounded, found)[0]
