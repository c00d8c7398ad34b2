"""What stands round a crack, and where a length of rotor that holds it can be cut off."""

import itertools
import math
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.geometry.cracks import cut_of
from fesolve.geometry.recesses import Span, recesses
from fesolve.geometry.seats import seats
from fesolve.parts.tables import clamp_positions

SMALLEST_SHOULDER = 0.02  # of the radius
STEEP = 0.2  # a cone whose radius changes faster than this along z counts as a shoulder

# Lengths in radii of the shaft there.
NEAR = 1.0  # a feature that is nearer to a crack changes its compliance by a few per cent or more
CLEAR_OF_STEP = 0.6  # a cut stands no nearer to a feature or a clamp,
CLEAR_OF_EDGE = 0.15  # and no nearer to any other edge of the mesh


@dataclass(frozen=True)
class Feature:
    """A place where the shaft is no plain bar: its `name` in a message, and its `span` in m."""

    name: str
    span: Span

    def gap(self, span: Span) -> float:
        """The distance in m along the shaft to another span, or 0 if they overlap."""
        return max(self.span[0] - span[1], span[0] - self.span[1], 0.0)


def features(case: Case) -> list[Feature]:
    """List the keyways, holes, fillets, grooves, solid discs, sleeves, shoulders and steep cones."""
    profile = geometry.profile_of(case)
    found = [Feature(recess.name, recess.span) for recess in recesses(case)]
    found += [Feature(notch.name, notch.span) for notch in profile.notches]
    for name, disc in zip(case.disc_names, case.discs):
        if not disc.rigid:
            found.append(Feature(name, disc.span))
    for index, (before, after) in enumerate(itertools.pairwise(profile.segments), start=1):
        z = after.z0
        if math.dist(before.radii(z), after.radii(z)) > SMALLEST_SHOULDER * after.outer[0]:
            found.append(Feature(f"the shoulder of shaft.{index}", (z, z)))
    for index, ring in enumerate(profile.segments):
        if math.dist(ring.radii(ring.z0), ring.radii(ring.z1)) > STEEP * (ring.z1 - ring.z0):
            found.append(Feature(f"the cone shaft.{index}", (ring.z0, ring.z1)))
    return found


def feature_at(case: Case, index: int) -> Feature | None:
    """Find the feature that is nearest to a crack, if it is within a radius. Else give None."""
    crack = case.crack[index]
    if not crack.a:
        return None
    cut = cut_of(case, crack)
    span = cut.shape.span
    nearest = min(features(case), key=lambda feature: feature.gap(span), default=None)
    return nearest if nearest and nearest.gap(span) < NEAR * cut.section.outer else None


def is_local(case: Case, index: int) -> bool:
    """Tell whether a crack stands so near a feature that it is not that of a plain bar."""
    return feature_at(case, index) is not None


def clamps_of(case: Case) -> list[float]:
    """List the z in m of the clamps, in order."""
    return sorted(clamp_positions(case))


def widened(case: Case, span: Span, reach: float) -> Span:
    """Add `reach` in m to each side of a span, and more until each end is at a plain section."""
    obstacles = _obstacles(case)
    first = _clear_of(obstacles, span[0] - reach, direction=-1)
    last = _clear_of(obstacles, span[1] + reach, direction=1)
    return max(first, 0.0), min(last, case.length)


def _obstacles(case: Case) -> list[Span]:
    """The spans in which the rotor must not be cut, because the stress there is not smooth."""

    def around(span: Span, radii: float) -> Span:
        """The span, longer at each end by so many `radii` of the shaft there."""
        first, last = span
        before = geometry.section_at(case, first - 1e-9).outer
        after = geometry.section_at(case, last + 1e-9).outer
        return first - radii * before, last + radii * after

    joints = [ring.z0 for ring in geometry.merged(geometry.profile_of(case).segments)]
    found = [around((z, z), CLEAR_OF_EDGE) for z in (*joints, case.length)]
    found += [around(feature.span, CLEAR_OF_STEP) for feature in features(case)]
    found += [around((z, z), CLEAR_OF_STEP) for z in clamps_of(case)]
    seat_spans = seats(case)
    for z in (*case.positions("support"), *(disc.position for disc in case.discs)):
        found.append(around(seat_spans.get(z, (z, z)), CLEAR_OF_EDGE))
    return found


def _clear_of(obstacles: list[Span], z: float, direction: int) -> float:
    """The nearest z, going in the `direction` ±1, that lies in no obstacle."""
    while True:
        around_z = [(first, last) for first, last in obstacles if first < z < last]
        if not around_z:
            return round(z, 9)
        firsts, lasts = zip(*around_z)
        z = max(lasts) if direction > 0 else min(firsts)
