"""Add a plant's functions up, under each turnaround interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, zip_longest
from math import fsum
from typing import Any, NamedTuple

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Economics, Setting
from pfdavg import exact
from pfdavg.arrays import Ints
from sifopt import words
from sifopt.errors import Mistake, StudyError
from sifopt.plant.planning import Planned
from sifopt.plant.workload import by_month
from sifopt.register.reading import Register
from sifopt.scoring.verification import ComponentCheck
from sifopt.search import turnarounds

Sif = dict[str, Any]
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
}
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
    outlines: list[str]  #: of every planned subsystem's work

    @property
    def warnings(self) -> list[str]:
        """What in the register was unused or guessed."""
        return self.register.warnings

    def to_dict(self) -> dict[str, Any]:
        """The plant as ``--json`` prints it."""
        return {key: getattr(self, key) for key in ("sifs", "totals", "turnarounds", "warnings")}


def planned_design(sif: Sif) -> dict[str, Any] | None:
    """The design that totals count. One that fails still counts, or failing would be free."""
    design: dict[str, Any] | None = sif["recommended"] or sif["nearest"] or sif["kept"]
    return design


def in_high_demand(sif: Sif) -> bool:
    """Whether the function has figures, and is judged by PFH."""
    return (planned_design(sif) or {}).get("pfh") is not None


def saving(sif: Sif) -> float | None:
    """Today's yearly cost less the recommendation's, where the function has both."""
    both = sif["recommended"] and sif["current"]
    return sif["current"]["cost_per_year"] - sif["recommended"]["cost_per_year"] if both else None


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
    sifs: list[Sif], turnaround: float | None, own: float, own_today: float
) -> dict[str, Any]:
    """``own`` and ``own_today`` are the yearly costs of the turnarounds themselves."""
    planned = [design for sif in sifs if (design := planned_design(sif))]
    today = [sif["current"] for sif in sifs if sif["current"]]
    savings = [amount for sif in sifs if (amount := saving(sif)) is not None]
    others = [sif for sif in sifs if sif["kept"]]
    burden = fsum(
        max(s["kept"]["cost_per_year"] - s["current"]["cost_per_year"], 0) for s in others
    )
    scores = ("cost_per_year", "tests_per_year", "proof_tests_per_year", "partial_tests_per_year")
    totals: dict[str, Any] = {
        "turnaround_interval_h": turnaround,
        "functions": len(sifs),
        "errors": sum(sif["error"] is not None for sif in sifs),
        **{score: fsum(design[score] for design in planned) for score in scores},
        "functions_with_current": len(today),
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


def _one_today(shared: Turnarounds, planned: Sequence[Planned]) -> int | None:
    """Where turnarounds have a cost, the candidate under which the whole plant is cheapest today.

    Without one, each function takes its own cheapest, which can only understate a saving.
    """
    if shared.today or not shared.cost:
        return None
    rows = [each["today_under"] for each in planned if each.get("today_under")]
    costs = [
        _own_cost(shared, planned, hours) + fsum(row[index]["cost_per_year"] for row in rows)
        for index, hours in enumerate(shared.candidates)
    ]
    return turnarounds.choose([()] * len(costs), costs)


def summarise(register: Register, planned: Sequence[Planned], shared: Turnarounds) -> Plant:
    """The plant from each function's result, in the register's order."""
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
    intervals, today = shared.candidates, _one_today(shared, planned)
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
    for sif in chain.from_iterable(each_interval):
        sif["status"] = _status(sif)
    own = partial(_own_cost, shared, planned)
    totals = [
        _totals(sifs, hours, own(hours), own(today_h))
        for sifs, hours in zip_longest(each_interval, intervals)
    ]
    costs = [each["cost_per_year"] for each in totals if shared.cost]
    failings = [zip(*(sif.pop("failings") for sif in sifs), strict=True) for sifs in each_interval]
    chosen = turnarounds.choose([tuple(map(sum, each)) for each in failings], costs)
    return Plant(
        register,
        each_interval[chosen],
        totals[chosen] | {"currency": "".join(currencies[:1])},
        totals if intervals else [],
        [result.get("mission_time_h", 0.0) for result in planned],
        [[ComponentCheck(*row) for row in sif.pop("checks")] for sif in each_interval[chosen]],
        [sif.pop("today_h") for sif in each_interval[chosen]],
        [sif.pop("in_words") for sif in each_interval[chosen]],
        [text for sif in each_interval[chosen] for text in sif.pop("outlines")],
    )


def workload(plant: Plant) -> Ints:
    """The work of each kind in each month, a row a month from the first."""
    return by_month(plant.outlines, max(plant.missions))
