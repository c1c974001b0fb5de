"""Add a plant's functions up, under each turnaround interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from math import fsum
from typing import Any, NamedTuple

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Economics, Setting
from pfdavg import exact
from pfdavg.arrays import Ints
from sifopt import words
from sifopt.errors import Mistake, StudyError
from sifopt.plant import proof
from sifopt.plant.accounts import Books, Sif, planned_design, saving
from sifopt.plant.planning import Planned
from sifopt.plant.workload import Work, by_month
from sifopt.register.reading import Register
from sifopt.scoring.verification import ComponentCheck
from sifopt.search import turnarounds

_UNPLANNED: Sif = {
    "recommended": None,
    "current": None,
    "nearest": None,
    "kept": None,
    "failings": [False] * 3,
    "shortfall": [],
    "sil_caps": [],
    "warnings": [],
    "checks": [],
    "today_h": None,
    "in_words": [],
    "outlines": [],
    "proven": True,
}
#: What a function's plan carries for the plant's sake, and is in no record.
_INNER = ("checks", "today_h", "in_words", "outlines", "proven", "failings", "front", "able_alone")
#: The work that only some plants have.
OTHER_WORK = ("other_tests_per_year", "replacements_per_year")


class Turnarounds(NamedTuple):
    """The plant's. ``cost`` is spread and discounted over the mission of function ``payer``."""

    candidates: tuple[float, ...]
    today: float | None
    cost: float
    payer: int


@dataclass(frozen=True)
class Plant:
    """A planned plant. ``sifs`` and ``totals`` are under the chosen turnaround interval."""

    register: Register
    sifs: list[Sif]
    totals: dict[str, Any]
    turnarounds: list[dict[str, Any]]
    missions: list[float]
    checks: list[list[ComponentCheck]]  #: of each function's planned design
    todays_turnarounds: list[float | None]  #: what each function's current plan is costed under
    #: For each function's planned design, its subsystems' names with their plans in words.
    plans: list[list[list[str]]]
    work: list[Work]  #: of every planned piece of equipment
    shared: list[dict[str, Any]]  #: each piece that serves several functions
    unproven: list[str]  #: the causes of an ``optimality_gap``
    #: Tests and the least cost a year, from the fewest tests. It is traced only for a report.
    front: Sequence[Sequence[float]] = ()

    @property
    def warnings(self) -> list[str]:
        """What in the register was unused or guessed."""
        return self.register.warnings

    def to_dict(self) -> dict[str, Any]:
        """The plant as ``--json`` prints it."""
        keys = ("sifs", "totals", "turnarounds", "warnings", "shared")
        return {key: getattr(self, key) for key in keys}


def in_high_demand(sif: Sif) -> bool:
    """Whether the function has figures, and is judged by PFH."""
    return (planned_design(sif) or {}).get("pfh") is not None


def fails_today(sif: Sif) -> bool:
    """Whether the function has a target and today's plan, and that plan misses it."""
    return bool(sif["current"]) and sif["current"]["meets_target"] is False


def _status(sif: Sif) -> str:
    """How a function stands, in a few words."""
    if sif["error"]:
        return "not read"
    if not sif["judged"]:
        return "check"
    if sif["nearest"]:
        return "cannot meet target"
    if not sif["recommended"]:
        return "no target"
    if fails_today(sif):
        return "fails today"
    return "check" if sif["to_check"] else "ok"


def _totals(
    sifs: list[Sif], accounts: list[Sif], turnaround: float | None, own: float, own_today: float
) -> dict[str, Any]:
    """``own`` and ``own_today`` are the yearly costs of the turnarounds themselves."""
    planned = [design for each in accounts if (design := planned_design(each))]
    today = [each["current"] for each in accounts if each["current"]]
    savings = [amount for each in accounts if (amount := saving(each)) is not None]
    others = [each for each in accounts if each["kept"]]
    burden = fsum(
        max(s["kept"]["cost_per_year"] - s["current"]["cost_per_year"], 0) for s in others
    )
    scores = ("cost_per_year", "tests_per_year", "proof_tests_per_year", "partial_tests_per_year")
    totals: dict[str, Any] = {
        "turnaround_interval_h": turnaround,
        "functions": len(sifs),
        "errors": sum(sif["error"] is not None for sif in sifs),
        **{score: fsum(design[score] for design in planned) for score in scores},
        "functions_with_current": sum(bool(sif["current"]) for sif in sifs),
        **{f"current_{score}": fsum(design[score] for design in today) for score in scores[:2]},
        "savings_per_year": fsum(savings) + (own_today - own - burden) * bool(savings),
        "cannot_meet_target": [sif["name"] for sif in sifs if sif["nearest"]],
        "failing_today": [sif["name"] for sif in sifs if fails_today(sif)],
        "turnaround_cost_per_year": own,
        **{score: fsum(design[score] for design in planned) for score in OTHER_WORK},
        "not_judged": [sif["name"] for sif in sifs if not (sif["judged"] or sif["error"])],
        "ok": sum(sif["status"] == "ok" for sif in sifs),
        "to_check": [sif["name"] for sif in sifs if sif["to_check"]],
    }
    totals["cost_per_year"] += own
    totals["current_cost_per_year"] += own_today * bool(today)
    return totals


