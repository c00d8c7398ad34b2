"""The beam's mass and the forces of its spin, summed over rigid slices and rigid bodies."""

import functools

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.geometry.inertia import Body
from fesolve.models.beam.elements import Elements
from fesolve.models.beam.motions import RODS, TILTS, diagonal, transposed
from fesolve.structure import ABOUT_Z, TURN, RoundSpin, inertia_block, spin_blocks


class Inertia:
    """Matrices of the form Σ Nᵀ B N, where B is a 6 × 6 of one slice or body that moves by N u.

    Args:
        elements: The elements, which give the slices and N.
        bodies: Rigid bodies, each of which moves with the section at its centre.
        rotary_inertia: Whether the slices resist tilting, and have gyroscopic moments.

    Attributes:
        of_slices: The six inertias that each slice is given.
        slice_shapes: N of each slice, on the twelve unknowns of its element.
    """

    def __init__(self, elements: Elements, bodies: list[Body], rotary_inertia: bool) -> None:
        self.elements = elements
        self._rotary_inertia = rotary_inertia
        self.of_slices = elements.slices.inertias.copy()
        if not rotary_inertia:
            self.of_slices[:, TILTS] = 0
        self._of_bodies = np.reshape([inertia_block(body) for body in bodies], (-1, 6, 6))
        self.slice_shapes = elements.slice_shapes()

        # Of the slices, then of the bodies.
        self._element = elements.slices.element
        self._shapes = self.slice_shapes
        if bodies:
            element, shapes = elements.shapes(np.array([body.centre for body in bodies]))
            self._element = np.concatenate([self._element, element])
            self._shapes = np.concatenate([self._shapes, shapes])

    def mass(self, intact: "Inertia") -> Sparse:
        """M: the consistent mass, plus the `rod_correction` of the `intact` rotor.

        Taking the correction from the intact rotor keeps it from jumping as a crack passes a node.
        """
        blocks = np.concatenate([diagonal(self.of_slices), self._of_bodies])
        return self.elements.assemble(self._in_each_element(blocks) + intact.rod_correction)

    def spin(self) -> RoundSpin:
        """The Coriolis, centrifugal and gyroscopic matrices."""
        of_slices = self.of_slices.copy()
        if not self._rotary_inertia:
            of_slices[:, ABOUT_Z] = 0
        blocks = spin_blocks(np.concatenate([diagonal(of_slices), self._of_bodies]))
        each_node = sparse.eye_array(len(self.elements.nodes))
        return RoundSpin(
            coriolis=self.elements.assemble(self._in_each_element(blocks.coriolis)),
            centrifugal=self.elements.assemble(self._in_each_element(blocks.centrifugal)),
            gyroscopic=self.elements.assemble(self._in_each_element(blocks.gyroscopic)),
            turn=sparse.kron(each_node, TURN, format="csr"),
            stiffening=sparse.csr_array((self.elements.size, self.elements.size)),
        )

    def _in_each_element(self, blocks: Array) -> Array:
        """Σ Nᵀ B N as a 12 × 12 for each element."""
        terms = transposed(self._shapes) @ blocks @ self._shapes
        return self.elements.gather(terms, self._element)

    @functools.cached_property
    def rod_correction(self) -> Array:
        """Σ m (N − N̄)ᵀ (N − N̄) of each element in stretching and twisting, with N̄ the mean of N.

        In a plain rod that is m/12 [[1, −1], [−1, 1]]. It turns the consistent mass into the mean
        of that and the lumped mass, with which the error falls as h⁴ and not as h².
        """
        gather = self.elements.gather
        masses = self.of_slices[:, RODS, None]
        shapes = self.slice_shapes[:, RODS]
        element = self.elements.slices.element
        mean = gather(masses * shapes, element) / gather(masses, element)
        about_mean = shapes - mean[element]
        return gather(transposed(about_mean) @ (masses * about_mean), element)
