"""Warnings on the model behind a design's figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from objectives.equipment import Setting
from objectives.sil import Target
from pfdavg import exact
from sifopt import words
from sifopt.scoring.design import Design, mean_of, option_of, plan_of, score_design
from sifopt.study.study import Subsystem

_NOTICEABLE = 1.01


def outside_validity(setting: Setting, named: Mapping[str, Design]) -> Iterator[str]:
    """Where a design lies outside its model's range. Each sentence comes once."""
    yield from dict.fromkeys(
        f"{part.name}: {text}"
        for design in named.values()
        for part in design.subsystems
        for equipment, schedule in [option_of(part)]
        for text in setting.model.cautions(equipment.hardware, schedule, setting.mission)
    )


def flattered(
    subsystems: Sequence[Subsystem],
    setting: Setting,
    target: Target | None,
    named: Mapping[str, Design],
) -> Iterator[str]:
    """Where an approximation is kinder than the exact model, which a search would exploit."""
    model = setting.model
    if model.name == exact.MODEL.name or model.simulate:
        return
    exactly = replace(setting, model=exact.MODEL)
    for name, design in named.items():
        plans = [plan_of(part) for part in design.subsystems]
        if any(exact.MODEL.refusals(e.hardware, s) for e, s in map(option_of, design.subsystems)):
            continue
        true = score_design(subsystems, plans, exactly, target)
        misses = bool(design.meets_target and not true.meets_target)
        if mean_of(true) > mean_of(design) * _NOTICEABLE or true.sil < design.sil or misses:
            yield (
                f"{name} is flattered by the {model.name} model: the exact one gives "
                f"{setting.mode.label} {words.probability(mean_of(true))} and SIL {true.sil}"
                f"{', which misses the target' if misses else ''}."
            )
