"""The matrices of the solid's own cells, before rigid discs are added."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.contact import contact_stiffness
from fesolve.fem.forms import Forms
from fesolve.fem.sections import SectionMeans, per_component
from fesolve.meshing.mesh import Piece, RotorMesh, free_pressures
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.solid.cavity import assemble_cavity
from fesolve.models.solid.geometry import (
    SolidGeometry,
    elastic_cells,
    find_outlines,
    material_values,
    unknowns_of,
)
from fesolve.structure import Cavity, Sections


@dataclass(frozen=True, eq=False)
class Assembly:
    """What is integrated over the cells of the cracked or the intact rotor.

    Attributes:
        geometry: Those cells.
        stiffness: K.
        loss: D, the stiffness weighted by each material's loss factor.
        scalar_mass: The mass matrix of any one component of the displacement.
        sections: The rows for the mean motions of sections.
        cavity: The liquid, if it is meshed.
    """

    geometry: SolidGeometry
    stiffness: Sparse
    loss: Sparse
    scalar_mass: Sparse
    sections: Sections
    cavity: Cavity | None


def assemble_rotor(case: Case, mesh: RotorMesh, cracked: bool) -> Assembly:
    """Integrate the weak forms on the `mesh`, with its cracks open or closed."""
    solid = mesh.solid(cracked)
    liquid = mesh.liquid(cracked) if mesh.layout.tank else None
    elastic = Tetrahedra(solid.points, elastic_cells(mesh, solid))
    sections = _remembering(SectionMeans(case, elastic))
    geometry = SolidGeometry(
        mesh=mesh,
        solid=solid,
        liquid=liquid,
        pressure_nodes=free_pressures(mesh, liquid) if liquid else np.empty(0, dtype=int),
        outlines=find_outlines(case, mesh, solid, sections),
        interpolation=_remembering(lambda points: per_component(solid.interpolation(points)[0])),
    )
    forms = Forms(solid)
    E = material_values(mesh, solid, "youngs_modulus")
    nu = material_values(mesh, solid, "poisson_ratio")

    def weighted_stiffness(weights: Array) -> Sparse:
        """K of the cells and of the fits, with each cell's share multiplied by its weight."""
        of_cells = forms.stiffness(weights * E, nu)
        return of_cells + contact_stiffness(mesh, solid, weights) if len(mesh.twinned) else of_cells

    stiffness = weighted_stiffness(np.ones(len(E)))
    loss_factor = _common_loss_factor(mesh, solid)
    if loss_factor is None:
        loss = weighted_stiffness(material_values(mesh, solid, "loss_factor"))
    else:
        loss = _multiple(loss_factor, stiffness)
    return Assembly(
        geometry=geometry,
        stiffness=stiffness,
        loss=loss,
        scalar_mass=forms.scalar_mass(material_values(mesh, solid, "density")),
        sections=sections,
        cavity=assemble_cavity(case.fluid, geometry, forms) if case.fluid and liquid else None,
    )


def tie_lips(case: Case, cracked: Assembly) -> Assembly:
    """The intact rotor from the cracked one, if its cracks have no width. Nothing is integrated.

    With the lips tied the cracked rotor's unknowns are P u, for the intact rotor's u. So each
    matrix A becomes Pᵀ A P, and each set of rows R becomes R P.
    """
    mesh = cracked.geometry.mesh
    solid = mesh.solid(cracked=False)
    intact_node = np.searchsorted(solid.origin, cracked.geometry.solid.origin)
    intact_unknown = unknowns_of(intact_node)

    def sections(z: Array) -> Sparse:
        return _add_columns(cracked.sections(z), intact_unknown)

    def interpolation(points: Array) -> Sparse:
        return _add_columns(cracked.geometry.interpolation(points), intact_unknown)

    stiffness = _add_rows_and_columns(cracked.stiffness, intact_unknown)
    loss_factor = _common_loss_factor(mesh, solid)
    if loss_factor is None:
        loss = _add_rows_and_columns(cracked.loss, intact_unknown)
    else:
        loss = _multiple(loss_factor, stiffness)
    cavity = cracked.cavity
    if cavity:
        cavity = replace(cavity, coupling=_add_rows(cavity.coupling, intact_unknown))
    outlines = find_outlines(case, mesh, solid, sections)
    return Assembly(
        geometry=replace(
            cracked.geometry, solid=solid, outlines=outlines, interpolation=interpolation
        ),
        stiffness=stiffness,
        loss=loss,
        scalar_mass=_add_rows_and_columns(cracked.scalar_mass, intact_node),
        sections=sections,
        cavity=cavity,
    )


def _common_loss_factor(mesh: RotorMesh, solid: Piece) -> float | None:
    """The loss factor of all the solid's materials, or None if they differ."""
    is_elastic = material_values(mesh, solid, "youngs_modulus") > 0
    factors = material_values(mesh, solid, "loss_factor")[is_elastic]
    return None if np.ptp(factors) else float(factors[0])


def _multiple(factor: float, matrix: Sparse) -> Sparse:
    """`factor` times a matrix, whose pattern it shares to save memory."""
    if not factor:
        return sparse.csr_array(matrix.shape)
    return sparse.csr_array((factor * matrix.data, matrix.indices, matrix.indptr), matrix.shape)


def _add_rows(matrix: Sparse, target: Array) -> Sparse:
    """Add each row i of a matrix A into the row target[i], which is the Pᵀ A of `tie_lips`."""
    order = np.argsort(target, kind="stable")
    gathered = matrix[order]
    # Rows with one target now follow each other, so dropping the bounds between them joins them.
    first_rows = np.searchsorted(target[order], np.arange(target.max() + 2))
    arrays = (gathered.data, gathered.indices, gathered.indptr[first_rows])
    return sparse.csr_array(arrays, shape=(target.max() + 1, matrix.shape[1]))


def _add_columns(matrix: Sparse, target: Array) -> Sparse:
    """Add each column j of a matrix A into the column target[j], which is the A P of `tie_lips`."""
    columns = target.astype(np.int32)[matrix.indices]
    arrays = (matrix.data.copy(), columns, matrix.indptr.copy())
    moved = sparse.csr_array(arrays, shape=(matrix.shape[0], target.max() + 1))
    moved.sum_duplicates()
    return moved


def _add_rows_and_columns(matrix: Sparse, target: Array) -> Sparse:
    """Pᵀ A P, in a third of the time that two sparse products take."""
    return _add_columns(_add_rows(matrix, target), target)


def _remembering(rows_for: Callable[[Array], Sparse]) -> Callable[[Array], Sparse]:
    """The same function, which searches the mesh only once for the same places."""
    known: dict[bytes, Sparse] = {}

    def remembered(places: Array) -> Sparse:
        key = places.tobytes()
        if key not in known:
            known[key] = rows_for(places)
        return known[key]

    return remembered
