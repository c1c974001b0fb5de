"""The form of the selected block."""

from collections.abc import Callable
from functools import partial

from nicegui import events, ui

from sifopt.errors import KeyPath, StudyError
from sifopt.workbench.fields import LISTS, Field, block_of, fields_of, kind_of
from sifopt.workbench.rewriting import same, value_at
from sifopt.workbench.study_desk import StudyDesk
from sifopt.workbench.views.diagram import name_of
from sifopt.workbench.views.widgets import box, button, complain

_KINDS = {
    "": "Function",
    "subsystem": "Subsystem",
    "component": "Component",
    "test": "Further test",
}


class _Entry:
    """One input, and the mistakes beside it."""

    def __init__(self, desk: StudyDesk, field: Field, path: KeyPath, note: ui.label) -> None:
        self._desk, self.field, self.path, self.note = desk, field, path, note
        self._following = False
        is_today = path != field.path
        self.input = ui.input(value=field.written(self._value()), on_change=self._typed)
        self.input.props("outlined dense hide-bottom-space no-error-icon spellcheck=false")
        self.input.props.update(
            {
                "aria-label": f"{field.help.label}{', today' * is_today}",
                "aria-describedby": note.html_id,
                "autocomplete": "off",
                "name": ".".join(map(str, path[len(block_of(path)) :])),
            }
        )
        if field.help.offers:
            with ui.element("datalist").props(f"id={self.input.html_id}-datalist"):
                for offer in field.help.offers:
                    ui.element("option").props["value"] = offer

    def _value(self) -> object:
        return value_at(self._desk.draft.document, self.path)

    def _typed(self, event: events.ValueChangeEventArguments[str]) -> None:
        if not self._following:
            try:
                self._desk.set(self.path, self.field.read(event.value or ""))
            except StudyError as error:
                complain(error)
                self.follow()

    def holds(self, path: KeyPath) -> bool:
        """Whether a path leads to its value, or into it."""
        return path[: len(self.path)] == self.path

    def follow(self) -> None:
        """Show the study's value, unless what is typed means just that."""
        if not same(self.field.read(self.input.value or ""), self._value()):
            self._following = True
            self.input.value = self.field.written(self._value())
            self._following = False
        if self.path == self.field.today:
            above = value_at(self._desk.draft.document, self.field.path)
            hint = "" if above is None or isinstance(above, list | dict) else "as above"
            if self.input.props.get("placeholder", "") != hint:
                self.input.props["placeholder"] = hint

    def mark(self, mistaken: bool) -> None:
        """Colour it, or not."""
        if self.input.props.get("error", False) != mistaken:
            self.input.props.update({"error": mistaken, "aria-invalid": str(mistaken).lower()})


class Form:
    """It is built again only for another block, so that typing is never disturbed."""

    def __init__(self, desk: StudyDesk) -> None:
        self._desk = desk
        self._built: set[Field] = set()
        self._entries: list[_Entry] = []
        self._rest: list[Field] = []
        self._root = box("panel form", "section", "The selected block")

    def focus(self, path: KeyPath = ()) -> None:
        """Put the cursor in the field of this path, or else in the first."""
        entry = next((each for each in self._entries if each.holds(path)), self._entries[0])
        ui.run_javascript(f"Page.focus('{entry.input.html_id}')")

    def _then_focus(self, change: Callable[[KeyPath], None], path: KeyPath) -> None:
        change(path)
        self.focus()

    def _row(self, field: Field) -> list[_Entry]:
        with box("field"):
            with box("caption"):
                ui.label(field.help.label).classes("label").props["title"] = str(field.path[-1])
                ui.label(field.help.unit).classes("unit")
            inputs = box("inputs")
            note = ui.label().classes("help").props("aria-live=polite")
        with inputs:
            entries = [_Entry(self._desk, field, field.path, note)]
            if field.today:
                with box("today"):
                    ui.label("Today").props("aria-hidden=true")
                    entries.append(_Entry(self._desk, field, field.today, note))
        return entries

    def _rows(self, fields: list[Field]) -> list[_Entry]:
        return [entry for each in fields for entry in self._row(each)]

    def _head(self, block: KeyPath) -> None:
        with box("head"):
            with box("titles"):
                ui.label(_KINDS[kind_of(block)]).classes("kicker")
                self._title = ui.label().classes("title").props("role=heading aria-level=2")
            if block:
                button("Copy", None, partial(self._then_focus, self._desk.copy, block))
                button("Remove", None, partial(self._then_focus, self._desk.remove, block))

    def _build(self, block: KeyPath, fields: list[Field]) -> None:
        document, owner = self._desk.draft.document, block[:2]
        self._rest = [each for each in fields if not each.is_usual]
        self._rest.sort(key=lambda each: value_at(document, each.path) is None)
        with self._root.clear():
            self._head(block)
            with box("fields"):
                self._loose = ui.label().classes("mistake loose").props("aria-live=polite")
                self._entries = self._rows([each for each in fields if each.is_usual])
                self._more = ui.expansion(on_value_change=self._unfold)
                self._more.props("dense duration=0").classes("more")
            with box("foot"):
                for key in LISTS[kind_of(owner)]:
                    button(
                        f"Add {key}",
                        "add",
                        partial(self._then_focus, self._desk.add, (*owner, key)),
                    )

    def _unfold(self) -> None:
        """The other fields are made when first asked for, since each slows every later update."""
        if not self._more.default_slot.children:
            with self._more:
                self._entries += self._rows(self._rest)
            self.show()

    def show(self) -> None:
        """Follow the desk."""
        desk, document = self._desk, self._desk.draft.document
        fields = fields_of(document, desk.block)
        if not self._built.issuperset(fields):  # a stray key's field stays when it is cleared
            self._built = set(fields)
            self._build(desk.block, fields)
        self._title.text = name_of(document, desk.block)
        folded = [path for each in self._rest for path in (each.path, each.today) if path]
        given = sum(value_at(document, path) is not None for path in folded)
        self._more.text = f"More fields{f' ({given} filled in)' * bool(given)}"
        left = [each for each in desk.mistakes if block_of(each.path) == desk.block]
        if any(each.path[: len(path)] == path for each in left for path in folded):
            self._more.value = True
        said: dict[ui.label, list[str]] = {}
        for entry in self._entries:
            entry.follow()
            own = [each for each in left if entry.holds(each.path)]
            left = [each for each in left if each not in own]
            entry.mark(bool(own))
            said.setdefault(entry.note, []).extend(each.message for each in own)
        for entry in self._entries:
            entry.note.text = "\n".join(said[entry.note]) or entry.field.help.text
            entry.note.classes(replace="mistake" if said[entry.note] else "help")
        self._loose.text = "\n".join(each.message for each in left)
