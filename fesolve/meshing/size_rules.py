"""The cell size that each feature of the rotor and its liquid needs. Lengths are in m."""

import math

from fesolve.geometry import Ring, Tank, split
from fesolve.meshing.budget import check_budget
from fesolve.meshing.features import Plate, low_steps, notch_circles, plates
from fesolve.meshing.layout import Layout
from fesolve.meshing.meridian_sizes import find_corners
from fesolve.meshing.recess_sizes import recess_features
from fesolve.meshing.sizes import Band, Feature, Front, Mouth, Sizes, circle_band, ring_band
from fesolve.meshing.webs import webs
from fesolve.parts.settings import MeshSettings

SCALE = {"coarse": 1.5, "normal": 1.0, "fine": 2 / 3}  # of every size, by mesh.quality
LARGEST_TIGHT_SCALE = 1.2  # small bores and narrow gaps cannot be coarser
MOST_CHORDS = 1.5  # times `_safe_chord`; a longer edge sags too far into a wall to be curved back
CHORDS_IN_A_DISC = 2  # times `_safe_chord`, in a mesh of normal quality
SAFE_CHORD = 1.1  # times √(radius · gap)
PIECES_PER_E_FOLD = 4  # a cone is cut into so many for each factor e in its radius
GROWTH = 0.6  # of the size, per unit distance from a feature

# Sizes as parts of the local radius.
ROUND_EDGE = 0.7  # nine curved edges miss a circle's area by 0.05 %
ROUND_RIM = 0.4
LONGEST_EDGE = 0.86  # with fewer than eight edges a section is not round
AT_SHOULDER = 1 / 9
AT_CLAMP = 1 / 5
AT_LOW_STEP = 1 / 6  # its slivers must be straightened, which is harmless on edges so short
AT_WET_EDGE = 1 / 8
FINEST_IN_PLATE = 0.1
PLATE_THICKNESSES = 2  # the size in a plate; flatter cells are too stiff in bending

# Sizes in the liquid.
ROUND_TANK = 0.5  # of the tank's radius
THROUGH_DEPTH = 0.5  # of the liquid's depth
FINEST_IN_TANK = 0.1  # of the tank's radius, however shallow the liquid is

# An edge juts into the liquid unless another ring at its z reaches these parts of its radius.
COVERING = 1.01  # a ring that lies over the edge
ADJOINING = 0.8  # a ring next to it
NANOMETRE = 1e-9


def mesh_scale(settings: MeshSettings) -> float:
    """What a case's `[mesh]` multiplies each size by."""
    return SCALE[settings.quality] / settings.refinement


def plan_sizes(layout: Layout, settings: MeshSettings) -> Sizes:
    """Choose the cell sizes of a layout.

    Raises:
        TooLarge: If the mesh would not fit in memory.
    """
    scale = SCALE[settings.quality]
    features: list[Feature] = []
    features += _body_bands(layout, scale, settings.size)
    features += [_arc_band(ring, scale) for ring in layout.shaft if ring.outer_arc]
    features += _shoulder_bands(layout, scale)
    features += _low_step_bands(layout, scale)
    features += _clamp_bands(layout, scale)
    if layout.tank:
        features += _liquid_bands(layout.tank, layout.rotor, scale)
        features += _overhang_bands(layout.tank, layout.around_shaft, scale)
    features += _crack_features(layout, scale, settings.front_size)
    for recess in layout.recesses:
        features += recess_features(recess, scale)

    sizes = Sizes(features, growth=GROWTH * scale**0.5).refined(settings.refinement)
    check_budget(sizes.unknowns, settings)
    return sizes


def _body_bands(layout: Layout, scale: float, given_size: float | None) -> list[Band]:
    """The sizes throughout the shaft, its flanges and the discs. `given_size` is `mesh.size`."""
    bands = []
    for ring in layout.shaft:
        for part in _nearly_cylinders(ring, ring.outer):
            bands += _shaft_bands(part, scale, given_size)
    bands += [_plate_band(plate, scale) for plate in plates(layout.shaft)]
    for rings in (*layout.disc_bodies, *layout.outlines.values()):
        bands += _disc_bands(rings, scale, given_size)
    return bands


