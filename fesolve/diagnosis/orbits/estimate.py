"""What a fit to the whirls finds."""

import math
from dataclasses import dataclass, field

import numpy as np

from fesolve.arrays import Array


@dataclass(frozen=True)
class Quantity:
    """A real `value` with its standard `error`, which is infinite if it is undetermined."""

    value: float
    error: float


@dataclass(frozen=True)
class Phasor:
    """A complex `value`, with one standard `error` for both its parts."""

    value: complex
    error: float

    @classmethod
    def of(cls, real: Quantity, imaginary: Quantity) -> "Phasor":
        """Join a real and an imaginary part. The error is the root mean square of theirs."""
        error = math.hypot(real.error, imaginary.error) / math.sqrt(2)
        return cls(complex(real.value, imaginary.value), error)

    def size(self, per: float = 1.0) -> Quantity:
        """Its modulus, divided by `per`."""
        return Quantity(abs(self.value) / per, self.error / per)

    def phase(self) -> Quantity:
        """Its angle in rad, whose error is error/|value|. Within three errors of zero it has none."""
        error = self.error / (abs(self.value) + 1e-300)
        return Quantity(float(np.angle(self.value)), error if error < 1 / 3 else math.inf)


def phasors(parts: list[Quantity]) -> list[Phasor]:
    """Join `parts` in twos: a real part, its imaginary part, the next real part, and so on."""
    return [Phasor.of(real, imaginary) for real, imaginary in zip(parts[::2], parts[1::2])]


@dataclass(frozen=True, eq=False)
class RotorEstimate:
    """What every fit finds, with a crack or without.

    Attributes:
        damping: At the probe, in N s/m.
        unbalance: In kg m, with its angle from the keyphasor.
        bow: In m at the probe, if it was fitted.
        predicted: The fit's whirls in m, as (speeds, orders).
        misfit: χ².
        converged: False if the optimiser ran out of steps.
    """

    damping: Quantity
    unbalance: Phasor
    bow: Phasor | None
    predicted: Array
    misfit: float
    converged: bool


@dataclass(frozen=True, eq=False)
class Estimate:
    """A cracked rotor that explains the whirls.

    Attributes:
        rotor: Its damping, unbalance and bow, and how well it fits.
        law: The crack's breathing law.
        angle: The crack's angle from the keyphasor, in rad.
        loss: Δk, the stiffness that the open crack takes away at the probe, in N/m.
        slope_loss: The same for the slope in N m/rad, if the rotor has that freedom.
        forces: Δk pₙ in N/m by order n, if each order was also fitted by itself.
    """

    rotor: RotorEstimate
    law: str
    angle: Quantity
    loss: Quantity
    slope_loss: Quantity | None = None
    forces: dict[int, Phasor] = field(default_factory=dict)


def angle_in_degrees(angle: float, law: str) -> float:
    """A crack's angle nearest to 0. The whirls of an open crack repeat after half a turn."""
    period = 180 if law == "open" else 360
    return math.remainder(math.degrees(angle), period)
