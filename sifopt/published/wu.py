"""Wu and others: their tables by their formulas, and their HIPPS valves by the exact model."""

from collections.abc import Iterator
from math import sqrt
from typing import NamedTuple

from objectives.sil import LOW_DEMAND
from pfdavg import exact, wu
from pfdavg.hardware import Component, Hardware
from pfdavg.model import Model
from pfdavg.schedule import YEAR, Schedule
from sifopt.published.check import Check

SOURCE = (
    "Wu, Zhang, Lundteigen, Liu and Zheng, "
    "Reliability assessment for final elements of SISs with time dependent failures"
)


class Case(NamedTuple):
    """The paper's HIPPS valves (Table 4) and a test plan. ``rate`` is one over the Weibull scale.

    The coverage is its (λ_PT / λ)^α = (3.464 / 4)².
    """

    channels: int = 1
    shape: float = 2.0
    rate: float = 4e-6
    proof: float = YEAR
    partial: float | None = None
    coverage: float = 0.75

    @property
    def hardware(self) -> Hardware:
        """One valve, or two of which either suffices."""
        valve = Component(
            self.rate,
            partial_test_coverage=self.coverage,
            weibull_shape=self.shape,
            reference_age=1 / self.rate,
        )
        return Hardware(1, ((valve,),) * self.channels)

    @property
    def schedule(self) -> Schedule:
        """The test plan."""
        return Schedule(self.proof, self.partial)

    def pfd(self, model: Model, interval: int = 1) -> float:
        """The mean PFD over one proof interval, counted from 1."""
        assert model.by_interval
        return float(model.by_interval(self.hardware, self.schedule, interval * self.proof)[-1])


class Entry(NamedTuple):
    """One cell of a formula column."""

    label: str
    case: Case
    printed: float


def _row(label: str, case: Case, single: float, pair: float) -> list[Entry]:
    return [
        Entry(f"1oo1, {label}", case, single),
        Entry(f"1oo2, {label}", case._replace(channels=2), pair),
    ]


def _plan(partial: float | None) -> str:
    return f"partial test every {partial} h" if partial else "no partial test"


# Each row ends with the 1oo1 and the 1oo2 figure.
_BY_SHAPE = (
    (1.0, 1.75e-2, 4.09e-4),
    (1.3, 5.57e-3, 4.57e-5),
    (1.5, 2.62e-3, 1.08e-5),
    (1.8, 8.57e-4, 1.25e-6),
    (2.0, 4.09e-4, 3.01e-7),
    (2.5, 6.57e-5, 8.80e-9),
)
_BY_RATE = (
    (2e-6, 1.02e-4, 1.88e-8),
    (4e-6, 4.09e-4, 3.01e-7),
    (6e-6, 9.21e-4, 1.52e-6),
    (8e-6, 1.64e-3, 4.82e-6),
    (1e-5, 2.56e-3, 1.18e-5),
    (2e-5, 1.02e-2, 1.88e-4),
)
_YEARLY = (
    (1460, 1.75e-4, 8.16e-8),
    (2190, 2.07e-4, 1.07e-7),
    (2920, 2.39e-4, 1.29e-7),
    (4380, 2.94e-4, 1.62e-7),
)
_THREE_YEARLY = (
    (1460, 1.15e-3, 3.35e-6),
    (2190, 1.26e-3, 4.20e-6),
    (2920, 1.36e-3, 5.03e-6),
    (4380, 1.57e-3, 6.57e-6),
    (None, 3.67e-3, 2.40e-5),
)

#: The formula columns, by the number of their table.
TABLES = {
    1: [
        entry
        for shape, single, pair in _BY_SHAPE
        for entry in _row(f"shape {shape:g}", Case(shape=shape), single, pair)
    ],
    2: [
        entry
        for rate, single, pair in _BY_RATE
        for entry in _row(f"1/scale {rate:.0e} /h", Case(rate=rate), single, pair)
    ],
    3: [
        entry
        for partial, single, pair in _YEARLY
        for entry in _row(_plan(partial), Case(partial=partial), single, pair)
    ],
    5: [
        entry
        for years, rows in ((1, (*_YEARLY, (None, 4.09e-4, 3.01e-7))), (3, _THREE_YEARLY))
        for partial, single, pair in rows
        for entry in _row(
            f"{years} y, {_plan(partial)}", Case(proof=years * YEAR, partial=partial), single, pair
        )
    ],
}

