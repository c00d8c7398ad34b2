"""Cell sizes on the half-plane, for cubic triangles.

Smooth fields need only a cell or two through a wall. Nearly all the error comes from the corners
at which the field is singular, so the cells shrink geometrically towards those.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Edge, Ring, Tank
from fesolve.meshing.meridian import arcs_of, corners_of, points_on_edge
from fesolve.meshing.sizes import Band, circle_band, ring_band

# A wall of thickness t bends over the length √(R t). Cells are this many times as long.
ALONG_WALL = 2.5
FEWEST_ACROSS_DISC = 2.5
MOST_ACROSS_DISC = 12
CELLS_PER_WAVE = 7

# The size at a corner, as a part of the thinnest wall that meets there.
AT_NOTCH = 1 / 200
AT_SHARP_CORNER = 1 / 50
AT_CLAMP = 1 / 10
AT_MILD_CORNER = 1 / 5
# The angles of the body at a notch, a sharp and a mild corner. A straight edge has π.
NOTCH = 1.55 * math.pi
SHARP = 1.2 * math.pi
MILD = 1.03 * math.pi
# A shoulder lower than this part of the wall takes larger cells, by up to this factor.
FULL_SHOULDER = 0.5
MOST_RELIEF = 5.0
# Materials meet in a singular corner if their moduli differ by this factor.
UNLIKE_MODULI = 1.5
FULL_TURN = 2 * math.pi - 1e-6  # less round-off

# Cells along an arc are chords. Each is at most this part of its radius,
ALONG_ARC = 0.2
MOST_SAG = 1e-3  # and sags by at most this part of the wall under it.
ALONG_WET_ARC = 0.5

# In the liquid, as parts of the wall's radius and of the vessel's.
ALONG_WET_WALL = 1.0
AT_WET_EDGE = 1 / 50
IN_OPEN_LIQUID = 0.4
THINNEST_LIQUID = 20  # a layer thinner than the radius over this asks for no smaller cells


@dataclass
class Corner:
    """A point (r, z) in m, with the `rings` that meet there and the `angle` in rad that they fill."""

    r: float
    z: float
    angle: float = 0.0
    rings: list[Ring] = field(default_factory=list)

    @property
    def is_reentrant(self) -> bool:
        """Whether it lies on the boundary, and the body fills more than half a turn round it."""
        return MILD < self.angle < FULL_TURN

    @property
    def is_sharp(self) -> bool:
        """Whether it is so re-entrant that its stress needs small cells."""
        return self.is_reentrant and self.angle > SHARP


def solid_bands(
    rings: Sequence[Ring], clamps: Iterable[float] = (), omega: float = 0.0
) -> list[Band]:
    """The sizes for an elastic body.

    Args:
        rings: The body, each with its material.
        clamps: The z in m of clamped sections, whose rims are singular.
        omega: The highest frequency to resolve, in rad/s.
    """
    bands = []
    for ring in rings:
        size = min(_smooth_size(ring), _wavelength(ring, omega) / CELLS_PER_WAVE)
        bands.append(ring_band(ring, size))
        if ring.outer_arc:
            bands.append(_arc_band(ring))
    return [*bands, *_corner_bands(rings), *_clamp_bands(rings, clamps)]


def _arc_band(ring: Ring) -> Band:
    """The size along a ring's outer arc. A chord of length h on a radius R sags by h²/8R."""
    longest_chord = math.sqrt(8 * ring.outer_arc * MOST_SAG * _wall(ring))
    return _along(ring.outer_edge, min(ALONG_ARC * ring.outer_arc, longest_chord))


def _corner_bands(rings: Sequence[Ring]) -> list[Band]:
    """Small cells at each corner where the stress is singular."""
    corners = find_corners(rings)
    if any(ring.contact for ring in rings):
        # A hub's face bears no load, so a shoulder that it lies against is still a corner.
        corners += find_corners([ring for ring in rings if not ring.contact])
    bands = []
    for corner in corners:
        share = _corner_share(corner)
        if share:
            size = share * min(map(_thickness, corner.rings))
            bands.append(circle_band(corner.r, corner.z, size * _relief(corner)))
    return bands


def _clamp_bands(rings: Sequence[Ring], clamps: Iterable[float]) -> list[Band]:
    """Small cells at the inner and outer rims of each clamped section."""
    bands = []
    for z in clamps:
        for ring in rings:
            if ring.z0 <= z <= ring.z1:
                bands += [
                    circle_band(r, z, AT_CLAMP * _thickness(ring)) for r in ring.radii(z) if r
                ]
    return bands


def liquid_bands(tank: Tank, wet: Sequence[Ring], wavelength: float = math.inf) -> list[Band]:
    """The sizes for the liquid in a `tank` round the `wet` rotor, with sound of a `wavelength` in m."""
    largest = min(IN_OPEN_LIQUID * tank.radius, wavelength / CELLS_PER_WAVE)
    bands = [Band((0.0, tank.radius), (tank.top, tank.bottom), largest)]
    for ring in wet:
        size = ALONG_WET_WALL * min(ring.outer)
        bands.append(ring_band(ring, size))
    bands += [_along(arc, ALONG_WET_ARC * arc.arc) for arc in arcs_of(tank.rings).values()]
    for corner in find_corners(tank.rings):
        if corner.is_reentrant:
            thinnest = min(corner.r, *map(_thickness, corner.rings))
            size = AT_WET_EDGE * max(thinnest, corner.r / THINNEST_LIQUID)
            bands.append(circle_band(corner.r, corner.z, size))
    return bands


