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
BENDING_PLANES = 24  # how many are tried for a notch that does not go all round
VON_MISES_PER_NORM = np.sqrt(3 / 2)  # the most that the von Mises stress is, per norm of the tensor
BOUND_MARGIN = 0.999  # so that rounding does not rule out the point that has the peak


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
    """The stress round one notch under each of the unit loads, as solved on one mesh.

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
        """The stress in Pa, (points, 6), under five `loads`, or under each point's own five."""
        at_each_point = np.broadcast_to(loads, self.stresses.shape[:2])
        return np.einsum("pl,plc->pc", at_each_point, self.stresses)

    def peak(self, loads: Array) -> Peak:
        """Find the highest stress among the searched points, at any instant.

        Args:
            loads: The factors on the unit loads: (instants, 5), or (instants, points, 5) if each
                point has its own.
        """
        instants = len(loads)
        point_count, load_count, _ = self.stresses.shape
        loads = loads.reshape(instants, -1, load_count)
        largest_loads = np.broadcast_to(np.abs(loads).max(axis=0), (point_count, load_count))
        loads = np.broadcast_to(loads, (instants, point_count, load_count))

        # No principal stress exceeds the norm of the stress tensor. A bound on that norm therefore
        # rules out most points, and spares their eigenvalues.
        unit_norms = np.linalg.norm(as_matrices(self.stresses[self.searched]), axis=(2, 3))
        bounds = (largest_loads[self.searched] * unit_norms).sum(axis=1)
        likeliest = self._peak_among(self.searched[[bounds.argmax()]], loads)
        if not bounds.any():
            return likeliest
        norm_to_beat = min(likeliest.principal, likeliest.von_mises / VON_MISES_PER_NORM)
        candidates = self.searched[bounds > BOUND_MARGIN * norm_to_beat]
        return self._peak_among(candidates, loads)

    def _peak_among(self, points: Array, loads: Array) -> Peak:
        """The highest stress at the `points` with these numbers, under (instants, points, 5) loads."""
        stresses = np.einsum("ipl,plc->ipc", loads[:, points], self.stresses[points])
        principals = np.abs(principal_stresses(stresses)).max(axis=-1)
        instant, point = divmod(int(principals.argmax()), len(points))
        return Peak(
            principal=float(principals.max()),
            von_mises=float(von_mises(stresses).max()),
            point=points[point],
            instant=instant,
        )

    def factor_peaks(self, section: Section) -> list[Peak]:
        """The peaks in tension, in the worst plane of bending and in torsion.

        Each load gives a nominal stress of 1 Pa on the `section`, so its peak is the factor Kt.
        """
        tension, bending, torsion = nominal_loads(section)
        count = 1 if self.is_round else BENDING_PLANES
        planes = np.pi * np.arange(count) / count
        moments = np.outer(np.cos(planes), bending)
        moments[:, MOMENT_X] = np.sin(planes) * bending[MOMENT_Y]
        return [self.peak(loads) for loads in (tension[None], moments, torsion[None])]


def nominal_loads(section: Section) -> Array:
    """The tension, moment and torque that each give a nominal stress of 1 Pa at +x: (3, 5)."""
    section_modulus = section.second_moment / section.outer
    tension = section.area * UNIT_LOADS[TENSION]
    moment = -section_modulus * UNIT_LOADS[MOMENT_Y]  # one about +y compresses the side at +x
    torque = 2 * section_modulus * UNIT_LOADS[TORQUE]
    return np.array([tension, moment, torque])


def nominal_stress(section: Section, loads: Array) -> Array:
    """The largest principal stress in Pa on a plain section, σ/2 + √((σ/2)² + τ²).

    Args:
        section: With the area A and the section modulus W.
        loads: (..., 5), the factors on the unit loads. σ = |F|/A + |M|/W, and τ = T/(2W).
    """
    section_modulus = section.second_moment / section.outer
    moment = np.hypot(loads[..., MOMENT_X], loads[..., MOMENT_Y])
    normal = np.abs(loads[..., TENSION]) / section.area + moment / section_modulus
    shear = loads[..., TORQUE] / (2 * section_modulus)
    return normal / 2 + np.hypot(normal / 2, shear)
