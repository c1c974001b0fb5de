"""Plan every function of a register: alone where that is exact, and else together."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from optim.coupled import tradeoff
from optim.coupled.highs import Clock
from sifopt.errors import StudyError
from sifopt.plant.accounts import Books
from sifopt.plant.coupling import Coupling, Needs, bare
from sifopt.plant.jobs import Stage, running
from sifopt.plant.joint import Joint
from sifopt.plant.planning import Planned, asking
from sifopt.plant.together import Terms, Together, plan_together
from sifopt.plant.totals import Plant, Turnarounds, summarise
from sifopt.plant.workers import Workers
from sifopt.register.reading import Register
from sifopt.register.sharing import with_sharing
from sifopt.study import quantities, values
from sifopt.study.editing import plain_data

T = TypeVar("T")


def _stated_once(register: Register, key: str, parse: values.Parser[T]) -> tuple[T, int] | None:
    """The plant's one value of a key, and the place of the first function that gives it."""
    found: dict[T, int] = {}
    for index, function in enumerate(register.functions):
        if (written := function.document.get(key)) is not None:
            place = function.layout.place(function.rows[()], key)
            found.setdefault(values.option(f"{place}: {key}", parse, written), index)
            if len(found) > 1:
                raise StudyError(
                    f"{place}: {key} differs from an earlier row's. A plant has one: give it once."
                )
    return next(iter(found.items()), None)


def _share(register: Register, key: str, parse: values.Parser[T], given: object = None) -> T | None:
    """Give every function the plant's value of a key, from an option or from the register."""
    if given is None:
        if not (stated := _stated_once(register, key, parse)):
            return None
        given = register.functions[stated[1]].document[key]
    value = values.option("--turnaround", parse, given)
    for function in register.functions:
        function.document[key] = given
    return value


def prepare(
    register: Register, turnaround: object, needs: Needs | None = None
) -> tuple[Register, Turnarounds]:
    """The register with its added columns read, and the turnarounds that its functions share."""
    given = (
        values.typed_choices(turnaround) if isinstance(turnaround, str) else plain_data(turnaround)
    )
    intervals = _share(register, "turnaround_interval", values.turnarounds, given)
    register = with_sharing(register, (needs or Needs()).mistakes_in)
    today = _share(register, "current_turnaround_interval", values.interval)
    cost, payer = _stated_once(register, "turnaround_cost", quantities.number) or (0.0, 0)
    for function in register.functions:
        function.document.pop("turnaround_cost", None)  # it is the plant's, and no function's
    return register, Turnarounds(intervals or ((today,) if today else ()), today, cost, payer)


def _front(
    plant: Plant, alone: Sequence[Planned], joints: Sequence[Joint], clock: Clock
) -> list[list[float]]:
    """The plant's least cost at some numbers of tests a year, under the chosen turnarounds."""
    hours = [each["turnaround_interval_h"] for each in plant.turnarounds]
    index = hours.index(plant.totals["turnaround_interval_h"]) if hours else 0
    fronts = [np.array(each["plans"][index]["front"]) for each in alone]
    fronts += [each.front(clock) for each in joints[index : index + 1]]
    own = np.array([[0, plant.totals["turnaround_cost_per_year"]]])
    points: list[list[float]] = tradeoff.added([own, *filter(len, fronts)]).tolist()
    return points


def plan_plant(
    register: Register,
    turnaround: object,
    terms: Terms,
    workers: Workers,
    out: Path | None,
    stage: Stage,
    say: Callable[[str], None],
) -> Plant:
    """Plan the plant. With ``out``, finished work is kept, and the plant's front is traced."""
    needs = Needs()
    register, candidates = prepare(register, turnaround, needs)
    functions = register.functions
    documents = [bare(each.document) for each in functions]
    coupling = Coupling(functions, documents, needs, capped=terms.cap is not None)
    together = Together({}, [], [Books()] * (len(candidates.candidates) or 1))
    if out:
        documents = [asking(each, report=True) for each in documents]
    with running(workers, out, stage, say) as run:
        if coupling.equipment:
            names = [each.name for each in functions]
            together = plan_together(coupling, documents, names, terms, run, stage)
        rest = [number for number in range(len(functions)) if number not in together.planned]
        jobs = [documents[number] for number in rest]
        planned = together.planned | dict(zip(rest, run("functions", jobs), strict=True))
    in_order = [planned[number] for number in range(len(functions))]
    plant = summarise(register, in_order, candidates, together.books, terms.cap)
    if not out:
        return plant
    with stage("Tracing cost against tests (seconds of its time limit)") as progress:
        alone = [planned[number] for number in rest if plant.sifs[number]["judged"]]
        front = _front(plant, alone, together.joints, Clock(terms.seconds, progress))
    return replace(plant, front=front)
