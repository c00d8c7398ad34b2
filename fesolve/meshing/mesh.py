"""One mesh of rotor and liquid, from which both the cracked and the intact model are taken."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.layout import Layout
from fesolve.meshing.tetra import Tetrahedra, face_keys
from fesolve.parts.substances import Material


@dataclass(frozen=True)
class Region:
    """A set of cells. A notch is metal in the intact rotor, and liquid or void in the cracked one."""

    kind: Literal["shaft", "disc", "outline", "notch", "liquid"]
    material: Material | None = None
    index: int = -1  # in the case, of an outline's disc or a notch's crack
    wet: bool = False


@dataclass(frozen=True, eq=False)
class Piece(Tetrahedra):
    """Some cells of a mesh. `origin` gives each point's number there, which two lips share."""

    origin: Array
    region: Array


@dataclass(frozen=True, eq=False)
class RotorMesh(Tetrahedra):
    """The mesh with its cracks closed. `lips` are the nodes that part when each crack opens."""

    layout: Layout
    regions: list[Region]
    region: Array
    crack_faces: dict[int, Array]
    fronts: dict[int, Array]
    min_scaled_jacobian: float

    def where(self, *kinds: str) -> Array:
        """Which cells are of these kinds."""
        return np.array([region.kind in kinds for region in self.regions])[self.region]

    def lips(self, crack: int) -> Array:
        return np.setdiff1d(self.crack_faces[crack], self.fronts[crack])

    def solid(self, cracked: bool) -> Piece:
        """The rotor, with the outlines of wet rigid discs. Cracked, it has two nodes for each lip."""
        keep = self.where("shaft", "disc", "outline", *(() if cracked else ("notch",)))
        cells, origin = self.cells[keep], np.arange(len(self.points))
        z = self.points[cells[:, :4], 2].mean(axis=1)
        for i in self.crack_faces if cracked else ():
            lips = self.lips(i)
            twin = np.arange(len(origin))
            twin[lips] = len(origin) + np.arange(len(lips))
            beyond = z > self.layout.cuts[i].crack.position
            cells[beyond] = twin[cells[beyond]]
            origin = np.concatenate([origin, lips])
        return self._piece(cells, origin, keep)

    def liquid(self, cracked: bool) -> Piece:
        """The liquid, which enters a wet notch but not a crack of no width."""
        flooded = [r.kind == "liquid" or (cracked and r.wet) for r in self.regions]
        keep = np.array(flooded)[self.region]
        return self._piece(self.cells[keep], np.arange(len(self.points)), keep)

    def _piece(self, cells: Array, origin: Array, keep: Array) -> Piece:
        used, renumbered = np.unique(cells, return_inverse=True)
        origin = origin[used]
        return Piece(self.points[origin], renumbered.reshape(-1, 10), origin, self.region[keep])

    def clamped_nodes(self, solid: Piece, z: float) -> Array:
        """The nodes of `solid` in the shaft's section at z."""
        is_shaft = np.array([region.kind == "shaft" for region in self.regions])[solid.region]
        cells, tolerance = solid.cells[is_shaft], 1e-7 * self.layout.shaft[0].outer[0]
        in_plane = np.abs(solid.points[:, 2] - z) < tolerance
        beyond = solid.points[cells[:, :4], 2].mean(axis=1) > z
        a, b = (np.unique(side[in_plane[side]]) for side in (cells[beyond], cells[~beyond]))
        return np.intersect1d(a, b) if len(a) and len(b) else np.union1d(a, b)


def shared_faces(piece: Piece, other: Piece) -> Array:
    """The numbers of `piece`'s boundary faces that touch `other`."""
    own, theirs = (face_keys(p.origin[p.faces(p.boundary)]) for p in (piece, other))
    return piece.boundary[np.isin(own, theirs)]


def on_tank(mesh: RotorMesh, points: Array) -> tuple[Array, Array, Array]:
    """Which faces, given by their corner points, lie on the tank's side, top and bottom."""
    tank = mesh.layout.tank
    assert tank is not None
    r, z = np.hypot(points[..., 0], points[..., 1]), points[..., 2]
    side, top, bottom = (
        (np.abs(miss) < 1e-7 * tank.radius).all(axis=1)
        for miss in (r - tank.radius, z - tank.top, z - tank.bottom)
    )
    return side, top, bottom


def free_pressures(mesh: RotorMesh, liquid: Piece) -> Array:
    """The liquid's nodes, less those on a free surface or the far edge of open water, where p = 0."""
    tank = mesh.layout.tank
    assert tank is not None
    faces = liquid.faces(liquid.boundary)
    side, top, bottom = on_tank(mesh, liquid.points[faces[:, :3]])
    is_open = side & tank.open_side | top & tank.open_top | bottom & tank.open_bottom
    return np.setdiff1d(np.arange(len(liquid.points)), faces[is_open])


def count_unknowns(mesh: RotorMesh) -> int:
    """Displacements and pressures of the cracked model."""
    pressures = free_pressures(mesh, mesh.liquid(cracked=True)) if mesh.layout.tank else ()
    return 3 * len(mesh.solid(cracked=True).points) + len(pressures)
