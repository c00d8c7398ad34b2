"""Unsteady Stokes flow round a body of revolution, one circumferential harmonic at a time.

    s v = ∇·(−p I/ρ + 2ν ε(v)),    ∇·v = 0,    v = the wall's velocity on the wall

v is the velocity and p the pressure of a motion exp(st), ε the strain rate, ρ the density and ν the
kinematic viscosity. Harmonic m is the velocity (a cos mθ, b sin mθ, c cos mθ) along (r, θ, z).
Bending drives harmonic 1. Torsion and axial motion drive harmonic 0, in which b is the swirl.
"""

import logging

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.stokes_forms import RADIAL, SWIRL, FlowSpace
from fesolve.elements.liquid.stokes_projection import DrivenFlow, ProjectedFlow, project
from fesolve.elements.liquid.wall import wall_motions
from fesolve.geometry import Ring, Tank
from fesolve.meshing.half_plane import HalfPlaneMesh, mesh_half_plane

log = logging.getLogger(__name__)
DECADES_PER_SHIFT = 1.2  # of k²
DECADES_BEYOND = 1.5  # past the largest k², so that the added mass nears its inviscid limit
SAMPLES_PER_EDGE = 3


def solve_flow(
    tank: Tank, wet: list[Ring], wavenumbers: tuple[float, float], profile: Array
) -> dict[str, Array]:
    """Mesh the liquid, and find its flow for every motion of `wall_motions`.

    Args:
        tank: The liquid's extent.
        wet: The rotor's outline within it.
        wavenumbers: The least and the greatest |k| = √(ω/ν) to resolve, in 1/m.
        profile: Points (r, z) at which to keep the velocity, besides the mesh's own.

    Returns:
        Plain arrays for the cache: the mesh's "points" and "triangles", the wall's "samples" and
        their "areas", and each field of a `Harmonic` with 0 or 1 after its name.
    """
    log.info("Solving the viscous flow")
    mesh = mesh_half_plane(tank, wet, thinnest=2 / wavenumbers[1])
    space = FlowSpace(mesh)
    samples, areas = _wall_samples(mesh)
    arrays = {
        "points": mesh.points,
        "triangles": mesh.triangles,
        "samples": samples,
        "areas": areas,
    }
    at_points = sparse.vstack([space.at_vertices(), space.interpolation(profile)])
    # The same interpolation, for each of a node's three unknowns.
    to_kept_points = sparse.kron(at_points, sparse.eye_array(3), format="csr")
    for m in (0, 1):
        flow = _solve_harmonic(space, wet, m, tank.is_closed, _shifts(wavenumbers), to_kept_points)
        velocity = np.hstack([flow.steady, flow.decaying]).reshape(at_points.shape[0], 3, -1)
        velocity[:, SWIRL] -= m * velocity[:, RADIAL]  # from the unknown b + m a to b
        arrays[f"drag{m}"] = flow.drag
        arrays[f"mass{m}"] = flow.mass
        arrays[f"rates{m}"] = flow.rates
        arrays[f"weights{m}"] = flow.weights
        arrays[f"flux{m}"] = flow.flux
        arrays[f"velocity{m}"] = velocity.astype(np.float32)
    return arrays


def _shifts(wavenumbers: tuple[float, float]) -> Array:
    """The real k² at which the flow is solved, in 1/m²."""
    lowest = 2 * np.log10(wavenumbers[0])
    highest = 2 * np.log10(wavenumbers[1]) + DECADES_BEYOND
    steps = int(np.ceil((highest - lowest) / DECADES_PER_SHIFT))
    return np.logspace(lowest, highest, steps + 1)


def _wall_samples(mesh: HalfPlaneMesh) -> tuple[Array, Array]:
    """Gauss points (r, z) on the rotor's wall, and the area in m² of the ring that each stands for."""
    abscissae, weights = np.polynomial.legendre.leggauss(SAMPLES_PER_EDGE)
    start, end = np.moveaxis(mesh.points[mesh.rotor], 1, 0)
    samples = np.concatenate([start + (x + 1) / 2 * (end - start) for x in abscissae])
    lengths = np.outer(weights / 2, np.linalg.norm(end - start, axis=1)).ravel()
    return samples, 2 * np.pi * samples[:, 0] * lengths


def _solve_harmonic(
    space: FlowSpace,
    wet: list[Ring],
    m: int,
    is_closed: bool,
    shifts: Array,
    to_kept_points: Sparse,
) -> ProjectedFlow:
    """Solve harmonic m for each of the wall's motions.

    Args:
        space: The finite elements.
        wet: The rotor's outline within the liquid.
        m: 0 or 1.
        is_closed: Whether the liquid cannot give way when the wall changes its volume.
        shifts: The real k² = s/ν at which the flow is solved, in 1/m².
        to_kept_points: The matrix from all unknowns to the velocities that are to be kept.
    """
    matrices = space.matrices(m)
    is_free = space.free_unknowns(m)
    wall = wall_unknowns(space, wet, m)

    def flow_of(components: Array, changes_volume: bool) -> ProjectedFlow:
        """The flow in those of the components (r, θ, z) that are marked True."""
        free = np.flatnonzero(is_free & components)
        driving = (wall * components[:, None]).reshape(is_free.size, -1)
        problem = DrivenFlow(matrices, free, driving, is_closed and changes_volume)
        return project(problem, shifts, to_kept_points)

    if m == 1:
        all_components = np.ones(3, dtype=bool)
        return flow_of(all_components, changes_volume=False)
    # The swirl and the flow in the plane do not act on each other, and are cheaper apart.
    is_swirl = np.arange(3) == SWIRL
    return flow_of(~is_swirl, changes_volume=True) + flow_of(is_swirl, changes_volume=False)


def wall_unknowns(space: FlowSpace, wet: list[Ring], m: int) -> Array:
    """The unknowns of each wall motion, which are zero off the wall: (nodes, 3, motions)."""
    r, z = space.nodes[space.on_rotor].T
    motions = wall_motions(wet, m, r, z)
    motions[:, SWIRL] += m * motions[:, RADIAL]  # from b to the unknown b + m a
    unknowns = np.zeros((len(space.nodes), *motions.shape[1:]))
    unknowns[space.on_rotor] = motions
    return unknowns * space.allowed_by_axis(m)[:, :, None]
