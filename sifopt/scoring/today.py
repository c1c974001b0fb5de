"""Today's plan, and the turnarounds that it is costed under."""

from collections.abc import Sequence
from math import remainder

from objectives.activity import activity
from objectives.cost import cost_of_turnarounds
from objectives.discounting import Discount
from objectives.equipment import Option
from objectives.occasions import stopping
from objectives.ties import significant
from pfdavg.schedule import INSTANT
from sifopt.errors import KeyPath, Mistake
from sifopt.scoring.uneven import placed
from sifopt.study.decisions import decisions
from sifopt.study.study import Plan, Study
from sifopt.study.validation import refusal


def current_plans(study: Study) -> list[Plan]:
    """Today's plan for each subsystem, or a refusal that names those without one."""
    if plans := study.current:
        return plans
    examples = {"replacement_interval": '"5 y"', "voting": '"1oo1"', "interval": '"1 y"'}
    missing: dict[KeyPath, str] = {}
    for index, subsystem in enumerate(study.subsystems):
        inner = [each for each in subsystem.inner if not each.is_settled]
        if not subsystem.current and (
            not inner
            or not all(each.is_settled for each in decisions(subsystem.table) if not each.at)
        ):
            missing["subsystem", index] = 'proof_test_interval = "1 y"'
        for each in inner:
            missing["subsystem", index, *each.at] = f"{each.key} = {examples[each.key]}"
    mistakes = [
        Mistake(
            (*at, "current"),
            "current is missing, and not every decision is fixed. Add today's values, like "
            f"current = {{ {example} }}, or search the choices with sifopt optimize.",
        )
        for at, example in missing.items()
    ]
    raise refusal(study.origin, study.document, mistakes)


def on_turnarounds(option: Option, turnaround: float) -> bool:
    """Whether all the work that needs a shutdown falls on a turnaround."""
    schedule, kinds = option.schedule, stopping(option.equipment)
    intervals = [schedule.proof_test_interval, schedule.overhaul_interval or turnaround]
    intervals += [hours for kind, hours in schedule.others if kinds >> kind & 1]
    return not schedule.staggered and all(
        abs(remainder(each, turnaround)) <= INSTANT for each in intervals
    )


def as_today(study: Study, plans: Sequence[Plan]) -> Study:
    """The study under today's turnarounds: those stated, or else those that make it cheapest.

    Any dearer ones would invent a saving.
    """
    if study.current_turnaround or len(study.turnarounds) < 2:
        return study.under(study.current_turnaround or study.setting.turnaround)
    pairs = zip(study.subsystems, plans, strict=True)
    options = [(each, each.option(placed(study.setting, each, plan))) for each, plan in pairs]

    def rank(hours: float) -> tuple[float, int, float]:
        setting = study.under(hours).setting
        shutdowns = sum(
            float(activity(e, [s], setting).paid_shutdowns[0]) * e.prices.shutdown_cost
            for _, (e, s) in options
        )
        annuity = Discount(setting.economics.discount_rate).annuity(setting.mission)
        cost = float(significant(shutdowns / annuity + cost_of_turnarounds(setting)))
        barred = sum(
            each.proof_test_only_at_turnaround and not on_turnarounds(option, hours)
            for each, option in options
        )
        return cost, barred, -hours

    return study.under(min(study.turnarounds, key=rank))
