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
