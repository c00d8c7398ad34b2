"""Parting a conforming mesh where a shrunk disc or sleeve touches the rest, in 2D and in 3D.

Each such part gets nodes of its own, so that only the springs of its contact hold it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Contact


class Touching(NamedTuple):
    """The sides that two cells of different parts share.

    Attributes:
        cells: Those two cells, with the shaft's or the earlier part's first: (sides, 2).
        sides: Which of its own sides that is in each cell: (sides, 2).
        stiffness: Of the springs there, in N/m³. Between two shrunk parts the softer fit holds.
    """

    cells: Array
    sides: Array
    stiffness: Array


def _parts(contacts: Sequence[Contact | None], region: Array) -> Array:
    """The number of each cell's part. The shaft, and all that is of one piece with it, is 0."""
    return np.array([contact.part if contact else 0 for contact in contacts])[region]


def find_touching(keys: Array, contacts: Sequence[Contact | None], region: Array) -> Touching:
    """Find where the parts touch, in a mesh that is not yet parted.

    Args:
        keys: For each side of each cell, a number that only its neighbour there has too.
        contacts: The contact of each region, or None if it is no shrunk part.
        region: The region of each cell.
    """
    part = _parts(contacts, region)
    cell_of_side = np.repeat(np.arange(len(keys)), keys.shape[1])
    order = np.lexsort((part[cell_of_side], keys.ravel()))
    is_shared = np.diff(keys.ravel()[order]) == 0
    pairs = np.column_stack([order[:-1], order[1:]])[is_shared]
    cells, sides = np.divmod(pairs, keys.shape[1])
    is_contact = part[cells[:, 0]] != part[cells[:, 1]]

    of_region = np.array([contact.stiffness if contact else np.inf for contact in contacts])
    stiffness = of_region[region[cells[is_contact]]].min(axis=1)
    return Touching(cells[is_contact], sides[is_contact], stiffness)


def separate(
    cells: Array, contacts: Sequence[Contact | None], region: Array
) -> tuple[Array, Array]:
    """Give each part nodes of its own. The arguments are those of `find_touching`.

    Returns:
        The old number of each new node, and the cells on the new nodes.
    """
    node_count = cells.max() + 1
    labels = cells + node_count * _parts(contacts, region)[:, None]
    used, renumbered = np.unique(labels, return_inverse=True)
    return used % node_count, renumbered.reshape(cells.shape)
