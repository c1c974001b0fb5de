"""The screen of ``plant --check``."""

from collections import Counter
from typing import Any

from sifopt import words
from sifopt.output.plant_summary import doubts
from sifopt.output.screen import Screen

Record = dict[str, Any]
_LAYOUTS = {"long": "one row a component", "wide": "wide, one row a function"}
_MOST_ROWS = 60


def _column(column: Record) -> list[str]:
    meaning = f"{column['key']}{' (by --column)' * column['chosen']}" if column["key"] else ""
    if column["subsystem"]:
        meaning += f" of {column['subsystem']}"
    if column["unused"]:
        meaning = f"{meaning}{', ' * bool(meaning)}unused: {column['unused']}"
    return [column["column"], " ".join(column["header"].split()), meaning, column["unit"] or ""]


def _row(row: Record) -> list[str]:
    if row["skipped"]:
        return [str(row["row"]), f"({row['skipped']})", ""]
    names = " > ".join(filter(None, (row[key] for key in ("sif", "subsystem", "component"))))
    values = (f"{key} = {words.as_written(value)}" for key, value in row["values"].items())
    return [str(row["row"]), names, "; ".join(values)]


def show_preview(record: Record) -> None:
    """Each column, the first rows and all that are skipped, and what is in doubt."""
    screen = Screen(record["register"])
    counts = Counter(sif["status"] for sif in record["sifs"])
    screen.notes(
        [
            f"Functions read without doubt: {counts['read']:,}. To check: {counts['check']:,}. "
            f"Not read: {counts['not read']:,}. Nothing is planned or written.",
            f"Layout: {_LAYOUTS[record['layout']]}.",
            f"Numbers: {record['numbers'].rstrip('.')}.",
        ]
    )
    screen.heading("Columns")
    screen.table(["", "Header", "Read as", "Unit"], map(_column, record["columns"]), left=4)
    screen.heading("Rows")
    first, rest = record["rows"][:_MOST_ROWS], record["rows"][_MOST_ROWS:]
    rows = first + [row for row in rest if row["skipped"]][:_MOST_ROWS]
    screen.table(["", "Read as", "Values"], map(_row, rows), left=3)
    if hidden := len(record["rows"]) - len(rows):
        screen.notes([f"and {hidden:,} more; --json gives them all."])
    screen.bullets("To check", doubts(record["sifs"], _MOST_ROWS))
    screen.bullets("Warnings", record["warnings"])
