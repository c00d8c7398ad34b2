"""Frequency response functions that an analyser saved: UFF 58 of function type 4, or a table."""

from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.readers import is_table
from fesolve.signals.readers.frf_table import frfs_from_table, is_frf_header
from fesolve.signals.readers.frf_uff import frfs_from_uff
from fesolve.signals.readers.measured_frf import MeasuredFrf
from fesolve.signals.readers.uff import (
    UniversalFile,
    is_uff,
)
from fesolve.signals.sheet import find_sheet

FEWEST_LINES = 8


def read_frfs(path: Path) -> list[MeasuredFrf]:
    """Read the frequency response functions in a file. The list is empty if it holds none.

    A table has a column of frequencies, and for each function its real and imaginary part, or its
    magnitude (perhaps in dB) and its phase as a lead.

    Raises:
        InputError: If the file cannot be read, or a function in it is damaged.
    """
    start = text.read_bytes(path)
    with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
        if is_uff(start):
            found = frfs_from_uff(UniversalFile(path))
        elif is_table(path):
            sheet = find_sheet(path, is_frf_header)
            found = frfs_from_table(sheet) if sheet else []
        else:
            found = []
    return [_finite_part(frf, path) for frf in found]


def _finite_part(frf: MeasuredFrf, path: Path) -> MeasuredFrf:
    """Drop the lines without a value, as that at 0 Hz often is, and check the rest."""
    kept = np.isfinite(frf.frequencies) & np.isfinite(frf.values) & (frf.frequencies >= 0)
    frequencies = frf.frequencies[kept]
    if len(frequencies) < FEWEST_LINES or not (np.diff(frequencies) > 0).all():
        raise InputError(
            f"needs {FEWEST_LINES} values or more, at rising frequencies.", f"{path}, {frf.name}"
        )
    return frf.on_lines(np.flatnonzero(kept))
