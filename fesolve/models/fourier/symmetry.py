"""The statics of a 3D body with mirror planes, solved on one half or quarter of it.

Any load is a sum of parts that are even or odd in each mirror, and each part has a response of the
same parity. That response is known everywhere once it is known in the first copy of the mesh.
"""

import itertools

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.meshing.mirrored import SWAPPED
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.structure import rigid_motions

# A combination of the loads counts as zero if its squared size is below this part of the largest.
LEAST_LOAD = 1e-12
NODES_PER_CELL = len(SWAPPED)


class SymmetricBody:
    """An elastic body on a mesh from `mirrored_mesh`.

    Args:
        mesh: The whole body, cracked or intact.
        mirrors: The axis that each mirror reverses. There may be none.
        E: Young's modulus in each cell.
        nu: Poisson's ratio in each cell.
        twin: The same body with its cracks shut. If they lie in a mirror, the two have one part.
        springs: The stiffness of any shrunk fits, on the whole body's unknowns.
    """

    def __init__(
        self,
        mesh: Tetrahedra,
        mirrors: list[int],
        E: Array,
        nu: Array,
        twin: "SymmetricBody | None" = None,
        springs: Sparse | None = None,
    ) -> None:
        self._springs = springs
        self._mesh = mesh
        self._mirrors = mirrors
        self._copies = 2 ** len(mirrors)
        by_copy = mesh.cells.reshape(self._copies, -1, NODES_PER_CELL)
        nodes, first_use, cells = np.unique(by_copy[0], return_index=True, return_inverse=True)
        self._part_cells: Array = cells.reshape(by_copy[0].shape)
        if twin and np.array_equal(self._part_cells, twin._part_cells):
            self._stiffness: Sparse = twin._stiffness
        else:
            in_part = slice(len(self._part_cells))
            part = Tetrahedra(mesh.points[nodes], self._part_cells)
            self._stiffness = Forms(part).stiffness(E[in_part], nu[in_part])
        # For each copy, the image of each of the part's nodes.
        self._images = []
        for copy, own_cells in enumerate(by_copy):
            # Each mirror turns the cells inside out, which swaps the order of their nodes.
            is_swapped = len(self._mirrors_of(copy)) % 2 == 1
            in_order = own_cells[:, SWAPPED] if is_swapped else own_cells
            self._images.append(in_order.ravel()[first_use])

    def _mirrors_of(self, copy: int) -> list[int]:
        """Which of the mirrors, by their order, make a copy. They are the bits of its number."""
        return [k for k in range(len(self._mirrors)) if (copy >> k) & 1]

    def solve(self, loads: Array, clamped_nodes: Array) -> Array:
        """The displacements under nodal `loads` in columns.

        Without `clamped_nodes` the loads must balance, and the rigid motion is arbitrary.
        """
        displacements = np.zeros(loads.shape)
        for parities in itertools.product((1, -1), repeat=len(self._mirrors)):
            extension = self._extension(parities)
            own_loads = extension.T @ loads / self._copies
            # Many loads have no part of this parity, so only independent mixtures are solved for.
            squares, mixtures = np.linalg.eigh(own_loads.T @ own_loads)
            mixtures = mixtures[:, squares > LEAST_LOAD * squares.max()]
            held = self._held(extension, clamped_nodes)
            stiffness = self._stiffness
            if self._springs is not None:
                stiffness = stiffness + extension.T @ self._springs @ extension / self._copies
            own = static_response(
                sparse.csr_array(stiffness), own_loads @ mixtures, held, factorize, block=3
            )
            displacements += extension @ (own @ mixtures.T)
        return displacements

    def _extension(self, parities: tuple[int, ...]) -> Sparse:
        """The matrix from the part's unknowns to the whole body's, for a field of these parities.

        A node on a mirror is its own image. Its terms cancel in the components that must vanish.
        """
        images = np.array(self._images)
        times_its_own_image = (images == images[0]).sum(axis=0)
        # A mirror multiplies the field by its parity, and reverses the component along its axis.
        signs = np.ones((self._copies, 3))
        for copy in range(self._copies):
            for k in self._mirrors_of(copy):
                signs[copy] *= parities[k]
                signs[copy, self._mirrors[k]] *= -1
        values = signs[:, None] / times_its_own_image[:, None]
        rows = 3 * images[..., None] + np.arange(3)  # (copies, the part's nodes, 3)
        unknowns_of_part = rows[0].size
        columns = np.tile(np.arange(unknowns_of_part), self._copies)
        shape = (3 * len(self._mesh.points), unknowns_of_part)
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns)), shape=shape)

    def _held(self, extension: Sparse, clamped_nodes: Array) -> Array:
        """The part's unknowns that the mirrors hold, and the clamps or else some to steady it."""
        by_mirrors = np.flatnonzero(abs(extension).sum(axis=0) == 0)
        if len(clamped_nodes):
            is_clamped = np.repeat(np.isin(self._images[0], clamped_nodes), 3)
            return np.union1d(by_mirrors, np.flatnonzero(is_clamped))
        of_this_parity = extension.T @ rigid_motions(self._mesh.points).reshape(-1, 6)
        return np.union1d(by_mirrors, determinate_supports(of_this_parity))
