"""Choose among a plant's turnaround intervals, and say how far the plan is proven."""

from collections.abc import Sequence
from math import ceil, fsum
from typing import Any

from sifopt import words
from sifopt.errors import StudyError
from sifopt.plant.accounts import Books, Sif, planned_design
from sifopt.plant.joint import SAMPLED, TIME, Doubt
from sifopt.search import turnarounds


def _doubt(sifs: Sequence[Sif], books: Books) -> Doubt:
    """Of a function that was searched alone and not in full, no cost is known to be needed."""
    designs = [planned_design(sif) or {} for sif in sifs if not sif["proven"]]
    cost = fsum(each.get("cost_per_year", 0) for each in designs)
    return Doubt(books.doubt.causes | ({SAMPLED} if designs else set()), books.doubt.cost + cost)


def _refusal(cap: float, totals: dict[str, Any], doubt: Doubt) -> StudyError:
    fewest, short = totals["tests_per_year"], totals["cannot_meet_target"]
    found = "that were found to" if doubt.causes else "that can"
    more = " Raise --time-limit, which may find fewer." * (TIME in doubt.causes)
    if short:
        more += f" That counts the nearest designs of {words.listing(short)}, which fall short."
    return StudyError(
        f"--max-tests-per-year {cap:.15g} cannot be met. The fewest tests {found} keep the targets "
        f"are {ceil(fewest * 1000 - 1e-7) / 1000:.15g} a year. Allow that many, or offer longer "
        f"intervals or better equipment.{more}"
    )


def choose(
    sifs: Sequence[Sequence[Sif]],
    totals: Sequence[dict[str, Any]],
    books: Sequence[Books],
    cap: float | None,
    priced: bool,
) -> tuple[int, list[str]]:
    """The candidate, and why its plan is not proven. Each of ``totals`` gains its gap.

    No function is ever left short for the sake of the cap.
    """
    failings = []
    for each, its in zip(sifs, books, strict=True):
        short, overdue, outlasts = map(sum, zip(*(sif["failings"] for sif in each), strict=True))
        failings.append((short, overdue, int(its.over_cap), outlasts))
    costs = [each["cost_per_year"] for each in totals]
    chosen = turnarounds.choose(failings, costs if priced else ())
    doubts = list(map(_doubt, sifs, books))
    if cap is not None and books[chosen].over_cap:
        rivals = [i for i, each in enumerate(failings) if each[:2] == failings[chosen][:2]]
        best = min(rivals, key=lambda index: totals[index]["tests_per_year"])
        raise _refusal(cap, totals[best], doubts[best])
    for index, failing in enumerate(failings):
        # Where the cheapest candidate is chosen, another may hide a cheaper plan.
        causes, hidden = doubts[index]
        if priced and index != chosen and failing == failings[chosen]:
            hidden += costs[chosen] - costs[index]
            if causes and hidden > 0:
                own = doubts[chosen]
                doubts[chosen] = Doubt(own.causes | causes, max(own.cost, hidden))
    for total, doubt, cost, its in zip(totals, doubts, costs, books, strict=True):
        share = min(doubt.cost / cost, 1.0) if doubt.cost and cost else float(bool(doubt.causes))
        total.update(max_tests_per_year=cap, within_cap=not its.over_cap, optimality_gap=share)
    return chosen, sorted(doubts[chosen].causes)
