"""Give a number of tests the times at which they lower PFD, or PFH, most."""

from collections.abc import Callable

import numpy as np

from objectives.equipment import Setting
from optim.spacing import best_cuts
from pfdavg.arrays import Floats
from pfdavg.model import Figures
from sifopt.study.study import Plan, Subsystem


def _best_times(
    setting: Setting,
    subsystem: Subsystem,
    plan_at: Callable[[tuple[float, ...]], Plan],
    span: float,
    count: int,
) -> Plan:
    def figures(cuts: Floats) -> Figures:
        options = [subsystem.option(plan_at(tuple(row))) for row in (cuts * span).tolist()]
        schedules = [option.schedule for option in options]
        return setting.model.figures(options[0].equipment.hardware, schedules, setting.mission)

    if not count:
        return plan_at(())
    # Always by the mission's mean: seeking the lowest worst year would only teach the search to
    # hide each peak across a year's end.
    even = np.arange(1, count + 1) / (count + 1)
    both = np.array(
        [best_cuts(lambda cuts: getattr(figures(cuts), setting.mode.mean), count), even]
    )
    return plan_at(tuple((both[getattr(figures(both), setting.basis).argmin()] * span).tolist()))


def _place(setting: Setting, subsystem: Subsystem, plan: Plan) -> Plan:
    mission = setting.mission
    if count := plan["proof_test_count"]:
        # The renewal is the cycle's first proof test, and its time is fixed.
        life = subsystem.option(plan).schedule.service_life(mission)
        bare = {**plan, "partial_test_times": ()} if plan["partial_test_count"] else plan
        found = _best_times(
            setting, subsystem, lambda t: {**bare, "proof_test_times": t}, life, count - 1
        )
        plan = {**plan, "proof_test_times": found["proof_test_times"]}
    if count := plan["partial_test_count"]:
        span = subsystem.option(plan).schedule.longest_proof_interval(mission)
        plan = _best_times(
            setting, subsystem, lambda t: {**plan, "partial_test_times": t}, span, count
        )
    return plan


def placed(setting: Setting, subsystem: Subsystem, plan: Plan) -> Plan:
    """The plan with times for its test counts. A plan that needs none comes back as it is."""
    if not (plan["proof_test_count"] or plan["partial_test_count"]):
        return plan
    if "proof_test_times" in plan or "partial_test_times" in plan:
        return plan
    key = tuple(plan.values())
    if key not in subsystem.placed_plans:
        subsystem.placed_plans[key] = _place(setting.analytic, subsystem, plan)
    return subsystem.placed_plans[key]
