"""Registers for tests. Every figure is invented."""

import csv
import io
from pathlib import Path

HEADER = [
    "sif",
    "target_sil",
    "mission_time (y)",
    "subsystem",
    "voting",
    "proof_test_interval (months)",
    "current_proof_test_interval (months)",
    "beta (%)",
    "shutdown_cost",
    "component",
    "lambda_du (FIT)",
    "proof_test_coverage (%)",
]
ROWS = [
    ["Überdruck 1", 2, 12, "Sensors", "1oo2", "12|24|36", 12, 7.5, "", "Transmitter", 800, 90],
    ["", "", "", "Valve", "1oo1", "6|12|24", 6, "", 2000, "Gate", 450.5, 95],
    ["", "", "", "", "", "", "", "", "", "Pilot", 150, 95],
    ["Level 2", 1, 12, "Switch", "1oo1", "12|48", 48, "", 100, "Float", 6000, 98],
]


def table(changes=None):
    """The rows with their header. ``changes`` maps (row from 1, column letter) to a cell."""
    rows = [list(row) for row in (HEADER, *ROWS)]
    for (row, letter), value in (changes or {}).items():
        rows[row - 1][ord(letter) - ord("A")] = value
    return rows


def with_columns(columns, rows=None):
    """The test register, and further columns given as a header and its four cells."""
    extra = zip(*([header, *cells] for header, cells in columns.items()), strict=True)
    return save([[*row, *cells] for row, cells in zip(rows or table(), extra, strict=True)])


def figures(printed):
    keys = ("recommended", "current", "nearest", "error")
    return [[sif[key] for key in keys] for sif in printed["sifs"]]


def _cells(table, prefix="", **renamed):
    """A table's own values as a person would type them."""
    today = {f"current_{renamed.get(k, k)}": v for k, v in table.get("current", {}).items()}
    for key, value in ({renamed.get(k, k): v for k, v in table.items()} | today).items():
        if key == "beta_factors":
            value = [f"{voting}={factor}" for voting, factor in value.items()]
        if key not in ("format", "economics", "current", "test", "coverage", "", *renamed):
            yield prefix + key, "|".join(map(str, value)) if isinstance(value, list) else value


def as_register(*documents):
    """Studies laid out as rows."""
    rows = []
    for document in documents:
        row = dict(_cells(document | document.get("economics", {}), name="sif", subsystem=""))
        for subsystem in document["subsystem"]:
            row |= _cells(subsystem, name="subsystem", component="")
            tests = {f"test.{each['name']}.": each for each in subsystem.get("test", ())}
            for prefix, test in tests.items():
                row |= _cells(test, prefix, name="")
            for component in subsystem["component"]:
                row |= _cells(component, name="component", voting="component_voting")
                for prefix, test in tests.items():
                    row[f"{prefix}coverage"] = test["coverage"].get(component["name"], "")
                rows.append(row)
                row = {}
    header = list(dict.fromkeys(key for row in rows for key in row))
    return [header, *([row.get(key, "") for key in header] for row in rows)]


def many(count):
    """Distinct functions, each like the first."""
    rows = [HEADER]
    for index in range(count):
        rows += [[f"F{index}", *ROWS[0][1:10], 500 + index, 90], [*ROWS[1][:10], 300 + index, 95]]
    return rows


def save(rows, name="r.csv", delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    Path(name).write_bytes(text.getvalue().encode(encoding))
    return name
