"""HDF5 files, which MATLAB's of version 7.3 are too, through h5py."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.readers.source import MOST_SAMPLES, Source, damaged, library_errors
from fesolve.signals.readers.variables import (
    DEEPEST,
    MOST_VARIABLES,
    Address,
    Matrix,
    Variables,
    source_of,
)

_LONGEST_TEXT = 200  # characters
_LARGEST_CHUNK = 8 * MOST_SAMPLES  # bytes; HDF5 unpacks a whole chunk to give one value of it


def open_hdf5(path: Path, format_name: str = "HDF5") -> Source:
    """Open an HDF5 file. Links and data sets that lead to other files are not followed."""
    import h5py

    walker = _Walker(path, format_name)
    with library_errors(path, format_name), h5py.File(path, "r", locking=False) as file:
        walker.visit(file, ())
    if not walker.variables.matrices:
        raise InputError(
            "holds no vector of samples. Save the signals as plain arrays or in a struct.",
            str(path),
        )
    return source_of(path, format_name, walker.variables)


class _Walker:
    """Collects the `variables` in a file's groups."""

    def __init__(self, path: Path, format_name: str) -> None:
        self.variables = Variables()
        self._path = path
        self._format_name = format_name
        self._visits_left = MOST_VARIABLES  # groups may hold each other in a circle

    def visit(self, item: Any, address: Address) -> None:
        """Collect a group or a data set that stands at `address`, and all that lies below it."""
        import h5py

        self._visits_left -= 1
        if self._visits_left < 0:
            raise InputError(f"holds over {MOST_VARIABLES} arrays. Save fewer.", str(self._path))
        self._add_attributes(item, address)
        if isinstance(item, h5py.Dataset):
            self._add_data_set(item, address)
        elif isinstance(item, h5py.Group) and len(address) < DEEPEST:
            for name in item:
                is_own = isinstance(item.get(name, getlink=True), h5py.HardLink)
                if is_own and not name.startswith("#"):  # MATLAB's store for cells and objects
                    self.visit(item[name], (*address, name))

    def _add_attributes(self, item: Any, address: Address) -> None:
        """Keep each attribute that is a single number or text."""
        for name in item.attrs:
            attribute = item.attrs.get_id(name)
            if attribute.shape not in ((), (1,), (1, 1)):
                continue
            if attribute.dtype.kind in "fiu":  # floats and integers; "S" is a text in bytes
                self.variables.add_number((*address, name), item.attrs[name])
            elif attribute.dtype.kind == "S" or name.lower() in ("unit", "units"):
                value = np.ravel(item.attrs[name])[0]
                written = text.decode(value) if isinstance(value, bytes) else str(value)
                self.variables.add_text((*address, name), written)

    def _add_data_set(self, data_set: Any, address: Address) -> None:
        """Keep a real data set of up to two dimensions: as a text, a number, or a matrix to read later."""
        shape = data_set.shape
        is_elsewhere = data_set.external or data_set.is_virtual
        if shape is None or len(shape) > 2 or data_set.dtype.kind not in "fiub" or is_elsewhere:
            return
        if math.prod(data_set.chunks or ()) * data_set.dtype.itemsize > _LARGEST_CHUNK:
            raise damaged(self._path, self._format_name, "a chunk of its data is too large")
        if self.variables.texts[address].get("matlab_class") == "char":
            if data_set.size <= _LONGEST_TEXT:
                letters = [chr(code) for code in np.ravel(data_set[()]).tolist()]
                self.variables.add_text(address, "".join(letters))
            return
        if data_set.size == 1:
            self.variables.add_number(address, data_set[()])
            return
        name = data_set.name

        def load(row: int | slice, column: int | slice) -> Array:
            return self._read(name, (row, column)[: len(shape)])

        if data_set.id.get_storage_size() > 0:  # otherwise it has a shape and no values
            columns = shape[1] if len(shape) == 2 else 1
            self.variables.add(Matrix(address, (shape[0], columns), load))

    def _read(self, name: str, index: tuple[int | slice, ...]) -> Array:
        import h5py

        with (
            library_errors(self._path, self._format_name),
            h5py.File(self._path, "r", locking=False) as file,
        ):
            return file[name][index]
