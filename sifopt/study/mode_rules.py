"""Rules on the mode of demand: each mode refuses the keys that only the other has a meaning for."""

from collections.abc import Iterator

from pfdavg.schedule import YEAR
from sifopt.errors import KeyPath
from sifopt.study.breach import SLACK, Breach
from sifopt.study.schema import HIGH_DEMAND_BASES, StudyTable, Table

_NO_RATE = "is a chance on demand, with no rate of failing. Give the device's pfh or lambda_du"
_NO_OUTAGE = "takes the function out at planned times, which a rate of failing leaves out"
_REFUSED = {
    "target_pfd": "is a low-demand target. Give target_pfh",
    "target_rrf": "is a low-demand target. Give target_pfh",
    "demand_rate": "does not count, since every failure meets a demand. Remove it",
    "pfd": _NO_RATE,
    "fixed_pfd": _NO_RATE,
    "bypass_per_proof_test": f"{_NO_OUTAGE}. Test with the process stopped, and remove it",
    "left_disabled_per_proof_test": f"{_NO_OUTAGE}. Remove it",
    "left_disabled_per_partial_test": f"{_NO_OUTAGE}. Remove it",
    "partial_test_unavailability": "is not modelled for PFH. Lower partial_test_coverage instead",
}


def _tables(study: StudyTable) -> Iterator[tuple[KeyPath, Table | None]]:
    yield (), study
    yield ("economics",), study.economics
    for index, subsystem in enumerate(study.subsystem):
        yield ("subsystem", index), subsystem
        for place, component in enumerate(subsystem.component):
            yield ("subsystem", index, "component", place), component


def _high_demand(study: StudyTable) -> Iterator[Breach]:
    lead = f'with demand_mode = "{study.demand_mode}",'
    for at, table in _tables(study):
        for key, reason in _REFUSED.items():
            if getattr(table, key, None):
                yield Breach((*at, key), f"{lead} {key} {reason}.")
    if study.sil_basis not in HIGH_DEMAND_BASES:
        message = f'{lead} sil_basis = "{study.sil_basis}" has no PFH. Use "worst-year".'
        yield Breach(("sil_basis",), message)


def _low_demand(study: StudyTable) -> Iterator[Breach]:
    mode, cure = (("demand_mode",),), 'needs demand_mode = "high". Add that, or remove it.'
    if study.target_pfh:
        yield Breach(("target_pfh",), f"target_pfh {cure}", mode)
    for name in study.search.objectives if study.search else ():
        if name in HIGH_DEMAND_BASES.values():
            yield Breach(("search", "objectives"), f"the objective {name} {cure}", mode)
    if study.economics and study.economics.demand_rate * YEAR > SLACK:
        yield Breach(
            ("economics", "demand_rate"),
            f"demand_rate is {study.economics.demand_rate * YEAR:.3g} a year, and PFDavg is a "
            "low-demand measure, for one demand a year at most. Check the unit, or write "
            'demand_mode = "high" in its place.',
            mode,
        )


def mode_breaches(study: StudyTable) -> Iterator[Breach]:
    """Every key that does not belong in the study's mode."""
    return _high_demand(study) if study.high_demand else _low_demand(study)
