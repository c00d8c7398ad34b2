"""The intact rotor's modes, and where their frequencies go when the rotor is altered."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.matched_drag import matched_to_modes
from fesolve.analysis.modal.modes import Modes, in_fixed_axes, solve_modes
from fesolve.analysis.modal.roots import first_roots
from fesolve.analysis.modal.shapes import Sampler
from fesolve.analysis.modal.tracking import likeness, match_modes
from fesolve.arrays import Array
from fesolve.diagnosis.calibration.pairing import LIGHT_DAMPING, Labels
from fesolve.diagnosis.frequencies.alteration import UNALTERED, Alteration
from fesolve.reduction.system import System

SPARE_MODES = 5  # tracked beyond those that are asked for, so that they can be suggested
HEADROOM = 1.35  # a measured frequency may belong to a mode that the model puts this much higher
EQUAL_PAIR = 1e-5  # the relative gap within which two modes are one pair
LEAST_EIGENVALUE = 1e-14  # of K + σM, which is the identity before any alteration
LEAST_HZ = 1e-300  # stands for the frequency 0 of a mode that is lost
NO_MASS = 1e-300  # stands for the eigenvalue 0 of a massless coordinate


@dataclass(frozen=True)
class Family:
    """An intact mode, or the two planes of one. Those are told apart as the lower and the higher.

    Attributes:
        hz: Its frequency, or the mean of the two.
        kind: "bending", "torsion", "axial" or "disc".
        whirl: "forward" or "backward" for bending at speed, or else None.
        columns: Where its shifts stand among those of all modes. Of a pair the weak plane is first.
        columns_hz: The frequency of each.
    """

    hz: float
    kind: str
    whirl: str | None
    columns: tuple[int, ...]
    columns_hz: tuple[float, ...]


class TrackedModes:
    """Follows the modes of a system by their shapes, as its stiffness and its mass change.

    Args:
        system: The intact rotor.
        speed: Its speed, in rad/s.
        turning: Whether a change of stiffness turns with the shaft.
        count: How many modes to follow at the least.
        up_to: The frequency in rad/s below which all are followed.

    Attributes:
        families: The modes that are followed, from the lowest.
        labels: What each of their columns is.
        is_plain: Whether the rotor is at rest and as good as undamped, and so quick to solve.
    """

    def __init__(
        self, system: System, speed: float, turning: bool, count: int, up_to: float
    ) -> None:
        has_swirl = bool(speed and system.drag and system.drag.swirl)
        if has_swirl:  # its drag moves the frequencies too far to be left out
            system = replace(system, loss=np.zeros_like(system.loss))
        else:
            system = _with_constant_coefficients(system, turning)
        self._dynamics = Dynamics(system, speed, turning)
        self._sampler = Sampler(system)
        self._weights = np.sqrt(np.abs(system.mass.diagonal()))[:, None]
        self._base = UNALTERED

        modes = solve_modes(system, speed, turning, self._sampler)
        if has_swirl:
            self._dynamics = matched_to_modes(self._dynamics, modes)
        needed = max(count, int((modes.s.imag < HEADROOM * up_to).sum()))
        self.is_plain = _is_plain(self._dynamics, modes, needed)
        groups = _equal_groups(modes, min(needed + SPARE_MODES, len(modes.s)))
        followed = groups[-1][-1] + 1 if groups else 0
        self.labels = Labels.of(modes, followed)
        self._shapes = np.real_if_close(self._weights * modes.vectors[:, :followed])

        # Where damping is left out of the solution, it stays as one factor on each frequency.
        self._damped_share = np.ones(followed)
        if self.is_plain:
            self._damped_share = modes.frequencies_hz[:followed] / self.frequencies(UNALTERED)[0]
        self._group(groups)

    def altered(self, alteration: Alteration, joined: list[tuple[int, ...]]) -> "TrackedModes":
        """These modes on a rotor whose intact state has one `alteration`.

        The pairs of columns in `joined` each become one family, as an equal pair is.
        """
        other = copy.copy(self)
        other._base = self._base + alteration
        groups = [family.columns for family in self.families]
        apart = [group for group in groups if not any(set(group) & set(own) for own in joined)]
        other._group(sorted(apart + joined))
        return other

    def shifts(self, alterations: Alteration) -> Array:
        """1 − new/intact of each frequency, as (sets, modes), for a stack of alterations."""
        return 1 - self._in_families(alterations) / self._intact

    def frequencies(self, alterations: Alteration) -> Array:
        """The frequencies in Hz as (sets, modes), with each of an equal pair kept to its x or y."""
        found = self._follow(alterations, np.eye(len(self.labels.kinds)))
        return _in_order(found, self.labels.in_each_plane()) * self._damped_share

    def log_frequencies(self, alterations: Alteration) -> Array:
        """The logarithms of the `frequencies`, which stay finite for a mode that is lost."""
        return np.log(np.maximum(self.frequencies(alterations), LEAST_HZ))

    def _group(self, groups: list[tuple[int, ...]]) -> None:
        """Make a family of each group of columns."""
        pairs = [np.array(group) for group in groups if len(group) == 2]
        columns = np.arange(len(self.labels.kinds))
        is_paired = np.isin(columns, np.ravel(pairs))
        # At rest a crack mixes the planes, so all pairs of bending modes are known by their order.
        in_order = np.flatnonzero(is_paired & (self.labels.planes >= 0))
        others = [pair for pair in pairs if not np.isin(pair, in_order).all()]
        self._ordered = [*others, in_order, *self.labels.in_each_plane(~is_paired)]
        self._is_same_family = np.eye(len(columns))
        for group in (*pairs, in_order):
            self._is_same_family[np.ix_(group, group)] = 1

        # Solved in the same way as the others will be, so that no change gives no shift.
        (self._intact,) = self._in_families(UNALTERED)
        hz = self._intact * self._damped_share
        self.families = [
            Family(
                hz=float(hz[list(group)].mean()),
                kind=self.labels.kinds[group[0]],
                whirl=self.labels.whirls[group[0]],
                columns=group,
                columns_hz=tuple(hz[list(group)].tolist()),
            )
            for group in groups
        ]

    def _in_families(self, alterations: Alteration) -> Array:
        """The frequencies in Hz. Any mixture of a pair counts as that pair, and the lower is first."""
        return _in_order(self._follow(alterations, self._is_same_family), self._ordered)

    def _follow(self, alterations: Alteration, is_same: Array) -> Array:
        """For each alteration, the frequency in Hz of the mode that is most like each intact one.

        `is_same` is 1 for two intact modes whose likenesses count together.
        """
        total = self._base + alterations
        dynamics = self._dynamics
        one_set = np.zeros((1, 1, 1))  # makes a stack of one, if the alteration is no stack
        K, M, C = np.broadcast_arrays(
            dynamics.K + total.stiffness + one_set,
            dynamics.M + total.mass,
            dynamics.C + total.damping,
        )
        if self.is_plain:
            solved = self._undamped_modes(K, M)
        else:
            solved = [self._damped_modes(*matrices) for matrices in zip(K, M, C)]
        frequencies, shapes = zip(*solved)

        # The shapes of all sets are compared in one call, and each set then takes its own columns.
        likenesses = is_same @ likeness(self._shapes, np.hstack(shapes))
        ends_of_sets = np.cumsum([len(omega) for omega in frequencies])
        found = np.zeros((len(K), len(is_same)))
        for row, omega, end in zip(found, frequencies, ends_of_sets):
            start = end - len(omega)
            matches = match_modes(likenesses[:, start:end])
            row[list(matches)] = omega[list(matches.values())]
        return found * np.exp(total.log_scale) / (2 * np.pi)

    def _undamped_modes(self, K: Array, M: Array) -> list[tuple[Array, Array]]:
        """The lowest frequencies in rad/s and their weighted shapes, for each K and M of a stack.

        With R (K + σM) Rᵀ = I, the matrix R M Rᵀ has the eigenvalues 1/(ω² + σ). The lowest modes
        are then the best resolved, and the whole stack is solved in one call.
        """
        system = self._dynamics.system
        R = _inverse_root(K + system.shift * M)
        values, vectors = np.linalg.eigh(R @ M @ R.swapaxes(1, 2))
        count = system.rigid + self._shapes.shape[1] + SPARE_MODES
        lowest = slice(-count, None)  # the eigenvalues rise, so the lowest modes come last
        omega_squared = 1 / np.maximum(values[:, lowest], NO_MASS) - system.shift
        shapes = self._weights * (R.swapaxes(1, 2) @ vectors[:, :, lowest])
        return list(zip(np.sqrt(np.maximum(omega_squared, 0)), shapes))

    def _damped_modes(self, K: Array, M: Array, C: Array) -> tuple[Array, Array]:
        """The frequencies in rad/s in fixed axes, and the weighted shapes."""
        dynamics = copy.copy(self._dynamics)
        dynamics.K = K
        dynamics.M = M
        dynamics.C = C
        roots, vectors = in_fixed_axes(dynamics, self._sampler, *first_roots(dynamics))
        return roots.imag, self._weights * vectors


def _in_order(frequencies: Array, groups: list[Array]) -> Array:
    """Sort each set's frequencies within each group of columns."""
    for group in groups:
        frequencies[:, group] = np.sort(frequencies[:, group], axis=1)
    return frequencies


def _inverse_root(matrices: Array) -> Array:
    """R with R A Rᵀ = I, for each A of a stack."""
    try:
        return np.linalg.inv(np.linalg.cholesky(matrices))
    except np.linalg.LinAlgError:  # two large losses that are added can exceed the stiffness
        values, vectors = np.linalg.eigh(matrices)
        return vectors.swapaxes(1, 2) / np.sqrt(np.maximum(values, LEAST_EIGENVALUE))[:, :, None]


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


def _is_plain(dynamics: Dynamics, modes: Modes, count: int) -> bool:
    """Whether the lowest `count` modes are nearly those of a symmetric, undamped problem."""
    if not dynamics.system.has_definite_matrices:
        return False
    roots = modes.s[:count]
    is_light = not modes.overdamped and (np.abs(roots.real) < LIGHT_DAMPING * np.abs(roots)).all()
    is_symmetric = np.allclose(dynamics.K, dynamics.K.T, atol=1e-9)
    return bool(not dynamics.speed and is_light and is_symmetric)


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
