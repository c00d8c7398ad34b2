"""How the rotor's steady loads divide between its supports and seals.

A film's coefficients need its load before any model can be built on them. So the loads are found
here, once for all models, on the shaft as a plain Timoshenko beam without cracks. Held at z = 0, it
moves its stations by G r + w₀ under their reactions r and the loads. By virtual work

    G = ∫ (mᵀ m / EI + vᵀ v / κGA) dz

where m and v are the moment and the shear of a unit reaction. With the rigid motion T a, the unknowns
r, a and the pedestals' motions follow from each station's law and from equilibrium.

Each station has four motions here, and four loads: the shift and the slope along x, then along y.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.drawn import unkeyed_bodies
from fesolve.elements.coefficients import Coefficients
from fesolve.elements.stations import Station, pedestals
from fesolve.errors import InputError
from fesolve.geometry.inertia import disc_body
from fesolve.parts.units import GRAVITY
from fesolve.structure import ABOUT_X, ABOUT_Y, ALONG_X, ALONG_Y

SLICES = 200  # along the shaft, for its weight and its flexibility
SHEAR_COEFFICIENT = 0.886  # of a solid round section
TYPICAL_STIFFNESS = 1e8  # N/m; it brings the forces to the size of the motions
LARGEST_MISFIT = 1e-6  # a larger relative residual means that the loads cannot be balanced
RIGID_MOTIONS = 4  # a shift and a slope in each plane
SHIFTS = [0, 2]  # among a station's four motions
# From a section's six motions to those four. A slope along y is minus a turn about x.
IN_PLANES = np.eye(6)[[ALONG_X, ABOUT_Y, ALONG_Y, ABOUT_X]] * np.array([[1], [1], [1], [-1]])


@dataclass(frozen=True, eq=False)
class Held:
    """The law of a station that is rigid: it keeps the shaft at this x and y from its seat, in m."""

    position: Array


@dataclass(frozen=True, eq=False)
class Balance:
    """The steady state of each station, along x and y: arrays (stations, 2).

    Attributes:
        forces: What it puts on the shaft, in N.
        motions: The shaft's shift from its seat, in m.
    """

    forces: Array
    motions: Array


class Reactions:
    """The flexibility and the steady loads of a `case`'s shaft, seen from its `stations`."""

    def __init__(self, case: Case, stations: Sequence[Station]) -> None:
        self._stations = stations
        self._pedestal_springs = [k for each in pedestals(case) for k in (each.kxx, each.kyy)]
        load_z, loads = _steady_loads(case)
        seats = np.array([station.part.position for station in stations])
        far_ends = np.array([station.relative_to or 0.0 for station in stations])
        # A link's reaction acts on its far end too, with the other sign.
        is_link = np.repeat([station.relative_to is not None for station in stations], 2)

        z, compliances = _slices(case, np.concatenate([seats, far_ends]))
        # The shear and the moment in each slice, per unit reaction and under the steady loads.
        of_reactions = _section_loads(z, seats) - is_link * _section_loads(z, far_ends)
        of_loads = _section_loads(z, load_z) @ loads
        rigid = _rigid_motions(seats) - is_link[:, None] * _rigid_motions(far_ends)
        self._flexibility = _in_both_planes(of_reactions.T @ (compliances * of_reactions))  # G
        self._rigid = _in_both_planes(rigid)  # T
        self._sag = _by_station(of_reactions.T @ (compliances * of_loads))  # w₀
        self._resultant = _by_station(_rigid_motions(load_z).T @ loads)

        self._on_pedestals = np.zeros((len(stations), 4, len(self._pedestal_springs)))  # P
        for rows, station in zip(self._on_pedestals, stations):
            if station.pedestal is not None:
                pedestal_x = 2 * station.pedestal
                rows[SHIFTS, [pedestal_x, pedestal_x + 1]] = 1

    def solve(self, laws: Sequence[Coefficients], held: dict[int, Held]) -> Balance:
        """Balance the loads, by three blocks of equations for the unknowns r, a and p.

            α r + K (G r + T a − P p + w₀) = f      each station's law; see `_law_rows`
            Tᵀ r + the loads' resultant = 0         the whole shaft's equilibrium
            Pᵀ r + k p = 0                          each pedestal's, which moves by p

        Args:
            laws: Each station's. That of a clamp or a pin is not used.
            held: By index, the bearings that are rigid along x and y, whatever their laws.

        Raises:
            InputError: If the loads drive a motion that nothing resists.
        """
        count = len(self._sag)
        on_pedestals = self._on_pedestals.reshape(count, -1)
        # The unknowns are r over the typical stiffness, a, and the pedestals' motions.
        to_motions = np.hstack([TYPICAL_STIFFNESS * self._flexibility, self._rigid, -on_pedestals])
        to_forces = TYPICAL_STIFFNESS * np.eye(*to_motions.shape)
        on_forces, on_motions, given = self._law_rows(laws, held)

        pedestal_rows = on_pedestals.T @ to_forces
        pedestal_rows[:, count + RIGID_MOTIONS :] += np.diag(self._pedestal_springs)
        law_rows = on_forces[:, None] * to_forces + on_motions @ to_motions
        matrix = np.vstack([law_rows, self._rigid.T @ to_forces, pedestal_rows])
        unloaded = np.zeros(len(pedestal_rows))
        right = np.concatenate([given - on_motions @ self._sag, -self._resultant, unloaded])
        unknowns = _solve_if_balanced(matrix, right)
        return Balance(
            forces=(to_forces @ unknowns).reshape(-1, 4)[:, SHIFTS],
            motions=(to_motions @ unknowns + self._sag).reshape(-1, 4)[:, SHIFTS],
        )

    def _law_rows(
        self, laws: Sequence[Coefficients], held: dict[int, Held]
    ) -> tuple[Array, Array, Array]:
        """Write all stations' laws as α r + K w = f, and return α, K and f.

        A spring has α = 1. A rigid motion has α = 0 and K = 1, so that w = f.
        """
        on_forces = np.ones((len(laws), 4))
        on_motions = np.array([IN_PLANES @ law.stiffness @ IN_PLANES.T for law in laws])
        given = np.array([IN_PLANES @ law.offset for law in laws])
        for index, station in enumerate(self._stations):
            if station.is_holder or index in held:
                is_clamp = getattr(station.part, "kind", "") == "clamped"
                rows = list(range(4)) if is_clamp else SHIFTS
                on_forces[index, rows] = 0
                on_motions[index, rows] = np.eye(4)[rows]
                given[index, SHIFTS] = held[index].position if index in held else 0.0
        return on_forces.ravel(), linalg.block_diag(*on_motions), given.ravel()


