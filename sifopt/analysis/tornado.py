"""What moves PFDavg or PFH, and cost: each input taken low and high, with the design held."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from objectives.uncertainty import Lognormal
from optim.stages import counted
from pfdavg.schedule import YEAR
from sifopt.analysis.probe import Probe
from sifopt.errors import KeyPath
from sifopt.scoring.design import Record
from sifopt.study import datasheet
from sifopt.study.schema import ComponentTable, FurtherTestTable, Table

#: The unit in which each kind of input is written. Shares have none, and stop at 0.99.
_RATES = (
    "lambda_du",
    "lambda_dd",
    "lambda_s",
    "lambda_sd",
    "lambda_su",
    "lambda_d",
    "lambda_du_with_partial_test",
    "pfh",
    "degradation_rate",
    "lambda_du_degraded",
    "demand_rate",
)
_TIMES = ("mttr", "mrt", "bypass_per_proof_test", "weibull_scale")
_SHARES = (
    "beta",
    "beta_d",
    "beta_s",
    "wear_per_partial_test",
    "wear_per_proof_test",
    "pfd",
    "fixed_pfd",
    "discount_rate",
    "partial_test_trip_probability",
    "partial_test_unavailability",
    "left_disabled_per_proof_test",
    "left_disabled_per_partial_test",
    "wear",
    "trip_probability",
)
_UNITS = dict.fromkeys(_RATES, "/h") | dict.fromkeys(_TIMES, "h") | dict.fromkeys(_SHARES, "")
_HIGHEST = dict.fromkeys(_SHARES, 0.99) | {"demand_rate": 1 / YEAR, "weibull_scale": 1e15}
_HIGHEST |= dict.fromkeys(_RATES[:-1], 1e6) | dict.fromkeys(_TIMES[:-1], 1e7)
#: What an error factor scales.
_DOUBTED = ("lambda_du", "weibull_scale", *datasheet.IN_PLACE_OF_LAMBDA_DU, "fixed_pfd")
#: Where a proof test is taken as perfect, doubling what it misses would show nothing.
_DOUBTED_PERFECTION = 0.95


@dataclass(frozen=True)
class Swing(Record):
    """One input, and the function's figures at its low and its high value."""

    input: str
    unit: str
    basis: str  #: how ``low`` and ``high`` were chosen
    value: float
    low: float
    high: float
    pfd_avg_at_low: float
    pfd_avg_at_high: float
    cost_per_year_at_low: float
    cost_per_year_at_high: float
    pfh_at_low: float | None  #: only in high demand
    pfh_at_high: float | None

    @property
    def judged(self) -> tuple[float, float]:
        """PFDavg, or in high demand PFH, at the low and the high value."""
        if self.pfh_at_low is None or self.pfh_at_high is None:
            return self.pfd_avg_at_low, self.pfd_avg_at_high
        return self.pfh_at_low, self.pfh_at_high


_Ends = tuple[str, float, float, float]


def _missed_share(value: float) -> _Ends:
    if value == 1:
        return "5 % missed", value, _DOUBTED_PERFECTION, value
    return "missed share doubled and halved", value, max(2 * value - 1, 0), (1 + value) / 2


def _coverage_ends(table: ComponentTable, key: str) -> _Ends:
    used = datasheet.read(table)
    value = getattr(table if key == "diagnostic_coverage" else used, key) or 0.0
    basis, _, low, high = _missed_share(value)
    if stated := getattr(table, f"{key}_range", None):
        basis, (low, high) = "stated range", stated
    if key == "partial_test_coverage" and isinstance(table.proof_test_coverage, float):
        high = min(high, used.proof_test_coverage)
    return basis, value, min(low, high), high


