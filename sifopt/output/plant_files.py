"""The files that ``--out`` receives from ``plant``."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from objectives.sil import HIGH_DEMAND, LOW_DEMAND
from pfdavg.schedule import FURTHER
from sifopt import words
from sifopt.output import plant_summary, verification
from sifopt.output.plant_front import front_chart
from sifopt.output.report.bars import BarTable, stacked
from sifopt.output.report.rendering import render
from sifopt.output.sheets import Sheet, workbook_bytes
from sifopt.output.study_copies import FOLDER, stamped
from sifopt.output.summary import DISCLAIMER
from sifopt.output.tables import SUBSYSTEM_COLUMNS
from sifopt.plant.accounts import planned_design
from sifopt.plant.totals import OTHER_WORK, Plant, fails_today, in_high_demand, workload
from sifopt.plant.workload import WORK
from sifopt.storage.json_text import json_text
from sifopt.storage.version import __version__
from sifopt.study.editing import at_turnaround, toml_bytes
from sifopt.study.schema import DESCRIPTION

_LISTS = ("components", "proof_test_times_h", "partial_test_times_h")
#: Columns that a plant has only if it uses them.
_BY_NAME = ("test_intervals_h", "replacement_intervals_h", "component_votings")
_PFH = (HIGH_DEMAND.mean, HIGH_DEMAND.worst_year)
_MONTHS_SHOWN = 60
_FIGURES = (
    "sil",
    "pfd_avg",
    "pfd_worst_year",
    "margin",
    "tests_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
)
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def _study_files(plant: Plant) -> list[str | None]:
    """A safe and unique file name for each function that was read and judged."""
    names: list[str | None] = []
    taken: dict[str, int] = {}
    for sif in plant.sifs:
        stem = re.sub(r"[\W_]+", "-", sif["name"])[:60].strip("-") or "function"
        stem = f"sif-{stem}" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem
        count = taken[stem.casefold()] = taken.get(stem.casefold(), 0) + 1
        names.append(f"{FOLDER}/{stem}{f'_{count}' * (count > 1)}.toml" if sif["judged"] else None)
    return names


def _comments(title: str, texts: list[str]) -> bytes:
    """Lines to head a study file."""
    lines = (" ".join(words.printable(each).split()) for each in texts)
    return "".join(f"# {title}: {line}\n" for line in lines).encode()


def _cell(design: dict[str, Any], key: str) -> Any:
    """One value. In high demand a PFD is left out, since beside a SIL it would look judged."""
    value = design.get(key)
    if key in (LOW_DEMAND.mean, LOW_DEMAND.worst_year) and design.get("pfh") is not None:
        return None
    if isinstance(value, dict):
        value = [f"{name} = {_entry(each)}" for name, each in value.items()]
    return " | ".join(map(str, value)) if isinstance(value, list) else value


def _entry(value: str | float | None) -> str:
    return f"{value:.15g}" if isinstance(value, float) else value or "none"


def _functions_sheet(plant: Plant, files: list[str | None]) -> Sheet:
    pairs = [(planned_design(sif) or {}, sif["current"] or {}) for sif in plant.sifs]
    designs = [design for pair in pairs for design in pair]
    doubted = bool(plant.totals["to_check"])
    more = [*_PFH] * any(map(in_high_demand, plant.sifs))
    more += [key for key in OTHER_WORK if any(design.get(key) for design in designs)]
    figures, further = ([*keys, *(f"current {key}" for key in keys)] for keys in (_FIGURES, more))
    rows = (
        [sif["name"], sif["status"], sif["savings_per_year"]]
        + [*(_cell(design, key) for design in pair for key in _FIGURES), file]
        + [_cell(design, key) for design in pair for key in more]
        + [" ".join(sif["to_check"]) or None] * doubted
        for sif, pair, file in zip(plant.sifs, pairs, files, strict=True)
    )
    header = ["Function", "Status", "Saving a year", *figures, "Study file", *further]
    header += ["To check"] * doubted
    return Sheet("Functions", header, rows)


def _plans_sheet(plant: Plant) -> Sheet:
    parts = [
        (sif["name"], which, part)
        for sif in plant.sifs
        for which in ("recommended", "nearest", "current")
        for part in (sif[which]["subsystems"] if sif[which] else ())
    ]
    used = [key for key in _BY_NAME if any(part[key] for *_, part in parts)]
    used += [HIGH_DEMAND.mean] * any(map(in_high_demand, plant.sifs))
    keys = dict.fromkeys([*SUBSYSTEM_COLUMNS, *_LISTS, *used])
    rows = (
        [name, which, part["name"], *(_cell(part, key) for key in keys)]
        for name, which, part in parts
    )
    return Sheet("Plans", ["Function", "Plan", "Subsystem", *keys], rows)


def _verification_rows(plant: Plant) -> Iterator[list[Any]]:
    for sif, function, checks in zip(
        plant.sifs, plant.register.functions, plant.checks, strict=True
    ):
        design = planned_design(sif) or {}
        which = next((key for key in ("recommended", "nearest") if sif[key]), "current")
        about = [function.document.get(key) for key in DESCRIPTION]
        capped = ", ".join(design.get("sil_capped_by", ()))
        doubts = " ".join(sif["to_check"])
        head = [sif["name"], sif["status"], which, design.get("sil"), capped]
        for check in checks:
            yield [*head, *verification.sheet_row(check), doubts, *about]


def _sheets(
    plant: Plant, files: list[str | None], work: list[str], months: list[list[int]]
) -> Iterator[Sheet]:
    totals = [
        [key, len(value) if isinstance(value, list) else value]
        for key, value in plant.totals.items()
    ]
    notes = [
        *plant_summary.headlines(plant),
        plant_summary.shutdown_rule(plant),
        *plant.register.warnings,
    ]
    yield Sheet(
        "Summary",
        ["Total", "Value"],
        totals,
        [*notes, f"sifopt {__version__}", DISCLAIMER],
        filtered=False,
    )
    yield _functions_sheet(plant, files)
    yield _plans_sheet(plant)
    if plant.shared:
        rows = ([_cell(item, key) for key in item] for item in plant.shared)
        yield Sheet("Shared", list(plant.shared[0]), rows, [plant_summary.SHARED_RULE])
    measure = plant_summary.measure(plant.sifs)
    checked = (title.replace(LOW_DEMAND.name, measure) for title in verification.COLUMNS)
    header = ["Function", "Status", "Plan", "SIL", "Capped by", *checked, "To check"]
    header += map(verification.label, DESCRIPTION)
    yield Sheet("Verification", header, _verification_rows(plant), [verification.LEGEND])
    if plant.turnarounds:
        keys = ("turnaround_interval_h", "cost_per_year", "tests_per_year", "savings_per_year")
        yield Sheet(
            "Turnarounds",
            [*keys, "Functions short"],
            ([*(t[key] for key in keys), len(t["cannot_meet_target"])] for t in plant.turnarounds),
        )
        held = ([t[keys[0]], name] for t in plant.turnarounds for name in t["cannot_meet_target"])
        yield Sheet("Holding back", [keys[0], "Function"], held)
    yield Sheet(
        "Workload", ["Month", *work], ([month, *counts] for month, counts in enumerate(months, 1))
    )
    yield Sheet("Front", ["tests_per_year", "cost_per_year"], map(list, plant.front))
    messages = (
        [sif["name"], kind, text]
        for sif in plant.sifs
        for kind, texts in (
            ("error", (sif["error"] or "").splitlines()),
            ("check", sif["to_check"]),
            ("shortfall", sif["shortfall"]),
            ("SIL cap", plant_summary.cap_sentences(sif)),
            ("warning", sif["warnings"]),
        )
        for text in texts
    )
    yield Sheet("Messages", ["Function", "Kind", "Message"], messages)


def _workload_table(work: list[str], months: list[list[int]]) -> BarTable:
    """The first months that have any work."""
    busy = [each for each in enumerate(months[:_MONTHS_SHOWN], 1) if any(each[1])]
    most = max((sum(counts) for _, counts in busy), default=1)
    rows = [([str(n), *map(words.amount, counts)], stacked(counts, most)) for n, counts in busy]
    return BarTable(["Month", *work], rows, work)


def plant_files(plant: Plant) -> dict[str, bytes]:
    """The page, the workbook, the JSON, and each function as a study file."""
    files, counts = _study_files(plant), workload(plant)
    kinds = [kind for kind in range(len(WORK)) if kind < FURTHER or counts[:, kind].any()]
    work, months = [WORK[kind] for kind in kinds], counts[:, kinds].tolist()
    page = render(
        "plant.html",
        title=f"Test plan for {plant.register.origin}",
        plant=plant,
        summary=plant_summary,
        failing=list(filter(fails_today, plant.sifs)),
        workload=_workload_table(work, months),
        front=front_chart(plant),
        months=min(len(months), _MONTHS_SHOWN),
    )
    turnaround = plant.totals["turnaround_interval_h"]
    plans = defaultdict(list)
    for item in plant.shared:
        for name in item["functions"]:
            plans[name].append(f"The plant's plan for {item['shared_as']} is {item['plan']}.")
    studies = {
        file: stamped(
            _comments("TO CHECK", function.to_check)
            + _comments("SHARED", plans[function.name])
            + toml_bytes(at_turnaround(function.document, turnaround, today))
        )
        for file, function, today in zip(
            files, plant.register.functions, plant.todays_turnarounds, strict=True
        )
        if file
    }
    return {
        **studies,
        "plant.html": page,
        "plant.xlsx": workbook_bytes(_sheets(plant, files, work, months)),
        "plant.json": json_text(plant.to_dict()).encode(),
    }
