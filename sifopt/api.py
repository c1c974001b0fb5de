"""The public API, which the command line calls too. ``sifopt.__all__`` lists what is public.

What only some calls need is imported when they run, which keeps start-up quick.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.output import summary
from sifopt.output.progress import note, progress_bar
from sifopt.output.tables import design_table
from sifopt.scoring import testing_limits
from sifopt.search import result as results
from sifopt.search.optimization import Keeper, SearchOptions, run_search, with_objectives
from sifopt.search.picking import picked
from sifopt.search.resuming import journal
from sifopt.storage.folder import Folder
from sifopt.study import capacity, files, values
from sifopt.study import study as studies
from sifopt.study.editing import plain_data
from sifopt.study.files import CASES, StudyLike, as_study, case_names
from sifopt.study.inputs import replaced

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from sifopt.analysis.sweep import Sweep
    from sifopt.output.shown_analysis import Comparison, Sensitivity
    from sifopt.output.shown_plant import Plant
    from sifopt.register.choices import Choices
    from sifopt.register.reading import Register
    from sifopt.scoring.evaluation import Evaluation

PathLike = str | os.PathLike[str]
Public = TypeVar("Public")


def _as(kind: Callable[..., Public], inner: Any, **more: object) -> Public:
    """A record of a lower layer, as the class that adds the public methods."""
    return kind(**{each.name: getattr(inner, each.name) for each in fields(inner)}, **more)


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise StudyError(f'{shown(path)} is not a path. Write it like "results".')
    return Path(os.path.expanduser(path))


class Study(words.Shown, studies.Study):
    """A checked study. It never changes."""

    def to_dict(self) -> dict[str, Any]:
        """The keys and values of its file, which ``load`` takes back."""
        return deepcopy(self.document)

    def save(self, path: PathLike) -> None:
        """Write its file. It never replaces its source, comments, or what is no study."""
        files.save(self, _path(path))

    def replace(self, changes: Mapping[str, object]) -> "Study":
        """A new study with other values, like ``{"Solenoid.lambda_du": "600 FIT"}``.

        One value for a decision is today's too; a list is a menu, and leaves today's as it was.
        None removes a key.
        """
        return _as(Study, replaced(self, changes))

    def _shown(self) -> words.Display:
        aim = words.target(self.target) if self.target else "no target"
        return words.Display(f"{self.name}; {aim}", summary.study_table(self))


class Result(words.Shown, results.Result):
    """What a search found. Its attributes are the keys of ``sifopt optimize --json``."""

    @cached_property
    def front(self) -> "DataFrame":
        """The Pareto front, one row a design, from the lowest PFD or PFH."""
        return _frame(*design_table(self._front, testing_limits.subject_of(self.limits)))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the front as ``front.png`` has it, on these axes or on a new pyplot figure."""
        from sifopt.output import plots, sketches

        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.figure(figsize=plots.SIZE, layout="constrained").subplots()
        plots.draw(ax, sketches.front_sketch(self))
        return ax

    def save(self, folder: PathLike) -> list[Path]:
        """Write what ``--out`` does, and return the paths."""
        from sifopt.output.documents import search_files

        return Folder(_path(folder), [self._study.path]).write(search_files(self))

    def pick(self, number: int | str = "recommended") -> Study:
        """One design as a fixed study: by its ``design`` number on the front, or by its name."""
        stored = vars(self) | {"front": self._front, "study": self._study.document}
        chosen = picked(stored, plain_data(number), self._study.origin)
        return _as(Study, replace(chosen, path=self._study.path))

    def _shown(self) -> words.Display:
        title = f"{summary.headline(self._study, self)}; {self.designs_on_front:,} on the front"
        named = summary.named_designs(self)
        return words.Display(title, summary.figures(self._study, named, wide=True))


@dataclass(frozen=True, repr=False)
class Limits(words.Shown, testing_limits.Limits):
    """What ``sifopt limits`` prints."""

    warnings: tuple[str, ...]

    def _shown(self) -> words.Display:
        from sifopt.output.limits import limits_display

        return limits_display(self)


