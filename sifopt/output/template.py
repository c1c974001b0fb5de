"""A register to start from: a study laid out as rows."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from sifopt.output.sheets import Sheet, workbook_bytes
from sifopt.output.tables import csv_bytes
from sifopt.register.headers import NAMES, PLACE_OF, TEST_KEYS
from sifopt.study.validation import Document

_NOTES = (
    "One row a component. Every figure is a placeholder: put in your own.",
    "A blank sif or subsystem cell continues the one above. Their settings go on their first row.",
    "Put the unit in the cell, or in the header, like lambda_du (FIT).",
    "| separates the entries of a menu. 1 y..5 y step 1 y is a grid.",
    "current_ before a decision gives today's value.",
    "For one more test, add columns like test.Leak.interval and test.Leak.coverage.",
    "Run it with: sifopt plant FILE --out results",
    "Any of these can be a column:",
)


def _cell(value: Any) -> object:
    if isinstance(value, list):
        return "|".join(map(str, value))
    return (
        f"{value['min']}..{value['max']} step {value['step']}" if isinstance(value, dict) else value
    )


def _in_any_locale(cell: object) -> object:
    """A number with no decimal mark. A German spreadsheet opens the 0.001 of a CSV file as 1.

    >>> _in_any_locale(0.0025)
    '25E-4'
    """
    if not isinstance(cell, float):
        return cell
    _, digits, exponent = Decimal(repr(cell)).as_tuple()
    return f"{''.join(map(str, digits))}E{exponent}"


def _rows(document: Document) -> Iterator[dict[str, object]]:
    row = {"sif": document["name"], **document, **document["economics"]}
    for subsystem in document["subsystem"]:
        row |= subsystem | {f"current_{key}": value for key, value in subsystem["current"].items()}
        row["subsystem"] = subsystem["name"]
        for component in subsystem["component"]:
            row |= component | {"component": component["name"]}
            yield {
                key: _cell(value) for key, value in row.items() if key in NAMES or key in PLACE_OF
            }
            row = {}


def template(document: Document, as_workbook: bool) -> bytes:
    """The study as a register, in xlsx or CSV."""
    rows = list(_rows(document))
    header = [key for key in (*NAMES, *PLACE_OF) if any(key in row for row in rows)]
    body = [[row.get(key) for key in header] for row in rows]
    if not as_workbook:
        return csv_bytes(header, [list(map(_in_any_locale, row)) for row in body])
    notes = [[text] for text in (*_NOTES, *PLACE_OF, *(f"test.NAME.{key}" for key in TEST_KEYS))]
    return workbook_bytes(
        [
            # What is typed over a cell keeps its format, and is saved to CSV as it is shown.
            Sheet("Register", header, body, filtered=False, rounded=False),
            Sheet("Notes", ["How to fill it in"], notes, filtered=False),
        ]
    )
