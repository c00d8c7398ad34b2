"""The nodes and the solid elements of an Abaqus or CalculiX input file. All else is passed over.

meshio's reader keeps only the last block of nodes, and fails on the triangles that Gmsh writes.
"""

import re
from pathlib import Path

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.text import decode

# By an element's number of nodes: Gmsh's type, and the nodes that it takes. Only a tetrahedron is
# solved as it is, so the others need only their corners.
GMSH_ELEMENTS = {
    4: (4, range(4)),
    10: (11, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
    8: (5, range(8)),
    20: (5, range(8)),
    6: (6, range(6)),
    15: (6, range(6)),
    5: (7, range(5)),
}


def load_deck(path: Path) -> None:
    """Add a file's mesh to the current Gmsh model, as one volume.

    Raises:
        InputError: If the mesh is in several instances or files, or its numbers are damaged.
    """
    text = re.sub(r"(?m)^\s*\*\*.*$", "", decode(path.read_bytes()).replace("\r", "\n"))
    cards = [card.partition("\n") for card in re.split(r"(?m)^[ \t]*\*", text)[1:]]
    keywords = [heading.split(",")[0].strip().upper() for heading, _, _ in cards]
    if max(keywords.count("INSTANCE"), keywords.count("PART")) > 1:
        raise InputError("has several parts or instances. Export the rotor as one meshed part.")
    if "INCLUDE" in keywords:
        raise InputError("includes other files. Name the file that has the nodes and elements.")

    volume = gmsh.model.addDiscreteEntity(3)
    for keyword, (_, _, data) in zip(keywords, cards):
        if keyword == "NODE":
            nodes = _rows(data, 4)
            gmsh.model.mesh.addNodes(3, volume, nodes[:, 0].astype(int), nodes[:, 1:].ravel())
    for keyword, (heading, _, data) in zip(keywords, cards):
        solid = re.search(r"(?i)TYPE\s*=\s*C3D(\d+)", heading)
        if keyword == "ELEMENT" and solid:
            count = int(solid[1])
            if count not in GMSH_ELEMENTS:
                raise InputError(f"has elements C3D{count}, which are not read. Use C3D10.")
            kind, taken = GMSH_ELEMENTS[count]
            nodes = _rows(data, 1 + count)[:, 1:].astype(int)
            gmsh.model.mesh.addElementsByType(volume, kind, [], nodes[:, taken].ravel())


def _rows(data: str, width: int) -> Array:
    """The numbers under a keyword, in rows that may each take several lines."""
    try:
        return np.array(data.upper().replace("D", "E").replace(",", " ").split(), float).reshape(
            -1, width
        )
    except ValueError:
        raise InputError("has a damaged list of nodes or elements. Export it again.") from None
