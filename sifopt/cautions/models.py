"""Warnings on the model behind a design's figures."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pfdavg import exact
from sifopt import words
from sifopt.design import Design, option_of, plan_of, score_design
from sifopt.model_fit import misfits
from sifopt.study.study import Study

_NOTICEABLE = 1.01


def outside_validity(study: Study, named: Mapping[str, Design]) -> Iterator[str]:
    """Where a design lies outside its model's range. Each sentence comes once."""
    setting = study.setting
    yield from dict.fromkeys(
        f"{part.name}: {text}"
        for design in named.values()
        for part in design.subsystems
        for equipment, schedule in [option_of(part)]
        for text in setting.model.cautions(equipment.hardware, schedule, setting.mission)
    )


def flattered(study: Study, named: Mapping[str, Design]) -> Iterator[str]:
    """Where an approximation is kinder than the exact model, which a search would exploit."""
    model = study.setting.model
    if model.name == exact.MODEL.name or model.simulate:
        return
    exactly = replace(study, setting=replace(study.setting, model=exact.MODEL))
    for name, design in named.items():
        plans = [plan_of(part) for part in design.subsystems]
        if misfits(study, exact.MODEL, plans):
            continue
        true = score_design(exactly, plans)
        misses = bool(design.meets_target and not true.meets_target)
        if true.pfd_avg > design.pfd_avg * _NOTICEABLE or true.sil < design.sil or misses:
            yield (
                f"{name} is flattered by the {model.name} model: the exact one gives PFDavg "
                f"{words.probability(true.pfd_avg)} and SIL {true.sil}"
                f"{', which misses the target' if misses else ''}."
            )
