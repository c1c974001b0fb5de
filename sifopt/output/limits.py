"""The limits of testing as tables of text."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sifopt import words
from sifopt.output.measures import measure_in
from sifopt.output.summary import TextTable, tabled
from sifopt.scoring.design import SubsystemDesign, mean_of, mode_in
from sifopt.scoring.testing_limits import Limits, SubsystemLimits, subject_of

FLOORS_TITLE = "What sets the floor that endless partial tests leave"
FLOORS_LEGEND = "Most of a floor is failures that wait for the event that sets it."
WORTH_TITLE = "What each further test is worth"
WORTH_LEGEND = (
    "Without it: the subsystem as planned, less that test. Floor with it endless: what is left if "
    "both it and partial tests are done without pause or harm."
)


class _Column(NamedTuple):
    heading: str
    meaning: str  #: with a place for the measure's label
    cell: Callable[[SubsystemLimits], str]


def _time(hours: float | None) -> str:
    return "-" if hours is None else words.duration(hours)


def _harm_begins(limits: SubsystemLimits) -> str:
    best, knee = limits.best_partial_test_interval_h, limits.knee_partial_test_interval_h
    return "any" if best and not knee else _time(best)


_OF_PARTIAL_TESTS = (
    _Column(
        "With no partial tests",
        "{} with the rest of the plan alone",
        lambda each: words.probability(each.judged[0]),
    ),
    _Column(
        "With endless partial tests",
        "the {} that no amount of them removes",
        lambda each: words.probability(each.judged[1]),
    ),
    _Column(
        "Proof interval gained",
        "how many times as often proof tests alone would have to be, for this design's {}",
        lambda each: f"{gain:.3g}x" if (gain := each.proof_interval_gain) else "-",
    ),
    _Column(
        "90 % of the gain by testing every",
        "the knee: the longest partial test interval that gains 90 % of what partial tests can",
        lambda each: _time(each.knee_partial_test_interval_h),
    ),
    _Column(
        "Harmful if more often than",
        "the partial test interval below which wear and mishaps outweigh the gain",
        _harm_begins,
    ),
)


def _parts(limits: Limits) -> Iterator[tuple[SubsystemDesign, SubsystemLimits]]:
    return zip(subject_of(limits).subsystems, limits.subsystems, strict=True)


def endless_tests(limits: Limits) -> str:
    """The tests whose ceaseless use leaves the lowest floor."""
    further = any(each.further_tests for each in limits.subsystems)
    return "endless tests of every kind" if further else "endless proof tests"


def _columns(limits: Limits) -> list[_Column]:
    helped = [each for each in limits.subsystems if each.helped]
    lowest = _Column(
        f"With {endless_tests(limits)}",
        "the {} that no amount of any testing removes",
        lambda each: words.probability(each.judged[2]),
    )
    return [lowest, *(c for c in _OF_PARTIAL_TESTS if any(c.cell(each) != "-" for each in helped))]


def limits_title(limits: Limits) -> str:
    """Which figure the limits are in, and of which design."""
    measure = measure_in(subject_of(limits))
    figure = measure.titled(measure.mode.mean)
    return f"Limits of testing ({figure}), for {measure.whose(limits.design)}"


def limits_table(limits: Limits) -> TextTable:
    """The limits of testing, a row for each subsystem. Partial tests show only where they help."""
    lowest, *rest = columns = _columns(limits)
    rows = [
        [each.name, words.probability(mean_of(part)), lowest.cell(each)]
        + [column.cell(each) if each.helped else "" for column in rest]
        for part, each in _parts(limits)
    ]
    return ["", "As planned", *(column.heading for column in columns)], rows


def limits_legend(limits: Limits) -> list[tuple[str, str]]:
    """What each of that table's columns means."""
    label = mode_in(subject_of(limits)).label
    return [(column.heading, column.meaning.format(label)) for column in _columns(limits)]


def _best_further_test(limits: SubsystemLimits) -> str:
    floors = {each.name: each.floor for each in limits.further_tests}
    best = limits.best_further_test
    return f"{best}, to {words.probability(floors[best])}" if best else "-"


def floors_table(limits: Limits, brief: bool = False) -> TextTable:
    """What each floor waits for. ``brief`` leaves out subsystems with only the usual tests."""
    shown = [
        each
        for part, each in _parts(limits)
        if not brief or each.further_tests or part.replacement_intervals_h
    ]
    columns: dict[str, Callable[[SubsystemLimits], str]] = {
        "": lambda each: each.name,
        "Floor": lambda each: words.probability(each.judged[1]),
        "Set by": lambda each: each.floor_set_by or "-",
    }
    if any(each.further_tests for each in shown):
        columns["Further test that would lower it most"] = _best_further_test
    return tabled(shown, columns)


def limits_display(limits: Limits) -> words.Display:
    """The limits and what sets each floor, as one table for a notebook."""
    measure, (header, rows) = measure_in(subject_of(limits)), limits_table(limits)
    more, floors = floors_table(limits)
    joined = [row + floor[1:] for row, floor in zip(rows, floors, strict=True)]
    title = f"{measure.mode.label} of {measure.whose(limits.design)}"
    return words.Display(title, (header + more[1:], joined))


def worth_table(limits: Limits) -> TextTable:
    """Each further test: the subsystem with it and without it, and the floor that it can reach."""
    rows = [
        [own.name, each.name, words.duration(part.test_intervals_h[each.name])]
        + [words.probability(figure) for figure in (mean_of(part), each.without_it, each.floor)]
        for part, own in _parts(limits)
        for each in own.further_tests
    ]
    return ["", "Test", "Every", "As planned", "Without it", "Floor with it endless"], rows
