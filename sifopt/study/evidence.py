"""A coverage given by its evidence, or as a share of what partial tests leave."""

from dataclasses import dataclass
from typing import NamedTuple

from pfdavg import coverage
from sifopt.errors import shown
from sifopt.study import quantities
from sifopt.study.values import entry, table_of, text

#: Weights typed to the nearest percent, such as three of 33 %, may miss 100 % by this much.
_WEIGHT_SLACK = 0.0101


@dataclass(frozen=True)
class Evidence:
    """The two factors of a coverage."""

    revealability: float
    reliability: float

    @property
    def coverage(self) -> float:
        """The share of the dangerous undetected rate that the test finds."""
        return self.revealability * self.reliability


class OfRemainder(NamedTuple):
    """A proof test's coverage of the failures that the partial test does not find."""

    share: float


def _mode(value: object) -> coverage.FailureMode:
    table = table_of(value, ("weight", "revealability"), optional=("name",))
    if "name" in table:
        entry(table, "name", text)
    return coverage.FailureMode(
        entry(table, "weight", quantities.fraction),
        entry(table, "revealability", quantities.fraction),
    )


def _modes(value: object) -> float:
    if not isinstance(value, list) or not value:
        example = '[{ weight = "40 %", revealability = "100 %" }, ...]'
        raise ValueError(f"{shown(value)} lists no failure modes. Write it like {example}.")
    modes = [_mode(each) for each in value]
    if abs((total := sum(mode.weight for mode in modes)) - 1) > _WEIGHT_SLACK:
        raise ValueError(
            f"[...] has weights that add up to {100 * total:g} %. Make them add up to 100 %, "
            "listing the modes that the test cannot reveal too."
        )
    return coverage.revealability(modes)


def _checklist(value: object) -> float:
    table = table_of(value, tuple(coverage.CHECKLIST))
    return coverage.reliability({key: entry(table, key, quantities.boolean) for key in table})


def evidence(value: object) -> Evidence:
    """Failure modes, with either the checklist's answers or a stated reliability."""
    table = table_of(value, ("failure_modes",), optional=("checklist", "reliability"))
    if ("checklist" in table) == ("reliability" in table):
        raise ValueError(
            "{...} needs either checklist or reliability. Give one of them; "
            "sifopt coverage prints the checklist."
        )
    trust = (
        entry(table, "checklist", _checklist)
        if "checklist" in table
        else entry(table, "reliability", quantities.fraction)
    )
    return Evidence(entry(table, "failure_modes", _modes), trust)


def partial_test_coverage(value: object) -> float:
    """A fraction, or its evidence."""
    return evidence(value).coverage if isinstance(value, dict) else quantities.fraction(value)


def proof_test_coverage(value: object) -> float | OfRemainder:
    """A fraction, its evidence, or ``{ of_remainder = ... }``."""
    if isinstance(value, dict) and "of_remainder" in value:
        table = table_of(value, ("of_remainder",))
        return OfRemainder(entry(table, "of_remainder", quantities.fraction))
    return partial_test_coverage(value)


def blank_form() -> str:
    """A commented evidence file to fill in."""
    questions = "".join(
        f"{f'{key} = false':<33}# {item.text} (weight {item.weight})\n"
        for key, item in coverage.CHECKLIST.items()
    )
    return (
        "# Evidence for the coverage of a test. The figures are placeholders: put in your own.\n"
        "# weight: the mode's share of lambda_du. revealability: how much of it shows.\n"
        "failure_modes = [\n"
        '  { name = "Sticks open", weight = "50 %", revealability = "90 %" },\n'
        '  { name = "Closes too slowly", weight = "25 %", revealability = "50 %" },\n'
        '  { name = "Leaks when shut", weight = "25 %", revealability = 0 },\n'
        "]\n\n"
        "# true earns its weight and false earns half. Put true where one does not apply.\n"
        f"[checklist]\n{questions}"
    )
