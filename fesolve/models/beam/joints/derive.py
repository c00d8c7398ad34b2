"""Solve one joint on the half-plane, and keep what a beam needs of it.

The piece is free, and each load on it is balanced at its first section. So every motion here is
relative to that section, as in a cantilever, though nothing holds the section flat. A port is a
section at which a load is applied and a motion is read; `JointSolution` lists them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs

from fesolve.arrays import Array, Sparse
from fesolve.errors import SolverError
from fesolve.models.beam.joints.fit import Energy, flexibility_at, nearest_rising
from fesolve.models.beam.joints.joint import Joint, material_constants
from fesolve.models.beam.joints.record import JointSolution
from fesolve.models.beam.joints.shape import Stations
from fesolve.models.beam.joints.solid import JointSolid, Plane
from fesolve.structure import ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Z, TURN, factorize_small, transport

# A section's two rigid motions in the harmonics 0 and 1, as rows on its six.
MOTIONS = (np.eye(6)[[ALONG_Z, ABOUT_Z]], np.eye(6)[[ALONG_X, ABOUT_Y]])
HIGHEST_HARMONIC = 24  # in which a mode that the beam lacks is sought
MODE_TOLERANCE = 1e-3
BALANCE = 1e-4  # to which energy and work must agree, or rounding has spoilt the solution
NEARLY_RIGID = 1e-10  # the give of a constraint, so that two on one section can both hold

Solve = Callable[[Array], Array]


class Sections:
    """The sections of a joint's piece at which loads act and motions are read.

    Attributes:
        z: The stations.
        lengths: The length of the joint that each station stands for.
        whole: The whole section at each station.
        shaft: The shaft's part of it.
        ends: The first and the last section of the piece.
        length: The piece's length.
    """

    def __init__(self, solid: JointSolid, stations: Stations) -> None:
        joint = solid.joint
        self.z = stations.z(joint)
        self.length = joint.bands[-1].z1
        gaps = np.diff(self.z)
        self.lengths = (np.append(0, gaps) + np.append(gaps, 0)) / 2
        self.bands = [joint.bands[index] for index in stations.band]
        self.whole = [solid.plane(band.rings, z) for band, z in zip(self.bands, self.z)]
        self.shaft = [
            solid.plane([band.shaft], z) if band.discs else whole
            for band, z, whole in zip(self.bands, self.z, self.whole)
        ]
        # A clamp at an end loads the shaft alone. Else the end stands for the rotor's mass.
        self.ends = [
            solid.plane([band.shaft] if z in joint.clamps else band.rings, z)
            for band, z in ((joint.bands[0], 0.0), (joint.bands[-1], self.length))
        ]

    @property
    def port_z(self) -> Array:
        """Where the ports are: the stations twice over, and the far end."""
        return np.concatenate([self.z, self.z, [self.length]])

    def port_rows(self, harmonic: int) -> Sparse:
        """The rows that give each port's two motions, less those that the first section gives it."""
        means = _means([*self.whole, *self.shaft, self.ends[1]], harmonic)
        carried = sparse.csr_array(_transport(harmonic, self.port_z).reshape(-1, 2))
        return means - carried @ self.ends[0].mean(harmonic)

    def inertias(self, harmonic: int) -> Array:
        """The two inertias that each station stands for."""
        return self.lengths[:, None] * [plane.inertias(harmonic) for plane in self.whole]

    def plane_flexibility(self, power: int) -> Array:
        """∫ dz / ∫ E rⁿ dA from the first station to each, where n is the `power`."""
        per_length = np.array(
            [1 / band.integral(z, "youngs_modulus", power) for band, z in zip(self.bands, self.z)]
        )
        stiffer_end = np.minimum(per_length[:-1], per_length[1:])
        return np.append(0, np.cumsum(stiffer_end * np.diff(self.z)))

    def most_moving_station(self, field: Array) -> int:
        """The station at which a field moves the most mass."""
        return int(np.argmax([plane.kinetic(field) for plane in self.whole]))


@dataclass(frozen=True)
class OwnMode:
    """A mode that the beam lacks: `flexibility` is 1/ω², and `station` is where it is."""

    flexibility: float
    station: int


@dataclass(frozen=True, eq=False)
class HarmonicSolution:
    """The fields of `JointSolution` for one harmonic, on its two motions in place of six."""

    flexibility: Array
    excess: Array
    warping: Array
    own_mode: OwnMode


