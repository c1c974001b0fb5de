"""The table and the figure of each page under docs/cases."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import sifopt
from experiments.common import Output
from objectives.sil import LOW_DEMAND
from pfdavg.schedule import DAY, YEAR
from sifopt import words
from sifopt.api import Study
from sifopt.output.plots import log_axis, sil_bands
from sifopt.output.sketches import COLOURS, TARGET
from sifopt.scoring.design import Design
from sifopt.scoring.evaluation import Evaluation

SIL_3 = LOW_DEMAND.bounds[2]


def variant(name: str, elsewhere: Mapping[str, object] | None = None, **keys: object) -> Study:
    """A bundled case with new ``keys`` in its last subsystem, and other changes ``elsewhere``."""
    case = sifopt.load(name)
    last = case.to_dict()["subsystem"][-1]["name"]
    return case.replace({f"{last}.{key}": keys[key] for key in keys} | dict(elsewhere or {}))


def _cheapest(study: Study) -> Design:
    design = sifopt.optimize(study).recommended
    assert design
    return design


def _target(axes: Axes, limit: float) -> None:
    axes.axhline(limit, color=TARGET, ls="--", lw=1, label="Target")


def _legend(figure: Figure) -> None:
    figure.legend(loc="outside lower center", ncols=2, frameon=False)


def _held() -> Study:
    """The recommendation for ``hipps-full``, as a fixed study."""
    return sifopt.optimize("hipps-full").pick("recommended")


def hipps_designs() -> dict[str, Design]:
    """The recommendation with one thing changed, and the safest plans that lack a test."""
    held = _held()
    changes: dict[str, dict[str, object]] = {
        "Recommended": {},
        "No partial stroke": {"Valves.partial_test_interval": "none"},
        "No leak test": {"Leak test.interval": "none"},
        "No solenoid test": {"Solenoid test.interval": "none"},
        "Leak test only at turnarounds": {"Leak test.interval": "4 y"},
        "One solenoid": {"Solenoid.voting": "1oo1"},
        "Two solenoids, either vents (1oo2)": {"Solenoid.voting": "1oo2"},
        "Two solenoids, both must vent (2oo2)": {"Solenoid.voting": "2oo2"},
    }
    return {name: sifopt.evaluate(held.replace(each)) for name, each in changes.items()}


def _draw_hipps(figure: Figure) -> None:
    axes, case = figure.subplots(), sifopt.load("hipps-full")
    menus: dict[str, dict[str, object]] = {
        "All four tests": {},
        "No partial stroke": {"Valves.partial_test_interval": ["none"]},
        "No leak test": {"Leak test.interval": ["none"]},
    }
    for (name, changes), colour in zip(menus.items(), COLOURS, strict=False):
        _budgets(axes, case.replace(changes), name, colour)
    _budget_axes(axes, "hipps-full", SIL_3 / 1.2, (60, 260))
    _legend(figure)


def _budgets(axes: Axes, study: Study, name: str, colour: str) -> None:
    basis = study.setting.basis
    front = sifopt.optimize(study.replace({"objectives": [basis, "cost_per_year"]})).front
    front = front.sort_values(["cost_per_year", basis])
    costs, pfds = front["cost_per_year"] / 1e3, front[basis]
    axes.step(costs, pfds, where="post", c=colour, lw=2, label=name)


def _budget_axes(axes: Axes, case: str, limit: float, costs: tuple[float, float]) -> None:
    today, basis = sifopt.evaluate(case), sifopt.load(case).setting.basis
    axes.scatter(
        today.cost_per_year / 1e3, getattr(today, basis), c="w", ec="k", marker="D", label="Today"
    )
    _target(axes, limit)
    sil_bands(axes, [2.5e-4, getattr(today, basis)])
    axes.set(xlim=costs, xlabel="Cost, thousand EUR a year", ylabel=words.PFD_NAMES[basis])
    axes.set_title("The lowest PFDavg that a budget buys", loc="left")


def third_valve_designs() -> dict[str, Design]:
    """The cheapest design with two valves and with three, as the demands on it rise.

    A menu of one voting keeps today's plan, and with it the hardware that is installed.
    """
    demands: dict[str, dict[str, object]] = {
        "SIL 3": {},
        "SIL 3, 25 % margin": {"required_margin": 0.25},
        "SIL 3 in every year": {"sil_basis": "worst-year"},
    }
    return {
        f"{demand}: {voting}": _cheapest(variant("hipps", changes, voting=[voting]))
        for demand, changes in demands.items()
        for voting in ("1oo2", "1oo3")
    } | {
        "SIL 3 in every year: 1oo3, no credit on β": _cheapest(
            variant(
                "hipps", demands["SIL 3 in every year"], voting=["1oo3"], beta_factors={"1oo3": 1}
            )
        )
    }


def _draw_third_valve(figure: Figure) -> None:
    axes = figure.subplots()
    for voting, name, colour in zip(("1oo2", "1oo3"), ("Two", "Three"), COLOURS, strict=False):
        _budgets(axes, variant("hipps", voting=[voting]), f"{name} valves ({voting})", colour)
    _budget_axes(axes, "hipps", SIL_3, (100, 240))
    _legend(figure)


def _subsea_plans() -> dict[str, Evaluation]:
    return {
        f"{voting}, yearly{name}": sifopt.evaluate(
            variant("subsea", voting=voting, partial_test_interval=partial)
        )
        for voting in ("1oo1", "1oo2")
        for name, partial in (("", "none"), (", partial tests", "3 mo"))
    }


def subsea_designs() -> dict[str, Design]:
    """The paper's four plans, and ten proof tests spaced evenly and by age."""
    spacings: dict[str, dict[str, object]] = {
        "even": {"proof_test_interval": "18 mo"},
        "placed": {"proof_test_count": 10, "proof_test_interval": None},
    }
    return _subsea_plans() | {
        f"1oo2, ten {name} proof tests, partial tests": sifopt.evaluate(
            variant("subsea", None, partial_test_interval="3 mo", **keys)
        )
        for name, keys in spacings.items()
    }


