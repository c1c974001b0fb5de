"""Analyses as the API returns them. They are apart, so that a search need not import them."""

from dataclasses import dataclass

from sifopt import words
from sifopt.analysis import comparison
from sifopt.analysis import sensitivity as sensitivities
from sifopt.output.measures import measure_in


@dataclass(frozen=True, repr=False)
class Sensitivity(words.Shown, sensitivities.Sensitivity):
    """What ``sifopt sensitivity`` prints."""

    design: str
    warnings: tuple[str, ...]

    def _shown(self) -> words.Display:
        from sifopt.output.sensitivities import swings_table

        measure = measure_in(self)
        title = f"What moves {measure.mode.label} of {measure.whose(self.design)}"
        return words.Display(title, swings_table(self, measure.mode.mean))


class Comparison(words.Shown, comparison.Comparison):
    """What ``sifopt compare`` prints."""

    def _shown(self) -> words.Display:
        from sifopt.output.checks import comparison_table, judged

        each = (f"{one.model} {judged(one)}" for one in self.models)
        return words.Display(", ".join(each), comparison_table(self))
