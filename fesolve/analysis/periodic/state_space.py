"""A system as E ẋ = A x + f, for work in time.

E holds the inertia, A the stiffness and damping, f the loads, and x the positions and velocities.

A viscous liquid's drag and a loss factor are given frequency by frequency. Here each is replaced
by something that a differential equation can hold. The drag of a liquid at rest has a passive fit.
What swirl adds is fitted anew as the speed changes, and keeps its skew part, which can feed a whirl.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Impedance
from fesolve.reduction.system import System

BAND_MARGIN = 2  # the rates reach so many times beyond the frequencies that are fitted
RATES_A_DECADE = 1.5
SAMPLES_A_RATE = 4
# The swirl's fit is held closest at these multiples of the spin, and at the first natural frequency.
HELD_ORDERS = (1, 2, 3)
HELD_WEIGHT = 30.0
FITTED_SPEEDS = 32  # evenly spaced up to the top speed of a run-up


@dataclass(frozen=True, eq=False)
class DragFit:
    """An impedance as a damper, a mass, and further masses that dampers drag along.

        Z(s) ≈ C + s M + Σₖ Mₖ s λₖ / (s + λₖ)

    Attributes:
        damping: C, in N s/m.
        mass: M, in kg.
        rates: The λₖ, at which the dragged masses catch up, in 1/s.
        dragged_masses: The Mₖ, in kg: (rates, coordinates, coordinates).
    """

    damping: Array
    mass: Array
    rates: Array
    dragged_masses: Array

    def __call__(self, s: complex) -> Array:
        """Z at `s` in 1/s."""
        dragged = np.tensordot(s * self.rates / (s + self.rates), self.dragged_masses, axes=1)
        return self.damping + s * self.mass + dragged


NO_DRAG = DragFit(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros(0), np.zeros((0, 0, 0)))


def passive_fit(drag: Impedance, low: float, high: float) -> DragFit:
    """Fit a liquid's drag by least squares, for motions from `low` to `high` in rad/s.

    The rates are fixed beforehand, so the fit is linear. Every matrix is positive semi-definite, so
    the fit can never feed a motion.
    """
    lowest = low / BAND_MARGIN
    highest = high * BAND_MARGIN
    rates = np.geomspace(lowest, highest, 2 + int(RATES_A_DECADE * np.log10(highest / lowest)))
    s = 1j * np.geomspace(low, high, SAMPLES_A_RATE * len(rates))

    exact = np.array([drag(at) for at in s])
    dragged_terms = np.outer(s, rates) / np.add.outer(s, rates)
    terms = np.column_stack([np.ones_like(s), s, dragged_terms])
    # It is the relative error that counts, in the real and the imaginary parts alike.
    weights = 1 / np.linalg.norm(exact, axis=(1, 2))
    terms = weights[:, None] * terms
    exact = weights[:, None, None] * exact
    matrices = _semidefinite_fit(
        np.concatenate([terms.real, terms.imag]), np.concatenate([exact.real, exact.imag])
    )
    return DragFit(damping=matrices[0], mass=matrices[1], rates=rates, dragged_masses=matrices[2:])


def swirling_fit(
    drag: Impedance, at_rest: DragFit, speed: float, natural: float
) -> tuple[Array, DragFit]:
    """The steady stiffness K of a swirling liquid, and the fit Z for which K + s Z is its force.

    Args:
        drag: The liquid's drag, with its swirl.
        at_rest: Its passive fit, whose dampers and dragged masses are corrected without any bound.
        speed: The spin, in rad/s.
        natural: The rotor's first natural frequency, in rad/s.
    """
    rates = at_rest.rates
    band = np.geomspace(rates[0], rates[-1], SAMPLES_A_RATE * len(rates))
    held = np.append(speed * np.array(HELD_ORDERS), natural)
    s = 1j * np.concatenate([band, held])
    steady = drag.fixed(0j, speed).real
    lacking = np.array([(drag.fixed(at, speed) - steady) / at - at_rest(at) for at in s])

    weights = 1 / np.array([np.linalg.norm(at_rest(at).real) for at in s])
    weights[len(band) :] *= HELD_WEIGHT
    # A dragged mass is scaled to the damper that it becomes at high frequencies.
    terms = weights[:, None] * np.column_stack(
        [np.ones_like(s), s[:, None] / np.add.outer(s, rates)]
    )
    lacking *= weights[:, None, None]
    inverse = np.linalg.pinv(np.concatenate([terms.real, terms.imag]))
    dampers = np.tensordot(inverse, np.concatenate([lacking.real, lacking.imag]), axes=1)
    return steady, DragFit(
        damping=at_rest.damping + dampers[0],
        mass=at_rest.mass,
        rates=rates,
        dragged_masses=at_rest.dragged_masses + dampers[1:] / rates[:, None, None],
    )


def _semidefinite_fit(terms: Array, targets: Array) -> Array:
    """Matrices Xₖ ≥ 0 for which Σₖ termsᵢₖ Xₖ comes near each of the matrices targetsᵢ.

    After each least-squares fit, the Xₖ that is furthest from semi-definite loses its negative
    eigenvalues and is kept so. The others are then fitted again, and make up for that loss.
    """
    sizes = np.linalg.norm(terms, axis=0)
    terms = terms / sizes
    matrices = np.zeros((len(sizes), *targets.shape[1:]))
    free = list(range(len(sizes)))
    while free:
        fitted = np.tensordot(np.linalg.pinv(terms[:, free]), targets, axes=1)
        positive = _positive_parts(fitted)
        worst = int(np.linalg.norm(fitted - positive, axis=(1, 2)).argmax())
        kept = free.pop(worst)
        matrices[kept] = positive[worst]
        targets = targets - terms[:, kept, None, None] * matrices[kept]
    return matrices / sizes[:, None, None]


def _positive_parts(matrices: Array) -> Array:
    """Each of a stack of symmetric matrices, with its negative eigenvalues set to zero."""
    values, vectors = np.linalg.eigh(matrices)
    return vectors * np.maximum(values, 0)[:, None] @ np.swapaxes(vectors, 1, 2)


class StateSpace:
    """The equations in time of a spinning system.

    The state x is the coordinates q, their velocities, and then the velocities of each mass of
    liquid that is dragged along. A force on q enters the rows of its velocities.

    Args:
        system: The rotor, reduced for spinning.
        speed: The speed in rad/s near which the liquid's drag is fitted.

    Attributes:
        slowest: The first natural frequency, in rad/s.
        size: The length of a state.
    """

    def __init__(self, system: System, speed: float) -> None:
        self.system = system
        self.slowest = system.lowest_frequency
        count = len(system.mass)
        self._drag = NO_DRAG
        self._swirling: Impedance | None = None
        self._speed = speed
        self._fits: dict[float, tuple[Array, DragFit]] = {}
        if system.drag:
            # The static corrections after the modes hardly move the liquid.
            drag_on_modes = system.drag.on(np.eye(count, system.rigid + system.converged))
            low, high = sorted((speed, self.slowest))
            self._drag = passive_fit(drag_on_modes, low / 2, 10 * high)
            self._swirling = drag_on_modes if drag_on_modes.swirl else None
        self.size = 2 * count + len(self._drag.rates) * len(self._drag.mass)
        self._per_frequency = _inverse_frequencies(system)

    def matrices(self, speed: float) -> tuple[Array, Array]:
        """E and A at `speed` in rad/s."""
        system = self.system
        assert system.fixed_axes is not None
        K, C = system.matrices(speed)
        # The viscous damping D/ω gives each mode the damping ratio that the loss D gives it at rest.
        C += system.loss * self._per_frequency
        # That damping turns with the shaft, and so pushes sideways on a steady bend.
        K -= speed * system.fixed_axes.turned_loss * self._per_frequency

        count = len(system.mass)
        position = slice(0, count)
        velocity = slice(count, 2 * count)
        E = linalg.block_diag(np.eye(count), system.inertia(speed), np.eye(self.size - 2 * count))
        A = np.zeros_like(E)
        A[position, velocity] = np.eye(count)
        A[velocity, position] = -K
        A[velocity, velocity] = -C
        if self._swirling:
            self._add_swirling_drag(E, A, speed)
        else:
            self._add_drag(E, A, self._drag)
        return E, A

    def _add_swirling_drag(self, E: Array, A: Array, speed: float) -> None:
        """Interpolate between the two nearest fits, since a run-up passes very many speeds."""
        steps, share = divmod(FITTED_SPEEDS * speed / self._speed, 1)
        count = len(self.system.mass)
        for step, weight in ((steps, 1 - share), (steps + 1, share)):
            if weight > 1e-9:
                stiffness, drag = self._fit_at(step * self._speed / FITTED_SPEEDS)
                own_E = np.zeros_like(E)
                own_A = np.zeros_like(A)
                own_A[count : count + len(stiffness), : len(stiffness)] = -stiffness
                self._add_drag(own_E, own_A, drag)
                E += weight * own_E
                A += weight * own_A

    def _fit_at(self, speed: float) -> tuple[Array, DragFit]:
        assert self._swirling is not None
        if not speed:
            return np.zeros_like(self._drag.mass), self._drag
        if speed not in self._fits:
            self._fits[speed] = swirling_fit(self._swirling, self._drag, speed, self.slowest)
        return self._fits[speed]

    def _add_drag(self, E: Array, A: Array, drag: DragFit) -> None:
        """A dragged mass Mₖ has the velocity w, with ẇ = λₖ (q̇ − w), and resists with Mₖ ẇ."""
        count = len(self.system.mass)
        wet_count = len(drag.mass)
        wet = slice(count, count + wet_count)
        A[wet, wet] -= drag.damping
        E[wet, wet] += drag.mass
        for k, (rate, mass) in enumerate(zip(drag.rates, drag.dragged_masses)):
            first = 2 * count + k * wet_count
            dragged = slice(first, first + wet_count)
            A[wet, wet] -= rate * mass
            A[wet, dragged] = rate * mass
            A[dragged, wet] = rate * np.eye(wet_count)
            A[dragged, dragged] = -rate * np.eye(wet_count)


def _inverse_frequencies(system: System) -> Array:
    """1/√(ωᵢ ωⱼ) for each pair of coordinates, in s. Rigid ones have 0.

    The coordinates are scaled so that K + shift M = I, with M diagonal.
    """
    mass = system.mass.diagonal()
    stiffness = np.maximum(1 - system.shift * mass, 1e-30)
    inverse_roots = (mass / stiffness) ** 0.25
    inverse_roots[: system.rigid] = 0
    return np.outer(inverse_roots, inverse_roots)
