"""Natural modes, and which of two systems' modes are the same."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.optimize import linear_sum_assignment

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.roots import first_roots, likeness, refine
from fesolve.analysis.modal.shapes import Sampler, Shapes
from fesolve.arrays import Array
from fesolve.reduction.system import System

# A mesh is not quite round, and parts an equal pair by up to this much.
EQUAL = 3e-3
# Above this damping ratio a root is a creep and not a vibration.
OVERDAMPED = 0.98


@dataclass(frozen=True, eq=False)
class Modes:
    """The vibrating modes of one system at `speed`, with coordinates in columns.

    The roots `s` in 1/s are those seen from fixed axes. `lost` modes were overdamped. A free rotor
    that spins wobbles at `nutation` rad/s.
    """

    system: System
    speed: float
    s: Array
    vectors: Array
    shapes: Shapes
    kinds: list[str]
    lost: int
    nutation: float

    @property
    def frequencies_hz(self) -> Array:
        return self.s.imag / (2 * np.pi)

    @property
    def unstable(self) -> Array:
        return self.s.real > 1e-7 * np.abs(self.s)

    @cached_property
    def whirls(self) -> list[str | None]:
        return [
            ("forward" if forward else "backward") if self.speed and kind == "bending" else None
            for kind, forward in zip(self.kinds, self.shapes.is_forward())
        ]


def solve_modes(
    system: System, speed: float = 0.0, turning: bool = False, sample: Sampler | None = None
) -> Modes:
    """All the modes that the system has converged, at `speed` in rad/s."""
    dynamics, sample = Dynamics(system, speed, turning), sample or Sampler(system)

    def in_fixed_axes(s: Array, vectors: Array) -> tuple[Array, Array]:
        if not dynamics.turning:
            return s, vectors
        s = s + 1j * speed * sample(vectors, s).waves()
        return s.real + 1j * np.abs(s.imag), np.where(s.imag < 0, vectors.conj(), vectors)

    own, vectors = first_roots(dynamics)
    s = in_fixed_axes(own, vectors)[0]
    energy = system.mass.diagonal()[:, None] * np.abs(vectors) ** 2
    is_rigid = energy[: system.rigid].sum(axis=0) > 0.9 * energy.sum(axis=0)
    chosen = np.flatnonzero(_vibrates(s) & ~is_rigid)
    chosen = chosen[np.argsort(np.abs(s[chosen]))][: system.converged]
    wobble = s[is_rigid].imag.max(initial=0.0) if speed else 0.0

    own, vectors = refine(dynamics, own[chosen], vectors[:, chosen], np.abs(s[chosen]))
    s, vectors = in_fixed_axes(own, vectors)
    order = np.flatnonzero(_vibrates(s))
    order = order[np.argsort(s[order].imag)]
    s, vectors = s[order], vectors[:, order]
    _align_equal_pairs(system, speed, s, vectors, sample)
    shapes = sample(vectors, s)
    kinds = shapes.kinds()
    if system.pressure:
        sound = quadratic(system.pressure.energy, vectors).real
        potential = np.abs(s) ** 2 * quadratic(system.mass, vectors).real
        kinds = [
            "acoustic" if share > 0.5 else kind for kind, share in zip(kinds, sound / potential)
        ]
    nutation = wobble if wobble > 1e-4 * max(speed, system.shift**0.5) else 0.0
    return Modes(system, speed, s, vectors, shapes, kinds, len(chosen) - len(s), nutation)


def _vibrates(s: Array) -> Array:
    return s.imag > np.sqrt(1 - OVERDAMPED**2) * np.abs(s)


def quadratic(matrix: Array, vectors: Array) -> Array:
    return np.einsum("ij,ij->j", vectors.conj(), matrix @ vectors)


def _align_equal_pairs(
    system: System, speed: float, s: Array, vectors: Array, sample: Sampler
) -> None:
    """Any mixture of an equal pair is a mode. Choose x and y, or at speed the two whirls."""
    is_round = system.is_round and not speed
    for j in np.flatnonzero(np.abs(np.diff(s)) < (EQUAL if is_round else 1e-9) * np.abs(s[1:])):
        pair = sample(vectors[:, j : j + 2], s[j : j + 2])
        if pair.kinds() == ["bending"] * 2:
            x, y = (pair.sections[:, k].reshape(-1, 2) for k in ([0, 4], [1, 3]))
            if speed:
                x, y = (pair.sections[:, 0] + sense * pair.sections[:, 1] for sense in (-1j, 1j))
            first, second = x.conj().T @ x, y.conj().T @ y
            if np.linalg.cond(first + second) < 1e10:
                vectors[:, j : j + 2] = (
                    vectors[:, j : j + 2] @ linalg.eigh(second, first + second)[1]
                )


def counterparts(modes: Modes, others: Modes) -> list[int | None]:
    """For each of `modes`, the one of `others` with its shape."""
    alike = shape_likeness(modes, others)
    found: list[int | None] = [None] * len(modes.s)
    for i, j in zip(*linear_sum_assignment(alike, maximize=True)):
        if alike[i, _equals(others, j)].sum() > 0.3:
            found[i] = int(j)
    return found


def shape_likeness(modes: Modes, others: Modes) -> Array:
    alike = likeness(modes.shapes.beside(others.shapes), others.shapes.beside(modes.shapes))
    sound, other_sound = (np.array(m.kinds) == "acoustic" for m in (modes, others))
    if len(modes.shapes.sound) != len(others.shapes.sound):
        alike[sound] = alike[:, other_sound] = 0
    return alike


def _equals(modes: Modes, j: int) -> Array:
    return np.abs(modes.s - modes.s[j]) < EQUAL * abs(modes.s[j])


def counterpart_frequencies(modes: Modes, others: Modes) -> list[float | None]:
    """In Hz. Of an equal pair, the mixture in the mode's own plane counts, so mesh error cancels."""
    weights = shape_likeness(modes, others)
    return [
        None
        if j is None
        else float(np.average(others.frequencies_hz, weights=weights[i] * _equals(others, j)))
        for i, j in enumerate(counterparts(modes, others))
    ]


def partners(modes: Modes) -> dict[int, int]:
    """For each bending mode, the one of the same shape in the other plane or whirl."""
    if not len(modes.s):
        return {}
    flat, own = (-1, len(modes.s)), modes.shapes.sections
    other = own.conj() if modes.speed else modes.shapes.turned()
    alike = likeness(other.reshape(flat), own.reshape(flat))
    bending = np.array(modes.kinds) == "bending"
    alike *= np.outer(bending, bending) * (1 - np.eye(len(bending)))
    best = alike.argmax(axis=1)
    return {i: int(j) for i, j in enumerate(best) if best[j] == i and alike[i, j] > 0.3}


def whole_pairs(modes: Modes, count: int) -> int:
    """`count`, or one more if that completes a bending pair."""
    return count + (partners(modes).get(count, count) < count)
