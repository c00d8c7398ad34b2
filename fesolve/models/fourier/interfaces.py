"""The sections through which a zone and the harmonics exchange loads and motions.

On each, the three components of the displacement are projected on the waves cos mθ and sin mθ
times polynomials in r. The coefficients b are in m. The loads t that work on them, in N, are
tractions of the same shapes. Where a keyway passes, only the core below its floor takes part.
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
from fesolve.geometry.recesses import recesses
from fesolve.models.fourier.space import families_up_to, polar_axes
from fesolve.structure import circles, rigid_motions

RADIAL_DEGREE = 2
RADII = 6  # Gauss points across a wall
# The samples round a section must be several to a cell of the 3D mesh. A thin wall has more cells.
ANGLES_PER_HARMONIC = 16
BESIDE_A_KEYWAY = 0.02  # radii; the mesher may move its ends by as much


@dataclass(frozen=True)
class Interfaces:
    """The interfaces of one zone, in its own units and axes.

    Attributes:
        piece: The zone as a rotor.
        z: Where the interfaces stand in it.
        highest_harmonic: The last m.
        stations: Those of the `z` that have only the six rigid motions for shapes.
    """

    piece: Case
    z: tuple[float, ...]
    highest_harmonic: int
    stations: tuple[float, ...] = ()

    @property
    def is_clamped(self) -> bool:
        """Whether the zone holds a clamp, so that the loads on it need not balance."""
        return bool(self.piece.support)

    @cached_property
    def theta(self) -> Array:
        """The angles at which each circle is sampled."""
        count = ANGLES_PER_HARMONIC * self.highest_harmonic
        return 2 * np.pi * (np.arange(count) + 0.5) / count

    def _radii(self, z: float) -> Array:
        """The radii of the circles on the interface at z, which stay below any keyway's floor."""
        section = geometry.section_at(self.piece, z)
        outer = section.outer
        for recess in recesses(self.piece):
            first, last = recess.span
            if recess.core and first - BESIDE_A_KEYWAY < z < last + BESIDE_A_KEYWAY:
                outer = min(outer, recess.core)
        places, _ = gauss_rule(RADII)
        return section.inner + places * (outer - section.inner)

    @cached_property
    def circles(self) -> Array:
        """The (r, z) of the circles on which the displacement is sampled, one interface after another."""
        return np.array([(r, z) for z in self.z for r in self._radii(z)])

    @cached_property
    def points(self) -> Array:
        """The x, y, z of the samples, one circle after another."""
        return circles(self.circles, self.theta)

    @cached_property
    def projection(self) -> Array:
        """The rows that give b from the displacement at the `points`.

        The shapes are orthonormal in the mean over a section, so |b|² is the mean of |u|².
        """
        return linalg.block_diag(*self._blocks)

    @cached_property
    def _blocks(self) -> list[Array]:
        """The rows of `projection` for each interface, on its own points."""
        places, weights = gauss_rule(RADII)
        polynomials = np.vander(places, RADIAL_DEGREE + 1)
        families = families_up_to(self.highest_harmonic)
        waves = np.column_stack([family.waves(self.theta)[:, 0] for family in families])
        # For each radius, angle and Cartesian component: each polynomial, wave and polar component.
        shapes = np.einsum("rp,aw,axc->raxpwc", polynomials, waves, polar_axes(self.theta))
        shapes = shapes.reshape(3 * RADII * len(self.theta), -1)
        blocks = []
        for z, points in zip(self.z, np.split(self.points, len(self.z))):
            areas = np.repeat(weights * self._radii(z), 3 * len(self.theta))
            root_of_share = np.sqrt(3 * areas / areas.sum())[:, None]
            rigid = rigid_motions(points - [0, 0, z]).reshape(-1, 6)
            own_shapes = rigid if z in self.stations else shapes
            # Weighted by the root of each point's share of the area, a plain QR makes the shapes
            # orthonormal in the mean over the section.
            orthonormal, _ = np.linalg.qr(root_of_share * own_shapes)
            blocks.append((root_of_share * orthonormal).T)
        return blocks

    def rigid_motions(self, about: float) -> Array:
        """The b of the six unit rigid motions about the point of the axis at z = `about`."""
        return self.projection @ rigid_motions(self.points - [0, 0, about]).reshape(-1, 6)

    @cached_property
    def admissible_loads(self) -> Array:
        """An orthonormal basis, in columns, of the loads t that the zone can bear alone."""
        if self.is_clamped:
            return np.eye(len(self.projection))
        return linalg.null_space(self.rigid_motions(about=0.0).T)

    def section_loads(self, z: float, past_stations: bool = False) -> Array:
        """The loads t, in six columns, that put each unit force and moment on the section at z.

        They pull at the nearest interface on each side, or at one only if a clamp takes the other.
        With `past_stations` they pull at the nearest that is no station.
        """
        starts = np.cumsum([0, *map(len, self._blocks)])
        rigid = self.rigid_motions(about=z)
        loads = np.zeros_like(rigid)
        skipped = self.stations if past_stations else ()
        barriers = [other for other in self.z if other not in skipped]
        barriers += self.piece.positions("support")
        before = max((other for other in barriers if other < z), default=-math.inf)
        after = min((other for other in barriers if other > z), default=math.inf)
        for side, sign in ((before, -1), (after, 1)):
            if side in self.z:
                number = self.z.index(side)
                own = slice(starts[number], starts[number + 1])
                # The smallest tractions whose resultants about z are the six unit loads.
                loads[own] = sign * np.linalg.pinv(rigid[own]).T
        return loads
