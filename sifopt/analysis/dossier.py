"""Everything that a report says about one design, gathered once for the page and the workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from objectives.activity import activity
from objectives.cost import cost_items, cost_of_turnarounds
from objectives.layers import layer_shares
from pfdavg.arrays import Ints
from pfdavg.events import work_due
from sifopt.analysis.sensitivity import Sensitivity, sensitivity_of
from sifopt.scoring.design import Design, mean_of, option_of, turnaround_of
from sifopt.scoring.evaluation import Evaluation
from sifopt.scoring.testing_limits import Limits, limits_of, subject_of
from sifopt.search.result import Result, front_of, singled_out
from sifopt.study.study import Study

#: The most calendar entries that are listed.
MOST_ENTRIES = 50_000
#: A front's weight is its designs times three more than their subsystems. A report shows it
#: whole up to the first weight, and else a spread of the second.
_WHOLE_FRONT, _THINNED_FRONT = 100_000, 30_000


class Entry(NamedTuple):
    """One event on one channel, which is counted from 1."""

    time_h: float
    subsystem: str
    channel: int
    event: str
    kind: int  #: as in ``pfdavg.schedule``


class Stated(NamedTuple):
    """One input as the study has it."""

    subsystem: str
    component: str
    key: str
    value: Any
    source: str


@dataclass(frozen=True)
class Dossier:
    """``result`` is the search that led to the design; None if it was only evaluated."""

    study: Study
    design: Design
    limits: Limits  #: its ``design`` says which design this is
    warnings: tuple[str, ...]
    result: Result | None = None

    @classmethod
    def of_search(cls, study: Study, result: Result) -> "Dossier":
        """On the recommended design, or else today's, or else that of the lowest PFD."""
        return cls(study, subject_of(result.limits), result.limits, result.warnings, result)

    @classmethod
    def of_evaluation(cls, study: Study, design: Evaluation) -> "Dossier":
        """On the fixed or current design."""
        return cls(study, design, limits_of(study.setting, design, "current"), design.warnings)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """The tornado, slips and break-even values."""
        return sensitivity_of(self.study, self.design)

    @cached_property
    def front_rows(self) -> Ints:
        """The designs of the front that are shown: all, or a spread of a large one."""
        if not (result := self.result):
            return np.arange(0)
        named = filter(None, [result.calendar_friendly, result.nearest, result.current])
        kept = [*singled_out(result.recommended, result.by_sil), *named]
        front, each = front_of(result), len(self.study.subsystems) + 3
        light = len(front) * each <= _WHOLE_FRONT
        return front.spread(len(front) if light else _THINNED_FRONT // each, kept)

    @cached_property
    def layers(self) -> dict[str, dict[str, float]]:
        """PFDavg, or in high demand PFH, by subsystem and layer."""
        setting, found = self.study.setting.analytic, {}
        for part in self.design.subsystems:
            equipment, schedule = option_of(part)
            shares = layer_shares(setting.model, equipment, schedule, setting.mission)
            found[part.name] = {layer: share * mean_of(part) for layer, share in shares.items()}
        return found

    def costs(self, design: Design) -> dict[str, float]:
        """A design's yearly cost, item by item."""
        setting = self.study.under(turnaround_of(design)).setting
        totals = {"turnarounds": cost_of_turnarounds(setting)}
        for part in design.subsystems:
            equipment, schedule = option_of(part)
            done = activity(equipment, [schedule], setting)
            for item, cost in cost_items(
                equipment, done, np.array([mean_of(part)]), setting
            ).items():
                totals[item] = totals.get(item, 0.0) + float(cost[0])
        return totals

    @cached_property
    def calendar(self) -> tuple[list[Entry], int]:
        """The first ``MOST_ENTRIES`` events in order of time, and how many there are in all."""
        kept, count = np.empty((0, 4)), 0
        for index, part in enumerate(self.design.subsystems):
            equipment, schedule = option_of(part)
            work = work_due(equipment.hardware, schedule, self.study.setting.mission)
            for channel, (times, kinds) in enumerate(work):
                count += len(times)
                columns = np.broadcast_arrays(times, index, channel, kinds)
                kept = np.vstack([kept, np.column_stack(columns)[:MOST_ENTRIES]])
            kept = kept[np.argsort(kept[:, 0].round(5), kind="stable")[:MOST_ENTRIES]]
        names = [part.name for part in self.design.subsystems]
        events = [option_of(part).equipment.event_names for part in self.design.subsystems]
        return [
            Entry(t, names[int(i)], int(c) + 1, events[int(i)][int(k)], int(k))
            for t, i, c, k in kept.tolist()
        ], count

    def inputs(self) -> Iterator[Stated]:
        """Every key that the study gives, in its order, with its component's or test's source."""
        document = self.study.document
        for key, value in document.items():
            if key in ("search", "economics"):
                yield from (Stated("", "", inner, each, "") for inner, each in value.items())
            elif key != "subsystem":
                yield Stated("", "", key, value, "")
        for subsystem in document["subsystem"]:
            name = subsystem["name"]
            for key, value in subsystem.items():
                if key not in ("name", "component", "test"):
                    yield Stated(name, "", key, value, "")
            for component in (*subsystem["component"], *subsystem.get("test", ())):
                source = component.get("source", "not stated")
                for key, value in component.items():
                    if key not in ("name", "source"):
                        yield Stated(name, component["name"], key, value, source)
