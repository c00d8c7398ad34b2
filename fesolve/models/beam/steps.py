"""The compliance of abrupt changes of section from a table of collars, where 3D is not at hand.

Stress spreads only gradually from a shaft into a collar. So beside each face, an idle length ℓ of
the collar acts as bare shaft, and the step adds the compliance

    c = ℓ (1/S_shaft − 1/S_collar)

where S is the rigidity in tension, bending or torsion. `collar.py` finds ℓ in 3D. The table knows
nothing of end plates, cones or soft hubs, so it serves only for joints that were not derived.
"""

import functools
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from fesolve.arrays import Array
from fesolve.models.beam.compliances import NO_HINGES, Hinges
from fesolve.models.beam.motions import diagonal, transposed
from fesolve.models.beam.slabs import HAIR, Slabs
from fesolve.parts.tables import clamp_positions
from fesolve.structure import ABOUT_X, transport

COLLAR_TABLE = Path(__file__).parent / "collar.csv"
SMALLEST_STEP = 1e-6  # as a relative change of EI
# A collar runs on for as long as its EI stays above this part of that at its face.
SAME_COLLAR = 0.9


def step_hinges(slabs: Slabs, start: float, stop: float) -> Hinges:
    """A hinge at each step between `start` and `stop` in m, except at a clamp."""
    z, weak, stiff = _steps(slabs, start, stop)
    if not len(z):
        return NO_HINGES
    of_shaft = slabs.rigidities(z, weak)
    of_collar = slabs.rigidities(z, stiff)
    into_collar = stiff - weak  # 1 or −1 along z
    widths = _collar_widths(slabs, stiff, into_collar, of_collar[:, ABOUT_X])
    idle = _idle_lengths(slabs, z, weak, of_collar / of_shaft, widths)
    compliances = np.maximum(idle * (1 / of_shaft - 1 / of_collar), 0)

    # The hinge turns about the middle of the idle length, but stands at the face. Otherwise the mass
    # between the two would swing on it, in a mode that the rotor does not have.
    depth = np.minimum(idle[:, ABOUT_X], np.diff(slabs.edges)[stiff]) / 2
    to_face = transport(-into_collar * depth)
    at_face = to_face @ diagonal(compliances) @ transposed(to_face)
    return Hinges.in_sections(slabs, z + HAIR * slabs.heavier_side(z), at_face)


def _bending_rigidities(slabs: Slabs) -> tuple[Array, Array]:
    """EI at the start and at the end of each slab."""
    numbers = np.arange(len(slabs.shaft))
    at_start = slabs.rigidities(slabs.edges[:-1], numbers)[:, ABOUT_X]
    at_end = slabs.rigidities(slabs.edges[1:], numbers)[:, ABOUT_X]
    return at_start, at_end


def _steps(slabs: Slabs, start: float, stop: float) -> tuple[Array, Array, Array]:
    """The z of each step in that range, its weaker slab and its stiffer one."""
    at_start, at_end = _bending_rigidities(slabs)
    rise = np.log(at_start[1:] / at_end[:-1])
    faces = slabs.edges[1:-1]
    clamps = clamp_positions(slabs.case)
    is_wanted = (start < faces) & (faces < stop) & ~np.isin(faces, clamps)
    before = np.flatnonzero(is_wanted & (np.abs(rise) > SMALLEST_STEP))
    after = before + 1
    rises = rise[before] > 0
    return faces[before], np.where(rises, before, after), np.where(rises, after, before)


def _collar_widths(slabs: Slabs, firsts: Array, directions: Array, rigidities: Array) -> Array:
    """The length in m of each collar, from its first slab in its direction along z."""
    stiffest = np.maximum(*_bending_rigidities(slabs))
    lengths = np.diff(slabs.edges)
    widths = []
    for first, direction, rigidity in zip(firsts, directions, rigidities):
        onwards = slice(first, None, direction)
        is_as_stiff = stiffest[onwards] > SAME_COLLAR * rigidity
        is_in_collar = np.logical_and.accumulate(is_as_stiff)  # up to the first slab that is not
        widths.append(lengths[onwards] @ is_in_collar)
    return np.array(widths)


def _idle_lengths(slabs: Slabs, z: Array, weak: Array, stiffening: Array, widths: Array) -> Array:
    """ℓ in m for the six loads at each step. Shear has none.

    Args:
        slabs: The rotor's sections.
        z: The steps, in m.
        weak: The slab on each one's weaker side.
        stiffening: The six rigidities of each collar over those of that slab.
        widths: Each collar's width, in m.
    """
    shaft = slabs.layers(z, weak)
    bore = shaft.bore / shaft.rim
    # A change of bore or material counts as the collar that would stiffen the shaft as much.
    ratio = (bore**4 + (1 - bore**4) * stiffening[:, ABOUT_X]) ** 0.25
    axial, bending, torsion = shaft.rim * tabled_idle_lengths(ratio, widths / shaft.rim, bore).T
    shear = np.zeros(len(z))
    return np.column_stack([shear, shear, axial, bending, bending, torsion])


def tabled_idle_lengths(ratio: Array, width: Array, bore: Array) -> Array:
    """ℓ in tension, bending and torsion, for collars whose radius is `ratio`.

    All lengths are in shaft radii. Beyond the table its edge holds, except that a collar thinner
    than any in it is idle in proportion to its width.
    """
    table = _collar_table()
    asked = np.column_stack([1 - 1 / ratio, np.log(width), bore])
    lowest = [axis[0] for axis in table.grid]
    highest = [axis[-1] for axis in table.grid]
    known = np.clip(asked, lowest, highest)
    tabled_width = np.exp(known[:, 1])
    return table(known) * np.minimum(width / tabled_width, 1)[:, None]


@functools.cache
def _collar_table() -> RegularGridInterpolator:
    """ℓ as a function of 1 − 1/ratio, log(width) and the bore. It is 0 at a ratio of 1."""
    rows = np.loadtxt(COLLAR_TABLE, delimiter=",", skiprows=1)
    ratios, widths, bores = (np.unique(column) for column in rows[:, :3].T)
    lengths = rows[:, 3:].reshape(len(ratios), len(widths), len(bores), 3)
    axes = (1 - 1 / np.append(1, ratios), np.log(widths), bores)
    return RegularGridInterpolator(axes, np.concatenate([np.zeros_like(lengths[:1]), lengths]))