def _crack_features(layout: Layout, scale: float, given_size: float | None) -> list[Feature]:
    """The sizes along each front, and each mouth that is held shut. `given_size` is `mesh.front_size`."""
    features: list[Feature] = []
    for cut in layout.cuts.values():
        size = given_size or scale * cut.shape.front_size
        features.append(Front(cut, size))
        if layout.holds_mouth(cut):
            features.append(Mouth(cut, size))
    return features


def _plate_band(plate: Plate, scale: float) -> Band:
    return Band(plate.r, plate.z, scale * _in_plate(plate.r[1], plate.thickness))


def _low_step_bands(layout: Layout, scale: float) -> list[Band]:
    return [circle_band(r, z, scale * r * AT_LOW_STEP) for r, z in sorted(low_steps(layout.rotor))]


def _safe_chord(radius: float, gap: float) -> float:
    """The longest edge on a circle that stays well clear of another circle `gap` away.

    A chord of length h sags by h²/8r, which for this length is 15 % of the gap.
    """
    return SAFE_CHORD * math.sqrt(radius * gap)


def _in_plate(radius: float, thickness: float) -> float:
    """Return the largest cell size at which a plate is not too stiff in bending."""
    return max(PLATE_THICKNESSES * thickness, FINEST_IN_PLATE * radius)


def _nearly_cylinders(ring: Ring, radii: tuple[float, float]) -> list[Ring]:
    """Cut a cone into pieces, over each of which its outer or inner `radii` change by about a quarter."""
    first, last = radii
    count = 1 + int(PIECES_PER_E_FOLD * abs(math.log(last / first)))
    between = [first * (last / first) ** (i / count) for i in range(1, count)]
    planes = [ring.z0 + (ring.z1 - ring.z0) * (r - first) / (last - first) for r in between]
    return split([ring], planes)


def _shaft_bands(ring: Ring, scale: float, given_size: float | None) -> list[Band]:
    """Sizes that keep a length of shaft round, and its wall and bore whole."""
    radius = min(ring.outer)
    wall = min(outer - inner for inner, outer in zip(ring.inner, ring.outer))
    chord = _safe_chord(radius, wall)
    size = scale * min(ROUND_EDGE * radius, chord)
    if given_size:
        size = min(given_size, MOST_CHORDS * chord)
    size = min(size, LONGEST_EDGE * radius)
    bands = [ring_band(ring, size)]
    if not all(ring.inner):
        return bands
    for part in _nearly_cylinders(ring, ring.inner):
        bore = min(part.inner)
        if bore < size:
            in_bore = bore * min(scale, LARGEST_TIGHT_SCALE)
            bands.append(Band((0.0, max(part.inner)), (part.z0, part.z1), in_bore))
    return bands


def _disc_bands(rings: list[Ring], scale: float, given_size: float | None) -> list[Band]:
    """The sizes in one body round the shaft: a plain ring, or a hub with a web and a rim."""
    first = rings[0]
    has_straight_rim = first.outer[0] == first.outer[1] and max(first.inner) < first.outer[0]
    if len(rings) == 1 and has_straight_rim:
        return [_disc_band(first, scale, given_size)]
    bands = []
    for ring in rings:
        rim = max(ring.outer)
        wall = max(outer - inner for inner, outer in zip(ring.inner, ring.outer))
        chord = _safe_chord(rim, wall)
        size = min(scale * min(ROUND_RIM * rim, CHORDS_IN_A_DISC * chord), MOST_CHORDS * chord)
        bands.append(ring_band(ring, min(size, given_size or size)))
    return bands + [_plate_band(web, scale) for web in webs(rings)]


def _arc_band(ring: Ring, scale: float) -> Band:
    """A size at which edges round the shaft do not sag through a fillet or a groove's root."""
    root = min(ring.outer)
    clear_of_arc = min(scale, LARGEST_TIGHT_SCALE) * _safe_chord(root, ring.outer_arc / 2)
    size = min(scale * root * AT_SHOULDER, clear_of_arc)
    return Band((root, max(ring.outer)), (ring.z0, ring.z1), size)


def _disc_band(ring: Ring, scale: float, given_size: float | None) -> Band:
    """A size that keeps a disc's rim round, and its cells neither flat nor folded."""
    rim = ring.outer[0]
    for_roundness = ROUND_RIM * rim
    for_width = _in_plate(rim, ring.z1 - ring.z0)
    chord = _safe_chord(rim, rim - max(ring.inner))
    size = min(scale * min(for_roundness, for_width, CHORDS_IN_A_DISC * chord), MOST_CHORDS * chord)
    return ring_band(ring, min(size, given_size or size))


