"""A plant as the API returns it. It is apart, so that other calls need not import registers."""

from copy import deepcopy
from typing import Any

from sifopt import words
from sifopt.plant import totals


class Plant(words.Shown, totals.Plant):
    """What ``sifopt plant`` prints."""

    def to_dict(self) -> dict[str, Any]:
        """A copy of it as ``--json`` prints it."""
        return deepcopy(super().to_dict())

    def _shown(self) -> words.Display:
        from sifopt.output.plant_summary import attention_table, headlines

        return words.Display(" ".join(headlines(self)[:2]).rstrip("."), attention_table(self))

    def _notices(self) -> list[str]:
        from sifopt.output.plant_summary import doubts

        return [*(f"To check: {each}" for each in doubts(self.sifs, 15)), *self.warnings]