def derive_joint(shape: Joint) -> JointSolution:
    """Solve a joint of unit shape.

    Raises:
        SolverError: If it cannot be meshed, or its proportions are beyond the arithmetic.
    """
    solid = JointSolid(shape)
    stations = Stations.across(shape)
    try:
        sections = Sections(solid, stations)
        rods, bending = (_solve_harmonic(solid, sections, harmonic) for harmonic in (0, 1))
        lobed = _lowest_lobed_mode(solid, sections)
    except (RuntimeError, np.linalg.LinAlgError) as error:  # as SuperLU and ARPACK fail
        raise SolverError(f"Their proportions are too extreme ({error}).") from error
    driven = max(rods.own_mode, bending.own_mode, key=lambda mode: mode.flexibility)
    ports = len(sections.port_z)
    return JointSolution(
        band=stations.band,
        fraction=stations.fraction,
        flexibility=_on_six_motions(rods.flexibility, bending.flexibility, 1),
        excess=_on_six_motions(rods.excess, bending.excess, ports),
        warping=_on_six_motions(rods.warping, bending.warping, ports),
        lacking=np.array([driven.flexibility, lobed.flexibility]) ** -0.5,
        lacking_at=np.array([driven.station, lobed.station]),
    )


def _solve_harmonic(solid: JointSolid, sections: Sections, harmonic: int) -> HarmonicSolution:
    """Load every port in the harmonic 0 or 1, fit a beam to the solid, and find what the beam misses."""
    solve = _static_solver(solid, harmonic, held=sections.ends[0])
    ports = sections.port_rows(harmonic)
    fields = solve(ports.T.toarray())
    in_3d = ports @ fields

    # The last two fields are those of the far end. Mix them to unit loads about z = 0.
    end_loaded = fields[:, -2:] @ _transport(harmonic, np.array(-sections.length)).T
    energy = solid.energy(harmonic, end_loaded)
    motions = (ports @ end_loaded).reshape(-1, 2, 2)
    twice_energy = energy.products[:, -1, -1].sum()
    work = motions[-1, -1, -1]
    if not math.isclose(twice_energy, work, rel_tol=BALANCE):
        raise SolverError("rounding errors have spoilt their solution")
    station_motions = motions[: len(sections.z)]
    flexibility = _beam_flexibility(energy, station_motions, sections, harmonic, len(solid.rings))

    at_stations = flexibility.sum(axis=0)
    at_ports = np.concatenate([at_stations, at_stations, [energy.products.sum(axis=0)]])
    excess = in_3d - _between_ports(at_ports, sections, harmonic)
    warping = sum(
        length * plane.warping(harmonic, fields)
        for length, plane in zip(sections.lengths, sections.whole)
    )
    own_mode = _lowest_own_mode(solid, sections, harmonic, solve, excess)
    return HarmonicSolution(flexibility, excess, warping, own_mode)


def _static_solver(solid: JointSolid, harmonic: int, held: Plane | None = None) -> Solve:
    """K⁻¹ on the nodes' (U, V, W). Springs on the mean motion of `held` stop any rigid motion."""
    basis = solid.allowed_fields(harmonic)
    stiffness = solid.stiffness(harmonic)
    if held is not None:
        mean = held.mean(harmonic)
        # About as stiff as the nodes that they hold, so that they cost no digits.
        springs = (abs(mean) @ stiffness.diagonal()) / abs(mean).sum(axis=1) ** 3
        stiffness = stiffness + (mean.T * springs) @ mean
    solve = factorize_small(basis.T @ stiffness @ basis)
    onto_basis = sparse.csr_array(basis.T)
    return lambda loads: basis @ solve(onto_basis @ loads)


def _beam_flexibility(
    energy: Energy, motions: Array, sections: Sections, harmonic: int, rings: int
) -> Array:
    """Each ring's share of the beam's flexibility up to each station: (rings, stations, 2, 2).

    Bending follows the stations' tilt, and takes the shear with it. Stretching and twisting each
    follow their own motion.
    """
    flexibility = np.zeros((rings, len(sections.z), 2, 2))
    groups = [slice(0, 2)] if harmonic else [slice(0, 1), slice(1, 2)]
    for group in groups:
        leading = group.stop - 1  # the motion that is followed
        of_group = replace(energy, products=energy.products[:, group, group])
        total = of_group.products[:, -1, -1].sum()
        levels = nearest_rising(
            turns=motions[:, leading, leading],
            inertias=sections.inertias(harmonic)[:, leading],
            plane=sections.plane_flexibility(power=2 * leading),  # ∫ E dA, or ∫ E r² dA
            total=total,
        )
        # Where the rotor ends with the joint, all that there is must lie within it.
        levels[sections.z == 0] = 0
        levels[sections.z == sections.length] = total
        flexibility[:, :, group, group] = flexibility_at(of_group, levels, rings)
    return flexibility


def _between_ports(flexibilities: Array, sections: Sections, harmonic: int) -> Array:
    """A cantilever's flexibility between each two ports: T(zᵢ) F T(zⱼ)ᵀ, with F up to the nearer."""
    stations = np.arange(len(sections.z))
    order_along_z = np.concatenate([stations, stations, [len(stations)]])
    ports = np.arange(len(order_along_z))
    nearer = np.where(order_along_z[:, None] < order_along_z, ports[:, None], ports)
    arms = _transport(harmonic, sections.port_z)
    blocks = np.einsum("iab,ijbc,jdc->iajd", arms, flexibilities[nearer], arms)
    return blocks.reshape(2 * len(ports), -1)


