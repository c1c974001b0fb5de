"""The values of ill-known inputs at which a design's partial tests stop paying."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from optim.search import search
from optim.stages import counted
from sifopt.analysis.probe import Probe
from sifopt.errors import KeyPath
from sifopt.scoring.design import Design, Record, mean_of, option_of, plan_of, score_design
from sifopt.search.advice import Advice
from sifopt.search.space import problem_of
from sifopt.study import datasheet
from sifopt.study.study import Study

#: The most designs scored in seeking the best plan without partial tests.
_RIVAL_BUDGET = 5_000

#: Changes that make partial tests worse as their argument goes from 0 to 1, and the value there.
_Worsening = Callable[[float], tuple[float, dict[KeyPath, object]]]


@dataclass(frozen=True)
class BreakEven(Record):
    """Where one input tips each balance. None where no value of it does.

    Where the balance is against partial tests at every value, the input's best value is given.
    """

    subsystem: str
    input: str
    value: float
    sil_lost_at: float | None
    no_pfd_gain_at: float | None  #: or PFH gain, against the same design without partial tests
    no_saving_at: float | None  #: against the cheapest passing design without them


def _bare(study: Study, design: Design, index: int) -> Study:
    """The study with other subsystems fixed as in the design, and no partial tests in this one."""
    subsystems = [
        replace(subsystem, decisions={key: (plan_of(part)[key],) for key in subsystem.decisions})
        for subsystem, part in zip(study.subsystems, design.subsystems, strict=True)
    ]
    own = study.subsystems[index]
    none = {"partial_test_interval": (None,), "partial_test_count": (None,)}
    subsystems[index] = replace(own, decisions={**own.decisions, **none}, partial_test_times=())
    return replace(study, subsystems=tuple(subsystems), setting=study.setting.analytic)


def _rivals(study: Study, design: Design, index: int) -> tuple[Design, Design | None]:
    """The same design without partial tests, and the one to beat on cost, if any passes."""
    bare = _bare(study, design, index)
    plans = [dict(plan_of(part)) for part in design.subsystems]
    plans[index] |= {"partial_test_interval": None, "partial_test_count": None}
    same = score_design(bare.subsystems, plans, bare.setting, bare.target)
    if not study.has_costs:
        return same, None
    if not study.target:
        return same, same
    return same, Advice(bare, search(problem_of(bare), budget=_RIVAL_BUDGET)).recommended


def _worsenings(probe: Probe, index: int) -> Iterator[tuple[str, float, _Worsening]]:
    table, at = probe.inputs.subsystem[index], ("subsystem", index)
    components = {(*at, "component", place): each for place, each in enumerate(table.component)}
    equipment = option_of(probe.design.subsystems[index]).equipment

    worn = {path: c for path, c in components.items() if c.wear_per_partial_test} or components
    if probe.represents("wear_per_partial_test"):
        value = max(each.wear_per_partial_test for each in worn.values())
        yield (
            "wear_per_partial_test",
            value,
            lambda x: (x, {(*path, "wear_per_partial_test"): x for path in worn}),
        )

    trip = "partial_test_trip_probability"
    yield trip, table.partial_test_trip_probability, lambda x: (x, {(*at, trip): x})

    # Coverages move together, from all that proof tests find, through the stated ones, to 0.
    weights = [device.failures.lambda_du for device in equipment.devices]
    rates = dict(zip((device.name for device in equipment.devices), weights, strict=True))

    def covering(x: float) -> tuple[float, dict[KeyPath, object]]:
        changes: dict[KeyPath, object] = {}
        found = 0.0
        for path, each in components.items():
            used = datasheet.read(each)
            stated, most = used.partial_test_coverage, used.proof_test_coverage
            share = min(stated * 2 * (1 - x) if x >= 0.5 else most + (stated - most) * 2 * x, most)
            changes |= {
                (*path, "partial_test_coverage"): share,
                (*path, "proof_test_coverage"): most,
            }
            found += rates[each.name] * share
        return found / (sum(weights) or 1), changes

    yield "partial_test_coverage", covering(0.5)[0], covering


def _tipping_points(
    probe: Probe, worsen: _Worsening, bars: list[tuple[str, float | None]]
) -> list[float | None]:
    from scipy.optimize import brentq

    totals = cache(lambda x: probe.totals(worsen(x)[1]))

    def tips_at(score: str, bar: float | None) -> float | None:
        if bar is None or totals(1.0)[score] < bar * (1 - 1e-9):
            return None
        if totals(0.0)[score] >= bar:
            return worsen(0.0)[0]
        if totals(1.0)[score] <= bar * (1 + 1e-9):
            return worsen(1.0)[0]
        return worsen(brentq(lambda x: totals(x)[score] - bar, 0, 1, xtol=1e-12, rtol=1e-6))[0]

    return [tips_at(*each) for each in bars]


def break_evens(probe: Probe) -> tuple[BreakEven, ...]:
    """Wear, trip probability and coverage, for each subsystem that has partial tests."""
    study, found = probe.study, []
    for index, part in enumerate(counted("Finding break-even values", probe.design.subsystems)):
        if not part.partial_tests_per_year:
            continue
        same, rival = _rivals(study, probe.design, index)
        bars = [
            (study.setting.basis, probe.bound),
            (study.setting.mode.mean, sum(map(mean_of, same.subsystems))),
            ("cost_per_year", rival.cost_per_year if rival else None),
        ]
        for key, value, worsen in _worsenings(probe, index):
            found.append(BreakEven(part.name, key, value, *_tipping_points(probe, worsen, bars)))
    return tuple(found)
