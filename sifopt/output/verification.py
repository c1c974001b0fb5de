"""The IEC 61511 verification page as tables, for the report's page and for the workbooks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import inf

from objectives.layers import HARM
from objectives.sil import LOW_DEMAND
from pfdavg.hardware import SINGLE
from sifopt import words
from sifopt.analysis.dossier import Dossier
from sifopt.output.measures import Measure, measure_in
from sifopt.output.sheets import Heading, Sheet
from sifopt.output.summary import CAPS, DISCLAIMER, TextTable, verdict
from sifopt.scoring import caps
from sifopt.scoring.cautions.defaults import every_default
from sifopt.scoring.design import Design, SubsystemDesign, mean_of, option_of, plan_in_words
from sifopt.scoring.verification import ComponentCheck, component_checks, required_sil
from sifopt.study.editing import writes_1oo2d
from sifopt.study.schema import DESCRIPTION
from sifopt.study.study import Study

TITLE = "IEC 61511 verification"
SIGNATURES = ("Prepared by", "Checked by", "Assessed by")
_LEGEND = (
    "HFT: hardware fault tolerance, of the voting, of a component's units in one channel, and the "
    "device's own. SFF: safe failure fraction. DC: diagnostic coverage. SC: systematic capability. "
    "FIT: failures in 1e9 h. A certificate takes the place of the route's table. "
    "Shares are of the function's {}."
)
#: For a table of functions in either mode.
LEGEND = _LEGEND.format("PFDavg, or in high demand its PFH")
#: A title for each field of ``ComponentCheck``.
COLUMNS = (
    "Subsystem",
    "Component",
    "Voting",
    "Route",
    "Type",
    "HFT required",
    "HFT achieved",
    "SFF (%)",
    "Diagnostic coverage (%)",
    "Systematic capability",
    "Certified SIL",
    "SIL allowed by HFT",
    "Share of PFD (%)",
    "Subsystem's share (%)",
    "Rates as entered",
    "Rates as used",
    "Source",
)
_OF_SUBSYSTEM: tuple[str, ...] = (
    "beta_s",
    "beta_range",
    "on_detected_failure",
    "bypass_per_proof_test",
    "bypass_scope",
)
_OF_SUBSYSTEM += ("partial_test_unavailability", "partial_test_trip_probability")
_OF_SUBSYSTEM += ("left_disabled_per_proof_test", "left_disabled_per_partial_test")
_OF_TEST = ("coverage", "shutdown", "wear", "trip_probability")
_UNSTATED, _UNATTAINABLE = "not stated", "none is enough"
_NO, _OPEN = "NO", "open"
_IN_PLACE_OF_NONE = {"tolerance_required": _UNATTAINABLE, "certified_sil": "none"}


def label(key: str) -> str:
    """A key as a heading."""
    return key.replace("_", " ").capitalize()


def sheet_row(check: ComponentCheck) -> list[object]:
    """A component's cells in a workbook, with words where there is no figure."""
    return [
        _IN_PLACE_OF_NONE.get(key, _UNSTATED) if value is None else value
        for key, value in check._asdict().items()
    ]


def _met(holds: bool | None) -> str:
    return "" if holds is None else "yes" if holds else _NO


def _years_between(trips_per_year: float) -> str:
    return f"{words.amount(1 / trips_per_year)} y" if trips_per_year > 1e-15 else "no trips"


def _upkeep(part: SubsystemDesign, written: Mapping[str, object]) -> str:
    """The figures of a subsystem that bear on its PFD, besides its components' and its plan."""
    hardware = option_of(part).equipment.hardware
    said = [f"MTTR {hardware.mttr:g} h", f"MRT {hardware.mrt:g} h"]
    factors = (
        {"": hardware.beta_factor}
        if hardware.voting.fault_tolerance
        else {
            f" for {each.name}": each.failures.beta_factor
            for each in option_of(part).equipment.devices
            if each.failures.voting.fault_tolerance
        }
    )
    if factors:
        scaled = "".join(f", both times {x:g}{whose}" for whose, x in factors.items() if x != 1)
        said.insert(0, f"β {words.share(hardware.beta)}, βD {words.share(hardware.beta_d)}{scaled}")
    said += [f"{key} = {words.as_written(written[key])}" for key in _OF_SUBSYSTEM if key in written]
    return "; ".join(said)