def _lowest_own_mode(
    solid: JointSolid, sections: Sections, harmonic: int, solve: Solve, excess: Array
) -> OwnMode:
    """The lowest mode of harmonic 0 or 1 that the beam lacks, by Dunkerley's sum of two parts."""
    swinging = _swinging_mode(sections, harmonic, excess)
    warping = _warping_mode(solid, sections, harmonic, solve)
    chief = max(swinging, warping, key=lambda mode: mode.flexibility)
    return OwnMode(swinging.flexibility + warping.flexibility, chief.station)


def _swinging_mode(sections: Sections, harmonic: int, excess: Array) -> OwnMode:
    """The lowest mode of the stations' mass on the `excess` flexibility."""
    root_inertia = np.sqrt(sections.inertias(harmonic)).ravel()
    on_mass = slice(0, len(root_inertia))
    dynamic_matrix = excess[on_mass, on_mass] * np.outer(root_inertia, root_inertia)
    values, vectors = np.linalg.eigh(dynamic_matrix)
    largest_motion = int(np.abs(vectors[:, -1]).argmax())
    return OwnMode(max(values[-1], 0.0), station=largest_motion // 2)  # a station has two motions


def _warping_mode(solid: JointSolid, sections: Sections, harmonic: int, solve: Solve) -> OwnMode:
    """The lowest mode in which the sections warp, while their mean motions are held."""
    means = _means([*sections.whole, *sections.ends], harmonic)
    responses = solve(means.T.toarray())
    gram = means @ responses
    reactions = np.linalg.solve(gram + NEARLY_RIGID * np.diag(gram.diagonal()), responses.T)

    def solve_held(loads: Array) -> Array:
        return solve(loads) - responses @ (reactions @ loads)

    return _lowest_mode(solve_held, solid.mass(harmonic), sections)


def _lowest_lobed_mode(solid: JointSolid, sections: Sections) -> OwnMode:
    """The lowest mode with two or more nodal diameters.

    A plate's frequency rises with their number, but a short shell's first falls. So more are tried
    for as long as the frequency falls, or a free ring of some section would be lower still.
    """
    mass = solid.mass(2)  # the same for every harmonic from 1 up
    lowest = OwnMode(0.0, 0)
    for harmonic in range(2, HIGHEST_HARMONIC + 1):
        mode = _lowest_mode(_static_solver(solid, harmonic), mass, sections)
        if mode.flexibility > lowest.flexibility:
            lowest = mode
        elif _softest_ring(sections, harmonic + 1) ** -2 < lowest.flexibility:
            break
    return lowest


def _softest_ring(sections: Sections, lobes: int) -> float:
    """The least ω of any station as a thin ring: n (n² − 1)/√(n² + 1) t/a² √(E/12ρ), for n lobes."""
    frequencies = []
    for band, z in zip(sections.bands, sections.z):
        bore = band.shaft.radii(z)[0]
        rim = band.rings[-1].radii(z)[1]
        modulus, _, density = material_constants(band.shaft)
        wall = rim - bore
        mean_radius = (rim + bore) / 2
        frequencies.append(wall / mean_radius**2 * math.sqrt(modulus / density / 12))
    return lobes * (lobes**2 - 1) / math.sqrt(lobes**2 + 1) * min(frequencies)


def _lowest_mode(solve: Solve, mass: Sparse, sections: Sections) -> OwnMode:
    """The lowest mode, from the largest eigenvalue 1/ω² of K⁻¹ M. `solve` applies K⁻¹."""
    operator = LinearOperator(mass.shape, lambda field: solve(mass @ field), dtype=float)
    start = np.random.default_rng(0).standard_normal(mass.shape[0])
    values, vectors = eigs(operator, k=1, v0=start, ncv=6, tol=MODE_TOLERANCE)
    return OwnMode(float(values[0].real), sections.most_moving_station(vectors[:, 0].real))


def _means(planes: list[Plane], harmonic: int) -> Sparse:
    """The rows that give the two mean motions of each of the `planes`."""
    return sparse.vstack([plane.mean(harmonic) for plane in planes], format="csr")


def _transport(harmonic: int, distance: Array) -> Array:
    """The 2 × 2 that carries a harmonic's rigid motions by each `distance` along z."""
    return MOTIONS[harmonic] @ transport(distance) @ MOTIONS[harmonic].T


def _on_six_motions(rods: Array, bending: Array, sections: int) -> Array:
    """The matrices of harmonics 0 and 1 as one, on six motions at each of so many `sections`."""
    along_y = MOTIONS[1] @ TURN.T
    parts = []
    for matrix, motions in ((rods, MOTIONS[0]), (bending, MOTIONS[1]), (bending, along_y)):
        rows = np.kron(np.eye(sections), motions)
        parts.append(rows.T @ matrix @ rows)
    return np.sum(parts, axis=0)
