"""Carry the uncertainty of inputs through to PFD, by seeded quasi-Monte Carlo."""

from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from objectives.equipment import Option
from objectives.sil import systematic_capability
from objectives.uncertainty import Draws
from pfdavg.arrays import Floats, Ints
from pfdavg.model import Figures
from sifopt.design import Design, option_of
from sifopt.study.study import Study

#: 2¹² scrambled Sobol points. Plain random draws would have a standard error of 0.008 at worst.
DRAWS = 4096
#: Fixed, so that ``evaluate`` repeats what ``optimize`` said whatever seed the search had.
_SEED = 61508

SomeDesign = TypeVar("SomeDesign", bound=Design)


class Sampler:
    """One set of draws for a study, shared by all of its designs."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @cached_property
    def _draws(self) -> list[Draws]:
        from scipy.stats import qmc

        doubts = [each.doubts for each in self._study.subsystems]
        stops = np.cumsum([len(each.inputs) for each in doubts])
        unit = qmc.Sobol(max(int(stops[-1]), 1), rng=_SEED).random(DRAWS).clip(1e-12, 1 - 1e-12)
        return [
            Draws(d, columns) for d, columns in zip(doubts, np.hsplit(unit, stops), strict=False)
        ]

    def figures(self, index: int, option: Option, draws: Ints) -> Figures:
        """One subsystem's figures under the given draws."""
        setting = self._study.analytic_setting
        if not self._study.subsystems[index].doubts.inputs:
            once = setting.model.figures(
                option.equipment.hardware, [option.schedule], setting.mission
            )
            return Figures(*np.repeat(once, len(draws), axis=1))
        every = self._draws[index].hardware(option.equipment)
        variants = [every[draw] for draw in draws.tolist()]
        return setting.model.of_variants(variants, option.schedule, setting.mission)

    def totals(self, design: Design) -> Figures:
        """The whole function's figures under every draw."""
        every = np.arange(DRAWS)
        each = [self.figures(i, option_of(part), every) for i, part in enumerate(design.subsystems)]
        return Figures(*np.minimum(np.sum(each, axis=0), 1))

    def assessed(self, design: SomeDesign) -> SomeDesign:
        """The design with its percentiles and its chance of meeting the target, if it has any."""
        study = self._study
        if not study.is_uncertain:
            return design
        totals, chance = self.totals(design), None
        if study.target:
            pfd: Floats = getattr(totals, study.basis)
            capable = min(systematic_capability(option_of(p).equipment) for p in design.subsystems)
            allowed = min(capable, design.sil_by_architecture) >= study.target.sil
            chance = float(np.mean(pfd < study.target.pfd_limit)) if allowed else 0.0
        p10, p50, p90 = np.percentile(totals.pfd_avg, [10, 50, 90]).tolist()
        return replace(
            design,
            probability_of_meeting_target=chance,
            pfd_avg_p10=p10,
            pfd_avg_p50=p50,
            pfd_avg_p90=p90,
            _draws=totals.pfd_avg,
        )
