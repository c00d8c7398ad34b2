"""The body in a Gmsh or Abaqus mesh, as the current Gmsh model holds it."""

from dataclasses import replace
from pathlib import Path

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.cad.abaqus import load_deck
from fesolve.cad.axis import Placement
from fesolve.cad.gmsh_model import LAST_TWO_SWAPPED, TETRA4, TETRA10, VOLUME, node_points
from fesolve.cad.surface import Surface, as_complex, components, members
from fesolve.errors import InputError
from fesolve.geometry.inertia import Body

mesh = gmsh.model.mesh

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
            self.notes += load_deck(path)
        else:
            gmsh.merge(str(path))
            self._remove_liquid()
        self._types = list(mesh.getElementTypes(VOLUME))
        if not self._types:
            raise InputError("has no solid elements. Mesh the rotor's volume, and export that.")
        self.is_curved = self._types == [TETRA10]
        self.surface = self._boundary()

    def _remove_liquid(self) -> None:
        for _, group in gmsh.model.getPhysicalGroups(VOLUME):
            name = gmsh.model.getPhysicalName(VOLUME, group)
            if name.startswith(NOT_METAL):
                self.notes.append(f"The mesh's volume {name[:40]!r} is left out.")
                for volume in gmsh.model.getEntitiesForPhysicalGroup(VOLUME, group):
                    mesh.removeElements(VOLUME, volume)

    def _boundary(self) -> Surface:
        """The elements' faces that no other element shares, by their corners."""
        mesh.renumberNodes()
        points = node_points(self._scale)
        if not np.isfinite(points).all():
            raise InputError("has a node whose place is not a number. Export it again.")
        triangles = [self._free_faces(corners=3)]
        quadrangles = self._free_faces(corners=4)
        triangles += [quadrangles[:, [0, 1, 2]], quadrangles[:, [0, 2, 3]]]
        self._require_one_piece(len(points))
        used, renumbered = np.unique(np.vstack(triangles), return_inverse=True)
        tolerance = TOLERANCE * max(np.abs(points[used]).max(), np.ptp(points[used], axis=0).max())
        face = np.zeros(renumbered.size // 3, dtype=int)
        return Surface.unplaced(points[used], renumbered.reshape(-1, 3), tolerance, face)

    def _free_faces(self, corners: int) -> Array:
        """The faces with so many `corners` that belong to only one element."""
        blocks = [mesh.getElementFaceNodes(kind, corners, primary=True) for kind in self._types]
        faces = np.concatenate(blocks).astype(np.int64).reshape(-1, corners)
        _, first, uses = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
        return faces[first[uses == 1]]

    def _require_one_piece(self, nodes: int) -> None:
        blocks = [mesh.getElementEdgeNodes(kind, primary=True) for kind in self._types]
        edges = np.concatenate(blocks).astype(np.int64).reshape(-1, 2)
        piece_of_node = components(edges, nodes)
        pieces = len(np.unique(piece_of_node[edges]))  # nodes that no element uses do not count
        if pieces > 1:
            raise InputError(
                f"is in {pieces} pieces that share no nodes. Contacts and ties are not read: mesh "
                "the rotor as one body, or export it as a STEP file."
            )

    def loops(self) -> list[Array]:
        """The nodes in m of each closed edge of a flat patch of the surface."""
        surface = self.surface
        found = []
        flat_patches = members(surface.patches(_bends(surface) < COPLANAR))
        for patch in flat_patches:
            if len(patch) > 2:
                nodes, sides = np.unique(surface.rim(patch), return_inverse=True)
                loop_of_node = components(sides.reshape(-1, 2), len(nodes))
                found += [surface.points[nodes[loop]] for loop in members(loop_of_node)]
        return found

    def place(self, placement: Placement) -> Surface:
        """Move the mesh into the rotor's axes, and give its surface there, parted into faces."""
        shift = -placement.axes @ placement.origin / self._scale
        mesh.affineTransform(np.column_stack([placement.axes, shift]).ravel())
        placed = replace(self.surface, points=placement.to_rotor_axes(self.surface.points))
        is_round = _is_round(placed)
        return replace(placed, face=_face_numbers(placed, is_round), is_round=is_round)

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
        diametral = polar / 2 + volume @ (z - centre) ** 2
        return Body(volume.sum(), centre, polar, diametral)

    def arrays(self) -> dict[str, Array]:
        """The placed "points" in m and "cells" with ten nodes, if they are all tetrahedra."""
        if self._types == [TETRA4]:
            gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
            mesh.setOrder(2)
        elif self._types != [TETRA10]:
            return {}
        _, node_tags = mesh.getElementsByType(TETRA10)
        cells = node_tags.astype(np.int64).reshape(-1, 10)
        used, renumbered = np.unique(cells[:, LAST_TWO_SWAPPED], return_inverse=True)
        return {"points": node_points(self._scale)[used], "cells": renumbered.reshape(-1, 10)}


def _bends(surface: Surface) -> Array:
    """The angle in rad between the normals of each pair of neighbouring triangles."""
    one, other = surface.neighbours.T
    cosines = (surface.normals[one] * surface.normals[other]).sum(axis=1)
    return np.arccos(np.clip(cosines, -1, 1))


def _is_round(surface: Surface) -> Array:
    """Whether each triangle may be a facet of a surface of revolution about z.

    The normal of such a surface has no circumferential component, and a facet's has a small one.
    """
    corners = as_complex(surface.corners)
    radial = np.exp(1j * np.angle(corners.sum(axis=1)))  # the direction of each triangle's middle
    angle_spanned = np.ptp(np.angle(corners / radial[:, None]), axis=1)
    circumferential = (as_complex(surface.normals) / radial).imag
    return surface.is_level | (np.abs(circumferential) < OFF_ROUND + angle_spanned)


def _face_numbers(surface: Surface, is_round: Array) -> Array:
    """Group the triangles into faces, which end at sharp edges and where their kind changes."""
    one, other = surface.neighbours.T
    is_equally_round = is_round[one] == is_round[other]
    is_equally_level = surface.is_level[one] == surface.is_level[other]
    is_smooth = _bends(surface) < SHARP_EDGE
    return surface.patches(is_equally_round & is_equally_level & is_smooth)
