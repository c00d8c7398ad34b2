"""Where the beam has its nodes."""

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.models.beam.slabs import Slabs

USUAL_ELEMENTS = 40
ELEMENTS_PER_MODE = 4
# Beside the mean length of an element. One that is far shorter would cost digits.
SHORTEST = 1 / 30
LONGEST = 1.5


def place_nodes(case: Case, slabs: Slabs, modes: int = 0) -> Array:
    """The z in m of nodes at supports, discs, faces and loads, and evenly between those.

    Cracks get none, so that results vary smoothly with them.

    Args:
        case: The rotor. Its `beam.elements`, if given, is the number of elements.
        slabs: Its sections.
        modes: How many modes the elements must resolve.
    """
    count = case.beam.elements or max(USUAL_ELEMENTS, ELEMENTS_PER_MODE * modes)
    keys = _key_nodes(case, slabs, SHORTEST * case.length / max(count, USUAL_ELEMENTS))
    lengths = np.diff(keys)
    longest = np.inf if case.beam.elements else LONGEST * case.length / count
    shares = np.maximum(np.floor(count * lengths / case.length), 1).astype(int)
    while shares.sum() < count or (lengths / shares).max() > longest:
        shares[np.argmax(lengths / shares)] += 1
    starts = [
        start + length * np.arange(share) / share
        for start, length, share in zip(keys, lengths, shares)
    ]
    return np.append(np.concatenate(starts), case.length)


def _key_nodes(case: Case, slabs: Slabs, closest: float) -> Array:
    """The places that want a node. Of two that are too close, a support wins, then a load."""
    wanted = [*case.positions("support", "disc", "force", "moment", "unbalance"), *slabs.edges]
    keys = np.array([0, case.length])
    for z in wanted:
        if np.abs(keys - z).min() > closest:
            keys = np.append(keys, z)
    return np.sort(keys)
