"""Plan the functions that share equipment or a cap: score menus, choose, and score the choice."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from optim.coupled.highs import Clock, SolverError
from sifopt import words
from sifopt.errors import StudyError
from sifopt.plant.accounts import Books, Shared
from sifopt.plant.coupling import Coupling
from sifopt.plant.jobs import Runner, Stage
from sifopt.plant.joint import Joint
from sifopt.plant.menus import TOTALS
from sifopt.plant.planning import Planned, asking
from sifopt.plant.setters import setters_of
from sifopt.study import quantities, values
from sifopt.study.validation import Document

SOLVING = "Choosing the plan (seconds of its time limit)"


class Terms(NamedTuple):
    """The most tests a year for the plant, and the seconds that the solver may take."""

    cap: float | None = None
    seconds: float = 120.0

    @classmethod
    def parse(cls, cap: object, seconds: object) -> "Terms":
        """As a user gave them, or a refusal that names the bad one."""
        tests = values.within(quantities.number, 0, 1e15, "Use 0 or more, like 500.")
        time = values.within(quantities.number, 0.001, 1e7, "Give it in seconds, like 600.")
        terms = cls(None if cap is None else values.option("--max-tests-per-year", tests, cap))
        if seconds is None:
            return terms
        return terms._replace(seconds=values.option("--time-limit", time, seconds))


class Together(NamedTuple):
    """Each function's result by its number, and the rest for each turnaround interval."""

    planned: dict[int, Planned]
    joints: list[Joint]
    books: list[Books]


def _books(joint: Joint, scored: Sequence[Planned]) -> Books:
    coupling, shared = joint.coupling, []
    for index, item in enumerate(coupling.equipment):
        if item.is_shared:
            totals = joint.menus[index]["totals"][joint.choice[index]]
            shared.append(
                Shared(
                    item.label,
                    item.users,
                    dict(zip(TOTALS, totals, strict=True)),
                    scored[index]["today"],
                    scored[index]["today_under"],
                    setters_of(joint, index),
                )
            )
    prices = {number: need.risk_price for number, need in coupling.needs.items()}
    return Books(shared, prices, joint.doubt, joint.over_cap)


def _explained(plan: dict[str, Any], number: int, joint: Joint, names: Sequence[str]) -> Planned:
    """A function's plan, with what the others that share its equipment have done to it."""
    need, equipment = joint.coupling.needs[number], joint.coupling.equipment
    shared = [equipment[item] for item in need.views if equipment[item].is_shared]
    labels = words.names(each.label for each in shared)
    if plan["nearest"] and plan["able_alone"]:
        others = dict.fromkeys(names[n] for each in shared for n in each.users if n != number)
        reason = (
            "Alone it could keep its target and limits, but no plan was found that does so "
            + (
                f"and suits all that share {labels} ({words.listing(list(others))})."
                if shared
                else "in the plant."
            )
        )
        return plan | {"shortfall": [reason, *plan["shortfall"]]}
    if not need.target and shared:
        warning = (
            f"With no target, it has no say in the plan for {labels}, which moves its figures."
        )
        if any(joint.coupling.needs[n].target for each in shared for n in each.users):
            return plan | {"warnings": [warning, *plan["warnings"]]}
    return plan


def plan_together(
    coupling: Coupling,
    documents: Sequence[Document],
    names: Sequence[str],
    terms: Terms,
    run: Runner,
    stage: Stage,
) -> Together:
    """A plan stands only once the real model has scored it. Until it passes, more is asked."""
    leading = coupling.leading
    jobs = [asking(documents[number], chosen=True) for number in leading]
    alone = dict(zip(leading, run("functions alone", jobs), strict=True))
    scored = run("subsystems", [coupling.job(i, alone) for i in range(len(coupling.equipment))])
    clock = Clock(terms.seconds)
    joints = [
        Joint(
            coupling,
            [each["menus"][candidate] for each in scored],
            {number: each["plans"][candidate] for number, each in alone.items()},
            terms.cap,
            clock,
        )
        for candidate in range(len(scored[0]["menus"]))
    ]
    numbers, unsettled = list(coupling.needs), joints
    while unsettled:
        try:
            with stage(SOLVING) as clock.progress:
                for joint in unsettled:
                    joint.solve()
        except SolverError as error:
            raise StudyError(f"The solver found no plan ({error}). Raise --time-limit.") from None
        jobs = [asking(documents[n], pinned=[j.pinned(n) for j in joints]) for n in numbers]
        planned = dict(zip(numbers, run("chosen plans", jobs), strict=True))
        unsettled = [
            joint
            for index, joint in enumerate(joints)
            if joint.tighten(n for n in joint.demands if planned[n]["plans"][index]["nearest"])
        ]
    for number, result in planned.items():
        pairs = zip(result["plans"], joints, strict=True)
        planned[number] = result | {"plans": [_explained(p, number, j, names) for p, j in pairs]}
    return Together(planned, joints, [_books(joint, scored) for joint in joints])
