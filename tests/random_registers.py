"""Random plants, and the registers that people would write for them. Every figure is invented.

The plant is drawn first, in hours and fractions, and shares no code with the reader.
"""

import csv
import io
from decimal import Decimal
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import xlsxwriter

#: Each unit's size, and how it is written.
MONTHS, YEARS = (730, "months", "mo", "Months"), (8760, "y", "years", "yr")
DAYS, HOURS = (24, "d", "days"), (1, "h", "hours", "hrs")
RATES = [("1e-9", "FIT"), (1, "/h", "per hour", "1/h"), ("1e-6", "x10^-6 /h", "FPMH", "E-6/h")]
SHARES = [("0.01", "%"), ("0.01", "%"), (1, "")]
MONEY = [(1, ""), (1, "€", "EUR"), (1000, "k€")]
#: Each key's units, its German header, and its English ones.
KEYS = {
    "sif": (None, "Funktion", "SIF", "SIF No.", "Safety function"),
    "target_sil": (None, "Ziel", "Target SIL", "SIL required"),
    "mission_time": ([YEARS, MONTHS], "Einsatzdauer", "Mission time", "Lifetime"),
    "spurious_trip_cost": (MONEY, "Kosten der Fehlauslösung", "Spurious trip cost"),
    "subsystem": (None, "Teilsystem", "Subsystem", "Voting group"),
    "voting": (None, "Auswahl", "Voting", "MooN", "Architecture"),
    "proof_test_interval": ([MONTHS, YEARS, HOURS, DAYS], "Prüffrist", "PTI", "Test interval"),
    "current_proof_test_interval": ([MONTHS, YEARS, HOURS], "Frist heute", "Current PTI"),
    "partial_test_interval": ([MONTHS, HOURS], "Teilhub", "PST interval", "PVST interval"),
    "staggered": (None, "Versetzt", "Staggered"),
    "beta": (SHARES, "Gemeinsame Ursache", "Beta", "β", "CCF"),
    "mttr": ([HOURS], "Reparaturzeit", "MTTR"),
    "proof_test_cost": (MONEY, "Prüfkosten", "Proof test cost"),
    "component": (None, "Gerät", "Device", "Component"),
    "lambda_du": (RATES, "Gefährlich unerkannt", "λDU", "Lambda DU", "Dangerous undetected"),
    "lambda_s": (RATES, "Sicher", "λS", "Safe failure rate"),
    "proof_test_coverage": (SHARES, "Prüftiefe", "PTC", "Proof test coverage"),
    "partial_test_coverage": (SHARES, "Teilhubtiefe", "PST coverage"),
}
OF_FUNCTION, OF_SUBSYSTEM, OF_COMPONENT = (list(KEYS)[a:b] for a, b in ((0, 4), (4, 13), (13, 18)))
OPTIONAL = ["spurious_trip_cost", "staggered", "mttr", "proof_test_cost", "lambda_s"]
OPTIONAL += ["proof_test_coverage", "current_proof_test_interval", "partial_test_interval"]
DEVICES = {
    "Sensor": ["Transmitter", "Barrier", "Total flow meter", "Impulse line; heated"],
    "Logic solver": ["Safety PLC", "Relay", "Sum amplifier"],
    "Final element": ['Ball valve 6"', "Solenoid", "Actuator, spring return", "Schütz"],
}
PERIODS = {
    2190: ["Quarterly", "3M"],
    4380: ["6 monthly", "Half-yearly", "6M"],
    8760: ["Annually", "12M", "Yearly", "1 year", "jährlich"],
    17520: ["Every 2 years", "2 yearly", "24M"],
}
#: Decimal mark, thousands mark, delimiters, and the words for false and true.
LOCALES = [
    (".", ",", ",,\t;", ("FALSE", "TRUE")),
    (".", "'", ";", ("No", "Yes")),
    (",", ".", ";;\t,", ("FALSCH", "WAHR")),
    (",", "\xa0", ";\t", ("FAUX", "VRAI")),
]
EXTRAS = {
    "Remarks": ["see MOC 2019-114", "2,5 bar; 1.250 kg", "two\nlines", "Total shutdown", ""],
    "Manufacturer": ["Acme", "Müller & Co."],
    "Model": ["3051S", "EJX 110", "V-200"],
    "P&ID": ["1.204", "12-PID-003"],
    "Last test date": ["2023-04-01", "01.04.2023"],
    "Set point": ["12,5", "80 %", "1.500"],
    "Description": ["Closes the inlet", "Stops the pump"],
    "Area": ["Unit 100", "Tank farm"],
    "Type": ["Radar", "Ball"],
    "Item": ["1", "2", "3"],
}
#: Headers that are no key's, for columns that move the figures.
STRANGE = {
    "proof_test_coverage": ["Test effectiveness", "Prüftiefe", "Proof test eff.", "Et", "PT cov."],
    "beta": ["Common cause share", "CC factor"],
    "target_sil": ["SIL (LOPA)", "Target", "SIL req."],
    "mttr": ["Repair time", "Mean time to repair", "Time to restore"],
}
FOOTERS = [
    ["Note 1: rates from the makers' manuals"],
    ["Prepared by:", "JS", "", "Date:", "2024-01-31"],
    ["", "", "Page 1 of 1"],
    ["* as found at the last turnaround"],
    ["All rates are taken from the safety manuals."],
]


