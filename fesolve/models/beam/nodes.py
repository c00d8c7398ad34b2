"""Where the beam has its nodes: enough of them on each span for the shortest wave that is wanted."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.models.beam.slabs import Slabs
from fesolve.parts.tables import clamp_positions
from fesolve.structure import ABOUT_X, ALONG_X

USUAL_ELEMENTS = 40
ELEMENTS_PER_MODE = 4
FEWEST_MODES = 8  # that the elements resolve, if fewer are asked for
MOST_MODES = 220  # more than any analysis takes, so that an absurd range makes no absurd mesh
# The most of a bending wave's phase kh that falls on one element, in rad: 12 elements to a wave.
PHASE_PER_ELEMENT = 0.52
# An element's length over the mean length. A far shorter one would cause rounding errors.
SHORTEST = 1 / 30
LONGEST = 1.5


def place_nodes(case: Case, slabs: Slabs, modes: int = 0, up_to: float = 0.0) -> Array:
    """The z in m of nodes at supports, discs, faces and loads, and evenly between those.

    Cracks get none, so that results vary smoothly with them and the intact rotor has the same.

    Args:
        case: The rotor. Its `beam.elements`, if given, is the number of elements.
        slabs: Its sections.
        modes: How many modes the elements must resolve.
        up_to: The highest frequency that they must resolve, in rad/s.
    """
    if case.beam.elements:
        keys, counts = _spans_for_count(case, slabs, case.beam.elements)
    else:
        keys, counts = _spans_for_waves(case, slabs, modes, up_to)
    starts = [
        start + length * np.arange(count) / count
        for start, length, count in zip(keys, np.diff(keys), counts)
    ]
    return np.append(np.concatenate(starts), case.length)


def _spans_for_count(case: Case, slabs: Slabs, total: int) -> tuple[Array, Array]:
    """The key nodes, and the number of elements on each span between them, for a given `total`."""
    keys = _key_nodes(case, slabs, max(total, USUAL_ELEMENTS))
    counts = _even_counts(np.diff(keys), total, longest=np.inf)
    # One element between two clamps would have nothing left to move.
    is_clamped = np.isin(keys, clamp_positions(case))
    counts[is_clamped[:-1] & is_clamped[1:] & (counts == 1)] = 2
    return keys, counts


def _spans_for_waves(case: Case, slabs: Slabs, modes: int, up_to: float) -> tuple[Array, Array]:
    """The key nodes, and enough elements on each span between them for the shortest wave."""
    total = max(USUAL_ELEMENTS, ELEMENTS_PER_MODE * modes)
    phases = _phases(case, slabs, modes, up_to)
    keys = _key_nodes(case, slabs, max(total, phases[-1] / PHASE_PER_ELEMENT))
    by_length = _even_counts(np.diff(keys), total, LONGEST * case.length / total)
    phase_of_span = np.diff(np.interp(keys, slabs.edges, phases))
    by_phase = np.ceil(phase_of_span / PHASE_PER_ELEMENT).astype(int)
    return keys, np.maximum(by_length, by_phase)


def _key_nodes(case: Case, slabs: Slabs, count: float) -> Array:
    """The z of the ends, supports, discs, loads and faces, for a beam of about `count` elements.

    Of two that are too close together, the one that is named first here gets the node.
    """
    closest = SHORTEST * case.length / count
    held = case.positions("support", "seal", "coupling")
    wanted = [*held, *case.positions("discs", "force", "moment", "unbalance"), *slabs.edges]
    keys = np.array([0, case.length])
    for z in wanted:
        if np.abs(keys - z).min() > closest:
            keys = np.append(keys, z)
    return np.sort(keys)


def _even_counts(lengths: Array, total: int, longest: float) -> Array:
    """Share at least `total` elements between spans, evenly by length and none over `longest`."""
    counts = np.maximum(np.floor(total * lengths / lengths.sum()), 1).astype(int)
    while counts.sum() < total or (lengths / counts).max() > longest:
        counts[np.argmax(lengths / counts)] += 1
    return counts


def _phases(case: Case, slabs: Slabs, modes: int, up_to: float) -> Array:
    """∫ k dz of the shortest bending wave that is wanted, from z = 0 to each of the slabs' edges.

    Waves of twisting and stretching are longer at the same frequency.
    """
    slab = np.arange(len(slabs.shaft))
    middles = (slabs.edges[:-1] + slabs.edges[1:]) / 2
    inertias = slabs.inertias(middles, slab)
    rigidities = slabs.rigidities(middles, slab)
    lengths = np.diff(slabs.edges)

    def total_phase(count: int) -> float:
        """Modes come in pairs, each pair adds half a wave, and so may each support."""
        return math.pi * (math.ceil(count / 2) + max(len(case.support) - 1, 0))

    # At low frequencies k is in proportion to (ρA/EI)^¼.
    weights = lengths * (inertias[:, ALONG_X] / rigidities[:, ABOUT_X]) ** 0.25
    phases = total_phase(max(modes, FEWEST_MODES)) * weights / weights.sum()
    if up_to:
        in_range = lengths * bending_wavenumbers(inertias, rigidities, up_to)
        in_range *= min(1.0, total_phase(MOST_MODES) / in_range.sum())
        phases = np.maximum(phases, in_range)
    return np.append(0.0, np.cumsum(phases))


def bending_wavenumbers(inertias: Array, rigidities: Array, omega: float) -> Array:
    """The wavenumber k in rad/m of a Timoshenko beam at `omega` in rad/s.

    With a = ω² ρI/EI and b = ω² ρA/κGA, it is the larger root of (k² − a)(k² − b) = ω² ρA/EI.
    """
    rotary = omega**2 * inertias[:, ABOUT_X] / rigidities[:, ABOUT_X]
    shear = omega**2 * inertias[:, ALONG_X] / rigidities[:, ALONG_X]
    bending = omega**2 * inertias[:, ALONG_X] / rigidities[:, ABOUT_X]
    return np.sqrt((rotary + shear) / 2 + np.sqrt((rotary - shear) ** 2 / 4 + bending))
