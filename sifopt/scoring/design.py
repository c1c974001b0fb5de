"""A scored design, with the fields that JSON output has."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from objectives.cost import cost_of_turnarounds
from objectives.equipment import Option, Setting
from objectives.scores import COLUMN, SUMMED, combine, score
from objectives.sil import HIGH_DEMAND, HIGHEST_SIL, LOW_DEMAND, Mode, Target, mode_of
from pfdavg.arrays import Floats
from pfdavg.hardware import SINGLE
from sifopt import words
from sifopt.scoring.extras import extra_scores
from sifopt.scoring.uneven import placed
from sifopt.study.study import Plan, Subsystem

#: What can cap a SIL, besides the PFD or the PFH.
TOLERANCE, CAPABILITY = "fault tolerance", "systematic capability"
_PLAIN = {float, int, bool, str, type(None)}


class Record:
    """A result that JSON can hold."""

    def to_dict(self) -> dict[str, Any]:
        """The public fields as dictionaries, lists and numbers, just as ``--json`` prints them."""
        return {
            key: value if type(value) in _PLAIN else _plain(value)
            for key, value in vars(self).items()
            if key[0] != "_"
        }


def _plain(value: object) -> object:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, dict):
        return value.copy()
    return [_plain(each) for each in value] if isinstance(value, tuple) else value


@dataclass(frozen=True, repr=False)
class Scores(Record, words.Shown):
    """The figures of a function or a subsystem. None where a figure does not exist."""

    pfd_avg: float
    pfd_worst_year: float | None
    pfd_worst_interval: float | None
    pfd_max: float | None
    pfd_whole_cycles: float
    rrf: float | None
    sil: int
    sil_by_pfd: int  #: in high demand, the band of its PFH
    sil_by_architecture: int
    partial_tests_per_year: float
    proof_tests_per_year: float
    tests_per_year: float
    spurious_trips_per_year: float
    cost_per_year: float
    other_tests_per_year: float
    replacements_per_year: float
    pfh: float | None  #: per hour, and only in high demand
    pfh_worst_year: float | None


def mode_in(scores: Scores) -> Mode:
    """The mode of demand that these figures are of."""
    return LOW_DEMAND if scores.pfh is None else HIGH_DEMAND


def mean_of(scores: Scores) -> float:
    """PFDavg, or in high demand PFH."""
    return scores.pfd_avg if scores.pfh is None else scores.pfh


@dataclass(frozen=True, repr=False)
class SubsystemDesign(Scores):
    """How one subsystem is built and tested, with its own figures. Times are in hours."""

    name: str
    voting: str
    staggered: bool
    proof_test_interval_h: float
    partial_test_interval_h: float | None
    overhaul_interval_h: float | None
    partial_test_times_h: tuple[float, ...] | None
    proof_test_times_h: tuple[float, ...] | None
    components: tuple[str, ...]
    # By name: every further test, and the fitted components that have such a key.
    test_intervals_h: dict[str, float | None] = field(hash=False)
    replacement_intervals_h: dict[str, float | None] = field(hash=False)
    component_votings: dict[str, str] = field(hash=False)
    _plan: Plan = field(repr=False, compare=False)
    _option: Option = field(repr=False, compare=False)
    _extras: Mapping[str, float] = field(repr=False, compare=False)

    def _shown(self) -> words.Display:
        return _display(self, f"{self.name}: {plan_in_words(self)}", [self])

    @cached_property
    def _record(self) -> dict[str, Any]:
        return super().to_dict() | dict(self._extras)

    def to_dict(self) -> dict[str, Any]:
        """The fields as ``--json`` prints them. Thousands of designs may share one subsystem."""
        return self._record.copy()


@dataclass(frozen=True, repr=False)
class Design(Scores):
    """A whole safety function: one way to build and test each subsystem."""

    meets_target: bool | None
    margin: float | None
    subsystems: tuple[SubsystemDesign, ...]
    _turnaround: float | None = field(repr=False, compare=False)
    # Set for the designs that a result singles out, in a study with uncertain inputs.
    _: KW_ONLY
    probability_of_meeting_target: float | None = None
    pfd_avg_p10: float | None = None
    pfd_avg_p50: float | None = None
    pfd_avg_p90: float | None = None
    pfh_p10: float | None = None
    pfh_p50: float | None = None
    pfh_p90: float | None = None
    _draws: Floats | None = field(default=None, repr=False, compare=False)

    def _shown(self) -> words.Display:
        verdict = {True: "meets the target", False: "misses the target", None: "no target"}
        return _display(self, verdict[self.meets_target], self.subsystems)

    @property
    def sil_capped_by(self) -> tuple[str, ...]:
        """Each cause that allows no SIL above the one attained. Nothing caps SIL 4."""
        stated = [part._option.equipment.systematic_capability for part in self.subsystems]
        binds = {
            mode_in(self).name: self.sil == self.sil_by_pfd,
            TOLERANCE: self.sil == self.sil_by_architecture,
            CAPABILITY: self.sil in stated,
        }
        return tuple(filter(binds.get, binds)) if self.sil < HIGHEST_SIL else ()

    def to_dict(self) -> dict[str, Any]:
        """The fields as ``--json`` prints them: those on uncertainty only where it was assessed."""
        record = super().to_dict() | {"sil_capped_by": list(self.sil_capped_by)} | extras_of(self)
        for key in UNCERTAINTY_FIELDS if self._draws is None else ():
            del record[key]
        for key in PFH_PERCENTILES if self.pfh_p50 is None else ():
            del record[key]
        return record


UNCERTAINTY_FIELDS = ("probability_of_meeting_target", "pfd_avg_p10", "pfd_avg_p50", "pfd_avg_p90")
PFH_PERCENTILES = ("pfh_p10", "pfh_p50", "pfh_p90")


def _display(scores: Scores, what: str, parts: Sequence[SubsystemDesign]) -> words.Display:
    rows = [
        [part.name, plan_in_words(part), words.probability(mean_of(part))]
        + [words.amount(each) for each in (part.tests_per_year, part.cost_per_year)]
        for part in parts
    ]
    label = mode_in(scores).label
    title = (
        f"{words.level(scores.sil)}, {label} {words.probability(mean_of(scores))}, "
        f"{words.amount(scores.tests_per_year)} tests/y, {what}"
    )
    return words.Display(title, (["Subsystem", "Plan", label, "Tests/y", "Cost/y"], rows))


def extras_of(design: Design) -> dict[str, float]:
    """The values of a user's own objectives, which add over subsystems."""
    parts = design.subsystems
    return {name: sum(part._extras[name] for part in parts) for name in parts[0]._extras}


