"""Check a study, and score today's plan."""

import tomllib
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from sifopt import api, words
from sifopt.analysis.dossier import Dossier
from sifopt.output import summary
from sifopt.output.report.page import report_page
from sifopt.scoring.design import Design, mean_of
from sifopt.study.building import build
from sifopt.study.study import Study


class Source(NamedTuple):
    """A study's text, its name in messages, and the notes from reading its file."""

    text: str
    origin: str
    notes: tuple[str, ...] = ()


class Part(NamedTuple):
    """A subsystem of one design, for the diagram."""

    voting: str
    components: tuple[str, ...]
    inner_votings: dict[str, str]
    figure: str
    share: float | None


class Standing(NamedTuple):
    """How one design stands."""

    level: str
    figures: list[str]
    verdict: str
    meets: bool | None
    measure: str
    parts: list[Part]


class Today(NamedTuple):
    """What ``sifopt evaluate`` says."""

    standing: Standing | None = None
    warnings: tuple[str, ...] = ()
    refusal: str = ""


@lru_cache(1)
def built(source: Source) -> Study:
    """The study that the command line would read from a file of this text."""
    return replace(build(tomllib.loads(source.text), source.origin), notes=source.notes)


def standing(study: Study, design: Design) -> Standing:
    """A design's verdict and main figures."""
    total, mode = sum(map(mean_of, design.subsystems)), study.setting.mode
    figures = [f"{mode.label} {words.probability(mean_of(design))}"]
    if (basis := study.setting.basis) != mode.mean:
        name = "worst year" if basis == mode.worst_year else "whole cycles"
        figures.append(f"{name} {words.probability(getattr(design, basis))}")
    if study.has_costs:
        figures.append(f"{words.amount(design.cost_per_year)} {study.currency or 'cost'}/y")
    verdict = f"Attains {summary.verdict(study, design)}."
    meets = design.meets_target if study.target else None
    if (chance := design.probability_of_meeting_target) is not None:
        verdict += f" With uncertain inputs, its chance of meeting it is {words.chance(chance)}."
    if meets and (asked := study.target_confidence) and (chance or 0) < asked:
        meets = None if chance is None else False
        short = "It is not yet tried for" if chance is None else "That is short of"
        verdict += f" {short} the confidence of {words.percent(asked)}."
    parts = [
        Part(
            part.voting,
            part.components,
            dict(part.component_votings),
            words.probability(mean_of(part)),
            mean_of(part) / total if total else None,
        )
        for part in design.subsystems
    ]
    return Standing(words.level(design.sil), figures, verdict, meets, mode.name, parts)


def check(source: Source) -> None:
    """Refuse a study that has mistakes."""
    built(source)


def today(source: Source) -> Today:
    """Score the fixed design, or today's."""
    design = api.evaluate(study := built(source))
    return Today(standing(study, design), design.warnings)


def evaluation_report(study: Study) -> bytes:
    """The page that ``evaluate --out`` writes."""
    return report_page(Dossier.of_evaluation(study, api.evaluate(study)))


def todays_report(source: Source) -> bytes:
    """The same of a study's text."""
    return evaluation_report(built(source))
