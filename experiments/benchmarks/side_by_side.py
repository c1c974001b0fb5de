"""sifopt beside RePyability on a pair of valves: first the values, then the time a design.

Needs the ``benchmark`` extra.
"""

import sys
import time
from importlib.util import find_spec
from itertools import pairwise
from statistics import median

from experiments.benchmarks.process import measure_search
from experiments.benchmarks.report import print_machine, print_table, verdict
from pfdavg.schedule import DAY, MONTH, WEEK, YEAR
from sifopt import evaluate
from sifopt.published.reference import valve_pair
from sifopt.study.building import build
from sifopt.study.validation import Document

#: The shortest proof interval is above the longest partial one, so no two designs are the same.
PROOF_DAYS, PARTIAL_DAYS = range(201, 2201), range(1, 201)
#: RePyability keeps partial tests on their own calendar, where sifopt restarts them at each proof
#: test. The two describe the same plan only where one interval divides the other.
SAME_PLANS = {
    "1 y, 1 mo": (YEAR, MONTH),
    "30 w, 7 d": (30 * WEEK, 7 * DAY),
    "52 w, 28 d": (52 * WEEK, 28 * DAY),
    "100 w, 100 d": (100 * WEEK, 100 * DAY),
    "200 w, 200 d": (200 * WEEK, 200 * DAY),
}
AGREEMENT = 1e-6  # what the exact model promises
#: The study's own plan, which is among the quickest for RePyability. Others would flatter sifopt.
TIMED_PLAN = "1 y, 1 mo"
_CALLS = 21
TARGET_RATIO = 3_000


def grid_study() -> Document:
    """The valve pair with every pair of intervals to choose from."""
    proof, partial = (
        {"min": f"{days[0]} d", "max": f"{days[-1]} d", "step": "1 d"}
        for days in (PROOF_DAYS, PARTIAL_DAYS)
    )
    return valve_pair(proof_test_interval=proof, partial_test_interval=partial)


def our_pfd(proof: float, partial: float) -> float:
    """PFDavg of the valve pair from sifopt. Intervals are in hours."""
    document = valve_pair(proof_test_interval=f"{proof} h", partial_test_interval=f"{partial} h")
    return evaluate(build(document, "valve pair")).pfd_avg


def their_pfd(proof: float, partial: float) -> float:
    """The same from RePyability: each valve is three inspected nodes in series, one a layer."""
    from repyability import BetaFactor, CCFGroup, RepairableRBD
    from surpyval import Exponential

    rate, beta, mission = 2.5e-6, 0.1, 10 * YEAR
    layers = {"partial": (0.6, partial), "proof": (0.3, proof), "never": (0.1, mission)}
    valves = ("A", "B")
    nodes = {
        layer + valve: {
            "reliability": Exponential.from_params([share * rate]),
            "repairability": "instant",
            "inspection": {"interval": interval},
        }
        for layer, (share, interval) in layers.items()
        for valve in valves
    }
    paths = (["in", *(layer + valve for layer in layers), "out"] for valve in valves)
    groups = [CCFGroup([layer + valve for valve in valves], BetaFactor(beta)) for layer in layers]
    edges = [edge for path in paths for edge in pairwise(path)]
    return float(RepairableRBD(edges, nodes, ccf_groups=groups).mission_unavailability(mission))


def _their_seconds() -> float:
    start = time.perf_counter()
    their_pfd(*SAME_PLANS[TIMED_PLAN])
    return time.perf_counter() - start


def _compare(name: str, proof: float, partial: float) -> list[str]:
    """A plan's row of values."""
    ours, theirs = our_pfd(proof, partial), their_pfd(proof, partial)
    difference = abs(ours / theirs - 1)
    if not difference <= AGREEMENT:
        sys.exit(f"At {name}, sifopt gives {ours} and RePyability {theirs}: they do not agree.")
    return [name, f"{ours:.6e}", f"{difference:.0e}"]


def main() -> None:
    """Print the values, and then the times."""
    if not find_spec("repyability"):
        sys.exit("RePyability is not installed. Run: pip install -e '.[benchmark]'")
    print_machine("repyability")
    print_table(
        ["Proof, partial", "PFDavg", "Relative difference"],
        [_compare(name, *intervals) for name, intervals in SAME_PLANS.items()],
    )
    theirs = median(_their_seconds() for _ in range(_CALLS))
    usage, designs = measure_search(grid_study()), len(PROOF_DAYS) * len(PARTIAL_DAYS)
    ours = usage.seconds / designs
    print_table(
        ["Designs", "Time", "Peak memory", "sifopt, a design", "RePyability", "Ratio", "Target"],
        [
            [
                f"{designs:,}",
                usage.time,
                usage.memory,
                f"{1e6 * ours:.1f} µs",
                f"{1e3 * theirs:.1f} ms",
                f"{theirs / ours:,.0f}",
                f"{TARGET_RATIO:,}: {verdict(theirs / ours >= TARGET_RATIO)}",
            ]
        ],
    )


if __name__ == "__main__":
    main()
