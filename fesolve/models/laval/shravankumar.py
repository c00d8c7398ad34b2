"""The Laval rotors of Shravankumar 2014, with two or four degrees of freedom.

With v = (x + iy, the complex slope), a weight-dominant crack that opens by s(θ) is a force:

    M v″ + (C − iΩG) v′ + K v = ΔK v₀ Σ pₙ exp(in(θ + α)) + unbalance        K v₀ = weight
"""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing, Opening
from fesolve.parts.laval import Laval
from fesolve.structure import TURN, Structure, rotation, spin_of


def force_coefficients(law: str, orders: Array) -> Array:
    """pₙ of s cos θ exp(iθ) = ½ s (1 + exp(2iθ))."""

    def opening(n: Array) -> Array:
        if law == "switching":
            return np.where(n % 2, np.sinc(n / 2) / 2, (n == 0) / 2)
        return (n == 0) / 2 + (np.abs(n) == 1) / 4 if law == "cosine" else (n == 0) * 1.0

    return (opening(orders) + opening(orders - 2)) / 2


def _on_section(laval: Laval, key: str, planes: int = 2) -> Array:
    """A coefficient as a 6 × 6 on the disc's motions. The slopes are θy along x and −θx along y."""
    own = np.array(laval.matrix(key))
    along_x = np.eye(6)[[0, 4][: len(own)]]
    return sum(rows.T @ own @ rows for rows in (along_x, along_x @ TURN.T)[:planes])


def laval_structure(case: Case, cracked: bool) -> Structure:
    laval = case.lumped
    assert laval is not None
    unknowns = np.eye(6)[:, [0, 1, 3, 4][: 2 * len(laval.mass)]]
    mass, stiffness, damping = (_on_section(laval, key) for key in ("mass", "stiffness", "damping"))
    for crack in case.open_cracks.values() if cracked else ():
        turn = rotation(crack.angle)
        stiffness = stiffness - turn @ _on_section(laval, "stiffness_loss", 1) @ turn.T
    gyroscopic = np.zeros((6, 6))
    gyroscopic[3, 4], gyroscopic[4, 3] = laval.polar_inertia, -laval.polar_inertia
    M, K, C, G, J = (
        sparse.csr_array(unknowns.T @ matrix @ unknowns)
        for matrix in (mass, stiffness, damping, gyroscopic, TURN)
    )
    return Structure(
        stiffness=K,
        mass=M,
        loss=0 * K,
        damping=(C, C @ J),
        rigid_motions=unknowns.T,
        sections=lambda z: sparse.csr_array(np.tile(unknowns, (len(z), 1))),
        spin=lambda _: spin_of(M, G, J),
    )


def laval_crack(case: Case) -> Breathing:
    """The force that the crack withholds, from the disc's motion in crack axes."""
    assert case.lumped is not None
    law = case.crack[0].breathing if case.crack else "open"
    if law == "contact":
        raise OutOfReach(
            "'contact' needs the crack's shape, which a [lumped] rotor lacks. Use 'cosine'.",
            "crack.0.breathing",
        )
    loss = _on_section(case.lumped, "stiffness_loss", 1)
    return Opening(law, loss, 0 * loss, np.eye(6)[:2], ramp=1e-9)


def weight_dominant_force(case: Case, sag: Array, count: int) -> Array:
    """The crack's force on the disc for its six static motions: amplitudes at orders 0 to `count`."""
    assert case.lumped is not None
    if not case.open_cracks:
        return np.zeros((count + 1, 6), dtype=complex)
    crack, n = case.crack[0], np.arange(count + 1)
    down = np.arctan2(sag[1], sag[0])  # which a steady force may turn away from x
    force = rotation(down) @ _on_section(case.lumped, "stiffness_loss", 1) @ rotation(-down) @ sag
    forward, backward = (force_coefficients(crack.breathing, sense * n) for sense in (1, -1))
    whirls = np.outer(forward, force - 1j * TURN @ force) + np.outer(
        backward, force + 1j * TURN @ force
    )
    return whirls * np.where(n, np.exp(1j * n * (crack.angle - down)), 0.5)[:, None]
