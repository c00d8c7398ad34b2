"""The natural modes of one system at one speed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import linalg

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.roots import first_roots, refine
from fesolve.analysis.modal.shapes import Sampler, Shapes
from fesolve.arrays import Array
from fesolve.reduction.system import System
from fesolve.results import ModeKind, OverdampedRoot, Whirl
from fesolve.structure import ABOUT_X, ABOUT_Y, ALONG_X, ALONG_Y

# A mesh is not quite round, and parts an equal pair by up to this much.
EQUAL = 3e-3
# Above this damping ratio a motion only dies away, and does not vibrate.
OVERDAMPED = 0.98
# A growth below this part of the root is rounding error.
NEUTRAL = 1e-7
RIGID_SHARE = 0.9  # of a rigid mode's kinetic energy lies in the rigid coordinates, at the least
ACOUSTIC_SHARE = 0.5  # of an acoustic mode's potential energy lies in the liquid, at the least
EXACTLY_EQUAL = 1e-9  # two roots that differ by less than this part are one double root
SLOWEST_NUTATION = 1e-4  # of the speed or the lowest frequency; a slower one is rounding error
MOSTLY = 0.9  # of a shape's energy, for it to count as a forward or a backward whirl
SINGULAR = 1e10  # a condition number


@dataclass(frozen=True, eq=False)
class Modes:
    """The vibrating modes of one system, from the lowest frequency. There may be none.

    Attributes:
        system: The rotor.
        speed: Its speed, in rad/s.
        s: The roots as seen from fixed axes, in 1/s. A mode moves as exp(st).
        vectors: The modes in the system's coordinates, in columns.
        shapes: The modes on samples of the rotor.
        kinds: For each mode "bending", "axial", "torsion", "disc" or "acoustic".
        overdamped: The roots among these that do not vibrate, from the slowest.
        unconverged: How many modes are missing because their roots did not converge.
        nutation: The frequency in rad/s at which a free rotor that spins wobbles, or else 0.
        error_estimates: How far off each frequency may be, as a part of it, if the model can tell.
    """

    system: System
    speed: float
    s: Array
    vectors: Array
    shapes: Shapes
    kinds: list[ModeKind]
    overdamped: list[OverdampedRoot]
    unconverged: int
    nutation: float
    error_estimates: Array | None = None

    @property
    def frequencies_hz(self) -> Array:
        """The damped natural frequencies."""
        return self.s.imag / (2 * np.pi)

    @property
    def unstable(self) -> Array:
        """Whether each mode grows with time."""
        return self.s.real > NEUTRAL * np.abs(self.s)

    def damping_ratio(self, mode: int) -> float:
        """−Re s/|s| of one mode. It is negative if the mode grows."""
        return float(-self.s[mode].real / abs(self.s[mode]))

    @cached_property
    def whirls(self) -> list[Whirl | None]:
        """For each bending mode at speed "forward" or "backward", and None for the others."""
        whirls: list[Whirl | None] = []
        for kind, is_forward in zip(self.kinds, self.shapes.is_forward()):
            if self.speed and kind == "bending":
                whirls.append("forward" if is_forward else "backward")
            else:
                whirls.append(None)
        return whirls


def solve_modes(
    system: System, speed: float = 0.0, turning: bool = False, sample: Sampler | None = None
) -> Modes:
    """Solve for the damped modes: as many as the reduction has converged undamped ones.

    Args:
        system: The rotor.
        speed: Its speed, in rad/s.
        turning: Whether to solve in axes that turn with the shaft. The answer is in fixed axes.
        sample: The system's sampler, if one has been made already.
    """
    dynamics = Dynamics(system, speed, turning)
    sample = sample or Sampler(system)

    # First without the loss factor and the liquid's drag. `first` has those roots in fixed axes.
    first_in_own_axes, first_vectors = first_roots(dynamics)
    first, _ = in_fixed_axes(dynamics, sample, first_in_own_axes, first_vectors)
    is_rigid = _is_rigid(system, first_vectors)
    by_size = np.argsort(np.abs(first))
    elastic = by_size[~is_rigid[by_size]]
    chosen = elastic[_vibrates(first[elastic])][: system.converged]

    # Then with them, for the lowest roots that vibrate.
    refined, vectors, converged = refine(
        dynamics, first_in_own_axes[chosen], first_vectors[:, chosen], np.abs(first[chosen])
    )
    s, vectors = in_fixed_axes(dynamics, sample, refined, vectors)
    vibrates = _vibrates(s)

    # The bearings overdamp some roots from the start, and the liquid's drag may overdamp more.
    highest = np.abs(first[chosen]).max() if len(chosen) else np.inf
    by_bearings = elastic[~_vibrates(first[elastic]) & (np.abs(first[elastic]) < highest)]
    overdamped = _overdamped(sample, first[by_bearings], first_vectors[:, by_bearings])
    overdamped += _overdamped(sample, s[~vibrates], vectors[:, ~vibrates])

    kept = np.flatnonzero(vibrates & converged)
    kept = kept[np.argsort(s[kept].imag)]
    s = s[kept]
    vectors = _align_equal_pairs(system, speed, s, vectors[:, kept], sample)
    shapes = sample(vectors, s)
    return Modes(
        system=system,
        speed=speed,
        s=s,
        vectors=vectors,
        shapes=shapes,
        kinds=_kinds(system, s, vectors, shapes),
        overdamped=sorted(overdamped, key=lambda root: root.decay_rate_per_s),
        unconverged=int((vibrates & ~converged).sum()),
        nutation=_nutation(system, speed, first[is_rigid]),
    )


def modes_by_speed(system: System, turning: bool) -> Callable[[float], Modes]:
    """A function that solves a system's modes at a speed in rad/s, and keeps each answer."""
    sampler = Sampler(system)

    @cache
    def modes_at(speed: float) -> Modes:
        return solve_modes(system, speed, turning, sampler)

    return modes_at


