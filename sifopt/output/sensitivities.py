"""A sensitivity analysis as tables of text, and as a screen."""

from collections.abc import Callable, Iterable

from pfdavg.schedule import YEAR
from sifopt import words
from sifopt.analysis.sensitivity import Sensitivity
from sifopt.analysis.slips import Slip
from sifopt.analysis.tornado import Swing
from sifopt.output.measures import measure_in
from sifopt.output.screen import Screen
from sifopt.output.summary import TextTable

_MOST_ROWS = 8

SLIPS_LEGEND = (
    "Each row has all work of that kind late on all channels alike, so any stagger is kept. Other "
    "work is on time, unless it is done on the same occasion. The allowances cannot be combined. "
    "They use up the whole margin, and take no account of useful_life or rated_strokes as limits."
)


def break_even_legend(found: Sensitivity) -> str:
    """What the columns of ``break_even_table`` mean."""
    return (
        f"SIL lost: the design no longer holds its SIL. {_no_gain(found)}: it is no safer than "
        "without partial tests. No saving: it costs as much as the best plan without them. "
        "A dash: at no value, or nothing to compare with."
    )


def _no_gain(found: Sensitivity) -> str:
    return f"No {measure_in(found).mode.name} gain"


def scores(found: Sensitivity) -> dict[str, tuple[str, Callable[[float], str]]]:
    """The scores that have a tornado, each with its name and its wording."""
    mode = measure_in(found).mode
    return {
        mode.mean: (mode.label, words.probability),
        "cost_per_year": ("the yearly cost", words.amount),
    }


def span(swing: Swing) -> str:
    """The low and the high value of an input."""
    scale, unit = (1e9, "FIT") if swing.unit == "/h" else (1, swing.unit)
    if swing.input == "demand_rate":
        scale, unit = YEAR, "/y"
    return f"{words.amount(swing.low * scale)} to {words.amount(swing.high * scale)} {unit}".strip()


def widest(found: Sensitivity, score: str) -> list[tuple[Swing, float, float]]:
    """The inputs that move a score, the widest first, with the score at their low and high."""
    ends = [
        (s, getattr(s, f"{score}_at_low"), getattr(s, f"{score}_at_high")) for s in found.tornado
    ]
    moving = [each for each in ends if abs(each[2] - each[1]) > 1e-9 * each[1]]
    return sorted(moving, key=lambda each: -abs(each[2] - each[1]))


def swings_table(found: Sensitivity, score: str) -> TextTable:
    """The first few of those, in words."""
    text, ends = scores(found)[score][1], widest(found, score)[:_MOST_ROWS]
    rows = [[swing.input, span(swing), text(low), text(high)] for swing, low, high in ends]
    return ["Input", "Range", "At low", "At high"], rows


def _work(slip: Slip) -> str:
    named = {"further": f'"{slip.name}"', "replacement": f"replacement of {slip.name}"}
    return named.get(slip.test, slip.test)


def slips_table(slips: Iterable[Slip]) -> TextTable:
    """How late each kind of test, and each replacement, may run."""
    rows = [
        [
            each.subsystem,
            _work(each),
            words.duration(each.interval_h),
            "the whole mission" if each.slip_h is None else words.duration(each.slip_h),
        ]
        for each in slips
    ]
    return ["", "Test", "Every", "May be late by"], rows


def break_even_table(found: Sensitivity) -> TextTable:
    """Where partial tests stop paying."""
    rows = [
        [each.subsystem, each.input]
        + [
            "-" if v is None else words.amount(v)
            for v in (each.value, each.sil_lost_at, each.no_pfd_gain_at, each.no_saving_at)
        ]
        for each in found.break_even
    ]
    return ["", "Input", "Now", "SIL lost", _no_gain(found), "No saving"], rows


def show_sensitivity(name: str, found: Sensitivity, whose: str, warnings: tuple[str, ...]) -> None:
    """Both tornadoes, the slips and the break-even values."""
    measure = measure_in(found)
    screen = Screen(f"{name}: sensitivity of {measure.whose(whose)}")
    for score, (title, text) in scores(found).items():
        if (table := swings_table(found, score))[1]:
            screen.heading(f"What moves {title} most, from {text(getattr(found, score))}")
            screen.table(*table)
    if found.slips:
        screen.heading(
            f"With inputs as stated, how late tests may run before {measure.mode.name} reaches "
            f"{words.probability(found.bound)}"
        )
        screen.table(*slips_table(found.slips), left=2)
        screen.notes([SLIPS_LEGEND])
    screen.heading("Where partial tests stop paying")
    if found.break_even:
        screen.table(*break_even_table(found), left=2)
    none = "This design has no partial tests."
    screen.notes([break_even_legend(found) if found.break_even else none])
    screen.warnings(warnings)