_THREE_DIGITS = (5e-3, "Printed to three digits, which round by up to 0.5 %.")
_FOUR_DIGITS = (5e-4, "Recomputed separately to four digits, which round by up to 0.05 %.")
_LOW_IN_PRINT = (0.02, "This column is printed up to 2 % below the paper's own Eqs. 12 and 23.")


def _formula_columns() -> Iterator[Check]:
    for number, entries in TABLES.items():
        for label, case, printed in entries:
            low_in_print = case.proof > YEAR and case.channels == 2
            tolerance, why = _LOW_IN_PRINT if low_in_print else _THREE_DIGITS
            yield Check(f"Table {number}: {label}", printed, case.pfd(wu.MODEL), tolerance, why)


def _formula_faults() -> Iterator[Check]:
    """What the 1oo2 formulas give where they go wrong."""
    # With no partial test, Eq. 23 is Eq. 12 for each share of the hazard, summed.
    split = sum(Case(2, rate=4e-6 * sqrt(share)).pfd(wu.MODEL) for share in (0.75, 0.25))
    yield Check("Eq. 23 with no partial test", 1.88e-7, split, *_THREE_DIGITS)
    fifth = Case(2).pfd(wu.MODEL, 5)
    yield Check("Eq. 15: 1oo2, interval 5", 2.5e-4, fifth, 0.02, "Half of the second digit.")


def _exact_figures() -> Iterator[Check]:
    pairs = ((1460, 1, 5.279e-8), (4380, 1, 1.630e-7), (None, 5, 3.817e-5))
    for partial, interval, value in pairs:
        ours = Case(2, partial=partial).pfd(exact.MODEL, interval)
        name = f"Exact: 1oo2, {_plan(partial)}, interval {interval}"
        yield Check(name, value, ours, *_FOUR_DIGITS)
    singles = {
        None: (4.091e-4, 1.635e-3, 2.859e-3, 4.081e-3, 5.301e-3),
        2190: (2.078e-4, 7.446e-4, 1.281e-3, 1.817e-3, 2.353e-3),
    }
    for partial, values in singles.items():
        for interval, value in enumerate(values, 1):
            ours = Case(partial=partial).pfd(exact.MODEL, interval)
            name = f"Exact: 1oo1, {_plan(partial)}, interval {interval}"
            yield Check(name, value, ours, *_FOUR_DIGITS)


def _petri_nets() -> Iterator[Check]:
    """The exact model against the paper's simulations."""
    for partial, low, high in ((1460, 4.3e-8, 9.0e-8), (4380, 1.53e-7, 2.45e-7)):
        yield Check(
            f"Petri net, Table 3: 1oo2, {_plan(partial)}",
            (low + high) / 2,
            Case(2, partial=partial).pfd(exact.MODEL),
            (high - low) / (high + low),
            "The middle and half width of its 95 % interval.",
        )
    misprinted = (
        ("Table 2: 1oo2, 1/scale 1e-05 /h", Case(2, rate=1e-5), 1.16e-5, 1.95e-3, 1e8),
        (f"Table 3: 1oo2, {_plan(2920)}", Case(2, partial=2920), 1.23e-7, 1.67e-4, 1e8),
        (f"Table 3: 1oo1, {_plan(4380)}", Case(1, partial=4380), 2.97e-4, 1.05e-2, 1e7),
    )
    for name, case, mean, deviation, histories in misprinted:
        yield Check(
            f"Petri net, {name}",
            mean,
            case.pfd(exact.MODEL),
            1.96 * deviation / sqrt(histories) / mean,
            "Its 95 % interval is misprinted, so it is rebuilt from the printed deviation.",
        )


def _sil_3() -> Iterator[Check]:
    """Section 5.1.2: for how many of five yearly intervals SIL 3 holds."""
    for model in (wu.MODEL, exact.MODEL):
        for channels, partial, count in ((1, None, 1), (1, 2190, 2), (2, None, 5), (2, 2190, 5)):
            case = Case(channels, partial=partial)
            ours = sum(case.pfd(model, interval) < LOW_DEMAND.bounds[2] for interval in range(1, 6))
            name = f"Intervals at SIL 3, {model.name}: 1oo{channels}, {_plan(partial)}"
            yield Check(name, count, ours, 0, "A count.")


def checks() -> Iterator[Check]:
    """Tables 1, 2, 3 and 5, the faults of the 1oo2 formulas, and the exact model on their cases."""
    yield from _formula_columns()
    yield from _formula_faults()
    yield from _exact_figures()
    yield from _petri_nets()
    yield from _sil_3()
