"""What spin adds to the harmonics. It couples only the two families of one harmonic."""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.harmonics import RADIAL
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.space import AXISYMMETRIC, HarmonicSpace, block_diagonal
from fesolve.structure import RoundSpin, Solver, Spin

# On the components (U, V, W).
CROSS_Z = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 0]])
EXCHANGE = np.abs(CROSS_Z)  # U with V
# A quarter of a wave turns the cosine family into the sine one, and that into minus the first.
QUARTER_WAVE = np.array([[0.0, -1], [1, 0]])


def harmonic_spin(rotor: HarmonicRotor, solve: Solver) -> Spin:
    """The Coriolis force 2ρ z × u̇, the softening ρ z × (z × u), and the centrifugal stress.

    Args:
        rotor: The intact rotor.
        solve: Gives the static displacement under loads on the harmonics.
    """
    space = rotor.space
    body = rotor.body
    softening = space.matrix(lambda m: body.mass(m, CROSS_Z @ CROSS_Z))

    radii = np.zeros((len(space.families), len(body.plane.nodes), 3))
    radii[space.families.index(AXISYMMETRIC), :, RADIAL] = body.plane.nodes[:, 0]
    centrifugal_load = -softening @ (space.from_nodal @ radii.reshape(-1, 1))
    prestress = stress_stiffness(rotor, solve(centrifugal_load))

    # z × u turns u_r into u_θ. For m > 0 these are a quarter of a wave apart, in the other family.
    coriolis = [space.restricted(0, body.mass(0, 2 * CROSS_Z))]
    for m in range(1, space.highest + 1):
        coriolis.append(sparse.kron(-QUARTER_WAVE, space.restricted(m, body.mass(m, 2 * EXCHANGE))))
    return Spin(block_diagonal(coriolis), softening + prestress)


def stress_stiffness(rotor: HarmonicRotor, motion: Array) -> Sparse:
    """What the stress of a static `motion` of the harmonics adds to K. Only harmonic 0 counts."""
    space = rotor.space
    body = rotor.body
    swelling = space.nodal(motion)[space.families.index(AXISYMMETRIC)].ravel()
    return space.matrix(
        lambda m: body.plane.prestress(
            m, body.moduli * space.is_active[m], body.poisson_ratios, swelling
        )
    )


def in_fixed_axes(spin: Spin, mass: Sparse, space: HarmonicSpace) -> RoundSpin:
    """The spin of a round rotor in both kinds of axes.

    Let J be the rate at which a field changes as it is turned about z. A motion that has the rate s
    in fixed axes has s − ΩJ in turning ones. Putting that into s² M + s Ω C + Ω² N, with the
    Coriolis matrix C and the centrifugal one N, gives

        gyroscopic = C − 2 M J        stiffening = N + M J² − C J
    """
    harmonic = space.harmonic_of_unknown
    quarter_waves = _quarter_waves(harmonic)
    J = sparse.diags_array(harmonic.astype(float)) @ quarter_waves
    return RoundSpin(
        coriolis=spin.coriolis,
        centrifugal=spin.centrifugal,
        gyroscopic=spin.coriolis - 2 * mass @ J,
        turn=sparse.diags_array((harmonic == 1).astype(float)) @ quarter_waves,
        stiffening=spin.centrifugal + (mass @ J - spin.coriolis) @ J,
    )


def _quarter_waves(harmonic_of_unknown: Array) -> Sparse:
    """The matrix that turns each harmonic but 0 by a quarter of its wave."""
    axisymmetric, *in_pairs = np.bincount(harmonic_of_unknown)
    blocks = [sparse.kron(QUARTER_WAVE, sparse.eye_array(count // 2)) for count in in_pairs]
    return block_diagonal([sparse.csr_array((axisymmetric, axisymmetric)), *blocks])
