"""The report on one design, section by section."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from sifopt import words
from sifopt.analysis.dossier import Dossier
from sifopt.output import limits, sensitivities, summary, verification
from sifopt.output.measures import measure_in
from sifopt.output.report import bars, spread, timetable
from sifopt.output.report.charts import chart_of
from sifopt.output.report.front import front_data
from sifopt.output.report.history import history_chart
from sifopt.output.report.rendering import render
from sifopt.output.sketches import front_sketch, returns_sketch
from sifopt.scoring.design import Design
from sifopt.scoring.sampler import DRAWS
from sifopt.scoring.testing_limits import most_helped

_SUBJECTS = {"recommended": "Recommended", "current": "Today"}
_OWNER = attrgetter("subsystem", "component", "source")


def _verdicts(dossier: Dossier, named: dict[str, Design]) -> Iterator[str]:
    """A sentence on how each design stands."""
    subjects = {
        "Recommended": "It",
        "Rounded": "With its intervals rounded to the calendar, it",
        "Nearest": "The nearest design",
        "Today": "Today's plan",
    }
    lowest = f"The design of lowest {dossier.study.setting.mode.name}"
    for name, design in named.items():
        verdict = summary.verdict(dossier.study, design)
        text = f"{subjects.get(name, lowest)} attains {verdict}. " if dossier.result else ""
        if design.probability_of_meeting_target is not None:
            chance = words.chance(design.probability_of_meeting_target)
            text += f"With uncertain inputs, its chance of meeting the target is {chance}."
        if text:
            yield text.strip()


def report_page(dossier: Dossier) -> bytes:
    """``report.html`` for a search or an evaluation."""
    study, design, result = dossier.study, dossier.design, dossier.result
    measure, which = measure_in(design), dossier.limits.design
    subject = _SUBJECTS.get(which, f"Lowest {measure.mode.name}") if result else "This design"
    named = (summary.named_designs(result) if result else {}) or {subject: design}
    compared = {subject: design} | ({"Today": named["Today"]} if "Today" in named else {})
    uncertain = dict(named)
    if result and result.confidence and result.confidence.without_it not in named.values():
        uncertain["Choice without the confidence"] = result.confidence.without_it
    stairs = result and front_sketch(result)
    found = dossier.sensitivity
    bound = found.bound
    return render(
        "report.html",
        title=study.name,
        measure=measure,
        mode=measure.mode,
        summary=summary,
        limits=limits,
        sensitivities=sensitivities,
        verification=verification,
        dossier=dossier,
        study=study,
        design=design,
        result=result,
        whose=measure.whose(which),
        named=named,
        passes=bool(result.recommended if result else design.meets_target),
        verdicts=list(_verdicts(dossier, named)),
        plans=summary.plans_side_by_side(named),
        stairs=stairs and (stairs.key, chart_of(stairs, 500)),
        front=result and front_data(study, result, dossier.front_rows),
        history=history_chart(study, design),
        layers=bars.layers_table(dossier),
        returns=[
            (part, chart_of(returns_sketch(study.setting, part, own), 380))
            for part, own in most_helped(dossier.limits)
        ],
        costs=bars.cost_table(dossier, compared) if study.has_costs else None,
        draws=DRAWS,
        spread_table=spread.spread_table(study, uncertain),
        spread_chart=spread.spread_chart(study, uncertain),
        tornadoes={
            title: bars.tornado_table(found, score, bound if score == study.setting.basis else None)
            for score, (title, _) in sensitivities.scores(found).items()
        },
        calendar_chart=timetable.calendar_chart(dossier),
        calendar_table=timetable.calendar_table(dossier),
        inputs=[list(each) for _, each in groupby(dossier.inputs(), _OWNER)],
    )
