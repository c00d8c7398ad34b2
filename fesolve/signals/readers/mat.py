"""MATLAB files up to version 7, through SciPy. Those of version 7.3 are HDF5 files.

SciPy trusts a file's sizes and types, so a damaged one can exhaust the memory or crash it. Each
variable is therefore unpacked and checked here first. The layout is that of MathWorks' "MAT-File
Format": after a header come elements, each a type, a size and a content, and the content of a
matrix is again such elements.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.readers.hdf5 import open_hdf5
from fesolve.signals.readers.source import Source, damaged, library_errors
from fesolve.signals.readers.variables import (
    DEEPEST,
    MOST_VARIABLES,
    Address,
    Matrix,
    Variables,
    source_of,
)

LARGEST_MAT = 1_000_000_000  # bytes, unpacked
_HEADER_BYTES = 128
_HDF5_START = 512  # bytes, in a file of version 7.3
_UNPACKED_AT_ONCE = 1 << 20  # bytes
_PACKED_AT_ONCE = 1 << 14
# Types of elements: those of numbers and letters with the bytes of one, and the two containers.
_ITEM_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8, 16: 1, 17: 2, 18: 4}
_MATRIX = 14
_COMPRESSED = 15
# Classes of matrices. An opaque one is an object, such as a date or a table.
_CELL = 1
_STRUCT = 2
_CHAR = 4
_NUMERIC = range(6, 16)
_OPAQUE = 17
_IS_COMPLEX = 0x800  # among a matrix's flags
_MOST_DIMENSIONS = 32
_MOST_LEADING_PARTS = 5  # of a matrix, before its values: a struct has so many
_LONGEST_BLANK = 100  # characters; a shorter text of blanks may be left out of the file


def open_mat(path: Path) -> Source:
    """Open a MATLAB file of either generation."""
    if text.file_kind(text.read_bytes(path, 2 * _HDF5_START)[_HDF5_START:]) is text.FileKind.HDF5:
        return open_hdf5(path, "MAT 7.3")
    size = path.stat().st_size
    if size > LARGEST_MAT:
        raise _too_large(path)
    content = memoryview(text.read_bytes(path, size))
    variables = Variables()
    with library_errors(path, "MAT"):
        # The header ends in "IM" if the bytes of a number start with the least significant.
        checker = _Checker(path, "<" if content[126:128] == b"IM" else ">")
        for body in checker.top_level(content[_HEADER_BYTES:]):
            if checker.is_plain(body) and checker.class_of(body) != _OPAQUE:
                # SciPy is given each checked variable alone, as a file of its own.
                tag = struct.pack(f"{checker.order}II", _MATRIX, len(body))
                alone = b"".join([content[:_HEADER_BYTES], tag, body])
                for name, value in _load(alone).items():
                    _collect(variables, (name,), value)
    if not variables.matrices:
        raise InputError(
            "holds no vector of samples. Save the signals as plain arrays or in a struct; tables "
            "and time series objects cannot be read.",
            str(path),
        )
    return source_of(path, "MAT", variables)


def _too_large(path: Path) -> InputError:
    return InputError(
        f"holds over {LARGEST_MAT / 1e9:g} GB. Save less in one file, or save it with -v7.3.",
        str(path),
    )


def _load(content: bytes) -> dict[str, Any]:
    """Read a MAT file's bytes with SciPy, and return its variables by name."""
    from scipy.io import loadmat

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loaded = loadmat(io.BytesIO(content))
    return {name: value for name, value in loaded.items() if not name.startswith("__")}


def _collect(variables: Variables, address: Address, value: Any) -> None:
    """Add a variable, or all that a struct or a cell array holds."""
    if type(value) is not np.ndarray:  # SciPy gives objects as subclasses
        return
    # NumPy's kinds: U is text, f, i, u and b are numbers, O is a cell array and V a struct.
    if value.dtype.kind == "U" and value.size == 1:
        variables.add_text(address, str(value.item()))
    elif value.dtype.kind in "fiub" and value.ndim == 2:
        rows, columns = value.shape
        variables.add(Matrix(address, (rows, columns), lambda row, column: value[row, column]))
    elif value.dtype.kind in "OV":
        for number, item in enumerate(value.ravel(order="F"), start=1):
            # The items of an array of several are told apart as "NAME 1", "NAME 2" and so on.
            place = address if value.size == 1 else (*address[:-1], f"{address[-1]} {number}")
            if value.dtype.names is None:
                _collect(variables, place, item)
            else:
                for name in value.dtype.names:
                    _collect(variables, (*place, name), item[name])


@dataclass(frozen=True)
class _Element:
    type: int
    content: memoryview


