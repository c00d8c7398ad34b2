"""Which of two systems' modes are the same, and which modes of one system are a pair."""

import numpy as np

from fesolve.analysis.modal.modes import EQUAL, Modes
from fesolve.analysis.modal.tracking import likeness, match_modes
from fesolve.arrays import Array

LEAST_LIKENESS = 0.3  # of two modes that are taken for the same


def shape_likeness(modes: Modes, others: Modes) -> Array:
    """The modal assurance criterion of each of `modes` (in rows) with each of `others`."""
    shapes = modes.shapes.shared_with(others.shapes)
    other_shapes = others.shapes.shared_with(modes.shapes)
    alike = likeness(shapes, other_shapes)
    if len(modes.shapes.sound) != len(others.shapes.sound):
        # Without its pressure, an acoustic mode would pass for the bending that it stirs.
        alike[_are(modes, "acoustic"), :] = 0
        alike[:, _are(others, "acoustic")] = 0
    return alike


def counterparts(modes: Modes, others: Modes) -> list[int | None]:
    """For each of `modes`, the index of the one of `others` that has its shape, if any."""
    alike = shape_likeness(modes, others)
    found: list[int | None] = [None] * len(modes.s)
    for own, other in match_modes(alike).items():
        # An equal pair may lie in any two planes, so its likenesses count together.
        if alike[own, _equal_to(others, other)].sum() > LEAST_LIKENESS:
            found[own] = other
    return found


def counterpart_frequencies(modes: Modes, others: Modes) -> list[float | None]:
    """The frequency in Hz of each mode's counterpart among `others`, if it has one.

    Of an equal pair, the mixture in the mode's own plane counts, so that a mesh's error cancels.
    """
    alike = shape_likeness(modes, others)
    frequencies: list[float | None] = []
    for own, other in enumerate(counterparts(modes, others)):
        if other is None:
            frequencies.append(None)
        else:
            weights = alike[own] * _equal_to(others, other)
            frequencies.append(float(np.average(others.frequencies_hz, weights=weights)))
    return frequencies


def partners(modes: Modes) -> dict[int, int]:
    """For each bending mode, the one of the same shape in the other plane or whirl, by index."""
    count = len(modes.s)
    if not count:
        return {}
    sections = modes.shapes.sections
    # The conjugate whirls the other way. At rest, the other plane is a quarter turn away.
    mirrored = sections.conj() if modes.speed else modes.shapes.turned()
    alike = likeness(mirrored.reshape(-1, count), sections.reshape(-1, count))
    is_bending = _are(modes, "bending")
    alike[~np.outer(is_bending, is_bending)] = 0
    np.fill_diagonal(alike, 0)

    best = alike.argmax(axis=1)
    return {
        own: int(other)
        for own, other in enumerate(best)
        if best[other] == own and alike[own, other] > LEAST_LIKENESS
    }


def whole_pairs(modes: Modes, count: int) -> int:
    """`count`, or one more if the next mode completes a bending pair."""
    partner_of_next = partners(modes).get(count)
    completes_pair = partner_of_next is not None and partner_of_next < count
    return count + 1 if completes_pair else count


def _are(modes: Modes, kind: str) -> Array:
    """Whether each mode is of this kind."""
    return np.array([own == kind for own in modes.kinds], dtype=bool)


def _equal_to(modes: Modes, index: int) -> Array:
    """Whether each mode has the root of mode `index`, as far as a mesh can tell."""
    return np.abs(modes.s - modes.s[index]) < EQUAL * abs(modes.s[index])