def _subsystem(rng, name):
    n = rng.choice([1, 1, 2, 3])
    menu = sorted(rng.sample([4380, 8760, 17520, 26280, 43800], rng.choice([1, 1, 2, 3])))
    stroked = name == "Final element" and rng.random() < 0.6
    return {
        "subsystem": name,
        "voting": (rng.randint(1, max(n - 1, 1)), n),
        "proof_test_interval": menu,
        "current_proof_test_interval": rng.choice(menu),
        "partial_test_interval": rng.choice([730, 2190]) if stroked else None,
        "staggered": n > 1 and not stroked and rng.random() < 0.3,
        "beta": rng.choice(["0.02", "0.05", "0.075", "0.1"]) if n > 1 else None,
        "mttr": rng.choice([8, 24, 72]),
        "proof_test_cost": rng.choice([300, 1250, 2500, 1125, "812.5", 12000]),
        "parts": [
            {
                "component": device,
                "lambda_du": f"{rng.choice([rng.randint(20, 4000), 1350, 2500, 600, 32.5])}e-9",
                "lambda_s": rng.choice([None, "5e-7", "1.5e-6", "1.125e-6"]),
                "proof_test_coverage": rng.choice([1, "0.9", "0.95", "0.995", "0.7"]),
                "partial_test_coverage": rng.choice(["0.6", "0.655"]) if stroked else None,
            }
            for device in rng.sample(DEVICES[name], rng.choice([1, 1, 2]))
        ],
    }


def _function(rng, number):
    names = [name for name in DEVICES if name != "Logic solver" or rng.random() < 0.7]
    return {
        "sif": rng.choice(["SIF-10{}", "PSHH-{} Überdruck", "Tank {}, high level"]).format(number),
        "target_sil": rng.randint(1, 3),
        "mission_time": 8760 * rng.choice([10, 15, 20]),
        "spurious_trip_cost": rng.choice([80_000, 1_250_000, 9500]),
        "parts": [_subsystem(rng, name) for name in names],
    }


class Cell(NamedTuple):
    """What a CSV file holds, and the number and format that a workbook may hold in its place."""

    text: str = ""
    number: float | None = None
    form: str = "General"


