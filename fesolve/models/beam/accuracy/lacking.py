"""The modes that no beam has: those of discs and plates, and those in which a tube goes oval."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.joints.place import Joints
from fesolve.models.beam.slabs import Slabs
from fesolve.structure import ABOUT_Z, ALONG_Z

# The thin ring's frequency with n = 2 lobes has the factor n (n² − 1) / √(n² + 1).
TWO_LOBES = 6 / math.sqrt(5)
# ωR/c of a solid section, with c the speed of shear waves. It is chosen so that the blend below
# gives the 2.34 of a solid cylinder.
THICK_LIMIT = 2.6


@dataclass(frozen=True)
class LackingMode:
    """The lowest mode that the beam lacks in one part: `omega` in rad/s, and `z` in m."""

    omega: float
    z: float


def lacking_modes(slabs: Slabs, joints: Joints) -> list[LackingMode]:
    """One for each derived joint, and one for the plain parts. Each is, if anything, too low."""
    found = []
    for derived in joints.derived:
        solution = derived.solution
        kind = solution.lacking.argmin()
        omega = solution.lacking[kind] * derived.units.frequency
        found.append(LackingMode(omega, derived.z[solution.lacking_at[kind]]))

    ends = [slabs.edges, joints.stretches.starts, joints.stretches.stops]
    cuts = np.unique(np.concatenate(ends))
    middles = (cuts[:-1] + cuts[1:]) / 2
    plain = middles[joints.stretches.at(middles) < 0]
    if len(plain):
        omega = _ovalling(slabs, plain)
        found.append(LackingMode(omega.min(), plain[omega.argmin()]))
    return found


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
    return (thin**-2 + thick**-2) ** -0.5
