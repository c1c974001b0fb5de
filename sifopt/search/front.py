"""A front of designs, held as arrays. A design is put together only when it is asked for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import overload

import numpy as np

from objectives.equipment import Setting
from objectives.sil import Target
from objectives.ties import significant
from optim.archive import Archive
from optim.selection import totals_of
from optim.spread import spread
from pfdavg.arrays import Floats, Ints
from sifopt.scoring.design import Design, SubsystemDesign, assemble, extras_of, subsystem_designs
from sifopt.search.space import plans_at
from sifopt.study.study import Study

#: Designs put together at once, times their subsystems.
_BLOCK = 10_000


def _first_seen(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values in order of appearance, and the place of each value among them."""
    distinct, first, places = np.unique(values, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.argsort(order)[places]


@dataclass(frozen=True, eq=False, repr=False)
class Front(Sequence[Design]):
    """Designs that share the descriptions of their subsystems."""

    setting: Setting
    target: Target | None
    objectives: tuple[str, ...]
    #: For each subsystem, the options that some design has, and a row of scores for each.
    options: tuple[list[SubsystemDesign], ...]
    tables: tuple[Floats, ...]
    #: A row for each design: the place of each of its options; its objectives; its SIL.
    places: Ints
    scores: Floats
    sils: Ints

    @classmethod
    def of(cls, study: Study, archive: Archive, choices: Ints) -> "Front":
        """The designs that have these rows of an archive's options."""
        options, tables, places = [], [], np.empty_like(choices)
        for index, (subsystem, scored) in enumerate(
            zip(study.subsystems, archive.options, strict=True)
        ):
            rows, places[:, index] = _first_seen(choices[:, index])
            tables.append(scored.scores[rows])
            plans = plans_at(study, index, scored.points[rows])
            options.append(subsystem_designs(study.setting.basis, subsystem, plans, tables[-1]))
        problem = archive.problem
        totals = totals_of(archive, problem, choices)
        return cls(
            study.setting,
            study.target,
            study.objectives,
            tuple(options),
            tuple(tables),
            places,
            significant(totals[:, problem.objectives]),
            problem.grade(totals),
        )

    def __len__(self) -> int:
        return len(self.places)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Front):
            return NotImplemented
        return self.options == other.options and np.array_equal(self.places, other.places)

    def __hash__(self) -> int:
        return hash(self.places.tobytes())

    def _assembled(self, places: Ints) -> list[Design]:
        pairs = zip(self.options, places.T.tolist(), strict=True)
        parts = zip(*([options[place] for place in own] for options, own in pairs), strict=True)
        tables = np.array([table[own] for table, own in zip(self.tables, places.T, strict=True)])
        return assemble(self.setting, self.target, list(parts), tables)

    @overload
    def __getitem__(self, index: int) -> Design: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Design]: ...
    def __getitem__(self, index: int | slice) -> Design | Sequence[Design]:
        if isinstance(index, slice):
            return self.take(np.arange(len(self))[index])
        return self._assembled(self.places[index][None])[0]

    def __iter__(self) -> Iterator[Design]:
        step = max(_BLOCK // len(self.options), 1)
        for start in range(0, len(self), step):
            yield from self._assembled(self.places[start : start + step])

    def take(self, rows: Ints) -> "Front":
        """The designs in these rows."""
        used, places = zip(*map(_first_seen, self.places[rows].T), strict=True)
        return replace(
            self,
            options=tuple([o[i] for i in own] for o, own in zip(self.options, used, strict=True)),
            tables=tuple(table[own] for table, own in zip(self.tables, used, strict=True)),
            places=np.column_stack(places),
            scores=self.scores[rows],
            sils=self.sils[rows],
        )

    def usage(self) -> list[list[tuple[SubsystemDesign, int]]]:
        """For each subsystem, its options, each with the number of designs that have it."""
        return [
            list(zip(options, np.bincount(own).tolist(), strict=True))
            for options, own in zip(self.options, self.places.T, strict=True)
        ]

    def row_for(self, design: Design) -> int | None:
        """The design's own row or, if it is not on the front, the first that is no worse."""
        figures = vars(design) | extras_of(design)
        own = significant([figures[name] for name in self.objectives])
        rows = np.flatnonzero((self.scores <= own).all(axis=1) & (self.sils >= design.sil))
        return int(rows[0]) if len(rows) else None

    def spread(self, count: int, kept: Iterable[Design]) -> Ints:
        """The rows of so many well-spread designs, with those for ``kept`` among them."""
        pinned = (row for row in map(self.row_for, kept) if row is not None)
        return spread(self.scores, count, pinned)
