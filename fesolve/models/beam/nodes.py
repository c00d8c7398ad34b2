"""Where the beam has its nodes: enough of them on each span for the shortest wave that is wanted."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.models.beam.slabs import Slabs
from fesolve.structure import ABOUT_X, ALONG_X

USUAL_ELEMENTS = 40
ELEMENTS_PER_MODE = 4
FEWEST_MODES = 8  # that the elements resolve, if fewer are asked for
MOST_MODES = 220  # more than any analysis takes, so that an absurd range makes no absurd mesh
# The most of a bending wave's phase kh that falls on one element, in rad: 12 elements to a wave.
PHASE_PER_ELEMENT = 0.52
# Beside the mean length of an element. One that is far shorter would cost digits.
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
        keys = _key_nodes(case, slabs, max(case.beam.elements, USUAL_ELEMENTS))
        shares = _even_shares(np.diff(keys), case.beam.elements, longest=np.inf)
        # One element between two clamps would have nothing left to move.
        is_clamped = np.isin(keys, [s.position for s in case.support if s.kind == "clamped"])
        shares[is_clamped[:-1] & is_clamped[1:] & (shares == 1)] = 2
    else:
        count = max(USUAL_ELEMENTS, ELEMENTS_PER_MODE * modes)
        phases = _phases(case, slabs, modes, up_to)
        keys = _key_nodes(case, slabs, max(count, phases[-1] / PHASE_PER_ELEMENT))
        even = _even_shares(np.diff(keys), count, LONGEST * case.length / count)
        phase_of_span = np.diff(np.interp(keys, slabs.edges, phases))
        shares = np.maximum(even, np.ceil(phase_of_span / PHASE_PER_ELEMENT).astype(int))
    starts = [
        start + length * np.arange(share) / share
        for start, length, share in zip(keys, np.diff(keys), shares)
    ]
    return np.append(np.concatenate(starts), case.length)


def _key_nodes(case: Case, slabs: Slabs, count: float) -> Array:
    """The places that want a node. Of two that are too close, a support wins, then a load."""
    closest = SHORTEST * case.length / count
    held = case.positions("support", "seal", "coupling")
    wanted = [*held, *case.positions("discs", "force", "moment", "unbalance"), *slabs.edges]
    keys = np.array([0, case.length])
    for z in wanted:
        if np.abs(keys - z).min() > closest:
            keys = np.append(keys, z)
    return np.sort(keys)


def _even_shares(lengths: Array, count: int, longest: float) -> Array:
    """How many of at least `count` elements each span gets, so that they are of a like length."""
    shares = np.maximum(np.floor(count * lengths / lengths.sum()), 1).astype(int)
    while shares.sum() < count or (lengths / shares).max() > longest:
        shares[np.argmax(lengths / shares)] += 1
    return shares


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
