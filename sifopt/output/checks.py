"""Screens for the commands that check figures a second way."""

from collections.abc import Mapping, Sequence

from sifopt import words
from sifopt.analysis.comparison import Comparison, ModelResult
from sifopt.output.measures import measure_in
from sifopt.output.screen import Screen
from sifopt.output.summary import CAPS, TextTable
from sifopt.published.check import Check
from sifopt.scoring import caps
from sifopt.study.study import Study


def judged(each: ModelResult) -> str:
    """One model's PFDavg or PFH."""
    return words.probability(getattr(each, measure_in(each).mode.mean))


def _row(each: ModelResult) -> list[str]:
    flags = {"BELOW EXACT": each.below_exact, "CHANGES THE SIL": each.changes_sil}
    return [
        each.model,
        judged(each),
        " to ".join(map(words.probability, each.confidence_interval or ())),
        "n/a" if each.ratio_to_exact is None else f"{each.ratio_to_exact:.6g}",
        str(each.sil),
        ", ".join(flag for flag, raised in flags.items() if raised),
    ]


def comparison_table(comparison: Comparison) -> TextTable:
    """The models side by side."""
    label = measure_in(comparison.models[0]).mode.label
    header = ["Model", label, "95 % interval", "Over exact", "SIL", ""]
    return header, list(map(_row, comparison.models))


def show_comparison(study: Study, comparison: Comparison) -> None:
    """The models side by side, with each one's range of validity."""
    screen = Screen(study.name)
    screen.line()
    screen.table(*comparison_table(comparison))
    refused = [
        f"{each.model} cannot represent {', '.join(each.keys)}." for each in comparison.refused
    ]
    screen.bullets(CAPS, caps.briefly(comparison.sil_caps))
    screen.bullets("Left out", refused)
    screen.bullets("Ranges of validity", [f"{m.model}: {m.validity}" for m in comparison.models])
    own = [f"[{each.model}] {text}" for each in comparison.models for text in each.warnings]
    screen.warnings([*own, *comparison.warnings])


def show_checks(checks: Mapping[str, Sequence[Check]]) -> None:
    """Each published figure beside ours, source by source."""
    screen = Screen()
    for source, each in checks.items():
        screen.heading(source)
        rows = [
            [
                check.figure,
                f"{check.published:.8g}",
                f"{check.ours:.8g}" if check.tolerance < 1e-4 else f"{check.ours:.4g}",
                words.percent(check.difference if abs(check.difference) > 1e-12 else 0),
                words.percent(check.tolerance),
                "ok" if check.passed else "FAILED",
            ]
            for check in each
        ]
        screen.table(["Figure", "Published", "Ours", "Difference", "Tolerance", ""], rows)
    verdicts = [check.passed for each in checks.values() for check in each]
    screen.heading(f"{sum(verdicts)} of {len(verdicts)} figures are within tolerance.")
