"""A plant whose functions share valves and PLCs, beside the same plant with nothing shared."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from experiments.benchmarks.plant import HEADER, ROWS
from experiments.benchmarks.process import SIFOPT, once
from experiments.benchmarks.report import print_machine, print_table, verdict
from sifopt.output.tables import csv_bytes

#: The most gap, and the most time as a multiple of the uncoupled plant's and some seconds more.
GAP, FACTOR, SECONDS = 1e-3, 1.5, 10
#: The most functions that those are the target for.
SIZE = 1000
#: The cap, as a share of the tests in the cheapest plan.
CAP = 0.85


def rows(functions: int, shared: bool) -> Iterator[list[str]]:
    """Ten functions have four valves, and a hundred one PLC. Both are dealt out at random.

    Targets differ, so that a valve's functions ask different things of it.
    """
    rng = np.random.default_rng(0)
    valves = rng.permutation(np.arange(functions) % (functions * 4 // 10))
    solvers = rng.permutation(np.arange(functions) % max(functions // 100, 1))
    factors = rng.uniform(0.5, 1.5, (len(ROWS), functions))
    yield [*HEADER.split(","), "target_pfd", *["shared_as"] * shared]
    for index, (valve, solver) in enumerate(zip(valves, solvers, strict=True)):
        owners = index, solver, valve, valve
        labels = "", f"PLC-{solver}", f"XV-{valve}", ""
        targets = f"{rng.uniform(3e-3, 1e-2):.3g}", "", "", ""
        for row, own, owner, label, target in zip(
            ROWS, factors, owners, labels, targets, strict=True
        ):
            *cells, rate = row.format(f"SIF-{index}").split(",")
            yield [*cells, f"{float(rate) * own[owner]:.4f}", target, *[label] * shared]


def _plan(register: Path, *options: str) -> tuple[float, float, dict[str, float]]:
    """Seconds, megabytes and the totals."""
    printed = register.with_suffix(".json")
    command = [*SIFOPT, "plant", str(register), "--json", *options]
    seconds, megabytes = once(
        ["sh", "-c", 'out=$1; shift; exec "$@" > "$out"', "sh", str(printed), *command]
    )
    return seconds, megabytes, json.loads(printed.read_bytes())["totals"]


def _rows(functions: int, folder: Path) -> Iterator[list[str]]:
    for shared in (False, True):
        header, *body = rows(functions, shared)
        (folder / f"{shared}.csv").write_bytes(csv_bytes(header, body))
    runs = {"uncoupled": _plan(folder / "False.csv"), "shared": _plan(folder / "True.csv")}
    cap = CAP * runs["shared"][2]["tests_per_year"]
    runs["shared, capped"] = _plan(folder / "True.csv", "--max-tests-per-year", f"{cap:.0f}")
    alone = runs["uncoupled"][0]
    for name, (seconds, megabytes, totals) in runs.items():
        gap = totals["optimality_gap"]
        met = verdict(gap <= GAP and seconds <= FACTOR * alone + SECONDS)
        target = "" if name == "uncoupled" else met if functions <= SIZE else "none"
        figures = [f"{seconds:.1f} s", f"{seconds / alone:.2f}", f"{megabytes:.0f} MB"]
        yield [f"{functions:,}", name, *figures, f"{100 * gap:.2g} %", target]


def main() -> None:
    """Print the table, for the numbers of functions given or else for 1,000 and 10,000."""
    print_machine()
    sizes = list(map(int, sys.argv[1:])) or [1000, 10_000]
    with tempfile.TemporaryDirectory() as folder:
        table = [row for size in sizes for row in _rows(size, Path(folder))]
    print_table(["Functions", "Plant", "Time", "Ratio", "Peak memory", "Gap", "Target"], table)


if __name__ == "__main__":
    main()
