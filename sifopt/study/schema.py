"""The keys of a study file and the parser of each.

Every key is optional here, so that a file with mistakes still yields a partial study in which
``rules`` can find the rest of them. ``rules`` also knows which keys are required.
"""

from functools import lru_cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, PlainValidator

from pfdavg.hardware import SINGLE, Voting
from pfdavg.models import MODELS
from sifopt.study import capacity, evidence, money, quantities, values
from sifopt.study.fitted import channel_numbers, parse_fitted
from sifopt.study.values import Span, menu, one_of, within

FORMAT = 1
OBJECTIVES = (
    "pfd_avg",
    "pfd_worst_year",
    "pfd_whole_cycles",
    "pfh",
    "pfh_worst_year",
    "tests_per_year",
    "partial_tests_per_year",
    "proof_tests_per_year",
    "other_tests_per_year",
    "replacements_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
)

#: The score that each ``sil_basis`` reads the SIL from.
BASES = {"mission": "pfd_avg", "worst-year": "pfd_worst_year", "whole-cycles": "pfd_whole_cycles"}
HIGH_DEMAND_BASES = {"mission": "pfh", "worst-year": "pfh_worst_year"}

_PROOF_COUNT = values.whole(1, capacity.PLACED_TESTS)
_PARTIAL_COUNT = values.whole(0, capacity.PLACED_TESTS)


def _remembering(parse: values.Parser[Any]) -> PlainValidator:
    """Each text or list of texts is parsed once, since a plant's functions repeat most of them."""
    known = lru_cache(256)(lambda text: parse(text if isinstance(text, str) else list(text)))

    def parsed(value: object) -> Any:
        if type(value) is list and all(type(each) is str for each in value):
            return known(tuple(value))
        return known(value) if type(value) is str else parse(value)

    return PlainValidator(parsed)


By = _remembering
Text = Annotated[str, By(values.text)]
Money = Annotated[float, By(money.amount)]
MaybeMoney = Annotated[float | None, By(money.amount)]
Limit = Annotated[float | None, By(quantities.number)]
Fraction = Annotated[float, By(quantities.fraction)]
MaybeFraction = Annotated[float | None, By(quantities.fraction)]
Mishap = Annotated[float, By(within(quantities.fraction, 0, 0.99, "Use a chance up to 0.99."))]
Downtime = Annotated[float, By(within(quantities.duration, 0, 1e7, "Use a shorter time."))]
Life = Annotated[float | None, By(within(quantities.period, 1, 1e15, "Use 1 h to 1e15 h."))]
Rate = Annotated[float, By(within(quantities.rate, 0, 1e6, 'Check the unit: "2.5e-6 /h".'))]
Range = Annotated[tuple[float, float] | None, By(values.fraction_range)]
Flag = Annotated[bool, By(quantities.boolean)]
Sil = Annotated[int | None, By(quantities.sil)]
ElementType = Annotated[Any, By(one_of("AB"))]
Route = Annotated[Any, By(one_of(["61511", "1H", "2H", "none"]))]
Intervals = tuple[float | None, ...] | Span
OptionalIntervals = Annotated[Intervals, By(values.intervals(values.interval_or_none))]


class Table(BaseModel):
    """A TOML table that allows no unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def states(self, key: str) -> bool:
        """Whether the file gives this key."""
        return key in self.__pydantic_fields_set__


class Today(Table):
    """``current``: today's value of each decision of the table that holds it."""

    def settles(self, key: str) -> bool:
        """Whether it gives this decision, or the interval or count that stands in for it."""
        kind = key.removesuffix("_interval").removesuffix("_count")
        return any(map(self.states, (key, f"{kind}_interval", f"{kind}_count")))


class ComponentToday(Today):
    """A component's ``current``."""

    voting: Annotated[Voting, By(values.inner_voting)] = SINGLE
    replacement_interval: Annotated[float | None, By(values.interval_or_none)] = None


class FurtherTestToday(Today):
    """A further test's ``current``."""

    interval: Annotated[float | None, By(values.interval_or_none)] = None


class FurtherTestTable(Table):
    """``[[subsystem.test]]``."""

    name: Text = ""
    source: Text = ""
    interval: OptionalIntervals = (None,)
    current: FurtherTestToday | None = None
    coverage: Annotated[dict[str, float] | None, By(values.coverages)] = None
    cost: Money = 0.0
    shutdown: Flag = False
    trip_probability: Fraction = 0.0
    wear: Fraction = 0.0


