"""The Laval rotors of Shravankumar 2014, with two or four degrees of freedom.

Let v hold the disc's deflection x + iy and its slope, and let the shaft have turned by θ. A crack
at the angle α takes the stiffness ΔK away in its weak plane, as far as it is open. If the sag v₀
alone decides how far that is, the crack is a known force ("weight dominance"):

    M v″ + (C − iΩG) v′ + K v = ΔK v₀ Σ pₙ exp(in(θ + α)) + unbalance        K v₀ = weight
"""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing, Opening
from fesolve.parts.laval import Laval
from fesolve.structure import (
    ABOUT_X,
    ABOUT_Y,
    ALONG_X,
    ALONG_Y,
    TURN,
    OwnSupports,
    PlaneSections,
    Structure,
    rotation,
    spin_of,
)

# A switching crack opens over so narrow a range of directions that it does so at once.
SUDDEN = 1e-9


def force_coefficients(law: str, orders: Array) -> Array:
    """The Fourier coefficients pₙ of a weight-dominant crack's force (Shravankumar 2014).

    The sag's part in the weak plane is cos θ, the force turns with the crack, and the crack is
    open by s(θ). So Σ pₙ exp(inθ) = s cos θ exp(iθ) = ½ s (1 + exp(2iθ)).

    Args:
        law: The crack's `breathing`: "open", "switching" or "cosine".
        orders: The whole numbers n. A negative order whirls backward.
    """
    return (_opening_coefficients(law, orders) + _opening_coefficients(law, orders - 2)) / 2


def _opening_coefficients(law: str, orders: Array) -> Array:
    """The Fourier coefficients of s(θ), which is 1 when the crack is open and 0 when it is shut."""
    is_mean = orders == 0
    if law == "switching":  # 1 where cos θ > 0
        is_odd = orders % 2 == 1
        return np.select([is_mean, is_odd], [0.5, np.sinc(orders / 2) / 2])
    if law == "cosine":  # (1 + cos θ)/2
        return np.select([is_mean, np.abs(orders) == 1], [0.5, 0.25])
    return np.where(is_mean, 1.0, 0.0)


def _in_x_plane(laval: Laval, key: str) -> Array:
    """The coefficient `key` as a 6 × 6 on the disc's deflection along x and its slope θy."""
    coefficient = np.array(laval.matrix(key))
    motions = [ALONG_X, ABOUT_Y][: len(coefficient)]
    matrix = np.zeros((6, 6))
    matrix[np.ix_(motions, motions)] = coefficient
    return matrix


def _in_both_planes(laval: Laval, key: str) -> Array:
    """The coefficient `key` as a 6 × 6 that acts alike along x and along y."""
    in_x_plane = _in_x_plane(laval, key)
    return in_x_plane + TURN @ in_x_plane @ TURN.T


def _stiffness_loss(laval: Laval, angle: float = 0.0) -> Array:
    """ΔK as a 6 × 6, for an open crack whose mouth faces `angle` in rad from x."""
    turn = rotation(angle)
    return turn @ _in_x_plane(laval, "stiffness_loss") @ turn.T


def laval_structure(case: Case, cracked: bool) -> Structure:
    """The matrices on the disc's x and y and, with four degrees of freedom, its θx and θy."""
    laval = case.lumped
    assert laval is not None
    kept = [ALONG_X, ALONG_Y, ABOUT_X, ABOUT_Y][: 2 * len(laval.mass)]
    disc_motions = np.eye(6)[:, kept]

    def on_unknowns(matrix: Array) -> Sparse:
        return sparse.csr_array(matrix[np.ix_(kept, kept)])

    def sections(z: Array) -> Sparse:
        return sparse.csr_array(np.tile(disc_motions, (len(z), 1)))

    stiffness = _in_both_planes(laval, "stiffness")
    if cracked:
        for crack in case.open_cracks.values():
            stiffness -= _stiffness_loss(laval, crack.angle)
    gyroscopic = np.zeros((6, 6))
    gyroscopic[ABOUT_X, ABOUT_Y] = laval.polar_inertia
    gyroscopic[ABOUT_Y, ABOUT_X] = -laval.polar_inertia
    mass = on_unknowns(_in_both_planes(laval, "mass"))
    damping = on_unknowns(_in_both_planes(laval, "damping"))
    turn = on_unknowns(TURN)
    return Structure(
        stiffness=on_unknowns(stiffness),
        mass=mass,
        loss=on_unknowns(np.zeros((6, 6))),
        own_supports=OwnSupports(damping, damping @ turn),
        rigid_motions=disc_motions.T,
        sections=sections,
        deformation=PlaneSections(case, sections),
        spin=lambda _: spin_of(mass, on_unknowns(gyroscopic), turn),
    )


def laval_crack(case: Case) -> Breathing:
    """The force s ΔK v that the crack withholds, from the disc's motion v in crack axes.

    Raises:
        OutOfReach: If the crack breathes by contact.
    """
    assert case.lumped is not None
    law = case.crack[0].breathing if case.crack else "open"
    if law == "contact":
        raise OutOfReach(
            "'contact' needs the crack's shape, which a [lumped] rotor lacks. Use 'cosine'.",
            "crack.0.breathing",
        )
    when_open = _stiffness_loss(case.lumped)
    when_shut = np.zeros((6, 6))
    deflection = np.eye(6)[[ALONG_X, ALONG_Y]]  # whose direction decides the opening
    return Opening(law, when_open, when_shut, deflection, ramp=SUDDEN)


def weight_dominant_force(case: Case, sag: Array, count: int) -> Array:
    """The crack's force on the disc, ΔK v₀ Σ pₙ exp(in(θ + α)), as a real series.

    Args:
        case: A rotor that is given as `[lumped]`.
        sag: v₀, the disc's six static motions in m and rad.
        count: The highest order.

    Returns:
        The six complex amplitudes Fₙ for each order n from 0 to `count`, in N and N m. The force
        is the real part of Σ Fₙ exp(inθ).
    """
    assert case.lumped is not None
    if not case.open_cracks:
        return np.zeros((count + 1, 6), dtype=complex)
    crack = case.crack[0]
    orders = np.arange(count + 1)
    # A steady force may turn the sag away from x, and the crack's angle counts from the sag.
    sag_angle = np.arctan2(sag[ALONG_Y], sag[ALONG_X])
    force = _stiffness_loss(case.lumped, sag_angle) @ sag
    forward = np.outer(force_coefficients(crack.breathing, orders), force - 1j * TURN @ force)
    backward = np.outer(force_coefficients(crack.breathing, -orders), force + 1j * TURN @ force)
    phases = np.exp(1j * orders * (crack.angle - sag_angle))
    phases[0] = 0.5  # order 0 is in both whirls
    return (forward + backward) * phases[:, None]
