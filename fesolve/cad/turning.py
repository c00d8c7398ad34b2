"""From slabs to the keys of a body of revolution: segments, fillets, grooves and discs.

Each fillet or groove is a guess from the shape of a few edges. It is kept only if the profile that
its keys give is the file's. Any arc that is left is drawn with chords.
"""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

from fesolve.cad.curves import Curve
from fesolve.cad.discs import part_discs
from fesolve.cad.slabs import Slab
from fesolve.cad.surface import tidy
from fesolve.errors import InputError
from fesolve.geometry import Ring, profile_of
from fesolve.parts.tables import CaseTables

Tables = dict[str, list[dict[str, Any]]]

WIDEST_GROOVE = 1.0  # radii of the shaft; a wider one is a segment between two shoulders
CHORD_SAG = 0.004  # as a part of the radius from the axis
AGREEMENT = 10  # tolerances, between the profile of the keys and the file's
TRIED_AT = (0.3, 0.5, 0.7)  # parts of a slab's length
BLUNTEST_POINT = 0.05  # an end that runs to a point keeps this part of its radius


@dataclass(frozen=True)
class Turned:
    """A body of revolution as keys.

    Attributes:
        tables: The keys, in SI.
        chords: The first and last z in m of each arc that they draw with chords.
        missed: The slabs that they do not give, but for those chords.
    """

    tables: Tables
    chords: list[tuple[float, float]]
    missed: list[Slab]


@dataclass(frozen=True, eq=False)
class _Feature:
    """The `keys` of one row of a `table`, which shape a shaft of some `radius` over a `span` of z."""

    table: str
    keys: dict[str, Any]
    span: tuple[float, float]
    radius: float


def turned_tables(slabs: list[Slab], tolerance: float) -> Turned:
    """Find the keys of some slabs, which are known to a `tolerance` in m."""
    outside = _outside(slabs, tolerance)
    kept: list[_Feature] = []
    for feature in _grooves(outside, tolerance) + _fillets(outside, tolerance):
        is_apart = all(_are_apart(feature.span, other.span) for other in kept)
        tried = [*kept, feature]
        if is_apart and not _written(slabs, tried, tolerance, judged=feature.span).missed:
            kept = tried
    with_features = _written(slabs, kept, tolerance)
    plain = _written(slabs, [], tolerance, with_discs=False)
    return plain if len(plain.missed) < len(with_features.missed) else with_features


