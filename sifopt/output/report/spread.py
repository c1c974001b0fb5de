"""What uncertain inputs do to PFDavg or PFH."""

from collections.abc import Mapping

import numpy as np

from sifopt import words
from sifopt.output.measures import MEASURES
from sifopt.output.report.charts import Chart, axis, line
from sifopt.output.sketches import COLOURS, TARGET
from sifopt.output.summary import TextTable
from sifopt.scoring.design import Design, draws_of
from sifopt.study.study import Study


def spread_table(study: Study, designs: Mapping[str, Design]) -> TextTable:
    """The percentiles of each design that was assessed."""
    mode = study.setting.mode
    keys = [mode.mean, *MEASURES[mode].percentiles]
    header = ["", f"{mode.label} as stated", "10th percentile", "Median", "90th percentile"]
    rows = [
        [name, *(words.probability(getattr(d, key)) for key in keys)]
        + ([words.chance(d.probability_of_meeting_target)] if study.target else [])
        for name, d in designs.items()
        if d.pfd_avg_p50 is not None
    ]
    return header + (["Chance of meeting the target"] if study.target else []), rows


def spread_chart(study: Study, designs: Mapping[str, Design]) -> Chart | None:
    """The cumulative distribution of each design's figure; None where there is none to draw."""
    mode, percents = study.setting.mode, np.linspace(0.5, 99.5, 199)
    data = [
        line(name, np.percentile(draws, percents), percents, colour, width=2.5)
        for (name, design), colour in zip(designs.items(), COLOURS, strict=False)
        if (draws := draws_of(design)) is not None and draws.max() > 0
    ]
    if not data:
        return None
    if study.target and study.setting.basis == mode.mean:
        limit = study.target.limit
        name = f"Target {words.probability(limit)}"
        data.append(line(name, (limit, limit), (0, 100), TARGET, dash="dash"))
    layout = {
        "height": 340,
        "xaxis": axis(MEASURES[mode].titled(mode.mean), type="log"),
        "yaxis": axis(f"Chance of a lower {mode.label}", range=[0, 100], ticksuffix=" %"),
    }
    return {"data": data, "layout": layout, "pfdAxis": "x"}
