"""Cracks at fillets, grooves, keyways, shoulders and discs, which are solved where they stand.

Each is solved at a few depths and aspects, and the results are kept in the cache. What is
interpolated between those is only how they differ from a plain bar's, which changes slowly.
"""

import logging
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import expit, logit

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.errors import OutOfReach, SolverError, require_3d
from fesolve.fracture.growth.growing import Fronts
from fesolve.fracture.growth.ring import BENDING, MOST_OF_WALL, SHEAR, TENSION, TORSION, RingCrack
from fesolve.fracture.growth.surface_crack import SurfaceCrack
from fesolve.fracture.growth.surface_table import POISSON_RATIO
from fesolve.fracture.loads import FZ
from fesolve.fracture.surroundings import Feature
from fesolve.fracture.unit_crack import in_si, per_radius
from fesolve.geometry.cracks import Cut
from fesolve.parts.units import mm

log = logging.getLogger(__name__)

# In radii. The first is the least that can be meshed in 3D.
SOLVED_DEPTHS = (0.011, 0.03, 0.075, 0.18, 0.4, 0.8, 1.4)
SOLVED_ASPECTS = (0.15, 0.5, 1.0)
CLEAR_OF_DEEPEST = 0.7  # a depth above this part of the deepest is too near it to be worth solving
CLEAR_OF_NARROWEST = 1.1  # the case's own aspect is solved too if it is so many times the last one
NUDGE = 1.04  # a front that cannot be meshed is tried again, so many times as deep
SHALLOWEST_RING = 0.002  # radii
RING_DEPTHS = 11  # how many are solved
LEAST_GAIN = 0.01  # of a compliance; a shallow crack's smallest terms are lost in rounding


def _solved(
    case: Case,
    index: int,
    depth: float,
    aspect: float | None,
    solve: Callable[[Case], dict[str, Array]],
) -> dict[str, Array]:
    """Cut out the bar round a crack, give it this `depth` in radii and `aspect`, and `solve` it.

    The result comes from the cache if it is there.
    """
    from fesolve.fracture.local_bar import local_case  # loads Gmsh and DOLFINx

    bar = local_case(case, index)
    crack = bar.crack[0].model_copy(update={"depth": round(depth, 5), "aspect": aspect})
    bar = bar.model_copy(update={"crack": (crack,)})

    def compute() -> dict[str, Array]:
        log.info("Solving crack.%d where it stands, %.3g of the radius deep", index, depth)
        try:
            return solve(bar)
        except OutOfReach as error:
            raise OutOfReach(
                f"cannot be solved where it stands at a depth of {depth:.3g} radii. The reason "
                f"follows, for a shaft that is scaled to a radius of 1 m: {error}",
                f"crack.{index}",
            ) from None

    return cached("growth", bar.to_dict(), compute)


def _require_3d(index: int, feature: Feature) -> None:
    require_3d(
        f"crack.{index} stands at {feature.name}, which changes its K, so its life",
        "follow a crack in a plain length of shaft",
    )


def _below_solved(index: int, depth: float, least: float, feature: Feature) -> list[str]:
    """A warning if a crack's `depth` is under the `least` that was solved, both in m."""
    if depth >= least:
        return []
    rounded = float(f"{least:.2g}")
    return [
        f"crack.{index} is shallower than the {mm(rounded)} at which it was solved. "
        f"The effect of {feature.name} is held at its value there, so K may be too low at first."
    ]


