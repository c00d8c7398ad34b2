"""A bearing or a seal as springs, dampers and masses between one section and what it stands on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.coefficients import Coefficients, lateral
from fesolve.elements.operation import Operation, operation_of
from fesolve.elements.protocol import Element, Rows
from fesolve.elements.stations import Station, pedestals, stations
from fesolve.parts.journal import Journal
from fesolve.parts.rolling import Rolling
from fesolve.parts.seal import Seal
from fesolve.parts.support import Support, Tabled
from fesolve.structure import ALONG_X, ALONG_Y, TURN, Structure

# Coefficients that are a formula of the speed are sampled at these, to see which terms they have.
TRIAL_SPEEDS = (10.0, 100.0, 1000.0)  # rad/s
ISOTROPY_TOLERANCE = 1e-9  # of the largest coefficient


@dataclass(frozen=True, eq=False)
class Bearing(Element):
    """The element for a seal, a driven end, or a support that is neither a clamp nor a pin.

    Attributes:
        station: Its table, its name in the case, and what it stands on.
        index: Its place among the case's `stations`. That of a support is its own index.
        operation: Solves its film or its rolling contacts. None if its coefficients are given.
    """

    station: Station
    index: int
    operation: Operation | None

    @property
    def support(self) -> Tabled:
        """Its table in the case."""
        return self.station.part

    @property
    def position(self) -> float:
        """Its z in m."""
        return self.support.position

    @property
    def is_seal(self) -> bool:
        """Whether it comes from a `[[seal]]`."""
        return isinstance(self.support, Seal)

    @property
    def is_driven_end(self) -> bool:
        """Whether it stands for the springs of a `[[coupling]]` at the shaft's end."""
        return self.station.place.startswith("coupling")

    @property
    def varies_with_speed(self) -> bool:
        """Whether its coefficients depend on the spin."""
        return self._is_film or self.support.varies_with_speed

    @property
    def _is_film(self) -> bool:
        """Whether it is a journal bearing, or a seal that is given by its gap."""
        return self.support.is_computed and not isinstance(self.support, Rolling)

    def coefficients(self, speed: float) -> Coefficients:
        """Its stiffness, damping and mass at `speed` in rad/s."""
        if self.operation:
            return self.operation.coefficients(self.index, speed)
        return Coefficients.of_table(self.support, speed)

    def motions(self, structure: Structure) -> Rows:
        """The rows that give its section's six motions. For a link, they are relative to the far end.

        A pedestal is no part of the structure, so `System.bearing_motions` takes off its motion.
        """
        motions = structure.sections(np.array([self.position]))
        if self.station.relative_to is None:
            return motions
        return motions - structure.sections(np.array([self.station.relative_to]))

    def dynamic_stiffness(self, s: complex, speed: float) -> Array:
        """K + s C + s² M at `speed` in rad/s."""
        law = self.coefficients(speed)
        return law.stiffness + s * law.damping + s**2 * law.mass

    @cached_property
    def _over_speeds(self) -> Coefficients:
        """Samples of K, C and M, each (samples, 6, 6), which show what terms the bearing has."""
        speeds: Sequence[float] = (0.0,)
        if self.support.varies_with_speed:
            speeds = self.support.speeds or TRIAL_SPEEDS
        if self._is_film:
            samples = [Coefficients.of_table(self.support, speed) for speed in speeds]
            samples.append(_like_a_film(self.support))
        else:
            samples = [self.coefficients(speed) for speed in speeds]
        return Coefficients(
            stiffness=np.array([sample.stiffness for sample in samples]),
            damping=np.array([sample.damping for sample in samples]),
            mass=np.array([sample.mass for sample in samples]),
        )

    @property
    def _matrices(self) -> Array:
        """The same samples as one array: (K, C or M, samples, 6, 6)."""
        over_speeds = self._over_speeds
        return np.array([over_speeds.stiffness, over_speeds.damping, over_speeds.mass])

    @cached_property
    def is_isotropic(self) -> bool:
        """Whether it commutes with a turn about z: kxx = kyy and kxy = −kyx, and so for c and m."""
        for matrices in self._matrices:
            largest = np.abs(matrices[:, :2, :2]).max()
            if np.abs(matrices @ TURN - TURN @ matrices).max() > ISOTROPY_TOLERANCE * largest:
                return False
        pedestal = self.support.pedestal if isinstance(self.support, Support) else None
        return pedestal is None or pedestal.is_isotropic

    @property
    def is_conservative(self) -> bool:
        """Whether it has no damping, and a symmetric stiffness and mass."""
        is_symmetric = np.array_equal(self._matrices, np.swapaxes(self._matrices, 2, 3))
        return is_symmetric and not self._over_speeds.damping.any()

    @property
    def has_cross_terms(self) -> bool:
        """Whether a motion along one axis gives a force along another."""
        off_diagonal = self._matrices * (1 - np.eye(6))
        return bool(off_diagonal.any())

    @cached_property
    def has_mass(self) -> bool:
        """Whether it resists an acceleration."""
        return bool(self._over_speeds.mass.any())

    @property
    def may_push_away(self) -> bool:
        """Whether a direct stiffness can be negative. That of a seal's film always can."""
        return bool((self._direct_stiffness < 0).any())

    @property
    def _direct_stiffness(self) -> Array:
        """The diagonal of each sample of K: (samples, 6)."""
        return self._over_speeds.stiffness.diagonal(axis1=1, axis2=2)

    @property
    def is_plain_spring(self) -> bool:
        """Whether it is no more than constant, positive springs along the axes."""
        has_more = self.has_cross_terms or self.has_mass or self.may_push_away
        return self.is_conservative and not has_more and not self.varies_with_speed

    @property
    def held_motions(self) -> list[int]:
        """Which of its section's six motions meet some stiffness."""
        is_stiff = self._over_speeds.stiffness.any(axis=0)
        return np.flatnonzero(is_stiff.any(axis=0) | is_stiff.any(axis=1)).tolist()

    @property
    def changing_motions(self) -> list[int]:
        """Which motions meet a force that constant springs along the axes would not give."""
        if self.is_plain_spring:
            return []
        is_changing = np.ptp(self._direct_stiffness, axis=0) > 0
        is_changing[[ALONG_X, ALONG_Y]] = True  # damping, mass and cross terms act along these
        return np.flatnonzero(is_changing).tolist()


