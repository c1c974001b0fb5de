"""Fill in the register template, edit it, save it with LibreOffice, and see how it is read.

Needs ``soffice`` on the path. No edit changes what the register means, so each file should give the
study that was typed into it, a "check" or a refusal.
"""

import csv
import io
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict, is_dataclass
from itertools import product
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Font

import sifopt
from experiments.common import Output
from sifopt.output.template import template
from sifopt.plant.running import prepare
from sifopt.register.reading import read_register
from sifopt.study.files import read_toml
from sifopt.study.validation import Document, validate

STARTER = Path(sifopt.__file__).parents[1] / "sifopt/study/starter.toml"
#: Each locale's Windows language number, and the separator of its CSV files.
LOCALES = {"en-US": (1033, ","), "de-DE": (1031, ";"), "fr-FR": (1036, ";")}
FORMATS = ("csv", "xlsx", "ods", "xls")
OUTCOMES = ("same", "check", "refused", "silently different")
#: The user's own figures for the valve. They have more digits than the placeholders.
OWN = {"partial_test_trip_probability": 0.0001234, "proof_test_cost": 2512.5, "repair_cost": 812.25}
_PROFILE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value>
</prop></item></oor:items>"""
_RATES = ("lambda_du", "lambda_dd", "lambda_s")
_SHARES = ("required_margin", "beta", "partial_test_coverage", "proof_test_coverage")
_COSTS = ("spurious_trip_cost", "proof_test_cost", "shutdown_cost", "repair_cost", "price")

Edit = Callable[[Any], object]


def column(sheet: Any, key: str) -> list[Any]:
    """A column's cells, from its header down."""
    return next(list(cells) for cells in sheet.columns if cells[0].value == key)


def as_numbers(keys: tuple[str, ...], code: str, factor: float = 1, unit: str = "") -> Edit:
    """Retype some columns as numbers in a format, with any unit in the header."""

    def edit(sheet: Any) -> None:
        for key in keys:
            header, *cells = column(sheet, key)
            header.value += f" ({unit})" * bool(unit)
            for cell in (each for each in cells if each.value is not None):
                cell.value = float(f"{float(str(cell.value).split()[0]) * factor:.12g}")
                cell.number_format = code

    return edit


def typed(row: int, **values: object) -> Edit:
    """Type over some cells of a row."""

    def edit(sheet: Any) -> None:
        for key, value in values.items():
            column(sheet, key)[row - 1].value = value

    return edit


def _title(sheet: Any) -> None:
    sheet.insert_rows(1, 3)
    sheet["A1"], sheet["A2"] = "SIF register, Süd plant", "Rev. 3; 1.200 t/d"
    sheet.merge_cells("A1:F1")


def _remarks(sheet: Any) -> None:
    sheet.insert_cols(4, 2)
    sheet["D1"], sheet["D2"] = "Remarks", 'Replaced; see "MOC 12",\nsheet 2'
    sheet["E1"], sheet["E3"] = "Last tested", 45300
    sheet["E3"].number_format = "mm-dd-yy"


def _total(sheet: Any) -> None:
    letter = column(sheet, "price")[0].column_letter
    sheet["A6"], sheet[f"{letter}6"], sheet["A8"] = "Total", f"=SUM({letter}2:{letter}4)", "Page 1"


def _struck(sheet: Any) -> None:
    sheet.append([cell.value for cell in sheet[4]])
    sheet["C5"] = "Old relay"
    for cell in sheet[5]:
        cell.font = Font(strike=True)


def _moved(sheet: Any) -> None:
    for cell in column(sheet, "component"):
        sheet.cell(cell.row, 40, cell.value)
    sheet.delete_cols(3)


EDITS: dict[str, Edit] = {
    "none": lambda sheet: None,
    "FIT in the header": as_numbers(_RATES, "General", unit="FIT"),
    "FIT with thousands": as_numbers(_RATES, "#,##0", unit="FIT"),
    "FIT in the format": as_numbers(_RATES, '#,##0" FIT"'),
    "rates per hour": as_numbers(_RATES, "0.00E+00", 1e-9, "1/h"),
    "rates per million hours": as_numbers(_RATES, "0.000", 1e-3, "1e-6/h"),
    "percent cells": as_numbers(_SHARES, "0.0%", 0.01),
    "percent in the header": as_numbers(_SHARES, "0", unit="%"),
    "fractions": as_numbers(_SHARES, "0.000", 0.01),
    "hours in the format": as_numbers(("mttr", "mrt"), '0" h"'),
    "euros": as_numbers(_COSTS, "#,##0.00\\ [$€-407]"),
    "accounting": as_numbers(_COSTS, '_-[$€-2]\\ * #,##0.00_-;\\-[$€-2]\\ * #,##0.00_-;"-"??_-;@'),
    "thousands in the header": as_numbers(_COSTS, "General", 1e-3, "k€"),
    "thousands in the format": as_numbers(("shutdown_cost",), '#,##0," k€"'),
    "spellings": typed(
        3,
        current_voting="1 of 1",
        current_proof_test_interval="Annually",
        current_partial_test_interval="No",
        staggered="no",
    ),
    "formulas": typed(3, shutdown_cost="=3*10000", lambda_du='=1350&" FIT"'),
    "names filled down": typed(4, sif="High pressure trip", subsystem="Shutdown valve"),
    "names merged": lambda sheet: [sheet.merge_cells(each) for each in ("A2:A4", "B3:B4")],
    "title": _title,
    "remarks and dates": _remarks,
    "total and footer": _total,
    "column moved": _moved,
    "hidden row": lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True),
    "struck row": _struck,
    "shown as zero": lambda sheet: setattr(
        column(sheet, "partial_test_trip_probability")[2], "number_format", "0.00"
    ),
    "shown rounded": as_numbers(_RATES, "0.0E+00", 1e-9, "1/h"),
}


