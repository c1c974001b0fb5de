"""What a plant's result says, as sentences and tables of text, and its screen."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from objectives.sil import HIGH_DEMAND, LOW_DEMAND
from sifopt import words
from sifopt.output.screen import Screen
from sifopt.output.summary import CAPS, TextTable, tabled
from sifopt.plant.totals import (
    OTHER_WORK,
    Plant,
    Sif,
    in_high_demand,
    planned_design,
    saving,
)
from sifopt.scoring import caps
from sifopt.scoring.cautions.defaults import default_key
from sifopt.search import turnarounds

_MOST_ROWS = 15
#: Quoted values and figures, but not a column's header.
_PARTICULARS = re.compile(r'(?<![A-Z] )(?<!\S)"[^"]*"(?:, | and )?|[\d.,]*\d')


def _money(plant: Plant, amount: float) -> str:
    return f"{words.amount(amount)} {plant.totals['currency']}".strip()


def headlines(plant: Plant) -> list[str]:
    """The plant's result in a few sentences."""
    totals = plant.totals
    short, failing = len(totals["cannot_meet_target"]), len(totals["failing_today"])
    recommended = sum(sif["recommended"] is not None for sif in plant.sifs)
    unsure = sum(bool(sif["recommended"] and sif["to_check"]) for sif in plant.sifs)
    lines = [
        "Functions with a plan that meets their target: "
        f"{recommended:,} of {totals['functions']:,}"
        f"{f', of which {unsure:,} only if read rightly' * bool(unsure)}.",
        f"Cannot meet it: {short:,}. Miss it today: {failing:,}. Not read: {totals['errors']:,}.",
    ]
    if doubted := len(totals["to_check"]):
        lines.append(
            f"Ok: {totals['ok']:,}. To check, since their reading is in doubt: {doubted:,}."
        )
    if unjudged := totals["not_judged"]:
        lines.append(f"Of those, not judged and in no total: {words.listing(unjudged)}.")
    if hours := totals["turnaround_interval_h"]:
        best = "cheapest" if totals["turnaround_cost_per_year"] else "longest"
        why = (
            f": the {best} interval that leaves "
            f"{'the fewest functions' if short else 'no function'} short"
        )
        lines.append(
            f"Turnarounds every {words.duration(hours)}{why * (len(plant.turnarounds) > 1)}."
        )
    replaced = totals["replacements_per_year"]
    lines.append(
        f"The plan takes {words.amount(totals['tests_per_year'])} tests "
        f"{f'and {words.amount(replaced)} replacements ' * bool(replaced)}a year and costs "
        f"{_money(plant, totals['cost_per_year'])} a year."
    )
    if compared := sum(saving(sif) is not None for sif in plant.sifs):
        amount = totals["savings_per_year"]
        lines.append(
            f"Against today it {'saves' if amount >= 0 else 'costs a further'} "
            f"{_money(plant, abs(amount))} a year, "
            f"counting the functions that have both plans ({compared:,})."
        )
        if abs(rest := amount - sum(saving(sif) or 0 for sif in plant.sifs)) >= 0.5:
            lines.append(
                f"The change of turnarounds itself {'saves' if rest > 0 else 'costs'} "
                f"{_money(plant, abs(rest))} of that, which is in no function's saving."
            )
    return lines


def shutdown_rule(plant: Plant) -> str:
    """How shutdowns were charged."""
    others = any(plant.totals[key] for key in OTHER_WORK)
    also = " Replacements, and further tests that need a shutdown, are charged alike." * others
    if plant.turnarounds:
        stated = "current_turnaround_interval" in plant.register.functions[0].document
        under = (
            "current_turnaround_interval" if stated else "the candidate that makes them cheapest"
        )
        rule = turnarounds.shutdown_rule(bool(plant.totals["turnaround_cost_per_year"]))
        return f"{rule} Today's plans are costed under {under}.{also}"
    return (
        "With no turnarounds, each subsystem pays its own shutdown_cost at each of its proof "
        f"tests, even where several stop the plant on the same day.{also}"
    )


def turnaround_table(plant: Plant, most: int = 4) -> TextTable:
    """Each candidate interval, with the functions that hold it back."""
    columns: dict[str, Callable[[dict[str, Any]], str]] = {
        "Turnaround": lambda each: words.duration(each["turnaround_interval_h"]),
        "Cannot meet their target": lambda t: words.listing(
            t["cannot_meet_target"] or ["none"], most
        ),
        "Tests/y": lambda each: words.amount(each["tests_per_year"]),
        "Cost/y": lambda each: words.amount(each["cost_per_year"]),
    }
    return tabled(plant.turnarounds, columns)


def marked_status(sif: Sif) -> str:
    """A function's status, with "check" after another one if its reading is in doubt too."""
    also = sif["to_check"] and sif["status"] != "check"
    return f"{sif['status']}{', check' * bool(also)}"


def cap_sentences(sif: Sif) -> list[str]:
    """What caps the SIL of a function's planned design, and what would lift it."""
    return caps.sentences(caps.Cap(**each) for each in sif["sil_caps"])


