"""Where the solid's unknowns live: three displacements at each node of its mesh."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.stress import NodalStress
from fesolve.meshing.mesh import Piece, RotorMesh, region_cells
from fesolve.structure import Deformation, Fields, Grid, Sections, rigid_motions


def material_values(mesh: RotorMesh, piece: Piece, name: str) -> Array:
    """The named property of the material in each cell. It is 0 in the outline of a rigid disc."""
    by_region = np.array([getattr(region.material, name, 0.0) for region in mesh.regions])
    return by_region[piece.region]


def elastic_cells(mesh: RotorMesh, solid: Piece) -> Array:
    """The cells of the `solid`, less those that only outline a wet rigid disc."""
    return solid.cells[material_values(mesh, solid, "youngs_modulus") > 0]


def unknowns_of(nodes: Array) -> Array:
    """The numbers of the three displacements of each node."""
    return (3 * nodes[:, None] + np.arange(3)).ravel()


@dataclass(frozen=True, eq=False)
class Outlines:
    """Wet rigid discs are meshed only for the liquid's sake. Their nodes follow their sections.

    Attributes:
        sections: The six motions of each such disc's section, from the unknowns.
        carried: The displacements of the outlines' own nodes, from those motions.
    """

    sections: Sparse
    carried: Sparse

    def displacements(self, unknowns: Array) -> Array:
        """Return all nodes' displacements. The unknowns of an outline's own nodes are idle, and zero."""
        return unknowns + self.carried @ (self.sections @ unknowns)

    def on_unknowns(self, rows: Sparse) -> Sparse:
        """Rows on the nodes' displacements, as rows on the unknowns."""
        if not self.sections.shape[0]:
            return rows
        is_elastic = abs(self.carried).sum(axis=1) == 0
        return sparse.csr_array(rows * is_elastic + (rows @ self.carried) @ self.sections)


def find_outlines(case: Case, mesh: RotorMesh, solid: Piece, sections: Sections) -> Outlines:
    """The outlines in the `solid`, whose `sections` carry them."""
    discs = mesh.layout.outlines
    positions = np.array([case.discs[disc].position for disc in discs], dtype=float)
    motions = np.zeros((len(solid.points), 3, len(discs), 6))
    is_taken = np.zeros(len(solid.points), dtype=bool)
    is_taken[elastic_cells(mesh, solid)] = True
    for k, disc in enumerate(discs):
        nodes = np.unique(solid.cells[region_cells(mesh.regions, solid.region, "outline", disc)])
        nodes = nodes[~is_taken[nodes]]
        motions[nodes, :, k] = rigid_motions(solid.points[nodes] - [0, 0, positions[k]])
        is_taken[nodes] = True
    carried = sparse.csr_array(motions.reshape(3 * len(solid.points), 6 * len(discs)))
    return Outlines(sections(positions), carried)


@dataclass(frozen=True, eq=False)
class SolidGeometry(Deformation):
    """The pieces of the mesh that the cracked or the intact rotor uses.

    Attributes:
        mesh: The whole mesh.
        solid: The rotor.
        liquid: The liquid, if it is meshed.
        pressure_nodes: The liquid's nodes whose pressure is unknown.
        outlines: The wet rigid discs.
        interpolation: Gives the rows from the nodes' displacements to those of some points.
    """

    has_plane_sections = False
    mesh: RotorMesh
    solid: Piece
    liquid: Piece | None
    pressure_nodes: Array
    outlines: Outlines
    interpolation: Callable[[Array], Sparse]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        return self.outlines.on_unknowns(self.interpolation(points))

    def fields(self) -> Fields:
        """The fields on the mesh itself."""
        return SolidFields(self)


class SolidFields(Fields):
    """Displacement, stress and pressure at the nodes of the mesh."""

    def __init__(self, geometry: SolidGeometry) -> None:
        solid = geometry.solid
        self.geometry = geometry
        self.rotor = Grid(solid.points, {"tetra10": solid.cells}, {"tetra10": solid.region})
        if geometry.liquid:
            self.liquid = Grid(geometry.liquid.points, {"tetra10": geometry.liquid.cells}, {})
        self._stress = NodalStress(solid, material_values(geometry.mesh, solid, "shear_modulus"))

    def displacement(self, unknowns: Array) -> Array:
        """Return x, y and z of each node's displacement, in m."""
        return self.geometry.outlines.displacements(unknowns).reshape(-1, 3)

    def stress(self, unknowns: Array) -> Array:
        """Return the six components of the stress at each node, in Pa."""
        poisson_ratios = material_values(self.geometry.mesh, self.geometry.solid, "poisson_ratio")
        return self._stress.stress(self.displacement(unknowns), poisson_ratios)

    def pressure(self, pressures: Array) -> Array:
        """Return the pressure in Pa at each node of the liquid. It is zero on a free surface."""
        assert self.liquid is not None
        at_nodes = np.zeros(len(self.liquid.points), dtype=pressures.dtype)
        at_nodes[self.geometry.pressure_nodes] = pressures
        return at_nodes
