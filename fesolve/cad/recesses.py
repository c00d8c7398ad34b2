"""Keyways and cross holes, among the faces that the body of revolution does not explain.

The keys of each are estimated from a few measurements. They are kept only if every point of the
faces lies on the shape that they describe.
"""

from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.holes import goes_through, hole_keys
from fesolve.cad.keyways import keyway_keys
from fesolve.cad.slabs import Slab
from fesolve.cad.surface import Surface, members

Keys = dict[str, Any]

MOST_TRIED = 100  # groups of faces; no rotor has more keyways and holes


def find_recesses(
    surface: Surface, is_left: Array, slabs: list[Slab]
) -> tuple[dict[str, list[Keys]], list[Keys]]:
    """Recognise keyways and holes.

    Args:
        surface: The rotor's, in its own axes.
        is_left: Which of its triangles lie off the body of revolution.
        slabs: That body.

    Returns:
        The tables "keyway" and "hole", and the fields of a `Leftover` for each other shape.
    """
    groups = _touching_groups(surface, is_left)
    keyways = []
    walls_of_hole: dict[tuple[Any, ...], list[Array]] = {}  # by its keys; in a tube it has two
    unknown = groups[MOST_TRIED:]
    for triangles in groups[:MOST_TRIED]:
        if keyway := keyway_keys(surface, triangles, slabs):
            keyways.append(keyway)
        elif hole := hole_keys(surface, triangles):
            walls_of_hole.setdefault(tuple(hole.items()), []).append(triangles)
        else:
            unknown.append(triangles)

    holes = []
    for items, walls in walls_of_hole.items():
        hole = dict(items)
        if goes_through(hole, surface.points_of(np.concatenate(walls)), slabs):
            holes.append(hole)
        else:
            unknown += walls

    tables = {"keyway": _along_the_shaft(keyways), "hole": _along_the_shaft(holes)}
    numbers = np.arange(len(is_left))
    return tables, [surface.leftover(np.isin(numbers, triangles)) for triangles in unknown]


def _touching_groups(surface: Surface, is_left: Array) -> list[Array]:
    """The numbers of the triangles that `is_left` marks, in groups that share sides."""
    both_are_left = is_left[surface.neighbours].all(axis=1)
    group = surface.patches(both_are_left)
    left = np.flatnonzero(is_left)
    return [left[own] for own in members(group[left])]


def _along_the_shaft(rows: list[Keys]) -> list[Keys]:
    return sorted(rows, key=lambda keys: keys["position"])
