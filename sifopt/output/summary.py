"""What a result says, as sentences and small tables of text."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TypeVar

from sifopt import words
from sifopt.output.measures import MEASURES, measure_in
from sifopt.scoring.design import (
    Design,
    Scores,
    SubsystemDesign,
    capped_by,
    extras_of,
    mean_of,
    mode_in,
    plan_in_words,
    turnaround_of,
)
from sifopt.search.result import Result, front_of
from sifopt.search.turnarounds import shutdown_rule
from sifopt.study.study import Study, Subsystem

T = TypeVar("T")
#: A header and rows.
TextTable = tuple[list[str], list[list[str]]]

DISCLAIMER = "sifopt is an engineering aid, not a certified tool. Check its inputs and results."

_MAIN_DECISIONS = ("voting", "proof_test_interval", "partial_test_interval", "overhaul_interval")
CAPS = "What caps the SIL"
#: What each count of work is called.
WORK = {
    "proof_tests_per_year": "proof tests",
    "partial_tests_per_year": "partial tests",
    "other_tests_per_year": "further tests",
    "replacements_per_year": "replacements",
}


def tabled(items: Iterable[T], columns: Mapping[str, Callable[[T], str]]) -> TextTable:
    """A row for each item, given each column's heading and how its cell is worded."""
    return [*columns], [[cell(item) for cell in columns.values()] for item in items]


def _probabilities(scores: Mapping[str, str]) -> dict[str, Callable[[Scores], str]]:
    """A column for each heading and its score."""
    return {
        heading: partial(lambda key, each: words.probability(getattr(each, key)), score)
        for heading, score in scores.items()
    }


def _inner_decisions(subsystem: Subsystem) -> Iterator[str]:
    for each in subsystem.inner:
        table, index = each.at
        written = subsystem.written[str(table)][index].get(each.key, "as by default")
        yield f"{each.table.name}.{each.key} = {words.as_written(written)}"


def study_table(study: Study) -> TextTable:
    """Each subsystem's components and decisions, as the study has them."""
    columns: dict[str, Callable[[Subsystem], str]] = {
        "Subsystem": lambda each: each.name,
        "Components": lambda each: ", ".join(device.name for device in each.devices),
    }
    for key in _MAIN_DECISIONS:
        columns[key] = partial(lambda k, each: words.as_written(each.written.get(k, "")), key)
    if any(each.inner for each in study.subsystems):
        columns["Of components and further tests"] = lambda e: "; ".join(_inner_decisions(e))
    return tabled(study.subsystems, columns)


def search_line(result: Result) -> str:
    """How much was searched, and whether the front is complete."""
    size = (
        "A continuous space"
        if result.designs is None
        else f"{words.amount(result.designs)} design{'s' * (result.designs != 1)}"
    )
    proof = "proven complete" if result.exact else "not proven complete"
    given = len(front_of(result))
    fewer = f" A spread of {given:,} is given." * (given < result.designs_on_front)
    return (
        f"{size}, {result.designs_on_front:,} on the front, {proof} "
        f"({result.engine} search, {result.model} model).{fewer}"
    )


def front_notes(result: Result, shown: int) -> list[str]:
    """Where a report shows fewer designs than the front has: how many, and where the rest are."""
    if shown == result.designs_on_front:
        return []
    given = len(front_of(result))
    cure = (
        f"front.csv and result.json have {given:,}, under the same numbers"
        if shown < given
        else "Run without --front-size for them all"
    )
    return [
        f"These are {shown:,} of the {result.designs_on_front:,} designs on the front, spread over "
        f"it and keeping the recommendation and each SIL's best. {cure}."
    ]


def verdict(study: Study, design: Design) -> str:
    """The SIL attained and how it stands against the target."""
    text = words.level(design.sil)
    if design.sil < design.sil_by_pfd:
        cause, name = capped_by(design), mode_in(design).name
        text += f" (capped by {cause}; the {name} alone would give SIL {design.sil_by_pfd})"
    if study.target and design.meets_target:
        margin = (
            "" if design.margin is None else f", with a margin of {words.percent(design.margin)}"
        )
        text += f", which meets the target{margin}"
    elif study.target:
        text += f", which misses the target of {words.target(study.target)}"
    return text


