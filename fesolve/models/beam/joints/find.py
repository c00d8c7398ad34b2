"""Which parts of a rotor are joints: any length that is not a plain shaft, with its surroundings."""

import itertools

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.models.beam.joints.joint import Band, Joint
from fesolve.models.beam.slabs import Slabs
from fesolve.parts.tables import clamp_positions

# Distances along the rotor, in local radii. In a solid shaft the energy of a disturbance falls
# to well under a hundredth within one radius.
REACH = 1.0  # of a joint, beyond the last irregularity
MARGIN = 1.0  # which is solved with it, so that the loads on the cuts have spread
SNAP = 0.05  # a cut this near to a face moves to it, and leaves no sliver to mesh
THINNEST = 1e-4  # a thinner band is too thin to mesh or to matter, and joins its neighbour
# A larger joint is cut in two, so that the work grows only in proportion to the rotor.
MOST_FACES = 8
LONGEST = 16.0

Span = tuple[float, float]


def rotor_bands(slabs: Slabs) -> list[Band]:
    """The slabs, with equal cylinders in a row as one band, however the case divides them."""
    bands: list[Band] = []
    for shaft, discs in zip(slabs.shaft, slabs.discs):
        band = Band(shaft, discs)
        if not bands:
            bands.append(band)
        elif band.length_in_radii < THINNEST or _are_one_cylinder(bands[-1], band):
            bands[-1] = bands[-1].stretched(bands[-1].z0, band.z1)
        elif bands[-1].length_in_radii < THINNEST:
            bands[-1] = band.stretched(bands[-1].z0, band.z1)
        else:
            bands.append(band)
    return bands


def _are_one_cylinder(first: Band, second: Band) -> bool:
    if len(first.rings) != len(second.rings):
        return False
    return all(len(geometry.merged([a, b])) == 1 for a, b in zip(first.rings, second.rings))


class Ruler:
    """The distance s = ∫ dz/R along the rotor, with R the outermost radius.

    By Saint-Venant's principle a disturbance dies away at about the same rate in s everywhere.

    Attributes:
        faces: z of the bands' faces in m.
        distances: s of those faces.
    """

    def __init__(self, bands: list[Band]) -> None:
        self.faces = np.array([*(band.z0 for band in bands), bands[-1].z1])
        self.distances = np.cumsum([0.0, *(band.length_in_radii for band in bands)])

    def z(self, distance: float, snap: float) -> float:
        """The z at that s, within the rotor. A face nearer than `snap` in s is taken instead."""
        gaps: Array = np.abs(self.distances - distance)
        if gaps.min() < snap:
            return float(self.faces[gaps.argmin()])
        return float(np.interp(distance, self.distances, self.faces))


def find_joints(slabs: Slabs) -> list[Joint]:
    """The rotor's joints, in order along z. They may touch but do not overlap."""
    bands = rotor_bands(slabs)
    ruler = Ruler(bands)
    clamps = sorted(clamp_positions(slabs.case))
    joints = []
    for span in _within_reach(_irregularities(bands, ruler), ruler):
        for start, stop in _divided(span, ruler):
            first = _past_pockets(bands[::-1], ruler.z(start - MARGIN, SNAP), direction=-1)
            last = _past_pockets(bands, ruler.z(stop + MARGIN, SNAP), direction=1)
            own_clamps = tuple(z for z in clamps if first <= z <= last)
            piece = _cut(bands, sorted({first, *own_clamps, last}))
            joints.append(Joint(ruler.z(start, SNAP), ruler.z(stop, SNAP), piece, own_clamps))
    return joints


def _past_pockets(bands: list[Band], z: float, direction: int) -> float:
    """Move a cut at z outwards, past any band in which a rim overhangs a gap.

    A cut there would part the rim from the web that holds it. The `bands` are in the order of the
    `direction`, which is 1 or −1 along z.
    """
    for band, following in itertools.pairwise([*bands, bands[-1]]):
        if band.has_pocket and band.z0 <= z <= band.z1:
            z = following.z1 if direction > 0 else following.z0
    return z


def _irregularities(bands: list[Band], ruler: Ruler) -> list[Span]:
    """Each face where the section jumps, and each band that is not plain, in the ruler's units."""
    found = []
    for index, band in enumerate(bands):
        start, stop = ruler.distances[index : index + 2]
        if index and not bands[index - 1].runs_into(band):
            found.append((start, start))
        if not band.is_plain:
            found.append((start, stop))
    return found


def _within_reach(irregularities: list[Span], ruler: Ruler) -> list[Span]:
    """The spans that the irregularities disturb, with those that overlap as one."""
    spans: list[Span] = []
    for first, last in irregularities:
        start = max(first - REACH, 0.0)
        stop = min(last + REACH, ruler.distances[-1])
        if spans and start < spans[-1][1] - SNAP:
            spans[-1] = (spans[-1][0], stop)
        elif spans and start < spans[-1][1]:
            spans.append((spans[-1][1], stop))
        else:
            spans.append((start, stop))
    return spans


def _divided(span: Span, ruler: Ruler) -> list[Span]:
    """The span in parts that are small enough, each cut as far from a face as it can be."""
    start, stop = span
    faces = ruler.distances[(start < ruler.distances) & (ruler.distances < stop)]
    if len(faces) <= MOST_FACES and stop - start <= LONGEST:
        return [span]
    # Only the middle half is looked at, so that the parts come out of a like size.
    quarter = (stop - start) / 4
    ends = np.clip([start, *faces, stop], start + quarter, stop - quarter)
    widest = np.diff(ends).argmax()
    cut = (ends[widest] + ends[widest + 1]) / 2
    if np.abs(ruler.distances - cut).min() < 2 * SNAP:  # faces too dense to cut between
        return [span]
    return _divided((start, cut), ruler) + _divided((cut, stop), ruler)


def _cut(bands: list[Band], planes: list[float]) -> tuple[Band, ...]:
    """The bands from the first of the `planes` to the last, cut at those between."""
    parts = []
    for z0, z1 in itertools.pairwise(planes):
        parts += [band.between(z0, z1) for band in bands if band.z0 < z1 and z0 < band.z1]
    return tuple(parts)
