"""The harmonics, the zones and the rigid discs together, as matrices."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.factorization import factorize
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.inertia import disc_body, notch_body, recess_bodies
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.models.fourier.deformation import FourierDeformation
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.spin import harmonic_spin, in_fixed_axes, stress_stiffness
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.models.fourier.zone import PlacedZone
from fesolve.structure import (
    TURN,
    Cavity,
    Solver,
    Spin,
    Structure,
    circles,
    inertia_block,
    spin_blocks,
)

# A notch's missing mass is taken from sections that reach a radius to each side of it.
PLANES_PER_RADIUS = 4
CROSS_Z = TURN[:3, :3]  # the cross product with z

# What a zone adds to a matrix: between the harmonics and its amplitudes, and on those alone.
ZoneTerms = tuple[Sparse, Array]


def fourier_structure(
    rotor: HarmonicRotor,
    zones: Sequence[PlacedZone],
    liquid: HarmonicLiquid | None = None,
    notched: bool = True,
) -> Structure:
    """The free rotor's matrices.

    Args:
        rotor: The intact rotor.
        zones: The zones of its cracks, keyways and holes.
        liquid: The liquid whose pressure is to be meshed with it.
        notched: Whether the metal of its notches is missing.
    """
    deformation = FourierDeformation(rotor, zones, liquid)
    bodies = _RigidBodies(deformation, notched)
    stiffness = _joined(deformation, rotor.stiffness, lambda zone: zone.stiffness)
    mass = _joined(deformation, rotor.mass, lambda zone: _inertia(zone, rotor, np.eye(3)))
    mass += bodies.matrix(bodies.inertias)

    def spin(solve: Solver) -> Spin:
        turning = _spin(deformation, bodies, solve)
        return turning if zones else in_fixed_axes(turning, mass, rotor.space)

    def stiffness_of_stress(motion: Array) -> Sparse:
        if zones:
            motion = _round_motion(rotor, (stiffness @ motion)[: rotor.space.size])
        return deformation.padded(stress_stiffness(rotor, motion), square=True)

    amplitudes = deformation.size - rotor.space.size
    return Structure(
        stiffness=stiffness,
        mass=mass,
        loss=_loss(deformation),
        rigid_motions=np.pad(rotor.rigid_motions, ((0, amplitudes), (0, 0))),
        sections=deformation.sections,
        deformation=deformation,
        spin=spin,
        clamps=rotor.clamps,
        labels=_labels(deformation),
        cavity=_cavity(deformation, liquid) if liquid else None,
        factorize=_factorize,
        stress_stiffness=stiffness_of_stress,
    )


def _labels(deformation: FourierDeformation) -> Array:
    """Each unknown's number in the cracked rotor, whose zones may have more amplitudes."""
    first = deformation.rotor.space.size
    labels = [np.arange(first)]
    for zone in deformation.zones:
        labels.append(first + np.arange(zone.size))
        first += zone.solution.openings.shape[1]
    return np.concatenate(labels)


def _round_motion(rotor: HarmonicRotor, forces: Array) -> Array:
    """The motion of the rotor without its zones, under `forces` that include the reactions.

    The harmonics' share of a motion with zones is not in equilibrium, so its stress would resist
    even a rigid turn.
    """
    held = determinate_supports(rotor.rigid_motions)
    return static_response(rotor.stiffness, forces[:, None], held, _factorize)[:, 0]


def _factorize(matrix: Sparse, definite: bool = True, block: int = 1) -> Solver:
    """The axis takes unknowns from some nodes, so they do not come in blocks."""
    return factorize(matrix, definite, planar=True)


def _joined(
    deformation: FourierDeformation,
    harmonics: Sparse,
    of_zone: Callable[[PlacedZone], ZoneTerms],
    symmetry: int = 1,
) -> Sparse:
    """A matrix of the `harmonics` with each zone's terms. A `symmetry` of −1 makes it skew."""
    whole = deformation.padded(harmonics, square=True)
    if not deformation.zones:
        return whole
    terms = [of_zone(zone) for zone in deformation.zones]
    coupling = sparse.hstack([with_harmonics for with_harmonics, _ in terms], format="csr")
    on_amplitudes = sparse.csr_array(linalg.block_diag(*[own for _, own in terms]))
    border = [[None, coupling], [symmetry * coupling.T, on_amplitudes]]
    return whole + sparse.block_array(border, format="csr")


def _inertia(zone: PlacedZone, rotor: HarmonicRotor, mixture: Array) -> ZoneTerms:
    """∫ ρ v·A Φ dV, with A the 3 × 3 `mixture`, for v among the harmonics and among Φ."""
    forces = mixture @ zone.inertia
    coupling = rotor.space.loads_of(zone.mesh.points, forces)
    nodes_and_components = [0, 1]
    on_amplitudes = np.tensordot(zone.fields, forces, (nodes_and_components, nodes_and_components))
    return sparse.csr_array(coupling), on_amplitudes


