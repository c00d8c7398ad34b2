"""A case's loads as vectors on the unknowns of any model."""

import cmath
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry import wet_strips
from fesolve.geometry.inertia import unbalance_magnitude
from fesolve.parts.units import GRAVITY
from fesolve.structure import WHIRLS, Structure


@dataclass(frozen=True)
class Loads:
    """The load is steady + Re[(harmonic + ω² unbalance) exp(iωt)].

    `whirls` holds the harmonic load in three rows: forward, backward and along z.
    """

    steady: Array
    whirls: Array
    unbalance: Array

    @property
    def harmonic(self) -> Array:
        return self.whirls.sum(axis=0)

    def on(self, basis: Array) -> "Loads":
        return Loads(self.steady @ basis, self.whirls @ basis, self.unbalance @ basis)

    def columns(self) -> Array:
        """Real vectors that span all the loads."""
        parts = [*self.whirls.real, *self.whirls.imag, self.unbalance.real, self.unbalance.imag]
        stacked = np.column_stack([self.steady, *parts])
        return stacked[:, stacked.any(axis=0)]


def no_loads(size: int) -> Loads:
    return Loads(np.zeros(size), np.zeros((3, size)), np.zeros(size))


def assemble_loads(case: Case, structure: Structure) -> Loads:
    axes = np.eye(6)
    steady, harmonic = _buoyancy(case), []
    for first, table in ((0, case.force), (3, case.moment)):
        for load in table:
            wrench = load.magnitude * axes[first + "xyz".index(load.direction)]
            if load.kind == "steady":
                steady.append((load.position, wrench))
            else:
                harmonic.append((load.position, wrench * cmath.exp(1j * load.phase)))
    turning = axes[0] - 1j * axes[1]  # from x towards y
    unbalance = [
        (u.position, unbalance_magnitude(case, u) * cmath.exp(1j * u.phase) * turning)
        for u in case.unbalance
    ]

    def spread(wrenches: list[tuple[float, Array]]) -> Array:
        if not wrenches:
            return np.zeros(structure.size)
        z, values = zip(*wrenches)
        return structure.sections(np.array(z)).T @ np.concatenate(values)

    weight = _weight(structure) if case.orientation == "horizontal" else 0.0
    whirls = np.array([spread([(z, part @ wrench) for z, wrench in harmonic]) for part in WHIRLS])
    return Loads(spread(steady) + weight, whirls, spread(unbalance))


def _weight(structure: Structure) -> Array:
    """Without the slight torque that a notch or an unround mesh would put on a shaft free to turn."""
    weight, turning = (structure.mass @ structure.rigid_motions[:, [0, 5]]).T
    twist = structure.rigid_motions[:, 5]
    return GRAVITY * (weight - turning * (twist @ weight) / (twist @ turning or 1.0))


def _buoyancy(case: Case) -> list[tuple[float, Array]]:
    if case.orientation != "horizontal" or case.fluid is None:
        return []
    lift = -case.fluid.density * GRAVITY * np.eye(6)[0]
    return [(strip.z, lift * strip.displaced) for strip in wet_strips(case)]
