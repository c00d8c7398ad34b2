"""Files of samples. Each format has a module, which opens a file as a `Source`.

`frf` reads frequency responses instead.
To add a format, write a function from a path to a `Source`, and call it from `open_source`.
"""

from pathlib import Path

from fesolve import text
from fesolve.signals.grid import WORKBOOKS, grids_of
from fesolve.signals.readers.hdf5 import open_hdf5
from fesolve.signals.readers.layout import best_layout
from fesolve.signals.readers.lvm import is_lvm, open_lvm
from fesolve.signals.readers.mat import open_mat
from fesolve.signals.readers.scope import open_scope
from fesolve.signals.readers.source import Source
from fesolve.signals.readers.table import no_samples, open_table, open_workbook
from fesolve.signals.readers.tdms import open_tdms
from fesolve.signals.readers.uff import is_uff, open_uff
from fesolve.signals.readers.wav import open_wav
from fesolve.text import FileKind

SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".lvm",
    ".xlsx",
    ".xls",
    ".tdms",
    ".uff",
    ".unv",
    ".wav",
    ".mat",
)
_BINARY_READERS = {
    FileKind.TDMS: open_tdms,
    FileKind.WAV: open_wav,
    FileKind.MAT: open_mat,
    FileKind.HDF5: open_hdf5,
}
_FORMATS = "Give a record as text (CSV, TSV, LVM), Excel, WAV, MAT, TDMS or UFF 58."


def open_source(path: Path) -> Source:
    """Open a file of samples. Its first bytes tell its format, whatever its name says.

    Raises:
        InputError: If the file cannot be read, is of another kind, or is damaged.
    """
    start = text.read_bytes(path)
    if is_uff(start):  # before the kind is asked, since 58b is half text and half binary
        return open_uff(path)
    kind = text.file_kind(start)
    if kind in _BINARY_READERS:
        return _BINARY_READERS[kind](path)
    if kind in WORKBOOKS:
        return open_workbook(path, grids_of(path))
    if kind is not FileKind.TEXT:
        raise text.wrong_kind(path, kind, _FORMATS)
    if is_lvm(start):
        return open_lvm(path)
    layout = best_layout(grids_of(path))
    if layout is None:
        raise no_samples(path)
    return open_scope(layout) or open_table(layout)


def is_table(path: Path) -> bool:
    """Tell whether a file is text or a workbook, and so may hold a table with a header."""
    start = text.read_bytes(path)
    return not is_uff(start) and text.file_kind(start) in (FileKind.TEXT, *WORKBOOKS)
