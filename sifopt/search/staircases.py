"""How many tests buy which PFD, for the few architectures that matter."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from objectives.equipment import Option
from objectives.limits import pfd_at_knee, proof_test_floor
from objectives.scores import COLUMN
from optim.archive import Archive
from optim.selection import Selection
from sifopt.scoring.design import Design, option_of
from sifopt.search.front import Front
from sifopt.search.space import designs_of, voted_like
from sifopt.study.study import Study

_MOST_SHOWN = 4


@dataclass(frozen=True)
class Staircase:
    """The lowest PFD found at each test count, within the study's limits, on its SIL basis."""

    votings: tuple[str, ...]
    tests: tuple[float, ...]
    pfds: tuple[float, ...]
    cap: int  #: the SIL that fault tolerance and systematic capability allow at every step
    floor: float  #: what ceaseless proof tests leave of the last step

    @property
    def knee(self) -> int | None:
        """The first step that has nine tenths of the risk reduction that the last one adds."""
        first, last = self.pfds[0], self.pfds[-1]
        if not 0 < last < first:
            return None
        enough = pfd_at_knee(first, last)
        return next(step for step, pfd in enumerate(self.pfds) if pfd <= enough)


def votings_of(design: Design) -> tuple[str, ...]:
    """A design's architecture."""
    return tuple(part.voting for part in design.subsystems)


def _floor(study: Study, option: Option) -> float:
    setting = study.setting.analytic
    found = proof_test_floor(
        setting.model, option.equipment.hardware, option.schedule, setting.mission
    )
    return float(getattr(found, setting.basis)[0])


def _staircases(study: Study, archive: Archive, designs: Iterable[Design]) -> Iterator[Staircase]:
    problem, tests = archive.problem, COLUMN["tests_per_year"]
    for design in designs:
        # Steps that its fault tolerance holds below this design's SIL would flatter it.
        selection = Selection(archive, among=voted_like(study, archive, design))
        if len(steps := selection.steps(tests, design.sil)):
            totals = problem.total(steps.scores)
            (last,) = designs_of(study, steps.take(np.array([-1])))
            yield Staircase(
                votings_of(design),
                tuple(totals[:, tests].tolist()),
                tuple(totals[:, problem.risk].tolist()),
                int(totals[:, problem.level].min()),
                sum(_floor(study, option_of(part)) for part in last.subsystems),
            )


def _one_of_each(designs: Iterable[Design]) -> Iterator[Design]:
    seen = set()
    for design in designs:
        if (votings := votings_of(design)) not in seen:
            seen.add(votings)
            yield design


def staircases(
    study: Study, archive: Archive, named: Iterable[Design | None], front: Front
) -> tuple[Staircase, ...]:
    """Those of the named designs, of the lowest PFD, and then of the commonest on the front."""
    each = zip(front.options, front.places.T, strict=True)
    columns = (np.array([p.voting for p in parts], object)[places] for parts, places in each)
    on_front = list(zip(*columns, strict=True))
    safest = dict(zip(reversed(on_front), reversed(range(len(front))), strict=True))
    rows = [0] * bool(front) + [safest[votings] for votings, _ in Counter(on_front).most_common()]
    anchors = _one_of_each(chain(filter(None, named), map(front.__getitem__, rows)))
    return tuple(islice(_staircases(study, archive, anchors), _MOST_SHOWN))
