"""A register of many distinct functions, in one process and on two workers."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from experiments.benchmarks.process import SIFOPT, once
from experiments.benchmarks.report import print_machine, print_table, verdict
from sifopt.output.tables import csv_bytes

#: The most seconds and megabytes for a thousand functions.
TARGET = (20, 500)

HEADER = (
    "sif,target_sil,mission_time (y),spurious_trip_cost,subsystem,voting,current_voting,"
    "proof_test_interval (mo),current_proof_test_interval (mo),partial_test_interval (d),"
    "current_partial_test_interval (d),beta (%),mttr (h),proof_test_cost,partial_test_cost,"
    "shutdown_cost,component,lambda_s (FIT),partial_test_coverage (%),proof_test_coverage (%),"
    "lambda_du (FIT)"
)
#: Three subsystems with 8, 3 and 24 options. Each row ends in a typical rate.
ROWS = (
    "{},2,15,50000,Sensors,1oo2|2oo3,2oo3,12|24|36|48,12,,,5,8,250,,,Sensor,500,,95,500",
    ",,,,Solver,1oo1,,12|24|48,12,,,,8,700,,,Solver,1000,,99,100",
    ",,,,Valves,1oo1|1oo2,1oo2,12|24|36|48,12,none|30|90,none,10,24,2000,80,30000,Valve,500,60,90,1200",
    ",,,,,,,,,,,,,,,,Pilot,900,95,100,500",
)


def _rows(functions: int) -> Iterator[list[str]]:
    """Every component has a rate of its own, so that no subsystem is scored for two."""
    rng = np.random.default_rng(0)
    for index in range(functions):
        for row in ROWS:
            *cells, rate = row.format(f"SIF-{index}").split(",")
            yield [*cells, f"{float(rate) * rng.uniform(0.5, 1.5):.4f}"]


def write_register(folder: Path, functions: int) -> Path:
    """Write the register, and say where."""
    (path := folder / "r.csv").write_bytes(csv_bytes(HEADER.split(","), _rows(functions)))
    return path


def _row(functions: int, workers: bool, files: bool) -> list[str]:
    folder = Path(tempfile.mkdtemp())
    try:
        register = write_register(folder, functions)
        options = ["--workers", "2"] * workers + ["--out", str(folder / "out")] * files
        seconds, megabytes = once([*SIFOPT, "plant", str(register), *options])
    finally:
        shutil.rmtree(folder)
    most_seconds, most_megabytes = (each * functions / 1000 for each in TARGET)
    met = seconds <= most_seconds and megabytes <= most_megabytes
    return [
        f"{functions:,}",
        " ".join(["`--workers 2`"] * workers + ["`--out`"] * files) or "none",
        f"{seconds:.1f} s",
        f"{megabytes:.0f} MB",
        f"{most_seconds:g} s, {most_megabytes:,g} MB: {verdict(met)}",
    ]


def main() -> None:
    """Print the table."""
    print_machine("distributed")
    runs = [(1000, False, False), (1000, False, True), (1000, True, True), (10_000, False, True)]
    print_table(
        ["Functions", "Options", "Time", "Peak memory", "Target"], [_row(*run) for run in runs]
    )


if __name__ == "__main__":
    main()
