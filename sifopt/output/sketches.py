"""What the two charts of a search show. ``plots`` draws them as PNG, and the report on its page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from objectives.equipment import Setting
from objectives.sil import Mode
from pfdavg.schedule import DAY
from sifopt import words
from sifopt.output.limits import endless_tests
from sifopt.output.measures import MEASURES
from sifopt.output.summary import chosen_for
from sifopt.scoring.design import SubsystemDesign, mean_of
from sifopt.scoring.testing_limits import SubsystemLimits, returns_curve
from sifopt.search.result import Result, staircases_of, study_of
from sifopt.search.staircases import Staircase
from sifopt.study.study import Study

#: Okabe and Ito's colours, which stay distinct with colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#7A7A00", "#5D3A9B")
TARGET = "#b00020"
INK = "#1c2733"
#: A staircase's colour and symbol. The symbol tells them apart in greyscale.
_LOOKS = (
    (COLOURS[0], "circle"),
    (COLOURS[5], "square"),
    (COLOURS[2], "triangle-up"),
    (COLOURS[3], "triangle-down"),
)
#: A limit this many times below all else is only named, since it would flatten the rest.
_DEEPEST = 100


@dataclass(frozen=True)
class Trace:
    """A line, or without a ``dash`` one marked point. Dashes and symbols have Plotly's names."""

    name: str  #: empty to stay out of the legend
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    dash: str | None = "solid"
    width: float = 1.4
    symbol: str | None = None  #: on a line, drawn at a few points


@dataclass(frozen=True)
class Sketch:
    """PFD or PFH on a log axis, which holds the ``heights``."""

    title: str
    x_title: str
    y_title: str
    traces: Sequence[Trace]
    heights: Sequence[float]
    bands: Sequence[float] = ()  #: the bounds of SIL, which only a whole function has
    key: str = ""  #: what the legend's names refer to

    @property
    def log_x(self) -> bool:
        """Whether x can have a log axis too."""
        return all(x > 0 for trace in self.traces for x in trace.x)

    @property
    def y_range(self) -> tuple[float, float]:
        """From the bottom."""
        return pfd_range(self.heights)


def label(text: str, width: int = 70) -> str:
    """A user's text on one line of bounded length."""
    text = " ".join(words.printable(text).split())
    return text if len(text) <= width else text[: width - 1] + "…"


def basis_title(study: Study) -> str:
    """The name of the figure that the SIL is read from."""
    return MEASURES[study.setting.mode].titled(study.setting.basis)


def pfd_range(values: Sequence[float]) -> tuple[float, float]:
    """The ends of a log axis that holds these probabilities."""
    positive = [value for value in values if value > 0] or [1e-5]
    return min(positive) / 1.6, min(max(positive) * 1.6, 1.2)


def _in_sight(limit: float, heights: Sequence[float]) -> bool:
    return limit * _DEEPEST > min(heights)


def _limit(limit: float, heights: Sequence[float]) -> str:
    hidden = limit > 0 and not _in_sight(limit, heights)
    return words.probability(limit) + ", off the chart" * hidden


def _point(name: str, x: float, y: float, symbol: str, colour: str = "white") -> Trace:
    return Trace(name, [x], [y], colour, None, symbol=symbol)


def _stairs(
    stair: Staircase,
    shown: Sequence[int],
    ends: tuple[float, float],
    heights: Sequence[float],
    mode: Mode,
) -> tuple[str, list[float], list[float]]:
    """Its name and its corners. The last step runs on, since the menus hold nothing better."""
    name = label(" / ".join(stair.votings[index] for index in shown), 60)
    if stair.cap < mode.sil(stair.pfds[-1]):
        name += f" ({words.level(stair.cap)} at most)"
    x = [tests for tests in stair.tests for _ in "ab"][1:]
    y = [pfd for pfd in stair.pfds for _ in "ab"]
    return f"{name},\nfloor {_limit(stair.floor, heights)}", [*x, ends[1]], y


def _marks(result: Result) -> Iterator[Trace]:
    study = study_of(result)
    basis, chosen = study.setting.basis, chosen_for(study)
    for stair in staircases_of(result)[:1]:
        if (step := stair.knee) is not None:
            name = f"Knee: {words.amount(stair.tests[step])} tests/y\nbuy 90 % of the gain"
            yield _point(name, stair.tests[step], stair.pfds[step], "cross", INK)
    for name, design, symbol, colour in (
        ("Today", result.current, "diamond", "white"),
        ("Nearest to the target", result.nearest, "x", "gold"),
        (f"Recommended: {chosen}", result.recommended, "star", "gold"),
    ):
        if design:
            yield _point(name, design.tests_per_year, getattr(design, basis), symbol, colour)


