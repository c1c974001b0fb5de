"""What a study may say of further tests, replacements, inner votes and the mode of demand."""

import tomllib

import pytest

import sifopt
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

LEAK = {"name": "Leak test", "interval": "2 y", "coverage": {"Valve": 0.9}}
HIGH = {"demand_mode": "high"}


def with_test(**keys):
    stated = {key: value for key, value in (LEAK | keys).items() if value is not None}
    return subsystem(test=[stated])


def many(count, **keys):
    return [{"name": f"Part {number}", **keys} for number in range(count)]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (with_test(coverage={"Valv": 0.9}), '"Valv", which is no component here. Did you mean'),
        (with_test(coverage={}), "coverage finds nothing"),
        (with_test(coverage={"Valve": 0}), "coverage finds nothing"),
        (with_test(coverage=0.9), "names no component"),
        (with_test(coverage={"Valve": 90}), "90"),
        (with_test(coverage={"Valve": 0.9, "Valve ": 0.8}), "names a component twice"),
        (with_test(coverage=None), "coverage is missing"),
        (with_test(interval=None), "interval is missing"),
        (with_test(name=None), "name is missing"),
        (with_test(intervall="1 y"), "Did you mean interval"),
        (with_test(interval="1 min"), "the limit is 1,000,000|1 h"),
        (subsystem(test=[LEAK, LEAK]), "Leak test"),
        (subsystem(test=[LEAK | {"name": f"T{n}"} for n in range(5)]), "limit.* 4"),
        (subsystem({"voting": "1oo5"}, beta=0.1), "at most 4"),
        (subsystem({"voting": "1oo2D"}, beta=0.1), "only for a subsystem"),
        (subsystem({"voting": ["1oo1", "1oo2"]}), "beta is missing"),
        (subsystem(many(9, replacement_interval="5 y")), "over 8 components"),
        (subsystem(many(10, voting=["1oo1", "1oo2"]), beta=0.1), "over 1,000 mixes"),
        (subsystem({"current": {"interval": "1 y"}}), "interval"),
        (
            with_test(interval=["1 y", "2 y"]) | {"current": {"voting": "1oo1"}},
            "current has no interval",
        ),
        (
            with_test(coverage={"Valve": 1}) | {"bypass_per_proof_test": "4 h"},
            "Add shutdown = true",
        ),
        (
            with_test(coverage={"Valve": 1}) | {"proof_test_only_at_turnaround": True},
            "Add shutdown = true",
        ),
    ],
)
def test_a_mistake_is_named(table, said):
    with pytest.raises(sifopt.StudyError, match=said):
        sifopt.load(document(table, turnaround_interval="1 y"))


@pytest.mark.parametrize(
    ("top", "table", "key"),
    [
        (HIGH | {"economics": {"demand_rate": "0.5 /y"}}, subsystem(), "demand_rate"),
        (HIGH | {"sil_basis": "whole-cycles"}, subsystem(), "sil_basis"),
        (HIGH | {"target_pfd": 1e-3}, subsystem(), "target_pfd"),
        (HIGH | {"target_rrf": 100}, subsystem(), "target_rrf"),
        (HIGH, subsystem({"lambda_du": None, "pfd": 1e-3, "pfd_interval": "1 y"}), "pfd"),
        (HIGH, subsystem({"fixed_pfd": 1e-3}), "fixed_pfd"),
        (HIGH, subsystem(bypass_per_proof_test="1 h"), "bypass_per_proof_test"),
        (HIGH, subsystem(left_disabled_per_proof_test=1e-3), "left_disabled_per_proof_test"),
        (HIGH, subsystem(left_disabled_per_partial_test=1e-3), "left_disabled_per_partial_test"),
        (HIGH, subsystem(partial_test_unavailability=0.1), "partial_test_unavailability"),
        ({"target_pfh": 1e-7}, subsystem(), "target_pfh"),
        ({"search": {"objectives": ["pfh"]}}, subsystem(), "pfh"),
        ({"economics": {"demand_rate": "5 /y"}}, subsystem(), "demand_rate"),
    ],
)
def test_each_mode_refuses_the_keys_of_the_other(top, table, key):
    with pytest.raises(sifopt.StudyError, match=key) as raised:
        sifopt.load(document(table, **top))
    assert 'demand_mode = "high"' in str(raised.value)


def test_evaluate_names_the_table_that_lacks_todays_value():
    with pytest.raises(sifopt.StudyError, match=r'Leak test.*current = \{ interval = "1 y" \}'):
        sifopt.evaluate(document(with_test(interval=["1 y", "2 y"])))


def test_a_study_is_saved_whole():
    whole = sifopt.load("hipps-full").to_dict()
    assert tomllib.loads(toml_bytes(whole).decode()) == whole


def test_a_name_that_picked_one_input_still_picks_it():
    study = sifopt.load(document(with_test() | {"beta": 0.1}))
    names = {"voting": "1oo2", "Valve.voting": "2oo2", "Leak test.coverage.Valve": 0.5}
    (table,) = study.replace(names | {"interval": "3 y"}).to_dict()["subsystem"]
    assert (table["voting"], table["component"][0]["voting"]) == ("1oo2", "2oo2")
    assert table["test"] == [LEAK | {"interval": "3 y", "coverage": {"Valve": 0.5}}]
