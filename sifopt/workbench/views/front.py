"""The front as a chart and a table, its filters, and the chosen design beside today's."""

from collections.abc import Callable
from dataclasses import replace

from nicegui import ui

from sifopt.output import sensitivities
from sifopt.output.report.charts import Chart
from sifopt.output.sketches import INK
from sifopt.study import money, quantities
from sifopt.workbench.jobs.front import FILTERS, PAGE
from sifopt.workbench.jobs.search import STUDY
from sifopt.workbench.study_desk import About, StudyDesk
from sifopt.workbench.views.widgets import Action, Fragment, Plot, box, tabs

_RING = {"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 2.5}}


def _figure(desk: StudyDesk) -> Chart | None:
    """The report's staircases over the front's designs, with a ring round the chosen one."""
    if not (desk.found and desk.sifted):
        return None
    chart, ring = desk.found.chart, []
    if desk.chosen:
        x, y = desk.chosen.point
        ring = [{"x": [x], "y": [y], "marker": _RING, "hoverinfo": "skip", "showlegend": False}]
    points = [each | {"legendrank": 2000} for each in desk.sifted.points]
    layout = {key: each for key, each in chart["layout"].items() if key != "height"}
    return chart | {"data": [*points, *chart["data"], *ring], "layout": layout}


class FrontView:
    """While a result is out of date, its chart is faded and marked so, and its figures go."""

    def __init__(self, desk: StudyDesk, download: Callable[[str, About], object]) -> None:
        self._desk = desk
        self._shown: tuple[object, ...] = ()
        actions: dict[str, Action] = {
            "choose": desk.choose,
            "sort": self._sort,
            "more": lambda: desk.sift(replace(desk.sieve, rows=desk.sieve.rows + 4 * PAGE)),
            "study": lambda: download(STUDY, "design"),
        }
        with box("result") as self._root:
            with box("card front", "section", "The front"):
                with box("toolbar"):
                    self._tabs = tabs("Chart", "Table", on_change=self._switch)
                    self._filters = {score: self._filter(score) for score in FILTERS}
                    self._passing = ui.checkbox("Meets target", value=desk.sieve.passing)
                    self._passing.props("dense size=sm").on_value_change(self._sift)
                self._plot = Plot("The front. The table has its designs too.", desk.choose)
                self._table = Fragment("study.html", "designs", actions).classes("listing")
                self._caption = Fragment("study.html", "caption")
            self._card = Fragment("study.html", "chosen", actions).classes("card chosen")
            self._details = Fragment("study.html", "details").classes("details")
        self._switch()

    def _filter(self, score: str) -> ui.input:
        most = self._desk.sieve.most.get(score)
        made = ui.input(value="" if most is None else f"{most:.15g}", on_change=self._sift)
        made.props("outlined dense hide-bottom-space no-error-icon debounce=200").classes("filter")
        made.props["prefix"] = f"{FILTERS[score].capitalize()}/y ≤"
        made.props["aria-label"] = f"Most {FILTERS[score]} a year"
        return made

    def _sift(self) -> None:
        most: dict[str, float] = {}
        for score, entry in self._filters.items():
            parse, fault = money.amount if score == "cost_per_year" else quantities.number, ""
            try:
                most |= {score: parse(entry.value)} if (entry.value or "").strip() else {}
            except ValueError as error:
                fault = str(error)
            entry.props.update({"error": bool(fault), "error-message": fault})
        self._desk.sift(replace(self._desk.sieve, most=most, passing=bool(self._passing.value)))

    def _sort(self, score: str) -> None:
        sieve = self._desk.sieve
        again = score == sieve.order and not sieve.descending
        self._desk.sift(replace(sieve, order=score, descending=again))

    def _switch(self) -> None:
        self._plot.visible = self._tabs.value == "Chart"
        self._table.visible = not self._plot.visible

    @property
    def is_faded(self) -> bool:
        """Whether an earlier chart shows."""
        return bool(self._shown) and not self._desk.found

    def show(self) -> None:
        """Follow the desk."""
        desk = self._desk
        awaited = desk.stage in ("checking", "searching")
        self._root.visible = bool(desk.found or (awaited and self._shown))
        self._root.classes(**{"remove" if desk.found else "add": "stale"})
        parts = desk.found, desk.sifted, desk.chosen, desk.details, desk.today
        if not desk.found:
            self._shown = self._shown if awaited else ()
            for each in (self._table, self._caption, self._card, self._details):
                each.withhold()
        elif list(map(id, parts)) != list(map(id, self._shown)):
            self._shown = parts
            self._passing.visible = desk.found.has_target
            scores = [score for _, score in desk.sifted.header] if desk.sifted else []
            for score, entry in self._filters.items():
                entry.visible = score in scores or bool(entry.value)
            self._plot.show(_figure(desk))
            self._table.show(desk.sifted, desk.sieve, desk.chosen)
            self._caption.show(desk.found, desk.sifted)
            self._card.show(desk.found, desk.chosen)
            self._details.show(
                desk.found, desk.chosen, desk.details, desk.today, sensitivities.SLIPS_LEGEND
            )