class _Checker:
    """Walks through a file's elements, and refuses any whose size or type is impossible."""

    def __init__(self, path: Path, order: str) -> None:
        self.order = order  # of the bytes in a number, as `struct` writes it
        self._path = path
        self._bytes_left = LARGEST_MAT
        self._matrices_left = MOST_VARIABLES

    def top_level(self, content: memoryview) -> Iterator[memoryview]:
        """Yield the content of each variable, unpacked."""
        for element in self._elements(content):
            if element.type == _COMPRESSED:
                element = next(self._elements(self._unpacked(element.content)))
            self._require(element.type == _MATRIX)
            yield element.content

    def class_of(self, matrix: memoryview) -> int:
        """Return a matrix's class."""
        return self._flags(next(self._elements(matrix))) & 0xFF  # the flags' lowest byte

    def is_plain(self, matrix: memoryview, depth: int = 0) -> bool:
        """Tell whether a matrix holds only numbers, texts, cells, structs and opaque objects."""
        self._matrices_left -= 1
        if self._matrices_left < 0:
            raise InputError(f"holds over {MOST_VARIABLES} arrays. Save fewer.", str(self._path))
        if len(matrix) == 0:
            return depth > 0  # an empty field or cell
        parts = []
        for element in self._elements(matrix):
            parts.append(element)
            self._require(len(parts) <= MOST_VARIABLES + _MOST_LEADING_PARTS)
        kind = self.class_of(matrix)
        if kind == _OPAQUE:  # flags, three names, and one matrix
            return self._holds(parts[4:], 1, depth)
        dimensions = np.frombuffer(parts[1].content, f"{self.order}i4").tolist()
        self._require(2 <= len(dimensions) <= _MOST_DIMENSIONS and min(dimensions) >= 0)
        count = math.prod(dimensions)
        contents = parts[3:]  # after the flags, the dimensions and the name
        if kind in _NUMERIC or kind == _CHAR:
            is_complex = kind != _CHAR and bool(self._flags(parts[0]) & _IS_COMPLEX)
            is_stored = self._stores(contents, count, is_complex)
            may_be_blank = kind == _CHAR and count < _LONGEST_BLANK
            # An empty matrix could claim any length along its other dimensions.
            return (is_stored or may_be_blank) and max(dimensions) <= max(count, MOST_VARIABLES)
        if kind == _CELL:
            return self._holds(contents, count, depth)
        if kind == _STRUCT:
            return self._is_plain_struct(contents, count, depth)
        return False

    def _stores(self, parts: list[_Element], count: int, is_complex: bool) -> bool:
        """Tell whether the real part, and any imaginary one, have the bytes for `count` values."""
        self._require(len(parts) == (2 if is_complex else 1))
        self._require(all(part.type in _ITEM_BYTES for part in parts))
        return all(count * _ITEM_BYTES[part.type] <= len(part.content) for part in parts)

    def _is_plain_struct(self, parts: list[_Element], count: int, depth: int) -> bool:
        """Check an array of `count` structs: the length of a field's name, the names, the fields."""
        name_length, names, *fields = parts
        (name_bytes,) = struct.unpack(f"{self.order}i", name_length.content)
        self._require(name_bytes > 0 and count <= MOST_VARIABLES)
        field_count = len(names.content) // name_bytes
        return field_count <= MOST_VARIABLES and self._holds(fields, count * field_count, depth)

    def _holds(self, parts: list[_Element], count: int, depth: int) -> bool:
        """Tell whether `parts` are `count` plain matrices."""
        self._require(len(parts) == count and all(part.type == _MATRIX for part in parts))
        return depth < DEEPEST and all(self.is_plain(part.content, depth + 1) for part in parts)

    def _flags(self, element: _Element) -> int:
        flags, _ = struct.unpack(f"{self.order}II", element.content)
        return flags

    def _elements(self, content: memoryview) -> Iterator[_Element]:
        """Yield the elements in `content`. Each has a tag of 8 bytes, and is padded to a multiple of 8."""
        start = 0
        while start + 8 <= len(content):
            kind, size = struct.unpack_from(f"{self.order}II", content, start)
            # An element of up to four bytes lies within its tag, with its size above its type.
            small_size = kind >> 16
            if small_size:
                self._require(small_size <= 4 and kind & 0xFFFF in _ITEM_BYTES)
                yield _Element(kind & 0xFFFF, content[start + 4 : start + 4 + small_size])
                start += 8
                continue
            self._require(start + 8 + size <= len(content))
            yield _Element(kind, content[start + 8 : start + 8 + size])
            padding = 0 if kind == _COMPRESSED else -size % 8
            start += 8 + size + padding

    def _unpacked(self, packed: memoryview) -> memoryview:
        """Unpack an element. Its size is counted first, without keeping anything."""
        stream = zlib.decompressobj()
        size = 0
        for start in range(0, len(packed), _PACKED_AT_ONCE):
            waiting: bytes | memoryview = packed[start : start + _PACKED_AT_ONCE]
            while waiting and not stream.eof:
                size += len(stream.decompress(waiting, _UNPACKED_AT_ONCE))
                waiting = stream.unconsumed_tail
                if size > self._bytes_left:
                    raise _too_large(self._path)
        self._bytes_left -= size
        return memoryview(zlib.decompress(packed, bufsize=size + 1))

    def _require(self, is_sound: bool) -> None:
        if not is_sound:
            raise damaged(self._path, "MAT", "its sizes do not fit its contents")
