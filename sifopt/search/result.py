"""What a search found."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from sifopt.scoring.caps import Cap
from sifopt.scoring.design import Design, Record
from sifopt.scoring.testing_limits import Limits
from sifopt.search.front import Front
from sifopt.search.recommending import Confidence
from sifopt.search.staircases import Staircase
from sifopt.study.study import Study


@dataclass(frozen=True)
class BestForSil(Record):
    """The designs that attain at least this SIL most easily, whatever the objectives are."""

    sil: int
    fewest_tests: Design
    least_cost: Design | None  #: None in a study without costs


@dataclass(frozen=True)
class Turnaround(Record):
    """What would be recommended under one candidate interval."""

    turnaround_interval_h: float
    recommended: Design | None


@dataclass(frozen=True)
class Result(Record):
    """What a search found. Its fields are the keys of ``sifopt optimize --json``."""

    name: str
    model: str
    engine: str
    exact: bool
    designs: int | None
    evaluated: int
    objectives: tuple[str, ...]
    recommended: Design | None
    recommended_is_proven: bool  #: that no design of the whole space is cheaper and passes
    confidence: Confidence | None
    calendar_friendly: Design | None
    current: Design | None
    nearest: Design | None
    shortfall: tuple[str, ...]
    sil_caps: tuple[Cap, ...]  #: of the recommended design, or else the nearest, or else today's
    by_sil: tuple[BestForSil, ...]
    turnaround_interval_h: float | None  #: the one that all but ``current`` are under
    current_turnaround_interval_h: float | None
    turnarounds: tuple[Turnaround, ...]
    limits: Limits
    warnings: tuple[str, ...]
    designs_on_front: int  #: all that were found, even where ``front_size`` gives fewer
    front_size: int | None  #: as it was asked for
    _front: Front = field(repr=False)
    _staircases: tuple[Staircase, ...] = field(repr=False, compare=False)
    _study: Study = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as dictionaries, lists and numbers, just as ``--json`` prints it."""
        return without_front(self) | {"front": [each.to_dict() for each in self._front]}


def without_front(result: Result) -> dict[str, Any]:
    """All of ``to_dict`` but its last key."""
    study = {"study_hash": result._study.digest, "study": deepcopy(result._study.document)}
    record = Record.to_dict(result) | study
    record.pop("front", None)  # a DataFrame, once the API has made one
    return record


def singled_out(recommended: Design | None, by_sil: Iterable[BestForSil]) -> list[Design]:
    """The designs that no choice among the front may leave out."""
    best = (design for each in by_sil for design in (each.fewest_tests, each.least_cost))
    return [design for design in (recommended, *best) if design]


def front_of(result: Result) -> Front:
    """The designs on the front."""
    return result._front


def staircases_of(result: Result) -> tuple[Staircase, ...]:
    """The best PFD at each test count, for a few architectures, from the one that matters most."""
    return result._staircases


def study_of(result: Result) -> Study:
    """The study under the turnaround interval that was chosen."""
    return result._study
