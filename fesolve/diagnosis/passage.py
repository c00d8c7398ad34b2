"""Which pieces of a run-up or a coast-down are as good as steady.

A force of order n sweeps at the rate nα, for the shaft's acceleration α. A mode with the root
s = −δ + iω then lags its steady response by the part

    nα / (δ² + (nΩ − ω)²)

of it. Where that is large at the resonance itself, the mode is left ringing as exp(−δt).
"""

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


def steady_pieces(
    readings: list[Reading], roots: Array, orders: Array, warnings: list[str]
) -> list[Reading]:
    """The steady records, and those pieces of a run-up in which the rotor keeps up with its speed.

    Args:
        readings: One for each record or piece.
        roots: The rotor's roots s, in 1/s.
        orders: The orders, from 1, that shake it.
        warnings: The list to which this adds its own.

    Raises:
        InputError: If pieces are refused, and too few readings are left.
    """
    decay = np.maximum(-roots.real, LEAST_DAMPING * np.abs(roots))
    kept = []
    for reading in readings:
        passed = [own.speed for own in readings if own.source == reading.source]
        start = min(passed) if reading.acceleration > 0 else max(passed)
        if _is_steady(reading, start, roots.imag, decay, orders[:, None]):
            kept.append(reading)

    refused = len(readings) - len(kept)
    if refused and len(kept) < FEWEST_PIECES:
        quickest = max(readings, key=lambda own: abs(own.acceleration))
        raise InputError(
            f"changes speed by {abs(quickest.acceleration) * RPM:.3g} rpm each second, which is too "
            f"quick for this rotor's damping: {refused} of {len(readings)} pieces lag or still ring "
            "from a resonance. Record at steady speeds, or run up more slowly. If the rotor has "
            "more damping than its case, give that.",
            quickest.source,
        )
    if refused:
        warnings.append(
            f"{refused} of the {len(readings)} pieces are refused, since the speed changes too "
            "quickly near a resonance. The others are as good as steady."
        )
    return kept


def _is_steady(reading: Reading, start: float, omega: Array, decay: Array, orders: Array) -> bool:
    """Whether no mode lags, or rings from a resonance since the speed was `start` in rad/s."""
    if not reading.acceleration:
        return True
    sweep = orders * abs(reading.acceleration)
    lags = sweep / (decay**2 + (orders * reading.speed - omega) ** 2)

    resonant_speeds = omega / orders
    was_passed = (resonant_speeds - start) * (reading.speed - resonant_speeds) > 0
    was_quick = sweep / decay**2 > MOST_LAG
    time_since = np.abs((reading.speed - resonant_speeds) / reading.acceleration)
    rings = was_passed & was_quick & (np.exp(-decay * time_since) > RINGING_LEFT)
    return bool(lags.max(initial=0.0) < MOST_LAG and not rings.any())


def rotor_roots(case: Case, speed: float, up_to: float) -> Array:
    """The roots s in 1/s of the intact rotor's bending modes at a `speed`, to above `up_to` in rad/s."""
    case = case if case.lumped else case.with_values({"crack": []})
    model = create_model(case, "beam")
    supported = Supported(case, model.structure(cracked=False, up_to=up_to), speed)
    system = reduce(supported, FEWEST_MODES, model.liquid, up_to=up_to, loaded=False, spinning=True)
    modes = solve_modes(system, speed)
    return modes.s[[kind == "bending" for kind in modes.kinds]]