def _like_a_film(part: Tabled) -> Coefficients:
    """Made-up coefficients with the signs and the symmetry that a film may have.

    They tell what kind of law the film is without solving it. Their sizes are never used.
    """
    direct = lateral([[1.0, 0.0], [0.0, 1.0]])
    cross = lateral([[0.0, 1.0], [-1.0, 0.0]])
    if isinstance(part, Journal):
        unequal = lateral([[1.0, 0.0], [0.0, 2.0]])
        return Coefficients(stiffness=unequal + cross, damping=direct)
    return Coefficients(stiffness=-direct + cross, damping=direct + cross, mass=direct)


def bearings(case: Case) -> list[Bearing]:
    """The case's bearings in the order of its supports, then its seals, then its driven ends."""
    found = []
    for index, station in enumerate(stations(case)):
        if not station.is_holder:
            operation = operation_of(case) if station.part.is_computed else None
            found.append(Bearing(station, index, operation))
    return found


def on_bearings(structure: Structure, own: list[Bearing], blocks: list[Array]) -> Sparse:
    """Assemble Σ Sᵀ B S on a structure's unknowns, where S gives a bearing's six motions.

    Args:
        structure: The rotor.
        own: Its bearings.
        blocks: The 6 × 6 matrix B of each, such as its stiffness.
    """
    if not own:
        return sparse.csr_array((structure.size, structure.size))
    rows = sparse.vstack([bearing.motions(structure) for bearing in own], format="csr")
    middle = sparse.csr_array(linalg.block_diag(*blocks))
    return sparse.csr_array(rows.T @ (middle @ rows))


def unequal_place(case: Case) -> str | None:
    """The name of the first bearing or seal that is not isotropic, such as "seal.1", or None."""
    return next((each.station.place for each in bearings(case) if not each.is_isotropic), None)


@dataclass(frozen=True, eq=False)
class Pedestals:
    """The x and the y of each pedestal in turn, as unknowns y beside those of the rotor.

    Attributes:
        mass: That which moves with each unknown, in kg.
        stiffness: Each one's spring to the ground, in N/m.
        damping: Each one's damper to the ground, in N·s/m.
        seats: E, (bearings, 6, unknowns). It gives the motion of what each bearing stands on.
    """

    mass: Array
    stiffness: Array
    damping: Array
    seats: Array

    @classmethod
    def of(cls, case: Case) -> "Pedestals":
        """The pedestals of a case, which may have none."""
        tables = pedestals(case)
        bearing_stations = [station for station in stations(case) if not station.is_holder]
        seats = np.zeros((len(bearing_stations), 6, 2 * len(tables)))
        for seat, station in zip(seats, bearing_stations):
            if station.pedestal is not None:
                seat[ALONG_X, 2 * station.pedestal] = 1
                seat[ALONG_Y, 2 * station.pedestal + 1] = 1
        return cls(
            mass=np.ravel([each.masses for each in tables]),
            stiffness=np.ravel([(each.kxx, each.kyy) for each in tables]),
            damping=np.ravel([(each.cxx, each.cyy) for each in tables]),
            seats=seats,
        )

    @property
    def size(self) -> int:
        """How many unknowns they have."""
        return len(self.mass)

    @property
    def turn(self) -> Array:
        """J, which turns each one's motion by 90° about z."""
        return np.kron(np.eye(self.size // 2), TURN[:2, :2])

    def pull(self, structure: Structure, own: list[Bearing], blocks: list[Array]) -> Sparse:
        """Σ Sᵀ B E: the force on a structure per motion of the pedestals. See `on_bearings`."""
        total = sparse.csr_array((structure.size, self.size))
        for bearing, block, seat in zip(own, blocks, self.seats):
            if seat.any():
                total += bearing.motions(structure).T @ sparse.csr_array(block @ seat)
        return total

    def held_by(self, blocks: list[Array]) -> Array:
        """Σ Eᵀ B E: what the bearings' 6 × 6 `blocks` B add to the pedestals' own matrix."""
        terms = [seat.T @ block @ seat for block, seat in zip(blocks, self.seats)]
        return sum(terms, np.zeros((self.size, self.size)))
