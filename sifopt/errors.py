"""The one error that bad input raises, and helpers for wording it."""

import json
import re
import sys
from collections.abc import Iterable
from difflib import SequenceMatcher
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

#: Keys and list positions from the top of a study down to one value.
KeyPath = tuple[str | int, ...]

_LONGEST_SHOWN = 60
#: Words of the trade that are a letter away from one of ours, and mean something else.
_TERMS = {"mttf", "mttfd", "mtbf", "mtbr", "mdt", "pfh", "pfhd", "pfs", "mode", "sif", "sis"}
_TERMS |= {"lambdas", "betas", "mttr", "mrt", "min", "max", "safety"}
_LONGEST = 200


class Mistake(NamedTuple):
    """What is wrong at one place in a study, and the cure."""

    path: KeyPath
    message: str


class StudyError(ValueError):
    """A study, a register or an option cannot be used. The message names the cause and the cure."""

    def __init__(self, message: str, mistakes: Iterable[Mistake] = ()) -> None:
        super().__init__(message)
        self._mistakes = tuple(mistakes)


class Notice(UserWarning):
    """An output falls short, though its figures are right. The command line says each once."""


def mistakes_of(error: StudyError) -> tuple[Mistake, ...]:
    """The places in a study that an error is about, for a reader that knows their cells."""
    return error._mistakes


def shown(value: object) -> str:
    """A value much as it was typed, cut short if it is long."""
    try:
        text = str(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    except (TypeError, ValueError, RecursionError):
        text = "a value" if isinstance(value, int | list | dict) else str(value)
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "..."


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text[:_LONGEST].lower())


def _is_slip(typed: str, known: str) -> bool:
    if typed == known:
        return True
    if typed in _TERMS or typed[0] != known[0] or min(len(typed), len(known)) < 3:
        return False
    if typed.isdigit() or len(known) == 3:
        return sorted(typed) == sorted(known) and not typed.isdigit()
    return SequenceMatcher(None, typed, known).ratio() >= (0.75 if len(known) < 6 else 0.8)


def near_misses(typed: str, known: Iterable[str]) -> list[str]:
    """The known names that this may be a misspelling of. It never guesses at a meaning.

    ``lambda_du`` and ``lambda_dd`` differ by one letter, and a hint from one to the other would be
    followed. So two names are near only word for word, and short words must be exact.

    >>> near_misses("lamda_dd", ["lambda_du", "lambda_dd"]), near_misses("mttf", ["mttr"])
    (['lambda_dd'], [])
    """
    words, names = _words(typed), {name: _words(name) for name in known}
    if alike := [name for name, own in names.items() if "".join(own) == "".join(words)]:
        return alike
    return [
        name
        for name, own in names.items()
        if len(own) == len(words) and all(map(_is_slip, words, own))
    ]


def question(near: Iterable[str]) -> str:
    """Offer the first few of some names; nothing if there is none."""
    names = list(dict.fromkeys(near))[:3]
    return f"Did you mean {' or '.join(names)}?" if names else ""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Offer what was probably meant, or else list all that is known."""
    names = list(known)
    return question(near_misses(typed, names)) or f"Choose from {', '.join(names)}."


def hidden_package() -> str | None:
    """What to say if a module of the user's has the name of one of our packages, and hides it."""
    for name in ("optim", "objectives", "pfdavg"):
        spec = (
            getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
        )
        found = Path(spec.origin).resolve() if spec and spec.origin else None
        if found and found != Path(__file__).resolve().parents[1] / name / "__init__.py":
            return (
                f'{found} hides the package "{name}", which is part of sifopt. '
                f"Rename it, say to my_{name}."
            )
    return None
