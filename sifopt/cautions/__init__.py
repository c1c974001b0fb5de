"""The warnings that go with a result: what it leans on, and where it is thin."""

from collections.abc import Mapping, Sequence

from sifopt.cautions import designs, inputs, models
from sifopt.design import Design
from sifopt.study.study import Study


def cautions(
    study: Study, named: Mapping[str, Design | None], front: Sequence[Design] = ()
) -> tuple[str, ...]:
    """Warnings on the named designs, the front and the study. Names start sentences."""
    present = {name: design for name, design in named.items() if design}
    everything = [*present.values(), *front]
    return (
        *models.flattered(study, present),
        *models.outside_validity(study, present),
        *(text for name, design in present.items() for text in designs.edges(study, name, design)),
        *inputs.slips(study),
        *designs.outlasting(study, present, front),
        *inputs.optimistic_defaults(study, everything),
    )
