"""The warnings that go with a result, in order of rank.

First come those that could change the verdict, then those on costs, the search and keys with no
effect, and last the notes on defaults.
"""

from collections.abc import Iterable, Iterator, Mapping

from sifopt.scoring.cautions import (
    calendars,
    datasheets,
    defaults,
    designs,
    inputs,
    models,
    structure,
)
from sifopt.scoring.design import Design
from sifopt.study.study import Study


def cautions(
    study: Study,
    named: Mapping[str, Design],
    front: calendars.Usage = (),
    today: Design | None = None,
    notes: Iterable[str] = (),
    judged: bool = True,
) -> Iterator[str]:
    """Warnings on the named designs, the front and the study. Names start sentences.

    ``notes`` are of the middle rank. Unless ``judged``, how well a design scores draws none.
    """
    subsystems, setting, target = study.subsystems, study.setting, study.target
    if judged:
        yield from models.flattered(subsystems, setting, target, named)
        for pair in named.items():
            yield from calendars.lucky(setting, target, *pair)
            yield from designs.edges(setting.basis, target, study.target_confidence, *pair)
            yield from designs.worse_channels(setting, *pair)
    yield from datasheets.misreadings(subsystems)
    yield from inputs.suspect_figures(subsystems, study.target_confidence)
    yield from models.outside_validity(setting, named)
    for pair in named.items():
        yield from designs.loopholes(setting, target, study.limits, *pair)
        yield from calendars.off_turnaround(subsystems, *pair)
        yield from structure.free_proof_tests(subsystems, *pair)
    yield from structure.spared(subsystems)
    yield from datasheets.extrapolations(subsystems, setting.mission, named)
    yield from calendars.outlasting(subsystems, named, front, study.allow_outlasting)
    for pair in named.items() if study.has_costs else ():
        yield from designs.unpriced(*pair)
    yield from (*notes, *study.notes)
    yield from inputs.costing(study, today)
    yield from inputs.without_effect(study)
    yield from structure.without_effect(subsystems)
    on_front = [[part for part, _ in options] for options in front]
    yield from defaults.optimistic_defaults(study, list(named.values()), on_front)
