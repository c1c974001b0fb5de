"""One design under every model that can represent it."""

from dataclasses import dataclass

from pfdavg.models import MODELS, model_named
from sifopt.scoring.caps import Cap
from sifopt.scoring.design import Record, mean_of
from sifopt.scoring.evaluation import Evaluation, evaluate
from sifopt.scoring.model_fit import misfits, require_fit
from sifopt.scoring.today import current_plans
from sifopt.study.files import as_study
from sifopt.study.study import Study

#: The exact model's own accuracy, inside which a figure is not below it.
_ACCURACY = 1e-6


@dataclass(frozen=True)
class ModelResult(Record):
    """One model's answer. The comparisons are None where the exact model does not apply."""

    model: str
    validity: str
    pfd_avg: float
    confidence_interval: tuple[float, float] | None
    sil: int
    ratio_to_exact: float | None
    below_exact: bool | None
    changes_sil: bool | None
    warnings: tuple[str, ...]  #: those that not every model has
    pfh: float | None  #: only in high demand, where the interval and the comparisons are of it


@dataclass(frozen=True)
class Refused(Record):
    """A model that does not apply, and the keys that it cannot represent."""

    model: str
    keys: tuple[str, ...]


@dataclass(frozen=True)
class Comparison(Record):
    """Every model, side by side."""

    models: tuple[ModelResult, ...]
    refused: tuple[Refused, ...]
    sil_caps: tuple[Cap, ...]  #: under the first model
    warnings: tuple[str, ...]


def _beside(design: Evaluation, exact: Evaluation | None, shared: tuple[str, ...]) -> ModelResult:
    # A simulation is below the exact figure only if its whole interval is.
    highest = design.confidence_interval[1] if design.confidence_interval else mean_of(design)
    return ModelResult(
        model=design.model,
        validity=model_named(design.model).validity,
        pfd_avg=design.pfd_avg,
        confidence_interval=design.confidence_interval,
        sil=design.sil,
        ratio_to_exact=mean_of(design) / mean_of(exact) if exact and mean_of(exact) else None,
        below_exact=highest < mean_of(exact) * (1 - _ACCURACY) if exact else None,
        changes_sil=design.sil != exact.sil if exact else None,
        warnings=tuple(text for text in design.warnings if text not in shared),
        pfh=design.pfh,
    )


def compare(study: Study, seed: int = 0) -> Comparison:
    """Evaluate the fixed or current design under each model."""
    plans = current_plans(study)
    lacking = {name: misfits(study, model_named(name), plans) for name in MODELS}
    designs = {n: evaluate(as_study(study, n), seed) for n, keys in lacking.items() if not keys}
    if not designs:
        require_fit(study, plans)
    first = next(iter(designs.values()))
    shared = tuple(w for w in first.warnings if all(w in d.warnings for d in designs.values()))
    return Comparison(
        tuple(_beside(design, designs.get("exact"), shared) for design in designs.values()),
        tuple(
            Refused(name, tuple(dict.fromkeys(str(path[-1]) for path in paths)))
            for name, paths in lacking.items()
            if paths
        ),
        first.sil_caps,
        shared,
    )
