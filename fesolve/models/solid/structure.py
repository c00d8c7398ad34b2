"""The 3D rotor as a `Structure`: its cells, its rigid discs, its clamps and its spin."""

import functools

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fem.sections import per_component
from fesolve.geometry.inertia import disc_body
from fesolve.models.solid.assembly import Assembly
from fesolve.models.solid.geometry import elastic_cells, material_values, unknowns_of
from fesolve.structure import (
    TURN,
    Sections,
    Solver,
    Spin,
    Structure,
    inertia_block,
    on_sections,
    rigid_motions,
    spin_blocks,
)


class RigidDiscs:
    """The discs that are not meshed, or only outlined. Each moves with the section at its centre.

    Attributes:
        inertia: The 6 × 6 mass matrix of each, in kg and kg·m².
    """

    def __init__(self, case: Case, sections: Sections) -> None:
        bodies = [disc_body(case, disc) for disc in case.discs if disc.rigid]
        self.inertia = np.reshape([inertia_block(body) for body in bodies], (-1, 6, 6))
        self._centres = [body.centre for body in bodies]
        self._sections = sections

    def added_to(self, matrix: Sparse, blocks: Array) -> Sparse:
        """A `matrix` on the unknowns, with one 6 × 6 of the `blocks` added at each disc."""
        if not self._centres:
            return matrix
        return matrix + on_sections(self._sections, self._centres, list(blocks))


def solid_structure(case: Case, assembly: Assembly) -> Structure:
    """The free rotor of a `case`, from the `assembly` of its cells."""
    mesh = assembly.geometry.mesh
    solid = assembly.geometry.solid
    discs = RigidDiscs(case, assembly.sections)
    is_idle = np.ones(len(solid.points), dtype=bool)
    is_idle[elastic_cells(mesh, solid)] = False
    return Structure(
        stiffness=assembly.stiffness,
        mass=discs.added_to(per_component(assembly.scalar_mass), discs.inertia),
        loss=assembly.loss,
        rigid_motions=rigid_motions(solid.points).reshape(-1, 6),
        sections=assembly.sections,
        deformation=assembly.geometry,
        spin=functools.partial(_spin, assembly, discs),
        clamps={z: unknowns_of(mesh.clamped_nodes(solid, z)) for z in mesh.layout.clamps},
        idle=unknowns_of(np.flatnonzero(is_idle)),
        labels=unknowns_of(solid.origin),
        cavity=assembly.cavity,
        factorize=factorize,
        stress_stiffness=functools.partial(_stress_stiffness, assembly),
    )


def _stress_stiffness(assembly: Assembly, motion: Array) -> Sparse:
    """What the stress of a static `motion` adds to the stiffness."""
    mesh = assembly.geometry.mesh
    solid = assembly.geometry.solid
    E = material_values(mesh, solid, "youngs_modulus")
    nu = material_values(mesh, solid, "poisson_ratio")
    return per_component(Forms(solid).prestress(E, nu, motion))


def _spin(assembly: Assembly, discs: RigidDiscs, solve_static: Solver) -> Spin:
    """What a unit speed about z adds, in axes that turn with the shaft.

    The acceleration of the point x + u gains 2 z × u̇, which gives the Coriolis forces, and
    z × (z × (x + u)). The part in u softens the rotor. The part in x is the centrifugal load,
    whose stress stiffens it.
    """
    solid = assembly.geometry.solid
    cross_z = TURN[:3, :3]
    # The Kronecker product makes each entry of the scalar mass a 3 × 3 block on a node's x, y and z.
    coriolis = sparse.kron(assembly.scalar_mass, sparse.csr_array(2 * cross_z), format="csr")
    softening = sparse.kron(assembly.scalar_mass, sparse.csr_array(cross_z @ cross_z), format="csr")

    centrifugal_load = -softening @ solid.points.reshape(-1, 1)
    swelling = solve_static(centrifugal_load)[:, 0]
    stiffening = _stress_stiffness(assembly, swelling)

    of_discs = spin_blocks(discs.inertia)
    return Spin(
        coriolis=discs.added_to(coriolis, of_discs.coriolis),
        centrifugal=discs.added_to(softening + stiffening, of_discs.centrifugal),
    )
