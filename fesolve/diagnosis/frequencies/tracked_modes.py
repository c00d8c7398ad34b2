"""The intact rotor's modes, and where their frequencies go when it loses some stiffness."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.modes import Modes, in_fixed_axes, solve_modes
from fesolve.analysis.modal.roots import first_roots
from fesolve.analysis.modal.shapes import Sampler
from fesolve.analysis.modal.tracking import likeness, match_modes
from fesolve.arrays import Array
from fesolve.reduction.system import System

SPARE_MODES = 5  # tracked beyond those that are asked for, so that they can be suggested
HEADROOM = 1.2  # a measured frequency may belong to a mode that the model puts this much higher
EQUAL_PAIR = 1e-5  # the relative gap within which two modes are one pair
LIGHT_DAMPING = 0.02  # twice the damping ratio below which damping is left out
LIGHTEST = 1e-5  # of the root of a modal mass beside the largest, below which rounding takes over


@dataclass(frozen=True)
class Family:
    """An intact mode, or an equal pair.

    Attributes:
        hz: Its frequency.
        kind: "bending", "torsion", "axial" or "disc".
        whirl: "forward" or "backward" for bending at speed, or else None.
        columns: Where its shifts stand among those of all modes. Of a pair the weak plane is first.
    """

    hz: float
    kind: str
    whirl: str | None
    columns: tuple[int, ...]


class TrackedModes:
    """Follows the modes of a system by their shapes, as its stiffness changes.

    Args:
        system: The intact rotor.
        speed: Its speed, in rad/s.
        turning: Whether a change of stiffness turns with the shaft.
        count: How many modes to follow at the least.
        up_to: The frequency in rad/s below which all are followed.

    Attributes:
        families: The modes that are followed, from the lowest.
        is_plain: Whether the rotor is at rest and as good as undamped, and so quick to solve.
    """

    def __init__(
        self, system: System, speed: float, turning: bool, count: int, up_to: float
    ) -> None:
        system = _with_constant_coefficients(system, turning)
        self._dynamics = Dynamics(system, speed, turning)
        self._sampler = Sampler(system)
        self.is_plain = _is_plain(self._dynamics)
        root_masses = np.sqrt(system.mass.diagonal())
        self._weights = np.maximum(root_masses, LIGHTEST * root_masses.max())[:, None]

        modes = solve_modes(system, speed, turning, self._sampler)
        wanted = max(count, int((modes.s.imag < HEADROOM * up_to).sum())) + SPARE_MODES
        groups = _equal_groups(modes, min(wanted, len(modes.s)))
        followed = groups[-1][-1] + 1 if groups else 0
        self._shapes = np.real_if_close(self._weights * modes.vectors[:, :followed])
        self._pairs = np.array([group for group in groups if len(group) == 2], dtype=int)
        self._is_same_family = np.eye(followed)
        for group in groups:
            self._is_same_family[np.ix_(group, group)] = 1

        # Solved in the same way as the others will be, so that no change gives no shift.
        (self._intact,) = self._frequencies(self._dynamics.K[np.newaxis])
        self.families = [
            Family(
                hz=float(self._intact[group[0]] / (2 * np.pi)),
                kind=modes.kinds[group[0]],
                whirl=modes.whirls[group[0]],
                columns=group,
            )
            for group in groups
        ]

    def shifts(self, lost_stiffness: Array) -> Array:
        """1 − new/intact of each frequency, as (sets, modes), for a stack of matrices taken from K."""
        return 1 - self._frequencies(self._dynamics.K - lost_stiffness) / self._intact

    def _frequencies(self, stiffnesses: Array) -> Array:
        """For each K of a stack, the frequency in rad/s of each mode that is followed."""
        if self.is_plain:
            solved = self._undamped_modes(stiffnesses)
        else:
            solved = [self._damped_modes(stiffness) for stiffness in stiffnesses]
        frequencies, shapes = zip(*solved)

        # Any mixture of an equal pair is a mode, so it is the likeness to both that counts.
        alike_to_all = self._is_same_family @ likeness(self._shapes, np.hstack(shapes))
        ends_of_sets = np.cumsum([len(omega) for omega in frequencies])
        alike_by_set = np.hsplit(alike_to_all, ends_of_sets[:-1])

        found = np.zeros((len(stiffnesses), len(self._is_same_family)))
        for row, omega, alike in zip(found, frequencies, alike_by_set):
            matches = match_modes(alike)
            row[list(matches)] = omega[list(matches.values())]
        if len(self._pairs):
            found[:, self._pairs] = np.sort(found[:, self._pairs], axis=-1)  # weak plane first
        return found

    def _undamped_modes(self, stiffnesses: Array) -> list[tuple[Array, Array]]:
        """The frequencies and weighted shapes for each K.

        M is diagonal, so (K + shift M) q = (ω² + shift) M q is an ordinary symmetric problem in
        √M q, and the whole stack is solved in one call.
        """
        shift = self._dynamics.system.shift
        scaled = (stiffnesses + shift * self._dynamics.M) / self._weights / self._weights.T
        values, shapes = np.linalg.eigh(scaled)
        return list(zip(np.sqrt(np.maximum(values - shift, 0)), shapes))

    def _damped_modes(self, stiffness: Array) -> tuple[Array, Array]:
        """The frequencies in fixed axes and the weighted shapes for one K."""
        dynamics = copy.copy(self._dynamics)
        dynamics.K = stiffness
        roots, vectors = in_fixed_axes(dynamics, self._sampler, *first_roots(dynamics))
        return roots.imag, self._weights * vectors


def _with_constant_coefficients(system: System, turning: bool) -> System:
    """The system without the terms that depend on the frequency, which hardly touch a shift.

    Of the liquid's drag Z, the boundary layer's mass Im Z(iω) / ω stays, at each mode's own ω.
    """
    mass = system.mass.copy()
    if system.drag and not turning:
        for j in range(system.rigid, system.rigid + system.converged):
            omega_squared = 1 / max(system.mass[j, j], 1e-30) - system.shift
            omega = np.sqrt(max(omega_squared, system.shift))
            mass[j, j] += system.drag(1j * omega)[j, j].imag / omega
    return replace(system, mass=mass, drag=None, loss=np.zeros_like(system.loss))


def _is_plain(dynamics: Dynamics) -> bool:
    """Whether the modes are those of a symmetric, undamped problem."""
    if not dynamics.system.has_definite_matrices:
        return False
    M = dynamics.M
    K = dynamics.K
    damping = np.abs(dynamics.C.diagonal()) / np.sqrt(np.abs(K.diagonal() * M.diagonal()) + 1e-300)
    is_light = damping[dynamics.system.rigid :].max() < LIGHT_DAMPING
    return bool(not dynamics.speed and is_light and np.allclose(K, K.T, atol=1e-9))


def _equal_groups(modes: Modes, count: int) -> list[tuple[int, ...]]:
    """The first `count` modes, in equal pairs or alone. The last is never alone: it may be half a pair."""
    omega = modes.s.imag
    groups: list[tuple[int, ...]] = []
    j = 0
    while j < count - 1:
        is_alike = (
            modes.kinds[j] == modes.kinds[j + 1] and omega[j + 1] < (1 + EQUAL_PAIR) * omega[j]
        )
        group = (j, j + 1) if is_alike and not modes.speed else (j,)
        groups.append(group)
        j += len(group)
    return groups
