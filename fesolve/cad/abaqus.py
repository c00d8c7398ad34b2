"""The nodes and the solid elements of an Abaqus or CalculiX input file.

meshio's reader keeps only the last block of nodes, and fails on the triangles that Gmsh writes.
"""

import re
from pathlib import Path
from typing import NamedTuple

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.cad.gmsh_model import (
    HEXAHEDRON8,
    LAST_TWO_SWAPPED,
    PYRAMID5,
    TETRA4,
    TETRA10,
    VOLUME,
    WEDGE6,
)
from fesolve.errors import InputError
from fesolve.text import decode, excerpt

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
# Gmsh writes the faces and the edges of a solid as elements of these families. They add nothing.
GMSH_BOUNDARIES = ("CPS", "T3D")


class _Card(NamedTuple):
    """A keyword line such as `*Element, type=C3D10`, with the lines of data under it."""

    heading: str
    data: str

    @property
    def keyword(self) -> str:
        """The heading without its parameters, in upper case."""
        return self.heading.split(",")[0].strip().upper()

    def parameter(self, name: str) -> str:
        """The value of one of the heading's parameters, in upper case. It is "" if that is absent."""
        found = re.search(rf",\s*{name}\s*=([^,]*)", self.heading.upper())
        return found[1].strip() if found else ""


def load_deck(path: Path) -> list[str]:
    """Add a file's mesh to the current Gmsh model, as one volume.

    Returns:
        A sentence on each thing in the file that bears on the rotor's mass or stiffness, and is lost.

    Raises:
        InputError: If the mesh is in several instances, files or axes, or its numbers are damaged.
    """
    cards = _cards(decode(path.read_bytes()))
    keywords = [card.keyword for card in cards]
    if max(keywords.count("INSTANCE"), keywords.count("PART")) > 1:
        raise InputError("has several parts or instances. Export the rotor as one meshed part.")
    if "INCLUDE" in keywords:
        raise InputError("includes other files. Name the file that has the nodes and elements.")
    if any(map(_moves_nodes, cards)):
        raise InputError("gives nodes in axes of their own. Export it with global x, y and z.")

    volume = gmsh.model.addDiscreteEntity(VOLUME)
    nodes = _part_nodes(cards)
    gmsh.model.mesh.addNodes(VOLUME, volume, nodes[:, 0].astype(int), nodes[:, 1:].ravel())
    for card in cards:
        if card.keyword == "ELEMENT":
            _add_solid_elements(card, volume)
    return _notes(cards)


def _moves_nodes(card: _Card) -> bool:
    """Whether a card makes the nodes' three numbers mean anything but the global x, y and z."""
    if card.keyword == "NODE":
        return card.parameter("SYSTEM") not in ("", "R")  # R stands for rectangular
    # Without data, *SYSTEM only returns to the global axes.
    return card.keyword in ("SYSTEM", "NMAP") and bool(card.data.strip())


def _notes(cards: list[_Card]) -> list[str]:
    """Warn of shells, beams, springs and point masses, and of several materials."""
    notes = []
    types = {card.parameter("TYPE") for card in cards if card.keyword == "ELEMENT"}
    left_out = sorted(name for name in types if not name.startswith(("C3D", *GMSH_BOUNDARIES)))
    if left_out:
        notes.append(
            f"The file's elements of type {excerpt(', '.join(left_out))} are left out, since only "
            "solid ones are read. Give what they stand for as rigid discs or supports."
        )
    materials = {card.parameter("MATERIAL") for card in cards if card.keyword == "SOLID SECTION"}
    if len(materials) > 1:
        notes.append(
            f"The file has {len(materials)} materials. All of it is taken as of the case's one material."
        )
    return notes


def _cards(text: str) -> list[_Card]:
    """Split a file at its keyword lines, which start with one star. Two stars start a comment."""
    without_comments = re.sub(r"(?m)^\s*\*\*.*$", "", text.replace("\r", "\n"))
    cards = []
    for block in re.split(r"(?m)^[ \t]*\*", without_comments)[1:]:
        heading, _, data = block.partition("\n")
        cards.append(_Card(heading, data))
    return cards


def _add_solid_elements(card: _Card, volume: int) -> None:
    """Add the elements of one card to a `volume` of Gmsh's, if they are solid ones."""
    solid_type = re.match(r"C3D(\d+)", card.parameter("TYPE"))
    if solid_type is None:
        return
    node_count = int(solid_type[1])
    if node_count not in GMSH_ELEMENTS:
        raise InputError(f"has elements C3D{node_count}, which are not read. Use C3D10.")
    kind, taken = GMSH_ELEMENTS[node_count]
    rows = _rows(card.data, 1 + node_count)  # each starts with the element's own number
    nodes = rows[:, 1:].astype(int)
    gmsh.model.mesh.addElementsByType(volume, kind, [], nodes[:, taken].ravel())


def _part_nodes(cards: list[_Card]) -> Array:
    """The number, x, y and z of each node. The assembly's own, its reference points, are left out."""
    blocks = [np.empty((0, 4))]
    is_at_assembly_level = False
    for card in cards:
        if card.keyword in ("ASSEMBLY", "END INSTANCE"):
            is_at_assembly_level = True
        elif card.keyword in ("INSTANCE", "END ASSEMBLY"):
            is_at_assembly_level = False
        elif card.keyword == "NODE" and not is_at_assembly_level:
            blocks.append(_rows(card.data, 4))
    nodes = np.vstack(blocks)
    if len(np.unique(nodes[:, 0])) < len(nodes):
        raise InputError("gives two nodes the same number. Export the rotor as one meshed part.")
    return nodes


def _rows(data: str, width: int) -> Array:
    """The numbers under a keyword, in rows that may each take several lines."""
    words = data.upper().replace("D", "E").replace(",", " ").split()  # Fortran writes 1.0D-3
    try:
        return np.array(words, dtype=float).reshape(-1, width)
    except ValueError:
        raise InputError("has a damaged list of nodes or elements. Export it again.") from None