class NotchedCrack(SurfaceCrack):
    """A straight or elliptical crack that stands at a `feature` of its `case`.

    Raises:
        NotInstalled: If Gmsh or DOLFINx is missing.
    """

    is_tabled: ClassVar[bool] = False

    def __init__(self, case: Case, cut: Cut, index: int, feature: Feature) -> None:
        super().__init__(cut, index)
        _require_3d(index, feature)
        self.case = case
        self.feature = feature

    @property
    def deepest(self) -> float:
        """The last depth that is solved. Below a keyway there is less room."""
        return min(super().deepest, SOLVED_DEPTHS[-1] * self.radius) - self.cut.shape.recessed

    def fronts(self, depths: Array, aspects: Array) -> Fronts:
        """The plain bar's K, corrected by the interpolated effect of the feature."""
        plain = super().fronts(depths, aspects)
        changes = self._changes("intensities", depths, aspects)
        forms = _smooth_form(plain.intensities) + changes
        tension = np.exp(forms[..., :1])
        intensities = np.concatenate([tension, tension * forms[..., 1:]], axis=-1)
        widening = np.exp(self._changes("near_surface", depths, aspects))
        return Fronts(intensities, widening * plain.near_surface)

    def compliance(self, depth: float, aspect: float) -> Array:
        """The plain bar's compliance, with its rows and columns scaled by the effect of the feature."""
        changes = self._changes("compliance", np.array([depth]), np.array([aspect]))[0, 0]
        gains = np.exp(changes / 2)
        return super().compliance(depth, aspect) * np.outer(gains, gains)

    @property
    def source(self) -> str:
        """Where K comes from."""
        return (
            f"K is solved in 3D where the crack stands, at {self.feature.name}, with the crack open. "
            "The crack stays in its plane, and a fit's pressure and fretting are left out."
        )

    def warnings(self) -> list[str]:
        """Warn if the crack starts shallower than the least depth that was solved."""
        least = SOLVED_DEPTHS[0] * self.radius
        return _below_solved(self.index, self.cut.crack.a, least, self.feature)

    def _changes(self, name: str, depths: Array, aspects: Array) -> Array:
        """Interpolate the `_difference` of this `name`, to an array (depths, aspects, ...)."""
        solved_depths, solved_aspects = self._grid
        log_depths = np.log(solved_depths)
        wanted = np.log(depths).clip(log_depths[0], log_depths[-1])
        at_depths = CubicSpline(log_depths, self._solutions[name])(wanted)
        if not self.evolves:
            return at_depths
        return CubicSpline(solved_aspects, at_depths, axis=1)(aspects.clip(0, solved_aspects[-1]))

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """The depths in m and the aspects that are solved."""
        depths = self.radius * np.array(SOLVED_DEPTHS)
        depths = np.append(depths[depths < CLEAR_OF_DEEPEST * self.deepest], self.deepest)
        if len(depths) < 3:
            raise OutOfReach("has too thin a wall left to grow in.", f"crack.{self.index}")
        if not self.evolves:
            return depths, np.zeros(1)
        aspects = list(SOLVED_ASPECTS)
        if self.first_aspect > CLEAR_OF_NARROWEST * aspects[-1]:
            aspects.append(self.first_aspect)
        return depths, np.array(aspects)

    @cached_property
    def _solutions(self) -> dict[str, Array]:
        """Each array of `_difference` over the whole `_grid`: (depths, aspects, ...)."""
        depths, aspects = self._grid
        rows = [[self._difference_near(depth, aspect) for aspect in aspects] for depth in depths]
        return {
            name: np.array([[difference[name] for difference in row] for row in rows])
            for name in ("intensities", "near_surface", "compliance")
        }

    def _difference_near(self, depth: float, aspect: float) -> dict[str, Array]:
        """The `_difference`, or that a little deeper if this front grazes an edge and will not mesh."""
        try:
            return self._difference(depth, aspect)
        except (OutOfReach, SolverError):
            return self._difference(NUDGE * depth, aspect)

    def _difference(self, depth: float, aspect: float) -> dict[str, Array]:
        """Solve one front, `depth` m deep, and compare it with the same front in a plain bar.

        Returns:
            `intensities`: The difference of their `_smooth_form`.
            `near_surface`: The logarithm of the ratio of their half widths.
            `compliance`: The logarithms of the ratios of their diagonal terms.
        """
        from fesolve.fracture.growth.front_in_place import solve_in_place  # loads DOLFINx

        own_aspect = float(aspect) if self.evolves else None
        in_radii = float(depth) / self.radius
        found = _solved(self.case, self.index, in_radii, own_aspect, solve_in_place)
        intensities = found["intensities"] * per_radius(self.cut)[FZ:] / self.radius**1.5
        compliance = in_si(np.diag(found["compliance"]), self.cut).diagonal()

        plain = super().fronts(np.array([depth]), np.array([aspect]))
        gains = compliance / super().compliance(depth, aspect).diagonal()
        widening = self.radius * found["near_surface"] / plain.near_surface[0, 0]
        return {
            "intensities": _smooth_form(intensities) - _smooth_form(plain.intensities[0, 0]),
            # A straight front has no use for it, and its points may lie in the middle.
            "near_surface": np.log(widening if self.evolves else 1.0),
            "compliance": np.log(gains.clip(LEAST_GAIN)),
        }


