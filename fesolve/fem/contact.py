"""The springs of a shrunk fit: the energy ½ ∫ k |[u]|² dA of the jump [u] across the contact."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.fenics import basix
from fesolve.fem.harmonic_forms import DEGREE, ring_factor
from fesolve.fem.harmonics import HalfPlane
from fesolve.fem.sections import gauss_rule, per_component
from fesolve.meshing.element import FACES, barycentric, shape_and_gradient
from fesolve.meshing.mesh import Piece, RotorMesh
from fesolve.meshing.parting import find_touching
from fesolve.meshing.tetra import face_keys


@dataclass(frozen=True, eq=False)
class RingSprings:
    """The contacts on a half-plane, as a spring at each Gauss point of their edges.

    Attributes:
        z: Where each spring is, in m.
        cells: The triangles on its two sides: (springs, 2).
        rates: k r ds of each, in N/m per radian.
        jumps: The rows from a scalar field's nodal values to its jump at each.
    """

    z: Array
    cells: Array
    rates: Array
    jumps: Sparse

    @classmethod
    def on(cls, plane: HalfPlane) -> "RingSprings | None":
        """Those of a mesh. None if it has no shrunk part."""
        edges = plane.mesh.contacts
        if edges is None:
            return None
        places, weights = gauss_rule(DEGREE + 1)
        start, end = np.moveaxis(edges.ends, 1, 0)
        points = (start[:, None] + places[:, None] * (end - start)[:, None]).reshape(-1, 2)
        per_radius = np.outer(edges.stiffness * np.linalg.norm(end - start, axis=1), weights)
        cells = np.repeat(edges.cells, len(places), axis=0)
        jumps = plane.values_in(cells[:, 1], points) - plane.values_in(cells[:, 0], points)
        return cls(points[:, 1], cells, per_radius.ravel() * points[:, 0], jumps)

    def stiffness(self, harmonic: int, weights: Array | None = None) -> Sparse:
        """K on the nodes' (U, V, W). A spring takes the lesser of its two cells' `weights`."""
        rates = ring_factor(harmonic) * self.rates
        if weights is not None:
            rates = rates * weights[self.cells].min(axis=1)
        return per_component(self.jumps.T @ sparse.diags_array(rates) @ self.jumps)


def contact_stiffness(mesh: RotorMesh, solid: Piece, weights: Array | None = None) -> Sparse:
    """K of the springs of all shrunk fits in 3D, on x, y and z of each node of the `solid`.

    Args:
        mesh: The whole mesh, with its fits parted.
        solid: Its cracked or its intact rotor.
        weights: One for each cell of that. A spring takes the lesser of its two cells'.
    """
    size = len(solid.points)
    if not any(region.contact for region in mesh.regions):
        return sparse.csr_array((3 * size, 3 * size))
    keys = face_keys(solid.place[solid.cells[:, FACES].reshape(-1, 6)]).reshape(-1, 4)
    heights = solid.points[solid.cells[:, FACES[:, :3]], 2]
    contacts = [region.contact for region in mesh.regions]
    touching = find_touching(keys, heights, contacts, solid.region)
    rates = touching.stiffness
    if weights is not None:
        rates = rates * weights[touching.cells].min(axis=1)

    near, far = (solid.faces(4 * touching.cells[:, k] + touching.sides[:, k]) for k in (0, 1))
    # Each node of the near face is paired with that of the far one which has the same place.
    partner = (solid.place[near][:, :, None] == solid.place[far][:, None, :]).argmax(axis=2)
    nodes = sparse.eye_array(size, format="csr")
    jumps = nodes[np.take_along_axis(far, partner, axis=1).ravel()] - nodes[near.ravel()]
    blocks = rates[:, None, None] * _face_products(solid.points[near])
    each_face = sparse.bsr_array((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1)))
    return per_component(jumps.T @ each_face.tocsr() @ jumps)


def _face_products(faces: Array) -> Array:
    """∫ Nᵢ Nⱼ dA over curved six-node triangles, whose points are given as (faces, 6, 3)."""
    places, weights = basix.make_quadrature(basix.CellType.triangle, 4)
    own_nodes = [0, 1, 2, 4, 5, 6]  # of the reference cell's face ζ = 0
    values, slopes = shape_and_gradient(barycentric(np.pad(places, ((0, 0), (0, 1)))))
    along_xi = slopes[:, own_nodes, 0] @ faces
    along_eta = slopes[:, own_nodes, 1] @ faces
    areas = weights * np.linalg.norm(np.cross(along_xi, along_eta), axis=-1)
    return np.einsum("fq,qi,qj->fij", areas, values[:, own_nodes], values[:, own_nodes])
