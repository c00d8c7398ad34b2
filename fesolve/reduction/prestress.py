"""The stiffness that a steady axial load adds to the shaft, or in compression takes from it.

The axial forces and a vertical rotor's weight are solved for first. Their stress σ then adds

    K_σ = ∫ (∇u σ) : ∇v dV,    which for a slender shaft under the tension N is ∫ N w′² dz.

The loads keep their direction as the shaft bends.
"""

from dataclasses import replace
from typing import Protocol

import numpy as np
from scipy import linalg

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import InputError, OutOfReach
from fesolve.reduction.constraints import free_motions
from fesolve.reduction.loads import axial_loads
from fesolve.structure import ABOUT_X, ABOUT_Y, ALONG_Z, Structure

BALANCE = 1e-6  # axial forces balance if their sum is less than this part of their sizes
STATIC_SHAPES = 6  # each takes the error of the last one's shift further away
BUCKLING_SWEEPS = 10
BUCKLING_VECTORS = 2  # so that both planes are searched
LEAST_INDEPENDENCE = 1e-10  # of a set of unit vectors
# Nearer to buckling than this, the lowest frequency is mostly the model's own error.
MOST_OF_BUCKLING_LOAD = 0.99


class Unloaded(Protocol):
    """What is needed of the `Supported` rotor without that stiffness."""

    case: Case
    structure: Structure
    shift: float

    def elastic_forces(self, motions: Array) -> Array:
        """K with the bearings' springs, times `motions` in columns."""

    def solve(self, loads: Array) -> Array:
        """(K + σM)⁻¹ `loads`, in columns."""


def prestressed(unloaded: Unloaded) -> Structure:
    """The structure of an `unloaded` rotor, with the stiffness of its axial load.

    Raises:
        InputError: If no support takes that load, or the shaft buckles under it.
        OutOfReach: If the model has no stress, or the rotor is free to tilt.
    """
    structure = unloaded.structure
    if structure.stress_stiffness is None:
        raise OutOfReach("this model carries no axial load. Use --model beam.", "prestress")
    load = axial_loads(unloaded.case, structure)
    if not load.any():
        return structure
    _require_held(unloaded, load)
    added = structure.stress_stiffness(_static_motion(unloaded, load))
    _refuse_buckling(_part_of_buckling_load(unloaded, added))
    return replace(structure, stiffness=structure.stiffness + added)


def _require_held(unloaded: Unloaded, load: Array) -> None:
    free = free_motions(unloaded.case)
    if free[[ABOUT_X, ABOUT_Y]].any():
        raise OutOfReach(
            "the rotor is free to tilt, so the load would swing it as a pendulum. Hold it with a "
            "clamp or at two places, or remove this key.",
            "prestress",
        )
    sliding = unloaded.structure.rigid_motions[:, ALONG_Z]
    thrust = sliding @ load
    if free[ALONG_Z].any() and abs(thrust) > BALANCE * (np.abs(sliding) @ np.abs(load)):
        raise InputError(
            f"nothing takes the axial load of {thrust:.4g} N, since a pin holds only x and y. Add "
            "a bearing with 'kzz' where the thrust is taken, or a [[force]] that balances it.",
            "prestress",
        )


def _static_motion(unloaded: Unloaded, load: Array) -> Array:
    """K⁻¹ `load`, by Ritz's method on the shapes that the factors of K + σM give."""
    mass = unloaded.structure.mass
    shapes = _orthonormal(unloaded.solve(load[:, None]))
    for _ in range(STATIC_SHAPES):
        shapes = _orthonormal(np.hstack([shapes, _unit(unloaded.solve(mass @ shapes[:, -1:]))]))
    basis = _of_unit_energy(unloaded, shapes)
    return basis @ (basis.T @ load)


def _part_of_buckling_load(unloaded: Unloaded, added: Sparse) -> float:
    """The largest λ of −K_σ u = λ K u, by Ritz's method on a Krylov space. At 1 the shaft buckles."""
    noise = np.random.default_rng(0).standard_normal((added.shape[0], BUCKLING_VECTORS))
    block = unloaded.solve(unloaded.structure.mass @ noise)
    blocks = []
    for _ in range(BUCKLING_SWEEPS):
        block = _unit(unloaded.solve(added @ block))
        blocks.append(block)
    basis = _of_unit_energy(unloaded, _orthonormal(np.hstack(blocks)))
    return float(linalg.eigvalsh(-basis.T @ (added @ basis)).max())


def _refuse_buckling(part: float) -> None:
    if part > MOST_OF_BUCKLING_LOAD:
        raise InputError(
            f"the shaft buckles: its axial load is {part:.3g} times the buckling load, and the "
            f"limit is {MOST_OF_BUCKLING_LOAD}. Lower the load, or add a support.",
            "prestress",
        )


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), np.finfo(float).tiny)


def _orthonormal(vectors: Array) -> Array:
    """Orthonormal vectors in the order given, less any that adds nothing to those before it."""
    q, r = np.linalg.qr(_unit(vectors))
    return q[:, np.abs(r.diagonal()) > LEAST_INDEPENDENCE]


def _of_unit_energy(unloaded: Unloaded, shapes: Array) -> Array:
    """Mixtures of some shapes that are orthonormal in K, without sliding or turning freely."""
    stiffness = shapes.T @ unloaded.elastic_forces(shapes)
    shifted = stiffness + unloaded.shift * shapes.T @ (unloaded.structure.mass @ shapes)
    # Each energy is ω² / (ω² + σ), which is rounding error for a rigid motion.
    energies, mixtures = linalg.eigh(stiffness, shifted)
    is_elastic = energies > BALANCE
    return shapes @ (mixtures[:, is_elastic] / np.sqrt(energies[is_elastic]))
