"""From slabs to the keys of a body of revolution: segments, fillets, grooves and discs.

Each fillet or groove is a guess from the shape of a few edges. It is kept only if the profile that
its keys give is the file's. Any arc that is left is drawn with chords.
"""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

from fesolve.cad.curves import Curve, cylinder
from fesolve.cad.discs import separate_discs
from fesolve.cad.slabs import Slab
from fesolve.cad.surface import FITTED, tidy
from fesolve.errors import InputError
from fesolve.geometry import Ring, profile_of
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.tables import CaseTables

Tables = dict[str, list[dict[str, Any]]]

WIDEST_GROOVE = 1.0  # radii of the shaft; a wider one is a segment between two shoulders
CHORD_SAG = 0.004  # as a part of the radius from the axis
AGREEMENT = 10  # times the tolerance; the keys' profile may be so far from the file's
EVERYWHERE = (0.0, math.inf)  # as a span of z
TRIED_AT = (0.3, 0.5, 0.7)  # where the two are compared, as parts of a slab's length
BLUNTEST_POINT = 0.05  # an end that runs to a point keeps this part of its radius


@dataclass(frozen=True)
class Turned:
    """A body of revolution as keys.

    Attributes:
        tables: The keys, in SI.
        chords: The first and last z in m of each arc that they draw with chords.
        missed: The slabs that the keys fail to describe. Those drawn with chords are not among them.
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
    with_features = _written(slabs, _confirmed_features(slabs, tolerance), tolerance)
    segments_only = _written(slabs, [], tolerance, with_discs=False)
    if len(segments_only.missed) < len(with_features.missed):
        return segments_only
    return with_features


def _confirmed_features(slabs: list[Slab], tolerance: float) -> list[_Feature]:
    """Try each possible groove and fillet in turn, and keep those whose keys give the file's shape."""
    outside = _outside(slabs, tolerance)
    kept: list[_Feature] = []
    for feature in _grooves(outside, tolerance) + _fillets(outside, tolerance):
        if not all(_are_apart(feature.span, other.span) for other in kept):
            continue
        trial = _written(slabs, [*kept, feature], tolerance, judged=feature.span)
        if not trial.missed:
            kept.append(feature)
    return kept


