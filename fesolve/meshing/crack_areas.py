"""The area of a crack's face where it has no closed form, against which a mesh is checked."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry.cracks import Cut
from fesolve.geometry.cracks.primitives import Ellipse, Face
from fesolve.meshing.layout import Layout

SAMPLES = 200_000
MOST_IN_RECESSES = 3000  # how many of them are tested, one by one, against keyways and holes
GOLDEN = (math.sqrt(5) - 1) / 2  # the step of a lattice that covers a rectangle evenly


def sampled_area(cut: Cut, layout: Layout) -> float:
    """Find a crack's area in m², to about 1 %, by counting the points of a lattice that lie on it."""
    x, y, box_area = _lattice(cut, layout.widest_at(cut))
    on_face = np.flatnonzero(_is_in_shaft(cut, layout, x, y) & (cut.shape.behind_front(x, y) > 0))
    projected_area = box_area * len(on_face) / SAMPLES
    tried = np.random.default_rng(0).permutation(on_face)[:MOST_IN_RECESSES]
    share_of_metal = np.mean([cut.is_metal(x[k], y[k]) for k in tried])
    return float(projected_area * share_of_metal / math.cos(cut.crack.slant))


def _is_in_shaft(cut: Cut, layout: Layout, x: Array, y: Array) -> Array:
    """Which points of the crack's plane, given in its own axes, lie between bore and surface."""
    r = np.hypot(x, y)
    if not cut.shape.slope:
        return (cut.section.inner < r) & (r < cut.section.outer)
    z = cut.crack.position + cut.shape.slope * y
    is_inside = np.zeros(len(r), dtype=bool)
    for ring in layout.rings_at(cut):
        inner, outer = ring.radii(z)  # type: ignore[arg-type]
        is_inside |= (ring.z0 <= z) & (z < ring.z1) & (inner < r) & (r < outer)
    return is_inside


def _lattice(cut: Cut, widest: float) -> tuple[Array, Array, float]:
    """The x and y of points over a rectangle that holds the face, and that rectangle's area."""
    face = cut.shape.tool(widest)
    assert isinstance(face, Face)
    first, last = -widest, widest  # along x
    half_width = widest  # along y
    if isinstance(face.outline, Ellipse):
        first = max(first, face.outline.x_centre - face.outline.x_semi_axis)
        last = min(last, face.outline.x_centre + face.outline.x_semi_axis)
        half_width = min(half_width, face.outline.y_semi_axis)
    else:
        first = face.outline.x_start
    steps = np.arange(SAMPLES) + 0.5
    x = first + (last - first) * steps / SAMPLES
    y = half_width * (2 * (GOLDEN * steps % 1) - 1)
    return x, y, 2 * half_width * (last - first)
