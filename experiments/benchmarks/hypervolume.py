"""How near each heuristic engine comes to the exact front, and to the cheapest safe design."""

import argparse
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np
from matplotlib.figure import Figure

from experiments.benchmarks.report import print_machine, print_table, verdict
from optim.archive import Archive
from optim.engines import ENGINES, Engine
from optim.engines.exhaustive import option_count
from optim.engines.sampling import score_random
from optim.engines.steering import steered
from optim.search import search
from pfdavg.arrays import Floats
from sifopt.output.plots import log_axis, png
from sifopt.search.space import problem_of
from sifopt.storage.folder import Folder
from sifopt.study.files import load_case

WIDE, OPEN = "hipps-wide", "hipps-open"
SEEDS = 10
#: In every score, where the exact front runs from 0 to 1. Above 1, so that its ends count.
REFERENCE = 1.1
RANDOM, STEERED = "random", "random, steered"
_LADDER = (300, 1_000, 5_000)
BUDGETS = {"nsga2": _LADDER, "nsga3": _LADDER, "tpe": (300,), STEERED: _LADDER, RANDOM: _LADDER}
#: Scores that agree to nine digits tie.
_TIE = 1e-9
#: The accuracy of the model, within which a stored yardstick holds for any version.
_ACCURACY = 1e-6


class Found(NamedTuple):
    """A front's objectives, with PFD as its logarithm, and the recommended design's cost."""

    front: Floats
    cost: float  #: infinite where no design met the target
    exact: bool


class Yardstick(NamedTuple):
    """The corners and scaled hypervolume of an exact front, and the proven least cost."""

    low: Sequence[float]
    high: Sequence[float]
    volume: float
    cost: float


#: What ``--prove`` prints. It takes about five minutes, and has to be run if the case changes.
OPEN_YARDSTICK = Yardstick(
    low=[-3.8675344788979142, 1.3333333333333333, 99956.71248431514],
    high=[-2.2438713400105117, 66.0, 447690.0720773375],
    volume=1.106916787837238,
    cost=112286.32550079464,
)

#: For each case, engine and budget, one value a seed.
Samples = Mapping[tuple[str, str, int], Floats]


def _blind(archive: Archive, seed: int) -> None:
    score_random(archive, np.random.default_rng(seed), archive.remaining)


_ENGINES = ENGINES | {
    RANDOM: Engine(RANDOM, _blind, _LADDER[-1]),
    STEERED: Engine(STEERED, steered(_blind), _LADDER[-1]),
}


def _volume(front: Floats, low: Sequence[float], high: Sequence[float]) -> float:
    span = np.subtract(high, low)
    return float(moocore.hypervolume((front - low) / np.where(span > 0, span, 1), ref=REFERENCE))


def yardstick(found: Found) -> Yardstick:
    """What other searches are measured against."""
    if not found.exact:
        raise RuntimeError("the front is not proven, so it is no yardstick")
    low, high = found.front.min(axis=0).tolist(), found.front.max(axis=0).tolist()
    return Yardstick(low, high, _volume(found.front, low, high), found.cost)


def share(front: Floats, exact: Yardstick) -> float:
    """The hypervolume of a front over that of the exact one, both scaled to the exact one."""
    return _volume(front, exact.low, exact.high) / exact.volume


def run(case: str, engine: str, budget: int | None = None, seed: int = 0) -> Found:
    """One search from nothing. The default budget covers every option, whatever their number."""
    problem = problem_of(load_case(case))
    outcome = search(problem, _ENGINES[engine], budget or option_count(problem), seed)
    totals, best = problem.total(outcome.front.scores), outcome.best
    totals[:, problem.risk] = np.log10(totals[:, problem.risk])
    cost = problem.total(best.scores)[0, problem.preference[0]] if len(best) else np.inf
    return Found(totals[:, problem.objectives], float(cost), outcome.exact)


