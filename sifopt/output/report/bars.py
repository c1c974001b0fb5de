"""Tables with a bar in each row: shares of PFDavg or PFH, costs and tornadoes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sifopt import words
from sifopt.analysis.dossier import Dossier
from sifopt.analysis.sensitivity import Sensitivity
from sifopt.output.sensitivities import scores, span, widest
from sifopt.scoring.design import Design

_MOST_SWINGS = 10
_COST_NAMES = {
    "other_tests": "Further tests",
    "wear": "Stroke wear",
    "trips": "Spurious trips",
    "risk": "Residual risk",
}


class Bar(NamedTuple):
    """A stretch of a row's track, in shares of its width. ``tone`` picks the colour."""

    start: float
    width: float
    tone: int


class BarTable(NamedTuple):
    """``legend`` names the tones, and ``marks`` are named places across every track."""

    header: list[str]
    rows: list[tuple[list[str], list[Bar]]]
    legend: list[str]
    marks: Mapping[str, float] = {}
    side_by_side: bool = False


def stacked(values: Sequence[float], most: float) -> list[Bar]:
    """Bars end to end, on a track that ``most`` fills."""
    return [Bar(sum(values[:tone]) / most, each / most, tone) for tone, each in enumerate(values)]


def layers_table(dossier: Dossier) -> BarTable:
    """A row for each layer that a subsystem has, with its share of the whole function."""
    figures = [figure for layers in dossier.layers.values() for figure in layers.values()]
    whole, largest = sum(figures), max(figures)
    rows = [
        (
            [subsystem, name[0].upper() + name[1:], words.percent(figure / whole)],
            [Bar(0, figure / largest, 0)],
        )
        for subsystem, layers in dossier.layers.items()
        for name, figure in layers.items()
        if figure
    ]
    return BarTable(["", "Failures", "Share"], rows, [])


def cost_table(dossier: Dossier, designs: Mapping[str, Design]) -> BarTable:
    """The yearly cost of each design, item by item."""
    costs = [dossier.costs(design) for design in designs.values()]
    largest = max(max(each.values()) for each in costs) or 1
    rows = [
        (
            [_COST_NAMES.get(item, item.replace("_", " ").capitalize())]
            + [words.amount(each[item]) for each in costs],
            [Bar(0, each[item] / largest, tone) for tone, each in enumerate(costs)],
        )
        for item in sorted(costs[0], key=lambda item: -costs[0][item])
        if any(each[item] for each in costs)
    ]
    rows.append((["Total", *(words.amount(d.cost_per_year) for d in designs.values())], []))
    return BarTable(["", *designs], rows, list(designs), side_by_side=True)


def tornado_table(found: Sensitivity, score: str, bound: float | None = None) -> BarTable | None:
    """The inputs that move a score most, as bars from its own value; None if none does."""
    if not (swings := widest(found, score)[:_MOST_SWINGS]):
        return None
    own, text = getattr(found, score), scores(found)[score][1]
    values = [own, *(value for _, *ends in swings for value in ends)]
    least, width = min(values), max(values) - min(values)
    rows = [
        (
            [swing.input, f"{span(swing)}\n{swing.basis}", *map(text, ends)],
            [
                Bar((min(value, own) - least) / width, abs(value - own) / width, tone)
                for tone, value in enumerate(ends)
            ],
        )
        for swing, *ends in swings
    ]
    marks = {f"As stated, {text(own)}": (own - least) / width}
    if bound and least <= bound <= least + width:
        marks[f"Limit, {text(bound)}"] = (bound - least) / width
    header = ["Input", "Range", "At low", "At high"]
    return BarTable(header, rows, ["Input low", "Input high"], marks)
