"""Find and read study files."""

import os
import re
import tomllib
from pathlib import Path

from pfdavg.models import MODELS
from sifopt.errors import StudyError, shown, suggestion
from sifopt.study import capacity
from sifopt.study.building import build
from sifopt.study.encoding import decode, read_bytes
from sifopt.study.study import Study
from sifopt.study.validation import Document
from sifopt.study.values import one_of, option

#: By place rather than by import, which a user's own ``cases`` module could shadow.
CASES = Path(__file__).resolve().parents[2] / "cases"

StudyLike = Study | str | os.PathLike[str]

_STRING_OR_ODD_SPACE = re.compile(
    r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*+\'|#[^\n]*+'
    "|([\u00a0\u2007\u2009\u202f\u3000\u200b])"
)


def case_names() -> list[str]:
    """The bundled cases."""
    return sorted(path.stem for path in CASES.glob("*.toml"))


def read_toml(path: Path, origin: str) -> Document:
    """A TOML file, however it was saved. ``origin`` names it in messages."""
    text = decode(read_bytes(path, capacity.STUDY_BYTES), origin)
    # Text pasted from a word processor has no-break spaces, which TOML allows only in strings.
    text = _STRING_OR_ODD_SPACE.sub(lambda match: " " if match[1] else match[0], text)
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
            'and values with units in straight quotes, like "6 mo".'
        ) from None


def load(study: str | os.PathLike[str]) -> Study:
    """Read and check a study file, or the bundled case of that name.

    Raises ``StudyError`` with every mistake in the file.
    """
    origin = os.fspath(study)
    if origin in case_names() and not os.path.isfile(origin):
        return load_case(origin)
    path = Path(origin)
    if not os.path.exists(origin):
        cure = suggestion(path.stem, case_names())
        raise StudyError(
            f"{origin}: there is no such file. Check the path, or name a bundled case. {cure}"
        )
    return build(read_toml(path, origin), origin, path.resolve())


def load_case(name: str) -> Study:
    """A bundled case, whatever files the working folder has."""
    path = CASES / f"{name}.toml"
    return build(read_toml(path, name), name, path)


def as_study(study: StudyLike, model: str | None = None) -> Study:
    """Load a study unless it is loaded already, and put it under another model if one is named."""
    loaded = study if isinstance(study, Study) else load(study)
    if model is None:
        return loaded
    option("model", one_of(MODELS), model)
    return build({**loaded.document, "model": model}, loaded.origin, loaded.path)