def _ends(table: Table, key: str) -> _Ends | None:
    if key.endswith("_coverage") and isinstance(table, ComponentTable):
        ends = _coverage_ends(table, key)
        # A coverage that comes from a certificate's second row is varied there.
        own = key != "partial_test_coverage" or table.states(key) or table.states(f"{key}_range")
        return ends if ends[1] and own else None
    value = getattr(table, key)
    if key == "pfd" and isinstance(value, tuple):
        value = value[-1][1]  # a table moves as a whole, and its last figure stands for it
    if not value or not (key in _UNITS or key == "price" or key.endswith("cost")):
        return None
    if stated := getattr(table, f"{key}_range", None):
        return "stated range", value, stated[0], stated[1]
    if key in _DOUBTED and isinstance(table, ComponentTable) and table.error_factor > 1:
        factors = Lognormal(table.error_factor).quantile(np.array([0.05, 0.95]))
        if key == "weibull_scale":
            factors = factors[::-1] ** (-1 / table.weibull_shape)
        basis, (low, high) = "5th to 95th percentile", (value * factors).tolist()
    else:
        basis, low, high = "halved and doubled", value / 2, 2 * value
    if key == "lambda_du_with_partial_test" and isinstance(table, ComponentTable):
        high = min(high, datasheet.read(table).lambda_du)
    lowest = 1.0 if key == "weibull_scale" else 0.0
    return basis, value, max(low, lowest), min(high, _HIGHEST.get(key, 1e30))


def _tables(probe: Probe) -> Iterator[tuple[str, KeyPath, Table]]:
    yield "", (), probe.inputs
    if probe.inputs.economics:
        yield "", ("economics",), probe.inputs.economics
    for index, subsystem in enumerate(probe.inputs.subsystem):
        yield f"{subsystem.name}.", ("subsystem", index), subsystem
        for place, component in enumerate(subsystem.component):
            yield (
                f"{subsystem.name}.{component.name}.",
                ("subsystem", index, "component", place),
                component,
            )
        for place, test in enumerate(subsystem.test):
            yield f"{subsystem.name}.{test.name}.", ("subsystem", index, "test", place), test


def _at(probe: Probe, table: Table, path: KeyPath, value: float) -> dict[str, float]:
    key = str(path[-1])
    changes: dict[KeyPath, object] = {}
    if isinstance(table, ComponentTable) and key != "lambda_du_with_partial_test":
        # Held, since a certificate's two rows move together.
        partial = datasheet.read(table).partial_test_coverage
        most = value if key == "proof_test_coverage" else 1.0
        changes[*path[:-1], "partial_test_coverage"] = min(partial, most)
    changes[path] = value
    if key == "pfd" and isinstance(points := getattr(table, key), tuple):
        changes[path] = tuple((time, pfd * value / points[-1][1]) for time, pfd in points)
    return probe.totals(changes)


def _inputs(probe: Probe, table: Table) -> Iterator[tuple[tuple[str, ...], _Ends]]:
    for key in type(table).model_fields:
        if key == "proof_test_coverage" and not probe.represents(key):
            continue
        if ends := _ends(table, key):
            yield (key,), ends
    if isinstance(table, FurtherTestTable):
        shares = (table.coverage or {}).items()
        yield from ((("coverage", name), _missed_share(share)) for name, share in shares if share)


def tornado(probe: Probe) -> tuple[Swing, ...]:
    """The inputs that move PFDavg, PFH or cost, from the widest swing in the one that is judged."""
    swings = []
    for prefix, path, table in counted("Varying each input", list(_tables(probe))):
        for keys, ends in _inputs(probe, table):
            low, high = (_at(probe, table, (*path, *keys), value) for value in ends[2:])
            pfds = min(low["pfd_avg"], 1), min(high["pfd_avg"], 1)
            costs = low["cost_per_year"], high["cost_per_year"]
            pfhs = (None, None) if probe.design.pfh is None else (low["pfh"], high["pfh"])
            swing = Swing(
                prefix + ".".join(keys), _UNITS.get(keys[0], ""), *ends, *pfds, *costs, *pfhs
            )
            at_low, at_high = zip(swing.judged, costs, strict=True)
            if not np.allclose(at_low, at_high, rtol=1e-9, atol=0):
                swings.append(swing)
    return tuple(sorted(swings, key=lambda s: -abs(s.judged[1] - s.judged[0])))