def turnaround_of(design: Design) -> float | None:
    """The turnaround interval that a design is costed under."""
    return design._turnaround


def draws_of(design: Design) -> Floats | None:
    """PFDavg or PFH under each draw of the uncertain inputs, where they were assessed."""
    return design._draws


def option_of(design: SubsystemDesign) -> Option:
    """The equipment and schedule behind a description."""
    return design._option


def plan_of(design: SubsystemDesign) -> Plan:
    """The decisions behind a description."""
    return design._plan


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _scores(basis: str, row: Sequence[float]) -> dict[str, Any]:
    """What lies in a row of a table. None stands for what is not finite."""
    record = dict(zip(SUMMED, map(_finite, row), strict=False))
    pfd, by_pfd = row[COLUMN["pfd_avg"]], mode_of(basis).sil(row[COLUMN[basis]])
    record["rrf"] = _finite(1 / pfd) if pfd else None
    record["sil"], record["sil_by_pfd"] = min(by_pfd, int(row[COLUMN["sil_cap"]])), by_pfd
    record["sil_by_architecture"] = int(row[COLUMN["sil_by_architecture"]])
    return record


def _inner_decisions(subsystem: Subsystem, option: Option) -> dict[str, dict[str, Any]]:
    tests, replacements, votings = {}, {}, {}
    if subsystem.inner:
        fitted = {each.name: each.failures for each in option.equipment.devices}
        intervals: dict[int | None, float] = dict(option.schedule.others)
        for each in subsystem.inner:
            name = each.table.name
            if each.key == "interval":
                tests[name] = intervals.get(each.kind)
            elif name in fitted and each.kind:
                replacements[name] = intervals.get(each.kind)
            elif name in fitted:
                votings[name] = str(fitted[name].voting)
    return {
        "test_intervals_h": tests,
        "replacement_intervals_h": replacements,
        "component_votings": votings,
    }


def subsystem_designs(
    basis: str, subsystem: Subsystem, plans: Sequence[Plan], table: Floats
) -> list[SubsystemDesign]:
    """Describe a subsystem's plans, given a row of scores for each."""
    designs = []
    for plan, row in zip(plans, table.tolist(), strict=True):
        equipment, schedule = option = subsystem.option(plan)
        inner: dict[str, Any] = _inner_decisions(subsystem, option)
        designs.append(
            SubsystemDesign(
                **_scores(basis, row),
                name=subsystem.name,
                voting=str(equipment.hardware.voting),
                staggered=schedule.staggered,
                proof_test_interval_h=schedule.proof_test_interval,
                partial_test_interval_h=schedule.partial_test_interval,
                overhaul_interval_h=schedule.overhaul_interval,
                partial_test_times_h=schedule.partial_test_times or None,
                proof_test_times_h=schedule.proof_test_times or None,
                components=tuple(device.name for device in equipment.devices),
                **inner,
                _plan=plan,
                _option=option,
                _extras=dict(zip(subsystem.extras, row[len(COLUMN) :], strict=False)),
            )
        )
    return designs


