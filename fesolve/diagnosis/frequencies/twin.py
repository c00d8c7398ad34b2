"""The beam's frequency shifts for any cracks, in a fraction of a millisecond.

The intact rotor is reduced once, to modes with coordinates q. Cracks of compliance c then open by
d = c f under the section loads f = B q − D d. Here B holds the modes' loads at the cracks, and D is
the static stiffness that all the other modes put across the cuts. So the cracks take

    ΔK = Bᵀ c (I + D c)⁻¹ B

from the reduced stiffness. B and D are tabled along the shaft, and interpolated.
"""

import copy
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.alteration import UNALTERED, Alteration
from fesolve.diagnosis.frequencies.compliance import interpolated_compliances
from fesolve.diagnosis.frequencies.tracked_modes import Family, TrackedModes
from fesolve.elements.bearings import bearings, unequal_place
from fesolve.models.beam.structure import beam_jumps, beam_structure
from fesolve.models.registry import create_model
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import ALONG_Z, Structure, rotation

RESOLVED_MODES = 30  # by the beam's elements
EXTRA_MODES = 10  # in the reduced system, above those that are wanted
TABLE_PLACES = 150
SETS_AT_ONCE = 500  # which bounds the memory
LOADS = 6  # on a section


class Twin:
    """A quick stand-in for the beam model of a rotor.

    Args:
        domain: The intact rotor, and where its cracks may be.
        count: How many modes are wanted at the least.
        up_to: The frequency in rad/s below which all modes are wanted.
        speed: The spin, in rad/s.
        frozen: Whether the cracks stand still while the shaft spins.

    Attributes:
        system: The reduced intact rotor.
        modes: Follows its modes through any alteration.
        is_round: Whether the case's supports are the same along x and y.
        is_turning: Whether its coordinates turn with the shaft.
        is_plain: Whether it is at rest and as good as undamped, and so quickest to solve.
        is_averaged: Whether the cracks spin on unequal bearings. The rotor then has no constant
            modes, and each crack counts as the mean of its two planes.
        feels_angle: Whether turning all the cracks together changes the shifts.
    """

    def __init__(
        self,
        domain: Domain,
        count: int,
        up_to: float = 0.0,
        speed: float = 0.0,
        frozen: bool = False,
    ) -> None:
        self.domain = domain
        self.speed = speed
        case = domain.case
        is_round = unequal_place(case) is None and not case.weak_angles
        cracks_spin = bool(speed) and not frozen
        self.is_averaged = cracks_spin and not is_round
        self.feels_angle = not is_round and not cracks_spin

        self.is_round = is_round
        self.is_turning = cracks_spin and is_round

        supported = supported_beam(case, speed)
        self._supported = supported
        self.system = reduce(
            supported,
            count + EXTRA_MODES,
            create_model(case, "beam").liquid,
            up_to=2 * up_to,
            loaded=False,
            spinning=bool(speed),
            forces=_bearing_forces(case, supported.structure),
        )
        self.modes = TrackedModes(self.system, speed, self.is_turning, count, up_to)
        self.is_plain = self.modes.is_plain
        self._table = _CutTable(case, domain.positions(TABLE_PLACES), supported, self.system.basis)

    @property
    def families(self) -> list[Family]:
        """Its modes, with their columns among the shifts."""
        return self.modes.families

    @property
    def mode_count(self) -> int:
        """How many shifts there are for each set of cracks."""
        return sum(len(family.columns) for family in self.families)

    @property
    def bending_columns(self) -> list[int]:
        """Where the bending modes stand among those shifts, from the lowest."""
        bending = [family for family in self.families if family.kind == "bending"]
        return [column for family in bending for column in family.columns]

    def altered(
        self, alteration: Alteration, joined: list[tuple[int, ...]], is_round: bool
    ) -> "Twin":
        """The twin of a rotor whose intact state has an `alteration`.

        Args:
            alteration: A stack of one.
            joined: Pairs of columns that are to be told apart only as the lower and the higher.
            is_round: Whether the alteration is the same along x and y.
        """
        other = copy.copy(self)
        other.modes = self.modes.altered(alteration, joined)
        other.feels_angle = self.feels_angle or not is_round
        return other

    def shifts(self, cracks: Cracks, beside: Alteration = UNALTERED) -> Array:
        """1 − cracked/intact of each mode's frequency, as (sets, modes), for a batch of cracks.

        `beside` is one more change that has come with them.
        """
        starts = range(0, len(cracks.position), SETS_AT_ONCE)
        parts = [cracks[start : start + SETS_AT_ONCE] for start in starts]
        return np.vstack([self.modes.shifts(self.opening(part) + beside) for part in parts])

    def opening(self, cracks: Cracks) -> Alteration:
        """What each set of a batch of cracks does to the reduced rotor."""
        if not cracks.count:
            return UNALTERED
        return Alteration(stiffness=-self._lost_stiffness(cracks))

    def cuts_at(self, z: Array) -> tuple[Array, Array]:
        """B as (6 × cuts, modes) and D, for cuts at some z in m that need not be in the domain."""
        return _at_cuts(self.domain.case, z, self._supported, self.system.basis)

    def change_to(self, case: Case) -> Alteration | None:
        """The alteration that makes a slightly different `case`. None if its beam has other nodes."""
        other = supported_beam(case, self.speed)
        if other.structure.size != self._supported.structure.size:
            return None
        K, M = self._matrices_of(other)
        own_K, own_M = self._matrices_of(self._supported)
        return Alteration(K - own_K, M - own_M)

    def _matrices_of(self, rotor: Supported) -> tuple[Array, Array]:
        """K and M of a rotor that has as many unknowns as this one, in our coordinates."""
        basis = self.system.basis
        structure = rotor.structure
        stiffness = basis.T @ (structure.stiffness @ basis)
        system = replace(self.system, case=rotor.case, structure=structure, stiffness=stiffness)
        seats = system.pedestal_motions
        mass = basis.T @ (structure.mass @ basis) + seats.T @ np.diag(system.pedestals.mass) @ seats
        return system.with_bearings(self.speed)[0], mass

    def _lost_stiffness(self, cracks: Cracks) -> Array:
        """ΔK for each set of a batch."""
        return lost_stiffness(self._compliance(cracks), *self._table.at(cracks.position))

    def _compliance(self, cracks: Cracks) -> Array:
        """For each set, c in the shaft's axes, with one 6 × 6 block on the diagonal for each crack."""
        sets, count = cracks.position.shape
        unturned = interpolated_compliances(self.domain, cracks)
        quarter_turns = range(4) if self.is_averaged else range(1)
        turns = [rotation(cracks.angle + quarters * np.pi / 2) for quarters in quarter_turns]
        blocks = sum(turn @ unturned @ turn.swapaxes(2, 3) for turn in turns) / len(turns)
        on_diagonal = np.einsum("skij,kl->skilj", blocks, np.eye(count))
        return on_diagonal.reshape(sets, LOADS * count, LOADS * count)


