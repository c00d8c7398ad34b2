"""One mesh of rotor and liquid, from which both the cracked and the intact model are taken."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Contact, Ring
from fesolve.meshing.layout import Layout
from fesolve.meshing.parting import NOT_SOLID, part_numbers, separate
from fesolve.meshing.tetra import Tetrahedra, face_keys
from fesolve.parts.substances import Material

# A node this close to a surface, as a part of that surface's radius, lies on it.
ON_SURFACE = 1e-7


@dataclass(frozen=True)
class Region:
    """A set of cells.

    Attributes:
        kind: An `outline` is the shape of a wet rigid disc. A `notch` is metal in the intact rotor,
            and liquid or void in the cracked one. A `recess`, a keyway or a hole, is liquid or void
            in both, and has the shaft's material only for `round_solid`.
        material: None for the liquid and for an outline.
        index: The number in the case of an outline's disc, or of a notch's crack; or that of a
            recess in the layout.
        wet: Whether the liquid enters a notch or a recess.
        contact: The springs of a shrunk disc or sleeve.
    """

    kind: Literal["shaft", "disc", "outline", "notch", "recess", "liquid"]
    material: Material | None = None
    index: int = -1
    wet: bool = False
    contact: Contact | None = None


@dataclass(frozen=True, eq=False)
class Piece(Tetrahedra):
    """Some cells of a `RotorMesh`, with their points numbered afresh.

    Attributes:
        origin: Each point's number in the whole mesh. The two lips of a crack share theirs.
        region: Each cell's index into the whole mesh's `regions`.
        place: Like `origin`, but the two sides of a shrunk fit share theirs too.
    """

    origin: Array
    region: Array
    place: Array

    def nodes_under(self, later: "Piece") -> Array:
        """For each node of a `later` piece, the number in this one of the node that it came from.

        The later piece is this one with cells removed or cracks opened, such as the cracked solid.
        """
        return np.searchsorted(self.origin, later.origin)


@dataclass(frozen=True, eq=False)
class RotorMesh(Tetrahedra):
    """The mesh of rotor and liquid, with the cracks closed and notches and recesses filled.

    Attributes:
        layout: What was meshed.
        regions: The distinct regions.
        region: Each cell's index into `regions`.
        crack_faces: The six-node triangles of each crack of no width, by the crack's index.
        fronts: The nodes on each sharp front, by the crack's index. A mouth that an integral hub
            holds shut is a front too.
        min_scaled_jacobian: That of the worst cell, before quarter points were placed.
        twinned: The nodes that have a twin in a shrunk part. Those twins are the last `points`.
    """

    layout: Layout
    regions: list[Region]
    region: Array
    crack_faces: dict[int, Array]
    fronts: dict[int, Array]
    min_scaled_jacobian: float
    twinned: Array = field(default_factory=lambda: np.empty(0, dtype=int))

    def with_fits_parted(self) -> "RotorMesh":
        """The mesh with nodes of their own for the shrunk discs and sleeves, if there are any."""
        part = part_numbers([region.contact for region in self.regions], self.region)
        for index, rings in self.layout.outlines.items():
            if self._lies_over_a_crack(rings):  # a mere outline must not hold it shut
                part[region_cells(self.regions, self.region, "outline", index)] = part.max() + 1
        if not part.any():
            return self
        part[self.where("liquid")] = NOT_SOLID
        place, cells = separate(self.cells, part, len(self.points))
        twinned = place[len(self.points) :]
        return replace(self, points=self.points[place], cells=cells, twinned=twinned)

    def _lies_over_a_crack(self, rings: list[Ring]) -> bool:
        spans = [cut.shape.span for cut in self.layout.cuts.values()]
        return any(ring.z0 < last and first < ring.z1 for ring in rings for first, last in spans)

    def where(self, *kinds: str) -> Array:
        """Which cells are of these kinds."""
        return np.array([region.kind in kinds for region in self.regions])[self.region]

    def lips(self, crack: int) -> Array:
        """The nodes that part when a crack opens: those on its face, less those on its front."""
        return np.setdiff1d(self.crack_faces[crack], self.fronts[crack])

    def solid(self, cracked: bool) -> Piece:
        """The rotor, with the outlines of wet rigid discs.

        Cracked, it lacks the notches and has a twin for each node of the lips. The twins come last,
        crack by crack in the order of `lips`, and belong to the side towards the shaft's far end.
        """
        return self._cracked_solid if cracked and self.layout.cuts else self._intact_solid

    def liquid(self, cracked: bool) -> Piece:
        """The liquid, which enters a wet recess or notch but not a crack of no width."""
        has_wet_notch = any(region.wet and region.kind == "notch" for region in self.regions)
        return self._liquid_with_notches if cracked and has_wet_notch else self._intact_liquid

    def clamped_nodes(self, solid: Piece, z: float) -> Array:
        """The nodes of `solid` in the shaft's section at z (m). At a step, those both sides share."""
        is_shaft = np.array([region.kind in ("shaft", "recess") for region in self.regions])
        cells = solid.cells[is_shaft[solid.region]]
        in_plane = np.abs(solid.points[:, 2] - z) < ON_SURFACE * self.layout.shaft[0].outer[0]
        is_beyond = solid.points[cells[:, :4], 2].mean(axis=1) > z

        def nodes_in_plane(side: Array) -> Array:
            return np.unique(side[in_plane[side]])

        after = nodes_in_plane(cells[is_beyond])
        before = nodes_in_plane(cells[~is_beyond])
        if len(after) and len(before):
            return np.intersect1d(after, before)
        return np.union1d(after, before)

    @cached_property
    def round_solid(self) -> Piece:
        """The intact rotor with its keyways and holes filled too: a body of revolution."""
        if not self.layout.recesses:
            return self._intact_solid
        return self._closed_piece(~self.where("liquid"))

    @cached_property
    def _is_wet(self) -> Array:
        return np.array([region.wet for region in self.regions])[self.region]

    @cached_property
    def _intact_solid(self) -> Piece:
        return self._closed_piece(self.where("shaft", "disc", "outline", "notch"))

    @cached_property
    def _intact_liquid(self) -> Piece:
        return self._closed_piece(self.where("liquid") | (self._is_wet & self.where("recess")))

    @cached_property
    def _liquid_with_notches(self) -> Piece:
        return self._closed_piece(self.where("liquid") | self._is_wet)

    @cached_property
    def _cracked_solid(self) -> Piece:
        keep = self.where("shaft", "disc", "outline")
        cells = self.cells[keep]
        origin = np.arange(len(self.points))
        centres = self.points[cells[:, :4]].mean(axis=1)
        for crack in self.crack_faces:
            lips = self.lips(crack)
            twin = np.arange(len(origin))  # a node that is on no lip stays itself
            twin[lips] = len(origin) + np.arange(len(lips))
            is_beyond = self.layout.cuts[crack].is_beyond(*centres.T)
            cells[is_beyond] = twin[cells[is_beyond]]
            origin = np.concatenate([origin, lips])
        return self._piece(cells, origin, keep)

    def _closed_piece(self, keep: Array) -> Piece:
        return self._piece(self.cells[keep], np.arange(len(self.points)), keep)

    def _piece(self, cells: Array, origin: Array, keep: Array) -> Piece:
        """Make a piece, without the points that its cells do not use.

        Args:
            cells: The node numbers of its cells.
            origin: For each such number, the node of the whole mesh that it stands for.
            keep: Which cells of the whole mesh these are.
        """
        is_used = np.zeros(len(origin), dtype=bool)
        is_used[cells] = True
        new_number = np.cumsum(is_used) - 1
        origin = origin[is_used]
        count_before_twins = len(self.points) - len(self.twinned)
        place = np.append(np.arange(count_before_twins), self.twinned)[origin]
        return Piece(self.points[origin], new_number[cells], origin, self.region[keep], place)