def _solve_if_balanced(matrix: Array, right: Array) -> Array:
    """Solve by least squares, which leaves a free but unloaded motion at zero."""
    sizes = np.maximum(np.abs(matrix).max(axis=1), np.finfo(float).tiny)
    matrix = matrix / sizes[:, None]
    right = right / sizes
    unknowns = np.linalg.lstsq(matrix, right, rcond=1e-14)[0]
    if np.abs(matrix @ unknowns - right).max() > LARGEST_MISFIT * np.abs(right).max():
        raise InputError(
            "the steady loads tilt or move the rotor freely, so the bearings' loads cannot be "
            "found. Hold it at two places at least.",
            "support",
        )
    return unknowns


def _steady_loads(case: Case) -> tuple[Array, Array]:
    """The weights and the steady forces and moments on the shaft.

    Returns:
        The z of each load in m, and an array (2 × loads, 2). That has a row for each load's force
        and then one for its moment, and a column for the plane of x and for that of y.
    """
    loads = _weights(case) if case.orientation == "horizontal" else []
    for first_component, table in ((ALONG_X, case.force), (ABOUT_X, case.moment)):
        for load in table:
            if load.kind == "steady":
                direction = np.eye(6)[first_component + "xyz".index(load.direction)]
                loads.append((load.position, load.magnitude * direction))
    by_plane = np.reshape([IN_PLANES @ six for _, six in loads], (-1, 2, 2))
    return np.array([z for z, _ in loads]), by_plane.swapaxes(1, 2).reshape(-1, 2)


