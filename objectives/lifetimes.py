"""Whether a plan keeps a device past its useful life or its rated strokes."""

from collections.abc import Sequence

import numpy as np

from objectives.equipment import Device, Equipment
from pfdavg.arrays import Flags, Floats
from pfdavg.events import Calendar, batches
from pfdavg.schedule import INSTANT, REPLACEMENT, Schedule

_BATCH_EVENTS = 60_000


def _strokes(
    equipment: Equipment, device: Device, schedules: Sequence[Schedule], ages: Floats
) -> Floats:
    """The most tests in one life of a device, those of its first day included; 0 if surely few."""
    part, strokes = device.failures, np.zeros(len(schedules))
    stroking = sum(1 << each.kind for each in part.effects if each.kind < REPLACEMENT)
    sizes = np.array([each.event_estimate(age) for each, age in zip(schedules, ages, strict=True)])
    # The estimate spares most plans the listing of their calendars.
    doubtful = np.flatnonzero(2 * sizes > (device.rated_strokes or 0))
    for batch in batches(sizes[doubtful], _BATCH_EVENTS):
        rows = doubtful[batch]
        calendar = Calendar([schedules[row] for row in rows], ages[rows])
        for channel in (i for i, each in enumerate(equipment.channels) if device in each):
            events = calendar.events(equipment.hardware, channel)
            tests = events.among(stroking)
            own = np.array(
                [schedules[row].service_life(ages[row], part.replacement) for row in rows]
            )
            row = events.row[tests]
            life = ((events.time[tests] + INSTANT) // own[row]).astype(np.intp)
            lives, counts = np.unique(life * len(rows) + row, return_counts=True)
            np.maximum.at(strokes, rows[lives % len(rows)], counts)
    return strokes


def overruns(
    equipment: Equipment, schedules: Sequence[Schedule], mission: float
) -> dict[tuple[Device, str], Flags]:
    """For each device's ``useful_life`` and ``rated_strokes``, the schedules that outlast it."""
    found = {}
    for device in equipment.devices:
        if device.useful_life:
            ages = [each.service_life(mission, device.failures.replacement) for each in schedules]
            found[device, "useful_life"] = np.array(ages) > device.useful_life * (1 + 1e-9)
    for device in equipment.devices:
        if device.rated_strokes:
            cycles = np.array([each.service_life(mission) for each in schedules])
            strokes = _strokes(equipment, device, schedules, cycles)
            found[device, "rated_strokes"] = strokes > device.rated_strokes
    return found


def outlasts(equipment: Equipment, schedules: Sequence[Schedule], mission: float) -> Flags:
    """Which schedules outlast any of them."""
    each = overruns(equipment, schedules, mission).values()
    return np.asarray(np.any([np.zeros(len(schedules), bool), *each], axis=0))
