"""A Laval rotor's damping, unbalance, bow and crack from its whirls (Shravankumar 2014).

    rₙ = Gₙ(c) [Δk w pₙ exp(inα) + δₙ₁ (m e Ω² + k b)]

Gₙ is the receptance at order n with the damping c, w the sag, pₙ the Fourier coefficients of the
breathing law, α the crack's angle, m e the unbalance and b the bow. rₙ is the whirl of order n at
the speed Ω, k the shaft's stiffness, Δk the part that the open crack takes, and δₙ₁ is 1 at order 1
and else 0. All but c and α enter linearly, and are solved for at each c and α that the optimiser
tries. It is the error in the measured rₙ that is made least, so noise makes no bias.

A "column" holds the whirls per unit of one linear unknown, and a "ratio" is c over its critical value.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.estimate import Estimate, Phasor, Quantity, RotorEstimate, phasors
from fesolve.diagnosis.orbits.machine import DEFLECTION, Machine
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.models.laval.shravankumar import force_coefficients

LAWS = ("switching", "cosine", "open")
FIRST_ANGLES = np.radians(np.arange(0, 360, 10))
STARTS_PER_LAW = 2
# The damping is sought as a ratio to the critical damping.
FIRST_RATIOS = np.geomspace(2e-4, 1, 20)
USUAL_RATIO = 0.02
MOST_EVALUATIONS = 60
DIFFERENCE_STEP = 1e-6

# The optimiser's point is the damping ratio and the crack's angle in rad.
_BOUNDS = np.array([[1e-9, -np.inf], [10, np.inf]])
_TYPICAL_SIZES = np.array([0.01, 1])

# The whirls per unit of each of a crack's linear unknowns, given the receptances and its angle.
CrackColumns = Callable[[Array, float], list[Array]]


@dataclass(frozen=True, eq=False)
class _Solution:
    """A fit: the `rotor`, the crack's linear unknowns in the order of its columns, and its `angle`."""

    rotor: RotorEstimate
    crack: list[Quantity]
    angle: Quantity