def _smooth_form(intensities: Array) -> Array:
    """The logarithm of K under tension, and the other three over it."""
    tension = intensities[..., :1]
    return np.concatenate([np.log(tension), intensities[..., 1:] / tension], axis=-1)


class NotchedRing(RingCrack):
    """A circumferential crack that stands at a round `feature` of its `case`.

    Raises:
        NotInstalled: If Gmsh or DOLFINx is missing.
    """

    is_tabled: ClassVar[bool] = False

    def __init__(self, case: Case, cut: Cut, index: int, feature: Feature) -> None:
        super().__init__(cut, index)
        _require_3d(index, feature)
        self.case = case
        self.feature = feature

    def unit_compliances(self, depths: Array) -> Array:
        """The plain bar's compliances, times the interpolated effect of the feature."""
        levels = logit(depths / (1 - self.bore))
        gains = self._log_gains
        shallowest_level = gains.x[0]
        return super().unit_compliances(depths) * np.exp(
            gains(np.maximum(levels, shallowest_level))
        )

    @property
    def source(self) -> str:
        """Where K comes from."""
        return (
            f"K is solved where the crack stands, at {self.feature.name}, with the crack open all "
            "round. It stays in its plane, and a fit's pressure and fretting are left out."
        )

    def warnings(self) -> list[str]:
        """Also warn if the crack starts shallower than the least depth that was solved."""
        least = SHALLOWEST_RING * self.radius
        return super().warnings() + _below_solved(self.index, self.cut.crack.a, least, self.feature)

    @cached_property
    def _log_gains(self) -> CubicSpline:
        """log(compliance / that of a plain bar), against the logit of the cracked share of the wall."""
        from fesolve.fracture.growth.ring_in_place import ring_compliances  # loads DOLFINx

        def solve(bar: Case) -> dict[str, Array]:
            return {"compliances": ring_compliances(bar)}

        wall = 1 - self.bore
        shares = expit(np.linspace(logit(SHALLOWEST_RING / wall), logit(MOST_OF_WALL), RING_DEPTHS))
        depths = (wall * shares).round(5)
        found = [_solved(self.case, self.index, depth, None, solve) for depth in depths]
        tension, bending, torsion = np.transpose([each["compliances"] for each in found])

        # These take the solutions to the Poisson's ratio of the plain bar's table.
        nu = self.section.material.poisson_ratio
        opening = (1 - POISSON_RATIO**2) / (1 - nu**2)
        tearing = (1 + POISSON_RATIO) / (1 + nu)
        plain = super().unit_compliances(depths)
        gains = np.empty_like(plain)
        gains[:, TENSION] = opening * tension / plain[:, TENSION]
        gains[:, BENDING] = opening * bending / plain[:, BENDING]
        gains[:, TORSION] = tearing * torsion / plain[:, TORSION]
        gains[:, SHEAR] = gains[:, TORSION]  # shear is not solved
        return CubicSpline(logit(depths / wall), np.log(gains))
