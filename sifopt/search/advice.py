"""What is said of a study under one turnaround interval, whether alone or in a plant."""

from collections.abc import Iterable
from functools import cached_property

from objectives.lifetimes import outlasts
from objectives.scores import COLUMN
from optim.archive import Progress
from optim.search import Outcome
from sifopt.scoring.caps import Cap, caps_of
from sifopt.scoring.cautions import cautions
from sifopt.scoring.cautions.calendars import Usage
from sifopt.scoring.design import Design, option_of
from sifopt.scoring.sampler import Sampler
from sifopt.search.recommending import Recommendation, recommend
from sifopt.search.screening import left_out_notes
from sifopt.search.shortfall import shortfall
from sifopt.search.space import current_design, designs_of
from sifopt.search.turnarounds import overdue_reasons
from sifopt.study.study import Study


class Advice:
    """The designs to single out from a search. With no ``outcome`` there is only today's."""

    def __init__(
        self, study: Study, outcome: Outcome | None, progress: Progress | None = None
    ) -> None:
        self.study, self._outcome = study, outcome
        self.sampler = Sampler(study.subsystems, study.setting, study.target)
        self.recommended, self.proven, self.confidence = (
            recommend(study, outcome, self.sampler, progress)
            if outcome and not overdue_reasons(study)
            else Recommendation(None, proven=True)
        )

    @cached_property
    def current(self) -> Design | None:
        """Today's design, if the study gives it."""
        design = current_design(self.study, self._outcome.archive if self._outcome else None)
        return design and self.sampler.assessed(design)

    @cached_property
    def shortfall(self) -> tuple[Design | None, tuple[str, ...]]:
        """Where nothing passes, or is within the limits: the nearest design, and what binds."""
        outcome = self._outcome
        if outcome and not (self.recommended if self.study.target else outcome.selection.safest()):
            return shortfall(self.study, outcome, self.sampler)
        return None, ()

    @property
    def foremost(self) -> Design | None:
        """The recommended design, or else the nearest, or else today's."""
        return self.recommended or self.shortfall[0] or self.current

    @cached_property
    def failings(self) -> tuple[bool, bool, bool]:
        """Against this turnaround, from the worst: it falls short, is overdue, or outlasts.

        The last takes calendars to find, so it is only sought where there is a choice to make.
        """
        study, design = self.study, self.recommended
        overdue = bool(overdue_reasons(study))
        short = design is None if study.target else overdue or bool(self.shortfall[0])
        ranked = len(study.turnarounds) > 1 and not study.allow_outlasting
        judged = design.subsystems if design and ranked else ()
        worn = (outlasts(e, [s], study.setting.mission)[0] for e, s in map(option_of, judged))
        return short, overdue, any(worn)

    @property
    def cost(self) -> float:
        """The foremost design's yearly cost; where there is no target, the least of any design."""
        designs = [self.foremost]
        if self._outcome and not (self.study.target or self.failings[0]):
            cheapest = self._outcome.selection.steps(COLUMN["cost_per_year"], 0)
            designs = [*designs_of(self.study, cheapest)[:1]]
        return sum(each.cost_per_year for each in designs if each)

    @property
    def sil_caps(self) -> tuple[Cap, ...]:
        """What caps the foremost design."""
        return (
            caps_of(self.foremost, self.study.setting, self.study.target) if self.foremost else ()
        )

    def warnings(
        self, notes: Iterable[str], rounded: Design | None = None, front: Usage = ()
    ) -> tuple[str, ...]:
        """The warnings on these designs, with the caller's ``notes`` on the search among them."""
        study = self.study
        left_out = left_out_notes(study, self._outcome.archive) if self._outcome else ()
        overdue = () if study.target else overdue_reasons(study)
        named = {
            "The recommended design": self.recommended,
            "The rounded design": rounded if rounded != self.recommended else None,
            "Today's plan": self.current,
            "The nearest design": self.shortfall[0],
        }
        present = {name: design for name, design in named.items() if design}
        return tuple(cautions(study, present, front, self.current, [*overdue, *notes, *left_out]))
