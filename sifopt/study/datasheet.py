"""From a component's figures as a datasheet prints them to those that the models use.

Nothing here refuses: ``rules`` does that, and the tornado pushes figures past what a file may hold.
"""

from collections.abc import Iterator
from math import log1p
from typing import Any, NamedTuple

from objectives.equipment import Claim
from pfdavg import stated_pfd
from pfdavg.coverage import share_of_whole
from sifopt.study.evidence import OfRemainder
from sifopt.study.schema import ComponentTable

#: Figures that differ by less than this share are one figure, rounded differently.
ROUNDING = 0.05
SAFE_RATES = ("lambda_s", "lambda_sd", "lambda_su")
#: Keys that give the undetected rate where ``lambda_du`` is 0 or left out.
IN_PLACE_OF_LAMBDA_DU = ("lambda_d", "pfh", "pfd")
#: The rates that flatter a component if they are 0 by mistake.
DANGEROUS = ("lambda_du", "lambda_d", "lambda_du_with_partial_test", "pfh")


class Reading(NamedTuple):
    """A component's figures as used."""

    lambda_du: float
    lambda_dd: float
    lambda_s: float
    fixed_exposure: float
    partial_test_coverage: float
    proof_test_coverage: float
    safe_failure_fraction: Claim
    diagnostic_coverage: Claim


class Disagreement(NamedTuple):
    """One thing stated twice. Each side has the keys that state it, and what they give."""

    what: str
    used_keys: str
    used: float
    other_keys: str
    other: float


def _points(table: ComponentTable) -> tuple[stated_pfd.Point, ...]:
    if isinstance(table.pfd, tuple):
        return table.pfd
    return ((table.pfd_interval, table.pfd),) if table.pfd and table.pfd_interval else ()


def _remainders(table: ComponentTable) -> dict[str, float]:
    """What each key that splits ``lambda_d`` leaves undetected."""
    found = {}
    if table.states("lambda_dd"):
        found["lambda_d and lambda_dd"] = max(table.lambda_d - table.lambda_dd, 0.0)
    if table.diagnostic_coverage is not None:
        found["lambda_d and diagnostic_coverage"] = table.lambda_d * (1 - table.diagnostic_coverage)
    return found


def _undetected_rates(table: ComponentTable) -> dict[str, float]:
    """Each undetected rate that the keys in place of ``lambda_du`` give."""
    rates = {}
    if table.states("lambda_d"):
        rates["lambda_d"] = max(_remainders(table).values(), default=table.lambda_d)
    if table.states("pfh"):
        rates["pfh"] = table.pfh
    if points := _points(table):
        rates["pfd"] = stated_pfd.fit(points)[0]
    return rates


def _detected(table: ComponentTable, undetected: float) -> float:
    coverage = table.diagnostic_coverage
    if table.states("lambda_dd"):
        return table.lambda_dd
    if table.states("lambda_d"):
        rest = max(table.lambda_d - undetected, 0.0)
        return rest if coverage is None else min(rest, coverage * table.lambda_d)
    # A supplier's PFD or PFH has allowed for detected failures already.
    stated = table.lambda_du or table.weibull_scale
    return undetected * coverage / (1 - coverage) if stated and coverage and coverage < 1 else 0.0


def _second_row(table: ComponentTable, undetected: float) -> float | None:
    """The partial test coverage that a certificate's two rows give."""
    if not (table.states("lambda_du_with_partial_test") and undetected):
        return None
    return max(1 - table.lambda_du_with_partial_test / undetected, 0.0)


def _claims(table: ComponentTable, own_rate: float) -> tuple[Claim, Claim]:
    """SFF and coverage. A rate fitted to a PFD is no failure rate to compute them from."""
    fraction, coverage = table.safe_failure_fraction, table.diagnostic_coverage
    summary = any(map(table.states, ("pfd", "pfh", "fixed_pfd")))
    if summary and not (own_rate or table.states("lambda_d")):
        return Claim(fraction or 0.0, by_rates=False), Claim(coverage or 0.0, by_rates=False)
    if fraction is None:
        return Claim(), Claim()
    return Claim(fraction, by_rates=any(map(table.states, SAFE_RATES))), Claim()


