"""The page of a study."""

from functools import partial
from itertools import zip_longest
from pathlib import PurePath

from nicegui import ui

from sifopt.errors import StudyError
from sifopt.workbench.fields import block_of
from sifopt.workbench.jobs.search import STUDY
from sifopt.workbench.study_desk import About, StudyDesk
from sifopt.workbench.views.diagram import diagram, name_of
from sifopt.workbench.views.downloads import download
from sifopt.workbench.views.form import Form
from sifopt.workbench.views.front import FrontView
from sifopt.workbench.views.widgets import Action, Fragment, bar, box, button, refusing, watch

#: Each download's title, its file, and what it is about.
_DOWNLOADS: tuple[tuple[str, str, About], ...] = (
    ("Report", "report.html", "search"),
    ("Workbook", "report.xlsx", "search"),
    ("Front as CSV", "front.csv", "search"),
    ("Result as JSON", "result.json", "search"),
    ("Chosen design as a study", STUDY, "design"),
    ("Report on the chosen design", "report.html", "design"),
    ("Report on today's plan", "report.html", "today"),
)


class StudyPage:
    """The verdicts and the diagram above the front, and the selected block's form beside them."""

    def __init__(self, desk: StudyDesk) -> None:
        self._desk = desk
        actions: dict[str, Action] = {
            "select": self._select,
            "add": self._add,
            "cancel": desk.cancel,
            "search": desk.refresh,
            "reload": desk.reload,
            "save_as": self._ask_name,
        }
        self._bar()
        with box("desk", "main"):
            self._conflict = Fragment("study.html", "conflict", actions)
            self._verdicts = Fragment("study.html", "verdicts").classes("verdicts")
            self._verdicts.props("role=status")
            self._diagram = Fragment("diagram.html", "diagram", actions).classes("card diagram")
            self._form = Form(desk)
            with box("outcome"):
                self._state = Fragment("study.html", "state", actions)
                self._front = FrontView(desk, self._download)
                self._warnings = Fragment("study.html", "todays_warnings")
        self._naming()
        watch(desk, self._show)

    def _bar(self) -> None:
        desk = self._desk
        with bar():
            self._file = ui.label().classes("file").props("role=heading aria-level=1")
            self._saved = ui.label().classes("saved").props("role=status")
            ui.space()
            button("Open", "folder_open", None).props("href=/start")
            self._undo = button("Undo", "undo", desk.undo).props("data-shortcut=z")
            self._redo = button("Redo", "redo", desk.redo).props("data-shortcut=y")
            with button("Download", "download", None), ui.menu():
                self._downloads = [
                    (of, ui.menu_item(title, refusing(partial(self._download, name, of))))
                    for title, name, of in _DOWNLOADS
                ]
                ui.separator()
                ui.menu_item("This study", self._download_study)
            button("Save as", None, self._ask_name)
            button("Save", "save", self._save, main=True).props("data-shortcut=s")

    def _naming(self) -> None:
        with ui.dialog() as self._dialog, box("card dialog"):
            ui.label("Save as").classes("title").props("role=heading aria-level=2")
            self._name = ui.input("File name").props("outlined autofocus no-error-icon")
            self._name.props["hint"] = "In the working folder. No file is replaced."
            self._name.on("keydown.enter", self._save_as)
            with box("foot"):
                button("Cancel", None, self._dialog.close)
                button("Save", None, self._save_as, main=True)

    def _ask_name(self) -> None:
        self._name.value = self._desk.origin
        self._name.props["error"] = False
        self._dialog.open()

    def _save(self) -> None:
        if self._desk.path:
            self._desk.save()
        else:
            self._ask_name()

    def _save_as(self) -> None:
        try:
            if not (name := (self._name.value or "").strip()):
                raise StudyError("Give the file a name, like trip.toml.")
            self._desk.save(name)
            self._dialog.close()
        except StudyError as error:
            self._name.props.update({"error": True, "error-message": str(error)})

    async def _download(self, name: str, of: About) -> None:
        chosen = self._desk.chosen
        about = {"today": "today", "design": chosen.name.lower() if chosen else ""}.get(of)
        ending = ".toml" if name == STUDY else f"-{name}"
        stem = "-".join(filter(None, [PurePath(self._desk.origin).stem, about]))
        note = ui.notification("Preparing the file…", spinner=True, timeout=None)
        try:
            content = await self._desk.file(name, of)
        finally:
            note.dismiss()
        download(content, stem.replace(" ", "-").replace(",", "") + ending)

    def _download_study(self) -> None:
        download(self._desk.draft.content(), PurePath(self._desk.origin).name)

    def _select(self, path: list[str | int]) -> None:
        self._desk.select(block_of(tuple(path)))
        self._form.focus(tuple(path))

    def _add(self, at: list[str | int]) -> None:
        self._desk.add(tuple(at))
        self._form.focus()

    def _show(self) -> None:
        desk, draft = self._desk, self._desk.draft
        if (title := f"{name_of(draft.document, ())} · sifopt") != ui.context.client.title:
            ui.page_title(title)
        self._file.text = desk.origin
        is_saved = desk.path and not (draft.is_edited or desk.is_behind_disk)
        unsaved = "Unsaved edits" if draft.is_edited else "Not saved"
        self._saved.text = "Saved" if is_saved else unsaved
        self._saved.classes(replace=f"saved{' edited' * draft.is_edited}")
        self._undo.enabled, self._redo.enabled = draft.can_undo, draft.can_redo
        ready = {"search": desk.found, "design": desk.chosen}
        for of, item in self._downloads:
            item.enabled = bool(ready.get(of, desk.today and desk.today.standing))
        self._conflict.show(desk)
        self._verdicts.show(desk)
        self._diagram.show(*diagram(desk))
        self._form.show()
        lines = desk.refusal.splitlines()
        paths = [each.path for each in desk.mistakes[: len(lines)]]
        self._front.show()
        self._warnings.show(desk)
        self._state.show(desk, list(zip_longest(lines, paths)), self._front.is_faded)
