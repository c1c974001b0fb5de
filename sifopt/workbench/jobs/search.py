"""Search a study, and look into its result. The process keeps the last one."""

from copy import deepcopy
from functools import cached_property, lru_cache
from typing import NamedTuple

from sifopt import api, words
from sifopt.analysis.dossier import Dossier
from sifopt.analysis.probe import Probe
from sifopt.analysis.slips import slips
from sifopt.output import sensitivities, summary
from sifopt.output.front_files import front_csv, result_json
from sifopt.output.report.bars import BarTable, cost_table
from sifopt.output.report.charts import Chart, chart_of
from sifopt.output.report.history import history_chart
from sifopt.output.report.page import report_page
from sifopt.output.sketches import front_sketch
from sifopt.output.summary import TextTable
from sifopt.output.workbook import report_workbook
from sifopt.scoring import caps
from sifopt.scoring.design import Design
from sifopt.search.result import front_of, study_of
from sifopt.study.editing import toml_bytes
from sifopt.workbench.jobs.front import Listing, Sieve, Sifted, sifted
from sifopt.workbench.jobs.study import Source, Standing, built, evaluation_report, standing

#: A design as ``sifopt pick`` takes it: its number on the front, or its name.
Which = int | str
STUDY = "design.toml"
_PICKED_AS = {
    "Recommended": "recommended",
    "Rounded": "calendar_friendly",
    "Nearest": "nearest",
    "Today": "current",
}
_MARKED_AS = {"star": "recommended", "diamond": "current", "x": "nearest"}


class Found(NamedTuple):
    """What ``sifopt optimize`` says. ``first`` is the design to show unasked."""

    headline: str
    standing: Standing | None
    search: str
    notes: list[str]
    warnings: tuple[str, ...]
    chart: Chart
    key: str
    size: int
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

    design: Design
    history: Chart | None
    slips: TextTable
    bound: str
    uncertainty: list[str]
    caps: list[str]
    warnings: tuple[str, ...]


class Details(NamedTuple):
    """``sides`` has the chosen design and today's, by name. ``chosen`` now has its chance."""

    chosen: Chosen
    sides: dict[str, Side]
    costs: BarTable | None
    currency: str
    notes: list[str]


class _Kept:
    """A result, and what has been worked out from it."""

    def __init__(self, result: api.Result) -> None:
        self.result, self.study = result, study_of(result)
        self.listing = Listing(self.study, front_of(result))
        self.side = lru_cache(8)(self._side)

    @cached_property
    def dossier(self) -> Dossier:
        return Dossier.of_search(self.study, self.result)

    def beside_today(self, which: Which) -> dict[str, tuple[Which, Design]]:
        """A design and then today's, by name."""
        named = summary.named_designs(self.result)
        if isinstance(which, int):
            name, design = f"Design {which:,}", self.listing.front[which - 1]
        else:
            name, design = next(each for each in named.items() if _PICKED_AS[each[0]] == which)
        both: dict[str, tuple[Which, Design]] = {name: (which, design)}
        if self.result.current:
            both["Today"] = "current", self.result.current
        return both

    def _side(self, which: Which) -> Side:
        study = self.result.pick(which)
        design = api.evaluate(study)
        probe = Probe(study, design)
        return Side(
            design,
            history_chart(study, design),
            sensitivities.slips_table(slips(probe)),
            f"{study.setting.mode.name} reaches {words.probability(probe.bound)}",
            summary.uncertainty_lines(study, design),
            list(caps.briefly(design.sil_caps, design.meets_target)),
            design.warnings,
        )


_kept: list[_Kept] = []


def search(source: Source) -> Found:
    """Find the front, and keep it for the jobs below."""
    _kept.clear()
    _kept.append(_Kept(result := api.optimize(built(source), progress=True)))
    study, sketch, named = study_of(result), front_sketch(result), summary.named_designs(result)
    chart, count = chart_of(sketch, 0), len(front_of(result))
    for trace, drawn in zip(sketch.traces, chart["data"], strict=True):
        which = None if trace.dash else _MARKED_AS.get(trace.symbol or "")
        drawn |= {"customdata": [which]} if which else {"hoverinfo": "skip"}
    best = result.recommended or result.nearest
    return Found(
        summary.headline(study, result),
        standing(study, best) if best else None,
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
    return sifted(_kept[0].listing, sieve)


def choose(which: Which) -> Chosen:
    """The figures and the plan, which take no more scoring."""
    return _chosen(which, {name: each for name, (_, each) in _kept[0].beside_today(which).items()})


def _chosen(which: Which, designs: dict[str, Design]) -> Chosen:
    study = _kept[0].study
    name, design = next(iter(designs.items()))
    header, rows = summary.figures(study, designs, wide=True)
    top, *lines = map(list, zip(header, *rows, strict=True))
    point = design.tests_per_year, getattr(design, study.setting.basis)
    plans = summary.plans_side_by_side(designs)
    return Chosen(which, name, standing(study, design), (top, lines), plans, point)


def _on_one_scale(sides: dict[str, Side]) -> dict[str, Side]:
    """Curves side by side are compared by eye, so they share the top and bottom of their axes."""
    sides = deepcopy(sides)
    axes = [side.history["layout"]["yaxis"] for side in sides.values() if side.history]
    ends = [axis["range"] for axis in axes]
    for axis in axes:  # below its own bottom, a curve is cut off
        axis["range"] = [max(low for low, _ in ends), max(high for _, high in ends)]
    return sides


def examine(which: Which) -> Details:
    """PFD(t), the costs, the slips and the warnings."""
    kept = _kept[0]
    study, both = kept.study, kept.beside_today(which)
    designs = {name: design for name, (_, design) in both.items()}
    sides = {name: kept.side(key) for name, (key, _) in both.items()}
    # A search tries only the designs that it names under uncertain inputs.
    tried = {name: sides[name].design for name, (key, _) in both.items() if isinstance(key, int)}
    notes = summary.turnaround_lines(study, designs)
    if study.setting.mode.mean != "pfd_avg":
        notes.append("PFD(t) is the chance that the function is down. The SIL is read from PFH.")
    if not study.setting.model.curve:
        notes.append(
            f"The {kept.result.model} model gives no PFD(t): the curves are the exact model's, "
            "and their mean can differ from the PFDavg shown."
        )
    return Details(
        _chosen(which, designs | tried),
        _on_one_scale(sides),
        cost_table(kept.dossier, designs) if study.has_costs else None,
        study.currency,
        notes,
    )


def file(name: str) -> bytes:
    """One of the files that ``optimize --out`` writes."""
    kept = _kept[0]
    return {
        "report.html": lambda: report_page(kept.dossier),
        "report.xlsx": lambda: report_workbook(kept.dossier),
        "front.csv": lambda: b"".join(front_csv(kept.listing.front, kept.dossier.design)),
        "result.json": lambda: "".join(result_json(kept.result)).encode(),
    }[name]()


def design_file(name: str, which: Which) -> bytes:
    """The study that ``pick`` writes, or the report on it."""
    study = _kept[0].result.pick(which)
    return toml_bytes(study.document) if name == STUDY else evaluation_report(study)
