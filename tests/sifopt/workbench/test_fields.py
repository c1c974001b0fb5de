"""Forms follow the schema, and a field takes what the file takes."""

import tomllib

import pytest

import sifopt
from sifopt.study import key_help, schema
from sifopt.study.files import CASES, case_names
from sifopt.workbench.fields import fields_of, text_of, value_of
from sifopt.workbench.rewriting import value_at

BLOCKS = {
    "": (),
    "subsystem": ("subsystem", 0),
    "component": ("subsystem", 0, "component", 0),
    "test": ("subsystem", 0, "test", 0),
}
BARE = {"subsystem": [{"component": [{}], "test": [{}]}]}


def paths_of(fields):
    return {path for each in fields for path in (each.path, each.today) if path}


def test_every_key_of_the_schema_has_a_field():
    expected = set()
    for kind, (model, _) in schema.TABLES.items():
        if kind != "current":
            at = BLOCKS.get(kind, (kind,))
            expected |= {(*at, key) for key in model.model_fields if key not in schema.TABLES}
    for kind, model in schema.TODAYS.items():
        expected |= {(*BLOCKS[kind], "current", key) for key in model.model_fields}
    assert paths_of(each for at in BLOCKS.values() for each in fields_of(BARE, at)) == expected


@pytest.mark.parametrize("kind", BLOCKS)
def test_every_field_has_help_and_few_are_usual(kind):
    fields = fields_of(BARE, BLOCKS[kind])
    assert [each.path[-1] for each in fields if not each.help.text] == ["name"]
    assert 4 <= sum(each.is_usual for each in fields) <= 7


def test_no_help_is_left_for_a_key_that_is_gone():
    models = [*(model for model, _ in schema.TABLES.values()), *schema.TODAYS.values()]
    keys = {key for model in models for key in model.model_fields}
    assert {key.rpartition(".")[2] for key in key_help._HELP} <= keys


def test_a_new_key_gets_a_field_with_no_more_code(monkeypatch):
    model, *rest = schema.TABLES["test"]

    class Wider(model):
        crew_size: int = 1

    monkeypatch.setitem(schema.TABLES, "test", (Wider, *rest))
    assert "Crew size" in [each.help.label for each in fields_of(BARE, BLOCKS["test"])]


def test_a_key_that_the_file_has_by_mistake_gets_a_field_to_clear():
    assert ("mision_time",) in paths_of(fields_of({"mision_time": "1 y"}, ()))


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("600 FIT", '"600 FIT"'),
        ('"600 FIT"', '"600 FIT"'),
        ("2.5e-6", "2.5e-6"),
        ("true | false", "[true, false]"),
        ("1oo2 | 2oo3", '["1oo2", "2oo3"]'),
        ("1 y..5 y step 1 y", '{ min = "1 y", max = "5 y", step = "1 y" }'),
        ('{ min = "1 y", max = "5 y" }', '{ min = "1 y", max = "5 y" }'),
        ("Ball valve = 90 % | Solenoid = 1", '{ "Ball valve" = "90 %", Solenoid = 1 }'),
    ],
)
def test_a_typed_value_is_the_files(typed, written):
    assert value_of(typed) == tomllib.loads(f"key = {written}")["key"]


@pytest.mark.parametrize("name", ["101", "true", "A | B", "1..2", "a = b"])
def test_a_name_is_never_taken_for_a_number_or_a_menu(name):
    assert all(fields_of(BARE, at)[0].is_text for at in BLOCKS.values())
    assert value_of(name, is_text=True) == name


def blocks_of(document):
    yield ()
    for index, subsystem in enumerate(document["subsystem"]):
        yield "subsystem", index
        for kind in ("component", "test"):
            yield from (("subsystem", index, kind, n) for n in range(len(subsystem.get(kind, ()))))


@pytest.mark.parametrize("case", case_names())
def test_each_value_of_a_case_reads_back_from_its_field(case):
    document = tomllib.loads((CASES / f"{case}.toml").read_text("utf-8"))
    for field in (each for block in blocks_of(document) for each in fields_of(document, block)):
        for value in (value_at(document, path) for path in paths_of([field])):
            assert value_of(text_of(value, field.is_text), field.is_text) == value


def test_a_registers_whole_number_shows_without_quotes_and_means_the_same():
    study = sifopt.load("hipps")
    assert text_of("2") == "2"
    assert study.replace({"target_sil": "2"}).target == study.replace({"target_sil": 2}).target


@pytest.mark.parametrize("name", ["101", "1.50", "true", "A | B", "1..2", "a = b", '"a"', "3 #2"])
def test_todays_components_are_names_whatever_they_look_like(name):
    (field,) = (each for each in fields_of(BARE, BLOCKS["subsystem"]) if each.is_names)
    for value in (name, [name], [name, "102"], None):
        assert field.read(field.written(value)) == value
    assert field.read("101 | 102") == ["101", "102"]
