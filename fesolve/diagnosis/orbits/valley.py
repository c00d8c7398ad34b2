"""The valley of χ² along the shaft, and the cracks and intervals that it holds.

One pair of probes says little of where a crack is: a deeper one at a quieter place looks much the
same. So χ² over place and depth is a long, narrow valley.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import label

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.estimate import angle_in_degrees
from fesolve.diagnosis.orbits.trial_fit import Fit
from fesolve.diagnosis.rows import alternative_row, landscape_row
from fesolve.diagnosis.statistics import INTERVAL_RISE
from fesolve.results import Alternative, FoundCrack, Landscape

POINTS_BETWEEN_FITS = 20
BEYOND_END = 4  # of those points
LANDSCAPE_DEPTHS = 120
DEPTH_ERROR = 0.035  # of a depth at 95 %, for a doubt of 5 % in the flexibility of a crack


@dataclass(frozen=True, eq=False)
class Valley:
    """The best crack at each of many places.

    Attributes:
        z: The places in m, rising.
        depths: The best a/D at each.
        misfits: Its χ².
        steepness: χ² rises by (steepness × a change in a/D)² up the valley's sides.
    """

    z: Array
    depths: Array
    misfits: Array
    steepness: Array

    @classmethod
    def through(cls, fits: list[Fit]) -> "Valley":
        """Make the valley by interpolating between fits at a few places."""
        fits = sorted(fits, key=lambda fit: fit.trial.z)
        points = []
        for left, right in itertools.pairwise(fits):
            count = POINTS_BETWEEN_FITS if _are_joined(left, right) else 1
            points += [_point_between(left, right, k / count) for k in range(count)]
        points.append(_point_between(fits[-1], fits[-1], share=0))
        return cls(*np.transpose(points))

    @property
    def least(self) -> float:
        """The least χ²."""
        return float(self.misfits.min())

    def ends(self, widen: float) -> tuple[float, float]:
        """A z in m beyond each end of the places that fit: those with Δχ²/widen < INTERVAL_RISE.

        They lie a little outside, since an interpolated valley rises too soon where the true one bends.
        """
        inside = np.flatnonzero(self.misfits < self.least + INTERVAL_RISE * widen)
        first = max(inside[0] - BEYOND_END, 0)
        last = min(inside[-1] + BEYOND_END, len(self.z) - 1)
        return float(self.z[first]), float(self.z[last])


def _are_joined(left: Fit, right: Fit) -> bool:
    """Whether two fits are on one stretch of shaft, with their cracks on the same side of it."""
    _, end_of_stretch = left.trial.domain.stretch(left.trial.z)
    is_same_side = np.cos(left.angle.value - right.angle.value) >= 0
    return bool(right.trial.z <= end_of_stretch and is_same_side)


def _point_between(left: Fit, right: Fit, share: float) -> tuple[float, float, float, float]:
    """Return z, depth, χ² and steepness at that `share` of the way from `left` to `right`.

    χ² comes from the interpolated residuals, since they are nearly linear in z and it is not.
    """

    def mixed(on_left: float, on_right: float) -> float:
        return (1 - share) * on_left + share * on_right

    residuals = (1 - share) * left.residuals + share * right.residuals
    return (
        mixed(left.trial.z, right.trial.z),
        mixed(left.depth.value, right.depth.value),
        float(residuals @ residuals),
        mixed(left.steepness, right.steepness),
    )


class Location:
    """Where in a `valley` the crack may be, given the `best` fit.

    The 95 % regions are the runs of z with Δχ² < 3.84. If the least χ² exceeds the number of values,
    the noise is taken to be understated, and Δχ² is divided by their ratio, `widen`.
    """

    def __init__(self, best: Fit, valley: Valley) -> None:
        self.best = best
        self.valley = valley
        self.widen = max(1.0, valley.least / len(best.residuals))
        self._domain = best.trial.domain
        self._rise = (valley.misfits - valley.least) / self.widen
        nearest = np.abs(valley.z - best.trial.z).argmin()
        threshold = max(INTERVAL_RISE, self._rise[nearest] + 1)  # the best fit is always inside
        # `label` numbers each unbroken run of True from 1, and gives 0 to all other places.
        self._regions, self._region_count = label(self._rise < threshold)
        self._own_region = self._regions[nearest]

    def crack(self) -> FoundCrack:
        """The best fit's crack, with the intervals of its region."""
        best = self.best
        angle = angle_in_degrees(best.angle.value, best.law)
        return self._crack_in(self._own_region, best.trial.z, best.depth.value, angle)

    def rivals(self) -> list[Alternative]:
        """The best crack of each other region."""
        valley = self.valley
        rivals = []
        for region in range(1, self._region_count + 1):
            if region != self._own_region:
                k = np.where(self._regions == region, self._rise, np.inf).argmin()
                crack = self._crack_in(region, valley.z[k], valley.depths[k], angle_deg=None)
                rivals.append(alternative_row([crack], valley.misfits[k], note=""))
        return rivals

    def landscape(self) -> Landscape:
        """Δχ² over place and depth: the valley's floor, and its parabolic sides."""
        valley = self.valley
        depths = np.linspace(0, self._domain.deepest, LANDSCAPE_DEPTHS + 1)[1:]
        sides = ((depths[:, None] - valley.depths) * valley.steepness) ** 2 / self.widen
        return landscape_row(valley.z, depths, self._rise + sides)

    def _crack_in(self, region: int, z: float, depth: float, angle_deg: float | None) -> FoundCrack:
        """Report a crack at `z` in m and of that a/D, with the intervals that its `region` spans."""
        valley = self.valley
        diameter = self._domain.diameter(z)
        inside = np.flatnonzero(self._regions == region)

        # The region ends before the next point, and a beam resolves no less than a diameter.
        first = valley.z[max(inside[0] - 1, 0)] - diameter / 2
        last = valley.z[min(inside[-1] + 1, len(valley.z) - 1)] + diameter / 2

        # At each z, the depth may move until the sides have used up the Δχ² that is left.
        rise_left = np.maximum(INTERVAL_RISE - self._rise[inside], 1)
        play = np.sqrt(self.widen * rise_left) / (valley.steepness[inside] + 1e-9)
        shallowest = min(depth, (valley.depths[inside] - play).min())
        deepest = max(depth, (valley.depths[inside] + play).max())
        widened = [shallowest * (1 - DEPTH_ERROR), deepest * (1 + DEPTH_ERROR)]
        depth_interval = np.clip(widened, 0, self._domain.deepest)
        return FoundCrack(
            position_m=z,
            depth_m=depth * diameter,
            position_interval_m=(max(first, 0), min(last, self._domain.length)),
            depth_interval_m=tuple(diameter * depth_interval),
            relative_depth=depth,
            angle_deg=angle_deg,
        )
