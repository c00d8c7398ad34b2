"""Cracks whose compliance is not that of a plain bar, which runs on for a diameter each side."""

import itertools
import math
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case

SMALLEST_SHOULDER = 0.02  # of the radius
STEEP = 0.2  # a cone whose radius changes faster than this along z counts as a shoulder


@dataclass(frozen=True)
class Neighbour:
    """What is nearest to a crack: its `name`, and the `gap` to it in m."""

    name: str
    gap: float


def nearest_features(case: Case) -> dict[int, Neighbour]:
    """For each crack within a diameter of a clamp, a face or an earlier crack, the nearest one."""
    features = _features(case)
    crowded = {}
    for index, crack in case.open_cracks.items():
        neighbours = [
            Neighbour(name, min(abs(z - end) for end in crack.span)) for z, name in features
        ]
        features += [(z, f"crack.{index}") for z in crack.span]
        if not (crack.a and neighbours):
            continue
        nearest = min(neighbours, key=lambda neighbour: neighbour.gap)
        if nearest.gap < 2 * geometry.section_at(case, crack.position).outer:
            crowded[index] = nearest
    return crowded


def _features(case: Case) -> list[tuple[float, str]]:
    """The z and the name of each clamp, face of a solid disc, shoulder and steep cone."""
    features = []
    for index, support in enumerate(case.support):
        if support.kind == "clamped":
            features.append((support.position, f"the clamp support.{index}"))
    for name, disc in zip(case.disc_names, case.discs):
        if not disc.rigid:
            features += [(z, name) for z in disc.span]
    profile = geometry.profile_of(case)
    features += [(z, notch.name) for notch in profile.notches for z in notch.span]
    shaft = profile.segments
    for index, (before, after) in enumerate(itertools.pairwise(shaft), start=1):
        jump = math.dist(before.radii(after.z0), after.radii(after.z0))
        if jump > SMALLEST_SHOULDER * after.outer[0]:
            features.append((after.z0, f"the shoulder of shaft.{index}"))
    for index, ring in enumerate(shaft):
        if math.dist(ring.radii(ring.z0), ring.radii(ring.z1)) > STEEP * (ring.z1 - ring.z0):
            features += [(z, f"the cone shaft.{index}") for z in (ring.z0, ring.z1)]
    return features
