"""The modes that no beam has: those of discs and plates, and those in which a tube goes oval."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.models.beam.joints.joint import material_constants
from fesolve.models.beam.joints.place import Derived, Joints
from fesolve.models.beam.slabs import Slabs
from fesolve.structure import ABOUT_Z, ALONG_Z

# The thin ring's frequency with n = 2 lobes has the factor n (n² − 1) / √(n² + 1).
TWO_LOBES = 6 / math.sqrt(5)
# ωR/c of a solid section, with c the speed of shear waves. It is chosen so that the blend below
# gives the 2.34 of a solid cylinder.
THICK_LIMIT = 2.6
# The depth in radii of the liquid that a wall carries. A tube with two lobes, wet on both sides in
# open liquid, has 2n/(n² + 1) of it, and a disc has less.
CARRIED = 0.8


@dataclass(frozen=True)
class LackingMode:
    """The lowest mode that the beam lacks in one part: `omega` in rad/s, and `z` in m."""

    omega: float
    z: float


def lacking_modes(slabs: Slabs, joints: Joints) -> list[LackingMode]:
    """The lowest lacking mode of each derived joint, and that of all the plain parts.

    Each estimate errs on the low side, so that a warning comes too early and not too late.
    """
    found = [_of_joint(slabs.case, derived) for derived in joints.derived]
    ends = [slabs.edges, joints.stretches.starts, joints.stretches.stops]
    cuts = np.unique(np.concatenate(ends))
    middles = (cuts[:-1] + cuts[1:]) / 2
    plain = middles[joints.stretches.at(middles) < 0]
    if len(plain):
        omega = _ovalling(slabs, plain)
        found.append(LackingMode(omega.min(), plain[omega.argmin()]))
    return found


def _of_joint(case: Case, derived: Derived) -> LackingMode:
    """The lower of a joint's two lacking modes, with the added mass of any liquid round it."""
    solution = derived.solution
    kind = solution.lacking.argmin()
    station = solution.lacking_at[kind]
    z = derived.z[station]
    band = derived.joint.bands[solution.band[station]]
    bore = band.shaft.radii(z)[0]
    rim = band.rings[-1].radii(z)[1]
    _, _, density = material_constants(band.rings[-1])
    wall_mass = density * min(rim - bore, band.z1 - band.z0)
    dry = solution.lacking[kind] * derived.units.frequency
    return LackingMode(float(dry * _in_liquid(case, z, rim, wall_mass)), z)


def _in_liquid(case: Case, z: Array, radius: Array | float, wall_mass: Array | float) -> Array:
    """The factor by which a liquid lowers the frequency of a wall with `wall_mass` in kg/m².

    It is rough: the wall carries a layer of liquid whose depth goes with its `radius`.
    """
    if case.fluid is None:
        return np.ones_like(z)
    top, bottom = case.fluid.span
    added_mass = np.where((top <= z) & (z <= bottom), case.fluid.density * CARRIED * radius, 0.0)
    return (1 + added_mass / wall_mass) ** -0.5


def _ovalling(slabs: Slabs, z: Array) -> Array:
    """The frequency in rad/s at which the section at each z goes oval, if nothing holds it round.

    A thin ring of wall t and mean radius a has ω = 2.68 t/a² √(E / 12ρ(1 − ν²)). Shear limits a
    thick one, and the two are blended as 1/ω² = 1/ω_thin² + 1/ω_thick².
    """
    slab = slabs.slab(z)
    layers = slabs.layers(z, slab)
    speeds = np.sqrt(slabs.rigidities(z, slab) / slabs.inertias(z, slab))
    plate_speed = speeds[:, ALONG_Z] / np.sqrt(1 - slabs.poisson_ratio(slab) ** 2)
    wall = layers.rim - layers.bore
    mean_radius = (layers.rim + layers.bore) / 2
    thin = TWO_LOBES * plate_speed * wall / (math.sqrt(12) * mean_radius**2)
    thick = THICK_LIMIT * speeds[:, ABOUT_Z] / layers.rim
    wall_mass = slabs.inertias(z, slab)[:, ALONG_Z] / (math.tau * mean_radius)
    return (thin**-2 + thick**-2) ** -0.5 * _in_liquid(slabs.case, z, layers.rim, wall_mass)
