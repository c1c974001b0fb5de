"""Plan every function of a register, keeping finished ones so that they are never redone."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from optim.archive import Progress
from sifopt.errors import StudyError
from sifopt.plant.planning import Planned, mistakes_in
from sifopt.plant.totals import Plant, Turnarounds, summarise
from sifopt.plant.workers import Workers
from sifopt.register.additions import with_additions
from sifopt.register.reading import Register
from sifopt.storage.lines import appending, read_lines
from sifopt.storage.version import __version__
from sifopt.study import quantities, values
from sifopt.study.editing import plain_data
from sifopt.study.schema import DESCRIPTION
from sifopt.study.study import digest_of

T = TypeVar("T")

STATE = Path("plant-state", "functions.jsonl")
_STATE_FORMAT = 1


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


@contextlib.contextmanager
def _keeping(
    out: Path | None, say: Callable[[str], None]
) -> Iterator[Callable[[str, Planned], None]]:
    if out is None:
        yield lambda key, planned: None
        return
    with appending(out / STATE, say) as write:
        yield lambda key, planned: write(
            {"format": _STATE_FORMAT, "version": __version__, "key": key, "planned": planned}
        )


def prepare(register: Register, turnaround: object) -> tuple[Register, Turnarounds]:
    """The register with its added columns read, and the turnarounds that its functions share."""
    given = (
        values.typed_choices(turnaround) if isinstance(turnaround, str) else plain_data(turnaround)
    )
    intervals = _share(register, "turnaround_interval", values.turnarounds, given)
    register = with_additions(register, mistakes_in)
    today = _share(register, "current_turnaround_interval", values.interval)
    cost, payer = _stated_once(register, "turnaround_cost", quantities.number) or (0.0, 0)
    for function in register.functions:
        function.document.pop("turnaround_cost", None)  # it is the plant's, and no function's
    return register, Turnarounds(intervals or ((today,) if today else ()), today, cost, payer)


def plan_plant(
    register: Register,
    turnaround: object,
    workers: Workers,
    out: Path | None,
    progress: Progress,
    say: Callable[[str], None],
) -> Plant:
    """Plan the plant. With ``out``, functions unchanged since an earlier run are reused."""
    register, candidates = prepare(register, turnaround)
    # Words about a function are in no result, so those that differ only in them are planned once.
    documents = [
        {key: value for key, value in each.document.items() if key not in DESCRIPTION}
        | {"name": each.document["name"] and "function"}
        for each in register.functions
    ]
    keys = [digest_of(each) for each in documents]
    wanted = dict(zip(keys, documents, strict=True))
    done: dict[str, Planned] = {
        line["key"]: line["planned"]
        for line in (read_lines(out / STATE) if out else ())
        if line.get("version") == __version__ and line.get("key") in wanted and "planned" in line
    }
    if done:
        say(
            f"Reusing {sum(key in done for key in keys):,} of {len(keys):,} functions from an "
            "earlier run."
        )
    batches = workers.plan({key: each for key, each in wanted.items() if key not in done})
    try:
        with _keeping(out, say) as keep, contextlib.closing(batches):
            for batch in batches:
                for key, planned in batch.items():
                    keep(key, planned)
                done |= batch
                progress(len(done), len(wanted))
    except StudyError as error:
        if not (out and done):
            raise
        raise StudyError(f"{error} Finished functions are kept for the next run.") from None
    return summarise(register, [done[key] for key in keys], candidates)
