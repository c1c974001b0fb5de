"""One screen for each command."""

import textwrap
from typing import TYPE_CHECKING

from sifopt import words
from sifopt.output import limits as limit_tables
from sifopt.output import summary
from sifopt.output.screen import Screen
from sifopt.scoring import caps
from sifopt.scoring.design import CAPABILITY, TOLERANCE
from sifopt.scoring.testing_limits import Limits
from sifopt.search.result import Result, study_of
from sifopt.search.turnarounds import shutdown_rule
from sifopt.study.study import Study

if TYPE_CHECKING:
    from sifopt.scoring.evaluation import Evaluation


def _limits(screen: Screen, limits: Limits) -> None:
    screen.heading(limit_tables.limits_title(limits))
    header, rows = limit_tables.limits_table(limits)
    screen.table([textwrap.fill(title, 13) for title in header], rows)


def _floors(screen: Screen, limits: Limits, brief: bool) -> None:
    header, rows = limit_tables.floors_table(limits, brief)
    if rows:
        screen.heading(limit_tables.FLOORS_TITLE)
        screen.table(header, rows, left=len(header))


def show_result(result: Result) -> None:
    """The recommendation beside today's plan, the best for each SIL, the limits, the warnings."""
    screen, study = Screen(result.name), study_of(result)
    screen.line(summary.search_line(result))
    screen.heading(summary.headline(study, result))
    if result.shortfall:
        screen.table([], [("-", reason) for reason in result.shortfall], left=2)
    named = summary.named_designs(result)
    if named:
        screen.table([], summary.plans(named), left=2)
        screen.line()
        screen.table(*summary.figures(study, named))
        screen.notes(summary.uncertainty_lines(study, next(iter(named.values())), result))
        said = " ".join(result.shortfall)
        unsaid = [
            cap
            for cap in result.sil_caps
            if f"at {words.names(cap.components)}" not in said
            or cap.cause not in (CAPABILITY, TOLERANCE)
        ]
        screen.bullets(summary.CAPS, caps.briefly(unsaid, next(iter(named.values())).meets_target))
    if result.turnarounds:
        screen.heading(f"Turnarounds every {words.duration(result.turnaround_interval_h)}")
        if len(result.turnarounds) > 1 and study.target:
            screen.table(*summary.turnaround_table(study, result))
        screen.notes([shutdown_rule(bool(study.setting.turnaround_cost))])
    if result.by_sil:
        screen.heading("For each SIL")
        screen.table(*summary.by_sil(study, result))
    _limits(screen, result.limits)
    _floors(screen, result.limits, brief=True)
    screen.warnings(result.warnings)


def show_evaluation(study: Study, design: "Evaluation") -> None:
    """One design's plan, its figures by subsystem, and the warnings."""
    screen = Screen(study.name)
    screen.line(f"Attains {summary.verdict(study, design)} ({design.model} model).")
    if design.confidence_interval:
        low, high = map(words.probability, design.confidence_interval)
        screen.line(f"The 95 % interval of {study.setting.mode.label} is {low} to {high}.")
    screen.line()
    screen.table([], summary.plans({"": design}), left=2)
    screen.line()
    screen.table(*summary.figures(study, {"Whole function": design}))
    screen.notes(summary.uncertainty_lines(study, design))
    screen.line()
    screen.table(*summary.shares(design))
    screen.bullets(summary.CAPS, caps.briefly(design.sil_caps, design.meets_target))
    screen.warnings(design.warnings)


def show_limits(study: Study, limits: Limits, warnings: tuple[str, ...]) -> None:
    """The limits of testing with what each column means, the floors, and each further test."""
    screen = Screen(study.name)
    _limits(screen, limits)
    screen.line()
    screen.table([], limit_tables.limits_legend(limits), left=2)
    _floors(screen, limits, brief=False)
    if (worth := limit_tables.worth_table(limits))[1]:
        screen.heading(limit_tables.WORTH_TITLE)
        screen.table(*worth, left=2)
        screen.notes([limit_tables.WORTH_LEGEND])
    screen.warnings(warnings)