def doubts(sifs: Sequence[Sif], most: int | None = None) -> list[str]:
    """Each reason to check once, after the functions that it is about.

    With ``most``, reasons that differ only in their rows and values share one of so many lines.
    """
    kinds: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for sif in sifs:
        for reason in sif["to_check"]:
            kinds[_PARTICULARS.sub("", reason) if most else reason].append((sif["name"], reason))
    lines = []
    for found in list(kinds.values())[:most]:
        first = found[0][1]
        line = f"{words.listing([name for name, reason in found if reason == first])}: {first}"
        if others := [name for name, reason in found if reason != first]:
            line += f" Likewise {len(others):,} more, in {words.listing([*dict.fromkeys(others)])}."
        lines.append(line)
    if left := len(kinds) - len(lines):
        lines.append(f"and {left:,} more kinds; --json gives them all.")
    return lines


def _planned(key: str, word: Callable[[Any], str]) -> Callable[[Sif], str]:
    return lambda sif: word((planned_design(sif) or {}).get(key))


def measure(sifs: list[Sif]) -> str:
    """What these functions are judged by: PFD, PFH, or one or the other."""
    modes = {in_high_demand(sif) for sif in sifs if planned_design(sif)} or {False}
    return " or ".join((HIGH_DEMAND if high else LOW_DEMAND).name for high in sorted(modes))


def _judged_figure(design: dict[str, Any]) -> str:
    if design.get("pfh") is None:
        return words.probability(design.get("pfd_avg"))
    return f"{words.probability(design['pfh'])}/h"


def plan_table(plant: Plant) -> TextTable:
    """How each subsystem of each planned design is built and tested."""
    rows = [
        [sif["name"], *part]
        for sif, parts in zip(plant.sifs, plant.plans, strict=True)
        for part in parts
    ]
    return ["Function", "Subsystem", "Plan"], rows


def function_table(sifs: list[Sif]) -> TextTable:
    """Each function's planned figures beside today's PFD, or in high demand its PFH."""
    name = measure(sifs)
    columns: dict[str, Callable[[Sif], str]] = {
        "Function": lambda sif: sif["name"],
        "Status": marked_status,
        f"{name} today": lambda sif: _judged_figure(sif["current"] or {}),
        name: lambda sif: _judged_figure(planned_design(sif) or {}),
        "SIL": _planned("sil", words.amount),
        "Capped by": _planned("sil_capped_by", lambda causes: ", ".join(causes or ())),
        "Margin": _planned("margin", words.percent),
        "Tests/y": _planned("tests_per_year", words.amount),
        "Cost/y": _planned("cost_per_year", words.amount),
        "Saving/y": lambda sif: words.amount(saving(sif)),
    }
    return tabled(sifs, columns)


def attention_table(plant: Plant) -> TextTable:
    """The first few functions, from those that need attention."""
    return function_table(sorted(plant.sifs, key=lambda sif: sif["status"] == "ok")[:_MOST_ROWS])


def common_warnings(plant: Plant) -> list[str]:
    """The functions' warnings, one for each kind: likely unit slips first, and defaults last."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    ranks: dict[str, tuple[bool, bool, int]] = {}
    for sif in plant.sifs:
        for place, text in enumerate(sif["warnings"]):
            kinds[kind := words.kind_of(text)].setdefault(sif["name"], text)
            rank = bool(default_key(text)), "unit" not in kind, place
            ranks[kind] = min(ranks.get(kind, rank), rank)
    lines = []
    for kind in sorted(kinds, key=lambda kind: (ranks[kind], -len(kinds[kind]))):
        (name, text), *others = kinds[kind].items()
        also = f" Likewise {words.listing([other for other, _ in others])}." if others else ""
        lines.append(f"{name}: {text}{also}")
    return lines


def show_plant(plant: Plant) -> None:
    """The totals, the turnarounds, and the functions that need attention first."""
    register = plant.register
    screen = Screen(register.origin)
    screen.notes([*register.choices.notes, *headlines(plant)])
    if plant.turnarounds:
        screen.line()
        screen.table(*turnaround_table(plant), left=2)
    screen.line()
    screen.table(*attention_table(plant), left=2)
    if len(plant.sifs) > _MOST_ROWS:
        screen.notes([f"and {len(plant.sifs) - _MOST_ROWS:,} more; --out writes them all."])
    screen.line()
    screen.notes([shutdown_rule(plant)])
    screen.bullets("To check", doubts(plant.sifs, _MOST_ROWS))
    held = [
        f"{sif['name']}: {text}"
        for sif in plant.sifs
        if sif["nearest"]
        for text in cap_sentences(sif)
    ]
    screen.bullets(f"{CAPS} of those that cannot meet their target", held[:_MOST_ROWS])
    own = [each for each in register.warnings if each not in register.choices.notes]
    screen.warnings([*own, *common_warnings(plant)], len(own) + _MOST_ROWS)
    screen.notes(
        ["--json and --out give each function's own warnings, and what would lift its SIL."]
    )