def write_sources(starter: Document, folder: Path) -> None:
    """The workbook after each edit, and the CSV template, with the user's figures in them."""
    for name, edit in EDITS.items():
        book = openpyxl.load_workbook(io.BytesIO(template(starter, as_workbook=True)))
        typed(3, **OWN)(book["Register"])
        edit(book["Register"])
        book.save(folder / f"{name}.xlsx")
    rows = list(csv.DictReader(io.StringIO(template(starter, as_workbook=False).decode())))
    with (folder / "from CSV.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows([rows[0], rows[1] | OWN, rows[2]])


def saved(sources: Path, folder: Path, locale: str, kind: str) -> list[Path]:
    """Each source, opened and saved in a locale. CSV is saved as shown, in Windows-1252."""
    language, separator = LOCALES[locale]
    profile, out = folder / locale / "profile", folder / locale / kind
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_PROFILE.format(locale))
    options = f":Text - txt - csv (StarCalc):{ord(separator)},34,1,1,,0,false,true,true"
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    command += ["--convert-to", kind + options * (kind == "csv"), "--outdir", str(out)]
    for pattern, opening in (
        ("*.xlsx", []),
        ("*.csv", [f"--infilter=CSV:44,34,76,1,,{language},false,true"]),
    ):
        files = map(str, sources.glob(pattern))
        subprocess.run([*command, *opening, *files], check=True, capture_output=True)
    return [out / f"{each.stem}.{kind}" for each in sorted(sources.iterdir())]


def _values(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """Each value of a checked study, to 12 digits, which leaves out the noise of a unit."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if hasattr(value, "model_fields_set") or isinstance(value, dict):
        for key, each in dict(value).items():
            yield from _values(each, f"{path}.{key}")
    elif isinstance(value, list | tuple):
        for index, each in enumerate(value):
            yield from _values(each, f"{path}.{index}")
    else:
        yield path, f"{value:.12g}" if isinstance(value, float) else str(value)


def outcome(file: Path, meant: Document) -> tuple[str, str]:
    """How a file is read, and the first reason or difference."""
    try:
        functions = prepare(read_register(file), None)[0].functions
        if faults := [fault for each in functions for fault in each.faults]:
            return "refused", faults[0]
        read = dict(_values([validate(each.document, "") for each in functions]))
    except sifopt.StudyError as error:
        return "refused", str(error)
    if doubts := [doubt for each in functions for doubt in each.to_check]:
        return "check", doubts[0]
    expected = dict(_values([validate(meant, "")]))
    for key in expected | read:
        if read.get(key) != expected.get(key):
            return "silently different", f"{key[3:]} is {read.get(key)}, not {expected.get(key)}"
    return "same", ""


def main() -> None:
    """Count the outcomes by format, and list each file that is not the same."""
    output = Output("round_trip", __doc__)
    starter, meant = (read_toml(STARTER, STARTER.name) for _ in range(2))
    meant["subsystem"][1] |= OWN
    counts: Counter[tuple[str, str]] = Counter()
    others = []
    with tempfile.TemporaryDirectory() as scratch:
        (sources := Path(scratch, "sources")).mkdir()
        write_sources(starter, sources)
        for locale, kind in product(LOCALES, FORMATS):
            for file in saved(sources, Path(scratch), locale, kind):
                result, reason = outcome(file, meant)
                counts[kind, result] += 1
                if result != "same":
                    others.append([file.stem, kind, locale, result, reason.replace(str(file), "")])
    header = ["Edit", "Format", "Locale", "Outcome", "Reason"]
    output.table("others", "Files that are not read the same", header, sorted(others))
    rows = [[kind, *(str(counts[kind, each]) for each in OUTCOMES)] for kind in FORMATS]
    output.table("counts", "Files by outcome", ["Format", *OUTCOMES], rows)


if __name__ == "__main__":
    main()