def _draw_subsea(figure: Figure) -> None:
    axes = figure.subplots()
    values: list[float] = []
    for (name, design), colour in zip(_subsea_plans().items(), COLOURS, strict=False):
        means = design.subsystems[0].pfd_by_interval or ()
        axes.plot(range(1, len(means) + 1), means, "o-", ms=4, c=colour, label=name)
        values += means
    _target(axes, SIL_3)
    sil_bands(axes, values)
    axes.set(xticks=range(1, 16), xlabel="Year of service", ylabel="Mean PFD in that year")
    axes.set_title("Ageing valves, year by year", loc="left")
    _legend(figure)


def _five_years(partial: str, solenoid_tested: bool = True) -> Design:
    untested: dict[str, object] = {
        "Solenoid.partial_test_coverage": 0,
        "Solenoid.partial_test_coverage_range": [0, 0.01],
    }
    changes = None if solenoid_tested else untested
    return sifopt.evaluate(
        variant("turnaround", changes, proof_test_interval="5 y", partial_test_interval=partial)
    )


def turnaround_designs() -> dict[str, Design]:
    """Today's plan, and five-year turnarounds with more and more partial tests."""
    return {
        "2 y, no partial test (today)": sifopt.evaluate("turnaround"),
        "5 y, no partial test": _five_years("none"),
        **{f"5 y, partial every {t}": _five_years(t) for t in ("2.5 y", "1 y", "6 mo", "1 mo")},
        "5 y, partial every 6 mo, solenoid not tested": _five_years("6 mo", solenoid_tested=False),
    }


def _draw_turnaround(figure: Figure) -> None:
    axes = figure.subplots()
    designs = turnaround_designs()
    values = []
    for place, design in enumerate(designs.values()):
        low, high = design.pfd_avg_p10, design.pfd_avg_p90
        assert low
        assert high
        axes.vlines(place, low, high, color=COLOURS[4], lw=9)
        values += [low, high]
    axes.collections[0].set_label("10th to 90th percentile")
    axes.plot([d.pfd_avg for d in designs.values()], "ko", label="At the stated values")
    _target(axes, sifopt.load("turnaround").to_dict()["target_pfd"])
    sil_bands(axes, values)
    names = [
        name.replace(", ", "\n").replace(" every ", "\n").replace(" test", "\ntest")
        for name in designs
    ]
    axes.set_xticks(range(len(names)), names, fontsize=9)
    axes.set_ylabel("PFDavg")
    axes.set_title("Five-year turnarounds, with uncertain inputs", loc="left")
    _legend(figure)


def _actuator(voting: str, proof: str, partial: str) -> Design:
    return sifopt.evaluate(
        variant("actuator", voting=voting, proof_test_interval=proof, partial_test_interval=partial)
    )