def _weights(case: Case) -> list[tuple[float, Array]]:
    """The z and the six loads of each weight on a horizontal shaft, and of the liquid's buoyancy."""
    gravity = GRAVITY * np.eye(6)[ALONG_X]
    weights = []
    for ring in geometry.split(geometry.shaft_rings(case), _even_planes(case)):
        assert ring.material is not None
        weights.append(((ring.z0 + ring.z1) / 2, ring.material.density * ring.volume * gravity))
    bodies = [disc_body(case, disc) for disc in case.discs] + unkeyed_bodies(case)
    weights += [(body.centre, body.mass * gravity) for body in bodies]
    if case.fluid:
        buoyancy = -case.fluid.density * gravity
        weights += [(strip.z, strip.displaced * buoyancy) for strip in geometry.wet_strips(case)]
    return weights


def _even_planes(case: Case) -> list[float]:
    return np.linspace(0, case.length, SLICES + 1).tolist()


def _slices(case: Case, planes: Array) -> tuple[Array, Array]:
    """Cut the shaft into thin slices, also at the `planes`. A coupling counts as one more slice.

    Returns:
        Each slice's z in m, and a column with each one's compliance in shear and then in bending.
    """
    z = []
    compliances = []
    faces = [each.position + side * each.length / 2 for each in case.sleeve for side in (-1, 1)]
    for ring in geometry.split(geometry.shaft_rings(case), [*_even_planes(case), *planes, *faces]):
        middle = (ring.z0 + ring.z1) / 2
        shear, bending = _rigidities(case, middle)
        z.append(middle)
        compliances += [(ring.z1 - ring.z0) / shear, (ring.z1 - ring.z0) / bending]
    for coupling in case.coupling:
        if coupling.is_joint(case.length):
            z.append(coupling.position)
            compliances += [coupling.compliances[ALONG_X], coupling.compliances[ABOUT_Y]]
    return np.array(z), np.array(compliances)[:, None]


def _rigidities(case: Case, z: float) -> tuple[float, float]:
    """κGA in N and EI in N m² at z, of the shaft and any sleeve that grips it."""
    shaft = geometry.section_at(case, z)
    sections = [shaft]
    for sleeve in case.sleeve:
        if sleeve.fit != "loose" and abs(sleeve.position - z) < sleeve.length / 2:
            material = sleeve.material or case.material
            sections.append(geometry.Section(shaft.outer, sleeve.diameter / 2, material))
    shear = sum(SHEAR_COEFFICIENT * each.material.shear_modulus * each.area for each in sections)
    bending = sum(each.material.youngs_modulus * each.second_moment for each in sections)
    return shear, bending


def _section_loads(z: Array, loaded: Array) -> Array:
    """The shear and the moment at each z, under a unit force and moment at each `loaded` place."""
    arms = loaded - z[:, None]
    is_beyond = arms > 0
    force, moment = 0, 1
    blocks = np.zeros((len(z), 2, len(loaded), 2))
    blocks[:, force, :, force] = is_beyond
    blocks[:, moment, :, force] = is_beyond * arms
    blocks[:, moment, :, moment] = is_beyond
    return blocks.reshape(2 * len(z), 2 * len(loaded))


def _rigid_motions(z: Array) -> Array:
    """The shift and the slope at each z, per shift and slope at z = 0."""
    return np.reshape([[[1.0, arm], [0.0, 1.0]] for arm in z], (-1, 2))


def _in_both_planes(matrix: Array) -> Array:
    """Extend a matrix on each station's shift and slope in one plane to both planes, uncoupled."""
    rows, columns = matrix.shape
    blocks = matrix.reshape(rows // 2, 2, columns // 2, 2)
    return np.einsum("iajb,pq->ipajqb", blocks, np.eye(2)).reshape(2 * rows, 2 * columns)


def _by_station(columns: Array) -> Array:
    """Merge a column for each plane into one vector, with each station's four values together."""
    return columns.reshape(-1, 2, 2).swapaxes(1, 2).ravel()
