"""The rules by which margins are judged.

They are those of API 684 and API 610 as public programs have them. The standards themselves were
not seen, so a pass here is no statement of compliance.
"""

import math

from fesolve.parts.units import RPM

# API 684
WELL_DAMPED = 2.5  # an amplification factor up to which no separation is needed
LEAST_LOG_DECREMENT = 0.1
# API 610
STIFF_ROTOR = 1.2  # the first dry critical speed over the highest speed
REACH = 2.2  # the modes count up to so many times the highest speed


def separation(critical: float, least: float, most: float) -> float:
    """How far a critical speed lies outside a running range, as a part of its nearer end."""
    return max(1 - critical / least, critical / most - 1, 0.0)


def required_separation(amplification: float, is_above: bool) -> float:
    """API 684's separation margin, as a part of the speed.

    With q = 17 (1 − 1/(AF − 1.5)), it is min(16, q) % below the range and min(26, 10 + q) % above.

    Args:
        amplification: AF, which is infinite for a peak that nothing damps.
        is_above: Whether the critical speed lies above the middle of the range.
    """
    if amplification <= WELL_DAMPED:
        return 0.0
    q = 17 * (1 - 1 / (amplification - 1.5))
    return (min(26, 10 + q) if is_above else min(16, q)) / 100


def allowed_unbalance(mass: float, speed: float) -> float:
    """API 684's 6350 W/N g mm, in kg·m, for a rotor of W kg at N rpm. `speed` is in rad/s."""
    return 6350e-6 * mass / (speed * RPM)


def amplitude_limit(speed: float) -> float:
    """API 684's 25.4 √(12000/N) µm from peak to peak, in m, at N rpm. `speed` is in rad/s."""
    return 25.4e-6 * math.sqrt(12000 / (speed * RPM))
