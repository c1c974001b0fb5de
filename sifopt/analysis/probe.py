"""Score one design again with some of its inputs changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from objectives.scores import COLUMN, score
from objectives.sil import PFD_BOUNDS
from pfdavg.arrays import Floats
from sifopt.design import Design, option_of
from sifopt.errors import KeyPath
from sifopt.study.building import build
from sifopt.study.editing import at_turnaround, certain, changed, fixed
from sifopt.study.study import Study
from sifopt.study.validation import Document, validate


class Probe:
    """A design as a fixed study. Paths into it count only the components that the design has."""

    def __init__(self, study: Study, design: Design) -> None:
        self.study, self.design = study, design
        document = fixed(
            at_turnaround(study.document, study.setting.turnaround), design.to_dict()["subsystems"]
        )
        #: The parsed inputs, with their uncertainty.
        self.inputs = validate(document, study.origin)
        self._document: Document = certain(document) | {"model": study.analytic_setting.model.name}
        self._scores = self._score(self._document)

    def _score(self, document: Document) -> Floats:
        study = build(document, self.study.origin)
        options = zip(study.subsystems, study.current or (), strict=True)
        return np.vstack([score([part.option(plan)], study.setting) for part, plan in options])

    def totals(self, changes: Mapping[KeyPath, object]) -> dict[str, float]:
        """The summed scores. Changes must all be in one subsystem, or all outside any."""
        document, scores = self._document, self._scores.copy()
        paths: Sequence[KeyPath] = list(changes)
        if paths and isinstance(index := paths[0][1], int):
            alone = document | {"subsystem": [document["subsystem"][index]]}
            moved = {("subsystem", 0, *path[2:]): value for path, value in changes.items()}
            scores[index] = self._score(changed(alone, moved))[0]
        elif paths:
            scores = self._score(changed(document, changes))
        return dict(zip(COLUMN, scores.sum(axis=0).tolist(), strict=True))

    def represents(self, key: str) -> bool:
        """Whether the model takes a component's ``key`` at a share between 0 and 1."""
        equipment, schedule = option_of(self.design.subsystems[0])
        share: dict[str, Any] = {key: 0.5}
        hardware = equipment.hardware.with_each_component(lambda part: replace(part, **share))
        return key not in self.study.analytic_setting.model.refusals(hardware, schedule)

    @property
    def pfd_bound(self) -> float | None:
        """The PFD at which the design loses the target that it meets, or else its SIL."""
        if self.study.target and self.design.meets_target:
            return self.study.target.pfd_limit
        return PFD_BOUNDS[self.design.sil - 1] if self.design.sil else None