class ComponentTable(Table):
    """``[[subsystem.component]]``."""

    name: Text = ""
    source: Text = ""
    alternative_for: Text = ""
    channels: Annotated[tuple[int, ...], By(channel_numbers)] = ()
    lambda_du: Rate = 0.0
    lambda_dd: Rate = 0.0
    lambda_s: Rate = 0.0
    lambda_sd: Rate = 0.0
    lambda_su: Rate = 0.0
    lambda_d: Rate = 0.0
    diagnostic_coverage: MaybeFraction = None
    safe_failure_fraction: MaybeFraction = None
    lambda_du_with_partial_test: Rate = 0.0
    pfh: Annotated[float, By(within(quantities.hourly_rate, 0, 1, "Use one like 2.5e-9."))] = 0.0
    pfd: Annotated[Any, By(values.stated_pfd)] = None
    pfd_interval: Annotated[float | None, By(values.interval)] = None
    fixed_pfd: Mishap = 0.0
    partial_test_coverage: Annotated[float, By(evidence.partial_test_coverage)] = 0.0
    proof_test_coverage: Annotated[Any, By(evidence.proof_test_coverage)] = 1.0
    partial_test_coverage_range: Range = None
    proof_test_coverage_range: Range = None
    error_factor: Annotated[
        float, By(within(quantities.number, 1, 100, "Use 1 to 100, like 3."))
    ] = 1.0
    weibull_shape: Annotated[float, By(within(quantities.number, 0.2, 10, "Use 0.2 to 10."))] = 1.0
    useful_life: Life = None
    weibull_scale: Life = None
    wear_per_partial_test: Fraction = 0.0
    wear_per_proof_test: Fraction = 0.0
    degradation_rate: Rate = 0.0
    lambda_du_degraded: Rate = 0.0
    type: ElementType = None
    systematic_capability: Sil = None
    certified_sil: Sil = None
    internal_fault_tolerance: Annotated[int, By(values.whole(0, quantities.MOST_CHANNELS - 1))] = 0
    price: Money = 0.0
    rated_strokes: Annotated[
        float | None, By(within(quantities.number, 1, 1e30, "Use 1 or more, or leave it out."))
    ] = None
    voting: Annotated[tuple[Voting, ...], By(menu(values.inner_voting))] = (SINGLE,)
    trips_announced: Flag = False
    replacement_interval: OptionalIntervals = (None,)
    replacement_cost: MaybeMoney = None
    current: ComponentToday | None = None


class CurrentTable(Today):
    """A subsystem's ``current``."""

    voting: Annotated[Voting | None, By(quantities.voting)] = None
    proof_test_interval: Annotated[float | None, By(values.interval)] = None
    partial_test_interval: Annotated[float | None, By(values.interval_or_none)] = None
    overhaul_interval: Annotated[float | None, By(values.interval_or_none)] = None
    staggered: Flag = False
    proof_test_count: Annotated[int | None, By(_PROOF_COUNT)] = None
    partial_test_count: Annotated[int | None, By(_PARTIAL_COUNT)] = None
    components: Annotated[tuple[str, ...], By(menu(values.text))] = ()


class SubsystemTable(Table):
    """``[[subsystem]]``."""

    name: Text = ""
    shared_as: Annotated[str, By(values.label)] = ""
    voting: Annotated[tuple[Voting, ...], By(menu(quantities.voting))] = ()
    proof_test_interval: Annotated[Intervals, By(values.intervals(values.interval))] = (None,)
    partial_test_interval: OptionalIntervals = (None,)
    overhaul_interval: OptionalIntervals = (None,)
    staggered: Annotated[tuple[bool, ...], By(menu(quantities.boolean))] = (False,)
    proof_test_count: Annotated[tuple[int | None, ...], By(menu(_PROOF_COUNT))] = (None,)
    partial_test_count: Annotated[tuple[int | None, ...], By(menu(_PARTIAL_COUNT))] = (None,)
    current: CurrentTable | None = None
    fitted: Annotated[Any, By(parse_fitted)] = None
    proof_test_only_at_turnaround: Flag = False
    hardware_route: Route = None
    on_detected_failure: Annotated[str, By(one_of(["repair", "trip"]))] = "repair"
    beta: Fraction = 0.0
    beta_range: Range = None
    beta_d: MaybeFraction = None
    beta_s: MaybeFraction = None
    beta_factors: Annotated[dict[Voting, float] | None, By(values.beta_factors)] = None
    mttr: Downtime = 0.0
    mrt: Downtime = 0.0
    proof_test_times: Annotated[tuple[float, ...], By(values.times)] = ()
    partial_test_times: Annotated[tuple[float, ...], By(values.times)] = ()
    partial_test_trip_probability: Fraction = 0.0
    partial_test_unavailability: Fraction = 0.0
    partial_test_equipment_type: ElementType = None
    bypass_per_proof_test: Downtime = 0.0
    bypass_scope: Annotated[Any, By(one_of(["channel", "subsystem"]))] = "channel"
    left_disabled_per_proof_test: Mishap = 0.0
    left_disabled_per_partial_test: Mishap = 0.0
    partial_test_equipment_cost: Money = 0.0
    partial_test_cost: Money = 0.0
    proof_test_cost: Money = 0.0
    shutdown_cost: Money = 0.0
    overhaul_cost: Money = 0.0
    repair_cost: Money = 0.0
    modification_cost: Money = 0.0
    component: tuple[ComponentTable, ...] = ()
    test: tuple[FurtherTestTable, ...] = ()

    @property
    def has_current(self) -> bool:
        """Whether it, or one of its components or tests, gives today's values."""
        return any(each.states("current") for each in (self, *self.component, *self.test))

    @property
    def alternatives(self) -> dict[str, list[ComponentTable]]:
        """The components to choose from, for each place that has more than one."""
        groups: dict[str, list[ComponentTable]] = {}
        for each in self.component:
            groups.setdefault(each.alternative_for, []).append(each)
        return {name: group for name, group in groups.items() if name and len(group) > 1}


