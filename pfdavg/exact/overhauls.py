"""Schedules that differ only in their overhauls, of which only the longest lived is integrated.

Up to its first overhaul a schedule has the PFD(t) of that *host*. What follows repeats, but for the
``mrt`` after each overhaul: its *tail*, in which the old failures remain and new ones come at a
new unit's rate.
"""

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.batch import Schedules
from pfdavg.exact.exposure import Exposure
from pfdavg.exact.quadrature import integrate
from pfdavg.exact.timeline import Timeline, so_far
from pfdavg.exact.windows import Windows
from pfdavg.hardware import Hardware
from pfdavg.model import Figures
from pfdavg.schedule import INSTANT

#: Each brings marks of its own, so this bounds the memory that one host takes.
_MOST_GUESTS = 12


def hosts_of(hardware: Hardware, schedules: Schedules, horizon: Floats, able: Flags) -> Ints:
    """The row of each schedule's host, which may be its own. Only the ``able`` take part."""
    hosts, life = np.arange(len(schedules)), schedules.overhaul
    if hardware.harmed_by_tests or hardware.high_demand or (life == life[0]).all():
        return hosts
    # No event may fall in a tail.
    first = np.min([schedules.partial, schedules.proof / len(hardware.channels), life], axis=0)
    rows = np.flatnonzero(able & schedules.even & (first > hardware.mrt + INSTANT))
    rest = schedules.table[[0, 1, 3]][:, rows]
    order = np.lexsort([-horizon[rows], *rest])
    new = np.diff(rest[:, order], prepend=-1).any(axis=0)
    rows, places = rows[order], np.arange(len(rows))
    longest = rows[places - (places - places[new][new.cumsum() - 1]) % _MOST_GUESTS]
    fits = horizon[rows] <= np.minimum(life, horizon)[longest]
    hosts[rows[fits]] = longest[fits]
    return hosts


def _timeline(
    hardware: Hardware, schedules: Schedules, hosts: Ints, marks: Floats
) -> tuple[Timeline, Ints, Ints]:
    """That of the hosts; and for each schedule, where in it its host starts and its marks are."""
    leading = (hosts == np.arange(len(hosts))).nonzero()[0]
    row, turn = leading.searchsorted(hosts), np.arange(len(hosts)) - hosts.searchsorted(hosts)
    every = np.zeros((len(leading), turn.max() + 1, marks.shape[1]))
    every[row, turn] = marks
    own = schedules.take(leading), marks[leading, -1], every.reshape(len(leading), -1)
    timeline = Timeline(hardware, *own)
    return timeline, row * timeline.shape[1], timeline.marks.reshape(every.shape)[row, turn]


def figures(hardware: Hardware, schedules: Schedules, hosts: Ints, mission: float) -> Figures:
    """``hosts`` has the row of each schedule's host, and is in rising order."""
    windows = Windows([hardware], schedules, mission)
    guest = hosts != np.arange(len(hosts))
    life = np.minimum(np.where(guest, schedules.overhaul, mission), windows.horizon)
    marks = np.column_stack([life, windows.marks])
    timeline, born, at = _timeline(hardware, schedules, hosts, marks)
    exposure = Exposure([hardware], timeline)
    areas, at_end = integrate(exposure.pfd, timeline.width, exposure.rough)
    renewed, at = at[:, :1], at[:, 1:]
    integral = so_far(areas).take(np.minimum(at, renewed))
    at_end *= timeline.width > 2 * INSTANT
    peak = np.maximum.reduceat(at_end.ravel(), np.column_stack([born, renewed]).ravel())[::2]
    if count := int((at[:, -1:] - renewed).max()):
        segments = np.minimum(renewed + np.arange(count + 1), at[:, -1:])
        tail = exposure.renewed(segments, segments < at[:, -1:], born)
        areas, at_end = integrate(tail.pfd, tail.width, tail.rough)
        integral += np.take_along_axis(so_far(areas), np.maximum(at - renewed, 0), axis=1)
        peak = np.maximum(peak, (at_end * (tail.width > 2 * INSTANT)).max(axis=1))
    return windows.results(integral, peak)[0]
