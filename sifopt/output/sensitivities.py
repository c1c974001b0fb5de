"""A sensitivity analysis as tables of text, and as a screen."""

from collections.abc import Callable

from pfdavg.schedule import YEAR
from sifopt import words
from sifopt.analysis.sensitivity import Sensitivity
from sifopt.analysis.tornado import Swing
from sifopt.output.screen import Screen
from sifopt.output.summary import WHOSE, TextTable

_MOST_ROWS = 8
#: The scores that a tornado shows, each with its name and its wording.
SCORES: dict[str, tuple[str, Callable[[float], str]]] = {
    "pfd_avg": ("PFDavg", words.probability),
    "cost_per_year": ("the yearly cost", words.amount),
}

SLIPS_LEGEND = (
    "Each row has every test of that kind late on all channels alike, so any stagger is kept, and "
    "all others on time. The allowances cannot be combined. They use up the whole margin, and "
    "take no account of useful_life or rated_strokes as limits."
)
BREAK_EVEN_LEGEND = (
    "SIL lost: the design no longer holds its SIL. No PFD gain: it is no safer than without "
    "partial tests. No saving: it costs as much as the best plan without them. "
    "A dash: at no value, or nothing to compare with."
)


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
    text, ends = SCORES[score][1], widest(found, score)[:_MOST_ROWS]
    rows = [[swing.input, span(swing), text(low), text(high)] for swing, low, high in ends]
    return ["Input", "Range", "At low", "At high"], rows


def slips_table(found: Sensitivity) -> TextTable:
    """How late each kind of test may run."""
    rows = [
        [
            each.subsystem,
            each.test,
            words.duration(each.interval_h),
            "the whole mission" if each.slip_h is None else words.duration(each.slip_h),
        ]
        for each in found.slips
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
    return ["", "Input", "Now", "SIL lost", "No PFD gain", "No saving"], rows


def show_sensitivity(name: str, found: Sensitivity, whose: str, warnings: tuple[str, ...]) -> None:
    """Both tornadoes, the slips and the break-even values."""
    screen = Screen(f"{name}: sensitivity of {WHOSE[whose]}")
    for score, (title, text) in SCORES.items():
        if (table := swings_table(found, score))[1]:
            screen.heading(f"What moves {title} most, from {text(getattr(found, score))}")
            screen.table(*table)
    if found.slips:
        screen.heading(
            "With inputs as stated, how late tests may run before PFD reaches "
            f"{words.probability(found.bound)}"
        )
        screen.table(*slips_table(found), left=2)
        screen.notes([SLIPS_LEGEND])
    screen.heading("Where partial tests stop paying")
    if found.break_even:
        screen.table(*break_even_table(found), left=2)
    screen.notes([BREAK_EVEN_LEGEND if found.break_even else "This design has no partial tests."])
    screen.warnings(warnings)
