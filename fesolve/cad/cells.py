"""The body in a Gmsh or Abaqus mesh, as the current Gmsh model holds it."""

from pathlib import Path

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.cad.abaqus import load_deck
from fesolve.cad.axis import Placement
from fesolve.cad.surface import Surface, components, members
from fesolve.errors import InputError
from fesolve.geometry.inertia import Body

mesh = gmsh.model.mesh

TETRA4 = 4  # Gmsh's element types
TETRA10 = 11
VTK_ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]  # of a TETRA10's nodes
TOLERANCE = 1e-5  # of a node, as a part of the largest coordinate: files often have six digits
COPLANAR = 0.01  # rad
SHARP_EDGE = 1.0  # rad; eight facets round a shaft meet at 0.8
# A facet on a round surface may point round the axis by the angle that it spans, and by this.
OFF_ROUND = 0.25  # rad
NOT_METAL = ("liquid", "outline")  # how `fesolve mesh` names such volumes


class Cells:
    """The file's solid elements.

    Args:
        path: The file.
        scale: The size of its unit in m.

    Attributes:
        surface: In the file's axes. It has no faces yet.
        notes: Sentences on what was left out.
        is_curved: Whether the elements are ten-node tetrahedra.

    Raises:
        InputError: If the file has no solid elements, or they are in pieces.
    """

    def __init__(self, path: Path, scale: float) -> None:
        self._scale = scale
        self.notes: list[str] = []
        if path.suffix == ".inp":
            load_deck(path)
        else:
            gmsh.merge(str(path))
            self._remove_liquid()
        self._types = list(mesh.getElementTypes(3))
        if not self._types:
            raise InputError("has no solid elements. Mesh the rotor's volume, and export that.")
        self.is_curved = self._types == [TETRA10]
        self.surface = self._boundary()

    def _remove_liquid(self) -> None:
        for _, group in gmsh.model.getPhysicalGroups(3):
            name = gmsh.model.getPhysicalName(3, group)
            if name.startswith(NOT_METAL):
                self.notes.append(f"The mesh's volume {name[:40]!r} is left out.")
                for volume in gmsh.model.getEntitiesForPhysicalGroup(3, group):
                    mesh.removeElements(3, volume)

    def _points(self) -> Array:
        """The nodes in m, in rows numbered by tag."""
        tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
        points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = self._scale * coordinates.reshape(-1, 3)
        return points

    def _boundary(self) -> Surface:
        """The elements' faces that no other element shares, by their corners."""
        mesh.renumberNodes()
        points = self._points()
        if not np.isfinite(points).all():
            raise InputError("has a node whose place is not a number. Export it again.")
        triangles = [self._free_faces(3)]
        quadrangles = self._free_faces(4)
        triangles += [quadrangles[:, [0, 1, 2]], quadrangles[:, [0, 2, 3]]]
        self._require_one_piece(len(points))
        used, renumbered = np.unique(np.vstack(triangles), return_inverse=True)
        tolerance = TOLERANCE * max(np.abs(points[used]).max(), np.ptp(points[used], axis=0).max())
        face = np.zeros(renumbered.size // 3, dtype=int)
        return Surface(points[used], renumbered.reshape(-1, 3), tolerance, face, face < 0)

    def _free_faces(self, corners: int) -> Array:
        blocks = [mesh.getElementFaceNodes(kind, corners, primary=True) for kind in self._types]
        faces = np.concatenate(blocks).astype(np.int64).reshape(-1, corners)
        _, first, uses = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
        return faces[first[uses == 1]]

    def _require_one_piece(self, nodes: int) -> None:
        blocks = [mesh.getElementEdgeNodes(kind, primary=True) for kind in self._types]
        edges = np.concatenate(blocks).astype(np.int64).reshape(-1, 2)
        pieces = len(np.unique(components(edges, nodes)[edges]))
        if pieces > 1:
            raise InputError(
                f"is in {pieces} pieces that share no nodes. Contacts and ties are not read: mesh "
                "the rotor as one body, or export it as a STEP file."
            )

    def _bends(self, surface: Surface) -> Array:
        """The angle in rad between each pair of neighbours, by their normals out of the same side."""
        one, other = surface.neighbours.T
        cosines = (surface.normals[one] * surface.normals[other]).sum(axis=1)
        return np.arccos(np.clip(cosines, -1, 1))

    def loops(self) -> list[Array]:
        """The nodes in m of each closed edge of a flat patch of the surface."""
        surface = self.surface
        found = []
        for patch in members(surface.patches(self._bends(surface) < COPLANAR)):
            if len(patch) > 2:
                nodes, sides = np.unique(surface.rim(patch), return_inverse=True)
                loop_of_node = components(sides.reshape(-1, 2), len(nodes))
                found += [surface.points[nodes[loop]] for loop in members(loop_of_node)]
        return found

    def place(self, placement: Placement) -> Surface:
        """Move the mesh into the rotor's axes, and give its surface there, parted into faces."""
        shift = -placement.axes @ placement.origin / self._scale
        mesh.affineTransform(np.column_stack([placement.axes, shift]).ravel())
        old = self.surface
        points = placement.to_rotor_axes(old.points)
        placed = Surface(points, old.triangles, old.tolerance, old.face, old.is_round)

        around = placed.corners[..., 0] + 1j * placed.corners[..., 1]
        middle = np.exp(1j * np.angle(around.sum(axis=1)))
        span = np.ptp(np.angle(around / middle[:, None]), axis=1)
        sideways = ((placed.normals[:, 0] + 1j * placed.normals[:, 1]) / middle).imag
        is_round = placed.is_level | (np.abs(sideways) < OFF_ROUND + span)

        one, other = placed.neighbours.T
        is_alike = (is_round[one] == is_round[other]) & (
            placed.is_level[one] == placed.is_level[other]
        )
        face = placed.patches(is_alike & (self._bends(placed) < SHARP_EDGE))
        return Surface(points, old.triangles, old.tolerance, face, is_round)

    def body(self) -> Body:
        """The placed body, with a density of 1."""
        volumes = []
        places = []
        for kind in self._types:
            rule, weights = mesh.getIntegrationPoints(kind, "Gauss2")
            _, determinants, points = mesh.getJacobians(kind, rule)
            volumes.append((determinants.reshape(-1, len(weights)) * weights).ravel())
            places.append(points.reshape(-1, 3))
        volume = np.concatenate(volumes) * self._scale**3
        x, y, z = np.vstack(places).T * self._scale
        if volume.sum() <= 0:
            raise InputError("has elements that are inside out. Check the order of their nodes.")
        centre = np.average(z, weights=volume)
        polar = volume @ (x**2 + y**2)
        return Body(volume.sum(), centre, polar, polar / 2 + volume @ (z - centre) ** 2)

    def arrays(self) -> dict[str, Array]:
        """The placed "points" in m and "cells" with ten nodes, if they are all tetrahedra."""
        if self._types == [TETRA4]:
            gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
            mesh.setOrder(2)
        elif self._types != [TETRA10]:
            return {}
        cells = mesh.getElementsByType(TETRA10)[1].astype(np.int64).reshape(-1, 10)
        used, renumbered = np.unique(cells[:, VTK_ORDER], return_inverse=True)
        return {"points": self._points()[used], "cells": renumbered.reshape(-1, 10)}
