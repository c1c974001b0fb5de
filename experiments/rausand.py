"""Rausand and Lundteigen, Chapter 11: Imperfect Proof-Testing.

The saw-tooth curves of an imperfect proof test and of a partial test, the KooN formula beside the
exact model, and the coverage example. The slides give no figures for KooN: their 1oo1 channel is
used, with no common cause, which would hide the formula's error.
"""

from collections.abc import Iterator

from matplotlib.figure import Figure

from experiments.common import Output
from pfdavg import exact, iec
from pfdavg.coverage import CHECKLIST
from pfdavg.hardware import Component, Hardware, Voting
from pfdavg.schedule import YEAR, Schedule
from sifopt.published import rausand as paper

#: A channel, its plan, and a mission of whole cycles.
CASES = {
    "80 % yearly proof test, overhaul at 10 y": (
        Component(1e-6, proof_test_coverage=0.8),
        Schedule(YEAR, overhaul_interval=10 * YEAR),
        20 * YEAR,
    ),
    "80 % partial test every 1460 h, yearly proof test": (
        Component(1e-6, partial_test_coverage=0.8),
        Schedule(YEAR, 1460.0),
        3 * YEAR,
    ),
}
VOTINGS = (Voting(1, 1), Voting(1, 2), Voting(2, 3), Voting(1, 3))


def _averages(hardware: Hardware, schedule: Schedule, mission: float) -> tuple[float, float]:
    formula, true = (each(hardware, [schedule], mission) for each in (iec.figures, exact.figures))
    return float(formula.pfd_avg[0]), float(true.pfd_avg[0])


def _voting_rows() -> Iterator[list[str]]:
    for name, (part, schedule, mission) in CASES.items():
        for voting in VOTINGS:
            hardware = Hardware(voting.required, ((part,),) * voting.channels)
            formula, true = _averages(hardware, schedule, mission)
            yield [name, str(voting), f"{formula:.3e}", f"{true:.3e}", f"{formula / true:.3f}"]


def _draw(figure: Figure) -> None:
    for axes, (name, case) in zip(figure.subplots(2), CASES.items(), strict=True):
        part, schedule, mission = case
        hardware = Hardware(1, ((part,),))
        hours, pfd = exact.curve(hardware, schedule, mission)
        formula, true = _averages(hardware, schedule, mission)
        axes.plot(hours / YEAR, pfd, label="PFD(t)")
        axes.axhline(formula, color="C1", label=f"formula, {formula:.3e}")
        axes.axhline(true, color="black", linestyle=":", label=f"exact mean, {true:.3e}")
        axes.set(title=f"1oo1, 1e-6 /h: {name}", xlabel="Years", ylabel="PFD")
        axes.set(xlim=(0, mission / YEAR), ylim=(0, 1.25 * pfd.max()))
        axes.legend(loc="upper center", ncols=3)


def main() -> None:
    """Print the tables, and write them and the figure."""
    output = Output("rausand", __doc__)
    header = ["Case", "Voting", "Formula", "Exact", "Ratio"]
    output.table("votings", "PFDavg by the KooN formula", header, _voting_rows())
    output.table(
        "failure-modes",
        "Failure modes of the coverage example",
        ["The valve", "Weight", "Revealability"],
        ([name, *(f"{x:.0%}" for x in mode)] for name, mode in paper.FAILURE_MODES.items()),
    )
    output.table(
        "checklist",
        "Checklist of the coverage example",
        ["Question", "Weight", "Answer"],
        (
            [question.text, str(question.weight), "yes" if paper.ANSWERS[key] else "no"]
            for key, question in CHECKLIST.items()
        ),
    )
    output.table(
        "coverage",
        "Coverage is reliability times revealability",
        ["Figure", "Reference", "Ours"],
        ([c.figure, f"{c.published:g}", f"{c.ours:.4f}"] for c in paper.coverage_checks()),
    )
    output.figure("saw-tooth", _draw, (8, 7))


if __name__ == "__main__":
    main()
