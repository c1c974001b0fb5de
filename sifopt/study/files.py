"""Find, read and write study files."""

import os
import re
import stat
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pfdavg.models import MODELS
from sifopt.errors import StudyError, shown, suggestion
from sifopt.storage.folder import Folder
from sifopt.study import capacity
from sifopt.study.building import build
from sifopt.study.editing import plain_data, toml_bytes
from sifopt.study.encoding import WESTERN, code_pages, decode, is_unicode, read_bytes
from sifopt.study.study import Study
from sifopt.study.validation import Document
from sifopt.study.values import one_of, option, turnarounds, typed_choices

#: By place rather than by import, which a user's own ``cases`` module could shadow.
CASES = Path(__file__).resolve().parents[2] / "cases"

REGISTER_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")

StudyLike = Study | Mapping[str, Any] | str | os.PathLike[str]

_PLANT_COMMENTS = {"# TO CHECK": "To check in its register: ", "# SHARED": ""}
_STRING_OR_ODD_SPACE = re.compile(
    r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*+\'|#[^\n]*+'
    "|([\u00a0\u2007\u2009\u202f\u3000\u200b])"
)


def case_names(suffix: str = ".toml") -> list[str]:
    """The bundled studies, or with ".csv" the registers."""
    return sorted(path.stem for path in CASES.glob(f"*{suffix}"))


def bundled() -> dict[str, Path]:
    """The bundled studies and registers, by name."""
    return {name: CASES / f"{name}{end}" for end in (".toml", ".csv") for name in case_names(end)}


def question_of(text: str) -> str:
    """The question that a case answers, which is a study's first comment or a register's title."""
    comments = (line for line in text.splitlines() if line.startswith("#"))
    return next(comments, text.partition("\n")[0]).lstrip("#").strip()


def _text(path: Path, origin: str) -> tuple[str, tuple[str, ...]]:
    return _decoded(read_bytes(path, capacity.STUDY_BYTES), origin)


def _decoded(content: bytes, origin: str) -> tuple[str, tuple[str, ...]]:
    """A file's text, with a note if its code page is a guess."""
    page = None if is_unicode(content) else code_pages(content)[0]
    note = f"The file is not Unicode and was read as {page}. If names look wrong, save it as UTF-8."
    return decode(content, origin, page), () if page in (None, WESTERN) else (note,)


def read_toml(path: Path, origin: str) -> Document:
    """A TOML file, however it was saved. ``origin`` names it in messages."""
    return _parsed(_text(path, origin)[0], origin)


def study_text(content: bytes, origin: str) -> tuple[str, tuple[str, ...]]:
    """A file as valid TOML, with the notes that its study would have. It need be no study."""
    text, notes = _decoded(content, origin)
    _parsed(text, origin)
    return _plainly_spaced(text), (*notes, *_plant_notes(text))


def _plainly_spaced(text: str) -> str:
    """Text pasted from a word processor has no-break spaces, which TOML allows only in strings."""
    return _STRING_OR_ODD_SPACE.sub(lambda match: " " if match[1] else match[0], text)


def _parsed(text: str, origin: str) -> Document:
    text = _plainly_spaced(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        where = re.search(r"at line (\d+)", str(error))
        line = (
            f" The line is {shown(text.split(chr(10))[int(where[1]) - 1].strip())}."
            if where
            else ""
        )
        reason = "values are nested too deeply" if isinstance(error, RecursionError) else error
        raise StudyError(
            f"{origin}: this is not valid TOML: {reason}.{line} Give each key once, and put text "
            'and values with units in straight quotes, like "6 mo". Write a backslash twice.'
        ) from None


def check_study_name(path: Path) -> None:
    """Refuse to write TOML under a name that a spreadsheet would claim."""
    if path.suffix.lower() in REGISTER_SUFFIXES:
        raise StudyError(f"{path}: a study is not a spreadsheet. End its name in .toml.")


def save(study: Study, path: Path) -> None:
    """Write a study file. It may replace another, but not its source, nor lose comments."""
    check_study_name(path)
    if os.path.isfile(path) and read_bytes(path, capacity.STUDY_BYTES):
        try:
            pieces = _STRING_OR_ODD_SPACE.finditer(_text(path, "")[0])
            plain = "subsystem" in read_toml(path, "") and all(each[0][0] != "#" for each in pieces)
        except StudyError:
            plain = False
        reasons = {
            "has comments or is no study": not plain,
            "is read-only": not path.stat().st_mode & stat.S_IWUSR,
            "is the file that this study came from": path.resolve() == study.path,
        }
        for reason in filter(reasons.get, reasons):
            raise StudyError(f"{path}: {reason}, and is left as it is. Choose another name.")
    path = Path(os.path.realpath(path))
    Folder(path.parent).write({path.name: toml_bytes(study.document)})


def _plant_notes(text: str) -> Iterator[str]:
    """What ``sifopt plant`` says of a function, in the comments that head its file."""
    for line in map(str.strip, text.split("\n")):
        if line and not line.startswith("#"):
            return
        title, _, note = line.partition(": ")
        if note and title in _PLANT_COMMENTS:
            yield _PLANT_COMMENTS[title] + note


def _load(origin: str, changes: Document, bundled: bool = False) -> Study:
    path = Path(origin)
    if bundled or (origin in case_names() and not os.path.isfile(origin)):
        path = CASES / f"{origin}.toml"
    elif origin in case_names(".csv") and not os.path.isfile(origin):
        path = CASES / f"{origin}.csv"
    elif not os.path.exists(origin):
        cure = suggestion(path.stem, case_names())
        raise StudyError(
            f"{origin}: there is no such file. Check the path, or name a bundled case. {cure}"
        )
    if path.suffix.lower() in REGISTER_SUFFIXES:
        raise StudyError(f"{origin}: this is a register, not a study file. Use sifopt plant.")
    text, notes = _text(path, origin)
    study = build(_parsed(text, origin) | changes, origin, path.resolve())
    return replace(study, notes=(*notes, *_plant_notes(text)))


def load_case(name: str) -> Study:
    """A bundled case, whatever files the working folder has."""
    return _load(name, {}, bundled=True)


def as_study(study: StudyLike, model: str | None = None, turnaround: str | None = None) -> Study:
    """Load a study unless it is loaded already. Options take the place of its own keys."""
    changes: Document = {}
    if model is not None:
        changes["model"] = option("model", one_of(MODELS), model)
    if turnaround is not None:
        changes["turnaround_interval"] = typed_choices(turnaround)
        option("--turnaround", turnarounds, changes["turnaround_interval"])
    if isinstance(study, Study):
        if not changes:
            return study
        return replace(build(study.document | changes, study.origin, study.path), notes=study.notes)
    if isinstance(study, Mapping):
        return build(plain_data(study) | changes, "the study")
    if not isinstance(study, str | os.PathLike):
        raise StudyError(f"{shown(study)} is no study. Give a path, a case's name or a mapping.")
    return _load(os.fspath(study), changes)
