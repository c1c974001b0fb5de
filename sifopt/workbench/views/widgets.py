"""The parts that the pages share. Users' text reaches a page only as text, or escaped by Jinja."""

import inspect
import json
from collections.abc import Awaitable, Callable, Mapping
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from nicegui import events, ui

from sifopt import words
from sifopt.errors import StudyError
from sifopt.output.report.charts import Chart
from sifopt.output.summary import DISCLAIMER
from sifopt.workbench.desk import Desk
from sifopt.workbench.worker import Stopped

Action = Callable[..., object]
_DISK_SECONDS = 1.0


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(__package__), PackageLoader("sifopt.output.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: words.printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(words=words, disclaimer=DISCLAIMER, act=lambda *a: json.dumps(a))
    return environment


def complain(error: StudyError) -> None:
    """Show a refusal."""
    close = [{"label": "Close", "color": "white", "noCaps": True}]
    ui.notify(str(error), type="negative", multi_line=True, timeout=12_000, actions=close)


def refusing(action: Action) -> Callable[..., Awaitable[None]]:
    """A handler that shows a refusal, and takes only the arguments that it is given by name."""

    async def guarded(*, given: tuple[object, ...] = ()) -> None:
        with ui.context.client.content:  # the element that asked may be gone by the end
            try:
                if inspect.isawaitable(outcome := action(*given)):
                    await outcome
            except StudyError as error:
                complain(error)
            except Stopped:
                complain(StudyError("That was stopped, since its inputs changed."))

    return guarded


def button(text: str, icon: str | None, action: Action | None, main: bool = False) -> ui.button:
    """A button in the house style."""
    made = ui.button(text, icon=icon, color="primary" if main else None)
    if action:
        made.on("click", lambda: refusing(action)(), [])
    return made.props(f"no-caps no-wrap :ripple=false {'unelevated' if main else 'flat'}")


def box(classes: str, tag: str = "div", label: str = "") -> ui.element:
    """A plain element to put others in."""
    made = ui.element(tag).classes(classes)
    if label:
        made.props["aria-label"] = label
    return made


class Fragment(ui.element, component="static/fragment.js"):
    """One macro of a template, in which ``data-act="{{ act(name, ...) }}"`` calls an action."""

    def __init__(self, template: str, macro: str, actions: Mapping[str, Action] = {}) -> None:
        super().__init__()
        self._macro = getattr(_environment().get_template(template).module, macro)
        self._actions = actions
        self.props["html"] = ""
        self.on("act", self._act)

    def _act(self, event: events.GenericEventArguments) -> Awaitable[None]:
        name, *given = event.args["act"]
        return refusing(self._actions[name])(given=tuple(given))

    def show(self, *context: object) -> None:
        """Fill it. Nothing is sent unless it has changed."""
        self._hold(str(self._macro(*context)))

    def withhold(self) -> None:
        """Empty it until it is next filled."""
        self._hold('<div class="pending"></div>')

    def _hold(self, html: str) -> None:
        if html != self.props["html"]:
            self.props["html"] = html
            self.update()


class Plot(ui.element, component="static/plot.js"):
    """One of the report's charts, whose points can be clicked."""

    def __init__(self, label: str, on_pick: Callable[[Any], object]) -> None:
        super().__init__()
        self.props.update({"role": "img", "aria-label": label, "figure": "null"})
        self.on("pick", lambda event: on_pick(event.args))

    def show(self, figure: Chart | None) -> None:
        """Draw it, or nothing."""
        if (text := json.dumps(figure)) != self.props["figure"]:
            self.props["figure"] = text
            self.update()


def bar() -> ui.element:
    """The top of every page, to which a page adds its own."""
    with box("bar", "header") as made:
        ui.link("sifopt", "/start").classes("brand").props('title="Open or start another"')
    return made


def tabs(*names: str, on_change: Callable[[], object]) -> ui.tabs:
    """A row of tabs, with the first one chosen."""
    with ui.tabs().props("dense no-caps align=left :breakpoint=0") as made:
        for name in names:
            ui.tab(name).props(":ripple=false")
    made.value = names[0]
    return made.on_value_change(on_change)


def watch(desk: Desk, show: Callable[[], None]) -> None:
    """Show a desk now and at each change, for as long as this page lives."""
    client = ui.context.client

    def shown() -> None:
        with client.content:
            show()

    desk.watchers.append(shown)
    client.on_delete(lambda: desk.watchers.remove(shown))
    ui.timer(_DISK_SECONDS, desk.look_at_disk)
    show()
