"""Which pieces of a run-up or a coast-down are as good as steady.

A force of order n sweeps at the rate nα, for the shaft's acceleration α. At the speed Ω, a mode
with the root s = −δ + iω then departs from its steady response by the fraction

    nα / (δ² + (nΩ − ω)²)

which is called its lag here. Where that is large at the resonance itself, the mode is left ringing
as exp(−δt).
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.modal.modes import solve_modes
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.models.registry import create_model
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.signals.tracking import Reading

MOST_LAG = 0.02
RINGING_LEFT = 0.01  # the part of its ringing that a mode may still have
LEAST_DAMPING = 0.002  # the damping ratio that is assumed where the case gives less
FEWEST_PIECES = 3
FEWEST_MODES = 4


@dataclass(frozen=True, eq=False)
class _Modes:
    """Frequencies `omega` in rad/s, which may be off by the fraction `doubt`, and `decay` in 1/s."""

    omega: Array
    decay: Array
    doubt: float

    def detuning(self, speed: float, orders: Array) -> Array:
        """The least distance in rad/s between each order and each mode, as (orders, modes)."""
        distance = np.abs(orders[:, None] * speed - self.omega)
        return np.maximum(distance - self.doubt * self.omega, 0)

    def lags(self, speed: float, acceleration: float, orders: Array) -> Array:
        """The greatest lag of any mode, at each order."""
        sweep = orders[:, None] * abs(acceleration)
        return (sweep / (self.decay**2 + self.detuning(speed, orders) ** 2)).max(axis=1, initial=0)

    def ring(self, speed: float, acceleration: float, orders: Array) -> bool:
        """Whether a mode still rings from a resonance, which may have come before the record."""
        sweep = orders[:, None] * abs(acceleration)
        was_passed = (orders[:, None] * speed - self.omega) * acceleration > 0
        was_quick = sweep / self.decay**2 > MOST_LAG
        left = np.exp(-self.decay * self.detuning(speed, orders) / sweep)
        return bool((was_passed & was_quick & (left > RINGING_LEFT)).any())


def steady_pieces(
    readings: list[Reading], roots: Array, orders: Array, warnings: list[str], doubt: float = 0.0
) -> list[Reading]:
    """The steady records, and those pieces of a run-up in which the rotor keeps up with its speed.

    A record whose speed only drifts is kept. The lag of each order is added to the errors of all.

    Args:
        readings: One for each record or piece.
        roots: The rotor's roots s, in 1/s.
        orders: The orders, from 1, that shake it.
        warnings: The list to which this adds its own.
        doubt: The fraction by which the roots' frequencies may be off.

    Raises:
        InputError: If pieces are refused, and too few readings are left.
    """
    decay = np.maximum(-roots.real, LEAST_DAMPING * np.abs(roots))
    modes = _Modes(roots.imag, decay, doubt)
    kept = [reading for reading in readings if _keeps_up(reading, modes, orders)]

    refused = len(readings) - len(kept)
    if refused and len(kept) < FEWEST_PIECES:
        quickest = max(readings, key=lambda own: abs(own.acceleration))
        raise InputError(
            f"changes speed by {abs(quickest.acceleration) * RPM:.4g} rpm each second, which is too "
            f"quick for this rotor's damping: {refused} of {len(readings)} pieces lag or still ring "
            f"from a resonance. {_remedy(readings, modes, orders)}",
            quickest.source,
        )
    if refused:
        warnings.append(
            f"{refused} of the {len(readings)} pieces are refused, since the speed changes too "
            "quickly near a resonance. The others are as good as steady."
        )
    return [_with_lag(reading, replace(modes, doubt=0.0), orders) for reading in kept]


def _keeps_up(reading: Reading, modes: _Modes, orders: Array) -> bool:
    if not reading.acceleration:
        return True
    sweeping = (reading.speed, reading.acceleration, orders)
    return bool(modes.lags(*sweeping).max() < MOST_LAG and not modes.ring(*sweeping))


def _remedy(readings: list[Reading], modes: _Modes, orders: Array) -> str:
    """Say how slow a run-up must be for half of its pieces to count, by halving its rate."""
    slower = readings
    while sum(_keeps_up(own, modes, orders) for own in slower) < len(readings) / 2:
        slower = [replace(own, acceleration=own.acceleration / 2) for own in slower]
    rate = max(abs(own.acceleration) for own in slower) * RPM
    advice = "Hold the speed for each record"
    if slower is not readings:
        advice += f", or change it by under {float(f'{rate:.2g}'):g} rpm each second"
    return f"{advice}. If the rotor has more damping than its case, put that in the --case."


def _with_lag(reading: Reading, modes: _Modes, orders: Array) -> Reading:
    """The reading with errors that allow for the lag which its change of speed causes."""
    rate = reading.acceleration or reading.drift
    lags = dict(zip(orders, np.minimum(modes.lags(reading.speed, rate, orders), 1)))
    errors = {
        order: np.hypot(error, lags.get(abs(order), 0.0) * abs(reading.whirls[order]))
        for order, error in reading.errors.items()
    }
    return replace(reading, errors=errors)


def rotor_roots(case: Case, speed: float, up_to: float) -> Array:
    """The roots s in 1/s of the intact rotor's bending modes at a `speed`, to above `up_to` in rad/s."""
    case = case if case.lumped else case.with_values({"crack": []})
    model = create_model(case, "beam")
    supported = Supported(case, model.structure(cracked=False, up_to=up_to), speed)
    system = reduce(supported, FEWEST_MODES, model.liquid, up_to=up_to, loaded=False, spinning=True)
    modes = solve_modes(system, speed)
    return modes.s[[kind == "bending" for kind in modes.kinds]]
