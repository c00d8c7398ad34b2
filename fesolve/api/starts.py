"""Reads the first guesses of a pattern search."""

import re
from collections.abc import Sequence

from fesolve.api.arguments import read_quantity
from fesolve.case.case import Case
from fesolve.diagnosis.start_points import Start
from fesolve.errors import InputError
from fesolve.geometry import section_at
from fesolve.parts import units

MOST_STARTS = 100
# Each is a z and a depth, as a pair or as one text with a comma between them.
Starts = Sequence[str | tuple[str | float, str | float]]
# A comma between two digits is a decimal mark, unless nothing else parts the two values.
SEPARATOR = re.compile(r";|,(?!\d)|(?<!\d),")


def read_starts(starts: Starts, case: Case, method: str) -> list[Start]:
    """The z and the depth in m of each first guess, for the search called `method`."""
    if not len(starts):
        return []
    if method not in ("pattern-search", "mesh-adaptive"):
        raise InputError("are those of a pattern search. Add --method pattern-search.", "starts")
    if len(starts) > MOST_STARTS:
        raise InputError(f"are {len(starts)}. Give at most {MOST_STARTS}.", "starts")
    return [_read_start(start, case) for start in starts]


def _read_start(start: str | tuple[str | float, str | float], case: Case) -> Start:
    parts: Sequence[str | float] = start if isinstance(start, list | tuple) else [start]
    if isinstance(start, str):
        parts = SEPARATOR.split(start) if SEPARATOR.search(start) else start.split(",")
    if len(parts) != 2:
        raise InputError(f'{start!r} must be a z and a depth, as in "300 mm, 5 mm".', "starts")
    z, depth = (read_quantity(part, units.length, "starts") for part in parts)
    if not (0 <= z <= case.length and 0 <= depth <= 2 * section_at(case, z).outer):
        raise InputError(
            f'{start!r} is not in the shaft. Give the units, as in "300 mm, 5 mm".', "starts"
        )
    return z, depth
