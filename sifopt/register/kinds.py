"""What kind of value a column holds, and the unit that its header lends to a bare number."""

import re
from functools import lru_cache

from sifopt.register.headers import NAMES, Column
from sifopt.study import money, quantities, schema

TEXT = ("source", "alternative_for", "currency", "components", "shared_as")
_WORDS = (
    "voting",
    "staggered",
    "objectives",
    "model",
    "sil_basis",
    "hardware_route",
    "target_sil",
    "type",
    "partial_test_equipment_type",
    "systematic_capability",
    "certified_sil",
    "on_detected_failure",
    "bypass_scope",
    "proof_test_only_at_turnaround",
    "beta_factors",
    "greenfield",
    "allow_outlasting",
    "correlated_rates",
    "trips_announced",
    "shutdown",
)
_LISTS = (*schema.DECISIONS, "objectives", "channels", "components", "turnaround_interval")
#: The intervals of work that need not be done.
OPTIONAL_INTERVALS = (
    "partial_test_interval",
    "overhaul_interval",
    "replacement_interval",
    "interval",
)
_NO_UNIT = ("", "-", "fraction", "0-1", "share", "each")


def takes_no_unit(key: str) -> bool:
    """Whether a study key's values are text or words."""
    return key in TEXT or key in _WORDS


def is_list(key: str) -> bool:
    """Whether a study key takes several entries."""
    return key in _LISTS or key in OPTIONAL_INTERVALS or key.endswith(("_times", "_range"))


def holds_figures(column: Column) -> bool:
    """Whether a column is used, for values in which a point or a comma is part of a number."""
    key = column.study_key
    return not takes_no_unit(key) and key not in (
        ("", "channels", "demand_mode", *NAMES, *schema.DESCRIPTION)
    )


def money_unit(column: Column) -> tuple[str, str] | None:
    """The multiplier and the currency in the header of a column of money."""
    if not money.is_money(column.study_key):
        return None
    each = "y|yr|year" if column.key.endswith("_per_year") else "test|event"
    return money.unit_of(re.sub(rf" ?(/|per) ?({each})$", "", column.unit))


@lru_cache(maxsize=4096)
def unit_of(column: Column) -> str:
    """What follows a bare number of the column."""
    if column.unit in _NO_UNIT:
        return ""
    if found := money_unit(column):
        return "k" if found[0] == "t" else found[0]
    if (
        column.key.endswith(("_per_year", "discount_rate"))
        and quantities.rate_unit(column.unit) == 1 / quantities.HOURS["y"]
    ):
        return ""
    if column.unit == "fit":
        return "FIT"
    # "1e-6/h" is a multiplier and a unit, and must not run into the cell's number.
    return re.sub(r"^(?:1?e|10 ?\^? ?)(-\d+)", r"x10^\1", column.unit)
