"""The result of `compliance`: how much each crack adds to the shaft's flexibility."""

from fesolve.results.base import Row
from fesolve.results.modelled import ModelledResult

LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


class FrontPoint(Row):
    """A point of a front in crack axes, and K in Pa·√m there under each of the six unit loads."""

    x_m: float
    y_m: float
    k1: list[float]
    k2: list[float]
    k3: list[float]


class CrackCompliance(Row):
    """The added 6 × 6 `matrix` in SI and crack axes, in the order Fx Fy Fz Mx My Mz.

    `error` is a relative bound for each diagonal term. `bending_factor` is K at mid-front over
    σ√(πa), for the nominal stress σ of the moment that opens the crack.
    """

    crack: int
    position_m: float
    depth_m: float | None
    shape: str
    matrix: list[list[float]]
    error: list[float] | None = None
    stress_intensity: list[FrontPoint] = []
    bending_factor: float | None = None


class ComplianceResult(ModelledResult):
    """Each crack's added compliance.

    Attributes:
        cracks: One entry for each crack of the case, in its order.
    """

    command: str = "compliance"
    cracks: list[CrackCompliance]
