"""Any input gives a result or our own error. HYPOTHESIS_PROFILE=fuzz searches for longer."""

import contextlib
import json
import math
import tempfile
from functools import partial
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import sifopt
from sifopt.output.progress import progress_bar
from sifopt.plant.running import plan_plant
from sifopt.plant.together import Terms
from sifopt.plant.workers import Workers
from sifopt.register.headers import PLACE_OF
from sifopt.register.reading import read_register
from sifopt.study import quantities, schema
from sifopt.study.building import build
from sifopt.study.editing import toml_bytes
from sifopt.study.files import CASES, read_toml
from tests.builders import document, subsystem
from tests.registers import save, table

PIECES = [
    *"0159.,e-+ %/|^'=()[]{}\"\n\0",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "oo",
    "..",
    "²",
    "\u00a0",
    "٣",
    "h",
    "mo",
    "y",
    "FIT",
    "MTTF",
    "per",
    "none",
    "x10",
    "SIL",
    "N/A",
    "step",
    "€",
]
texts = st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text(max_size=12)
plausible = st.sampled_from(
    [
        0,
        1,
        2,
        0.5,
        0.99,
        10,
        1e-300,
        1e30,
        True,
        "1oo2",
        "3oo4",
        "none",
        "1 h",
        "7 mo",
        "30 y",
        "1e6 y",
        "1e-300 /h",
        "1e6 /h",
        "1 /y",
        "A",
        "B",
        "1H",
        "pds",
        "iec",
        "wu",
        "markov",
        "worst-year",
        "Valve",
        [0, 1],
        [1],
    ]
)
scalars = plausible | texts | st.floats() | st.integers() | st.dates()
inner_keys = st.sampled_from(
    [
        "min",
        "max",
        "step",
        "1oo2",
        "of_remainder",
        "failure_modes",
        "reliability",
        "checklist",
        "voting",
        "components",
    ]
)
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(inner_keys, inner, max_size=3),
    max_leaves=5,
)
places = st.sampled_from(
    [(name, key) for name, (model, _) in schema.TABLES.items() for key in model.model_fields]
)


@pytest.mark.parametrize("name", ["duration", "rate", "fraction", "margin", "number", "sil"])
@given(value=scalars)
def test_a_quantity_is_finite_or_refused_with_its_cure(name, value):
    try:
        amount = getattr(quantities, name)(value)
    except ValueError as error:
        message = str(error)
    else:
        assert math.isfinite(amount)
        assert amount >= 0
        return
    assert message.endswith(".")


def edited(changes):
    valves = subsystem(
        {"partial_test_coverage": 0.5, "useful_life": "9 y"},
        voting="1oo2",
        beta=0.1,
        partial_test_interval="4 mo",
    )
    whole = document(valves, mission_time="3 y", target_sil=2)
    valves = whole["subsystem"][0]
    tables = {"": whole, "subsystem": valves, "component": valves["component"][0]}
    for (name, key), value in changes:
        owner = tables.get(name) or (valves if name == "current" else whole).setdefault(name, {})
        if isinstance(owner, dict):
            owner[key] = value
    return whole


@given(st.lists(st.tuples(places, values), max_size=4))
def test_any_document_is_a_study_or_our_error(changes):
    with contextlib.suppress(sifopt.StudyError):
        assert build(edited(changes), "f.toml").subsystems


@given(st.lists(st.tuples(places, plausible), max_size=12))
def test_any_valid_study_gives_probabilities_and_strict_json(changes):
    kept, loaded = [], build(edited([]), "f.toml")
    for change in changes:
        with contextlib.suppress(sifopt.StudyError):
            candidate = build(edited([*kept, change]), "f.toml")
            # Slow inputs are left to the benchmarks.
            if not candidate.is_uncertain and "1 h" not in change[1:] and change[1] != "30 y":
                kept, loaded = [*kept, change], candidate
    with contextlib.suppress(sifopt.StudyError):
        result = sifopt.optimize(loaded).to_dict()
        json.dumps(result, allow_nan=False)
        assert all(
            0 <= each["pfd_avg"] <= 1 and each["cost_per_year"] >= 0 for each in result["front"]
        )


@given(
    st.lists(
        st.tuples(st.integers(0, 900), st.binary(max_size=4) | texts.map(str.encode)), max_size=4
    )
)
def test_any_bytes_in_a_study_file_load_or_give_our_error(splices):
    content = (CASES / "mostia.toml").read_bytes()
    for at, piece in splices:
        content = content[:at] + piece + content[at + 1 :]
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(sifopt.StudyError):
        Path(folder, "f.toml").write_bytes(content)
        assert sifopt.load(Path(folder, "f.toml")).name


@given(st.text(min_size=1).filter(str.strip))
@example('a" = 0\n[x]\\')
def test_a_written_study_reads_back_the_same(name):
    whole = document(subsystem({"source": name}, name=name, beta_factors={"1oo2": 1}), name=name)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "f.toml").write_bytes(toml_bytes(whole))
        assert read_toml(Path(folder, "f.toml"), "f.toml") == whole


cells = st.tuples(st.integers(1, 5), st.sampled_from("ABCDEFGHIJKL"))


@given(
    st.dictionaries(
        cells, texts | plausible.map(str) | st.sampled_from(sorted(PLACE_OF)), max_size=4
    ),
    st.sampled_from(",;\t"),
)
def test_any_register_is_planned_or_gives_our_error(changes, delimiter):
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(sifopt.StudyError):
        register = read_register(Path(save(table(changes), Path(folder, "r.csv"), delimiter)))
        plant = plan_plant(
            register, None, Terms(), Workers(), None, partial(progress_bar, shown=False), print
        )
        json.dumps(plant.to_dict(), allow_nan=False)
        assert all(sif["error"] is None or "r.csv, row " in sif["error"] for sif in plant.sifs)
