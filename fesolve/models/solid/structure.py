"""The 3D rotor, cracked or intact, as matrices."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fem.sections import SectionMeans, per_component
from fesolve.fem.stress import NodalStress
from fesolve.geometry.inertia import disc_body
from fesolve.meshing.mesh import Piece, RotorMesh, free_pressures, shared_faces
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure import (
    TURN,
    Cavity,
    Deformation,
    Fields,
    Grid,
    Solver,
    Spin,
    Structure,
    inertia_block,
    on_sections,
    rigid_motions,
    spin_blocks,
)


@dataclass(frozen=True, eq=False)
class SolidGeometry(Deformation):
    """Where the unknowns live. The outline of a wet rigid disc follows that disc's section."""

    has_plane_sections = False
    mesh: RotorMesh
    solid: Piece
    liquid: Piece | None
    pressure_nodes: Array
    outline_motions: Sparse
    outline_sections: Sparse

    def extend(self, rows: Sparse) -> Sparse:
        """Rows on the nodes' displacements, as rows on the unknowns."""
        if not self.outline_sections.shape[0]:
            return rows
        own = abs(self.outline_motions).sum(axis=1) == 0
        return sparse.csr_array(rows * own + (rows @ self.outline_motions) @ self.outline_sections)

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        return self.extend(per_component(self.solid.interpolation(points)[0]))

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
        """In m at each node."""
        of_outlines = self.geometry.outline_motions @ (self.geometry.outline_sections @ unknowns)
        return (unknowns + of_outlines).reshape(-1, 3)

    def deviator(self, unknowns: Array) -> Array:
        """In Pa at each node."""
        return self._stress.deviator(self.displacement(unknowns))

    def pressure(self, pressures: Array) -> Array:
        """In Pa at each node of the liquid. It is zero on a free surface."""
        assert self.liquid is not None
        at_nodes = np.zeros(len(self.liquid.points), dtype=pressures.dtype)
        at_nodes[self.geometry.pressure_nodes] = pressures
        return at_nodes


def material_values(mesh: RotorMesh, piece: Piece, name: str) -> Array:
    """A material property in each cell; 0 in the outline of a rigid disc."""
    return np.array([getattr(region.material, name, 0.0) for region in mesh.regions])[piece.region]


def solid_structure(case: Case, mesh: RotorMesh, cracked: bool = True) -> Structure:
    solid = mesh.solid(cracked)
    forms = Forms(solid)
    E, nu, rho, eta = (
        material_values(mesh, solid, name)
        for name in ("youngs_modulus", "poisson_ratio", "density", "loss_factor")
    )
    stiffness = forms.stiffness(E, nu)
    if not eta.any():
        loss = sparse.csr_array(stiffness.shape)
    elif np.ptp(eta[E > 0]) == 0:
        loss = sparse.csr_array((eta.max() * stiffness.data, stiffness.indices, stiffness.indptr))
    else:
        loss = forms.stiffness(eta * E, nu)

    elastic = Tetrahedra(solid.points, solid.cells[E > 0])
    sections = SectionMeans(case, elastic)
    bodies = [disc_body(case, disc) for disc in case.disc if disc.rigid]
    discs = np.reshape([inertia_block(body) for body in bodies], (-1, 6, 6))
    scalar_mass = forms.scalar_mass(rho)

    def on_discs(blocks: Array) -> Sparse:
        return on_sections(sections, [body.centre for body in bodies], list(blocks))

    def spin(solve: Solver) -> Spin:
        """Coriolis forces 2ρ z × u̇, spin softening ρ z × (z × u), and centrifugal prestress."""
        turn, rigid = TURN[:3, :3], spin_blocks(discs)
        softening = sparse.kron(scalar_mass, sparse.csr_array(turn @ turn), format="csr")
        swelling = solve(-softening @ solid.points.reshape(-1, 1))[:, 0]
        prestress = per_component(Forms(solid).prestress(E, nu, swelling))
        coriolis = sparse.kron(scalar_mass, sparse.csr_array(2 * turn), format="csr")
        return Spin(
            coriolis + on_discs(rigid.coriolis), softening + prestress + on_discs(rigid.centrifugal)
        )

    liquid = mesh.liquid(cracked) if mesh.layout.tank else None
    pressure_nodes = free_pressures(mesh, liquid) if liquid else np.empty(0, dtype=int)
    outline_motions, outline_sections = _outlines(case, mesh, solid, elastic, sections)
    geometry = SolidGeometry(mesh, solid, liquid, pressure_nodes, outline_motions, outline_sections)
    return Structure(
        stiffness=stiffness,
        mass=per_component(scalar_mass) + on_discs(discs),
        spin=spin,
        loss=loss,
        rigid_motions=rigid_motions(solid.points).reshape(-1, 6),
        sections=sections,
        deformation=geometry,
        clamps={z: _unknowns(mesh.clamped_nodes(solid, z)) for z in mesh.layout.clamps},
        idle=_unknowns(np.setdiff1d(solid.cells, elastic.cells)),
        cavity=_cavity(case, geometry, liquid, forms) if liquid else None,
        factorize=factorize,
        labels=_unknowns(solid.origin),
    )


