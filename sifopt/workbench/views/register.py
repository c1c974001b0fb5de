"""The page of a register."""

from functools import partial
from pathlib import PurePath

from nicegui import ui

from sifopt.register.choices import NONE
from sifopt.register.headers import NAMES, PLACE_OF
from sifopt.workbench.bench import Bench
from sifopt.workbench.register_desk import RegisterDesk
from sifopt.workbench.views.downloads import download
from sifopt.workbench.views.functions import FunctionsView
from sifopt.workbench.views.start import go_to
from sifopt.workbench.views.widgets import Action, Fragment, bar, box, button, refusing, tabs, watch

_DOWNLOADS = {
    "plant.html": "Report",
    "plant.xlsx": "Workbook",
    "plant.json": "Result as JSON",
    "schedule.csv": "Schedule as CSV",
    "choices.json": "Reading choices",
}
_OF_READING, _OF_PLAN = ("Columns", "Rows"), ("Functions", "Plant")


class RegisterPage:
    """How it is read and what that plans to, with the options of ``sifopt plant`` beside them."""

    def __init__(self, desk: RegisterDesk, bench: Bench) -> None:
        self._desk, self._bench = desk, bench
        self._plan = desk.plan
        actions: dict[str, Action] = {
            "option": lambda name, value: desk.choose(**{name: value.strip()}),
            "column": partial(desk.pair, "columns"),
            "setting": partial(desk.pair, "settings"),
            "cancel": desk.cancel,
        }
        ui.page_title(f"{desk.origin} · sifopt")
        self._bar()
        with box("desk", "main"):
            self._options = Fragment("register.html", "options", actions).classes("panel")
            self._verdict = Fragment("register.html", "verdict", actions).props("role=status")
            with box("card"):
                with box("toolbar"):
                    self._tabs = tabs(*_OF_READING, *_OF_PLAN, on_change=self._show)
                self._tab = Fragment("register.html", "tab", actions).classes("tab")
                self._functions = FunctionsView(self._open)
        Fragment("register.html", "keys").show([NONE, *NAMES, *PLACE_OF], list(PLACE_OF))
        watch(desk, self._show)
        if desk.plan:
            self._tabs.value = _OF_PLAN[0]

    def _bar(self) -> None:
        with bar():
            ui.label(self._desk.origin).classes("file").props("role=heading aria-level=1")
            ui.space()
            button("Open", "folder_open", None).props("href=/start")
            with button("Download", "download", None), ui.menu():
                self._downloads = {
                    name: ui.menu_item(title, refusing(partial(self._download, name)))
                    for name, title in _DOWNLOADS.items()
                }
            button("Plan", "play_arrow", self._desk.start_planning, main=True)

    def _download(self, name: str) -> None:
        download(self._desk.file(name), name)

    def _open(self, file: str) -> None:
        go_to(self._bench.open_text(self._desk.file(file), PurePath(file).name))

    def _show(self) -> None:
        desk = self._desk
        is_new, self._plan = desk.plan is not self._plan, desk.plan
        if is_new and desk.plan:
            self._tabs.value = _OF_PLAN[0]
        for name, item in self._downloads.items():
            item.enabled = bool(desk.plan and name in desk.plan.files)
        self._options.show(desk.options)
        self._verdict.show(desk)
        self._tab.show(self._tabs.value, desk)
        self._functions.show(desk.plan if self._tabs.value == _OF_PLAN[0] else None)
