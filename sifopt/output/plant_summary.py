"""What a plant's result says, as sentences and tables of text, and its screen."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from objectives.sil import HIGH_DEMAND, LOW_DEMAND
from sifopt import words
from sifopt.output.screen import Screen
from sifopt.output.summary import CAPS, TextTable, tabled
from sifopt.plant import joint
from sifopt.plant.accounts import Sif, planned_design
from sifopt.plant.totals import OTHER_WORK, Plant, in_high_demand
from sifopt.scoring import caps
from sifopt.scoring.cautions.defaults import default_key
from sifopt.search import turnarounds

_MOST_ROWS, _MOST_SHARED = 15, 8
#: Quoted values and figures, but not a column's header.
_PARTICULARS = re.compile(r'(?<![A-Z] )(?<!\S)"[^"]*"(?:, | and )?|[\d.,]*\d')
_UNPROVEN = {
    joint.SAMPLED: "Some choices, such as continuous intervals, are not searched in full.",
    joint.CONFIDENCE: "target_confidence is met by asking more of a function until it passes.",
    joint.CONFLICT: "Some functions had to give way to others, and another choice of them may do.",
    joint.TIME: "The solver ran out of time: raise --time-limit.",
    joint.CLOSE: "On a plant this large, the solver stops when it is this close.",
}
SHARED_RULE = (
    "Shared equipment counts once in the totals. A function's tests and cost include all of it, "
    "and its saving none."
)


def _money(plant: Plant, amount: float) -> str:
    return f"{words.amount(amount)} {plant.totals['currency']}".strip()


def _proof(plant: Plant) -> list[str]:
    """What binds the plant as a whole, and whether its plan is proven."""
    cap, gap = plant.totals["max_tests_per_year"], plant.totals["optimality_gap"]
    within = "" if cap is None else f" within {words.amount(cap)} tests a year"
    absent = sum(not sif["judged"] for sif in plant.sifs)
    apart = [f"That leaves out the tests of unplanned functions ({absent:,})."] * bool(
        within and absent
    )
    if not (gap or within or plant.shared):
        return []
    if len(plant.turnarounds) > 1 and not plant.totals["turnaround_cost_per_year"]:
        within += " under these turnarounds"
    if not gap:
        return [f"No cheaper plan{within} exists: this is proven.", *apart]
    bound = f": another may cost up to {words.percent(gap)} less" * (gap < 0.995)
    causes = " ".join(_UNPROVEN[each] for each in plant.unproven)
    return [f"The plan is not proven the cheapest{within}{bound}. {causes}", *apart]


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
    lines += _proof(plant)
    if compared := sum(sif["savings_per_year"] is not None for sif in plant.sifs):
        amount = totals["savings_per_year"]
        lines.append(
            f"Against today it {'saves' if amount >= 0 else 'costs a further'} "
            f"{_money(plant, abs(amount))} a year, "
            f"counting the functions that have both plans ({compared:,})."
        )
        own = sum(each["savings_per_year"] or 0 for each in (*plant.sifs, *plant.shared))
        if abs(rest := amount - own) >= 0.5:
            causes = ["change of turnarounds itself"] * bool(plant.turnarounds)
            idle = any(each["savings_per_year"] is None for each in plant.shared)
            causes += ["equipment that functions without both plans share"] * (idle or not causes)
            lines.append(
                f"The {', with the '.join(causes)}{',' * (len(causes) > 1)} "
                f"{'saves' if rest > 0 else 'costs'} "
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
    if not all(each["within_cap"] for each in plant.turnarounds):
        columns["Within the cap"] = lambda each: "yes" if each["within_cap"] else "no"
    return tabled(plant.turnarounds, columns)


def _extra(item: dict[str, Any]) -> str:
    tests = item["extra_tests_per_year"]
    return f"{words.amount(tests)} tests" if tests else words.amount(item["extra_cost_per_year"])


def _set_by(item: dict[str, Any], otherwise: str) -> str:
    dearer = item["extra_cost_per_year"] or item["extra_tests_per_year"]
    return words.listing(item["set_by"] or [otherwise if dearer else "none"], 3)


def shared_table(plant: Plant, most: int | None = None) -> TextTable:
    """Each shared item, from the one whose functions' needs cost most."""
    capped = plant.totals["max_tests_per_year"] is not None and joint.TIME not in plant.unproven
    columns: dict[str, Callable[[dict[str, Any]], str]] = {
        "Shared": lambda item: item["shared_as"],
        "Plan": lambda item: item["plan"],
        "Set by": lambda item: _set_by(item, "the cap" if capped else "not known"),
        "Which costs/y": _extra,
        "Serves": lambda item: f"{len(item['functions']):,}",
        "Cost/y": lambda item: words.amount(item["cost_per_year"]),
        "Saving/y": lambda item: words.amount(item["savings_per_year"]),
    }
    return tabled(sorted(plant.shared, key=lambda s: -s["extra_cost_per_year"])[:most], columns)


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
        "Saving/y": lambda sif: words.amount(sif["savings_per_year"]),
    }
    return tabled(sifs, columns)


def attention_table(plant: Plant) -> TextTable:
    """The first few functions, from those that need attention."""
    return function_table(sorted(plant.sifs, key=lambda sif: sif["status"] == "ok")[:_MOST_ROWS])


def common_warnings(plant: Plant) -> list[str]:
    """The functions' warnings, one for each kind: likely unit slips first, and defaults last."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    ranks: dict[str, tuple[bool, bool, int]] = {}
    sorted_out = cache(lambda text: (words.kind_of(text), bool(default_key(text))))
    for sif in plant.sifs:
        for place, text in enumerate(sif["warnings"]):
            kind, of_default = sorted_out(text)
            kinds[kind].setdefault(sif["name"], text)
            rank = of_default, "unit" not in kind, place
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
    if plant.shared:
        screen.line()
        screen.table(*shared_table(plant, _MOST_SHARED), left=3)
        if len(plant.shared) > _MOST_SHARED:
            screen.notes([f"and {len(plant.shared) - _MOST_SHARED:,} more shared items."])
    screen.line()
    screen.notes([*[SHARED_RULE] * bool(plant.shared), shutdown_rule(plant)])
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
