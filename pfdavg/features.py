"""Which optional study keys a design uses, so that a model can refuse those it lacks."""

from collections.abc import Callable, Mapping

from pfdavg.hardware import SINGLE, Hardware
from pfdavg.schedule import REPLACEMENT, Schedule

_OF_HARDWARE = (
    "mrt",
    "partial_test_unavailability",
    "bypass_per_proof_test",
    "left_disabled_per_proof_test",
    "left_disabled_per_partial_test",
)
_OF_COMPONENTS = ("lambda_dd", "wear_per_partial_test", "wear_per_proof_test", "degradation_rate")
#: What the models with three layers and plain channels lack.
STRUCTURE = {
    "test": "it has only partial and proof tests",
    "replacement_interval": "it renews a channel as a whole",
    "component_voting": "its channels have no votes inside them",
}
HIGH_DEMAND = {"demand_mode": "it gives no PFH"}


def _in_any(key: str, idle: object = 0) -> Callable[[Hardware, Schedule], bool]:
    return lambda hardware, _: any(getattr(part, key) != idle for part in hardware.components)


def _in_hardware(key: str) -> Callable[[Hardware, Schedule], object]:
    return lambda hardware, _: getattr(hardware, key)


#: Whether each key that bears on PFD differs from the value that does nothing.
_USED: dict[str, Callable[[Hardware, Schedule], object]] = {
    **{key: _in_hardware(key) for key in _OF_HARDWARE},
    **{key: _in_any(key) for key in _OF_COMPONENTS},
    "beta": lambda hardware, _: hardware.common_shares[0],
    "beta_d": lambda h, s: h.common_shares[1] and _USED["lambda_dd"](h, s),
    "weibull_shape": _in_any("weibull_shape", 1),
    "proof_test_coverage": _in_any("proof_test_coverage", 1),
    "fixed_pfd": _in_any("fixed_exposure"),
    "bypass_scope": _in_hardware("bypassed_whole"),
    "channels": _in_hardware("diverse"),
    "staggered": lambda hardware, schedule: schedule.staggered and len(hardware.channels) > 1,
    "overhaul_interval": lambda _, schedule: schedule.overhaul_interval,
    "partial_test_times": lambda _, schedule: schedule.partial_test_times,
    "proof_test_times": lambda _, schedule: schedule.proof_test_times,
    "test": lambda _, schedule: any(kind < REPLACEMENT for kind, _ in schedule.others),
    "replacement_interval": lambda _, s: any(kind >= REPLACEMENT for kind, _ in s.others),
    "component_voting": _in_any("voting", SINGLE),
    "demand_mode": _in_hardware("high_demand"),
}


def keys_in_use(hardware: Hardware, schedule: Schedule) -> set[str]:
    """The keys that this design uses."""
    return {key for key, used in _USED.items() if used(hardware, schedule)}


def refused(hardware: Hardware, schedule: Schedule, lacking: Mapping[str, str]) -> dict[str, str]:
    """The entries of ``lacking``, a reason for each key, that this design uses."""
    return {key: reason for key, reason in lacking.items() if _USED[key](hardware, schedule)}
