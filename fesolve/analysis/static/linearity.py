"""Whether a static deflection is small enough for the linear theory that gave it.

With w(z) the lateral displacement, an axial force N adds ∫ N w′² dz to twice the strain energy.
Its ratio to that energy is, to first order, the part by which the linear deflection is wrong.
"""

import itertools

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import section_at
from fesolve.parts.units import mm
from fesolve.reduction.system import System
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

LARGEST_SLOPE = 0.1  # rad, at which a cantilever's tip deflects 0.5 % less than linear theory says
LARGEST_DEFLECTION = 0.05  # as a part of the shaft's length
LARGEST_SHEAR_STRAIN = 0.01  # of twisting; no metal is still elastic there
LARGEST_AXIAL_EFFECT = 0.01  # on the deflection
SLICES = 40  # of a stretch of shaft
NOT_BENT = 1e-6  # a shaft whose bending is this slight beside its stretching is straight


class _Stretch:
    """A deflected stretch of the shaft from z = `start` to `end` in m, in even slices.

    Attributes:
        motions: The six motions of the sections between and around the slices.
        step: Each slice's length, in m.
        sections: Each slice's cross-section.
    """

    def __init__(self, system: System, q: Array, start: float, end: float) -> None:
        self._system = system
        self._q = q
        self._ends = (start, end)
        z = np.linspace(start, end, SLICES + 1)
        self.motions = system.sections(z) @ q
        self.step = (end - start) / SLICES
        self.sections = [section_at(system.case, middle) for middle in z[:-1] + self.step / 2]
        self._moduli = np.array([section.material.youngs_modulus for section in self.sections])

    def rate(self, motions: list[int]) -> Array:
        """The derivative along z of some of the six motions, in each slice."""
        return np.diff(self.motions[:, motions], axis=0) / self.step

    @property
    def axial_rigidity(self) -> Array:
        """EA of each slice, in N."""
        return self._moduli * [section.area for section in self.sections]

    @property
    def shortening(self) -> Array:
        """How much closer each slice's slope would draw its ends, ½ w′² dz, in m."""
        return (self.rate([ALONG_X, ALONG_Y]) ** 2).sum(axis=1) * self.step / 2

    def effect_of(self, tension: Array | float, speed: float) -> float:
        """The stiffness that a `tension` in N adds, as a part of that which the stretch has."""
        rigidity = self._moduli * [section.second_moment for section in self.sections]
        curvature_squared = (self.rate([ABOUT_X, ABOUT_Y]) ** 2).sum(axis=1)
        energy = (rigidity * curvature_squared).sum() * self.step / 2
        system = self._system
        for bearing, rows in zip(system.bearings, system.bearing_motions):
            if self._ends[0] <= bearing.position <= self._ends[1]:
                lateral = (rows @ self._q)[:ALONG_Z]
                springs = bearing.coefficients(speed).stiffness[:ALONG_Z, :ALONG_Z]
                energy += lateral @ springs @ lateral / 2
        return float(np.sum(tension * self.shortening) / energy) if energy > 0 else 0.0


def linearity_warnings(system: System, q: Array, speed: float) -> list[str]:
    """Where the deflection with the coordinates `q`, at `speed` in rad/s, is not linear."""
    case = system.case
    if not case.shaft or not q.any():
        return []
    shaft = _Stretch(system, q, 0.0, case.length)
    too_large = _large_motion(shaft, case.length)
    if too_large:  # the first-order estimates below would then mean nothing
        return too_large
    return _stretching(system, q, speed) + _axial_load(system, shaft, speed)


def _large_motion(shaft: _Stretch, length: float) -> list[str]:
    """Warn if the deflection, the slope or the twist of a shaft of this `length` in m is not small."""
    warnings = []
    displacement = np.linalg.norm(shaft.motions[:, :ABOUT_X], axis=1).max()
    slope = np.linalg.norm(shaft.motions[:, [ABOUT_X, ABOUT_Y]], axis=1).max()
    if displacement > LARGEST_DEFLECTION * length or slope > LARGEST_SLOPE:
        warnings.append(
            f"A deflection of {displacement * 1e3:.4g} mm, with a slope of {slope:.2g} rad, on a "
            f"shaft of {mm(length)} is too large to be linear. Linear theory holds to about "
            f"{LARGEST_DEFLECTION * length * 1e3:.3g} mm and {LARGEST_SLOPE} rad. Check the loads."
        )
    twist = np.ptp(shaft.motions[:, ABOUT_Z])
    thinnest = min(section.outer for section in shaft.sections)
    if thinnest * twist / length > LARGEST_SHEAR_STRAIN:
        warnings.append(f"A twist of {twist:.3g} rad is too large to be linear. Check the loads.")
    return warnings


def _stretching(system: System, q: Array, speed: float) -> list[str]:
    """Warn of each span that is stiffened by being stretched as it bends.

    That happens between two supports that both hold the shaft along z.
    """
    supports = system.case.support
    flexibilities = _axial_flexibilities(system, speed)
    warnings = []
    for left, right in itertools.pairwise(flexibilities):
        if supports[left].position == supports[right].position:
            continue
        span = _Stretch(system, q, supports[left].position, supports[right].position)
        of_shaft = (span.step / span.axial_rigidity).sum()
        tension = span.shortening.sum() / (of_shaft + flexibilities[left] + flexibilities[right])
        effect = span.effect_of(tension, speed)
        if effect > LARGEST_AXIAL_EFFECT:
            warnings.append(
                f"The deflection between support.{left} and support.{right} is too large to be "
                "linear: both hold the shaft along z, so it stretches as it bends. That would "
                f"stiffen it by about {100 * effect:.2g} %, which is left out."
            )
    return warnings


def _axial_flexibilities(system: System, speed: float) -> dict[int, float]:
    """In m/N, of each support that holds the shaft along z. They are by index, in the order of z."""
    bearings = {bearing.index: bearing for bearing in system.bearings}
    flexibilities = {}
    for index, support in sorted(enumerate(system.case.support), key=lambda pair: pair[1].position):
        if support.kind == "clamped":
            flexibilities[index] = 0.0
        elif support.is_bearing:
            stiffness = bearings[index].coefficients(speed).stiffness[ALONG_Z, ALONG_Z]
            if stiffness > 0:
                flexibilities[index] = 1 / stiffness
    return flexibilities


def _axial_load(system: System, shaft: _Stretch, speed: float) -> list[str]:
    """Warn if a steady force along the shaft would stiffen its bending, or in compression soften it."""
    forces = system.case.force
    if system.case.prestress:
        return []
    if not any(force.kind == "steady" and force.direction == "z" for force in forces):
        return []
    elongation = np.ptp(shaft.motions[:, ALONG_Z])
    is_bent = shaft.shortening.sum() > NOT_BENT * elongation**2 / shaft.step
    tension = shaft.axial_rigidity * shaft.rate([ALONG_Z])[:, 0]
    effect = shaft.effect_of(tension, speed)
    if not is_bent or abs(effect) <= LARGEST_AXIAL_EFFECT:
        return []
    change = "stiffen" if effect > 0 else "soften"
    return [
        f"The axial load would {change} the bending by about {100 * abs(effect):.2g} %, which "
        "linear theory leaves out. Set prestress = true to count it."
    ]
