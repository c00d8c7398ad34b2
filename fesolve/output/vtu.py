"""Writes VTK's XML files of unstructured grids.

A cycle of motion has 32 files on two grids, and compressing a grid takes far longer than all else.
Hence this writer, which encodes a grid once for all its files, where meshio would do so for each.
"""

import base64
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.output.wedges import without_wedges
from fesolve.structure import Grid

# VTK's number for each kind of cell.
CELL_TYPES = {"triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12, "tetra10": 24}
# Levels of zlib. The digits of a field are close to random, and would shrink by only a tenth.
STORED = 0
FASTEST = 1

PointFields = Mapping[str, Array]


class VtuWriter:
    """Writes any number of files on one grid."""

    def __init__(self, grid: Grid, with_regions: bool = True) -> None:
        """Encode the grid. `with_regions` gives its cells the field "region", if it has them."""
        grid = without_wedges(grid)
        blocks = grid.cells.values()
        sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
        types = [np.full(len(block), CELL_TYPES[kind]) for kind, block in grid.cells.items()]
        connectivity = np.concatenate([block.ravel() for block in blocks])
        opening = [
            '<?xml version="1.0"?>',
            '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" '
            'compressor="vtkZLibDataCompressor">',
            "<UnstructuredGrid>",
            f'<Piece NumberOfPoints="{len(grid.points)}" NumberOfCells="{len(sizes)}">',
        ]
        lines = [
            "\n".join(opening).encode(),
            b"<Points>",
            _data_array("Points", grid.points, "Float64"),
            b"</Points>",
            b"<Cells>",
            _data_array("connectivity", connectivity, "Int32"),
            _data_array("offsets", np.cumsum(sizes), "Int32"),
            _data_array("types", np.concatenate(types), "UInt8"),
            b"</Cells>",
        ]
        if with_regions and grid.regions:
            regions = np.concatenate([grid.regions[kind] for kind in grid.cells])
            lines += [b"<CellData>", _data_array("region", regions, "Int32"), b"</CellData>"]
        self._grid_text = b"\n".join(lines)

    def write(self, path: Path, fields: PointFields) -> None:
        """Write the grid with real `fields` at its points, in single precision."""
        with path.open("wb") as file:
            file.write(self._grid_text)
            file.write(b"\n<PointData>\n")
            for name, values in fields.items():
                level = STORED if values.any() else FASTEST
                file.write(_data_array(name, values, "Float32", level))
            file.write(b"</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _data_array(name: str, values: Array, number_type: str, level: int = FASTEST) -> bytes:
    """The XML element of an array that has one row for each point or cell, as one block of zlib."""
    little_endian = np.dtype(number_type.lower()).newbyteorder("<")
    raw = values.astype(little_endian).tobytes()
    packed = zlib.compress(raw, level)
    # The number of blocks, the size of each and of the last, and then the packed size of each.
    header = np.array([1, len(raw), len(raw), len(packed)], dtype="<u4")
    text = base64.b64encode(header.tobytes()) + base64.b64encode(packed)
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    opening = f'<DataArray type="{number_type}" Name="{name}"{components} format="binary">'
    return b"\n".join([opening.encode(), text, b"</DataArray>\n"])