def _measure(exact: Yardstick, case: str, engine: str, budget: int, seed: int) -> Floats:
    """The share of the hypervolume and the extra cost, in per cent."""
    found = run(case, engine, budget, seed)
    part, extra = share(found.front, exact), found.cost / exact.cost - 1
    if part > 1 + _ACCURACY or extra < -_ACCURACY:
        raise RuntimeError(f"{engine} beats the yardstick of {case}: run with --prove")
    return np.array([100 * part, 100 * extra if extra > _TIE else 0])


def _row(engine: str, budget: int, shares: Floats, extra: Floats) -> list[str]:
    costs = np.median(extra), extra.max()
    return [
        engine,
        f"{budget:,}",
        *(f"{each:.2f}" for each in (np.median(shares), shares.min())),
        *(f"{each:.2f}" if np.isfinite(each) else "none found" for each in costs),
        f"{(extra == 0).sum()} of {len(extra)}",
    ]


def _draw(shares: Samples, extra: Samples, figure: Figure) -> None:
    missed = {key: 100 - each for key, each in shares.items()}
    grid = figure.subplots(2, 2, sharex=True)
    for case, (upper, lower) in zip((WIDE, OPEN), grid.T, strict=True):
        for axes, samples in ((upper, missed), (lower, extra)):
            for index, (engine, budgets) in enumerate(BUDGETS.items()):
                values = np.array([samples[case, engine, budget] for budget in budgets])
                middle = np.median(values, axis=1)
                spread = middle - values.min(axis=1), values.max(axis=1) - middle
                apart = np.array(budgets) * 1.05 ** (index - 2)  # so that the bars do not overlap
                axes.errorbar(apart, middle, spread, fmt="o-", elinewidth=0.8, label=engine)
        log_axis(upper, "y")
        upper.set_title(case)
        lower.set(xscale="log", xlabel="Designs scored")
        lower.set_xticks(_LADDER, [f"{each:,}" for each in _LADDER])
        lower.set_xticks([], minor=True)
    grid[0, 0].set_ylabel("Exact hypervolume missed (%)")
    grid[1, 0].set_ylabel("Extra cost (%)")
    grid[1, 0].legend()
    figure.suptitle(f"Median and range over {SEEDS} seeds")


def _print_targets(extra: Samples) -> None:
    for engine in ("nsga2", "nsga3"):
        met = (extra[WIDE, engine, 5_000] == 0).sum() >= 0.8 * SEEDS
        print(f"Target, {engine} finds the cheapest with 8 seeds of 10 at 5,000: {verdict(met)}.")
    met = np.median(extra[WIDE, "tpe", 300]) <= 3
    print(f"Target, tpe is within 3 % in the median at 300: {verdict(bool(met))}.\n")


def main() -> None:
    """Print the tables and write hypervolume.png."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results", "benchmarks"), metavar="DIR")
    parser.add_argument("--prove", action="store_true", help=f"only print {OPEN}'s yardstick")
    arguments = parser.parse_args()
    if arguments.prove:
        print(yardstick(run(OPEN, "exhaustive")))
        return
    folder = Folder(arguments.out)
    print_machine("pymoo", "optuna", "moocore")
    exact = {WIDE: yardstick(run(WIDE, "exhaustive")), OPEN: OPEN_YARDSTICK}
    keys = [(case, e, budget) for case in exact for e in BUDGETS for budget in BUDGETS[e]]
    with ProcessPoolExecutor() as pool:
        jobs = [pool.map(partial(_measure, exact[key[0]], *key), range(SEEDS)) for key in keys]
        table = np.array([list(each) for each in jobs])
    shares, extra = (dict(zip(keys, table[..., column], strict=True)) for column in (0, 1))
    for case in exact:
        print(f"{case}\n")
        print_table(
            [
                "Engine",
                "Designs",
                "Share (%)",
                "Worst",
                "Extra cost (%)",
                "Worst",
                "Cheapest found",
            ],
            (_row(*key[1:], shares[key], extra[key]) for key in keys if key[0] == case),
        )
        if case == WIDE:
            _print_targets(extra)
    (path,) = folder.write({"hypervolume.png": png(partial(_draw, shares, extra), (8.5, 6.5))})
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