class SearchTable(Table):
    """``[search]``."""

    objectives: Annotated[tuple[str, ...], By(menu(one_of(OBJECTIVES)))] = ()
    max_tests_per_year: Limit = None
    max_spurious_trips_per_year: Limit = None
    max_cost_per_year: MaybeMoney = None


class EconomicsTable(Table):
    """``[economics]``."""

    currency: Text = ""
    discount_rate: Fraction = 0.0
    spurious_trip_cost: Money = 0.0
    demand_rate: Annotated[float, By(quantities.rate)] = 0.0
    accident_cost: Money = 0.0


class StudyTable(Table):
    """The top level."""

    format: Annotated[int, By(values.whole(1, 1_000_000))] = FORMAT
    name: Text = ""
    hazard: Text = ""
    safe_state: Text = ""
    revision: Annotated[str, By(values.revision)] = ""
    author: Text = ""
    mission_time: Annotated[float, By(values.mission)] = 0.0
    turnaround_interval: Annotated[tuple[float, ...], By(values.turnarounds)] = ()
    current_turnaround_interval: Annotated[float | None, By(values.interval)] = None
    turnaround_cost: Money = 0.0
    greenfield: Flag = False
    allow_outlasting: Flag = False
    correlated_rates: Flag = False
    target_sil: Sil = None
    target_pfd: Annotated[
        float | None, By(within(quantities.fraction, 1e-30, 1, "Use a PFD above 0, like 5e-4."))
    ] = None
    target_rrf: Annotated[
        float | None, By(within(quantities.number, 1, 1e30, "Use 1 or more, like 500."))
    ] = None
    target_pfh: Annotated[
        float | None, By(within(quantities.hourly_rate, 1e-30, 1, "Use a PFH above 0, like 5e-8."))
    ] = None
    demand_mode: Annotated[str, By(one_of(["low", "high", "continuous"]))] = "low"
    required_margin: Annotated[float, By(quantities.margin)] = 0.0
    target_confidence: Annotated[
        float | None, By(within(quantities.fraction, 0.01, 0.99, "Use 0.01 to 0.99, like 0.9."))
    ] = None
    sil_basis: Annotated[str, By(one_of(BASES))] = "mission"
    hardware_route: Route = "61511"
    model: Annotated[str, By(one_of(MODELS))] = "exact"
    search: SearchTable | None = None
    economics: EconomicsTable | None = None
    subsystem: tuple[SubsystemTable, ...] = ()

    @property
    def turnarounds(self) -> tuple[float, ...]:
        """The candidate intervals. Unless others are offered, today's goes on."""
        today = self.current_turnaround_interval
        return self.turnaround_interval or ((today,) if today else ())

    @property
    def high_demand(self) -> bool:
        """Whether it is judged by PFH."""
        return self.demand_mode != "low"

    @property
    def target_figure(self) -> float | None:
        """``target_pfh``, or the lower of ``target_pfd`` and one over ``target_rrf``."""
        stated = self.target_pfh, self.target_pfd, self.target_rrf and 1 / self.target_rrf
        return min(filter(None, stated), default=None)


#: Each kind of table, by the key that leads to it, with the way a file opens it.
TABLES: dict[str, tuple[type[Table], str]] = {
    "": (StudyTable, "the top of the file, above every [table]"),
    "search": (SearchTable, "[search]"),
    "economics": (EconomicsTable, "[economics]"),
    "subsystem": (SubsystemTable, "[[subsystem]]"),
    "component": (ComponentTable, "[[subsystem.component]]"),
    "test": (FurtherTestTable, "[[subsystem.test]]"),
    "current": (CurrentTable, "current = { ... }"),
}
#: The ``current`` of each kind of table that has decisions.
TODAYS: dict[str, type[Today]] = {
    "subsystem": CurrentTable,
    "component": ComponentToday,
    "test": FurtherTestToday,
}
#: Words about the function, on which no figure depends.
DESCRIPTION = ("hazard", "safe_state", "revision", "author")
#: The decisions that are keys of a subsystem. The choice of components comes from alternative_for.
DECISIONS = tuple(key for key in CurrentTable.model_fields if key != "components")
