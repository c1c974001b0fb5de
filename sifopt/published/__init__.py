"""Published figures, recomputed. Each module has a ``SOURCE`` and its ``checks()``."""

from importlib import import_module

from sifopt.published.check import Check

MODULES = (
    "reference",
    "strategies",
    "mostia",
    "baradits",
    "el_sayed",
    "wu",
    "rausand",
    "iec_61508",
)


def all_checks() -> dict[str, list[Check]]:
    """Every check, by source."""
    modules = [import_module(f"{__name__}.{name}") for name in MODULES]
    return {module.SOURCE: list(module.checks()) for module in modules}
