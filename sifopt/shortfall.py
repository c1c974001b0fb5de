"""Why no design meets the target, and which comes nearest."""

from collections.abc import Iterator

from objectives.limits import proof_test_floor
from objectives.sil import Target, systematic_capability
from optim.search import Outcome
from sifopt import words
from sifopt.analysis.uncertainty import Sampler
from sifopt.design import Design, option_of
from sifopt.space import designs_of
from sifopt.study.study import Study


def _limit_reasons(study: Study, design: Design, what: str) -> Iterator[str]:
    for score, limit in study.limits.items():
        if (value := getattr(design, score)) > limit:
            yield f"max_{score} = {words.amount(limit)} binds: {what} has {words.amount(value)}."


def _hardware_reasons(target: Target, safest: Design) -> Iterator[str]:
    for part in safest.subsystems:
        if (capability := systematic_capability(option_of(part).equipment)) < target.sil:
            yield f"{part.name}: systematic_capability allows only SIL {capability}."
        elif part.sil_by_architecture < target.sil:
            yield (
                f"{part.name}: the voting binds. {part.voting} has the hardware fault tolerance "
                f"for SIL {part.sil_by_architecture} only, and no test changes that."
            )


def _pfd_reasons(study: Study, target: Target, safest: Design) -> Iterator[str]:
    lowest, limit = getattr(safest, study.basis), words.probability(target.pfd_limit)
    if lowest < target.pfd_limit:
        return
    floors = []
    for part in safest.subsystems:
        equipment, schedule = option_of(part)
        figures = proof_test_floor(
            study.setting.model, equipment.hardware, schedule, study.setting.mission
        )
        floors.append(float(getattr(figures, study.basis)[0]))
    if sum(floors) < target.pfd_limit:
        worst = max(safest.subsystems, key=lambda part: getattr(part, study.basis))
        yield (
            f"The lowest PFD on offer is {words.probability(lowest)}, against {limit}; "
            f"{worst.name} gives {words.probability(getattr(worst, study.basis))} of it. "
            "Offer shorter test intervals or more redundancy there."
        )
        return
    floor, part = max(zip(floors, safest.subsystems, strict=True), key=lambda pair: pair[0])
    components = option_of(part).equipment.hardware.components
    missed = max(1 - each.proof_test_coverage for each in components)
    cause = (
        f"the untested {words.percent(missed)} that proof tests miss" if missed else "repair time"
    )
    together = (
        ""
        if floor >= target.pfd_limit
        else f" ({words.probability(sum(floors))} with the other subsystems)"
    )
    cure = "Raise proof_test_coverage, overhaul sooner" if missed else "Repair faster"
    yield (
        f"{part.name}: {cause} alone gives {words.probability(floor)}{together}, against {limit}. "
        f"More tests cannot help. {cure}, or add redundancy."
    )


def shortfall(study: Study, outcome: Outcome, sampler: Sampler) -> tuple[Design, tuple[str, ...]]:
    """The design of lowest PFD at the best architecture within the limits, and what binds."""
    unlimited = outcome.selection.but(limits={})
    safest = designs_of(study, unlimited.nearest())[0]
    allowed = designs_of(study, outcome.selection.nearest())
    reasons = []
    if not allowed:
        keys = words.listing([f"max_{score}" for score in study.limits])
        reasons.append(f"No design is within {keys}.")
    passing = designs_of(study, unlimited.best())
    nearest = sampler.assessed((allowed or passing or [safest])[0])
    if outcome.best:
        reasons.append(
            "target_confidence binds: designs meet the target at the stated figures, but the one "
            f"of lowest PFD has a chance of {words.chance(nearest.probability_of_meeting_target)}. "
            "Get better failure data, or offer more redundancy."
        )
    elif passing:
        reasons += _limit_reasons(study, passing[0], "the cheapest design that meets the target")
    elif study.target:
        reasons += _hardware_reasons(study.target, safest)
        reasons += _pfd_reasons(study, study.target, safest)
    if not outcome.best_is_proven:
        reasons.append("This holds for the designs scored; a larger --budget may find others.")
    return nearest, tuple(reasons)
