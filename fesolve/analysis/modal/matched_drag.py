"""Constant matrices whose modes are those of a rotor in a swirling liquid."""

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.constant_drag import with_constant_drag
from fesolve.analysis.modal.modes import Modes
from fesolve.arrays import Array

LEAST_SINGULAR_VALUE = 1e-6  # as a part of the largest, in fitting the matrices to some modes


def matched_to_modes(dynamics: Dynamics, modes: Modes) -> Dynamics:
    """Constant matrices that have the same `modes` as the equations with their drag.

    They are `with_constant_drag`'s, with the least δK and δC for which (δK + s δC) q makes up the
    force that each mode lacks.
    """
    constant = with_constant_drag(dynamics)
    vectors = modes.vectors
    roots = modes.s
    if dynamics.turning:  # the modes give their roots in fixed axes
        roots = roots - 1j * dynamics.speed * modes.shapes.waves()
    lacking = _lacking_forces(dynamics, constant, roots, vectors)

    # Times the root of its mass, a coordinate's velocity compares with its displacement.
    root_masses = np.sqrt(dynamics.system.mass.diagonal())
    states = np.vstack([vectors, root_masses[:, None] * vectors * roots])
    sizes = np.linalg.norm(states, axis=0)
    # δK and δC are real, so each mode gives one equation by its real part and one by its imaginary.
    inverse = np.linalg.pinv(_as_real_columns(states / sizes), LEAST_SINGULAR_VALUE)
    more_K, more_C = np.hsplit(_as_real_columns(lacking / sizes) @ inverse, 2)
    constant.K = constant.K + more_K
    constant.C = constant.C + more_C * root_masses
    return constant


def _lacking_forces(dynamics: Dynamics, constant: Dynamics, roots: Array, vectors: Array) -> Array:
    """For each mode, in columns, the true drag's force less that of the `constant` matrices."""
    spring = constant.K - dynamics.K
    damper = constant.C - dynamics.C
    mass = constant.M - dynamics.M
    lacking = np.zeros_like(vectors)
    for column, (s, q) in enumerate(zip(roots, vectors.T)):
        constant_drag = spring + s * damper + s**2 * mass
        lacking[:, column] = (dynamics.drag(s) - constant_drag) @ q
    return lacking


def _as_real_columns(columns: Array) -> Array:
    return np.hstack([columns.real, columns.imag])
