"""Constant matrices whose modes are those of a rotor in a swirling liquid."""

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.constant_drag import with_constant_drag
from fesolve.analysis.modal.modes import Modes

LEAST_SINGULAR_VALUE = 1e-6  # as a part of the largest, in fitting the matrices to some modes


def matched_to_modes(dynamics: Dynamics, modes: Modes) -> Dynamics:
    """Constant matrices that have the same `modes` as the equations with their drag.

    They are `with_constant_drag`'s, with the least δK and δC for which (δK + s δC) q makes up the
    force that each mode lacks.
    """
    constant = with_constant_drag(dynamics)
    vectors = modes.vectors
    roots = modes.s - 1j * dynamics.speed * modes.shapes.waves() if dynamics.turning else modes.s
    lacking = np.zeros_like(vectors)
    for column, (s, q) in enumerate(zip(roots, vectors.T)):
        parabola = (
            constant.K
            - dynamics.K
            + s * (constant.C - dynamics.C)
            + s**2 * (constant.M - dynamics.M)
        )
        lacking[:, column] = (dynamics.drag(s) - parabola) @ q

    # Times the root of its mass, a coordinate's velocity compares with its displacement.
    root_masses = np.sqrt(dynamics.system.mass.diagonal())
    states = np.vstack([vectors, root_masses[:, None] * vectors * roots])
    sizes = np.linalg.norm(states, axis=0)
    given = np.hstack([(states / sizes).real, (states / sizes).imag])
    wanted = np.hstack([(lacking / sizes).real, (lacking / sizes).imag])
    more_K, more_C = np.hsplit(wanted @ np.linalg.pinv(given, LEAST_SINGULAR_VALUE), 2)
    constant.K = constant.K + more_K
    constant.C = constant.C + more_C * root_masses
    return constant
