"""Parting a conforming mesh where a shrunk disc or sleeve touches the rest, in 2D and in 3D.

Each such part gets nodes of its own, so that only the springs of its contact hold it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Contact

LEVEL = 1e-10  # a side that spans less of z, in m, lies across the axis
NOT_SOLID = -1  # the part number of a cell of liquid


class Touching(NamedTuple):
    """The sides that a cell of the shaft shares with one in the bore of a shrunk part.

    Attributes:
        cells: Those two cells, with the shaft's first: (sides, 2).
        sides: Which of its own sides that is in each cell: (sides, 2).
        stiffness: Of the springs there, in N/m³.
    """

    cells: Array
    sides: Array
    stiffness: Array


def part_numbers(contacts: Sequence[Contact | None], region: Array) -> Array:
    """The number of each cell's part. The shaft, and all that is of one piece with it, is 0.

    Args:
        contacts: The contact of each region, or None if it is no shrunk part.
        region: The region of each cell.
    """
    return np.array([contact.part if contact else 0 for contact in contacts])[region]


def find_touching(
    keys: Array, heights: Array, contacts: Sequence[Contact | None], region: Array
) -> Touching:
    """Find where the bore of a shrunk part lies on the shaft.

    A fit presses on nothing else. So a face across the axis bears no load, even if it lies against
    a shoulder or another hub.

    Args:
        keys: For each side of each cell, a number that only the side which lies on it has too.
        heights: The z of the corners of each of those sides, in the last axis.
        contacts: As for `part_numbers`.
        region: Likewise.
    """
    part = part_numbers(contacts, region)
    cells, sides = _shared_sides(keys, part)
    is_level = np.ptp(heights[cells[:, 0], sides[:, 0]], axis=1) < LEVEL
    is_seat = (part[cells[:, 0]] != part[cells[:, 1]]) & ~is_level

    stiffness_of_region = np.array([contact.stiffness if contact else 0.0 for contact in contacts])
    hub_cells = cells[is_seat, 1]
    return Touching(cells[is_seat], sides[is_seat], stiffness_of_region[region[hub_cells]])


def _shared_sides(keys: Array, part: Array) -> tuple[Array, Array]:
    """The two cells at each inner side, the lower `part` first, and which side it is in each."""
    sides_per_cell = keys.shape[1]
    # Sorted by key and then by part, the two copies of an inner side become neighbours.
    order = np.lexsort((np.repeat(part, sides_per_cell), keys.ravel()))
    is_shared = np.diff(keys.ravel()[order]) == 0
    pairs = np.column_stack([order[:-1], order[1:]])[is_shared]
    return np.divmod(pairs, sides_per_cell)


def separate(cells: Array, part: Array, node_count: int) -> tuple[Array, Array]:
    """Give each part a twin of every node that it shares with the shaft or an earlier part.

    Args:
        cells: The nodes of each cell.
        part: The number of each cell's part, or `NOT_SOLID`.
        node_count: How many nodes there are. The twins come after them.

    Returns:
        The old number of each node, and the cells on the new nodes.
    """
    origin = np.arange(node_count)
    parted = cells.copy()
    for own in np.unique(part[part > 0]):
        is_earlier = (part != NOT_SOLID) & (part < own)
        shared = np.intersect1d(cells[part == own], cells[is_earlier])
        twin = np.arange(node_count)
        twin[shared] = len(origin) + np.arange(len(shared))
        parted[part == own] = twin[cells[part == own]]
        origin = np.concatenate([origin, shared])
    return origin, parted
