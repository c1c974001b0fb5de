"""Score a study, search it, and look into one design. The process keeps its last result."""

import tomllib
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from sifopt import api, words
from sifopt.analysis.dossier import Dossier
from sifopt.output import sensitivities, summary
from sifopt.output.report.bars import BarTable, cost_table
from sifopt.output.report.charts import Chart, chart_of
from sifopt.output.report.history import history_chart
from sifopt.output.sketches import front_sketch
from sifopt.output.summary import TextTable
from sifopt.scoring import caps
from sifopt.scoring.design import Design, mean_of
from sifopt.search.result import front_of, study_of
from sifopt.study.building import build
from sifopt.study.editing import toml_bytes
from sifopt.study.study import Study
from sifopt.workbench.jobs.front import Sieve, Sifted, sifted

#: A design as ``sifopt pick`` takes it: its number on the front, or its name.
Which = int | str
STUDY = "design.toml"
_PICKED_AS = {
    "Recommended": "recommended",
    "Rounded": "calendar_friendly",
    "Nearest": "nearest",
    "Today": "current",
}
_results: list[api.Result] = []


class Source(NamedTuple):
    """A study's text, its name in messages, and the notes from reading its file."""

    text: str
    origin: str
    notes: tuple[str, ...] = ()


class Part(NamedTuple):
    """A subsystem of one design, for the diagram."""

    voting: str
    components: tuple[str, ...]
    figure: str
    share: float | None


class Standing(NamedTuple):
    """How one design stands."""

    level: str
    figures: str
    verdict: str
    meets: bool | None
    measure: str
    parts: list[Part]


class Today(NamedTuple):
    """What ``sifopt evaluate`` says."""

    standing: Standing | None = None
    warnings: tuple[str, ...] = ()
    refusal: str = ""


class Found(NamedTuple):
    """What ``sifopt optimize`` says. ``first`` is the design to show unasked."""

    headline: str
    standing: Standing | None
    search: str
    notes: list[str]
    warnings: tuple[str, ...]
    chart: Chart
    key: str
    count: int
    named: dict[str, str]
    first: Which | None
    has_target: bool


class Chosen(NamedTuple):
    """One design beside today's."""

    which: Which
    name: str
    standing: Standing
    figures: TextTable
    plans: TextTable
    point: tuple[float, float]


class Side(NamedTuple):
    """What ``evaluate`` and ``sensitivity`` say of one design."""

    history: Chart | None
    slips: TextTable
    bound: str
    notes: list[str]
    warnings: tuple[str, ...]


class Details(NamedTuple):
    """``sides`` has the chosen design and today's, by name."""

    sides: dict[str, Side]
    costs: BarTable | None
    currency: str
    notes: list[str]


@lru_cache(1)
def _study(source: Source) -> Study:
    return replace(build(tomllib.loads(source.text), source.origin), notes=source.notes)


def _standing(study: Study, design: Design) -> Standing:
    total, mode, basis = (
        sum(map(mean_of, design.subsystems)),
        study.setting.mode,
        study.setting.basis,
    )
    figures = [
        f"{words.PFD_NAMES[score]} {words.probability(getattr(design, score))}"
        for score in dict.fromkeys([mode.mean, basis])
    ]
    if study.has_costs:
        figures.append(f"{words.amount(design.cost_per_year)} {study.currency or 'cost'}/y")
    verdict = f"Attains {summary.verdict(study, design)}."
    meets = design.meets_target if study.target else None
    if (chance := design.probability_of_meeting_target) is not None:
        verdict += f" With uncertain inputs, its chance of meeting it is {words.chance(chance)}."
    parts = [
        Part(
            p.voting,
            p.components,
            words.probability(mean_of(p)),
            mean_of(p) / total if total else None,
        )
        for p in design.subsystems
    ]
    return Standing(words.level(design.sil), " · ".join(figures), verdict, meets, mode.name, parts)


def check(source: Source) -> None:
    """Refuse a study that has mistakes."""
    _study(source)


def today(source: Source) -> Today:
    """Score the fixed design, or today's."""
    design = api.evaluate(study := _study(source))
    return Today(_standing(study, design), design.warnings)


