"""Many versions of one subsystem as weighted sums of a few.

Exposures are linear in each slice's rate, in fixed exposures and in λDD, and again in β. So those
of thousands of draws follow from the exposures of one unit of each, at a β of 0 and of 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import PARTIAL, PROOF


def _flawless(part: Component) -> Component:
    return replace(part, lambda_du=0.0, lambda_dd=0.0, fixed_exposure=0.0)


def _one_slice(part: Component, kinds: int) -> Component:
    """Failing at a rate of 1, in a way that just these kinds of event reveal."""
    return replace(
        part,
        lambda_du=1.0,
        partial_test_coverage=kinds >> PARTIAL & 1,
        proof_test_coverage=kinds >> PROOF & 1,
        further_tests=tuple(e._replace(coverage=kinds >> e.kind & 1) for e in part.further_tests),
    )


def _of_component(versions: Sequence[Component]) -> Iterator[tuple[Component, list[float]]]:
    """Each ingredient, and how much of it each version has."""
    blank, slices = _flawless(versions[0]), [each.slices for each in versions]
    for kinds in sorted(set[int]().union(*slices)):
        pairs = zip(versions, slices, strict=True)
        yield _one_slice(blank, kinds), [v.lambda_du * own.get(kinds, 0.0) for v, own in pairs]
    yield replace(blank, fixed_exposure=1.0), [each.fixed_exposure for each in versions]
    yield replace(blank, lambda_dd=1.0), [each.lambda_dd for each in versions]


def _wear(part: Component) -> tuple[float, ...]:
    further = (each.wear for each in part.further_tests)
    return part.wear_per_partial_test, part.wear_per_proof_test, *further


def ingredients(versions: Sequence[Hardware]) -> tuple[list[Hardware], Floats] | None:
    """The few, and a row of weights for each version. None if the versions wear differently.

    They come in pairs, at a β of 0 and of 1. The first pair has only the harm that tests do,
    which all the others have too.
    """
    blank = versions[0].with_each_component(_flawless)
    beta, beta_d = np.array([(each.beta, each.beta_d) for each in versions]).T
    builds, weights = [blank.channels], [1 - beta, beta]
    diverse = any(each.diverse for each in versions)
    for lane, channel in enumerate(blank.channels if diverse else blank.channels[:1]):
        for place in range(len(channel)):
            parts = [each.channels[lane][place] for each in versions]
            if len(set(map(_wear, parts))) > 1:
                return None
            for part, amounts in _of_component(parts):
                if any(amounts):
                    own = (*channel[:place], part, *channel[place + 1 :])
                    builds.append((*blank.channels[:lane], own, *blank.channels[lane + 1 :]))
                    if not diverse:
                        builds[-1] = (own,) * len(blank.channels)
                    shared = beta_d if part.lambda_dd else beta
                    weights += [(1 - shared) * amounts, shared * amounts]
    few = [replace(blank, channels=c, beta=b, beta_d=b) for c, b in product(builds, (0.0, 1.0))]
    return few, np.transpose(weights)
