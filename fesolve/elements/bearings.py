"""A bearing as springs and dampers between one section of the shaft and the ground."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.protocol import Element, Rows
from fesolve.parts.support import Support
from fesolve.structure import ALONG_Z, TURN, Structure

# Where a bearing whose coefficients are a formula is tried, to see what kind of law it has.
TRIAL_SPEEDS = (10.0, 100.0, 1000.0)  # rad/s
ISOTROPY_TOLERANCE = 1e-9  # of the largest coefficient


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The force −(K + s C) w on a section's six motions w.

    Attributes:
        stiffness: K, 6 × 6, in N/m.
        damping: C, 6 × 6, in N·s/m.
    """

    stiffness: Array
    damping: Array


@dataclass(frozen=True)
class Bearing(Element):
    """The element for a `support` of any kind that is neither a clamp nor a pin."""

    support: Support

    @property
    def position(self) -> float:
        """Its z in m."""
        return self.support.position

    @property
    def varies_with_speed(self) -> bool:
        """Whether its coefficients depend on the spin."""
        return self.support.varies_with_speed

    def coefficients(self, speed: float) -> Coefficients:
        """Its stiffness and damping at `speed` in rad/s."""
        given = self.support.coefficients(speed)
        stiffness = np.zeros((6, 6))
        stiffness[:2, :2] = [[given.kxx, given.kxy], [given.kyx, given.kyy]]
        stiffness[ALONG_Z, ALONG_Z] = given.kzz
        damping = np.zeros((6, 6))
        damping[:2, :2] = [[given.cxx, given.cxy], [given.cyx, given.cyy]]
        return Coefficients(stiffness, damping)

    def motions(self, structure: Structure) -> Rows:
        """The six motions of its section, less those of the section that it links this to."""
        own = structure.sections(np.array([self.position]))
        if self.support.relative_to is None:
            return own
        return own - structure.sections(np.array([self.support.relative_to]))

    def dynamic_stiffness(self, s: complex, speed: float) -> Array:
        """K + s C at `speed` in rad/s."""
        own = self.coefficients(speed)
        return own.stiffness + s * own.damping

    @cached_property
    def _over_speeds(self) -> Coefficients:
        """K and C, each stacked over enough speeds to show the kind of law."""
        if self.varies_with_speed:
            speeds = self.support.speeds or TRIAL_SPEEDS
        else:
            speeds = (0.0,)
        at_each = [self.coefficients(speed) for speed in speeds]
        return Coefficients(
            stiffness=np.array([own.stiffness for own in at_each]),
            damping=np.array([own.damping for own in at_each]),
        )

    @cached_property
    def is_isotropic(self) -> bool:
        """Whether K and C commute with a turn about z: kxx = kyy and kxy = −kyx, and so for c."""
        for matrices in (self._over_speeds.stiffness, self._over_speeds.damping):
            lateral = np.abs(matrices[:, :2, :2]).max()
            if np.abs(matrices @ TURN - TURN @ matrices).max() > ISOTROPY_TOLERANCE * lateral:
                return False
        return True

    @property
    def is_conservative(self) -> bool:
        """Whether it has no damping, and a symmetric stiffness."""
        stiffness = self._over_speeds.stiffness
        is_symmetric = np.array_equal(stiffness, np.swapaxes(stiffness, 1, 2))
        return is_symmetric and not self._over_speeds.damping.any()

    @property
    def has_cross_terms(self) -> bool:
        """Whether a motion along one axis gives a force along another."""
        off_diagonal = 1 - np.eye(6)
        both = np.array([self._over_speeds.stiffness, self._over_speeds.damping])
        return bool((both * off_diagonal).any())

    @property
    def is_plain_spring(self) -> bool:
        """Whether it is no more than constant springs along the axes."""
        return self.is_conservative and not self.has_cross_terms and not self.varies_with_speed

    @property
    def held_motions(self) -> list[int]:
        """Which of its section's six motions meet some stiffness."""
        is_stiff = self._over_speeds.stiffness.any(axis=0)
        return np.flatnonzero(is_stiff.any(axis=0) | is_stiff.any(axis=1)).tolist()


def bearings(case: Case) -> list[Bearing]:
    """The case's bearings, in the order of its supports."""
    return [Bearing(support) for support in case.support if support.is_bearing]


def on_bearings(structure: Structure, own: list[Bearing], blocks: list[Array]) -> Sparse:
    """The matrix Σ Sᵀ B S on a structure's unknowns, of a 6 × 6 block B on each bearing's motions S."""
    if not own:
        return sparse.csr_array((structure.size, structure.size))
    rows = sparse.vstack([bearing.motions(structure) for bearing in own], format="csr")
    middle = sparse.csr_array(linalg.block_diag(*blocks))
    return sparse.csr_array(rows.T @ (middle @ rows))


def is_isotropic(support: Support) -> bool:
    """Whether a support of any kind looks the same from a turning shaft."""
    return not support.is_bearing or Bearing(support).is_isotropic