def find_corners(rings: Sequence[Ring]) -> list[Corner]:
    """Every corner of some touching rings that is off the axis."""
    points = np.unique(np.concatenate([corners_of(ring) for ring in rings]), axis=0)
    corners = [Corner(r, z) for r, z in points.tolist()]
    for ring in rings:
        for index, angle in _polygon_angles(ring, points):
            corners[index].angle += angle
            corners[index].rings.append(ring)
        for index, change in _arc_corrections(ring, points):
            corners[index].angle += change
    return [corner for corner in corners if corner.r > 0]


def _polygon_angles(ring: Ring, points: Array) -> Iterator[tuple[int, float]]:
    """The index of each of the `points` on a ring's outline, and the angle that it fills there.

    Arcs are taken as their chords.
    """
    outline = corners_of(ring)
    for before, here, after in zip(np.roll(outline, 1, 0), outline, np.roll(outline, -1, 0)):
        at_vertex, *along_edge, _ = points_on_edge(points, here, tuple(after))
        yield at_vertex, _angle_between(before - here, after - here)
        for index in along_edge:
            yield index, math.pi


def _arc_corrections(ring: Ring, points: Array) -> Iterator[tuple[int, float]]:
    """The index of the point at each end of a ring's arcs, and what the arc adds to its angle.

    An arc sags towards the axis. So an outer arc narrows the ring, and an inner one widens it.
    """
    for edge, sign in ((ring.outer_edge, -1), (ring.inner_edge, 1)):
        if edge.arc:
            for end in (edge.start, edge.end):
                nearest = int(np.linalg.norm(points - end, axis=1).argmin())
                yield nearest, sign * edge.turn / 2


def _angle_between(first: Sequence[float], second: Sequence[float]) -> float:
    cross = first[0] * second[1] - first[1] * second[0]
    dot = first[0] * second[0] + first[1] * second[1]
    return math.atan2(abs(cross), dot)


def _corner_share(corner: Corner) -> float | None:
    """The size at a corner, as a part of the thinnest ring there. None if the stress is smooth there."""
    if corner.is_reentrant and corner.angle > NOTCH:
        return AT_NOTCH
    if corner.is_reentrant:
        return AT_SHARP_CORNER if corner.is_sharp else AT_MILD_CORNER
    if len({ring.contact for ring in corner.rings if ring.contact}) > 1:  # between two hubs
        return AT_SHARP_CORNER
    moduli = [ring.material.youngs_modulus for ring in corner.rings if ring.material]
    if max(moduli) > UNLIKE_MODULI * min(moduli):
        return AT_CLAMP
    return None


def _relief(corner: Corner) -> float:
    """How much larger the cells at a low shoulder may be, since its stress is the less singular."""
    materials = {ring.material for ring in corner.rings}
    if len(corner.rings) != 2 or len(materials) > 1:
        return 1.0
    low, high = sorted(ring.radii(corner.z)[1] for ring in corner.rings)
    if not math.isclose(corner.r, low) or high <= low:
        return 1.0
    wall = min(map(_wall, corner.rings))
    return float(np.clip(FULL_SHOULDER * wall / (high - low), 1.0, MOST_RELIEF))


def _wall(ring: Ring) -> float:
    """Its mean radial thickness in m."""
    return (sum(ring.outer) - sum(ring.inner)) / 2


def _thickness(ring: Ring) -> float:
    """The lesser of its wall and its length, in m."""
    return min(_wall(ring), ring.z1 - ring.z0)


def _smooth_size(ring: Ring) -> float:
    """The size for a static field in a tube, or in a disc if the ring is shorter than its wall."""
    wall = _wall(ring)
    length = ring.z1 - ring.z0
    if length >= wall:
        return ALONG_WALL * math.sqrt(min(ring.outer) * wall)
    size = min(ALONG_WALL * math.sqrt(wall * length), wall / FEWEST_ACROSS_DISC)
    return max(size, wall / MOST_ACROSS_DISC)


def _wavelength(ring: Ring, omega: float) -> float:
    """The shorter of a shear wave and of the bending wave in a plate as thick, at `omega`."""
    if not omega or ring.material is None:
        return math.inf
    shear_speed = math.sqrt(ring.material.shear_modulus / ring.material.density)
    rod_speed = math.sqrt(ring.material.youngs_modulus / ring.material.density)
    # A solid shaft's radius of gyration is R/2, and a plate's is t/√12.
    is_solid_shaft = not any(ring.inner) and ring.z1 - ring.z0 >= _wall(ring)
    gyration = _wall(ring) / 2 if is_solid_shaft else _thickness(ring) / math.sqrt(12)
    bending_speed = math.sqrt(omega * rod_speed * gyration)
    return math.tau * min(shear_speed, bending_speed) / omega


def _along(edge: Edge, size: float) -> Band:
    radii, places = zip(*edge.points())
    return Band((min(radii), max(radii)), (min(places), max(places)), size)
