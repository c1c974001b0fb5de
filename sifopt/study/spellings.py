"""The words that people and spreadsheets write in place of a value, in lower case."""

from typing import TypeVar

from pfdavg.schedule import DAY, MONTH, WEEK, YEAR

T = TypeVar("T")


def _each(*groups: tuple[str, T]) -> dict[str, T]:
    return {word: meaning for listed, meaning in groups for word in listed.split()}


HOURS = _each(
    ("min mins minute minutes", 1 / 60),
    ("h hr hrs hour hours", 1.0),
    ("d day days", DAY),
    ("w wk wks week weeks", WEEK),
    ("mo mos mon mth mths month months", MONTH),
    ("y yr yrs year years a annum", YEAR),
)
#: "j" is left out: it is a year in German and a day in French.
HOURS_ABROAD = _each(
    ("std stunde stunden heure heures hora horas ora ore uur", 1.0),
    ("tag tage jour jours día días dia dias giorno giorni dag dagen", DAY),
    ("woche wochen semaine semaines semana semanas settimana settimane weken", WEEK),
    ("monat monate mois mes mês meses mese mesi maand maanden", MONTH),
    ("jahr jahre an ans année années año años ano anos anno anni jaar", YEAR),
)
#: Without their spaces and hyphens.
PERIODS = _each(
    ("daily täglich quotidien", DAY),
    ("weekly wöchentlich hebdomadaire", WEEK),
    ("fortnightly", 2 * WEEK),
    ("monthly monatlich mensuel mensuelle mensual mensal mensile", MONTH),
    ("quarterly quarter vierteljährlich trimestriel trimestrielle trimestral", 3 * MONTH),
    ("halfyearly semiannual semiannually halbjährlich semestriel semestrielle semestral", YEAR / 2),
    ("annual annually yearly jährlich annuel annuelle anual annuale jaarlijks", YEAR),
    ("biennial biennially", 2 * YEAR),
    ("triennial triennially", 3 * YEAR),
)
#: Each with the two things that it can mean.
DOUBLE_MEANINGS = _each(
    ("biannual biannually biyearly", '"6 mo" or "2 y"'),
    ("triannual triannually", '"4 mo" or "3 y"'),
    ("bimonthly", '"0.5 mo" or "2 mo"'),
    ("biweekly", '"0.5 w" or "2 w"'),
)
COUNTS = _each(
    ("one once", 1),
    ("two twice other", 2),
    ("three", 3),
    ("four", 4),
    ("five", 5),
    ("six", 6),
    ("ten", 10),
    ("twelve", 12),
)
#: TRUE and FALSE as spreadsheets save them, then yes and no.
TRUTHS = _each(
    ("true wahr vrai verdadero verdadeiro vero waar sant sann sand tosi prawda pravda", True),
    ("igaz истина doğru αληθές αληθες 1 yes y ja oui sí si sì sim tak да 是", True),
    ("false falsch faux falso onwaar falskt usann falsk epätosi fałsz nepravda hamis", False),
    ("ложь yanlış yanliş ψευδές ψευδες 0 no n nein non não nee nej nei nie нет 否", False),
)
NOT_APPLICABLE = ("n/a", "na", "n.a.", "n.a", "n / a", "-", "--", "—", "not applicable")
#: In place of the interval of work that is not done, as is any word for "no".
NOT_DONE = ("none", "never", "nil", "not done", "not tested", "no test", "keine", "aucun")
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
#: What may stand between the two numbers of a voting.
OUT_OF = ("oo", "o", "out of", "of", "/", "v", "von", "aus", "sur", "de", "su", "uit", "из", "оо")
#: Multipliers of money.
SCALES = _each(
    ("k t tsd thousand thousands", 1e3),
    ("m mm mn mio mln million millions", 1e6),
    ("bn mrd billion", 1e9),
)
