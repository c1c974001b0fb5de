import pytest

import sifopt
from sifopt.errors import StudyError
from sifopt.study import money, values
from sifopt.study import quantities as q
from sifopt.study.editing import toml_bytes
from tests.builders import study, subsystem

YEAR = 8760
MEANINGS = [
    (values.interval, YEAR, "Annually|yearly|12M|12 m|every year|once a year|1x/year|jährlich"),
    (values.interval, YEAR, "12 Monate|1 an|12-monthly|per annum|1 year(s)|every 8760 h"),
    (values.interval, YEAR / 2, "every 6 months|Every six months|6-monthly|twice yearly|6M"),
    (values.interval, YEAR / 2, "semi-annually|half yearly|2 per year|twice a year"),
    (values.interval, YEAR / 4, "Quarterly|4 times a year|every quarter|3-month"),
    (values.interval, 2 * YEAR, "2 yearly|every other year|biennial|alle 2 Jahre|2 ans"),
    (values.mission, 15 * YEAR, "180M|15 Jahre"),
    (values.interval_or_none, None, "No|0|0 d|0,0|N/A|FALSCH|not done|-"),
    (q.voting, (2, 3), "2 of 3|2 out of 3|2-out-of-3|2-oo-3|2o3|2v3|2/3|2 sur 3"),
    (q.sil, 2, "SIL II|sil-ii|II|SIL Ⅱ|SC II"),
    (q.boolean, True, "WAHR|VRAI|VERDADERO|VERO|WAAR|PRAWDA|ИСТИНА|DOĞRU|ΑΛΗΘΕΣ|Y|Ja|oui"),
    (q.boolean, False, "FALSCH|FAUX|FALSO|ONWAAR|FAŁSZ|ЛОЖЬ|YANLIŞ|ΨΕΥΔΕΣ|N|Nein|non"),
    (q.number, 2.5e-6, "2.5 x 10^-6|2,5·10⁻⁶|2.5⋅10^(−6)|2.5*10**-6|2.5×10-6|2.5 E-06"),
    (q.number, 1e-6, "10^-6|10⁻⁶"),
    (q.number, 50000, "50 000|50\u00a0000|50\u202f000|50'000|50’000"),
    (money.amount, 40000, "40 k€|40k|€40K|40 kEUR|40 T€|EUR 40 000|40000 €|k€ 40"),
    (money.amount, 1.2e6, "1.2 M€|1,2 Mio. €|$1.2M|USD 1.2 million|1.2 MNOK"),
]


@pytest.mark.parametrize(("parse", "meaning", "forms"), MEANINGS)
def test_what_people_type(parse, meaning, forms):
    assert {form: parse(form) for form in forms.split("|")} == dict.fromkeys(
        forms.split("|"), meaning
    )


@pytest.mark.parametrize(
    ("parse", "typed", "message"),
    [
        (values.interval, "Bi-annually", 'two meanings. Write "6 mo" or "2 y"'),
        (values.interval_or_none, "bimonthly", "two meanings"),
        (values.interval, "every 6,12 months", "ambiguous"),
        (values.interval, "0 times a year", "no known unit"),
        (values.interval, "2 j", "no known unit"),
        (values.interval, 0, "out of range"),
        (values.interval, "No", "not a duration"),
        (values.interval_or_none, "Yes", "not a duration"),
        (values.interval_or_none, "0 FIT", "no known unit"),
        (q.duration, "30 M", "no known unit"),
        (q.number, "2.5 x 10E-6", "not a plain number"),
        (q.number, "2.5 x 106", "not a plain number"),
        (money.amount, "2.500 €", "Write 2500 or 2.5"),
        (money.amount, "5 t", "not a plain number"),
        (money.amount, "M10", "not a number"),
        (money.amount, "-4 k€", "negative"),
    ],
)
def test_what_has_no_one_meaning_is_refused(parse, typed, message):
    with pytest.raises(ValueError, match=message):
        parse(typed)


def test_a_study_takes_the_same_spellings():
    def loaded(**keys):
        return study(subsystem(beta=0.1, **keys)).subsystems[0].table

    typed = loaded(voting="2 of 3", proof_test_interval="Annually", shutdown_cost="1.1 k€")
    assert typed == loaded(voting="2oo3", proof_test_interval="1 y", shutdown_cost=1100)


@pytest.mark.parametrize(
    "economics", [{"currency": "USD"}, {"currency": "kEUR"}, {"accident_cost": "£5"}]
)
def test_a_study_has_one_currency(economics):
    with pytest.raises(StudyError, match="Use one currency"):
        study(subsystem(shutdown_cost="40 k€"), economics=economics)


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1251", "Клапан"),
        ("cp1253", "Βαλβίδα"),
        ("gbk", "电磁阀"),
        ("cp949", "차단 밸브"),
        ("cp932", "ソレノイド"),  # one of its bytes is a backslash
        ("cp950", "壓力傳送器"),
        ("cp1252", "Größe 20 m³h, 5 °C"),
    ],
)
def test_a_study_in_a_windows_code_page_keeps_its_names(tmp_path, page, name):
    path = tmp_path / "s.toml"
    path.write_bytes(toml_bytes(study(subsystem(), name=name).document).decode().encode(page))
    assert sifopt.load(path).name == name
    noted = [each for each in sifopt.evaluate(path).warnings if f"read as {page}" in each]
    assert len(noted) == (page != "cp1252")