class RandomRegister:
    """``trap`` names what was put in that no reader could be sure of, if anything."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.plant = [_function(rng, number) for number in range(1, rng.randint(2, 4))]
        absent = {key for key in OPTIONAL if rng.random() < 0.3}
        absent |= {"partial_test_coverage"} if "partial_test_interval" in absent else set()
        self.keys = [key for key in KEYS if key not in absent]
        self.workbook, self.wide = rng.random() < 0.5, rng.random() < 0.3
        self.mark, self.thousands, delimiters, self.truths = rng.choice(LOCALES)
        self.thousands *= rng.random() < 0.6
        self.delimiter = rng.choice(delimiters)
        self.head = rng.choice(["one", "one", "units", "bands", "bilingual", "translated"])
        traps = ["strange"] + ["hidden", "struck"] * (self.workbook and not self.wide)
        self.trap = rng.choice(traps) if rng.random() < 0.15 else None
        self.styles = {key: self._style(key) for key in self.keys}
        self.names = {key: rng.choice([key, *KEYS[key][2:] * 2]) for key in self.keys}
        if self.trap == "strange":
            key = rng.choice([key for key in STRANGE if key in self.keys])
            self.names[key] = rng.choice(STRANGE[key])
        self.stale, self.merged = None, []
        self.rows = self._table()

    def studies(self):
        """The plant as study documents, in base units."""

        def plain(key, value):
            if isinstance(value, list):
                return [plain(key, each) for each in value]
            if key.endswith(("interval", "time", "mttr")):
                return f"{value} h"
            if key.startswith("lambda"):
                return f"{value} /h"
            return "{}oo{}".format(*value) if key == "voting" else value

        def table(item, name, *inner):
            own = {
                key: plain(key, float(value) if KEYS[key][0] and isinstance(value, str) else value)
                for key, value in item.items()
                if key in self.keys and value is not None
            }
            own["name"] = own.pop(name)
            if today := own.pop("current_proof_test_interval", None):
                own["current"] = {"proof_test_interval": today}
            if name == "sif":
                cost = own.pop("spurious_trip_cost", None)
                own |= {"format": 1, "economics": {"spurious_trip_cost": cost} if cost else {}}
            return own | {inner[0]: [table(p, *inner) for p in item["parts"]]} if inner else own

        return [table(each, "sif", "subsystem", "component") for each in self.plant]

    def _style(self, key):
        """A column's scale, its unit, where that stands, and whether a workbook has it as text."""
        size, *spellings = self.rng.choice(KEYS[key][0] or [(1, "")])
        unit = self.rng.choice(spellings)
        place = self.rng.choice(["header", "header", "cell", "format"])
        return Decimal(size), unit, "header" if "-6" in unit else place, self.rng.random() < 0.2

    def _digits(self, number):
        text = f"{number.normalize():E}" if number < 1e-3 else f"{number.normalize():,f}"
        return text.translate({ord(","): self.thousands, ord("."): self.mark})

    def _figure(self, key, value):
        size, unit, place, as_text = self.styles[key]
        entries = value if isinstance(value, list) else [value]
        if key.endswith("interval") and entries[1:] == [] and self.rng.random() < 0.3:
            return Cell(self.rng.choice(PERIODS.get(entries[0], [f"{entries[0] // 730}M"])))
        numbers = [Decimal(each) / size for each in entries]
        tail = f" {unit.removeprefix('1')}" if unit and place != "header" else ""
        text = self.rng.choice(["|", " | "]).join(self._digits(each) + tail for each in numbers)
        if as_text or numbers[1:] or (tail and place == "cell"):
            return Cell(text)
        if tail == " %":
            return Cell(text, float(numbers[0] / 100), "0.0%")
        form = "0.000E+00" if numbers[0] < 1e-3 else "General"
        return Cell(text, float(numbers[0]), f'{form}"{tail}"' if tail else form)

    def _cell(self, key, value):
        choice = self.rng.choice
        if value is None:
            return Cell(choice(["", "", "-", "N/A"]))
        if key == "voting":
            return Cell(choice(["{}oo{}", "{}oo{}", "{} of {}", "{} out of {}"]).format(*value))
        if key == "target_sil":
            return choice(
                [Cell(str(value), value), Cell(f"SIL {value}"), Cell(f"SIL {'I' * value}")]
            )
        if key == "staggered":
            return Cell(self.truths[value])
        return self._figure(key, value) if KEYS[key][0] else Cell(value)

    def _cells(self, item, group=()):
        return {(*group, key): self._cell(key, v) for key, v in item.items() if key in self.keys}

    def _total(self, label, place, functions):
        rates = [c["lambda_du"] for f in functions for s in f["parts"] for c in s["parts"]]
        total = self._figure("lambda_du", sum(map(Decimal, rates)))
        return {(place,): Cell(label), ("lambda_du",): total}

    def _long(self):
        """The columns, and the rows as cells by column."""
        rng, rows = self.rng, []
        repeats, subtotals, gaps = (rng.random() < chance for chance in (0.4, 0.2, 0.2))
        for function in self.plant:
            above = self._cells(function)
            for subsystem in function["parts"]:
                above |= self._cells(subsystem)
                for component in subsystem["parts"]:
                    rows.append(above | self._cells(component) | self._extras())
                    above = above if repeats else {}
            if self.trap in ("hidden", "struck") and not self.stale:
                self.stale = self._cells(component | {"component": "Old positioner"})
                rows.append(self.stale)
            if subtotals:
                place = rng.choice(["sif", "subsystem", "component"])
                rows.append(self._total(rng.choice(["Subtotal", "Summe"]), place, [function]))
            rows += [{}] * gaps
        if rng.random() < 0.25:
            rows.append(self._total(rng.choice(["Total", "Grand total"]), "sif", self.plant))
        keys = rng.sample(self.keys, len(self.keys)) if rng.random() < 0.2 else self.keys
        return [(key,) for key in keys], rows

    def _wide(self):
        columns, rows = [(key,) for key in OF_FUNCTION if key in self.keys], []
        for function in self.plant:
            rows.append(self._cells(function) | self._extras())
            for subsystem in function["parts"]:
                rows[-1] |= self._cells(subsystem, (subsystem["subsystem"], 0))
                for place, component in enumerate(subsystem["parts"]):
                    rows[-1] |= self._cells(component, (subsystem["subsystem"], place))
        for name in DEVICES:
            own = [(name, 0, key) for key in (*OF_SUBSYSTEM[1:], *OF_COMPONENT)]
            if self.rng.random() < 0.5:
                own.insert(0, own.pop(own.index((name, 0, "component"))))
            own += [(name, 1, key) for key in OF_COMPONENT]
            own = [each for each in own if any(each in row for row in rows)]
            columns += own
            for row in rows if own else ():
                row.setdefault(own[0], Cell("N/A"))
        return columns, rows

    def _extras(self):
        return {(name,): Cell(self.rng.choice(EXTRAS[name])) for name in self.extras}

    def _header(self, columns):
        rng, head = self.rng, self.head
        bracket = rng.choice(
            ["{} ({})", "{} [{}]", "{}\n({})", "{} in {}", "{}, {}", "{} {}", "{} / {}"]
        )
        labelled = rng.choice(["{} {}", "{}: {}", "{1} - {0}"])
        both = rng.choice(["{} / {}", "{1}\n{0}", "{1} / {0}"])
        top, low = [], []
        for *group, key in columns:
            name = self.names.get(key, key)
            _, unit, place, _ = self.styles.get(key, (1, "", "", False))
            unit *= place == "header"
            german = KEYS[key][1] if key in KEYS else key
            if head == "bilingual" and not self.wide and key in KEYS:
                name = both.format(name, german)
            if unit and head != "units":
                name = bracket.format(name, unit)
            if group and head != "bands":
                name = labelled.format(group[0], name)
            band = "General" if key in OF_FUNCTION or key in EXTRAS else "Equipment data"
            pair = {
                "units": (name, unit),
                "bands": (group[0] if group else band, name),
                "translated": ("" if self.wide else german, name),
            }.get(head, ("", name))
            top.append(pair[0])
            low.append(pair[1])
        if head == "bands":
            starts = [i for i, each in enumerate(top) if not i or each != top[i - 1]]
            self.merged = list(zip(starts, [*starts[1:], len(top)], strict=True))
            top = [each * (i in starts) for i, each in enumerate(top)]
        return [list(map(Cell, row)) for row in (top, low) if any(row)]

    def _table(self):
        rng = self.rng
        self.extras = rng.sample(list(EXTRAS), rng.choice([0, 0, 1, 3]))
        columns, body = self._wide() if self.wide else self._long()
        for name in self.extras:
            columns.insert(rng.choice([0, 1, len(columns), len(columns)]), (name,))
        titles = [["Acme Refining, SIF register"], ["Rev", "C", "Date", "2024-01-31"], []]
        rows = [list(map(Cell, each)) for each in titles[: rng.choice([0, 0, 1, 2, 3])]]
        self.first = len(rows)
        rows += (header := self._header(columns))
        if self.stale:
            self.stale = len(rows) + body.index(self.stale)
        rows += [[row.get(column, Cell()) for column in columns] for row in body]
        if rng.random() < 0.1:  # a page break
            at = rng.randint(self.stale + 1 if self.stale else len(rows) - len(body) + 1, len(rows))
            rows[at:at] = header
        for footer in rng.sample(FOOTERS, rng.choice([0, 0, 1, 2])):
            rows += [[]] * rng.randint(0, 1) + [list(map(Cell, footer))]
        return rows

    def text(self):
        """As a CSV file."""
        width, text = max(map(len, self.rows)), io.StringIO()
        rows = ([cell.text for cell in row] + [""] * (width - len(row)) for row in self.rows)
        csv.writer(text, delimiter=self.delimiter).writerows(rows)
        return text.getvalue()

    def save(self, folder):
        """Write the file, and return its path."""
        path = Path(folder, "r.xlsx" if self.workbook else "r.csv")
        if not self.workbook:
            text = self.text()
            western = ["cp1252"] * 3 * (not {"λ", "β"} & set(text))
            path.write_bytes(
                text.encode(self.rng.choice(["utf-8", "utf-8-sig", "utf-16", *western]))
            )
            return path
        with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            style = cache(lambda f, s: book.add_format({"num_format": f, "font_strikeout": s}))
            for left, end in self.merged:
                if end - left > 1:
                    sheet.merge_range(self.first, left, self.first, end - 1, "")
            for row, cells in enumerate(self.rows):
                struck = row == self.stale and self.trap == "struck"
                for column, (text, number, form) in enumerate(cells):
                    sheet.write(
                        row, column, text if number is None else number, style(form, struck)
                    )
            if self.trap == "hidden":
                sheet.set_row(self.stale, options={"hidden": True})
        return path
