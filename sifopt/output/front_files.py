"""``result.json`` and ``front.csv``, a design at a time, since either can be hundreds of MB."""

import codecs
import csv
import json
from collections.abc import Iterator
from itertools import chain
from types import SimpleNamespace

from optim.stages import counted
from sifopt.output.tables import DesignColumns, inert
from sifopt.scoring.design import Design, extras_of
from sifopt.search.front import Front
from sifopt.search.result import Result, front_of, without_front
from sifopt.storage.json_text import json_text

_PARTS = '"subsystems": ['
_encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode


def result_json(result: Result) -> Iterator[str]:
    """The text of ``json_text(result.to_dict())``, in pieces."""
    yield json_text(without_front(result))[:-1] + ', "front": ['
    front = front_of(result)
    texts = {id(part): _encode(part.to_dict()) for part in chain(*front.options)}
    keys = list(front[0].to_dict()) if front else []
    for number, design in enumerate(counted("Writing the front as JSON", front)):
        own = vars(design) | extras_of(design)
        own |= {"sil_capped_by": design.sil_capped_by, "subsystems": []}
        # Only numbers come before this key, so no name of a user's can match first.
        before, key, after = _encode({each: own[each] for each in keys}).partition(_PARTS)
        parts = ", ".join([texts[id(part)] for part in design.subsystems])
        yield f"{', ' if number else ''}{before}{key}{parts}{after}"
    yield "]}"


def _text(value: object) -> str:
    return "" if value is None else str(inert(value))


def front_csv(front: Front, like: Design) -> Iterator[bytes]:
    """What ``csv_bytes`` makes of the front's ``design_table``, in pieces."""
    columns = DesignColumns(front.options, like, _text)
    header = ["design", *map(_text, columns.header)]
    if not all(text.isascii() for text in chain(header, columns.subsystem_cells())):
        yield codecs.BOM_UTF8
    line = csv.writer(SimpleNamespace(write=str.encode)).writerow  # it returns what write does
    yield line(header)
    for number, design in enumerate(counted("Writing front.csv", front), 1):
        yield line([number, *columns.row(design)])