def assemble(
    setting: Setting,
    target: Target | None,
    subsystems: Sequence[tuple[SubsystemDesign, ...]],
    tables: Floats,
) -> list[Design]:
    """Whole designs from their subsystems. ``tables`` is indexed by subsystem, design, score."""
    totals, basis = combine(tables), setting.basis
    totals[:, COLUMN["cost_per_year"]] += cost_of_turnarounds(setting)
    designs = []
    for row, parts in zip(totals.tolist(), subsystems, strict=True):
        scores, figure = _scores(basis, row), row[COLUMN[basis]]
        designs.append(
            Design(
                **scores,
                meets_target=target.met(figure, scores["sil"]) if target else None,
                margin=_finite(target.margin(figure)) if target else None,
                subsystems=parts,
                _turnaround=setting.turnaround,
            )
        )
    return designs


def score_plans(subsystem: Subsystem, plans: Sequence[Plan], setting: Setting) -> Floats:
    """A row for each plan: the columns of ``COLUMN``, and then a user's own objectives."""
    table = score([subsystem.option(plan) for plan in plans], setting)
    if not subsystem.extras:
        return table
    options = [each.to_dict() for each in subsystem_designs(setting.basis, subsystem, plans, table)]
    return np.hstack([table, extra_scores(subsystem.extras, options)])


def _score_plan(
    subsystem: Subsystem, plan: Plan, setting: Setting
) -> tuple[SubsystemDesign, Floats]:
    """One subsystem under one plan, and its row of scores."""
    plan = placed(setting, subsystem, plan)
    table = score_plans(subsystem, [plan], setting)
    return subsystem_designs(setting.basis, subsystem, [plan], table)[0], table


def score_design(
    subsystems: Sequence[Subsystem],
    plans: Sequence[Plan],
    settings: Setting | Sequence[Setting],
    target: Target | None,
) -> Design:
    """Score one plan for each subsystem, in one setting or each in its own."""
    each = [settings] * len(plans) if isinstance(settings, Setting) else settings
    parts, tables = zip(*map(_score_plan, subsystems, plans, each), strict=True)
    return assemble(each[0], target, [parts], np.array(tables))[0]


def _offsets(lead: str, hours: Sequence[float]) -> str:
    """How long after the first channel's tests the others' fall."""
    each = (
        f"channel {number} offset by {words.duration(late) if late else 0}"
        for number, late in enumerate(hours, 2)
    )
    return f" ({lead}{', '.join(each)})" if hours else ""


def plan_in_words(design: SubsystemDesign) -> str:
    """How a subsystem is built and tested."""
    parts = [design.voting, f"proof test every {words.duration(design.proof_test_interval_h)}"]
    if design.proof_test_times_h:
        times = words.listing([words.duration(each) for each in design.proof_test_times_h], most=8)
        parts[-1] = f"proof tests at {times} after renewal"
    channels = len(design._option.equipment.channels) if design.staggered else 1
    offsets = [design.proof_test_interval_h * index / channels for index in range(1, channels)]
    parts[-1] += _offsets("staggered: ", offsets)
    if design.partial_test_times_h:
        times = words.listing(
            [words.duration(each) for each in design.partial_test_times_h], most=6
        )
        parts.append(f"partial tests at {times}")
    elif design.partial_test_interval_h:
        step = design.partial_test_interval_h
        apart = _offsets("", [round(each % step, 4) % round(step, 4) for each in offsets])
        parts.append(f"partial test every {words.duration(step)}{apart}")
    tests, replaced = design.test_intervals_h.items(), design.replacement_intervals_h.items()
    parts += [
        f"{words.own_name(name)} every {words.duration(hours)}" for name, hours in tests if hours
    ]
    parts += [f"{name} replaced every {words.duration(hours)}" for name, hours in replaced if hours]
    if design.overhaul_interval_h:
        parts.append(f"overhaul every {words.duration(design.overhaul_interval_h)}")
    chosen = {name: name for name in design._plan["components"] if name in design.components}
    votings = design.component_votings.items()
    chosen |= {name: f"{name} {voting}" for name, voting in votings if voting != str(SINGLE)}
    if chosen:
        parts[0] += f" with {words.listing(list(chosen.values()), most=8)}"
    return ", ".join(parts)


def capped_by(design: Design) -> str:
    """What holds a design at its SIL."""
    return words.listing(list(design.sil_capped_by) or ["nothing"])
