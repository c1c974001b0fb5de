"""A user's own objectives. Each gives a value for every option of a subsystem."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pfdavg.arrays import Floats
from sifopt.errors import StudyError, shown

#: So that no sum over subsystems overflows.
_LARGEST = 1e300


def _checked(returned: Any, options: Any) -> Floats:
    import pandas

    if isinstance(returned, pandas.Series) and set(returned.index) == set(options.index):
        returned = returned.sort_index()
    try:
        values = np.asarray(returned)
        if returned is None or values.dtype.kind not in "biufO":
            raise TypeError
        values = values.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError("returned something other than numbers") from None
    if values.shape != (len(options),):
        size = (
            "a single value"
            if values.ndim == 0
            else f"{' by '.join(map(str, values.shape))} values"
        )
        raise ValueError(
            f"returned {size} for {len(options):,} options, and needs one for each row"
        )
    for wrong, fault in (
        (~(np.abs(values) < _LARGEST), "is not finite (an interval that is none is NaN)"),
        (values < 0, "is negative (objectives are minimised, from 0)"),
    ):
        if wrong.any():
            row = options.iloc[wrong.argmax()]
            raise ValueError(
                f"returned {values[wrong.argmax()]:g} for {row['voting']} proof tested every "
                f"{row['proof_test_interval_h']:g} h, which {fault}"
            )
    return values


def extra_scores(
    extras: Mapping[str, Callable[[Any], Any]], options: Sequence[dict[str, Any]]
) -> Floats:
    """A row for each of one subsystem's options, given as JSON has them; a column an objective."""
    import pandas

    frame = pandas.DataFrame(options)
    numeric = [
        key
        for key in options[0]
        if key == "rrf" or key.startswith(("pfd", "pfh")) or key.endswith("_interval_h")
    ]
    frame[numeric] = frame[numeric].astype(float)
    columns = []
    for name, function in extras.items():
        returned = function(frame.copy())
        try:
            columns.append(_checked(returned, frame))
        except ValueError as error:
            where = f"extra objective {shown(name)}, subsystem {shown(options[0]['name'])}"
            raise StudyError(f"{where}: the function {error}.") from None
    return np.column_stack(columns)
