"""The front in columns, for ``static/front.js``. Rows after the front are the named designs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pfdavg.arrays import Ints
from sifopt import words
from sifopt.output import summary
from sifopt.output.measures import MEASURES
from sifopt.output.report.charts import chart_text, rounded
from sifopt.output.sketches import COLOURS, label
from sifopt.scoring.design import (
    Design,
    SubsystemDesign,
    capped_by,
    extras_of,
    mean_of,
    plan_in_words,
)
from sifopt.search.result import Result, front_of
from sifopt.study.study import Study

#: What ``sifopt pick`` calls each named design.
_PICKED_AS = {
    "Recommended": "recommended",
    "Rounded": "calendar_friendly",
    "Nearest": "nearest",
    "Today": "current",
}
#: Each field of decisions by name, with the wording of its title and of its values.
_INNER: tuple[tuple[str, str, Callable[[Any], str]], ...] = (
    ("component_votings", "{} voting", str),
    ("test_intervals_h", "{} every", words.duration),
    ("replacement_intervals_h", "{} replaced every", words.duration),
)


def _axes(study: Study, designs: Sequence[Design]) -> list[dict[str, Any]]:
    measure = MEASURES[study.setting.mode]
    figures = {key: measure.titled(key) for key in measure.scores}
    figures |= {key: title for title, key in measure.aside.items()}
    titles = {
        **figures,
        "tests_per_year": "Tests a year, all channels",
        "cost_per_year": f"Cost a year, {study.currency}" if study.currency else "Cost a year",
        **{key: f"{work.capitalize()} a year" for key, work in summary.WORK.items()},
        "spurious_trips_per_year": "Spurious trips a year",
    } | {name: name for name in extras_of(designs[0])}
    scores = [vars(design) | extras_of(design) for design in designs]
    return [
        {"key": key, "label": label(title), "title": chart_text(title), "values": values}
        | {"isPfd": key in figures, "bands": measure.bands(key) or None}
        for key, title in titles.items()
        if any(values := rounded(each[key] for each in scores))
        or key in (study.setting.basis, "tests_per_year")
    ]


def _choices(parts: Sequence[SubsystemDesign]) -> Iterator[dict[str, Any]]:
    """The decisions of components and further tests that have a few values to tell apart."""
    for key, wording, word in _INNER:
        tables = [getattr(part, key) for part in parts]
        for name in dict.fromkeys(name for table in tables for name in table):
            texts = [word(table[name]) if name in table else "not fitted" for table in tables]
            if len(set(texts)) <= len(COLOURS):
                title = f"{label(parts[0].name, 20)}: {wording.format(label(name, 20))}"
                yield {"label": title, "title": chart_text(title, 60), "texts": texts}


def _subsystem(designs: Sequence[Design], index: int) -> dict[str, Any]:
    """Each distinct plan once, and the place in that list of each design's plan."""
    parts = [design.subsystems[index] for design in designs]
    distinct = {id(part): part for part in parts}
    places = {key: place for place, key in enumerate(distinct)}
    return {
        "name": words.printable(parts[0].name),
        "label": label(parts[0].name, 30),
        "title": chart_text(parts[0].name, 30),
        "plans": [words.printable(plan_in_words(part)) for part in distinct.values()],
        "votings": [part.voting for part in distinct.values()],
        "pfds": [words.probability(mean_of(part)) for part in distinct.values()],
        "choices": list(_choices(list(distinct.values()))),
        "places": [places[id(part)] for part in parts],
    }


def front_data(study: Study, result: Result, shown: Ints) -> dict[str, Any] | None:
    """These rows of the front, if any. Figures are worded here, so that the page rounds none."""
    if not (front := list(front_of(result).take(shown))):
        return None
    named = summary.named_designs(result)
    designs = [*front, *named.values()]
    numbered = {str(row): each for row, each in enumerate(designs)}
    header, rows = summary.figures(study, numbered, wide=True)
    plans = [summary.plans({"": design}) for design in named.values()]

    def row_on_front(design: Design, plan: list[list[str]]) -> int | None:
        alike = (row for row, each in enumerate(front) if each.pfd_avg == design.pfd_avg)
        return next((row for row in alike if summary.plans({"": front[row]}) == plan), None)

    capped = [capped_by(each) * (each.sil < each.sil_by_pfd) for each in designs]
    causes = list(dict.fromkeys(["", *capped]))
    return {
        "count": len(front),
        "numbers": (shown + 1).tolist(),
        "basis": study.setting.basis,
        "mean": study.setting.mode.label,
        "limit": study.target and study.target.limit,
        "colours": COLOURS,
        "axes": _axes(study, designs),
        "sil": [design.sil for design in designs],
        "capped": [causes.index(each) for each in capped],
        "causes": causes,
        "meets": [int(bool(design.meets_target)) for design in designs],
        "subsystems": [_subsystem(designs, index) for index in range(len(study.subsystems))],
        "figures": [
            {"label": label(title), "title": chart_text(title), "texts": texts}
            for title, *texts in list(zip(header, *rows, strict=True))[1:]
        ],
        "named": [
            {"name": name, "key": _PICKED_AS[name], "onFront": row_on_front(design, plan)}
            for (name, design), plan in zip(named.items(), plans, strict=True)
        ],
    }
