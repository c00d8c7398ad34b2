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

TETRA4, HEXAHEDRON8, WEDGE6, PYRAMID5, TETRA10 = 4, 5, 6, 7, 11  # Gmsh's element types
LAST_TWO_SWAPPED = [
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    9,
    8,
]  # a TETRA10's nodes, from Abaqus's order to Gmsh's

# By an element's number of nodes: Gmsh's type, and the nodes that it takes. Only a tetrahedron is
# solved as it is, so the others need only their corners.
GMSH_ELEMENTS = {
    4: (TETRA4, range(4)),
    10: (TETRA10, LAST_TWO_SWAPPED),
    8: (HEXAHEDRON8, range(8)),
    20: (HEXAHEDRON8, range(8)),
    6: (WEDGE6, range(6)),
    15: (WEDGE6, range(6)),
    5: (PYRAMID5, range(5)),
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
    nodes = _part_nodes(keywords, [data for _, _, data in cards])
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


def _part_nodes(keywords: list[str], data: list[str]) -> Array:
    """The number, x, y and z of each node. The assembly's own, its reference points, are left out."""
    blocks = [np.empty((0, 4))]
    is_assemblys = False
    for keyword, lines in zip(keywords, data):
        if keyword in ("ASSEMBLY", "END INSTANCE", "INSTANCE", "END ASSEMBLY"):
            is_assemblys = keyword in ("ASSEMBLY", "END INSTANCE")
        elif keyword == "NODE" and not is_assemblys:
            blocks.append(_rows(lines, 4))
    nodes = np.vstack(blocks)
    if len(np.unique(nodes[:, 0])) < len(nodes):
        raise InputError("gives two nodes the same number. Export the rotor as one meshed part.")
    return nodes


def _rows(data: str, width: int) -> Array:
    """The numbers under a keyword, in rows that may each take several lines."""
    try:
        return np.array(data.upper().replace("D", "E").replace(",", " ").split(), float).reshape(
            -1, width
        )
    except ValueError:
        raise InputError("has a damaged list of nodes or elements. Export it again.") from None
