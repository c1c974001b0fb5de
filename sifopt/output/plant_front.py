"""The chart of a plant's cost against its tests."""

from sifopt import words
from sifopt.output.report.charts import Chart, axis, chart_text, line, rounded
from sifopt.output.sketches import COLOURS, INK, TARGET
from sifopt.plant.totals import Plant

_MOST_MARKED = 40


def _point(name: str, tests: float, cost: float, symbol: str, colour: str) -> Chart:
    marker = {"symbol": symbol, "size": 15, "color": colour, "line": {"color": INK, "width": 1}}
    at = {"x": rounded([tests]), "y": rounded([cost])}
    return {"name": name, **at, "mode": "markers", "marker": marker, "cliponaxis": False}


def front_chart(plant: Plant) -> Chart | None:
    """With the plan, today's plan and the cap. None where nothing has a cost."""
    totals = plant.totals
    if not totals["cost_per_year"]:
        return None
    tests, costs = zip(*plant.front, strict=True)
    front = line("Least cost that keeps the targets", tests, costs, COLOURS[0], width=2)
    data: list[Chart] = [front | {"mode": "lines+markers"} if len(tests) <= _MOST_MARKED else front]
    data.append(
        _point("The plan", totals["tests_per_year"], totals["cost_per_year"], "star", "gold")
    )
    if given := totals["functions_with_current"]:
        counted = sum(bool(each) for each in plant.plans)
        notes = [f"only {given:,} of {counted:,} functions"] * (given < counted)
        if failing := len(totals["failing_today"]):
            notes.append(f"{failing:,} {'misses its' if failing == 1 else 'miss their'} target")
        name = f"Today ({'; '.join(notes)})" if notes else "Today"
        today = totals["current_tests_per_year"], totals["current_cost_per_year"]
        data.append(_point(name, *today, "square", "white"))
    if (cap := totals["max_tests_per_year"]) is not None:
        every = [cost for trace in data for cost in trace["y"]]
        if cap <= 2 * max(count for trace in data for count in trace["x"]):
            ends = 0.98 * min(every), 1.02 * max(every)
            data.append(line(f"Cap of {words.amount(cap)}", [cap, cap], ends, TARGET, dash="dash"))
    money = f" ({chart_text(totals['currency'])})" * bool(totals["currency"])
    layout = {
        "xaxis": axis("Tests a year, on all channels", hoverformat=",.1f"),
        "yaxis": axis(f"Cost a year{money}", tickformat=",~r", hoverformat=",.0f"),
    }
    return {"data": data, "layout": layout}
