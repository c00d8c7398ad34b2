"""The springs of a shrunk fit: the energy ½ ∫ k |[u]|² dA of the jump [u] across the contact."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.harmonic_forms import DEGREE, ring_factor
from fesolve.fem.harmonics import HalfPlane
from fesolve.fem.sections import gauss_rule, per_component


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