def points_in_use(table: ComponentTable) -> tuple[stated_pfd.Point, ...]:
    """The supplier's PFDs, unless it has a rate of its own."""
    return () if table.weibull_scale or table.lambda_du else _points(table)


def read(table: ComponentTable) -> Reading:
    """The figures that count. Of several that stand in for ``lambda_du``, the highest does."""
    own_rate = 1 / table.weibull_scale if table.weibull_scale else table.lambda_du
    undetected = own_rate or max(_undetected_rates(table).values(), default=0.0)
    points = points_in_use(table)
    partial, proof = table.partial_test_coverage, table.proof_test_coverage
    if not table.states("partial_test_coverage"):
        partial = _second_row(table, undetected) or 0.0
    return Reading(
        undetected,
        _detected(table, undetected),
        table.lambda_s if table.states("lambda_s") else table.lambda_sd + table.lambda_su,
        (stated_pfd.fit(points)[1] if points else 0.0) - log1p(-table.fixed_pfd),
        partial,
        share_of_whole(partial, proof.share) if isinstance(proof, OfRemainder) else proof,
        *_claims(table, own_rate),
    )


def _restatements(table: ComponentTable, used: Reading) -> Iterator[tuple[Any, ...]]:
    rates, coverage = _undetected_rates(table), table.diagnostic_coverage
    source = "lambda_du" if table.lambda_du else max(rates, key=rates.__getitem__, default="")
    dangerous = used.lambda_du + used.lambda_dd
    if "lambda_d" in rates:
        left = _remainders(table)
        if source == "lambda_d":
            source = max(left, key=left.__getitem__, default=source)
        # Beside a stated rate, the sum is compared: a small remainder would magnify its rounding.
        elif left.pop("lambda_d and lambda_dd", None) is not None:
            yield "dangerous rate", f"{source} and lambda_dd", dangerous, "lambda_d", table.lambda_d
        elif not left and used.lambda_du > table.lambda_d:
            left = {"lambda_d": table.lambda_d}
        for keys, rate in left.items():
            yield "undetected rate", source, used.lambda_du, keys, rate
    if "pfh" in rates and source != "pfh":
        yield "undetected rate", source, used.lambda_du, "pfh", table.pfh
    if "pfd" in rates and source != "pfd":
        pairs = [(stated_pfd.channel_pfd(used.lambda_du, 0, t), pfd) for t, pfd in _points(table)]
        ours, theirs = max(pairs, key=lambda pair: abs(pair[0] / pair[1] - 1))
        yield "PFDavg", source, ours, "pfd", theirs

    if (
        coverage is not None
        and table.states("lambda_dd")
        and table.lambda_du
        and "lambda_d" not in rates
    ):
        share = used.lambda_dd / (dangerous or 1)
        yield "diagnostic coverage", "lambda_dd", share, "diagnostic_coverage", coverage
    parts = [key for key in SAFE_RATES[1:] if table.states(key)]
    safe = table.lambda_sd + table.lambda_su
    if len(parts) == 2 or safe > used.lambda_s:
        yield "safe rate", "lambda_s", used.lambda_s, " and ".join(parts), safe
    if (second := _second_row(table, used.lambda_du)) is not None:
        keys = "lambda_du_with_partial_test"
        yield (
            "partial test coverage",
            "partial_test_coverage",
            used.partial_test_coverage,
            keys,
            second,
        )
    if table.safe_failure_fraction is not None and used.safe_failure_fraction.by_rates:
        computed = 1 - used.lambda_du / (dangerous + used.lambda_s or 1)
        sides = (computed, "the rates"), (table.safe_failure_fraction, "safe_failure_fraction")
        (low, low_keys), (high, high_keys) = sorted(sides)
        yield "SFF", low_keys, low, high_keys, high


def disagreements(table: ComponentTable) -> list[Disagreement]:
    """Where the figures state one thing twice, and differ by more than rounding."""
    found = (Disagreement(*each) for each in _restatements(table, read(table)))
    return [
        each
        for each in found
        if abs(each.used - each.other) > ROUNDING * min(each.used, each.other)
    ]
