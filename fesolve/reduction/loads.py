"""A case's loads as vectors on the unknowns of any model."""

import cmath
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry import wet_strips
from fesolve.geometry.inertia import unbalance_magnitude
from fesolve.parts.loads import Force, Moment
from fesolve.parts.units import GRAVITY
from fesolve.structure import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z, WHIRLS, Structure

# The z in m of a section, and the six loads on it in N and N·m.
SectionLoad = tuple[float, Array]

UNIT_LOADS = np.eye(6)
# The complex amplitude of a unit force that turns from x towards y.
TURNING_FORCE = UNIT_LOADS[ALONG_X] - 1j * UNIT_LOADS[ALONG_Y]


@dataclass(frozen=True)
class Loads:
    """The load steady + Re[(harmonic + ω² unbalance) exp(iωt)], in SI.

    Attributes:
        steady: Weight, buoyancy and the steady forces and moments.
        whirls: The harmonic load in three rows: what turns forward, backward, and lies along z.
        unbalance: The unbalances, per ω².
    """

    steady: Array
    whirls: Array
    unbalance: Array

    @property
    def harmonic(self) -> Array:
        """The complex amplitude of the harmonic forces and moments."""
        return self.whirls.sum(axis=0)

    def on(self, basis: Array) -> "Loads":
        """The same loads on coordinates whose motions are the columns of `basis`."""
        return Loads(self.steady @ basis, self.whirls @ basis, self.unbalance @ basis)

    def columns(self) -> Array:
        """Real vectors that span all the loads."""
        parts = [*self.whirls.real, *self.whirls.imag, self.unbalance.real, self.unbalance.imag]
        stacked = np.column_stack([self.steady, *parts])
        return stacked[:, stacked.any(axis=0)]


def no_loads(size: int) -> Loads:
    """No load on so many unknowns."""
    return Loads(np.zeros(size), np.zeros((len(WHIRLS), size)), np.zeros(size))


def assemble_loads(case: Case, structure: Structure) -> Loads:
    """All the loads of a case, on a structure's unknowns. Weight acts along +x."""
    steady = _buoyancy(case)
    harmonic = []
    given: list[Force | Moment] = [*case.force, *case.moment]
    for load in given:
        if load.kind == "steady":
            steady.append((load.position, _six_loads(load)))
        else:
            harmonic.append((load.position, _six_loads(load) * cmath.exp(1j * load.phase)))
    whirls = []
    for whirl in WHIRLS:
        whirls.append(_spread(structure, [(z, whirl @ loads) for z, loads in harmonic]))
    return Loads(
        steady=_spread(structure, steady) + _weight(case, structure) + _hanging(case, structure),
        whirls=np.array(whirls),
        unbalance=_spread(structure, _unbalances(case)),
    )


def axial_loads(case: Case, structure: Structure) -> Array:
    """The steady loads along z, on a structure's unknowns."""
    thrusts = [
        (force.position, _six_loads(force))
        for force in case.force
        if force.kind == "steady" and force.direction == "z"
    ]
    return _spread(structure, thrusts) + _hanging(case, structure)


def _hanging(case: Case, structure: Structure) -> Array:
    """A vertical rotor's weight less its buoyancy, which act only if the case has `prestress`."""
    if case.orientation != "vertical" or not case.prestress:
        return np.zeros(structure.size)
    weight = GRAVITY * (structure.mass @ structure.rigid_motions[:, ALONG_Z])
    return weight + _spread(structure, _lifts(case, ALONG_Z))


def _six_loads(load: Force | Moment) -> Array:
    first = ABOUT_X if isinstance(load, Moment) else ALONG_X
    return load.magnitude * UNIT_LOADS[first + "xyz".index(load.direction)]


def _spread(structure: Structure, loads: list[SectionLoad]) -> Array:
    """The vector of loads that are each spread over a section."""
    if not loads:
        return np.zeros(structure.size)
    positions, values = zip(*loads)
    return structure.sections(np.array(positions)).T @ np.concatenate(values)


def _unbalances(case: Case) -> list[SectionLoad]:
    loads = []
    for unbalance in case.unbalance:
        amplitude = unbalance_magnitude(case, unbalance) * cmath.exp(1j * unbalance.phase)
        loads.append((unbalance.position, amplitude * TURNING_FORCE))
    return loads


def _weight(case: Case, structure: Structure) -> Array:
    """M g, less the slight torque that a notch or an unround mesh would put on the shaft.

    That torque would spin up a shaft that is free to turn.
    """
    if case.orientation != "horizontal":
        return np.zeros(structure.size)
    twist = structure.rigid_motions[:, ABOUT_Z]
    weight = GRAVITY * (structure.mass @ structure.rigid_motions[:, ALONG_X])
    twisting_inertia = structure.mass @ twist
    polar_inertia = twist @ twisting_inertia
    if not polar_inertia:
        return weight
    torque = twist @ weight
    return weight - twisting_inertia * torque / polar_inertia


def _buoyancy(case: Case) -> list[SectionLoad]:
    return _lifts(case, ALONG_X) if case.orientation == "horizontal" else []


def _lifts(case: Case, down: int) -> list[SectionLoad]:
    """The weight of the liquid that each wet strip displaces, against the axis that points `down`."""
    if case.fluid is None:
        return []
    lift_per_volume = -case.fluid.density * GRAVITY * UNIT_LOADS[down]
    return [(strip.z, lift_per_volume * strip.displaced) for strip in wet_strips(case)]
