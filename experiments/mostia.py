"""Mostia, Partial Stroke Testing: Simple or Not?

The three curves of risk reduction against the partial test interval, and the caps on what
partial tests gain. The exact model is beside Eq. 1.
"""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from experiments.common import Output
from pfdavg import exact, iec
from pfdavg.schedule import CONTINUOUS, MONTH, YEAR
from sifopt.published import mostia as paper

LINES = {
    "Eq. 1 at 87 %": (paper.ROUNDED, iec.MODEL),
    "Eq. 1, Table I": (paper.TRAIN, iec.MODEL),
    "Exact, Table I": (paper.TRAIN, exact.MODEL),
}


def _rows() -> Iterator[list[str]]:
    for years, row in paper.PRINTED_RRF.items():
        intervals = [paper.PARTIAL_INTERVALS[name] for name in row]
        lines = [paper.risk_reduction(c, years, intervals, model) for c, model in LINES.values()]
        for (name, printed), *ours in zip(row.items(), *lines, strict=True):
            cells = (f"{each:.1f} ({each / printed - 1:+.1%})" for each in ours)
            yield [f"{years} y", name, str(printed), *cells]


def _draw(figure: Figure) -> None:
    intervals = np.append(YEAR / np.unique(np.geomspace(4, 365, 40).round()), CONTINUOUS)
    panels = zip(figure.subplots(3, sharex=True), paper.PRINTED_RRF.items(), strict=True)
    for number, (axes, (years, row)) in enumerate(panels, 1):
        for label, (channel, model) in LINES.items():
            rrf = paper.risk_reduction(channel, years, intervals.tolist(), model)
            axes.plot(intervals / MONTH, rrf, "--" if model is exact.MODEL else "-", label=label)
        months = [paper.PARTIAL_INTERVALS[name] / MONTH for name in row]
        axes.plot(months, list(row.values()), "ko", label="printed")
        axes.set(title=f"Fig. {number}: full test every {years} y", ylabel="Risk reduction factor")
    axes.set(xlabel="Months between partial tests (0 is the limit)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)


def main() -> None:
    """Print the tables, and write them and the figure."""
    output = Output("mostia", __doc__)
    header = ["Full test", "Partial tests", "Printed", *LINES]
    output.table("risk-reduction", "Risk reduction factors", header, _rows())
    output.table(
        "caps",
        "The most that partial tests gain",
        ["Coverage", "Printed", "PFD gain", "Interval extension"],
        (
            [f"{coverage:.0%}", f"{printed:g}", *(f"{cap:.2f}" for cap in paper.caps(coverage))]
            for coverage, printed in paper.PRINTED_CAPS.items()
        ),
    )
    output.figure("risk-reduction", _draw, (8, 9))


if __name__ == "__main__":
    main()
