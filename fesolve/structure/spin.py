"""What spinning at the speed Ω adds to a rotor's dynamic stiffness s² M + K."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.structure.kinematics import ABOUT_X, ABOUT_Y, ABOUT_Z, TURN


@dataclass(frozen=True, eq=False)
class Spin:
    """In axes that turn with the shaft, spin adds s Ω `coriolis` + Ω² `centrifugal`.

    A rotor that is not round has constant matrices in those axes only.
    """

    coriolis: Sparse
    centrifugal: Sparse


@dataclass(frozen=True, eq=False)
class RoundSpin(Spin):
    """A round rotor has a form in fixed axes too, s Ω `gyroscopic` + Ω² `stiffening`.

    Attributes:
        gyroscopic: G, which is skew-symmetric.
        turn: J, which turns a lateral motion by 90° about z.
        stiffening: What the centrifugal stress adds. It is zero while sections stay rigid.
    """

    gyroscopic: Sparse
    turn: Sparse
    stiffening: Sparse


def spin_of(mass: Sparse, gyroscopic: Sparse, turn: Sparse) -> RoundSpin:
    """The spin of a round rotor with rigid sections, from its M, G and J in fixed axes.

    Turning axes see s + ΩJ in the place of s, so s² M + s Ω G becomes

        s² M + s Ω (2 M J + G) + Ω² (M J + G) J
    """
    return RoundSpin(
        coriolis=2 * mass @ turn + gyroscopic,
        centrifugal=(mass @ turn + gyroscopic) @ turn,
        gyroscopic=gyroscopic,
        turn=turn,
        stiffening=0 * gyroscopic,
    )


def spin_blocks(inertia: Array) -> RoundSpin:
    """The spin of rigid slices as 6 × 6 blocks, from their blocks of `inertia`: (..., 6, 6)."""
    polar = inertia[..., ABOUT_Z, ABOUT_Z]
    gyroscopic = np.zeros_like(inertia)
    gyroscopic[..., ABOUT_X, ABOUT_Y] = polar
    gyroscopic[..., ABOUT_Y, ABOUT_X] = -polar
    return spin_of(inertia, gyroscopic, TURN)