def _are_apart(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[1] <= other[0] or other[1] <= one[0]


def _outside(slabs: list[Slab], tolerance: float) -> list[Curve]:
    """The outside of the metal round the bore, in as few curves as it takes."""
    row = [slabs[0].outside]
    for slab in slabs[1:]:
        joined = row[-1].joined(slab.outside, tolerance)
        if joined:
            row[-1] = joined
        else:
            row.append(slab.outside)
    return row


def _fillets(outside: list[Curve], tolerance: float) -> list[_Feature]:
    """Each concave arc, as a fillet with its shoulder at the arc's higher end."""
    found = []
    for curve in outside:
        if curve.arc > 0:
            rises = curve.r[1] > curve.r[0]
            shoulder = curve.z[1] if rises else curve.z[0]
            keys = {"position": shoulder, "radius": tidy(curve.arc, FITTED * tolerance)}
            found.append(_Feature("fillet", keys, curve.z, curve.centre[0] - curve.arc))
    return found


def _grooves(outside: list[Curve], tolerance: float) -> list[_Feature]:
    """Each run of three, two or one curves that may be a groove, in that order."""
    found = []
    for count in (3, 2, 1):
        for first in range(1, len(outside) - count):
            before = outside[first - 1]
            after = outside[first + count]
            surface = min(before.r[1], after.r[0])
            groove = _groove(outside[first : first + count], surface, tolerance)
            if groove:
                found.append(groove)
    return found


def _groove(run: list[Curve], surface: float, tolerance: float) -> _Feature | None:
    """A `run` of curves as a groove, if it is narrow and lies below the `surface` radius."""
    first = run[0].z[0]
    last = run[-1].z[1]
    root = min(curve.radius(z) for curve in run for z in (*curve.z, sum(curve.z) / 2))
    is_below = root + AGREEMENT * tolerance < surface
    is_narrow = last - first <= WIDEST_GROOVE * surface
    if not (is_below and is_narrow):
        return None
    keys = {"position": to_nanometre((first + last) / 2), "depth": tidy(surface - root, tolerance)}
    return _Feature("groove", keys | _groove_shape(run, tolerance), (first, last), surface)


def _groove_shape(run: list[Curve], tolerance: float) -> dict[str, Any]:
    """The keys of a V, if the run begins with a falling line, or else of upright walls."""
    first = run[0]
    root_radius = tidy(max(0.0, *(curve.arc for curve in run)), FITTED * tolerance)
    keys: dict[str, Any] = {"root_radius": root_radius} if root_radius else {}
    fall = first.r[0] - first.r[1]
    if not first.arc and fall > AGREEMENT * tolerance:
        half_angle = math.degrees(math.atan2(first.length, fall))
        return keys | {"opening_angle": f"{2 * half_angle:.5g} deg"}
    floor = sum(curve.length for curve in run if not curve.arc)
    return keys | {"width": tidy(floor + 2 * root_radius, tolerance)}


def _written(
    slabs: list[Slab],
    features: list[_Feature],
    tolerance: float,
    judged: tuple[float, float] = EVERYWHERE,
    with_discs: bool = True,
) -> Turned:
    """Write the keys of some slabs, and compare their profile with those slabs.

    Args:
        slabs: The file's body of revolution.
        features: The fillets and grooves to write. All else becomes segments and discs.
        tolerance: To which the slabs are known, in m.
        judged: The first and the last z over which the two are compared.
        with_discs: Whether to look for discs, or to write everything as segments.
    """
    plain = [_without(slab, features) for slab in slabs]
    chords = [slab.z for slab in plain if any(edge.arc for edge in slab.edges)]
    straight = [part for slab in plain for part in _straightened(slab, tolerance)]
    shaft, discs = separate_discs(straight) if with_discs else (straight, [])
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
            uncut = cylinder(slab.z, feature.radius)
            return replace(slab, edges=(slab.bore, uncut, *slab.overhangs))
    return slab


def _straightened(slab: Slab, tolerance: float) -> list[Slab]:
    """The slab in parts, whose edges are chords with tidy radii."""
    planes = set(slab.z)
    for edge in slab.edges:
        if edge.arc:
            planes |= {tidy(z, tolerance) for z in _between_chords(edge, slab.z)}
    parts = []
    for span in itertools.pairwise(sorted(planes)):
        radii = [edge.between(*span, tolerance).r for edge in slab.edges]
        edges = [Curve(span, _tidy_radii(each, tolerance)) for each in radii]
        parts.append(replace(slab, z=span, edges=tuple(edges)))
    return parts


def _between_chords(arc: Curve, span: tuple[float, float]) -> list[float]:
    """The z at which to cut an arc within a `span`, so that no chord sags by more than `CHORD_SAG`.

    A chord over the angle α on a circle of radius R sags by R α²/8.
    """
    radius = abs(arc.arc)
    centre_z = arc.centre[1]
    sines = [(z - centre_z) / radius for z in span]
    first, last = (math.asin(max(-1, min(1, sine))) for sine in sines)
    widest_angle = math.sqrt(8 * CHORD_SAG * max(arc.r) / radius)
    count = math.ceil((last - first) / widest_angle)
    angles = [first + (last - first) * k / count for k in range(1, count)]
    return [centre_z + radius * math.sin(angle) for angle in angles]


def _tidy_radii(radii: tuple[float, float], tolerance: float) -> tuple[float, float]:
    """Round an edge's two radii. Nearly equal ones become equal, and nearly zero ones 0."""
    if abs(radii[1] - radii[0]) < 2 * tolerance:
        radii = (sum(radii) / 2, sum(radii) / 2)
    first, last = (0.0 if r < 2 * tolerance else tidy(r, tolerance) for r in radii)
    return first, last


def _segments(slabs: list[Slab], tolerance: float) -> list[dict[str, Any]]:
    """One `[[shaft]]` table for each run of slabs whose bore and outside go on unchanged."""
    row = [(slabs[0].bore, slabs[0].outside)]
    for slab in slabs[1:]:
        last_bore, last_outside = row[-1]
        bore = last_bore.joined(slab.bore, tolerance)
        outside = last_outside.joined(slab.outside, tolerance)
        if bore and outside:
            row[-1] = (bore, outside)
        else:
            row.append((slab.bore, slab.outside))
    return [_segment(bore, outside, tolerance) for bore, outside in row]


def _segment(bore: Curve, outside: Curve, tolerance: float) -> dict[str, Any]:
    """The `[[shaft]]` table between two lines. An end that runs to a point is blunted."""
    least_wall = BLUNTEST_POINT * max(r - inner for r, inner in zip(outside.r, bore.r))
    start, end = (max(r, inner + least_wall) for r, inner in zip(outside.r, bore.r))
    keys = {"length": to_nanometre(outside.length), "diameter": 2 * start}
    if abs(end - start) > 2 * tolerance:
        keys["end_diameter"] = 2 * end
    if bore.r[0]:
        keys["bore"] = 2 * bore.r[0]
    if abs(bore.r[1] - bore.r[0]) > 2 * tolerance:
        keys["end_bore"] = 2 * bore.r[1]
    return keys


def _missed(tables: Tables, slabs: list[Slab], tolerance: float) -> list[Slab]:
    """List the `slabs` that some keys fail to describe: all of them, if the keys are refused."""
    try:
        case = CaseTables(material="steel", **tables)
        profile = profile_of(case)
        rings = [*profile.shaft, *(ring for disc in case.disc for ring in profile.disc_rings(disc))]
    except InputError:
        return slabs
    return [slab for slab in slabs if not _matches(slab, rings, tolerance)]


def _matches(slab: Slab, rings: list[Ring], tolerance: float) -> bool:
    """Whether some `rings` have the same radial thickness of metal as a slab, in a few sections."""
    steepest = max(abs(edge.r[1] - edge.r[0]) / edge.length for edge in slab.edges)
    allowed = AGREEMENT * tolerance * (1 + steepest)
    for share in TRIED_AT:
        z = slab.z[0] + share * (slab.z[1] - slab.z[0])
        walls = [ring.radii(z) for ring in rings if ring.z0 <= z < ring.z1]
        in_rings = sum(outer - inner for inner, outer in walls)
        radii = [edge.radius(z) for edge in slab.edges]  # inner and outer in turn
        in_slab = sum(radii[1::2]) - sum(radii[::2])
        if abs(in_rings - in_slab) > allowed:
            return False
    return True