def _aim(study: Study) -> str:
    sure = study.target_confidence and f" with {words.percent(study.target_confidence)} confidence"
    return f"{words.target(study.target)}{sure or ''}" if study.target else ""


def uncertainty_lines(study: Study, design: Design, result: Result | None = None) -> list[str]:
    """What uncertain inputs mean for a design, and what the confidence asked for costs."""
    if design.pfd_avg_p50 is None:
        return []
    measure = measure_in(design)
    low, middle, high = (words.probability(getattr(design, key)) for key in measure.percentiles)
    lines = [
        f"With uncertain inputs, {measure.mode.label} has a median of {middle} "
        f"(10th to 90th percentile: {low} to {high})."
    ]
    if result and (price := result.confidence) and price.extra_cost_per_year is not None:
        extra = f"{words.amount(price.extra_cost_per_year)} {study.currency}".strip()
        if not study.has_costs:
            extra = f"{price.extra_tests_per_year:+.3g} tests"
        chance = words.chance(price.without_it.probability_of_meeting_target)
        proof = "proven" if result.recommended_is_proven else "not proven"
        lines.append(
            f"The confidence costs {extra} a year: the choice without it has a {chance} chance of "
            f"meeting the target. This optimum is {proof}."
        )
    return lines


def headline(study: Study, result: Result) -> str:
    """The answer in one sentence."""
    found = "" if result.recommended_is_proven else " found"
    if study.target and result.recommended:
        text = f"Recommended: the cheapest design{found} for {_aim(study)}"
        if not study.has_costs:
            fewest = ", then ".join(f"the fewest {WORK[key]}" for key in study.preference)
            text = f"Recommended: the design{found} for {_aim(study)} with {fewest}"
        if study.has_costs and (today := result.current) and today.cost_per_year:
            change = result.recommended.cost_per_year / today.cost_per_year - 1
            if abs(change) > 1e-9:
                side = "above" if change > 0 else "below"
                text += f", {words.percent(abs(change))} {side} today's cost"
        return text
    if study.target:
        return f"No design{found} meets {_aim(study)}"
    if result.nearest:
        return "No design is within the limits of [search]"
    figure = study.setting.mode.name.lower()
    return f"Nothing is recommended, since the study has no target_sil or target_{figure}"


def chosen_for(study: Study) -> str:
    """What the recommendation puts first."""
    return "least cost" if study.has_costs else f"fewest {WORK[study.preference[0]]}"


def figures(study: Study, designs: Mapping[str, Design], wide: bool = False) -> TextTable:
    """The main figures, a row for each named design. ``wide`` adds those that 80 columns lack."""
    mode = study.setting.mode
    columns: dict[str, Callable[[Design], str]] = {"SIL": lambda d: str(d.sil)}
    if any(design.sil < design.sil_by_pfd for design in designs.values()):
        columns["Capped by"] = capped_by
    columns |= _probabilities({mode.label: mode.mean, "Worst year": mode.worst_year})
    if study.setting.basis == "pfd_whole_cycles":
        columns["Whole cycles"] = lambda d: words.probability(d.pfd_whole_cycles)
    if study.target:
        columns["Margin"] = lambda d: words.percent(d.margin)
    if any(design.probability_of_meeting_target is not None for design in designs.values()):
        columns["Chance"] = lambda d: words.chance(d.probability_of_meeting_target)
    columns["Tests/y"] = lambda d: words.amount(d.tests_per_year)
    if wide and any(design.replacements_per_year for design in designs.values()):
        columns["Replacements/y"] = lambda d: words.amount(d.replacements_per_year)
    if any(design.spurious_trips_per_year for design in designs.values()):
        columns["Trips/y"] = lambda d: words.amount(d.spurious_trips_per_year)
    if study.has_costs:
        columns[f"{study.currency or 'Cost'}/y"] = lambda d: words.amount(d.cost_per_year)
    for extra in {name: None for design in designs.values() for name in extras_of(design)}:
        columns[extra] = partial(lambda name, d: words.amount(extras_of(d)[name]), extra)
    if wide:
        columns |= _probabilities(MEASURES[mode].aside)
    header, rows = tabled(designs.values(), columns)
    return ["", *header], [[name, *row] for name, row in zip(designs, rows, strict=True)]


