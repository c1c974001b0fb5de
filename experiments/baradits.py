"""Baradits, Madar and Abonyi, Novel Model of Proof Test Coverage Factor.

Tables 1 and 2, and the three degradation cases by the multi-phase chain and by the paper's
constant-rate form (Eq. 6). The paper's text gives no intervals for those cases: a yearly proof
test, an overhaul every ten years, a repair time of 8 h and a mission of 20 years are assumed.
"""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from scipy.linalg import expm

from experiments.common import Output
from pfdavg.arrays import Floats
from pfdavg.hardware import Component, Hardware
from pfdavg.markov import MODEL
from pfdavg.markov.averages import curve
from pfdavg.schedule import YEAR, Schedule
from sifopt.published import baradits as paper

MISSION = 20 * YEAR
REPAIR_TIME = 8.0
PLAN = Schedule(YEAR, overhaul_interval=10 * YEAR)
PLANS = {
    "as assumed": PLAN,
    "twice the proof tests": Schedule(YEAR / 2, overhaul_interval=10 * YEAR),
    "twice the overhauls": Schedule(YEAR, overhaul_interval=5 * YEAR),
}
#: The paper prints case 2's rates again for case 3, which it says has no sudden failures.
CASES = {
    "1: sudden only": Component(2.5e-6),
    "2: both": Component(1.25e-6, degradation_rate=1.25e-6, lambda_du_degraded=1.25e-6),
    "3: degradation only": Component(0.0, degradation_rate=1.25e-6, lambda_du_degraded=1.25e-6),
}


def constant_rate_form(part: Component, plan: Schedule, hours: float) -> tuple[float, float]:
    """PFD at ``hours`` by Eq. 6, and its mean until then.

    The states are good, degraded, failed and under repair. The matrix acts on a row vector, not
    on the column of Eq. 7. A fifth entry gathers the time spent down.
    """
    overhaul = 1 / plan.overhaul_interval if plan.overhaul_interval else 0.0
    rates = np.zeros((5, 5))
    rates[0, 1:3] = part.degradation_rate, part.lambda_du
    rates[1, [0, 2]] = overhaul, part.lambda_du_degraded
    rates[2, [0, 3]] = overhaul, 1 / plan.proof_test_interval
    rates[3, 0] = 1 / REPAIR_TIME
    rates -= np.diag(rates.sum(axis=1))
    rates[2:4, 4] = 1
    state = expm(rates * hours)[0]
    return float(state[2:4].sum()), float(state[4] / hours)


def _hardware(part: Component) -> Hardware:
    return Hardware(1, ((part,),), mrt=REPAIR_TIME)


def _beside(printed: float, part: Component, mission: float) -> list[str]:
    coverage = part.proof_test_coverage
    first_order = part.lambda_du * (coverage * YEAR + (1 - coverage) * mission) / 2
    ours = [*(paper.yearly_tested(model, part, mission) for model in paper.MODELS), first_order]
    return [f"{printed:.2e}", *(f"{each:.3e} ({each / printed - 1:+.1%})" for each in ours)]


def _case_rows() -> Iterator[list[str]]:
    for name, part in CASES.items():
        phased = MODEL.figures(_hardware(part), list(PLANS.values()), MISSION).pfd_avg
        for (label, plan), ours in zip(PLANS.items(), phased, strict=True):
            smeared = constant_rate_form(part, plan, MISSION)[1]
            yield [name, label, f"{ours:.3e}", f"{smeared:.3e}", f"{smeared / ours:.2f}"]


def _draw_cases(figure: Figure) -> None:
    times: Floats = np.linspace(1, MISSION, 200)
    for axes, (name, part) in zip(figure.subplots(3, sharex=True), CASES.items(), strict=True):
        hours, pfd = curve(_hardware(part), PLAN, MISSION)
        axes.plot(hours / YEAR, pfd, label="multi-phase chain")
        smeared = [constant_rate_form(part, PLAN, time)[0] for time in times]
        axes.plot(times / YEAR, smeared, "--", label="constant rates (Eq. 6)")
        axes.set(title=f"Case {name}", ylabel="PFD", xlim=(0, MISSION / YEAR), ylim=(0, None))
    axes.set(xlabel="Years (proof test every year, overhaul at 10)", xticks=range(0, 21, 2))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def main() -> None:
    """Print the tables, and write them and the figure."""
    output = Output("baradits", __doc__)
    columns = ["Printed", *paper.MODELS, "First order"]
    output.table(
        "table-1",
        "Table 1: PFDavg over one year",
        ["Part", *columns],
        ([name, *_beside(printed, part, YEAR)] for name, (part, printed) in paper.TABLE_1.items()),
    )
    rows = []
    for coverage, printed in paper.TABLE_2.items():
        actuator = Component(paper.ACTUATOR_RATE, proof_test_coverage=coverage)
        rows.append([f"{coverage:.0%}", *_beside(printed, actuator, paper.TABLE_2_MISSION)])
    output.table("table-2", "Table 2: PFDavg over ten years", ["Coverage", *columns], rows)
    output.table(
        "degradation-cases",
        "The three degradation cases: PFDavg over 20 years",
        ["Case", "Plan", "Multi-phase", "Eq. 6", "Ratio"],
        _case_rows(),
    )
    output.figure("degradation-cases", _draw_cases, (8, 8))


if __name__ == "__main__":
    main()