def _unknowns(nodes: Array) -> Array:
    return (3 * nodes[:, None] + np.arange(3)).ravel()


def _outlines(
    case: Case, mesh: RotorMesh, solid: Piece, elastic: Tetrahedra, sections: SectionMeans
) -> tuple[Sparse, Sparse]:
    positions = np.array([case.disc[i].position for i in mesh.layout.outlines], dtype=float)
    motions = np.zeros((len(solid.points), 3, len(positions), 6))
    taken = np.unique(elastic.cells)
    for k, i in enumerate(mesh.layout.outlines):
        own = np.array([r.kind == "outline" and r.index == i for r in mesh.regions])[solid.region]
        nodes = np.setdiff1d(solid.cells[own], taken)
        motions[nodes, :, k] = rigid_motions(solid.points[nodes] - [0, 0, positions[k]])
        taken = np.union1d(taken, nodes)
    shape = (3 * len(solid.points), 6 * len(positions))
    return sparse.csr_array(motions.reshape(shape)), sections(positions)


def _cavity(case: Case, geometry: SolidGeometry, liquid: Piece, solid_forms: Forms) -> Cavity:
    mesh, solid, free, fluid = geometry.mesh, geometry.solid, geometry.pressure_nodes, case.fluid
    tank = mesh.layout.tank
    assert fluid is not None and tank is not None

    def pick(origins: Array) -> Sparse:
        """From the pressure unknowns to the pressures at these nodes of the whole mesh."""
        rows = sparse.eye_array(len(mesh.points), format="csr")[origins]
        return sparse.csr_array(rows[:, liquid.origin[free]])

    # Integrated from the solid's side, where the normal is certain. Both lips meet one pressure.
    coupling = solid_forms.coupling(shared_faces(solid, liquid)) @ pick(solid.origin)
    forms = Forms(liquid)
    # Open water is cut off far away, where a compressible liquid would ring falsely.
    compressibility = None
    if not tank.open_side:
        compressibility = forms.scalar_mass(np.full(len(liquid.cells), fluid.c**-2))[free][:, free]
    cells = mesh.cells[mesh.where("liquid"), :4]
    corners = np.unique(cells)
    volumes = np.repeat(mesh.volumes()[mesh.where("liquid")] / 4, 4)
    energy = np.bincount(cells.ravel(), volumes)[corners] / (fluid.density * fluid.c**2)
    return Cavity(
        laplacian=forms.laplacian()[free][:, free],
        compressibility=compressibility,
        coupling=sparse.csr_array(geometry.extend(sparse.csr_array(coupling.T)).T),
        density=fluid.density,
        is_closed=tank.is_closed,
        uniform=np.ones(len(free)),
        samples=sparse.diags_array(np.sqrt(energy)) @ pick(corners),
    )
