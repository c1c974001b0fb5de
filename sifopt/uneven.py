"""Give a number of tests the times at which they lower PFD most."""

from collections.abc import Callable

from optim.spacing import best_cuts
from pfdavg.arrays import Floats
from sifopt.study.study import Plan, Study, Subsystem


def _best_times(
    study: Study,
    subsystem: Subsystem,
    plan_at: Callable[[tuple[float, ...]], Plan],
    span: float,
    count: int,
) -> Plan:
    setting = study.analytic_setting

    def loss(cuts: Floats) -> Floats:
        options = [subsystem.option(plan_at(tuple(row))) for row in (cuts * span).tolist()]
        schedules = [option.schedule for option in options]
        figures = setting.model.figures(options[0].equipment.hardware, schedules, setting.mission)
        pfd: Floats = getattr(figures, study.basis)
        return pfd

    return plan_at(tuple((best_cuts(loss, count) * span).tolist()) if count else ())


def _place(study: Study, subsystem: Subsystem, plan: Plan) -> Plan:
    mission = study.setting.mission
    if count := plan["proof_test_count"]:
        # The renewal is the cycle's first proof test, and its time is fixed.
        life = subsystem.option(plan).schedule.service_life(mission)
        bare = {**plan, "partial_test_times": ()} if plan["partial_test_count"] else plan
        found = _best_times(
            study, subsystem, lambda t: {**bare, "proof_test_times": t}, life, count - 1
        )
        plan = {**plan, "proof_test_times": found["proof_test_times"]}
    if count := plan["partial_test_count"]:
        span = subsystem.option(plan).schedule.longest_proof_interval(mission)
        plan = _best_times(
            study, subsystem, lambda t: {**plan, "partial_test_times": t}, span, count
        )
    return plan


def placed(study: Study, subsystem: Subsystem, plan: Plan) -> Plan:
    """The plan with times for its test counts. A plan that needs none comes back as it is."""
    if not (plan["proof_test_count"] or plan["partial_test_count"]):
        return plan
    if "proof_test_times" in plan or "partial_test_times" in plan:
        return plan
    key = tuple(plan.values())
    if key not in subsystem.placed_plans:
        subsystem.placed_plans[key] = _place(study, subsystem, plan)
    return subsystem.placed_plans[key]
