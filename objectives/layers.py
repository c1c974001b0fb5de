"""Which kind of failure a subsystem's PFDavg comes from."""

from dataclasses import replace
from functools import partial

from pfdavg.hardware import Component, Hardware
from pfdavg.model import Model
from pfdavg.schedule import Schedule

_NUDGE = 0.01


def _less_of_layer(layer: int, component: Component) -> Component:
    shares = [share * (1 - _NUDGE * (i == layer)) for i, share in enumerate(component.layers)]
    total = sum(shares)
    return replace(
        component,
        lambda_du=component.lambda_du * total,
        lambda_du_degraded=component.lambda_du_degraded * total,
        partial_test_coverage=shares[0] / total,
        proof_test_coverage=(shares[0] + shares[1]) / total,
    )


def layer_shares(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float
) -> dict[str, float]:
    """Shares that add up to 1, or are all 0.

    Redundancy multiplies layers together, so PFD has no plain split. Each share is in proportion
    to how far PFDavg falls when that layer alone shrinks by 1 %, which is exact for one channel.
    """
    less = 1 - _NUDGE
    lowered = {
        "found by any test": hardware.with_each_component(partial(_less_of_layer, 0)),
        "found by proof tests": hardware.with_each_component(partial(_less_of_layer, 1)),
        "found only by renewal": hardware.with_each_component(partial(_less_of_layer, 2)),
        "detected, under repair": replace(hardware, mttr=hardware.mttr * less),
        "harm done by tests": replace(
            hardware,
            bypass_per_proof_test=hardware.bypass_per_proof_test * less,
            left_disabled_per_proof_test=hardware.left_disabled_per_proof_test * less,
            left_disabled_per_partial_test=hardware.left_disabled_per_partial_test * less,
        ),
    }
    whole, *rest = (
        float(model.figures(each, [schedule], mission).pfd_avg[0])
        for each in (hardware, *lowered.values())
    )
    falls = [whole - pfd if whole - pfd > 1e-12 * whole else 0.0 for pfd in rest]
    return {name: fall / (sum(falls) or 1) for name, fall in zip(lowered, falls, strict=True)}
