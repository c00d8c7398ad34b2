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
    """A `crack`, which is found once it bends as easily as the straight one that `plan` can find.

    Attributes:
        compliance: That straight crack's, under the opening moment, in rad/(N m). None if no crack
            is found there, or if that is not known.
        doubt: Why it is not known.
    """

    crack: GrowingCrack
    compliance: float | None = None
    doubt: str | None = None

    def _earlier_depth(self) -> float:
        """The depth in m at which a crack that can be found now, with its aspect, first could be."""
        depth = self.crack.cut.crack.a
        depths = np.geomspace(least_found(self.crack), depth, SEARCHED_DEPTHS)
        return self._depth_among(depths, np.full_like(depths, self.crack.first_aspect)) or depth

    def along(
        self, growth: Growth, path: Path, warnings: list[str]
    ) -> tuple[float | None, float | None]:
        """The depth in m at which it is found, and the hours from then to the end, if finite."""
        if self.doubt:
            warnings.append(f"The depth that a tap test finds is not known. {self.doubt}")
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
        if depth > path.depth[0] * (1 + 1e-9):
            hours = path.life - float(np.interp(depth, path.depth, path.hours))
        else:
            depth = self._earlier_depth()
            hours = growth.path(depth).life
        return depth, hours if math.isfinite(hours) else None

    def _depth_among(self, depths: Array, aspects: Array) -> float | None:
        """The depth at which some successive fronts reach the compliance, if they do."""
        if self.compliance is None:
            return None
        own = [self.crack.compliance(*front)[MY, MY] for front in zip(depths, aspects)]
        if own[-1] < self.compliance:
            return None
        return float(np.exp(np.interp(np.log(self.compliance), np.log(own), np.log(depths))))


def least_found(crack: GrowingCrack) -> float:
    """The least depth in m from which the crack's growth may be wanted, for its time of warning."""
    return min(SHALLOWEST * crack.radius, crack.cut.crack.a)


def detectable(case: Case, crack: GrowingCrack, noise: float | None) -> Detection:
    """How flexible the crack must be for a tap test with this `noise` to find it."""
    try:
        depth = detectable_depth(case, crack.cut.crack.position, noise)
        plain = SurfaceCrack(crack.cut, crack.index)
        if depth is None or (depth > plain.deepest and plain.bore > tables.WIDEST_BORE):
            return Detection(crack)  # the latter is through a thin wall before it is found
        straight = plain.compliance(depth, aspect=0.0)
    except (InputError, SolverError) as error:
        return Detection(crack, doubt=str(error))
    return Detection(crack, float(straight[MY, MY]))
