"""The beam's frequency shifts for any cracks, in a fraction of a millisecond.

The intact rotor is reduced once, to modes with coordinates q. Cracks of compliance c then open by
d = c f under the section loads f = B q − D d. Here B holds the modes' loads at the cracks, and D is
the static stiffness that all the other modes put across the cuts. So the cracks take

    ΔK = Bᵀ c (I + D c)⁻¹ B

from the reduced stiffness. B and D are tabled along the shaft, and interpolated.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.compliance import interpolated_compliances
from fesolve.diagnosis.frequencies.tracked_modes import TrackedModes
from fesolve.elements.bearings import bearings, unequal_place
from fesolve.models.beam.structure import beam_jumps, beam_structure
from fesolve.models.registry import create_model
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import rotation

RESOLVED_MODES = 30  # by the beam's elements
EXTRA_MODES = 10  # in the reduced system, above those that are wanted
TABLE_PLACES = 200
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
        families: Its modes, with their columns among the shifts.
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

        structure = beam_structure(case, cracked=False, modes=RESOLVED_MODES)
        supported = Supported(case, structure, speed)
        self.system = reduce(
            supported,
            count + EXTRA_MODES,
            create_model(case, "beam").liquid,
            up_to=2 * up_to,
            loaded=False,
            spinning=bool(speed),
        )
        self._modes = TrackedModes(self.system, speed, cracks_spin and is_round, count, up_to)
        self.families = self._modes.families
        self.is_plain = self._modes.is_plain
        self._table = _CutTable(domain, supported, self.system.basis)

    @property
    def mode_count(self) -> int:
        """How many shifts there are for each set of cracks."""
        return sum(len(family.columns) for family in self.families)

    @property
    def bending_columns(self) -> list[int]:
        """Where the bending modes stand among those shifts, from the lowest."""
        bending = [family for family in self.families if family.kind == "bending"]
        return [column for family in bending for column in family.columns]

    def shifts(self, cracks: Cracks) -> Array:
        """1 − cracked/intact of each mode's frequency, as (sets, modes), for a batch of cracks."""
        starts = range(0, len(cracks.position), SETS_AT_ONCE)
        parts = [cracks[start : start + SETS_AT_ONCE] for start in starts]
        return np.vstack([self._modes.shifts(self._lost_stiffness(part)) for part in parts])

    def softened(self, losses: Array) -> Array:
        """Return the modes' shifts if each bearing loses the fraction `losses` of its stiffness."""
        own = bearings(self.domain.case)
        motions = self.system.bearing_motions
        springs = np.array([bearing.coefficients(self.speed).stiffness for bearing in own])
        # Each bearing's share of K: its springs, between its motions per modal coordinate.
        stiffnesses = motions.swapaxes(1, 2) @ springs @ motions
        lost = np.tensordot(losses, stiffnesses, axes=1)
        return self._modes.shifts(lost[np.newaxis])[0]

    def _lost_stiffness(self, cracks: Cracks) -> Array:
        """ΔK = Bᵀ c (I + D c)⁻¹ B for each set of a batch."""
        c = self._compliance(cracks)
        B, D = self._table.at(cracks.position)
        loads_when_open = np.linalg.solve(np.eye(LOADS * cracks.count) + D @ c, B)
        return B.swapaxes(1, 2) @ c @ loads_when_open

    def _compliance(self, cracks: Cracks) -> Array:
        """For each set, c in the shaft's axes, with one 6 × 6 block on the diagonal for each crack."""
        sets, count = cracks.position.shape
        unturned = interpolated_compliances(self.domain, cracks)
        quarter_turns = range(4) if self.is_averaged else range(1)
        turns = [rotation(cracks.angle + quarters * np.pi / 2) for quarters in quarter_turns]
        blocks = sum(turn @ unturned @ turn.swapaxes(2, 3) for turn in turns) / len(turns)
        on_diagonal = np.einsum("skij,kl->skilj", blocks, np.eye(count))
        return on_diagonal.reshape(sets, LOADS * count, LOADS * count)


class _CutTable:
    """B and D for cuts at many z, on the modes whose motions are the columns of `basis`."""

    def __init__(self, domain: Domain, supported: Supported, basis: Array) -> None:
        self._z = domain.positions(TABLE_PLACES)
        places = len(self._z)
        jumps = beam_jumps(domain.case, self._z, modes=RESOLVED_MODES)
        modal_loads = jumps.loads @ basis

        # With every node held, a jump meets its element's whole stiffness. Letting the rotor go
        # relieves that. The share of the modes, which have unit stiffness, is put back, since
        # they are solved for.
        relief = jumps.loads @ supported.solve(jumps.loads.T.toarray())
        stiffness = jumps.stiffness - relief + modal_loads @ modal_loads.T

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
