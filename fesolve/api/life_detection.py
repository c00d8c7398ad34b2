"""When a tap test first finds a growing crack, and how long that leaves."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.life.growth import Growth, Path
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.planning.limits import detectable_depth
from fesolve.errors import InputError, SolverError
from fesolve.fracture import tables
from fesolve.fracture.growth.growing import GrowingCrack
from fesolve.fracture.growth.surface_crack import SurfaceCrack
from fesolve.fracture.loads import MY

SEARCHED_DEPTHS = 12
SHALLOWEST = 0.01  # of the radius; no tap test finds less


@dataclass(frozen=True, eq=False)
class Detection:
    """When a tap test detects a growing crack.

    `plan` gives the least straight crack that it detects. A crack of any shape is taken as detected
    once its compliance is as large.

    Attributes:
        crack: The growing crack.
        compliance: That straight crack's, under the opening moment, in rad/(N m). None if no crack
            is detected there, or if that is not known.
        failure: Why it is not known.
    """

    crack: GrowingCrack
    compliance: float | None = None
    failure: str | None = None

    def _earlier_depth(self) -> float:
        """For a crack that is detectable already, the depth in m at which it first was."""
        depth = self.crack.cut.crack.a
        depths = np.geomspace(least_found(self.crack), depth, SEARCHED_DEPTHS)
        return self._depth_among(depths, np.full_like(depths, self.crack.first_aspect)) or depth

    def along(
        self, growth: Growth, path: Path, warnings: list[str]
    ) -> tuple[float | None, float | None]:
        """The depth in m at which the crack is detected, and the hours from then to the end.

        Either is None if it is not known or not finite. The reason may be added to the `warnings`.
        """
        if self.failure:
            warnings.append(f"The depth that a tap test finds is not known. {self.failure}")
            return None, None
        depth = self._depth_among(path.depth, path.aspect)
        if depth is None:
            if not 0 < path.life < math.inf:
                return None, None
            warnings.append(
                f"A tap test would not find crack.{self.crack.index} before the end, so monitoring "
                "its frequencies gives no warning."
            )
            return None, 0.0
        is_still_hidden = depth > path.depth[0] * (1 + 1e-9)
        if is_still_hidden:
            hours = path.life - float(np.interp(depth, path.depth, path.hours))
        else:
            depth = self._earlier_depth()
            hours = growth.path(depth).life
        return depth, hours if math.isfinite(hours) else None

    def _depth_among(self, depths: Array, aspects: Array) -> float | None:
        """The depth at which some successive fronts reach the compliance, if they do."""
        if self.compliance is None:
            return None
        compliances = [self.crack.compliance(*front)[MY, MY] for front in zip(depths, aspects)]
        if compliances[-1] < self.compliance:
            return None
        log_depth = np.interp(np.log(self.compliance), np.log(compliances), np.log(depths))
        return float(np.exp(log_depth))


def least_found(crack: GrowingCrack) -> float:
    """The least depth in m from which the crack's growth may be wanted, for its time of warning."""
    return min(SHALLOWEST * crack.radius, crack.cut.crack.a)


def detectable(case: Case, crack: GrowingCrack, noise: float | None) -> Detection:
    """How flexible the crack must be for a tap test with this `noise` to find it."""
    try:
        depth = detectable_depth(case, crack.cut.crack.position, noise)
        plain = SurfaceCrack(crack.cut, crack.index)
        if depth is None:
            return Detection(crack)
        breaks_through_first = depth > plain.deepest and plain.bore > tables.WIDEST_BORE
        if breaks_through_first:
            return Detection(crack)
        straight = plain.compliance(depth, aspect=0.0)
    except (InputError, SolverError) as error:
        return Detection(crack, failure=str(error))
    return Detection(crack, float(straight[MY, MY]))
