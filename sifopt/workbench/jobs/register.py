"""Read a register, and plan it."""

import contextlib
import shutil
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from sifopt import api, words
from sifopt.errors import StudyError
from sifopt.output import plant_summary
from sifopt.output.plant_front import front_chart
from sifopt.output.report.charts import Chart
from sifopt.output.study_copies import FOLDER as STUDIES
from sifopt.output.summary import TextTable
from sifopt.plant.accounts import planned_design
from sifopt.register.choices import NONE

_MOST_ROWS = 200
#: The score of the planned design that each of the functions' columns sorts by.
_SORTED_BY = {
    "SIL": "sil",
    "Margin": "margin",
    "Tests/y": "tests_per_year",
    "Cost/y": "cost_per_year",
}


@dataclass(frozen=True)
class Options:
    """Those of ``sifopt plant``, as they were typed. A blank is no option."""

    columns: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    decimal: str = ""
    sheet: str = ""
    encoding: str = ""
    turnaround: str = ""
    max_tests_per_year: str = ""
    start: str = ""

    def given(self, *but: str) -> dict[str, Any]:
        """As the arguments of ``plan_plant``."""
        return {key: each or None for key, each in vars(self).items() if key not in but}


class Reading(NamedTuple):
    """What ``sifopt plant --check`` says."""

    counts: Counter[str]
    notes: list[str]
    columns: list[dict[str, Any]]
    rows: TextTable
    errors: list[str]
    doubts: list[str]
    warnings: list[str]


class Function(NamedTuple):
    """One function of a plan. ``sorts`` has a value for each title that it can be sorted by."""

    name: str
    status: str
    cells: list[str]
    sorts: dict[str, Any]
    plans: list[list[str]]
    messages: dict[str, list[str]]
    file: str | None


class Plan(NamedTuple):
    """What ``sifopt plant`` says. ``files`` are those that this run wrote."""

    headlines: list[str]
    meets: bool | None
    header: list[str]
    functions: list[Function]
    tables: dict[str, tuple[TextTable, int]]  #: by title, with the count of columns of words
    chart: Chart | None
    notes: list[str]
    doubts: list[str]
    warnings: list[str]
    files: set[str]


@contextlib.contextmanager
def _by_name(path: Path) -> Iterator[Path]:
    """Work in a file's folder, so that messages and reports give its name and not its path."""
    if path.resolve() != path or not path.is_file():
        raise StudyError(f"{path.name}: the file has moved. Open it again.")
    with contextlib.chdir(path.parent):
        yield Path(path.name)


def _row(row: dict[str, Any]) -> list[str]:
    names = " › ".join(filter(None, (row[key] for key in ("sif", "subsystem", "component"))))
    values = "; ".join(f"{key} = {words.as_written(each)}" for key, each in row["values"].items())
    return [str(row["row"]), f"({row['skipped']})" if row["skipped"] else names, values]


def read(path: Path, options: Options) -> Reading:
    """How each column and row is read. Nothing is planned."""
    given = options.given("max_tests_per_year", "start")
    with _by_name(path) as name:
        record = api.preview_plant(name, **given, choices=None, out=None)
    rows, sifs = record["rows"], record["sifs"]
    listed = rows[:_MOST_ROWS] + [row for row in rows[_MOST_ROWS:] if row["skipped"]][:_MOST_ROWS]
    more = [["", f"and {len(rows) - len(listed):,} more", ""]] * (len(rows) > len(listed))
    layout = "one row a function" if record["layout"] == "wide" else "one row a component"
    return Reading(
        Counter(sif["status"] for sif in sifs),
        [f"Layout: {layout}.", f"Numbers: {record['numbers'].rstrip('.')}."],
        record["columns"],
        (["Row", "Read as", "Values"], [*map(_row, listed), *more]),
        [f"{sif['name']} is not read: {sif['error']}" for sif in sifs if sif["error"]],
        plant_summary.doubts(sifs, _MOST_ROWS),
        record["warnings"],
    )


def _study_files(out: Path) -> dict[str, str]:
    """Each function's file, by the function's name."""
    return {
        tomllib.loads(each.read_text("utf-8"))["name"]: f"{STUDIES}/{each.name}"
        for each in (out / STUDIES).glob("*.toml")
    }


def _function(sif: dict[str, Any], cells: list[str], parts: Any, file: str | None) -> Function:
    design = planned_design(sif) or {}
    sorts = {title: design.get(score) for title, score in _SORTED_BY.items()}
    sorts |= {"Function": sif["name"].casefold(), "Status": cells[1]}
    messages = {
        "Mistakes": (sif["error"] or "").splitlines(),
        "To check": sif["to_check"],
        "What binds": sif["shortfall"],
        "What caps the SIL": plant_summary.cap_sentences(sif),
        "Warnings": sif["warnings"],
    }
    sorts["Saving/y"] = sif["savings_per_year"]
    return Function(sif["name"], cells[1], cells[2:], sorts, [*map(list, parts)], messages, file)


def plan(path: Path, options: Options, out: Path) -> Plan:
    """Plan every function, and write to ``out`` what ``--out`` does."""
    shutil.rmtree(out / STUDIES, ignore_errors=True)  # so that each file there is of this plan
    with _by_name(path) as name:
        plant = api.plan_plant(name, **options.given(), choices=NONE, out=out, progress=True)
    totals, studies = plant.totals, _study_files(out)
    header, rows = plant_summary.function_table(plant.sifs)
    tables = {}
    if plant.turnarounds:
        tables["Each turnaround interval"] = plant_summary.turnaround_table(plant, 20), 2
    if plant.shared:
        tables["Shared equipment"] = plant_summary.shared_table(plant), 3
    files = {"plant.html", "plant.xlsx", "plant.json", *studies.values()}
    files |= {"schedule.csv"} if options.start else set()
    files |= {"choices.json"} if plant.register.choices.options() else set()
    failed = totals["errors"] or totals["cannot_meet_target"]
    return Plan(
        plant_summary.headlines(plant),
        False if failed else None if totals["to_check"] else True,
        header,
        [
            _function(sif, cells, parts, studies.get(sif["name"]))
            for sif, cells, parts in zip(plant.sifs, rows, plant.plans, strict=True)
        ],
        tables,
        front_chart(plant),
        [*[plant_summary.SHARED_RULE] * bool(plant.shared), plant_summary.shutdown_rule(plant)],
        plant_summary.doubts(plant.sifs, _MOST_ROWS),
        [*plant.register.warnings, *plant_summary.common_warnings(plant)],
        files,
    )
