"""One function's target and limits, as a rule on its equipment's menus."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from objectives.ties import significant
from optim.archive import Designs
from optim.coupled.rules import Choice, Rule
from optim.problem import Goal, Menu, Part, Problem
from optim.search import Outcome, search
from pfdavg.arrays import Flags, Floats
from sifopt.plant.coupling import Need
from sifopt.plant.menus import VIEW
from sifopt.search.shortfall import nearest_miss

#: What a function is granted: nothing, its target, or its ``max_`` keys too.
NOTHING, TARGET, LIMITS = range(3)
_RISK, _LEVEL, _COST = (VIEW[name] for name in ("risk", "sil_cap", "cost_per_year"))
#: How a function's figure is lowered while the real model finds it short, and how often.
_TIGHTER, _TIGHTENINGS = 0.85, 3


def _part(table: Floats) -> Part:
    return Part((Menu(len(table)),), lambda points: table[points[:, 0].astype(int)])


class Demand:
    """``views`` has the function's view of each menu, and ``alone`` its plan by itself, if known.

    A function that is ``hopeless`` falls short whatever its figures are.
    """

    def __init__(
        self,
        need: Need,
        views: Mapping[int, Floats],
        shared: Sequence[int],
        alone: Choice | None,
        hopeless: bool,
    ) -> None:
        assert need.target
        self._target, self._shared, self._alone = need.target, shared, alone
        self._limits = {VIEW[score]: most for score, most in need.limits.items()}
        self._tables = {item: table.copy() for item, table in views.items()}
        for table in self._tables.values():
            table[:, _COST] += need.risk_price * table[:, VIEW["mean"]]
        self._below = float(significant(need.target.limit))
        self._open = {item: t[:, _LEVEL] >= need.target.sil for item, t in self._tables.items()}
        self._tries = 0
        self.granted = LIMITS
        self.able = not hopeless and (
            bool(self._outcome.best) if self._limits else significant(self._least) < self._below
        )
        if not self.able:
            self._below, self._open = 2.0 * len(views), self._held(self._nearest, shared)
            self.granted = LIMITS if self._within_limits(self._nearest) else TARGET

    @property
    def _least(self) -> float:
        """The lowest risk on offer at the target's level."""
        each = (t[self._open[item], _RISK].min(initial=1) for item, t in self._tables.items())
        return float(sum(each))

    @cached_property
    def _outcome(self) -> Outcome:
        problem = Problem(
            parts=tuple(map(_part, self._tables.values())),
            objectives=(),
            risk=_RISK,
            level=_LEVEL,
            bands=self._target.mode.bounds,
            preference=(_COST, VIEW["tests_per_year"]),
            goal=Goal(self._target.sil, self._target.limit),
            limits=self._limits,
        )
        return search(problem, "exhaustive", sum(map(len, self._tables.values())))

    @cached_property
    def _nearest(self) -> Choice:
        # A design that passes, but is overdue, is the nearest.
        return self._alone or self._chosen(self._outcome.best or nearest_miss(self._outcome))

    def _chosen(self, found: Designs) -> Choice:
        return dict(zip(self._tables, map(int, found.points[0]), strict=True))

    def _within_limits(self, choice: Choice) -> bool:
        total = np.sum([table[choice[item]] for item, table in self._tables.items()], axis=0)
        return all(significant(total[c]) <= significant(most) for c, most in self._limits.items())

    def _held(self, choice: Choice, movable: Sequence[int]) -> dict[int, Flags]:
        """Just these options, and for the ``movable`` items any that are as safe."""
        flags = {}
        for item, table in self._tables.items():
            risk, level = significant(table[:, _RISK]), table[:, _LEVEL].clip(0, self._target.sil)
            flags[item] = np.arange(len(table)) == choice[item]
            if item in movable:
                flags[item] = (risk <= risk[choice[item]]) & (level >= level[choice[item]])
        return flags

    def rule(self, granted: int | None = None) -> Rule:
        """With nothing granted, its own equipment is at its safest and the shared is left free."""
        granted = self.granted if granted is None else granted
        below, flags = self._below, self._open
        if granted == NOTHING:
            flags = self._held(self._chosen(nearest_miss(self._outcome)), ())
            flags |= {item: np.ones_like(flags[item]) for item in self._shared}
            below = 2.0 * len(flags)
        limits = self._limits if granted == LIMITS else {}
        uses = {item: table[:, [_RISK, *limits]] for item, table in self._tables.items()}
        for item, use in uses.items():
            use[~flags[item], 0] = np.inf
        return Rule(uses, np.append(np.nextafter(below, 0), significant(list(limits.values()))))

    def tighten(self, failed: Choice) -> bool:
        """Ask for more, since the real model fails this choice. False if nothing is left to ask.

        First comes a lower figure, then equipment as safe as in its own plan, then that very plan.
        """
        if not self.able or self.granted != LIMITS:
            return False

        def risk(choice: Choice) -> float:
            return float(sum(table[choice[item], _RISK] for item, table in self._tables.items()))

        alone, below = self._alone, risk(failed) * (_TIGHTER if self._alone else 1 - 1e-8)
        if alone and risk(alone) < risk(failed):
            below = risk(alone) * (1 + 1e-8)
        self._tries += 1
        if self._tries <= _TIGHTENINGS and below > self._least:
            self._below = float(significant(below))
            return True
        self._tries = max(self._tries, _TIGHTENINGS + 1)
        if not alone or self._tries > _TIGHTENINGS + 2:
            return False
        self._below = float(significant(self._target.limit))
        self._open = self._held(alone, list(alone) if self._tries == _TIGHTENINGS + 1 else ())
        return True
