"""The energy that a crack releases as its front advances, by the domain integral.

If the material round the front is displaced by a field θ that leaves the free surfaces in place,

    ∫ G θ·n ds = ∫ (σ : ∇u ∇θ − ½ σ : ε div θ) dV

where G is the energy released per unit of new area, and n the front's normal (Destuynder's G-θ
method). G is a quadratic form in the loads, so each pair of loads has its own. It is sought as a
polynomial along the front, with one θ for each term. The error is that of the energy, which is far
less than that of the displacements near the front.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fesolve.arrays import Array
from fesolve.fem.forms import lame
from fesolve.meshing.element import gauss_points, shape_gradient
from fesolve.meshing.tetra import Tetrahedra

RIGID_CORE = 1 / 3  # of θ's reach; the singular cells at the front move without distortion


@dataclass(frozen=True, eq=False)
class SampledFront:
    """Closely and evenly spaced places on a front.

    Attributes:
        points: (places, 3), where they are.
        normals: (places, 3), the unit vectors along which they advance.
        spacing: The length of front that each stands for.
        reach: (places,), how far each is from the nearest free or loaded surface.
    """

    points: Array
    normals: Array
    spacing: float
    reach: Array


class DomainIntegral:
    """Gives G along a front from displacements of the `body` round it, with E = 1."""

    def __init__(self, body: Tetrahedra, front: SampledFront, poisson_ratio: float) -> None:
        self._front = front
        self._lame = lame(np.array(1.0), np.array(poisson_ratio))
        distance, self._nearest = KDTree(front.points).query(body.points)
        fading = (1 - distance / front.reach[self._nearest]) / (1 - RIGID_CORE)
        share = np.clip(fading, 0, 1)
        self._motion = share[:, None] * front.normals[self._nearest]

        moved = Tetrahedra(body.points, body.cells[share[body.cells].any(axis=1)])
        jacobians = moved.jacobians(gauss_points())
        self._cells = moved.cells
        # For each cell, Gauss point and node, the shape function's gradient in x, y and z.
        self._slopes = shape_gradient(gauss_points()) @ np.linalg.inv(jacobians)
        reference_volume = 1 / 6
        self._weights = moved.gauss_determinants * reference_volume / len(gauss_points())

    def release_rate(self, first: Array, second: Array, terms: Array) -> Array:
        """The coefficients of G for a pair of loads.

        Args:
            first: (nodes, 3), the displacements under one load.
            second: Those under the other, which may be the same.
            terms: (places, terms), the functions along the front of which G is a sum.
        """
        front = self._front
        # Near the ends the integral has few cells to work with, so those count for less.
        tests = terms * front.reach[:, None]
        released = self._release_by_node(first, second) @ tests[self._nearest]
        return np.linalg.solve(front.spacing * tests.T @ terms, released)

    def _release_by_node(self, first: Array, second: Array) -> Array:
        """The energy released by each node's own part of θ, through Eshelby's tensor."""
        gradient_1, stress_1 = self._gradient_and_stress(first)
        gradient_2, stress_2 = self._gradient_and_stress(second)
        energy = (stress_1 * gradient_2).sum(axis=(-2, -1), keepdims=True) / 2
        eshelby = (stress_1 @ gradient_2 + stress_2 @ gradient_1) / 2 - energy * np.eye(3)
        cell_forces = np.einsum("cq,cqnk->cnk", self._weights, self._slopes @ eshelby)
        forces = np.zeros_like(self._motion)
        np.add.at(forces, self._cells, cell_forces)
        return (forces * self._motion).sum(axis=1)

    def _gradient_and_stress(self, displacements: Array) -> tuple[Array, Array]:
        """∂uᵢ/∂xⱼ and σᵢⱼ at the Gauss points: (cells, points, 3, 3) each."""
        lam, mu = self._lame
        gradient = np.einsum("cni,cqnj->cqij", displacements[self._cells], self._slopes)
        dilatation = np.einsum("cqii->cq", gradient)[..., None, None]
        stress = lam * dilatation * np.eye(3) + mu * (gradient + np.swapaxes(gradient, -2, -1))
        return gradient, stress
