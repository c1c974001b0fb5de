"""The time and peak memory of the everyday commands, against their targets."""

from experiments.benchmarks.process import SIFOPT, measure
from experiments.benchmarks.report import print_machine, print_table, verdict

#: The most seconds, and the most megabytes where there is a target for them.
TARGETS = {
    "optimize hipps-wide": (5.0, 500),
    "optimize hipps-full": (10.0, None),
    "optimize hipps": (1.5, None),
    "evaluate hipps": (0.6, None),
    "--help": (0.3, None),
}


def _row(arguments: str, seconds: float, megabytes: int | None) -> list[str]:
    usage = measure([*SIFOPT, *arguments.split()])
    target = f"{seconds:g} s" + (f", {megabytes} MB" if megabytes else "")
    met = usage.seconds <= seconds and (megabytes is None or usage.megabytes <= megabytes)
    return [f"`sifopt {arguments}`", usage.time, usage.memory, f"{target}: {verdict(met)}"]


def main() -> None:
    """Print the table."""
    print_machine("moocore")
    rows = [_row(arguments, *target) for arguments, target in TARGETS.items()]
    print_table(["Command", "Time", "Peak memory", "Target"], rows)


if __name__ == "__main__":
    main()
