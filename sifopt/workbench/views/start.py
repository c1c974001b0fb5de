"""The first page: what is open, a blank study, the working folder and the bundled cases."""

from pathlib import PurePosixPath

from nicegui import ui

from sifopt.study import capacity
from sifopt.study.files import REGISTER_SUFFIXES, bundled, question_of
from sifopt.workbench.bench import Bench
from sifopt.workbench.study_desk import StudyDesk
from sifopt.workbench.views.widgets import Action, Fragment, bar


def go_to(desk: int) -> None:
    """Leave this page for a desk's."""
    ui.navigate.to(f"/desk/{desk}")


class StartPage:
    """Opens a desk."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        ui.page_title("sifopt")
        bar()
        actions: dict[str, Action] = {
            "blank": lambda: go_to(bench.open_text()),
            "case": lambda name: go_to(bench.open_case(name)),
            "file": lambda name: go_to(bench.open_file(name)),
            "folder": self._show,
        }
        self._page = Fragment("start.html", "start", actions).classes("start").props("role=main")
        self._show(".")

    def _show(self, folder: str) -> None:
        bench = self._bench
        self._page.show(
            [(d.origin, isinstance(d, StudyDesk) and d.draft.is_edited) for d in bench.desks],
            PurePosixPath(folder),
            *bench.places.listing(folder),
            [
                (name, path.suffix == ".csv", question_of(path.read_text("utf-8")))
                for name, path in bundled().items()
            ],
            ",".join([".toml", *REGISTER_SUFFIXES]),
            capacity.REGISTER_BYTES,
        )