def front_sketch(result: Result) -> Sketch:
    """How many tests buy which SIL: a staircase and a floor for each architecture."""
    study, stairs, marks = study_of(result), staircases_of(result), list(_marks(result))
    tests = [x for each in stairs for x in each.tests] + [each.x[0] for each in marks] or [1.0]
    heights = [y for each in stairs for y in each.pfds] + [each.y[0] for each in marks] or [1.0]
    heights += [study.target.limit] if study.target else []
    ends = min(tests) / 1.15, max(tests) * 1.3 or 1.0
    every = range(len(study.subsystems))
    shown = [i for i in every if len({each.votings[i] for each in stairs}) > 1] or every
    traces, floors, mode = [], [], study.setting.mode
    for stair, (colour, symbol) in zip(stairs, _LOOKS, strict=False):
        width = 3.0 if stair is stairs[0] else 1.6
        corners = _stairs(stair, shown, ends, heights, mode)
        traces.append(Trace(*corners, colour, "solid", width, symbol))
        if _in_sight(stair.floor, heights):
            floors.append(Trace("", ends, [stair.floor] * 2, colour, "dot", symbol=symbol))
    if floors:
        tests_done = endless_tests(result.limits).replace(" ", "\n", 1)
        traces += [*floors, Trace(f"Floor: what {tests_done} leave", [], [], INK, "dot")]
    held = all(
        len(set(each.possible(key))) == 1
        for each in study.subsystems
        for key in ("proof_test_interval", *(inner.name for inner in each.inner))
    )
    limits = result.limits.subsystems
    if held and study.setting.basis == mode.mean and any(each.helped for each in limits):
        limit = sum(each.judged[1] for each in limits)
        name = f"With endless partial\ntests: {_limit(limit, heights)}"
        traces.append(Trace(name, ends, [limit] * 2, INK, "dashdot"))
        floors += traces[-1:] * _in_sight(limit, heights)
    if study.target:
        traces.append(Trace("Target", ends, [study.target.limit] * 2, TARGET, "dash"))
    return Sketch(
        f"{label(study.name, 45)}: how many tests buy which SIL?",
        "Tests a year, all channels",
        basis_title(study),
        [*traces, *marks],
        [*heights, *(each.y[0] for each in floors)],
        bands=mode.bounds,
        key=label(" / ".join(label(study.subsystems[index].name, 24) for index in shown), 120),
    )


def returns_sketch(setting: Setting, part: SubsystemDesign, limits: SubsystemLimits) -> Sketch:
    """The diminishing returns of one subsystem's partial tests, with its other tests held."""
    days, pfds = returns_curve(setting, part, limits)
    ends, (none, floor, _), mode = (days[0], days[-1]), limits.judged, setting.mode
    # Wear can raise the curve without bound, which would flatten the part that matters.
    heights = [min(pfds), min(max(pfds), 3 * none), none, mean_of(part)]
    traces = [
        Trace(mode.label, days, pfds, COLOURS[0], width=3),
        Trace(f"No partial tests: {words.probability(none)}", ends, [none] * 2, "#666666", "dash"),
        Trace(
            f"Limit: endless, harmless\npartial tests leave {_limit(floor, heights)}",
            ends,
            [floor] * 2,
            INK,
            "dashdot",
        ),
    ]
    heights += [floor] * _in_sight(floor, heights)
    for name, interval, dash in (
        ("Knee: {} buys\n90 % of the gain", limits.knee_partial_test_interval_h, "dot"),
        ("Best: {}; shorter\nadds risk", limits.best_partial_test_interval_h, "solid"),
    ):
        if interval:
            text = name.format(words.duration(interval))
            traces.append(Trace(text, [interval / DAY] * 2, pfd_range(heights), COLOURS[2], dash))
    if own := part.partial_test_interval_h:
        name = f"This design: {words.duration(own)}"
        traces.append(_point(name, own / DAY, mean_of(part), "star", "gold"))
    return Sketch(
        f"{label(part.name, 40)}: {part.voting}, proof test every "
        f"{words.duration(part.proof_test_interval_h)}",
        "Partial test interval, days",
        f"{mode.label} of the subsystem{MEASURES[mode].unit}",
        traces,
        heights,
    )
