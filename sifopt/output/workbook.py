"""``report.xlsx``: the verification, the summary, the front, the inputs and the calendar."""

from collections.abc import Iterator
from contextlib import suppress

from optim.stages import counted
from pfdavg.schedule import YEAR
from sifopt import words
from sifopt.analysis.dossier import Dossier, Stated
from sifopt.output import summary
from sifopt.output.measures import measure_in
from sifopt.output.report.timetable import kind_of
from sifopt.output.sheets import Sheet, workbook_bytes
from sifopt.output.tables import design_table
from sifopt.output.verification import verification_of
from sifopt.search.result import front_of
from sifopt.storage.version import __version__
from sifopt.study import money, quantities
from sifopt.study.schema import DESCRIPTION

_TEXT_KEYS = ("name", "currency", "alternative_for", "hardware_route", *DESCRIPTION)


def _summary(dossier: Dossier) -> Sheet:
    study, result = dossier.study, dossier.result
    named = (summary.named_designs(result) if result else {}) or {"This design": dossier.design}
    designs, measure = list(named.values()), measure_in(dossier.design)
    header, rows = design_table(designs, dossier.design, numbered=False)
    body = [[title, *column] for title, column in zip(header, zip(*rows, strict=True), strict=True)]
    if study.is_uncertain:
        keys = ["probability_of_meeting_target", *measure.percentiles]
        body[:0] = [[key, *(getattr(each, key) for each in designs)] for key in keys]
    verdict = (
        summary.headline(study, result)
        if result
        else f"Attains {summary.verdict(study, dossier.design)}"
    )
    notes = [
        f"Study: {study.name}",
        f"{verdict}.",
        *measure.column_notes,
        *(result.shortfall if result else ()),
        *(f"{row[0]}: {row[1]}" for row in summary.plans(named)),
        *summary.turnaround_lines(study, named),
        *(f"Warning: {text}" for text in dossier.warnings),
        f"sifopt {__version__}, {study.setting.model.name} model, study hash {study.digest}",
        summary.DISCLAIMER,
    ]
    return Sheet("Summary", ["Figure", *named], body, notes, filtered=False)


def _front(dossier: Dossier) -> Sheet:
    if not dossier.result:
        return Sheet("Front", *design_table([dossier.design], dossier.design))
    shown = dossier.front_rows
    front = front_of(dossier.result).take(shown)
    header, rows = design_table(front, dossier.design, numbered=False)
    numbered = zip((shown + 1).tolist(), counted("Writing report.xlsx", rows), strict=True)
    notes = summary.front_notes(dossier.result, len(shown))
    return Sheet("Front", ["design", *header], ([number, *row] for number, row in numbered), notes)


def _as_number(stated: Stated) -> tuple[float | None, str]:
    """A single value in hours, per hour or as a plain number; None for text, menus and tables."""
    readers = [(quantities.ratio, ""), (quantities.period, "h"), (quantities.rate, "/h")]
    readers = [(money.amount, "")] if money.is_money(stated.key) else readers
    for parse, unit in readers if stated.key not in _TEXT_KEYS else ():
        with suppress(ValueError):
            return parse(stated.value), unit
    return None, ""


def _sheets(dossier: Dossier) -> Iterator[Sheet]:
    yield verification_of(dossier).sheet(dossier.warnings)
    yield _summary(dossier)
    yield _front(dossier)
    yield Sheet(
        "Inputs",
        ["Subsystem", "Component", "Key", "As written", "Value", "Unit", "Source"],
        (
            [
                *each[:3],
                each.value if isinstance(each.value, int | float) else words.as_written(each.value),
                *_as_number(each),
                each.source,
            ]
            for each in dossier.inputs()
        ),
    )
    entries, count = dossier.calendar
    whose = measure_in(dossier.design).whose(dossier.limits.design)
    cut = [f"These are the first {len(entries):,} of {count:,} events."] * (count > len(entries))
    yield Sheet(
        "Calendar",
        ["Time (h)", "Time (y)", "Subsystem", "Channel", "Event", "Kind"],
        ([e.time_h, e.time_h / YEAR, e.subsystem, e.channel, e.event, kind_of(e)] for e in entries),
        [f"The calendar of {whose}.", *cut],
    )


def report_workbook(dossier: Dossier) -> bytes:
    """The workbook of a search or an evaluation."""
    return workbook_bytes(_sheets(dossier))
