"""Searches and a plant beside release 0.1.0, which is unpacked from this clone's history."""

import compileall
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from experiments.benchmarks import plant
from experiments.benchmarks.process import once
from experiments.benchmarks.report import print_machine, print_table, verdict

RELEASE = "29eaaca"
_ROOT = Path(__file__).parents[2]
_STUDIES = Path(__file__).with_name("studies")


def _usages(runs: int, *commands: list[str]) -> list[tuple[float, float]]:
    """The median seconds and the peak megabytes of each. They take turns, so drift hits all."""
    rounds = [[once(each) for each in commands] for _ in range(runs)]
    return [
        (median(each[0] for each in own), max(each[1] for each in own))
        for own in zip(*rounds, strict=True)
    ]


def _sifopt(source: Path, *arguments: object) -> list[str]:
    python = [sys.executable, "-P", "-m", "sifopt"]
    return ["env", f"PYTHONPATH={source}", *python, *map(str, arguments)]


def _cells(seconds: float, megabytes: float) -> str:
    return f"{seconds:.3g} s, {megabytes:,.0f} MB"


def _rows(old: Path, folder: Path) -> Iterator[list[str]]:
    register, out = plant.write_register(folder, 1000), ("--out", folder / "out")
    # The arguments, the runs, the least gain, and the most memory if it is not the release's.
    cases: dict[str, tuple[tuple[object, ...], int, int, float | None]] = {
        "`optimize hipps-wide`": (("optimize", "hipps-wide"), 31, 2, 0),
        "`plant`, 1,000 functions": (("plant", register), 5, 3, 0),
        "eight-staggered": (("optimize", _STUDIES / "eight-staggered.toml"), 1, 5, None),
        "seven-objectives": (("optimize", _STUDIES / "seven-objectives.toml"), 1, 5, None),
        "twelve-subsystems, `--out`": (
            ("optimize", _STUDIES / "twelve-subsystems.toml", *out),
            1,
            3,
            400,
        ),
    }
    for name, (arguments, runs, gain, most) in cases.items():
        before, now = _usages(runs, _sifopt(old, *arguments), _sifopt(_ROOT, *arguments))
        met = before[0] >= gain * now[0] and (most is None or now[1] <= (most or before[1]))
        memory = "" if most is None else f", {most:g} MB" if most else ", no more memory"
        ratio = f"{before[0] / now[0]:.2f} ×"
        yield [name, _cells(*before), _cells(*now), ratio, f"{gain} ×{memory}: {verdict(met)}"]


def _discounting(folder: Path) -> str:
    study, plain = _STUDIES / "continuous-discounted.toml", folder / "plain.toml"
    plain.write_text(re.sub(r"(?m)^discount_rate.*", "", study.read_text("utf-8")), "utf-8")
    usages = _usages(3, *(_sifopt(_ROOT, "optimize", each) for each in (study, plain)))
    slow, quick = (each[0] for each in usages)
    return (
        f"continuous-discounted takes {slow:.3g} s, or {slow / quick:.2f} times as long as without "
        f"discounting. Target, 2: {verdict(slow <= 2 * quick)}."
    )


def main() -> None:
    """Print the table."""
    print_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (old := folder / "release").mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=_ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
        for source in (old, _ROOT):
            for package in ("sifopt", "optim", "objectives", "pfdavg"):
                compileall.compile_dir(source / package, quiet=1)
        print_table(["Run", "0.1.0", "Now", "Faster by", "Target"], list(_rows(old, folder)))
        print(f"\n{_discounting(folder)}")


if __name__ == "__main__":
    main()