def supported_beam(case: Case, speed: float) -> Supported:
    """The intact beam on its supports, at a `speed` in rad/s."""
    return Supported(case, beam_structure(case, cracked=False, modes=RESOLVED_MODES), speed)


def lost_stiffness(c: Array, B: Array, D: Array) -> Array:
    """ΔK = Bᵀ c (I + D c)⁻¹ B, for a stack of compliances c."""
    B = np.broadcast_to(B, (len(c), *B.shape[-2:]))
    loads_when_open = np.linalg.solve(np.eye(c.shape[-1]) + D @ c, B)
    return B.swapaxes(1, 2) @ c @ loads_when_open


def _bearing_forces(case: Case, structure: Structure) -> Array | None:
    """A force along x and y at each bearing. With their static shapes, its stiffness may change."""
    rows = [bearing.motions(structure)[:ALONG_Z].toarray() for bearing in bearings(case)]
    return np.vstack(rows).T if rows else None


def _at_cuts(case: Case, z: Array, supported: Supported, basis: Array) -> tuple[Array, Array]:
    """B and D for cuts at some z, on the modes whose motions are the columns of `basis`."""
    jumps = beam_jumps(case, z, modes=RESOLVED_MODES)
    modal_loads = jumps.loads @ basis

    # With every node held, a jump meets its element's whole stiffness. Letting the rotor go
    # relieves that. The share of the modes, which have unit stiffness, is put back, since
    # they are solved for.
    relief = jumps.loads @ supported.solve(jumps.loads.T.toarray())
    return modal_loads, jumps.stiffness - relief + modal_loads @ modal_loads.T


class _CutTable:
    """B and D for cuts at many rising `z`, between which they are interpolated."""

    def __init__(self, case: Case, z: Array, supported: Supported, basis: Array) -> None:
        self._z = z
        places = len(z)
        modal_loads, stiffness = _at_cuts(case, z, supported, basis)
        self._B = modal_loads.reshape(places, LOADS, -1)
        self._D = stiffness.reshape(places, LOADS, places, LOADS).swapaxes(1, 2)

    def at(self, z: Array) -> tuple[Array, Array]:
        """B and D for cuts at z, which is (sets, cuts), by linear interpolation.

        Returns:
            B as (sets, 6 × cuts, modes), and D as (sets, 6 × cuts, 6 × cuts).
        """
        sets, cuts = z.shape
        left = np.clip(np.searchsorted(self._z, z) - 1, 0, len(self._z) - 2)
        right = left + 1
        share = ((z - self._z[left]) / (self._z[right] - self._z[left]))[..., None, None]
        neighbours = ((left, 1 - share), (right, share))

        B = np.zeros((sets, cuts, *self._B.shape[1:]))
        D = np.zeros((sets, cuts, cuts, LOADS, LOADS))
        for row, row_weight in neighbours:
            B += row_weight * self._B[row]
            for column, column_weight in neighbours:
                weight = row_weight[:, :, None] * column_weight[:, None, :]
                D += weight * self._D[row[:, :, None], column[:, None, :]]
        size = LOADS * cuts
        return B.reshape(sets, size, -1), D.swapaxes(2, 3).reshape(sets, size, size)
