"""The liquid round the solid, as pressure acoustics. `structure/cavity.py` has the equations."""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.forms import Forms
from fesolve.meshing.mesh import shared_faces
from fesolve.models.solid.geometry import SolidGeometry
from fesolve.parts.substances import Fluid
from fesolve.structure import Cavity


def assemble_cavity(fluid: Fluid, geometry: SolidGeometry, solid_forms: Forms) -> Cavity:
    """Assemble a `fluid` in the `geometry`, whose solid has the `solid_forms`.

    For pressures p and q, the speed of sound c, and the wall's displacement u and normal n, the
    Laplacian is ∫ ∇p·∇q, the compressibility ∫ p q / c², and the coupling ∫ p u·n over the wall.
    """
    liquid = geometry.liquid
    tank = geometry.mesh.layout.tank
    assert liquid is not None and tank is not None
    free = geometry.pressure_nodes
    forms = Forms(liquid)

    # Open water is cut off far away, where a compressible liquid would ring falsely.
    compressibility = None
    if not tank.open_side:
        inverse_c_squared = np.full(len(liquid.cells), fluid.c**-2)
        compressibility = forms.scalar_mass(inverse_c_squared)[free][:, free]

    # This is integrated from the solid's side, where the normal is certain.
    on_nodes = solid_forms.coupling(shared_faces(geometry.solid, liquid))
    coupling = on_nodes @ _pressures_at(geometry, geometry.solid.place)
    coupling = geometry.outlines.on_unknowns(sparse.csr_array(coupling.T)).T

    return Cavity(
        laplacian=forms.laplacian()[free][:, free],
        compressibility=compressibility,
        coupling=sparse.csr_array(coupling),
        density=fluid.density,
        is_closed=tank.is_closed,
        uniform=np.ones(len(free)),
        samples=_energy_samples(fluid, geometry),
    )


def _pressures_at(geometry: SolidGeometry, nodes: Array) -> Sparse:
    """The rows from the pressure unknowns to the pressures at some `nodes` of the whole mesh.

    The two lips of a crack, or the two sides of a fit, are one node there, and meet one pressure.
    """
    assert geometry.liquid is not None
    picked = sparse.eye_array(len(geometry.mesh.points), format="csr")[nodes]
    return sparse.csr_array(picked[:, geometry.liquid.origin[geometry.pressure_nodes]])


def _energy_samples(fluid: Fluid, geometry: SolidGeometry) -> Sparse:
    """The pressure at each corner outside the notches, times √(V/ρc²) for its share V of the volume."""
    mesh = geometry.mesh
    is_liquid = mesh.where("liquid")
    corners_of_cells = mesh.cells[is_liquid, :4].ravel()
    shares = np.repeat(mesh.volumes()[is_liquid] / 4, 4)
    corners = np.unique(corners_of_cells)
    # Each corner gets a quarter of the volume of each of its cells.
    volumes = np.bincount(corners_of_cells, shares)[corners]
    compliances = volumes / (fluid.density * fluid.c**2)
    return sparse.diags_array(np.sqrt(compliances)) @ _pressures_at(geometry, corners)