def search(source: Source) -> Found:
    """Find the front, and keep it for the jobs below."""
    _results.clear()
    _side.cache_clear()
    _files.cache_clear()
    _results.append(result := api.optimize(_study(source), progress=True))
    study, sketch, named = study_of(result), front_sketch(result), summary.named_designs(result)
    chart, count = chart_of(sketch, 0), len(front_of(result))
    marks = {"star": "recommended", "diamond": "current", "x": "nearest"}
    for trace, drawn in zip(sketch.traces, chart["data"], strict=True):
        which = None if trace.dash else marks.get(trace.symbol or "")
        drawn |= {"customdata": [which]} if which else {"hoverinfo": "skip"}
    best = result.recommended or result.nearest
    return Found(
        summary.headline(study, result),
        _standing(study, best) if best else None,
        summary.search_line(result),
        [*result.shortfall, *(summary.uncertainty_lines(study, best, result) if best else ())],
        result.warnings,
        chart,
        sketch.key,
        count,
        {_PICKED_AS[name]: name for name in named},
        _PICKED_AS[next(iter(named))] if named else 1 if count else None,
        study.target is not None,
    )


def sift(sieve: Sieve) -> Sifted:
    """The part of the front that passes the filters."""
    return sifted(study_of(_results[0]), front_of(_results[0]), sieve)


def _beside_today(which: Which) -> dict[str, tuple[Which, Design]]:
    """The design and then today's, by name."""
    result = _results[0]
    if isinstance(which, int):
        pair = {f"Design {which:,}": (which, front_of(result)[which - 1])}
    else:
        name = next(name for name, key in _PICKED_AS.items() if key == which)
        return {name: (which, getattr(result, which))} | _todays(result)
    return {**pair, **_todays(result)}


def _todays(result: api.Result) -> dict[str, tuple[Which, Design]]:
    return {"Today": ("current", result.current)} if result.current else {}


def choose(which: Which) -> Chosen:
    """The figures and the plan, which take no more scoring."""
    study = study_of(_results[0])
    designs = {name: design for name, (_, design) in _beside_today(which).items()}
    name, design = next(iter(designs.items()))
    header, rows = summary.figures(study, designs, wide=True)
    top, *lines = map(list, zip(header, *rows, strict=True))
    point = design.tests_per_year, getattr(design, study.setting.basis)
    plans = summary.plans_side_by_side(designs)
    return Chosen(which, name, _standing(study, design), (top, lines), plans, point)


@lru_cache(8)
def _side(which: Which) -> Side:
    study = _results[0].pick(which)
    dossier = Dossier.of_evaluation(study, design := api.evaluate(study))
    found, mode = dossier.sensitivity, study.setting.mode
    return Side(
        history_chart(study, design),
        sensitivities.slips_table(found),
        f"{mode.name} reaches {words.probability(found.bound)}",
        [
            *summary.uncertainty_lines(study, design),
            *caps.briefly(design.sil_caps, design.meets_target),
        ],
        design.warnings,
    )


def examine(which: Which) -> Details:
    """PFD(t), the costs, the slips and the warnings."""
    result, both = _results[0], _beside_today(which)
    study, designs = study_of(result), {name: design for name, (_, design) in both.items()}
    notes = summary.turnaround_lines(study, designs)
    if study.setting.mode.mean != "pfd_avg":
        notes.append("PFD(t) is the chance that the function is down. The SIL is read from PFH.")
    if not study.setting.model.curve:
        notes.append(
            f"The {result.model} model gives no PFD(t): the curves are the exact model's, and "
            "their mean can differ from the PFDavg shown."
        )
    return Details(
        {name: _side(key) for name, (key, _) in both.items()},
        cost_table(Dossier.of_search(study, result), designs) if study.has_costs else None,
        study.currency,
        notes,
    )


@lru_cache(1)
def _files(which: Which | None) -> dict[str, bytes]:
    from sifopt.output.documents import evaluation_files, search_files

    if which is None:
        return search_files(_results[0])
    study = _results[0].pick(which)
    return evaluation_files(study, api.evaluate(study))


def file(name: str, which: Which | None) -> bytes:
    """What ``optimize --out`` writes; or for one design, ``pick`` and ``evaluate --out``."""
    if name == STUDY and which is not None:
        return toml_bytes(_results[0].pick(which).document)
    return _files(which)[name]


def todays_file(source: Source, name: str) -> bytes:
    """What ``evaluate --out`` writes."""
    from sifopt.output.documents import evaluation_files

    return evaluation_files(study := _study(source), api.evaluate(study))[name]
