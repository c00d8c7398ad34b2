"""Cracks that stand within a diameter of something, so that a plain bar's compliance may not hold."""

from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.fracture.surroundings import Feature, features
from fesolve.models.beam.local import local_cracks


@dataclass(frozen=True)
class Neighbour:
    """What is nearest to a crack: its `name`, and the `gap` to it in m."""

    name: str
    gap: float


def nearest_features(case: Case) -> dict[int, Neighbour]:
    """For each crack within a diameter of a clamp, a feature or an earlier crack, the nearest one.

    A crack that was solved where it stands has only the other cracks for neighbours.
    """
    of_rotor = features(case)
    for index, support in enumerate(case.support):
        if support.kind == "clamped":
            of_rotor.append(Feature(f"the clamp support.{index}", (support.position,) * 2))
    earlier: list[Feature] = []  # the cracks before this one, so that a pair is named once
    crowded = {}
    for index, crack in case.open_cracks.items():
        others = earlier if index in local_cracks(case).solved else of_rotor + earlier
        neighbours = [Neighbour(other.name, other.gap(crack.span)) for other in others]
        earlier.append(Feature(f"crack.{index}", crack.span))
        if not (crack.a and neighbours):
            continue
        nearest = min(neighbours, key=lambda neighbour: neighbour.gap)
        if nearest.gap < 2 * geometry.section_at(case, crack.position).outer:
            crowded[index] = nearest
    return crowded