def named_designs(result: Result) -> dict[str, Design]:
    """The designs that a result singles out, the foremost first."""
    named = {
        "Recommended": result.recommended,
        "Rounded": result.calendar_friendly,
        "Nearest": result.nearest,
        "Today": result.current,
    }
    return {name: design for name, design in named.items() if design}


def plans_side_by_side(designs: Mapping[str, Design]) -> TextTable:
    """Each subsystem's plan in words, a column for each design."""
    rows = []
    for parts in zip(*(design.subsystems for design in designs.values()), strict=True):
        own, *others = map(plan_in_words, parts)
        rows.append([parts[0].name, own, *("the same" if text == own else text for text in others)])
    return ["", *designs], rows


def plans(designs: Mapping[str, Design]) -> list[list[str]]:
    """The same with the later designs' plans below the first's."""
    header, rows = plans_side_by_side(designs)
    names = [f"  {name.lower()}" for name in header[2:]]
    return [list(pair) for name, *texts in rows for pair in zip([name, *names], texts, strict=True)]


def shares(design: Design) -> TextTable:
    """Each subsystem's own figures and its share of PFDavg or PFH."""
    total, measure = sum(map(mean_of, design.subsystems)), measure_in(design)
    columns: dict[str, Callable[[SubsystemDesign], str]] = {
        "": lambda part: part.name,
        measure.mode.label: lambda part: words.probability(mean_of(part)),
        "Share": lambda part: words.percent(mean_of(part) / total if total else None),
        **_probabilities(measure.peaks),
        "SIL by HFT": lambda part: str(part.sil_by_architecture),
        **_probabilities(measure.aside),
    }
    return tabled(design.subsystems, columns)


def by_sil(study: Study, result: Result) -> TextTable:
    """The fewest tests and the least cost that attain each SIL."""
    at = f"at {study.setting.mode.label}"
    header = ["SIL", "Fewest tests/y", at]
    if study.has_costs:
        header += [f"Least {study.currency or 'cost'}/y", at, "and tests/y"]
    rows = []
    for each in result.by_sil:
        fewest, cheapest = each.fewest_tests, each.least_cost
        row = [
            str(each.sil),
            words.amount(fewest.tests_per_year),
            words.probability(mean_of(fewest)),
        ]
        if cheapest:
            row += [words.amount(cheapest.cost_per_year), words.probability(mean_of(cheapest))]
            row.append(words.amount(cheapest.tests_per_year))
        rows.append(row)
    return header, rows


def turnaround_table(study: Study, result: Result) -> TextTable:
    """The recommendation's figures under each candidate turnaround interval."""
    passing = {
        words.duration(each.turnaround_interval_h): each.recommended
        for each in result.turnarounds
        if each.recommended
    }
    header, rows = figures(study, passing)
    found = {row[0]: row for row in rows}
    names = [words.duration(each.turnaround_interval_h) for each in result.turnarounds]
    failed = ["none passes", *[""] * (len(header) - 2)]
    return ["Turnaround", *header[1:]], [found.get(name, [name, *failed]) for name in names]


def turnaround_lines(study: Study, designs: Mapping[str, Design]) -> list[str]:
    """The turnarounds that each design is costed under, and how; nothing where there are none."""
    each = [
        f"{name}: costed under turnarounds every {words.duration(hours)}."
        for name, design in designs.items()
        if (hours := turnaround_of(design))
    ]
    return each and [*each, shutdown_rule(bool(study.setting.turnaround_cost))]
