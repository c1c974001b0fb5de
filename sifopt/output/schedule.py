"""``schedule.csv``: every test of a plant by date, for a maintenance system to import."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache

from pfdavg.schedule import DAY, INSTANT, RENEWAL
from sifopt.errors import StudyError
from sifopt.output.plant_summary import marked_status
from sifopt.output.tables import csv_bytes
from sifopt.plant.totals import Plant
from sifopt.plant.workload import due

FILE = "schedule.csv"
HEADER = ("date", "tag", "channel", "kind", "functions", "shutdown", "status", "components")


def _events(outline: str) -> list[tuple[int, int, str, str]]:
    """The day, channel, kind and need for a shutdown of each."""
    events = []
    for channel, each in enumerate(due(outline), 1):
        names = each.names | {RENEWAL: "overhaul with proof test"}
        days = ((each.times + INSTANT) // DAY).astype(int).tolist()
        events += [
            (day, channel, names[kind], "yes" if each.stopping >> kind & 1 else "no")
            for day, kind in zip(days, each.kinds.tolist(), strict=True)
        ]
    return events


def _rows(plant: Plant, start: date) -> Iterator[tuple[object, ...]]:
    events, dated = cache(_events), cache(lambda day: (start + timedelta(day)).isoformat())
    for tag, numbers, outline, components in plant.work:
        sifs = [plant.sifs[number] for number in numbers]
        served, parts = " | ".join(sif["name"] for sif in sifs), " | ".join(components)
        # That a function fails today says nothing of its plan.
        marks = (mark for sif in sifs for mark in marked_status(sif).split(", "))
        status = ", ".join(sorted({*marks} - {"ok", "fails today"})) or "ok"
        for day, channel, kind, shutdown in events(outline):
            yield dated(day), tag, channel, kind, served, shutdown, status, parts


def schedule_bytes(plant: Plant, start: date) -> bytes:
    """Each event falls on the day in which its hour does, so none is later than was scored."""
    try:
        return csv_bytes(HEADER, sorted(_rows(plant, start), key=lambda row: str(row[0])))
    except OverflowError:
        raise StudyError(f"--start {start}: the mission runs past the year 9999.") from None