def _own_cost(shared: Turnarounds, planned: Sequence[Planned], hours: float | None) -> float:
    """What turnarounds this far apart cost the plant a year."""
    read = (each for each in (planned[shared.payer], *planned) if "plans" in each)
    if not (shared.cost and (payer := next(read, None))):
        return 0.0
    money = Economics(discount_rate=payer["discount_rate"])
    return cost_of_turnarounds(
        Setting(payer["mission_time_h"], exact.MODEL, money, hours, turnaround_cost=shared.cost)
    )


def _one_today(shared: Turnarounds, planned: Sequence[Planned], books: Books) -> int | None:
    """Where turnarounds have a cost, the candidate under which the whole plant is cheapest today.

    Without one, each function takes its own cheapest, which can only understate a saving.
    """
    if shared.today or not shared.cost:
        return None
    rows = [
        [books.own(number, design) or {} for design in each["today_under"]]
        for number, each in enumerate(planned)
        if each.get("today_under")
    ]
    rows += [list(each.today_under) for each in books.shared if each.today_under]
    costs = [
        _own_cost(shared, planned, hours) + fsum(row[index]["cost_per_year"] for row in rows)
        for index, hours in enumerate(shared.candidates)
    ]
    return turnarounds.choose([()] * len(costs), costs)


def summarise(
    register: Register,
    planned: Sequence[Planned],
    shared: Turnarounds,
    books: Sequence[Books],
    cap: float | None,
) -> Plant:
    """The plant from each function's result, in order, and each candidate's books."""
    currencies = sorted({each["currency"] for each in planned if each.get("currency")})
    if len({each.upper() for each in currencies}) > 1:
        raise StudyError(
            f"{register.origin}: currency has {words.listing(currencies)}, "
            "which cannot be added up. Use one."
        )
    errors = [
        function.describe(Mistake(tuple(path), text) for path, text in result.get("mistakes", ()))
        for function, result in zip(register.functions, planned, strict=True)
    ]
    judged = [
        not (error or each.unjudged) for each, error in zip(register.functions, errors, strict=True)
    ]
    planned = [
        {} if each.unjudged else result
        for each, result in zip(register.functions, planned, strict=True)
    ]
    intervals, today = shared.candidates, _one_today(shared, planned, books[0])
    today_h = shared.today if today is None else intervals[today]

    def plan_of(result: Planned, index: int) -> Sif:
        plan: Sif = result["plans"][index]
        if today is None or not result["today_under"]:
            return plan
        return plan | {
            "current": plan["current"] | result["today_under"][today],
            "today_h": today_h,
        }

    each_interval = [
        [
            {
                "name": function.name,
                **(plan_of(result, index) if scored else _UNPLANNED),
                "to_check": [] if error else function.to_check,
                "error": error,
                "judged": scored,
            }
            for function, result, error, scored in zip(
                register.functions, planned, errors, judged, strict=True
            )
        ]
        for index in range(len(intervals) or 1)
    ]
    own, totals = partial(_own_cost, shared, planned), []
    for sifs, hours, its in zip_longest(each_interval, intervals, books):
        accounts = its.accounts(sifs, today)
        for sif, account in zip(sifs, accounts, strict=False):
            sif.update(status=_status(sif), savings_per_year=saving(account))
        totals.append(_totals(sifs, accounts, hours, own(hours), own(today_h)))
    chosen, unproven = proof.choose(each_interval, totals, books, cap, priced=bool(shared.cost))
    sifs = each_interval[chosen]
    return Plant(
        register,
        [{key: sif[key] for key in sif if key not in _INNER} for sif in sifs],
        totals[chosen] | {"currency": "".join(currencies[:1])},
        totals if intervals else [],
        [result.get("mission_time_h", 0.0) for result in planned],
        [[ComponentCheck(*row) for row in sif["checks"]] for sif in sifs],
        [sif["today_h"] for sif in sifs],
        [sif["in_words"] for sif in sifs],
        list(books[chosen].work(sifs)),
        [item.record(sifs, today) for item in books[chosen].shared],
        unproven,
    )


def workload(plant: Plant) -> Ints:
    """The work of each kind in each month, a row a month from the first."""
    return by_month([each.outline for each in plant.work], max(plant.missions))