def quadratic(matrix: Array, vectors: Array) -> Array:
    """The quadratic form qᴴ A q of a matrix A, for each column q of `vectors`."""
    return np.einsum("ij,ij->j", vectors.conj(), matrix @ vectors)


def in_fixed_axes(
    dynamics: Dynamics, sample: Sampler, s: Array, vectors: Array
) -> tuple[Array, Array]:
    """Roots and vectors as seen from outside, with Im s ≥ 0.

    A wave exp(i(ωt − nθ)) round a shaft that spins at Ω passes a fixed observer at ω + nΩ.
    """
    if not dynamics.turning:
        return s, vectors
    s = s + 1j * dynamics.speed * sample(vectors, s).waves()
    is_reversed = s.imag < 0
    return np.where(is_reversed, s.conj(), s), np.where(is_reversed, vectors.conj(), vectors)


def _is_rigid(system: System, vectors: Array) -> Array:
    """Whether nearly all of each vector's kinetic energy lies in the rigid coordinates."""
    energy = system.mass.diagonal()[:, None] * np.abs(vectors) ** 2
    return energy[: system.rigid].sum(axis=0) > RIGID_SHARE * energy.sum(axis=0)


def _vibrates(s: Array) -> Array:
    """Tell for each root whether its damping ratio, −Re s/|s|, is below OVERDAMPED."""
    return s.imag > np.sqrt(1 - OVERDAMPED**2) * np.abs(s)


def _overdamped(sample: Sampler, s: Array, vectors: Array) -> list[OverdampedRoot]:
    """The roots that do not vibrate. One that stands still is a free motion, and is left out."""
    if not len(s):
        return []
    kinds = sample(vectors, s).kinds()
    return [
        OverdampedRoot(kind=kind, decay_rate_per_s=-root.real)
        for kind, root in zip(kinds, s)
        if root.real
    ]


def _nutation(system: System, speed: float, rigid_roots: Array) -> float:
    """Return the frequency in rad/s at which a free spinning rotor wobbles, or 0 if it does not.

    Spin gives only that one rigid motion a frequency. Those of the others are rounding error.
    """
    fastest = rigid_roots.imag.max(initial=0.0)
    rounding = SLOWEST_NUTATION * max(speed, system.shift**0.5)
    return fastest if speed and fastest > rounding else 0.0


def _kinds(system: System, s: Array, vectors: Array, shapes: Shapes) -> list[ModeKind]:
    """The shapes' kinds, or "acoustic" where the liquid holds most of the potential energy."""
    kinds = shapes.kinds()
    if not system.pressure:
        return kinds
    in_liquid = quadratic(system.pressure.energy, vectors).real
    in_all = np.abs(s) ** 2 * quadratic(system.mass, vectors).real
    is_acoustic = in_liquid / in_all > ACOUSTIC_SHARE
    return ["acoustic" if acoustic else kind for kind, acoustic in zip(kinds, is_acoustic)]


def _align_equal_pairs(
    system: System, speed: float, s: Array, vectors: Array, sample: Sampler
) -> Array:
    """Any mixture of an equal pair is a mode. Choose x and y, or at speed the two whirls."""
    tolerance = EQUAL if system.is_round else EXACTLY_EQUAL
    gaps = np.abs(np.diff(s)) / np.abs(s[1:])
    vectors = vectors.copy()
    for first in np.flatnonzero(gaps < tolerance):
        pair = slice(first, first + 2)
        shapes = sample(vectors[:, pair], s[pair])
        if shapes.kinds() != ["bending", "bending"]:
            continue
        shares, mixtures = _unmixing(shapes, whirling=bool(speed))
        may_be_parted_by_spin = speed and gaps[first] >= EXACTLY_EQUAL
        if not may_be_parted_by_spin or _hides_a_whirl(shapes, shares):
            vectors[:, pair] = vectors[:, pair] @ mixtures
    return vectors


def _hides_a_whirl(pair: Shapes, forward_shares: Array) -> bool:
    """Whether two modes that whirl the same way can be mixed into a backward and a forward whirl.

    A round rotor has no such modes. They are a double root that rounding error has parted.
    """
    first_is_forward, second_is_forward = pair.is_forward()
    least, most = forward_shares
    return bool(first_is_forward == second_is_forward and least < 1 - MOSTLY and most > MOSTLY)


def _unmixing(pair: Shapes, whirling: bool) -> tuple[Array, Array]:
    """Find the mixtures of a pair that move along x and along y, or that are its two whirls.

    Returns:
        The share of each mixture's energy that lies along y, or in the forward whirl: first the
        least that is possible, and then the most. And the two mixtures, as columns of a 2 × 2.
    """
    if whirling:
        x = pair.sections[:, ALONG_X]
        y = pair.sections[:, ALONG_Y]
        first = x - 1j * y  # backward
        second = x + 1j * y  # forward
    else:
        first = pair.sections[:, [ALONG_X, ABOUT_Y]].reshape(-1, 2)
        second = pair.sections[:, [ALONG_Y, ABOUT_X]].reshape(-1, 2)
    second_energy = second.conj().T @ second
    total_energy = first.conj().T @ first + second_energy
    if not np.linalg.cond(total_energy) < SINGULAR:  # the two are one and the same shape
        return np.full(2, 0.5), np.eye(2)
    # The eigenvectors make the ratio of the two energies least and greatest.
    return linalg.eigh(second_energy, total_energy)
