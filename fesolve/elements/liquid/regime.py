"""Which kind of flow a spinning rotor drives: laminar, with Taylor vortices, or turbulent.

Each slice of the rotor, of radius a, is judged with the gap c between it and the vessel. Its
Reynolds number is Ω a ℓ/ν, where ℓ is the lesser of a and c. Its Taylor number is (Ω a c/ν) √(c/a).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Ring
from fesolve.results.swirl import FlowRegime

NARROW = 0.25  # a gap up to this part of the radius follows bulk-flow theory; from 1 it is wide
# The Reynolds number at which the turbulent model begins to take over. In a narrow gap, turbulent
# friction first exceeds the laminar one there. The wide gap's is a choice.
NARROW_TURBULENCE = 1000.0
WIDE_TURBULENCE = 8192.0
TRANSITION = 2.0  # the flow is fully turbulent at so many times that speed
LAMINAR_DISC = 1000.0  # the Reynolds number up to which a disc's flow is taken to stay steady
ESSER_GROSSMANN = 0.1556  # the one constant of their formula for the onset of Taylor vortices
SAME_RADIUS = 0.9  # slices down to this part of a radius count towards the length of its gap
LEAST_SHARE = 0.1  # of the liquid's inertia; slices that together carry less do not set the regime


@dataclass(frozen=True)
class FlowState:
    """The flow at one speed.

    Attributes:
        regime: Its name.
        reynolds: The Reynolds number of the slice that decides it.
        taylor: That slice's Taylor number, or None in open water.
        is_trusted: Whether a settled model describes it.
    """

    regime: FlowRegime
    reynolds: float
    taylor: float | None
    is_trusted: bool


@dataclass(frozen=True, eq=False)
class Gaps:
    """Slices of the wet rotor in their vessel. Speeds are given as Ω/ν, in 1/m².

    Attributes:
        radius: Each slice's radius a, in m.
        width: Its length along the shaft, in m.
        vessel_radius: b, in m. It is infinite in open water.
    """

    radius: Array
    width: Array
    vessel_radius: float

    @classmethod
    def around(cls, wet: Sequence[Ring], vessel_diameter: float | None) -> Self:
        """One slice for each ring of the `wet` outline, at its mean radius."""
        radius = np.array([np.mean(ring.outer) for ring in wet])
        width = np.array([ring.z1 - ring.z0 for ring in wet])
        return cls(radius, width, (vessel_diameter or math.inf) / 2)

    @cached_property
    def depth(self) -> Array:
        """ℓ, how far the swirl reaches from the wall, in m."""
        return np.minimum(self.radius, self.vessel_radius - self.radius)

    @cached_property
    def shares(self) -> Array:
        """Each slice's part of the added mass of endless cylinders."""
        squared_ratio = (self.radius / self.vessel_radius) ** 2
        mass = self.width * self.radius**2 * (1 + squared_ratio) / (1 - squared_ratio)
        return mass / mass.sum()

    @cached_property
    def narrowness(self) -> Array:
        """1 for a narrow gap and 0 for a wide one, with a straight line between."""
        return np.minimum((1 - self.depth / self.radius) / (1 - NARROW), 1.0)

    @cached_property
    def turbulent_from(self) -> Array:
        """The Ω/ν at which each slice's turbulent model begins to take over."""
        reynolds = WIDE_TURBULENCE * (NARROW_TURBULENCE / WIDE_TURBULENCE) ** self.narrowness
        return reynolds / (self.radius * self.depth)

    @cached_property
    def has_room_for_vortices(self) -> Array:
        """Whether each slice is part of a cylinder that is longer than the swirl is deep."""
        # Row i marks the slices that are about as wide as slice i, or wider.
        is_as_wide = self.radius >= SAME_RADIUS * self.radius[:, None]
        cylinder_length = is_as_wide @ self.width
        return cylinder_length > self.depth

    @cached_property
    def laminar_up_to(self) -> Array:
        """The Ω/ν up to which each slice's laminar flow is stable.

        Taylor vortices begin at Ω a (b − a)/ν = (1 + η)² / (2 α² η √((1 − η)(3 + η))), with
        η = a/b (Esser & Grossmann 1996).
        """
        eta = self.radius / self.vessel_radius
        curvature = np.sqrt((1 - eta) ** 3 * (3 + eta))
        taylor_onset = (1 + eta) ** 2 / (2 * ESSER_GROSSMANN**2 * curvature * self.radius**2)
        disc_limit = LAMINAR_DISC / (self.radius * self.depth)
        limit = np.where(self.has_room_for_vortices, taylor_onset, disc_limit)
        return np.minimum(limit, self.turbulent_from)

    def first_to_pass(self, limits: Array) -> int:
        """The slice whose limit stands for the whole rotor, given each slice's limit of speed.

        As the speed rises, the slices pass their `limits` in turn. This is the one with which
        LEAST_SHARE of the added mass has passed, so that a small part does not decide alone.
        """
        rising = np.argsort(limits)
        share_passed = np.cumsum(self.shares[rising])
        return int(rising[np.searchsorted(share_passed, LEAST_SHARE)])

    def state(self, speed_over_nu: float) -> FlowState:
        """The regime of the whole flow at Ω/ν in 1/m², which is that of its most agitated part."""
        regime, deciding = self._regime(speed_over_nu)
        is_mostly_narrow = self.shares[self.narrowness < 1].sum() < LEAST_SHARE
        radius = self.radius[deciding]
        gap = self.vessel_radius - radius
        return FlowState(
            regime=regime,
            reynolds=speed_over_nu * radius * self.depth[deciding],
            taylor=speed_over_nu * math.sqrt(radius * gap**3) if math.isfinite(gap) else None,
            is_trusted=regime == "laminar" or (regime == "turbulent" and bool(is_mostly_narrow)),
        )

    def _regime(self, speed_over_nu: float) -> tuple[FlowRegime, int]:
        """The regime's name, and the slice that decides it."""
        first_turbulent = self.first_to_pass(self.turbulent_from)
        onset = self.turbulent_from[first_turbulent]
        if speed_over_nu >= TRANSITION * onset:
            return "turbulent", first_turbulent
        if speed_over_nu > onset:
            return "transitional", first_turbulent

        first_unstable = self.first_to_pass(self.laminar_up_to)
        if speed_over_nu <= self.laminar_up_to[first_unstable]:
            return "laminar", first_unstable
        if self.has_room_for_vortices[first_unstable]:
            return "Taylor vortices", first_unstable
        return "transitional", first_unstable


def turbulent_share(speed_over_nu: float, turbulent_from: Array | float) -> Array:
    """The turbulent model's weight at the spin Ω/ν, in 1/m².

    It is 0 up to the spin `turbulent_from` and 1 from TRANSITION times that. A smooth step in the
    logarithm of the spin joins them, so that no curve against speed jumps.
    """
    progress = np.clip(np.log(speed_over_nu / turbulent_from) / math.log(TRANSITION), 0, 1)
    return progress**2 * (3 - 2 * progress)
