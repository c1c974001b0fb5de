"""How a register was read, as plain data that any front end can show. Nothing is planned."""

from collections.abc import Iterator
from typing import Any

from sifopt.plant.coupling import Needs
from sifopt.register.functions import Function
from sifopt.register.grid import column_letters
from sifopt.register.reading import Register
from sifopt.study.editing import table_at

Record = dict[str, Any]


def _columns(register: Register) -> Iterator[Record]:
    header = register.header
    subsystems = {index: part.subsystem for part in header.parts for index in part.columns}
    for index, (title, key, unit) in enumerate(header.columns):
        if title or key:
            misfit = "its cells do not all fit" if key in register.misfits else None
            yield {
                "column": column_letters(index),
                "header": title,
                "key": key or None,
                "unit": unit or None,
                "subsystem": subsystems.get(index) if key else None,
                "chosen": index in header.chosen,
                "unused": misfit if key else header.why_unused(index) or "its header is no key",
            }


def _values(table: Record) -> Record:
    """A table's own values, with those of ``current`` and ``economics`` among them."""
    nested = ("format", "name", "subsystem", "component", "current", "economics", "search")
    own: Record = {key: value for key, value in table.items() if key not in nested}
    today = {f"current_{key}": value for key, value in table.get("current", {}).items()}
    return {**own, **table.get("economics", {}), **table.get("search", {}), **today}


def _rows(function: Function) -> Iterator[Record]:
    blank = {"sif": function.name, "subsystem": None, "component": None, "skipped": None}
    records: dict[int, Record] = {
        line: {"row": function.layout.source(line).row, **blank, "values": {}}
        for line in function.lines
    }
    for path, line in function.rows.items():
        record, table = records[line], table_at(function.document, path)
        for kind, depth in (("subsystem", 2), ("component", 4)):
            if len(path) >= depth:
                record[kind] = table_at(function.document, path[:depth])["name"]
        prefix = "component_" if len(path) > 2 else ""
        record["values"] |= {
            key.replace("voting", f"{prefix}voting"): each for key, each in _values(table).items()
        }
    return iter(records.values())


def preview(register: Register) -> Record:
    """Each column, row and function of a register whose added columns have been read."""
    rows = [row for function in register.functions for row in _rows(function)]
    read = {each["row"] for each in rows}
    blank: Record = {"sif": None, "subsystem": None, "component": None, "values": {}}
    rows += [
        {"row": row, **blank, "skipped": kind}
        for row, kind in register.skipped.items()
        if row not in read
    ]
    sifs = []
    for function in register.functions:
        error = function.describe(Needs().mistakes_in(function.document))
        doubts = [] if error else function.to_check
        status = "not read" if error else "check" if doubts else "read"
        sifs.append({"name": function.name, "status": status, "to_check": doubts, "error": error})
    return {
        "register": register.origin,
        "layout": "wide" if register.header.parts else "long",
        "numbers": str(register.functions[0].layout.convention),
        "choices": register.choices.to_dict(),
        "columns": list(_columns(register)),
        "rows": sorted(rows, key=lambda each: each["row"]),
        "sifs": sifs,
        "warnings": register.warnings,
    }
