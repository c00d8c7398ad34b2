"""Filling the point of a conical bore, round which no cells of a finite size can close.

The last sixteenth of the cone is filled, or at most its last ninth. That is about a thousandth of
its volume or less, on the axis, where the metal hardly works.
"""

from fesolve.case.case import Case
from fesolve.geometry import Ring, profile_of
from fesolve.meshing.slivers import Plane
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.rotor import Segment

FILLED_SHARES = (1 / 16, 1 / 12, 1 / 9)  # of the cone's length


def blunt_bores(case: Case, planes: list[Plane]) -> Case:
    """The case with each segment whose bore closes to a point split in two: one solid, one bored."""
    segments = []
    for segment, ring in zip(case.shaft, profile_of(case).segments):
        has_point = any(ring.inner) and not all(ring.inner)
        segments += _blunted(segment, ring, planes) if has_point else [segment]
    if len(segments) == len(case.shaft):
        return case
    return case.model_copy(update={"shaft": tuple(segments)})


def _blunted(segment: Segment, ring: Ring, planes: list[Plane]) -> list[Segment]:
    """Split a segment whose bore closes to a point, and fill the part that holds the point."""
    point, mouth = (ring.z1, ring.z0) if ring.inner[0] else (ring.z0, ring.z1)
    split_at = _end_of_filling(point, mouth, planes)

    segments = []
    for part in (ring.between(ring.z0, split_at), ring.between(split_at, ring.z1)):
        holds_point = point in (part.z0, part.z1)
        bore = (0.0, 0.0) if holds_point else part.inner
        sizes = {
            "length": part.z1 - part.z0,
            "diameter": 2 * part.outer[0],
            "end_diameter": 2 * part.outer[1],
            "bore": 2 * bore[0],
            "end_bore": 2 * bore[1],
        }
        segments.append(segment.model_copy(update=sizes))
    return segments


def _end_of_filling(point: float, mouth: float, planes: list[Plane]) -> float:
    """The z in m up to which to fill a cone: of the `FILLED_SHARES`, the farthest from any plane."""
    choices = [to_nanometre(point + share * (mouth - point)) for share in FILLED_SHARES]
    others = [plane.z for plane in planes if plane.z != point]
    return max(choices, key=lambda z: min(abs(z - other) for other in others))