@dataclass(frozen=True)
class Verification:
    """One design against what is required of it. ``whose`` says which design it is."""

    study: Study
    design: Design
    whose: str

    @cached_property
    def checks(self) -> list[ComponentCheck]:
        """A row for each component."""
        return list(
            component_checks(
                self.study.subsystems, self.design, self.study.setting, self.study.target
            )
        )

    @property
    def _measure(self) -> Measure:
        return measure_in(self.design)

    @property
    def legend(self) -> str:
        """What the components' table means."""
        return _LEGEND.format(self._measure.mode.label)

    def _marked(self, mark: str) -> list[str]:
        return [row[0] for row in self.requirements[1] if row[-1] == mark]

    @property
    def fails(self) -> bool:
        """Whether some requirement is not met."""
        return bool(self._marked(_NO))

    @property
    def passes(self) -> bool:
        """Whether there is a target, and every requirement is shown to be met."""
        return bool(self.design.meets_target) and not (self.fails or self._marked(_OPEN))

    @property
    def conclusion(self) -> str:
        """The verdict, with any requirement that it would hide."""
        whose, design = self.whose.capitalize(), self.design
        if design.meets_target is not False and self.fails:
            missed = "; ".join(self._marked(_NO))
            return f"{whose} attains {words.level(design.sil)}. Not met: {missed}."
        text = f"{whose} attains {verdict(self.study, design)}."
        if design.meets_target and (unsettled := self._marked(_OPEN)):
            text += f" Still to be shown: {'; '.join(unsettled)}."
        return text

    @property
    def function(self) -> list[list[str]]:
        """What is verified, as pairs of a label and its text."""
        study = self.study
        described = [[label(key), str(study.document.get(key, _UNSTATED))] for key in DESCRIPTION]
        basis = (
            f"{self._measure.demand}; mission {words.duration(study.setting.mission)}; "
            f"{study.setting.model.name} model; study hash {study.digest[:16]}"
        )
        return [["Function", study.name], *described, ["Basis", basis]]

    def _levels(self) -> Iterable[list[str]]:
        design, target, name = self.design, self.study.target, self._measure.mode.name
        wanted = required_sil(target, design) if target else 0
        asked = words.level(wanted) if wanted else _UNSTATED
        implied = f" (implied by the {name})" if target and wanted > target.sil else ""
        stated = [each.systematic_capability for each in self.checks]
        capability = min(filter(None, stated), default=0)
        unchecked = any(each.route == "none" and not each.certified_sil for each in self.checks)
        for title, sil, gap in (
            ("SIL", design.sil, False),
            (f"SIL by {name}", design.sil_by_pfd, False),
            ("SIL by fault tolerance", design.sil_by_architecture, unchecked),
            ("SIL by systematic capability", capability or wanted, None in stated),
        ):
            achieved, met = words.level(sil), _met(sil >= wanted if wanted else None)
            if gap:
                known = capability if title.endswith("capability") else sil < 4
                achieved = f"{achieved} at most; not checked for all" if known else "not checked"
                met = _OPEN if met == "yes" else met
            yield [title, asked + implied, achieved, met]

    def _probabilities(self) -> Iterable[list[str]]:
        study, design, target = self.study, self.design, self.study.target
        judged = getattr(design, study.setting.basis)
        holds = _met(target.met(judged, target.sil) if target else None)
        limit = target.limit if target else None
        margin = target and target.required_margin
        below = f"below {words.probability(limit)}" if limit else _UNSTATED
        below += f" (with a margin of {words.percent(margin)})" if margin else ""
        measure = self._measure
        titles = {key: measure.titled(key) for key in measure.scores}
        for key, title in (
            titles | {k: words.PFD_NAMES[k] for k in measure.aside.values()}
        ).items():
            if (figure := getattr(design, key)) is not None:
                own = key == study.setting.basis
                yield [
                    title,
                    below if own else "not judged",
                    words.probability(figure),
                    holds * own,
                ]
        if measure.mode == LOW_DEMAND:  # a rate has no risk reduction factor
            yield [
                "Risk reduction factor (RRF)" + titles[study.setting.basis].removeprefix("PFDavg"),
                f"above {words.amount(1 / limit)}" if limit else _UNSTATED,
                words.amount(1 / judged if judged > 1e-300 else None),
                holds,
            ]
        if (chance := design.probability_of_meeting_target) is not None:
            sure = study.target_confidence
            yield [
                "Chance of meeting the target",
                f"at least {words.percent(sure)}" if sure else _UNSTATED,
                words.chance(chance),
                _met(chance >= sure if sure else None),
            ]

    def _trips(self) -> list[str]:
        trips, most = (
            self.design.spurious_trips_per_year,
            self.study.limits.get("spurious_trips_per_year"),
        )
        devices = [d for part in self.design.subsystems for d in option_of(part).equipment.devices]
        gap = not all(each.failures.lambda_s for each in devices)
        achieved = _years_between(trips)
        if gap:
            achieved = (
                f"{achieved} at most; some safe rates are 0" if trips else "no safe rate given"
            )
        met = _met(None if most is None else trips <= most * (1 + 1e-9))
        return [
            "Mean time between spurious trips",
            _UNSTATED if most is None else "at least " * bool(most) + _years_between(most),
            achieved,
            _OPEN if gap and met == "yes" else met,
        ]

    @cached_property
    def requirements(self) -> TextTable:
        """Required against achieved."""
        rows = [*self._levels(), *self._probabilities(), self._trips()]
        return ["", "Required", "Achieved", "Met"], rows

    @property
    def caps(self) -> list[str]:
        """What caps the SIL, and what would lift it."""
        found = caps.caps_of(self.design, self.study.setting, self.study.target)
        return caps.sentences(found) or ["Nothing: SIL 4 is the highest."]

    def _by_subsystem(self) -> Iterable[tuple[SubsystemDesign, list[ComponentCheck]]]:
        groups = (list(rows) for _, rows in groupby(self.checks, lambda each: each.subsystem))
        return zip(self.design.subsystems, groups, strict=True)

    @property
    def subsystems(self) -> TextTable:
        """Each subsystem's plan, and the fault tolerance of its weakest component."""

        def slack(check: ComponentCheck) -> tuple[float, int]:
            needed, achieved = check.tolerance_required, check.tolerance_achieved
            return -inf if needed is None else achieved - needed, achieved

        rows = [
            [
                part.name,
                plan_in_words(part)
                + " (1oo2D as entered)"
                * (part.voting == "1oo2" and writes_1oo2d(subsystem.written)),
                _upkeep(part, subsystem.written),
                option_of(part).equipment.hardware_route,
                *_tolerances(min(checks, key=slack)),
                words.probability(mean_of(part)),
                words.share(checks[0].subsystem_share / 100),
            ]
            for subsystem, (part, checks) in zip(
                self.study.subsystems, self._by_subsystem(), strict=True
            )
        ]
        header = ["Subsystem", "Voting and tests", "Other inputs", "Route"]
        mode = self._measure.mode
        return [*header, "HFT required", "HFT achieved", mode.label, f"Share of {mode.name}"], rows

    @property
    def components(self) -> TextTable:
        """Each component against the architectural constraints."""
        rows = []
        for part, checks in self._by_subsystem():
            rows += [
                [
                    each.subsystem,
                    each.component + _units(part, each.component),
                    each.route,
                    each.type or _UNSTATED,
                    *_tolerances(each),
                    *(
                        _UNSTATED if share is None else f"{share:.1f} %"
                        for share in (each.safe_failure_fraction, each.diagnostic_coverage)
                    ),
                    str(each.systematic_capability or _UNSTATED),
                    f"SIL {each.certified_sil}" if each.certified_sil else "none",
                    str(each.sil_allowed),
                    words.share(each.share / 100),
                ]
                for each in checks
            ]
            if (rest := checks[0].subsystem_share - sum(each.share for each in checks)) > 1e-6:
                rows.append([part.name, f"({HARM})", *[""] * 9, words.share(rest / 100)])
        header = ["Subsystem", "Component", "Route", "Type", "HFT required", "HFT achieved"]
        share = f"Share of {self._measure.mode.name}"
        return [*header, "SFF", "DC", "SC", "Certificate", "SIL by HFT", share], rows

    @property
    def data(self) -> TextTable:
        """Each component's rates and where they come from."""
        rows = [
            [
                f"{each.component}\n({each.subsystem})",
                *(text.replace("; ", "\n") for text in (each.as_entered, each.as_used)),
                each.source or _UNSTATED,
            ]
            for each in self.checks
        ]
        return ["Component", "As entered", "As used", "Source"], rows

    @property
    def further_tests(self) -> TextTable:
        """Each further test that the design does: what it is credited with, and the source."""
        rows = [
            [
                f"{test.name}\n({part.name})",
                words.duration(hours),
                "\n".join(
                    f"{key} = {words.as_written(written[key])}"
                    for key in _OF_TEST
                    if key in written
                ),
                test.source or _UNSTATED,
            ]
            for subsystem, part in zip(self.study.subsystems, self.design.subsystems, strict=True)
            for test, written in zip(
                subsystem.table.test, subsystem.written.get("test", ()), strict=True
            )
            if (hours := part.test_intervals_h[test.name])
        ]
        return ["Further test", "Every", "As entered", "Source"], rows

    @property
    def defaults(self) -> list[str]:
        """Every default that the result leans on."""
        return list(every_default(self.study, self.design))

    def sheet(self, warnings: Sequence[str]) -> Sheet:
        """The page as a sheet of a workbook."""

        def table(content: TextTable) -> list[Sequence[object]]:
            return [[], Heading(content[0]), *content[1]]

        def listed(title: str, lines: Iterable[str]) -> list[Sequence[object]]:
            return table(([title], [[line] for line in lines] or [["None."]]))

        defaults = self.defaults
        rows = [
            [self.conclusion],
            *self.function,
            *table(self.requirements),
            *listed("Warnings", (each for each in warnings if each not in defaults)),
            *listed(CAPS, self.caps),
            *table(self.subsystems),
            [],
            Heading(each.replace("PFD", self._measure.mode.name) for each in COLUMNS),
            *map(sheet_row, self.checks),
            [self.legend],
            *(table(further) if (further := self.further_tests)[1] else ()),
            *listed("Defaults that the result leans on", defaults),
            *table(
                (["", "Name", "Signature", "Date"], [[role, "", "", ""] for role in SIGNATURES])
            ),
        ]
        widths = (20, 24, 20, 8, 9, 9, 9, 7, 11, 11, 10, 9, 8, 12, 29, 24, 32)
        return Sheet("Verification", [TITLE], rows, [DISCLAIMER], filtered=False, widths=widths)


def _units(part: SubsystemDesign, component: str) -> str:
    voting = part.component_votings.get(component, str(SINGLE))
    return f" ({voting})" * (voting != str(SINGLE))


def _tolerances(check: ComponentCheck) -> tuple[str, str]:
    needed = check.tolerance_required
    return _UNATTAINABLE if needed is None else str(needed), str(check.tolerance_achieved)


def verification_of(dossier: Dossier) -> Verification:
    """Of the design that a report is about."""
    whose = (
        measure_in(dossier.design).whose(dossier.limits.design) if dossier.result else "this design"
    )
    return Verification(dossier.study, dossier.design, whose)
