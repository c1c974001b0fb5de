"""El-Sayed, Will a Partial Valve Stroke Testing Lead to a Higher SIL?

The actuator of Tables 5 and 6, Eq. 2 term by term, and how far the tester may be out of action
before SIL 2 is lost.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from experiments.common import Output
from objectives.architecture import safe_failure_fraction
from objectives.sil import LOW_DEMAND
from pfdavg import exact, iec
from pfdavg.schedule import YEAR
from sifopt.published import el_sayed as paper

MODELS = (iec.MODEL, exact.MODEL)
#: As printed in the summary of the calculation.
PRINTED_TERMS = {
    "1: revealed by partial tests": 3.35e-3,
    "2: left to the proof test": 1.1e-3,
    "3: tester available": 0.99962,
    "4: tester out": 4.2e-6,
    "PFDavg": 4.45e-3,
}


def equation_2(repair_time: float) -> tuple[float, float, float, float, float]:
    """The four terms and their result, bracketed as in the paper's summary table."""
    rate, coverage = paper.ACTUATOR.lambda_du, paper.ACTUATOR.partial_test_coverage
    out = paper.HARDWARE.partial_test_unavailability
    revealed = coverage * rate * (repair_time + paper.PARTIAL_INTERVAL / 2)
    left = (1 - coverage) * rate * YEAR / 2
    untested = out * (rate * YEAR / 2 + paper.ACTUATOR.lambda_dd * paper.HARDWARE.mttr)
    return revealed, left, 1 - out, untested, (revealed + left) * (1 - out) + untested


def _example_rows() -> Iterator[list[str]]:
    for name, (interval, printed, _) in paper.TABLES.items():
        ours = [paper.pfd_avg(paper.HARDWARE, interval, model) for model in MODELS]
        yield [
            name,
            f"{printed:.2e}",
            *(f"{each:.3e}" for each in ours),
            f"{safe_failure_fraction(paper.ACTUATOR):.2%}",
            str(min(LOW_DEMAND.sil(ours[0]), paper.route_1h_sil(bool(interval)))),
        ]


def _draw(figure: Figure) -> None:
    axes = figure.subplots()
    outages = np.geomspace(1e-4, 1, 60)
    variants = [replace(paper.HARDWARE, partial_test_unavailability=each) for each in outages]
    for model, style in zip(MODELS, ("-", "--"), strict=True):
        pfd = [paper.pfd_avg(each, paper.PARTIAL_INTERVAL, model) for each in variants]
        axes.plot(outages, pfd, style, label=model.name)
    printed = [pfd for _, pfd, _ in paper.TABLES.values()]
    at = [1, paper.HARDWARE.partial_test_unavailability]
    axes.plot(at, printed, "ko", label="printed (Tables 5 and 6)")
    axes.axhline(LOW_DEMAND.bounds[1], color="grey", linestyle=":", label="SIL 2 below this")
    axes.set(xscale="log", xlabel="Probability that the tester is out of action", ylabel="PFDavg")
    axes.set(title="Actuator with a 90 % partial test every four months", ylim=(0, 0.012))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower left")


def main() -> None:
    """Print the tables, and write them and the figure."""
    output = Output("el_sayed", __doc__)
    header = ["Case", "Printed", *(model.name for model in MODELS), "SFF", "SIL"]
    output.table("example", "PFDavg of the type B actuator", header, _example_rows())
    columns = zip(PRINTED_TERMS.items(), equation_2(paper.HARDWARE.mrt), equation_2(0), strict=True)
    output.table(
        "equation-2",
        "Eq. 2: the text says MRT = 0, but the printed terms use 24 h",
        ["Term", "Printed", "MRT 24 h", "MRT 0"],
        ([name, f"{printed:g}", *(f"{x:.5g}" for x in ours)] for (name, printed), *ours in columns),
    )
    output.figure("tester-unavailability", _draw)


if __name__ == "__main__":
    main()
