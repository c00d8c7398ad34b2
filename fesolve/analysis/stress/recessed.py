"""The stress round a recess, which is a keyway or a hole, in a plain bar with the shaft's section.

The recess is scaled to a bar of unit radius, so that like recesses share one cached solution. That bar
is solved on a series of meshes, each finer where the last had its peaks. The stresses are then scaled
back, and moved to the recess's place in the rotor.
"""

import functools
import math
from dataclasses import replace
from typing import Any

from fesolve import geometry
from fesolve.analysis.stress.notch_field import MOMENT_X, MOMENT_Y, TENSION, NotchField
from fesolve.analysis.stress.unit_bar import (
    ON_A_PLANE,
    PLAIN_END,
    PartSolution,
    Z,
    solve_part,
    whole_bar,
)
from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.geometry import Section
from fesolve.geometry.recesses import Recess, recesses
from fesolve.meshing.quarter import Spot, mesh_quarter
from fesolve.parts.recess import Keyway
from fesolve.structure import rotation
from fesolve.structure.stress import as_components, as_matrices

# Half of a keyway's straight part, in radii. A longer keyway has the same stress at its ends.
LONGEST_STRAIGHT = 1.5
SPOT_SIZES = (1 / 6, 1 / 12)  # the cell size at the peaks in each refined mesh, in root radii
SPOT_RADIUS = 2.5  # how far round a peak that size holds, in cells
HOLE_ROOT_RADIUS = 0.5  # the part of a hole's radius that serves as its root radius
DIGITS = 6  # to which the unit bar's sizes are rounded

Point = tuple[float, ...]


def recess_fields(case: Case, recess: Recess, scale: float) -> list[NotchField]:
    """Solve for a recess on its two refined meshes, whose cells are `scale` times the usual size."""
    section = geometry.section_at(case, recess.position)
    bar = _unit_bar(recess, section)
    solve = functools.partial(_solve_refined_meshes, bar, scale)
    arrays = cached("notches", (bar.to_dict(), scale), solve)
    fields = []
    for number in range(len(SPOT_SIZES)):
        part = PartSolution(*(arrays[f"{name}{number}"] for name in PartSolution._fields))
        fields.append(_placed_in_rotor(whole_bar(bar, part), bar, recess, section))
    return fields


def _unit_bar(recess: Recess, section: Section) -> Case:
    """The recess at the angle 0, in the middle of a bar whose radius and modulus are 1."""
    radius = section.outer
    part = recess.part
    table: dict[str, Any] = {
        key: round(size / radius, DIGITS)
        for key, size in part
        if isinstance(size, float) and key not in ("position", "angle")
    }
    if isinstance(part, Keyway):
        half_straight = min(recess.half_straight / radius, LONGEST_STRAIGHT)
        half_length = half_straight + part.end_length / radius
        # Rounding must leave it long enough for its two ends, and wide enough for its root radius.
        table["length"] = round(2 * half_length + 10.0**-DIGITS, DIGITS)
        table["root_radius"] = min(table["root_radius"], table["width"] / 4, table["depth"] / 2)
        table["ends"] = part.ends
    else:
        half_length = recess.half_width / radius

    bore = round(section.inner / radius, DIGITS)
    plain_end = PLAIN_END / math.sqrt(1 - bore)  # a thin tube spreads a load more slowly
    middle = round(half_length + plain_end, 2)
    table["position"] = middle
    if table.get("ends") == "open":
        # An open keyway is solved only if it has no square end, so here it runs out of both ends.
        table["length"] = 2 * middle + 1

    table_name = "keyway" if isinstance(part, Keyway) else "hole"
    material = {"youngs_modulus": 1, "poisson_ratio": section.material.poisson_ratio, "density": 1}
    shaft = [{"length": 2 * middle, "diameter": 2, "bore": 2 * bore}]
    return Case(material=material, shaft=shaft, **{table_name: [table]})


def _solve_refined_meshes(bar: Case, scale: float) -> dict[str, Array]:
    """Find the peaks on a plain mesh, and then solve on one refined mesh for each of SPOT_SIZES.

    Returns:
        The arrays of each refined mesh's `PartSolution`, named as in "points0", for the cache.
    """
    (recess,) = recesses(bar)
    if isinstance(recess.part, Keyway):
        root_radius = recess.part.root_radius
    else:
        root_radius = HOLE_ROOT_RADIUS * recess.half_width

    solution = solve_part(bar, mesh_quarter(bar, [], scale))
    peaks: list[Point] = []
    arrays = {}
    for number, spot_size in enumerate(SPOT_SIZES):
        peaks += _peak_points(bar, solution)
        cell_size = scale * spot_size * root_radius
        centres = _without_close_repeats(peaks, cell_size)
        spots = [Spot(centre, SPOT_RADIUS * cell_size, cell_size) for centre in centres]
        solution = solve_part(bar, mesh_quarter(bar, spots, scale))
        for name, values in solution._asdict().items():
            arrays[f"{name}{number}"] = values
    return arrays


def _peak_points(bar: Case, solution: PartSolution) -> list[Point]:
    """Where in the meshed part the peaks of tension, bending and torsion lie."""
    section = geometry.section_at(bar, bar.length / 2)
    peaks = whole_bar(bar, solution).factor_peaks(section)
    # A peak may lie in a mirror image, whose points repeat the part's in the same order.
    return [tuple(solution.points[peak.point % len(solution.points)]) for peak in peaks]


def _without_close_repeats(points: list[Point], distance: float) -> list[Point]:
    """The points, less each one that lies within a `distance` of a later one."""
    return [
        point
        for index, point in enumerate(points)
        if all(math.dist(point, later) > distance for later in points[index + 1 :])
    ]


def _placed_in_rotor(field: NotchField, bar: Case, recess: Recess, section: Section) -> NotchField:
    """Turn the `field` of the unit `bar` into that of the `recess`, in SI and the rotor's axes."""
    radius = section.outer
    points = radius * field.grid.points
    # A long keyway was solved shorter, so its straight part is stretched to the true length.
    solved_straight = radius * min(recesses(bar)[0].half_straight, LONGEST_STRAIGHT)
    if solved_straight > 0:
        along_straight = (points[:, Z] / solved_straight).clip(-1, 1)
        points[:, Z] += (recess.half_straight - solved_straight) * along_straight
    points[:, Z] += recess.position

    # An end of a keyway that runs out of the shaft does not exist, and so can have no peak.
    z = points[field.searched, Z]
    first, last = recess.span
    is_in_shaft = (z >= first - ON_A_PLANE) & (z <= last + ON_A_PLANE)

    turn = rotation(recess.angle)[:3, :3]
    grid = replace(field.grid, points=points @ turn.T)
    stresses = _turned_and_scaled(field.stresses, turn, radius)
    return NotchField(grid, stresses, field.searched[is_in_shaft], is_round=False)


def _turned_and_scaled(unit_stresses: Array, turn: Array, radius: float) -> Array:
    """The unit bar's stresses for a shaft of this `radius` in m, after the 3 × 3 `turn` about z."""
    stresses = as_components(turn @ as_matrices(unit_stresses) @ turn.T)
    # A moment about the rotor's x or y is a mixture of those about the bar's.
    moments = [MOMENT_X, MOMENT_Y]
    stresses[:, moments] = turn[:2, :2] @ stresses[:, moments]
    # The stress per moment goes as 1/R³, and that per force as 1/R².
    stresses /= radius**3
    stresses[:, TENSION] *= radius
    return stresses
