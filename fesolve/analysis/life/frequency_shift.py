"""How far a growing crack lowers the first bending frequency, as a tap test would read it."""

from functools import cached_property

import numpy as np
from scipy import linalg

from fesolve.analysis.life.rotor import LifeRotor
from fesolve.arrays import Array
from fesolve.models.beam.local import beam_compliance
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z, rotation

NO_MASS = 1e-300  # stands for the eigenvalue 0 of a massless coordinate
STATIONS = 21  # at which a mode is looked at, to tell whether it bends the shaft


class StandingRotor:
    """A `LifeRotor` at rest, with its cracks held open."""

    def __init__(self, rotor: LifeRotor) -> None:
        self.crack = rotor.crack
        self.model = rotor.model
        self.ported = rotor.ported
        self.port = rotor.port

    def crack_shifts(self, depths: Array, aspects: Array, speed: float) -> Array:
        """1 − cracked/intact for the first bending mode, at each of some successive fronts.

        The rotor is undamped and stands, and every crack is open. Only its bearings and seals have
        their coefficients at `speed` in rad/s.
        """
        compliance = self._open_compliances.copy()
        cracks = slice(0, 6 * len(self.model.case.open_cracks))
        uncracked = compliance.copy()
        uncracked[cracks, cracks] = 0
        intact = self._first_bending(self._stiffness_with(uncracked, speed), speed)
        turn = rotation(self.crack.cut.crack.angle)
        shifts = []
        for depth, aspect in zip(depths, aspects):
            compliance[self.port, self.port] = turn @ self.crack.compliance(depth, aspect) @ turn.T
            cracked = self._first_bending(self._stiffness_with(compliance, speed), speed)
            shifts.append(1 - cracked / intact)
        return np.array(shifts)

    def _stiffness_with(self, compliance: Array, speed: float) -> Array:
        """The rotor's stiffness with the `compliance` c at its cracks and keyways.

        The jumps d across those put the force F d on the coordinates q, and have the loads L q − S d.
        With d = c (L q − S d), the intact stiffness K becomes K − F (I + c S)⁻¹ c L.
        """
        rotor = self.ported
        intact, _, _ = rotor.system.with_bearings(speed)
        identity = np.eye(len(compliance))
        jumps_per_load = np.linalg.solve(identity + compliance @ rotor.stiffness, compliance)
        return intact - rotor.forces @ jumps_per_load @ rotor.loads

    @cached_property
    def _open_compliances(self) -> Array:
        """The compliance of the case's cracks and then of its keyways, as one matrix in fixed axes."""
        case = self.model.case
        blocks = [beam_compliance(case, index) for index in case.open_cracks]
        keyway_laws = self.ported.laws[len(blocks) :]
        for law in keyway_laws:
            _, compliances = law(np.zeros((1, 6)))  # it is linear, so any load gives the same
            blocks.append(compliances[0])
        turns = rotation(self.ported.angles)
        return linalg.block_diag(*(turn @ block @ turn.T for turn, block in zip(turns, blocks)))

    @cached_property
    def _sections(self) -> Array:
        """The six motions at some stations along the shaft, per coordinate."""
        system = self.ported.system
        return system.sections(np.linspace(0, system.case.length, STATIONS))

    def _first_bending(self, stiffness: Array, speed: float) -> float:
        """The lowest natural frequency in rad/s whose mode moves the shaft sideways."""
        system = self.ported.system
        mass = system.inertia(speed)
        mass = (mass + mass.T) / 2
        shifted = (stiffness + stiffness.T) / 2 + system.shift * mass
        # The static corrections have next to no mass, so it is the inverse problem that is solved.
        # A seal can make either matrix indefinite.
        inverses, modes = np.linalg.eig(np.linalg.solve(shifted, mass))
        lowest_first = np.argsort(-inverses.real)[system.rigid :]
        omega_squared = 1 / inverses.real[lowest_first].clip(NO_MASS) - system.shift
        is_bending = (omega_squared > 0) & self._moves_sideways(modes[:, lowest_first])
        return float(np.sqrt(omega_squared[is_bending.argmax()]))

    def _moves_sideways(self, modes: Array) -> Array:
        """Whether each mode, in columns, moves the surface more sideways than along z or round it."""
        largest = np.abs(self._sections @ modes).max(axis=0)
        sideways = largest[[ALONG_X, ALONG_Y]].max(axis=0)
        twisting = self.crack.radius * largest[ABOUT_Z]
        return sideways > np.maximum(largest[ALONG_Z], twisting)