def _loss(deformation: FourierDeformation) -> Sparse:
    """A zone's cracks take the least loss factor within it, so that they can feed no motion."""
    body = deformation.rotor.body
    if not body.loss_factors.any():
        return sparse.csr_array((deformation.size, deformation.size))

    def of_zone(zone: PlacedZone) -> ZoneTerms:
        factor = body.loss_factors[body.cells_between(*zone.zone.span)].min()
        coupling, own = zone.stiffness
        return factor * coupling, factor * own

    return _joined(deformation, deformation.rotor.loss, of_zone)


def _lengths_round(notches: list[Cut]) -> tuple[list[tuple[float, float]], int]:
    """The span in m that gives up each notch's mass, and how many sections stand for a span.

    Taken from one section, a wide notch's mass would exceed what its cells have.
    """
    spans = []
    planes = 1
    for cut in notches:
        first, last = cut.shape.span
        radius = cut.section.outer
        spans.append((first - radius, last + radius))
        length_in_radii = 2 + (last - first) / radius
        planes = max(planes, math.ceil(PLANES_PER_RADIUS * length_in_radii))
    return spans, planes


class _RigidBodies:
    """The rigid discs and, as negative masses, what the notches and the recesses take away.

    Attributes:
        inertias: The 6 × 6 mass matrix of each.
    """

    def __init__(self, deformation: FourierDeformation, notched: bool) -> None:
        rotor = deformation.rotor
        case = rotor.case
        discs = [disc_body(case, disc) for disc in case.discs if disc.rigid]
        notches = [cut for cut in cuts(case).values() if notched and cut.shape.removes_metal]
        spans, planes = _lengths_round(notches)
        missing = [notch_body(cut) for cut in notches]
        for body in recess_bodies(case):  # each is a thin slice, which its section can spare
            missing.append(body)
            spans.append((body.centre, body.centre))
        centres = np.array([body.centre for body in missing])
        of_missing = rotor.sections.means(centres, spans, planes)
        of_discs = deformation.sections(np.array([disc.centre for disc in discs]))
        self._rows = sparse.vstack([of_discs, deformation.padded(of_missing)], format="csr")
        bodies = discs + missing
        self.inertias = np.reshape([inertia_block(body) for body in bodies], (-1, 6, 6))

    def matrix(self, blocks: Array) -> Sparse:
        """The matrix on the unknowns of a 6 × 6 block for each body."""
        size = self._rows.shape[1]
        if not len(blocks):
            return sparse.csr_array((size, size))
        middle = sparse.csr_array(linalg.block_diag(*blocks))
        return sparse.csr_array(self._rows.T @ (middle @ self._rows))


def _spin(deformation: FourierDeformation, bodies: _RigidBodies, solve: Solver) -> Spin:
    """The spin in turning axes. The centrifugal stress is too small to count in the cracks' fields."""
    rotor = deformation.rotor
    harmonics = rotor.space.size

    def solve_harmonics(loads: Array) -> Array:
        amplitudes = deformation.size - harmonics
        on_all_unknowns = np.pad(loads, ((0, amplitudes), (0, 0)))
        return solve(on_all_unknowns)[:harmonics]

    def coriolis(zone: PlacedZone) -> ZoneTerms:
        return _inertia(zone, rotor, 2 * CROSS_Z)

    def softening(zone: PlacedZone) -> ZoneTerms:
        return _inertia(zone, rotor, CROSS_Z @ CROSS_Z)

    elastic = harmonic_spin(rotor, solve_harmonics)
    rigid = spin_blocks(bodies.inertias)
    return Spin(
        coriolis=_joined(deformation, elastic.coriolis, coriolis, symmetry=-1)
        + bodies.matrix(rigid.coriolis),
        centrifugal=_joined(deformation, elastic.centrifugal, softening)
        + bodies.matrix(rigid.centrifugal),
    )


def _cavity(deformation: FourierDeformation, liquid: HarmonicLiquid) -> Cavity:
    """The liquid meets the harmonics all along the wall, and the cracks and rigid discs locally."""
    space = deformation.rotor.space
    wall_at_zero_angle = circles(liquid.wall, np.zeros(1))
    is_rigid = deformation.on_rigid_disc(wall_at_zero_angle)
    # `padded` adds columns, so C is transposed to gain its rows for the amplitudes.
    by_pressure = liquid.harmonic_coupling(space, is_elastic=~is_rigid).T.tocsr()
    coupling = deformation.padded(by_pressure).T
    is_local = is_rigid.copy()
    for zone in deformation.zones:
        is_local |= zone.holds(liquid.wall[:, 1])
    if is_local.any():
        coupling += liquid.local_coupling(space.families, is_local, deformation.local_motion_at)
    return liquid.cavity(space.families, sparse.csr_array(coupling))
