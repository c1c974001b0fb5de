"""What uncertain inputs do to PFDavg."""

from collections.abc import Mapping

import numpy as np

from sifopt import words
from sifopt.output.report.charts import Chart, axis, line
from sifopt.output.sketches import COLOURS, TARGET
from sifopt.output.summary import TextTable
from sifopt.scoring.design import Design, draws_of
from sifopt.study.study import Study


def spread_table(study: Study, designs: Mapping[str, Design]) -> TextTable:
    """The percentiles of each design that was assessed."""
    header = ["", "PFDavg as stated", "10th percentile", "Median", "90th percentile"]
    rows = [
        [name, *map(words.probability, (d.pfd_avg, d.pfd_avg_p10, d.pfd_avg_p50, d.pfd_avg_p90))]
        + ([words.chance(d.probability_of_meeting_target)] if study.target else [])
        for name, d in designs.items()
        if d.pfd_avg_p50 is not None
    ]
    return header + (["Chance of meeting the target"] if study.target else []), rows


def spread_chart(study: Study, designs: Mapping[str, Design]) -> Chart | None:
    """The cumulative distribution of each design's PFDavg; None where there is none to draw."""
    percents = np.linspace(0.5, 99.5, 199)
    data = [
        line(name, np.percentile(draws, percents), percents, colour, width=2.5)
        for (name, design), colour in zip(designs.items(), COLOURS, strict=False)
        if (draws := draws_of(design)) is not None and draws.max() > 0
    ]
    if not data:
        return None
    if study.target and study.setting.basis == "pfd_avg":
        limit = study.target.limit
        name = f"Target {words.probability(limit)}"
        data.append(line(name, (limit, limit), (0, 100), TARGET, dash="dash"))
    layout = {
        "height": 340,
        "xaxis": axis("PFDavg", type="log"),
        "yaxis": axis("Chance of a lower PFDavg", range=[0, 100], ticksuffix=" %"),
    }
    return {"data": data, "layout": layout, "pfdAxis": "x"}
