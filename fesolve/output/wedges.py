"""Splits wedges into tetrahedra.

Versions of VTK, and so of ParaView, disagree on which order of a wedge's points is inside out. On
that of a tetrahedron they all agree.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.structure import Grid

# A wedge has the triangles 0 1 2 and 3 4 5. Row k names its points anew, so that k comes first.
STARTING_AT = np.array(
    [
        [0, 1, 2, 3, 4, 5],
        [1, 2, 0, 4, 5, 3],
        [2, 0, 1, 5, 3, 4],
        [3, 4, 5, 0, 1, 2],
        [4, 5, 3, 1, 2, 0],
        [5, 3, 4, 2, 0, 1],
    ]
)
# The two splits whose diagonals meet at point 0, by the diagonal of the face 1 2 5 4 opposite it.
THROUGH_1_AND_5 = [[0, 1, 2, 5], [0, 1, 5, 4], [0, 4, 5, 3]]
THROUGH_2_AND_4 = [[0, 1, 2, 4], [0, 4, 2, 5], [0, 4, 5, 3]]
# A wedge that touches the axis has tetrahedra of no volume: less than this part of its own.
FLAT = 1e-9
ON_AXIS = 1e-12  # m


def without_wedges(grid: Grid) -> Grid:
    """The grid with tetrahedra of positive volume in place of its wedges, however those turn."""
    if "wedge" not in grid.cells:
        return grid
    cells = dict(grid.cells)
    tetrahedra = _split(_joined_on_axis(cells.pop("wedge"), grid.points))
    corners = grid.points[tetrahedra]
    # Six times each tetrahedron's volume, which is negative if it is inside out.
    volumes = np.linalg.det(corners[:, :, 1:] - corners[:, :, :1])
    is_inverted = volumes < 0
    tetrahedra[is_inverted] = tetrahedra[is_inverted][:, [0, 2, 1, 3]]
    sizes = np.abs(volumes)
    is_kept = sizes > FLAT * sizes.sum(axis=1, keepdims=True)
    cells["tetra"] = tetrahedra[is_kept]

    regions = dict(grid.regions)
    if regions:
        regions["tetra"] = np.repeat(regions.pop("wedge"), is_kept.sum(axis=1))
    return Grid(grid.points, cells, regions)


def _joined_on_axis(wedges: Array, points: Array) -> Array:
    """The wedges, using one point for each circle of no radius.

    The cells round the axis would otherwise not share their faces, which would show as outside.
    """
    used = np.unique(wedges)
    on_axis = used[np.hypot(points[used, 0], points[used, 1]) < ON_AXIS]
    _, first, circle = np.unique(points[on_axis, 2], return_index=True, return_inverse=True)
    numbers = np.arange(len(points))
    numbers[on_axis] = on_axis[first[circle]]
    return numbers[wedges]


def _split(wedges: Array) -> Array:
    """Three tetrahedra for each wedge: (wedges, 3, 4).

    Each face's diagonal starts at its lowest-numbered point, so neighbours split it alike.
    """
    turned = np.take_along_axis(wedges, STARTING_AT[wedges.argmin(axis=1)], axis=1)
    is_through_1 = turned[:, [1, 5]].min(axis=1) < turned[:, [2, 4]].min(axis=1)
    return np.where(
        is_through_1[:, None, None], turned[:, THROUGH_1_AND_5], turned[:, THROUGH_2_AND_4]
    )
