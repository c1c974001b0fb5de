"""A plan's functions, to sort, filter and open."""

from collections.abc import Callable

from nicegui import ui

from sifopt.study import money
from sifopt.workbench.jobs.register import Function, Plan
from sifopt.workbench.views.widgets import Action, Fragment, box

_ANY, _SAVING, _PAGE = "Any status", "Saving/y", 100


def _least(text: str) -> float:
    """A sum, which may be negative here."""
    return -money.amount(text[1:]) if text.startswith("-") else money.amount(text)


class FunctionsView:
    """A table whose rows unfold to a function's plan and messages."""

    def __init__(self, open_study: Callable[[str], None]) -> None:
        self._plan: Plan | None = None
        self._order, self._descending, self._rows = "", False, _PAGE
        self._unfolded: str | None = None
        actions: dict[str, Action] = {
            "sort": self._sort,
            "unfold": self._unfold,
            "more": self._more,
            "open": open_study,
        }
        looks = "outlined dense hide-bottom-space no-error-icon"
        with box("functions") as self._root:
            with box("toolbar filters"):
                self._name = ui.input(placeholder="Find a function", on_change=self._fill)
                self._name.props(f'{looks} aria-label="Find a function"')
                self._status = ui.select([_ANY], value=_ANY, on_change=self._fill)
                self._status.props(f"{looks} options-dense aria-label=Status")
                self._saving = ui.input(on_change=self._fill)
                self._saving.props(f'{looks} prefix="Saving/y ≥" aria-label="Least saving a year"')
            self._table = Fragment("register.html", "functions", actions).classes("listed")

    def _sort(self, title: str) -> None:
        self._descending = not self._descending if title == self._order else title == _SAVING
        self._order = title
        self._fill()

    def _unfold(self, name: str) -> None:
        self._unfolded = None if name == self._unfolded else name
        self._fill()

    def _more(self) -> None:
        self._rows += 4 * _PAGE
        self._fill()

    def _passing(self, functions: list[Function]) -> list[Function]:
        text, least, fault = (self._saving.value or "").strip(), None, ""
        try:
            least = _least(text) if text else None
        except ValueError as error:
            fault = str(error)
        self._saving.props.update({"error": bool(fault), "error-message": fault})
        return [
            each
            for each in functions
            if (self._name.value or "").strip().casefold() in each.name.casefold()
            and self._status.value in (_ANY, *each.status.split(", "))
            and (
                least is None or (each.sorts[_SAVING] is not None and each.sorts[_SAVING] >= least)
            )
        ]

    def _fill(self) -> None:
        if not self._plan:
            return
        kept, order = self._passing(self._plan.functions), self._order
        known = [each for each in kept if each.sorts.get(order) is not None]
        known.sort(key=lambda each: each.sorts[order], reverse=self._descending)
        kept = known + [each for each in kept if each.sorts.get(order) is None]
        self._table.show(self._plan, kept, self._rows, order, self._descending, self._unfolded)

    def show(self, plan: Plan | None) -> None:
        """This plan's functions, or nothing."""
        self._root.visible = plan is not None
        if plan and plan is not self._plan:
            self._plan = plan
            statuses = {status for each in plan.functions for status in each.status.split(", ")}
            value = self._status.value if self._status.value in statuses else _ANY
            self._status.set_options([_ANY, *sorted(statuses)], value=value)
            self._fill()