class Regression:
    """Fits a machine to its whirls.

    Args:
        machine: The rotor, whose mass and stiffness are known.
        whirls: What was measured.
        fits_bow: If not, the shaft is taken as straight and the probes' track as round.
    """

    def __init__(self, machine: Machine, whirls: Whirls, fits_bow: bool) -> None:
        self.machine = machine
        self.whirls = whirls
        self.fits_bow = fits_bow
        self._middle_speed = (whirls.speeds.min() + whirls.speeds.max()) / 2
        at_rest = machine.receptances(0, np.zeros(1), np.zeros(1), self._middle_speed)
        self._static_stiffness = 1 / at_rest[DEFLECTION].item().real
        self._rotor_unknowns = 4 if fits_bow else 2  # the two parts of unbalance, and of the bow
        # A free force at 1X could not be told from a bow.
        self._free_orders = [int(n) for n in whirls.orders if not (n == 1 and fits_bow)]

    def receptances(self, damping: float, speeds: Array) -> Array:
        """The deflection per force and per moment, as (loads, speeds, the whirls' orders)."""
        return self.machine.receptances(damping, speeds, self.whirls.orders, self._middle_speed)

    def intact(self) -> RotorEstimate:
        """The best fit without a crack."""
        return self._with_any_damping(lambda receptances, angle: []).rotor

    def free_forces(self) -> tuple[RotorEstimate, dict[int, Phasor]]:
        """The thesis's force form (eq. 3.15): each order's force Δk pₙ in N/m is free of any law."""
        solution = self._with_any_damping(self._force_columns)
        return solution.rotor, dict(zip(self._free_orders, phasors(solution.crack)))

    def stiffness_form(self, laws: tuple[str, ...]) -> Estimate:
        """The crack that fits best under any of the `laws` (eq. 3.9)."""
        lawless, _ = self.free_forces()
        damping = lawless.damping
        if damping.error < damping.value:
            return self._best_crack(laws, damping.value, fits_damping=True)
        return self._best_crack(
            laws, USUAL_RATIO * self.machine.critical_damping, fits_damping=True
        )

    def force_form(self, laws: tuple[str, ...]) -> Estimate:
        """Forces, damping and unbalance that assume no law. The best law only gives the loss."""
        lawless, forces = self.free_forces()
        best = self._best_crack(laws, lawless.damping.value, fits_damping=False)
        rotor = replace(
            best.rotor,
            damping=lawless.damping,
            unbalance=lawless.unbalance,
            converged=best.rotor.converged and lawless.converged,
        )
        return replace(best, rotor=rotor, forces=forces)

    def _force_columns(self, receptances: Array, angle: float) -> list[Array]:
        """Two columns for each free order: the real and the imaginary part of its force."""
        per_force = receptances[DEFLECTION] * self.machine.sag[DEFLECTION]
        columns = []
        for order in self._free_orders:
            column = np.where(self.whirls.orders == order, per_force, 0)
            columns += [column, 1j * column]
        return columns

    def _law_columns(self, law: str) -> CrackColumns:
        """One column for the loss of stiffness, and one for the slope's if the machine has one."""
        orders = self.whirls.orders
        sag = self.machine.sag
        coefficients = force_coefficients(law, orders)

        def columns(receptances: Array, angle: float) -> list[Array]:
            # The crack is wide open when it points along the sag.
            turned = coefficients * np.exp(1j * orders * (angle - np.angle(sag[DEFLECTION])))
            return [per_load * w * turned for per_load, w in zip(receptances, sag)]

        return columns

    def _columns(self, crack: CrackColumns, ratio: float, angle: float) -> Array:
        """The whirls per unit of each linear unknown: the rotor's, and then the crack's."""
        speeds = self.whirls.speeds
        receptances = self.receptances(ratio * self.machine.critical_damping, speeds)
        at_1x = np.where(self.whirls.orders == 1, receptances[DEFLECTION], 0)
        per_unbalance = at_1x * speeds[:, None] ** 2
        columns = [per_unbalance, 1j * per_unbalance]
        if self.fits_bow:
            per_bow = at_1x * self._static_stiffness
            columns += [per_bow, 1j * per_bow]
        return np.array(columns + crack(receptances, angle))

    def _with_any_damping(self, crack: CrackColumns) -> _Solution:
        """For columns that have no angle: refine the best of a wide range of dampings."""
        misfits = [
            self.whirls.solve(self._columns(crack, ratio, 0)).misfit for ratio in FIRST_RATIOS
        ]
        ratio = FIRST_RATIOS[np.argmin(misfits)]
        return self._refine(crack, ratio, angle=0.0, fits_damping=True, fits_angle=False)

    def _best_crack(self, laws: tuple[str, ...], damping: float, fits_damping: bool) -> Estimate:
        """The least χ² over laws and angles. A crack that would add stiffness comes last."""
        ratio = damping / self.machine.critical_damping
        estimates = []
        for law in laws:
            crack = self._law_columns(law)
            for angle in self._promising_angles(crack, ratio):
                solution = self._refine(crack, ratio, angle, fits_damping, fits_angle=True)
                loss, *slope_losses = solution.crack
                slope_loss = slope_losses[0] if slope_losses else None
                estimates.append(Estimate(solution.rotor, law, solution.angle, loss, slope_loss))
        return min(estimates, key=lambda found: (found.loss.value < 0, found.rotor.misfit))

    def _promising_angles(self, crack: CrackColumns, ratio: float) -> Array:
        """The lowest local minima of χ² round the circle, among angles at which stiffness is lost."""
        misfits = np.empty(len(FIRST_ANGLES))
        for k, angle in enumerate(FIRST_ANGLES):
            fit = self.whirls.solve(self._columns(crack, ratio, angle))
            loss = fit.multiples[self._rotor_unknowns]
            misfits[k] = np.inf if loss < 0 else fit.misfit
        is_minimum = (misfits <= np.roll(misfits, 1)) & (misfits <= np.roll(misfits, -1))
        minima = sorted(np.flatnonzero(is_minimum), key=lambda k: misfits[k])
        return FIRST_ANGLES[minima[:STARTS_PER_LAW]]

    def _refine(
        self, crack: CrackColumns, ratio: float, angle: float, fits_damping: bool, fits_angle: bool
    ) -> _Solution:
        """The nearest least χ² over the damping ratio, the angle, or both."""
        is_free = np.array([fits_damping, fits_angle])
        start = np.array([ratio, angle])

        def point_at(free_values: Array) -> Array:
            point = start.copy()
            point[is_free] = free_values
            return point

        found = least_squares(
            lambda free: self.whirls.solve(self._columns(crack, *point_at(free))).residuals,
            start[is_free],
            jac="3-point",
            bounds=_BOUNDS[:, is_free],
            x_scale=_TYPICAL_SIZES[is_free],
            xtol=1e-13,
            ftol=1e-10,
            gtol=1e-13,
            max_nfev=MOST_EVALUATIONS,
        )
        return self._solution(crack, point_at(found.x), is_free, found.success)

    def _solution(
        self, crack: CrackColumns, point: Array, is_free: Array, converged: bool
    ) -> _Solution:
        """All the unknowns with their errors, at the optimiser's last point. Held ones have none."""
        columns = self._columns(crack, *point)
        fit = self.whirls.solve(columns)

        def predict(at: Array) -> Array:
            return np.tensordot(fit.multiples, self._columns(crack, *at), axes=1)

        slopes = [
            (predict(point + step) - predict(point - step)) / (2 * DIFFERENCE_STEP)
            for step in DIFFERENCE_STEP * np.eye(2)[is_free]
        ]
        errors = self.whirls.standard_errors(np.concatenate([columns, slopes]), fit.residuals)
        point_errors = np.zeros(2)
        point_errors[is_free] = errors[len(columns) :]
        ratio, angle = map(Quantity, point, point_errors)

        linear = list(map(Quantity, fit.multiples, errors))
        unbalance, *bow = phasors(linear[: self._rotor_unknowns])
        critical = self.machine.critical_damping
        rotor = RotorEstimate(
            damping=Quantity(critical * ratio.value, critical * ratio.error),
            unbalance=unbalance,
            bow=bow[0] if bow else None,
            predicted=predict(point),
            misfit=fit.misfit,
            converged=converged,
        )
        return _Solution(rotor, linear[self._rotor_unknowns :], angle)
