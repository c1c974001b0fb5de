"""What the user says about a register that it does not say itself, and the file that keeps that."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from sifopt.errors import StudyError, shown
from sifopt.study import capacity
from sifopt.study.editing import plain_data
from sifopt.study.encoding import read_bytes
from sifopt.study.vocabulary import squeezed

FILE = "choices.json"
#: Sets a column aside, and in place of a file of choices, forgets the saved ones.
NONE = "none"
_FORMAT = 1
_FORGET = "Give --choices none to forget them."


@dataclass(frozen=True)
class Choices:
    """``--column``, ``--set`` and ``--decimal``. An empty value takes a saved choice back."""

    columns: dict[str, str] = field(default_factory=dict)  #: by header
    settings: dict[str, str] = field(default_factory=dict)  #: by key, each written like a cell
    decimal: str | None = None
    #: The headers whose choice is from an earlier run, and which the file may have lost since.
    reused: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, object]:
        """As the arguments of ``plan_plant``."""
        return {"columns": self.columns, "settings": self.settings, "decimal": self.decimal}

    def options(self) -> list[str]:
        """As the options of ``sifopt plant``."""
        return [
            f'{option} "{name}={value}"'
            for option, pairs in (("--column", self.columns), ("--set", self.settings))
            for name, value in pairs.items()
        ] + [f'--decimal "{self.decimal}"'] * bool(self.decimal)


def _texts(name: str, given: object, example: str) -> dict[str, str]:
    pairs = {} if given is None else given
    if not isinstance(pairs, Mapping) or not all(isinstance(key, str) for key in pairs):
        raise StudyError(f"{name} = {shown(given)} is no mapping. Write it like {example}.")
    texts = {}
    for key, value in pairs.items():
        entries = plain_data(value) if isinstance(value, list | tuple) else [plain_data(value)]
        if not all(isinstance(each, str | int | float) for each in entries):
            raise StudyError(f"{name}: {shown(key)} = {shown(value)} is not text, like {example}.")
        texts[key.strip()] = "|".join(map(str, entries)).strip()
    return texts


def parse(columns: object, settings: object, decimal: object) -> Choices:
    """Choices from a program's arguments. Their keys are checked when the register is read."""
    if not (decimal is None or (isinstance(decimal, str) and decimal in ("", ",", "."))):
        raise StudyError(f'--decimal {shown(decimal)} is no decimal mark. Give "," or ".".')
    return Choices(
        _texts("columns", columns, '{"Remarks": "none"}'),
        _texts("settings", settings, '{"mission_time": "15 y"}'),
        decimal,
    )


def saved_bytes(choices: Choices, register: str) -> bytes:
    """The file that keeps the choices made for a register of this name."""
    record = {"format": _FORMAT, "register": register, **choices.to_dict()}
    return f"{json.dumps(record, indent=2)}\n".encode()


def _load(path: Path) -> tuple[Choices, object]:
    content = read_bytes(path, capacity.STUDY_BYTES)
    try:
        record = json.loads(content)
    except (ValueError, RecursionError):
        record = None
    try:
        if not isinstance(record, dict) or "format" not in record:
            raise StudyError("is no file of saved choices.")
        if record["format"] != _FORMAT:
            raise StudyError(f"has format {shown(record['format'])}, which needs a newer sifopt.")
        if unknown := sorted(record.keys() - {"format", "register", *Choices().to_dict()}):
            raise StudyError(f"has the unknown key {shown(unknown[0])}.")
        return parse(*map(record.get, Choices().to_dict())), record.get("register")
    except StudyError as error:
        raise StudyError(f"{path}: {error} Mend it, or give --choices none.") from None


def _without(saved: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    names = set(map(squeezed, given))
    return {name: value for name, value in saved.items() if value and squeezed(name) not in names}


def with_saved(given: Choices, register: str, named: Path | None, out: Path | None) -> Choices:
    """These choices, and under them those of the ``named`` file, or else those kept in ``out``.

    What ``out`` keeps is reused unasked only for a register of the same name.
    """
    saved, notes = Choices(), []
    try:
        path = named or (out / FILE if out and (out / FILE).is_file() else None)
        path = path / FILE if path and path.is_dir() else path
    except OSError as error:
        raise StudyError(
            f"{named or out}: cannot be opened ({error.strerror}). "
            "Check the path, and that you may use that folder."
        ) from None
    if path:
        saved, owner = _load(path)
        if not named and owner != register and saved.options():
            notes.append(
                f"The choices in {path} are not used, since they were made for {shown(owner)}. "
                f'To use them, give --choices "{path}", or once a run has replaced that file, '
                f"{' '.join(saved.options())}."
            )
            saved = Choices()
    kept = Choices(
        _without(saved.columns, given.columns),
        _without(saved.settings, given.settings),
        saved.decimal if given.decimal is None else None,
    )
    if kept.options():
        notes.append(f"Choices reused from {path}: {' '.join(kept.options())}. {_FORGET}")
    return replace(
        kept,
        columns=kept.columns | _without(given.columns, {}),
        settings=kept.settings | _without(given.settings, {}),
        decimal=kept.decimal or given.decimal or None,
        reused=frozenset(kept.columns),
        notes=tuple(notes),
    )