def actuator_designs() -> dict[str, Design]:
    """The paper's two plans, one actuator tested hard, and a pair."""
    plans = [
        ("1oo1", "1 y", "none"),
        ("1oo1", "1 y", "4 mo"),
        ("1oo1", "6 mo", "1 w"),
        ("1oo2", "1 y", "none"),
        ("1oo2", "1 y", "4 mo"),
    ]
    return {"{}, proof {}, partial {}".format(*plan): _actuator(*plan) for plan in plans}


def _draw_actuator(figure: Figure) -> None:
    axes = figure.subplots()
    values, capped = [], []
    lines = [("1oo1", "1 y"), ("1oo1", "6 mo"), ("1oo2", "1 y")]
    for (voting, proof), colour in zip(lines, COLOURS, strict=False):
        designs = [
            _actuator(voting, proof, t) for t in ("1 d", "1 w", "2 w", "1 mo", "2 mo", "4 mo")
        ]
        days = [(d.subsystems[0].partial_test_interval_h or YEAR) / DAY for d in designs]
        pfds = [d.pfd_avg for d in designs]
        axes.plot(days, pfds, "o-", ms=4, c=colour, label=f"{voting}, proof test every {proof}")
        values += pfds
        capped += [
            (x, d.pfd_avg) for x, d in zip(days, designs, strict=True) if d.sil < d.sil_by_pfd
        ]
    text = "SIL 3 by PFD, but route 1H allows SIL 2"
    axes.plot(*zip(*capped, strict=True), "kx", ms=11, mew=2, label=text)
    _target(axes, SIL_3)
    sil_bands(axes, values)
    log_axis(axes, "x")
    axes.set(xlabel="Partial test interval, days", ylabel="PFDavg")
    axes.set_title("Testing lowers PFDavg, and leaves the architecture's limit", loc="left")
    _legend(figure)


def _valve_tests(design: Design) -> str:
    valves = design.subsystems[-1]
    hours = valves.proof_test_interval_h, valves.partial_test_interval_h
    return " / ".join(map(words.duration, hours))


COLUMNS: dict[str, Callable[[Design], str]] = {
    "Valve proof / partial": _valve_tests,
    "PFDavg": lambda design: words.probability(design.pfd_avg),
    "Worst year": lambda design: words.probability(design.pfd_worst_year),
    "Chance": lambda design: words.chance(design.probability_of_meeting_target),
    "SIL by PFD": lambda design: str(design.sil_by_pfd),
    "SIL by architecture": lambda design: str(design.sil_by_architecture),
    "SIL": lambda design: str(design.sil),
    "Tests/y": lambda design: words.amount(design.tests_per_year),
    "Trips/y": lambda design: words.amount(design.spurious_trips_per_year),
    "EUR/y": lambda design: words.amount(design.cost_per_year),
}


class Page(NamedTuple):
    """What one case's page shows."""

    case: str
    designs: Callable[[], dict[str, Design]]
    columns: tuple[str, ...]
    draw: Callable[[Figure], None]

    def rows(self, designs: Mapping[str, Design]) -> list[list[str]]:
        """The body of the page's table."""
        return [[name, *(COLUMNS[c](d) for c in self.columns)] for name, d in designs.items()]


_SILS = ("SIL by PFD", "SIL by architecture", "SIL")
PAGES = {
    "hipps": Page(
        "hipps-full", hipps_designs, ("PFDavg", "Worst year", "Trips/y", "EUR/y"), _draw_hipps
    ),
    "third-valve": Page(
        "hipps",
        third_valve_designs,
        ("Valve proof / partial", "PFDavg", "Worst year", "EUR/y"),
        _draw_third_valve,
    ),
    "subsea": Page(
        "subsea", subsea_designs, ("PFDavg", "Worst year", "SIL", "Tests/y"), _draw_subsea
    ),
    "turnaround": Page(
        "turnaround", turnaround_designs, ("PFDavg", "Chance", "EUR/y"), _draw_turnaround
    ),
    "actuator": Page("actuator", actuator_designs, ("PFDavg", *_SILS, "Trips/y"), _draw_actuator),
}


def main() -> None:
    """Print the tables, and write them and the figures."""
    output = Output("cases", __doc__)
    for name, page in PAGES.items():
        output.table(
            name, sifopt.load(page.case).name, ["Plan", *page.columns], page.rows(page.designs())
        )
        output.figure(name, page.draw, (6.6, 4.2))


if __name__ == "__main__":
    main()
