"""Carry the uncertainty of inputs through to PFD, by seeded quasi-Monte Carlo."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from objectives.activity import activity
from objectives.architecture import sil_by_architecture, systematic_capability
from objectives.equipment import Option, Setting
from objectives.scores import uses_tester
from objectives.sil import Target
from objectives.uncertainty import Draws
from optim.stages import counted
from pfdavg.arrays import Floats, Ints
from pfdavg.model import Figures
from sifopt.scoring.design import PFH_PERCENTILES, Design, option_of
from sifopt.study.study import Subsystem

#: 2¹² scrambled Sobol points. Plain random draws would have a standard error of 0.008 at worst.
DRAWS = 4096
#: Fixed, so that ``evaluate`` repeats what ``optimize`` said whatever seed the search had.
_SEED = 61508

SomeDesign = TypeVar("SomeDesign", bound=Design)


class Sampler:
    """One set of draws for a study, shared by all of its designs."""

    def __init__(
        self, subsystems: Sequence[Subsystem], setting: Setting, target: Target | None
    ) -> None:
        self._doubts = [each.doubts for each in subsystems]
        self._setting, self._target = setting.analytic, target

    @cached_property
    def _draws(self) -> list[Draws]:
        from scipy.stats import qmc

        doubts = self._doubts
        stops = np.cumsum([len(each.inputs) for each in doubts])
        unit = qmc.Sobol(max(int(stops[-1]), 1), rng=_SEED).random(DRAWS).clip(1e-12, 1 - 1e-12)
        shared = [
            key == "lambda_du" and each.correlated_rates
            for each in doubts
            for _, key in each.inputs
        ]
        if any(shared):
            unit[:, shared] = unit[:, [shared.index(True)]]
        return [
            Draws(d, columns) for d, columns in zip(doubts, np.hsplit(unit, stops), strict=False)
        ]

    def figures(self, index: int, option: Option, draws: Ints) -> Figures:
        """One subsystem's figures under the given draws."""
        setting = self._setting
        if not self._doubts[index].inputs:
            once = setting.model.figures(
                option.equipment.hardware, [option.schedule], setting.mission
            )
            return Figures(*np.repeat(once, len(draws), axis=1))
        every = self._draws[index].hardware(option.equipment)
        variants = [every[draw] for draw in draws.tolist()]
        return setting.model.of_variants(variants, option.schedule, setting.mission)

    def risk(
        self, index: int, option: Option, draws: Ints, figures: Figures | None = None
    ) -> Floats:
        """The figure that the target judges, or 1 in draws where the hardware lacks its SIL.

        A higher rate lowers the SFF and the diagnostic coverage, and with them the SIL allowed.
        """
        equipment = option.equipment
        pfd: Floats = getattr(figures or self.figures(index, option, draws), self._setting.basis)
        wanted = self._target.sil if self._target else 0
        tested, versions = False, [equipment.hardware]
        if equipment.hardware_route in ("1H", "2H"):
            done = activity(equipment, [option.schedule], self._setting)
            tested = bool(uses_tester(equipment, [option.schedule], done)[0])
            every = self._draws[index].hardware(equipment)
            versions = [every[draw] for draw in draws.tolist()]
        allowed = [sil_by_architecture(equipment, tested, each) for each in versions]
        return np.where(np.minimum(allowed, systematic_capability(equipment)) >= wanted, pfd, 1.0)

    def assessed(self, design: SomeDesign) -> SomeDesign:
        """The design with its percentiles and its chance of meeting the target, if it has any."""
        if not any(each.inputs for each in self._doubts):
            return design
        every, options = np.arange(DRAWS), list(map(option_of, design.subsystems))
        under_way = enumerate(counted("Drawing the uncertain inputs, by subsystem", options))
        each = [self.figures(index, option, every) for index, option in under_way]
        totals, chance = Figures(*np.minimum(np.sum(each, axis=0), 1)), None
        if self._target:
            risk = sum(self.risk(i, option, every, each[i]) for i, option in enumerate(options))
            chance = float(np.mean(risk < self._target.limit))
        p10, p50, p90 = np.percentile(totals.pfd_avg, [10, 50, 90]).tolist()
        rates: dict[str, Any] = {}
        if design.pfh is not None:
            rates = dict(
                zip(PFH_PERCENTILES, np.percentile(totals.pfh, [10, 50, 90]).tolist(), strict=True)
            )
        return replace(
            design,
            **rates,
            probability_of_meeting_target=chance,
            pfd_avg_p10=p10,
            pfd_avg_p50=p50,
            pfd_avg_p90=p90,
            _draws=getattr(totals, self._setting.mode.mean),
        )