def _shoulder_bands(layout: Layout, scale: float) -> list[Band]:
    """Circles where the stress is singular: steps and kinks in the shaft, and the roots of discs."""
    circles = notch_circles(layout.shaft)
    shaft_ends = (layout.shaft[0].z0, layout.shaft[-1].z1)
    for rings in layout.disc_bodies:
        circles |= {(r, z) for r, z in _disc_roots(rings, layout.shaft) if z not in shaft_ends}
    return [circle_band(r, z, scale * r * AT_SHOULDER) for r, z in sorted(circles)]


def _disc_roots(disc: list[Ring], shaft: list[Ring]) -> list[tuple[float, float]]:
    """The (r, z) of a disc's re-entrant corners: where it meets the shaft, and any in its profile."""
    if len(disc) == 1:
        return [disc[0].inner_edge.start, disc[0].inner_edge.end]
    first = disc[0].z0
    last = max(ring.z1 for ring in disc)
    sharp = [corner for corner in find_corners([*shaft, *disc]) if corner.is_sharp]
    return [(corner.r, corner.z) for corner in sharp if first <= corner.z <= last]


def _clamp_bands(layout: Layout, scale: float) -> list[Band]:
    """The rim of each clamped section, where the stress is singular too."""
    bands = []
    for z in layout.clamps:
        r = min(ring.radii(z)[1] for ring in layout.shaft if ring.z0 <= z <= ring.z1)
        bands.append(circle_band(r, z, scale * r * AT_CLAMP))
    return bands


def _liquid_bands(tank: Tank, rotor: list[Ring], scale: float) -> list[Band]:
    """The whole tank, the narrow gaps between it and the rotor, and the rotor's wet edges."""
    depth = tank.bottom - tank.top
    for_roundness = ROUND_TANK * tank.radius
    for_depth = max(THROUGH_DEPTH * depth, FINEST_IN_TANK * tank.radius)
    size = scale * min(for_roundness, for_depth)
    bands = [Band((0.0, tank.radius), (tank.top, tank.bottom), size)]

    wet = [ring for ring in rotor if ring.z1 > tank.top and ring.z0 < tank.bottom]
    for ring in wet:
        radius = max(ring.outer)
        in_gap = min(scale, LARGEST_TIGHT_SCALE) * _safe_chord(radius, tank.radius - radius)
        if in_gap < size:
            span = (max(ring.z0, tank.top), min(ring.z1, tank.bottom))
            bands.append(Band((radius, tank.radius), span, in_gap))
        for r, z, outwards in ((ring.outer[0], ring.z0, -1), (ring.outer[1], ring.z1, 1)):
            if tank.top < z < tank.bottom and _stands_out(r, z, outwards, wet):
                bands.append(circle_band(r, z, scale * r * AT_WET_EDGE))
    return bands


def _overhang_bands(tank: Tank, discs: list[Ring], scale: float) -> list[Band]:
    """The inner edges of a rim that overhangs its web, which jut into the liquid too."""
    bores = {corner for ring in discs for corner in (ring.inner_edge.start, ring.inner_edge.end)}
    bands = []
    for corner in find_corners(tank.rings):
        is_on_a_bore = any(math.dist(bore, (corner.r, corner.z)) < NANOMETRE for bore in bores)
        if corner.is_sharp and is_on_a_bore:
            bands.append(circle_band(corner.r, corner.z, scale * corner.r * AT_WET_EDGE))
    return bands


def _stands_out(r: float, z: float, outwards: int, wet: list[Ring]) -> bool:
    """Whether the edge (r, z) of a ring juts into the liquid, so that the flow round it is singular.

    Args:
        r: The edge's radius.
        z: Its place along the shaft.
        outwards: The direction along z, 1 or −1, that leads away from the ring.
        wet: All the rotor's rings that reach the liquid.
    """
    outside = z + NANOMETRE * outwards
    inside = z - NANOMETRE * outwards
    neighbours = [ring.radii(z)[1] for ring in wet if ring.z0 <= outside <= ring.z1]
    alongside = [ring.radii(z)[1] for ring in wet if ring.z0 < inside < ring.z1]
    is_covered = max(alongside, default=0) > COVERING * r
    return not is_covered and max(neighbours, default=0) < ADJOINING * r
