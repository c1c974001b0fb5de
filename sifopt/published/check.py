"""One published figure beside ours."""

from typing import NamedTuple


class Check(NamedTuple):
    """``tolerance`` is relative to the published value, and ``why`` says why it is what it is."""

    figure: str
    published: float
    ours: float
    tolerance: float
    why: str

    @property
    def difference(self) -> float:
        """Ours over the published value, less 1; the plain difference from a published 0."""
        return self.ours / self.published - 1 if self.published else self.ours

    @property
    def passed(self) -> bool:
        """Whether the difference is within the tolerance."""
        return bool(abs(self.difference) <= self.tolerance)
