"""Score one design again with some of its inputs changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Setting
from objectives.scores import COLUMN, score
from pfdavg.arrays import Floats
from sifopt.errors import KeyPath
from sifopt.scoring.design import Design, option_of, turnaround_of
from sifopt.study.building import economics_of, subsystem_of
from sifopt.study.editing import at_turnaround, fixed, with_fitted
from sifopt.study.schema import EconomicsTable, SubsystemTable
from sifopt.study.study import Study
from sifopt.study.validation import validate


def _with(table: Any, path: KeyPath, value: object) -> Any:
    """A copy of nested tables with one value changed. No rule is checked again."""
    if not path:
        return value
    step = path[0]
    if isinstance(step, int):
        return (*table[:step], _with(table[step], path[1:], value), *table[step + 1 :])
    if isinstance(table, dict):
        return table | {step: value}
    return table.model_copy(update={step: _with(getattr(table, step), path[1:], value)})


class Probe:
    """A design as a fixed study. Paths into it count only the components that the design has."""

    def __init__(self, study: Study, design: Design) -> None:
        study = study.under(turnaround_of(design))
        self.study, self.design = study, design
        document = at_turnaround(with_fitted(study), study.setting.turnaround)
        document = fixed(document, design.to_dict()["subsystems"])
        #: The parsed inputs, with their uncertainty.
        self.inputs = validate(document, study.origin)
        self._setting = study.setting.analytic
        self._scores = self._score(self.inputs.subsystem, self._setting)

    def _score(self, tables: Sequence[SubsystemTable], setting: Setting) -> Floats:
        parts = [subsystem_of(table, {}, self.inputs) for table in tables]
        return np.vstack([score([part.option(part.current or {})], setting) for part in parts])

    def totals(self, changes: Mapping[KeyPath, object]) -> dict[str, float]:
        """The summed scores, with parsed values changed in one subsystem or outside any."""
        inputs, scores, setting = self.inputs, self._scores.copy(), self._setting
        for path, value in changes.items():
            inputs = _with(inputs, path, value)
        if changes and isinstance(index := (*next(iter(changes)), "")[1], int):
            scores[index] = self._score([inputs.subsystem[index]], setting)[0]
        elif changes:
            money = economics_of(inputs.economics or EconomicsTable())
            setting = replace(setting, economics=money, turnaround_cost=inputs.turnaround_cost)
            scores = self._score(inputs.subsystem, setting)
        totals = dict(zip(COLUMN, scores.sum(axis=0).tolist(), strict=True))
        return totals | {"cost_per_year": totals["cost_per_year"] + cost_of_turnarounds(setting)}

    def represents(self, key: str) -> bool:
        """Whether the model takes a component's ``key`` at a share between 0 and 1."""
        equipment, schedule = option_of(self.design.subsystems[0])
        share: dict[str, Any] = {key: 0.5}
        hardware = equipment.hardware.with_each_component(lambda part: replace(part, **share))
        return key not in self.study.setting.analytic.model.refusals(hardware, schedule)

    @property
    def bound(self) -> float | None:
        """The PFD or PFH at which the design loses the target that it meets, or else its SIL."""
        if self.study.target and self.design.meets_target:
            return self.study.target.limit
        return self._setting.mode.bounds[self.design.sil - 1] if self.design.sil else None
