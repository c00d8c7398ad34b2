"""The sections through which a zone and the harmonics exchange loads and motions.

On each, the three components of the displacement are projected on the waves cos mθ and sin mθ
times polynomials in r. The coefficients b are in m. The loads t that work on them, in N, are
tractions of the same shapes.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fem.sections import gauss_rule
from fesolve.models.fourier.space import families_up_to, polar_axes
from fesolve.structure import circles, rigid_motions

RADIAL_DEGREE = 2
RADII = 6  # Gauss points across a wall
# The samples round a section must be several to a cell of the 3D mesh. A thin wall has more cells.
ANGLES_PER_HARMONIC = 16


@dataclass(frozen=True)
class Interfaces:
    """The interfaces of one zone, in its own units and axes.

    Attributes:
        piece: The zone as a rotor.
        z: Where the interfaces stand in it.
        highest_harmonic: The last m.
    """

    piece: Case
    z: tuple[float, ...]
    highest_harmonic: int

    @property
    def is_clamped(self) -> bool:
        """Whether the zone holds a clamp, so that the loads on it need not balance."""
        return bool(self.piece.support)

    @cached_property
    def _theta(self) -> Array:
        count = ANGLES_PER_HARMONIC * self.highest_harmonic
        return 2 * np.pi * (np.arange(count) + 0.5) / count

    def _radii(self, z: float) -> Array:
        section = geometry.section_at(self.piece, z)
        return section.inner + gauss_rule(RADII)[0] * (section.outer - section.inner)

    @cached_property
    def points(self) -> Array:
        """The x, y, z at which the displacement is sampled, one interface after another."""
        on_plane = [(r, z) for z in self.z for r in self._radii(z)]
        return circles(np.array(on_plane), self._theta)

    @cached_property
    def projection(self) -> Array:
        """The rows that give b from the displacement at the `points`.

        The shapes are orthonormal in the mean over a section, so |b|² is the mean of |u|².
        """
        places, weights = gauss_rule(RADII)
        polynomials = np.vander(places, RADIAL_DEGREE + 1)
        families = families_up_to(self.highest_harmonic)
        waves = np.column_stack([family.waves(self._theta)[:, 0] for family in families])
        # For each radius, angle and Cartesian component: each polynomial, wave and polar component.
        shapes = np.einsum("rp,aw,axc->raxpwc", polynomials, waves, polar_axes(self._theta))
        shapes = shapes.reshape(3 * RADII * len(self._theta), -1)
        blocks = []
        for z in self.z:
            areas = np.repeat(weights * self._radii(z), 3 * len(self._theta))
            root_of_share = np.sqrt(3 * areas / areas.sum())[:, None]
            orthonormal, _ = np.linalg.qr(root_of_share * shapes)
            blocks.append((root_of_share * orthonormal).T)
        return linalg.block_diag(*blocks)

    def rigid_motions(self, about: float) -> Array:
        """The b of the six unit rigid motions about the point of the axis at z = `about`."""
        return self.projection @ rigid_motions(self.points - [0, 0, about]).reshape(-1, 6)

    @cached_property
    def admissible_loads(self) -> Array:
        """An orthonormal basis, in columns, of the loads t that the zone can bear alone."""
        if self.is_clamped:
            return np.eye(len(self.projection))
        return linalg.null_space(self.rigid_motions(about=0.0).T)

    def section_loads(self, z: float) -> Array:
        """The loads t, in six columns, that put each unit force and moment on the section at z.

        They pull at the nearest interface on each side, or at one only if a clamp takes the other.
        """
        count = len(self.projection) // len(self.z)
        rigid = self.rigid_motions(about=z)
        loads = np.zeros_like(rigid)
        barriers = [*self.z, *self.piece.positions("support")]
        before = max((other for other in barriers if other < z), default=-math.inf)
        after = min((other for other in barriers if other > z), default=math.inf)
        for side, sign in ((before, -1), (after, 1)):
            if side in self.z:
                first = count * self.z.index(side)
                own = slice(first, first + count)
                loads[own] = sign * np.linalg.pinv(rigid[own]).T
        return loads