def _are_apart(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[1] <= other[0] or other[1] <= one[0]


def _outside(slabs: list[Slab], tolerance: float) -> list[Curve]:
    """The outside of the metal round the bore, in as few curves as it takes."""
    row = [slabs[0].outside]
    for slab in slabs[1:]:
        joined = row[-1].joined(slab.outside, tolerance)
        row[-1:] = [joined] if joined else [row[-1], slab.outside]
    return row


def _fillets(outside: list[Curve], tolerance: float) -> list[_Feature]:
    """Each hollow arc, as a fillet at its higher end."""
    found = []
    for curve in outside:
        if curve.arc > 0:
            shoulder = curve.z[curve.r[1] > curve.r[0]]
            keys = {"position": shoulder, "radius": tidy(curve.arc, 10 * tolerance)}
            found.append(_Feature("fillet", keys, curve.z, curve.centre[0] - curve.arc))
    return found


def _grooves(outside: list[Curve], tolerance: float) -> list[_Feature]:
    """Each narrow run of up to three curves that lies below the shaft on both sides."""
    found = []
    for count in (3, 2, 1):
        for first in range(1, len(outside) - count):
            run = outside[first : first + count]
            surface = min(outside[first - 1].r[1], outside[first + count].r[0])
            span = (run[0].z[0], run[-1].z[1])
            root = min(curve.radius(z) for curve in run for z in (*curve.z, sum(curve.z) / 2))
            is_below = root + AGREEMENT * tolerance < surface
            if is_below and span[1] - span[0] <= WIDEST_GROOVE * surface:
                keys = {
                    "position": round(sum(span) / 2, 9),
                    "depth": tidy(surface - root, tolerance),
                }
                found.append(
                    _Feature("groove", keys | _groove_shape(run, tolerance), span, surface)
                )
    return found


def _groove_shape(run: list[Curve], tolerance: float) -> dict[str, Any]:
    """The keys of a V, if the run begins with a falling line, or else of upright walls."""
    first = run[0]
    root_radius = tidy(max(0.0, *(curve.arc for curve in run)), 10 * tolerance)
    keys: dict[str, Any] = {"root_radius": root_radius} if root_radius else {}
    fall = first.r[0] - first.r[1]
    if not first.arc and fall > AGREEMENT * tolerance:
        return keys | {
            "opening_angle": f"{2 * math.degrees(math.atan2(first.length, fall)):.5g} deg"
        }
    floor = sum(curve.length for curve in run if not curve.arc)
    return keys | {"width": tidy(floor + 2 * root_radius, tolerance)}


def _written(
    slabs: list[Slab],
    features: list[_Feature],
    tolerance: float,
    judged: tuple[float, float] = (0.0, math.inf),
    with_discs: bool = True,
) -> Turned:
    """The keys with these `features`, compared with the slabs over the span that is `judged`."""
    plain = [_without(slab, features) for slab in slabs]
    chords = [slab.z for slab in plain if any(edge.arc for edge in slab.edges)]
    straight = [part for slab in plain for part in _straightened(slab, tolerance)]
    shaft, discs = part_discs(straight) if with_discs else (straight, [])
    tables: Tables = {
        "shaft": _segments(shaft, tolerance),
        "disc": discs,
        "fillet": [],
        "groove": [],
    }
    for feature in sorted(features, key=lambda feature: feature.span):
        tables[feature.table].append(feature.keys)
    exact = [slab for slab in slabs if slab.z not in chords and not _are_apart(slab.z, judged)]
    return Turned(tables, chords, _missed(tables, exact, tolerance))


def _without(slab: Slab, features: list[_Feature]) -> Slab:
    """The slab as it was before any of the `features` shaped it."""
    for feature in features:
        if not _are_apart(slab.z, feature.span):
            cylinder = Curve(slab.z, (feature.radius, feature.radius))
            return replace(slab, edges=(slab.edges[0], cylinder, *slab.edges[2:]))
    return slab


def _straightened(slab: Slab, tolerance: float) -> list[Slab]:
    """The slab in parts, whose edges are chords with tidy radii."""
    planes = set(slab.z)
    for edge in slab.edges:
        if edge.arc:
            size = abs(edge.arc)
            first, last = (math.asin(max(-1, min(1, (z - edge.centre[1]) / size))) for z in slab.z)
            count = math.ceil((last - first) / math.sqrt(8 * CHORD_SAG * max(edge.r) / size))
            angles = [first + (last - first) * k / count for k in range(1, count)]
            planes |= {tidy(edge.centre[1] + size * math.sin(each), tolerance) for each in angles}
    parts = []
    for span in itertools.pairwise(sorted(planes)):
        radii = [edge.between(*span, tolerance).r for edge in slab.edges]
        edges = [Curve(span, _tidy_radii(each, tolerance)) for each in radii]
        parts.append(replace(slab, z=span, edges=tuple(edges)))
    return parts


def _tidy_radii(radii: tuple[float, float], tolerance: float) -> tuple[float, float]:
    if abs(radii[1] - radii[0]) < 2 * tolerance:
        radii = (sum(radii) / 2, sum(radii) / 2)
    first, last = (0.0 if r < 2 * tolerance else tidy(r, tolerance) for r in radii)
    return first, last


def _segments(slabs: list[Slab], tolerance: float) -> list[dict[str, Any]]:
    """One `[[shaft]]` table for each run of slabs whose bore and outside go on unchanged."""
    row = [slabs[0].edges[:2]]
    for slab in slabs[1:]:
        bore, outside = (one.joined(other, tolerance) for one, other in zip(row[-1], slab.edges))
        row[-1:] = [(bore, outside)] if bore and outside else [row[-1], slab.edges[:2]]

    segments = []
    for bore, outside in row:
        least_wall = BLUNTEST_POINT * max(r - inner for r, inner in zip(outside.r, bore.r))
        radii = [max(r, inner + least_wall) for r, inner in zip(outside.r, bore.r)]
        keys = {"length": round(outside.length, 9), "diameter": 2 * radii[0]}
        if abs(radii[1] - radii[0]) > 2 * tolerance:
            keys["end_diameter"] = 2 * radii[1]
        if bore.r[0]:
            keys["bore"] = 2 * bore.r[0]
        if abs(bore.r[1] - bore.r[0]) > 2 * tolerance:
            keys["end_bore"] = 2 * bore.r[1]
        segments.append(keys)
    return segments


def _missed(tables: Tables, slabs: list[Slab], tolerance: float) -> list[Slab]:
    """Those of the `slabs` whose section the profile of some keys lacks. Bad keys lack them all."""
    try:
        case = CaseTables(material="steel", **tables)
        profile = profile_of(case)
        rings = [*profile.shaft, *(ring for disc in case.disc for ring in profile.disc_rings(disc))]
    except InputError:
        return slabs
    return [slab for slab in slabs if not _is_given(slab, rings, tolerance)]


def _is_given(slab: Slab, rings: list[Ring], tolerance: float) -> bool:
    for share in TRIED_AT:
        z = slab.z[0] + share * (slab.z[1] - slab.z[0])
        spans = [ring.radii(z) for ring in rings if ring.z0 <= z < ring.z1]
        radii = [edge.radius(z) for edge in slab.edges]
        thickness = sum(radii[1::2]) - sum(radii[::2])
        slopes = [abs(edge.r[1] - edge.r[0]) / edge.length for edge in slab.edges]
        allowed = AGREEMENT * tolerance * (1 + max(slopes))
        if abs(sum(outer - inner for inner, outer in spans) - thickness) > allowed:
            return False
    return True