def region_cells(regions: list[Region], region: Array, kind: str, index: int) -> Array:
    """Which cells, given by their `region` numbers, make up one notch, recess or outline."""
    return np.array([own.kind == kind and own.index == index for own in regions])[region]


def shared_faces(piece: Piece, other: Piece) -> Array:
    """The numbers of `piece`'s boundary faces that touch `other`."""
    return piece.boundary[np.isin(boundary_keys(piece), boundary_keys(other))]


def boundary_keys(piece: Piece) -> Array:
    """The keys of a piece's boundary faces in the whole mesh, by which pieces are compared."""
    return face_keys(piece.place[piece.faces(piece.boundary)])


class OnTank(NamedTuple):
    """Which of some faces lie on each wall of the tank."""

    side: Array
    top: Array
    bottom: Array


def on_tank(mesh: RotorMesh, corners: Array) -> OnTank:
    """Which faces, given by their (faces, 3, 3) corner points, lie on the tank's walls."""
    tank = mesh.layout.tank
    assert tank is not None
    r = np.hypot(corners[..., 0], corners[..., 1])
    z = corners[..., 2]

    def all_at(values: Array, wall: float) -> Array:
        return (np.abs(values - wall) < ON_SURFACE * tank.radius).all(axis=1)

    return OnTank(all_at(r, tank.radius), all_at(z, tank.top), all_at(z, tank.bottom))


def free_pressures(mesh: RotorMesh, liquid: Piece) -> Array:
    """The liquid's nodes, less those on a free surface or the far edge of open water, where p = 0."""
    tank = mesh.layout.tank
    assert tank is not None
    faces = liquid.faces(liquid.boundary)
    on = on_tank(mesh, liquid.points[faces[:, :3]])
    is_open = (on.side & tank.open_side) | (on.top & tank.open_top) | (on.bottom & tank.open_bottom)
    is_free = np.ones(len(liquid.points), dtype=bool)
    is_free[faces[is_open]] = False
    return np.flatnonzero(is_free)


def count_unknowns(mesh: RotorMesh) -> int:
    """The number of displacements and pressures in the cracked model."""
    unknowns = 3 * len(mesh.solid(cracked=True).points)
    if mesh.layout.tank:
        unknowns += len(free_pressures(mesh, mesh.liquid(cracked=True)))
    return unknowns