def _frame(header: list[str], rows: list[list[Any]]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(rows, columns=header)


def _search(
    study: studies.Study, options: SearchOptions, progress: bool, keeper: Keeper | None = None
) -> Result:
    with progress_bar("Searching", progress) as update:
        return _as(Result, run_search(study, options, update, keeper))


def load(study: StudyLike) -> Study:
    """Read and check a study file, a bundled case, or a mapping with a file's keys.

    Raises ``StudyError`` with every mistake in it.
    """
    return _as(Study, as_study(study))


def evaluate(study: StudyLike, *, model: str | None = None, seed: int = 0) -> "Evaluation":
    """Score the fixed design, or the ``current`` one."""
    from sifopt.scoring import evaluation

    return evaluation.evaluate(as_study(study, model), plain_data(seed))


def optimize(
    study: StudyLike,
    *,
    engine: object = "auto",
    budget: int | None = None,
    seed: int = 0,
    model: str | None = None,
    extra_objectives: "Mapping[str, Callable[[DataFrame], Any]] | None" = None,
    front_size: int | None = None,
    progress: bool = False,
) -> Result:
    """Find the Pareto front, and the cheapest safe design.

    ``engine`` is a name, a pymoo algorithm or an optuna sampler. Each of ``extra_objectives`` takes
    some options of one subsystem, a row each, and returns a value to minimise for each row.
    ``front_size`` keeps so many well-spread designs of the front.
    """
    loaded = as_study(study, model)
    if extra_objectives is not None:
        loaded = with_objectives(loaded, extra_objectives)
    options = SearchOptions.parse(engine, *plain_data([budget, seed, front_size]))
    return _search(loaded, options, progress)


def limits(study: StudyLike, *, model: str | None = None, progress: bool = False) -> Limits:
    """Where more testing stops paying, for the recommended design or else today's."""
    found = optimize(study, model=model, progress=progress)
    return _as(Limits, found.limits, warnings=found.warnings)


def sensitivity(
    study: StudyLike, *, model: str | None = None, progress: bool = False
) -> "Sensitivity":
    """What moves PFDavg and cost and how late tests may run, for the same design as ``limits``."""
    from sifopt.analysis.sensitivity import sensitivity_of
    from sifopt.output.shown_analysis import Sensitivity

    found = optimize(study, model=model, progress=progress)
    with progress_bar("Varying the inputs", progress):
        swings = sensitivity_of(results.study_of(found), testing_limits.subject_of(found.limits))
    return _as(Sensitivity, swings, design=found.limits.design, warnings=found.warnings)


def compare(study: StudyLike, *, seed: int = 0) -> "Comparison":
    """Evaluate the fixed or current design under every model that applies."""
    from sifopt.analysis import comparison
    from sifopt.output.shown_analysis import Comparison

    return _as(Comparison, comparison.compare(as_study(study), plain_data(seed)))


def swept(
    study: studies.Study,
    inputs: Iterable[tuple[str, object]],
    progress: bool,
    steps: int | None = None,
    logarithmic: bool = False,
) -> "Sweep":
    """A sweep in full, for the command's screen, JSON and picture. Not public."""
    from sifopt.analysis import sweep as sweeping

    steps = steps or sweeping.STEPS
    varied = [sweeping.varied_input(study, *each, steps, logarithmic) for each in inputs]
    if logarithmic and all(each.numbers is None for each in varied):
        raise StudyError(
            "--log spaces a range, and no --vary has one. Write LOW..HIGH, or leave it out."
        )
    with progress_bar("Points scored", progress) as update:
        return sweeping.sweep(study, varied, update)


def sweep(
    study: StudyLike, inputs: Mapping[str, Any], *, model: str | None = None, progress: bool = False
) -> "DataFrame":
    """Score the fixed or current design at every combination of the values, a row for each.

    The warnings are in the frame's ``attrs["warnings"]``.
    """
    from sifopt.output.sweeps import sweep_table

    if not isinstance(inputs, Mapping):
        raise StudyError('Give the inputs as a mapping, like {"Valves.mrt": ["8 h", "72 h"]}.')
    found = swept(as_study(study, model), inputs.items(), progress)
    header, rows = sweep_table(found)
    # Inputs keep the names that they were given, and those win over a design's like column.
    frame = _frame([*inputs, *header[len(inputs) :]], rows)
    frame = frame.loc[:, ~frame.columns.duplicated()]
    for name, each in zip(inputs, found.varied, strict=True):
        if each.numbers and not each.unit:
            frame[name] = frame[name].astype(float)
    frame.attrs["warnings"] = list(found.warnings)
    return frame


def _register_at(register: PathLike) -> Path:
    """A file, or else the bundled register of that name."""
    path = _path(register)
    bundled = str(path) in case_names(".csv") and not path.is_file()
    return CASES / f"{path}.csv" if bundled else path


def _register_name(source: "Path | DataFrame") -> str:
    return source.name if isinstance(source, Path) else "DataFrame"


def _read(
    source: "Path | DataFrame",
    sheet: str | None,
    encoding: str | None,
    given: "Choices",
    saved: PathLike | None,
    out: PathLike | None,
) -> "Register":
    """A register under these choices, and those that an earlier run saved."""
    from sifopt.register.choices import NONE, with_saved
    from sifopt.register.reading import read_register

    for name, text in (("sheet", sheet), ("encoding", encoding)):
        if not isinstance(text, str | None):
            raise StudyError(f"{name} = {shown(text)} is not a name. Give it as text.")
    places = (None if each is None or saved == NONE else _path(each) for each in (saved, out))
    choices = with_saved(given, _register_name(source), *places)
    bundled = isinstance(source, Path) and source.parent == CASES
    try:
        register = read_register(source, sheet, encoding, choices)
        return replace(register, origin=_register_name(source)) if bundled else register
    except StudyError as error:
        if not choices.notes:
            raise
        raise StudyError("\n".join([str(error), *choices.notes])) from None


def plan_plant(
    register: "PathLike | DataFrame",
    *,
    turnaround: str | Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, object] | None = None,
    decimal: str | None = None,
    choices: PathLike | None = None,
    max_tests_per_year: float | str | None = None,
    time_limit: float | str | None = None,
    start: date | str | None = None,
    out: PathLike | None = None,
    progress: bool = False,
) -> "Plant":
    """Plan every function of a register, with the options of ``sifopt plant``.

    ``columns`` is ``--column``, by header, and ``settings`` is ``--set``, by key.
    A function with a mistake is not planned: it has an ``error``, and ``totals`` counts it.
    """
    from sifopt.output.shown_plant import Plant
    from sifopt.plant import running
    from sifopt.plant.together import Terms
    from sifopt.plant.workers import Workers
    from sifopt.register.choices import FILE, parse, saved_bytes

    if workers is not None:
        workers = values.option("workers", values.whole(1, capacity.WORKERS), plain_data(workers))
    terms = Terms.parse(plain_data(max_tests_per_year), plain_data(time_limit))
    first_day = None if start is None else values.option("--start", values.day, start)
    if first_day and out is None:
        raise StudyError("--start dates schedule.csv, which only --out writes. Add --out FOLDER.")
    pool, say = Workers(workers, scheduler), note if progress else lambda text: None
    source = _register_at(register) if isinstance(register, str | os.PathLike) else register
    read = _read(source, sheet, encoding, parse(columns, settings, decimal), choices, out)
    folder = (
        None if out is None else Folder(_path(out), [source] if isinstance(source, Path) else [])
    )
    stage = partial(progress_bar, shown=progress)
    path = folder.path if folder else None
    plant = running.plan_plant(read, turnaround, terms, pool, path, stage, say)
    if folder:
        from sifopt.output import schedule
        from sifopt.output.plant_files import plant_files
        from sifopt.output.study_copies import write_replacing

        written = plant_files(plant)
        revised = columns or settings or decimal is not None or choices is not None
        if read.choices.options() or (revised and (folder.path / FILE).exists()):
            written[FILE] = saved_bytes(read.choices, _register_name(source))
        if first_day:
            written[schedule.FILE] = schedule.schedule_bytes(plant, first_day)
        write_replacing(folder, written, say, "" if first_day else schedule.FILE)
    return _as(Plant, plant)


def preview_plant(
    register: Path,
    *,
    turnaround: str | None,
    sheet: str | None,
    encoding: str | None,
    columns: Mapping[str, str],
    settings: Mapping[str, object],
    decimal: str | None,
    choices: PathLike | None,
    out: PathLike | None,
) -> dict[str, Any]:
    """What ``sifopt plant --check --json`` prints. It only reads ``out``. Not public."""
    from sifopt.plant.preview import preview
    from sifopt.plant.running import prepare
    from sifopt.register.choices import parse

    read = _read(
        _register_at(register), sheet, encoding, parse(columns, settings, decimal), choices, out
    )
    return preview(prepare(read, turnaround)[0])


def resumable(
    study: studies.Study,
    out: Path | None,
    engine: str,
    budget: object,
    seed: object,
    front_size: object = None,
) -> Result:
    """``optimize`` for the command, which keeps a search's scoring under ``out``. Not public."""
    options = replace(SearchOptions.parse(engine, budget, seed, front_size), charted=bool(out))
    folder = out and Folder(out, [study.path])  # refused now, and not after a long run
    return _search(
        study, options, True, partial(journal, folder.path, say=note) if folder else None
    )
