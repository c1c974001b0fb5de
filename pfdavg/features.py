"""Which optional study keys a design uses, so that a model can refuse those it lacks."""

from collections.abc import Mapping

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


def keys_in_use(hardware: Hardware, schedule: Schedule) -> set[str]:
    """The keys that bear on PFD and differ from the value that does nothing."""
    parts = hardware.components
    beta, beta_d = hardware.common_shares
    used = {
        **{key: getattr(hardware, key) for key in _OF_HARDWARE},
        **{key: any(getattr(part, key) for part in parts) for key in _OF_COMPONENTS},
        "beta": beta,
        "beta_d": beta_d and any(part.lambda_dd for part in parts),
        "weibull_shape": any(part.weibull_shape != 1 for part in parts),
        "proof_test_coverage": any(part.proof_test_coverage != 1 for part in parts),
        "fixed_pfd": any(part.fixed_exposure for part in parts),
        "bypass_scope": hardware.bypassed_whole,
        "channels": hardware.diverse,
        "staggered": schedule.staggered and len(hardware.channels) > 1,
        "overhaul_interval": schedule.overhaul_interval,
        "partial_test_times": schedule.partial_test_times,
        "proof_test_times": schedule.proof_test_times,
        "test": any(kind < REPLACEMENT for kind, _ in schedule.others),
        "replacement_interval": any(kind >= REPLACEMENT for kind, _ in schedule.others),
        "component_voting": any(part.voting != SINGLE for part in parts),
        "demand_mode": hardware.high_demand,
    }
    return {key for key, value in used.items() if value}


def refused(hardware: Hardware, schedule: Schedule, lacking: Mapping[str, str]) -> dict[str, str]:
    """The entries of ``lacking``, a reason for each key, that this design uses."""
    used = keys_in_use(hardware, schedule)
    return {key: reason for key, reason in lacking.items() if key in used}
