"""However a plant is written down, it is read as it is, or the user is told where to look."""

import os
import re
from collections import Counter
from math import isclose

from sifopt.errors import StudyError
from sifopt.plant.preview import preview
from sifopt.plant.running import prepare
from sifopt.register.reading import read_register
from sifopt.study.validation import validate
from tests.random_registers import RandomRegister

SEEDS = 5000 if os.environ.get("HYPOTHESIS_PROFILE") == "fuzz" else 80


def differences(read, true, path=""):
    """Where two values differ by more than the rounding of a change of unit."""
    if hasattr(true, "model_fields_set") and type(read) is type(true):
        for key in type(true).model_fields.keys() - {"currency"}:
            yield from differences(getattr(read, key), getattr(true, key), f"{path}.{key}")
    elif isinstance(true, list | tuple) and type(read) is type(true) and len(read) == len(true):
        for index, pair in enumerate(zip(read, true, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif read != true and not (type(read) is type(true) is float and isclose(read, true)):
        yield f"{path}: {read!r:.80} for {true!r:.80}"


def outcome(written, folder):
    """The worst of "clean", "check", "refused" and "silent" among its functions, and why."""
    truth = {each["name"]: validate(each, "") for each in written.studies()}
    try:
        register = prepare(read_register(written.save(folder)), None)[0]
    except StudyError as error:
        return "refused", [str(error)]
    found = {"silent": [], "refused": [], "check": []}
    for sif, function in zip(preview(register)["sifs"], register.functions, strict=True):
        true = truth.pop(sif["name"], None)
        if reasons := [sif["error"]] if sif["error"] else sif["to_check"]:
            named = all(re.search(r", row \d+", each) for each in reasons)
            found["silent" if not named else "refused" if sif["error"] else "check"] += reasons
        else:
            found["silent"] += differences(
                validate({"economics": {}} | function.document, ""), true
            )
    found["silent"] += [f"{name} is lost" for name in truth]
    return next((each for each in found.items() if each[1]), ("clean", []))


def test_a_register_is_read_rightly_or_says_why_not(tmp_path):
    counts = Counter()
    for seed in range(SEEDS):
        written = RandomRegister(seed)
        kind, reasons = outcome(written, tmp_path)
        assert kind != "silent", (seed, reasons, written.text())
        if not written.trap:
            counts[kind] += 1
    # The rest have a "1.350" that nothing settles, or a cost whose "k€" is in no brackets.
    assert counts["clean"] >= 0.85 * counts.total(), counts
