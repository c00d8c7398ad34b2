"""A circumferential crack, whose K follows from how its compliance c grows with its depth.

The front is a circle of radius b, so under tension or torsion G = ½ (dc/da) / 2πb for a unit load,
and K² = E G / (1 − ν²). In bending K varies as a cosine round the front, and its largest square is
twice the mean. scripts/make_growth_tables.py makes the table of c, in radii and with E = 1.
"""

import functools
from pathlib import Path
from typing import ClassVar

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import logit

from fesolve.arrays import Array
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.crack_laws import always_open
from fesolve.fracture.growth.growing import Fronts, GrowingCrack
from fesolve.fracture.growth.ligament import ligament_stress
from fesolve.fracture.growth.surface_table import POISSON_RATIO, thinness
from fesolve.fracture.unit_crack import in_si

TABLE = Path(__file__).parent / "data" / "ring-crack.csv"
MOST_OF_WALL = 0.9
DIRECTIONS = 48  # round the front, in which K is followed
SMALL_CHANGE = 1e-4  # of the depth, over which c is differentiated

SHEAR, TENSION, BENDING, TORSION = range(4)  # the columns of a compliance
ALONG_DIAGONAL = [SHEAR, SHEAR, TENSION, BENDING, BENDING, TORSION]


class RingCrack(GrowingCrack):
    """A crack all round a plain length of solid or hollow shaft."""

    can_breathe: ClassVar[bool] = False

    @property
    def deepest(self) -> float:
        """The greatest depth in m: most of the wall, or of a solid shaft's radius."""
        return MOST_OF_WALL * (self.radius - self.section.inner)

    def unit_compliances(self, depths: Array) -> Array:
        """The compliances in shear, tension, bending and torsion: (depths, 4).

        The `depths` are in radii, E = 1, and Poisson's ratio is POISSON_RATIO.
        """
        shares = depths / (1 - self.bore)
        levels, forms = _table()
        over_depth = CubicSpline(levels, forms(thinness(self.bore)))
        # Below the table, the crack is an edge crack in a half-plane.
        form = over_depth(np.maximum(logit(shares), levels[0]))
        return np.exp(form + _trend(depths, self.bore))

    def fronts(self, depths: Array, aspects: Array) -> Fronts:
        """K at DIRECTIONS points round the front. A ring has no aspect, so that axis has one entry."""
        a = depths / self.radius
        deeper = self.unit_compliances(a * (1 + SMALL_CHANGE))
        shallower = self.unit_compliances(a * (1 - SMALL_CHANGE))
        dc_da = (deeper - shallower) / (2 * SMALL_CHANGE * a[:, None])
        release_rate = dc_da / (4 * np.pi * (1 - a[:, None]))  # G, the mean round the front
        rms_intensities = np.sqrt(release_rate / (1 - POISSON_RATIO**2))
        _, tension, bending, torsion = np.hsplit(rms_intensities, 4)  # columns

        theta = 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS
        by_load = [
            tension * np.ones_like(theta) / self.radius**1.5,
            np.sqrt(2) * bending * np.sin(theta) / self.radius**2.5,
            -np.sqrt(2) * bending * np.cos(theta) / self.radius**2.5,
            torsion * np.ones_like(theta) / self.radius**2.5,
        ]
        return Fronts(np.stack(by_load, axis=-1)[:, None], np.full((len(a), 1), self.radius))

    def compliance(self, depth: float, aspect: float) -> Array:
        """A diagonal matrix. The terms that open the crack go as 1 − ν²."""
        terms = self.unit_compliances(np.array([depth / self.radius]))[0]
        nu = self.section.material.poisson_ratio
        terms[[TENSION, BENDING]] *= (1 - nu**2) / (1 - POISSON_RATIO**2)
        terms[[SHEAR, TORSION]] *= (1 + nu) / (1 + POISSON_RATIO)
        return in_si(np.diag(terms[ALONG_DIAGONAL]), self.cut)

    def law(self, depth: float, aspect: float) -> Breathing:
        """It is held open all round."""
        return always_open(self.compliance(depth, aspect))

    def ligament_stress(self, depth: float, aspect: float, loads: Array) -> float:
        """The largest nominal stress in Pa on the core that is left."""
        core = (self.section.inner, self.radius - depth)
        return ligament_stress(core, lambda x, y: np.ones_like(x, dtype=bool), loads)

    def remaining(self, depths: Array) -> Array:
        """The metal in m from the front to the bore or the axis."""
        return self.radius - self.section.inner - depths

    def outline(self, depth: float, aspect: float) -> Array:
        """The x and y of the front, which is a circle."""
        theta = np.linspace(0, 2 * np.pi, DIRECTIONS + 1)
        return (self.radius - depth) * np.column_stack([np.cos(theta), np.sin(theta)])

    @property
    def advance(self) -> str:
        """How the front advances, as a sentence."""
        return "The front stays a circle about the axis, and advances with its fastest point."


def _trend(depths: Array, bore: Array | float) -> Array:
    """log((a/S)²), where S is the section's area or second moment over a solid one's: (depths, 4).

    A shallow crack's compliance is in proportion to that, so it is taken out before interpolating.
    """
    area = 1 - bore**2
    second_moment = 1 - bore**4
    sizes = np.stack(np.broadcast_arrays(area, area, second_moment, second_moment), axis=-1)
    return 2 * np.log(depths[:, None] / sizes)


@functools.cache
def _table() -> tuple[Array, CubicSpline]:
    """The logits of the cracked share of the wall, and the smooth form at each over `thinness`.

    The file has rows of bore, share and the four compliances, which are sorted in that order.
    """
    rows = np.loadtxt(TABLE, delimiter=",", skiprows=1)
    bore, share = rows[:, :2].T
    forms = np.log(rows[:, 2:]) - _trend(share * (1 - bore), bore)
    bores = np.unique(bore)
    by_bore = forms.reshape(len(bores), -1, forms.shape[1])
    return logit(np.unique(share)), CubicSpline(thinness(bores), by_bore)
