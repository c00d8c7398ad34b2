"""The stress round one notch under unit loads, and its peak under any mixture of them."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Section
from fesolve.structure import Grid
from fesolve.structure.stress import as_matrices, principal_stresses, von_mises

# The unit loads: 1 N along z, 1 N·m about x, y and z, and a spin whose square is 1 (rad/s)².
TENSION, MOMENT_X, MOMENT_Y, TORQUE, SPIN = range(5)
UNIT_LOADS = np.eye(5)
BENDING_PLANES = 24  # that are tried round a notch that is not round


@dataclass(frozen=True)
class Peak:
    """The highest stress round a notch.

    Attributes:
        principal: The largest size of a principal stress, in Pa.
        von_mises: The largest von Mises stress, in Pa.
        point: Where that principal stress is, as a number in the field's grid.
        instant: Which of the loads that were tried gives it.
    """

    principal: float
    von_mises: float
    point: int
    instant: int


@dataclass(frozen=True, eq=False)
class NotchField:
    """The solution on one mesh.

    Attributes:
        grid: The metal round the notch, in the rotor's axes. Of a round notch it is the section at
            y = 0 and x > 0.
        stresses: In Pa, as `structure/stress.py` orders them: (points, unit loads, 6).
        searched: The points among which the peak is sought.
        is_round: Whether the notch goes all round, so that every plane of bending is alike.
    """

    grid: Grid
    stresses: Array
    searched: Array
    is_round: bool

    def stress(self, loads: Array) -> Array:
        """The stress at every point, under the five `loads` at each point or at all."""
        return np.einsum(
            "pl,plc->pc", np.broadcast_to(loads, self.stresses.shape[:2]), self.stresses
        )

    def peak(self, loads: Array) -> Peak:
        """The highest stress under `loads` (instants, 5), or (instants, points, 5) if they vary."""
        shape = (len(loads), *self.stresses.shape[:2])
        each_point = np.broadcast_to(loads.reshape(len(loads), -1, len(UNIT_LOADS)), shape)

        def peak_among(points: Array) -> Peak:
            stresses = np.einsum("ipl,plc->ipc", each_point[:, points], self.stresses[points])
            principals = np.abs(principal_stresses(stresses)).max(axis=-1)
            instant, point = divmod(int(principals.argmax()), len(points))
            highest = float(von_mises(stresses).max())
            return Peak(float(principals.max()), highest, points[point], instant)

        # No principal stress exceeds the stress's norm, so most points need no eigenvalues.
        largest_loads = np.broadcast_to(np.abs(loads).max(axis=0), shape[1:])[self.searched]
        norms = np.linalg.norm(as_matrices(self.stresses[self.searched]), axis=(2, 3))
        bounds = (largest_loads * norms).sum(axis=1)
        first = peak_among(self.searched[[bounds.argmax()]])
        reached = min(first.principal, first.von_mises / np.sqrt(3 / 2))
        return peak_among(self.searched[bounds > 0.999 * reached]) if bounds.any() else first

    def factor_peaks(self, section: Section) -> list[Peak]:
        """The peaks in tension, in the worst plane of bending and in torsion, per nominal stress."""
        tension, bending, torsion = nominal_loads(section)
        count = 1 if self.is_round else BENDING_PLANES
        planes = np.pi * np.arange(count) / count
        moments = np.outer(np.cos(planes), bending)
        moments[:, MOMENT_X] = np.sin(planes) * bending[MOMENT_Y]
        return [self.peak(loads) for loads in (tension[None], moments, torsion[None])]


def nominal_loads(section: Section) -> Array:
    """The tension, moment and torque that each give a nominal stress of 1 Pa at +x: (3, 5)."""
    modulus = section.second_moment / section.outer
    sizes = np.array([section.area, -modulus, 2 * modulus])
    return sizes[:, None] * UNIT_LOADS[[TENSION, MOMENT_Y, TORQUE]]
