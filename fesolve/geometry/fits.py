"""From the interference of a shrunk fit to the stiffness of its contact.

Lamé's thick cylinders give the pressure. The mean gap between two rough surfaces falls with the
logarithm of that pressure (Persson 2007, arXiv:0706.2762), so their stiffness is in proportion to it.
The length over which the gap closes is of the order of their roughness; its factor γ is our choice.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fesolve.geometry.rings import Ring, stacks, touches
from fesolve.parts.rotor import Disc

USUAL_ROUGHNESS = 0.8e-6  # m: Ra of a ground seat
RMS_PER_RA = math.sqrt(math.pi / 2)  # of Gaussian heights
GAP_PER_RMS = 0.5  # γ: the gap closes by γ h when the pressure rises e-fold


@dataclass(frozen=True)
class Seat:
    """A length over which a hub lies on the shaft, as two rings with the same faces."""

    shaft: Ring
    hub: Ring

    @property
    def area(self) -> float:
        """The area of the contact, in m²."""
        return math.pi * sum(self.shaft.outer) * (self.shaft.z1 - self.shaft.z0)

    def pressure(self, interference: float) -> float:
        """Lamé's pressure in Pa, for an `interference` δ in m on the diameter d, in plane stress.

        With D the hub's outer diameter and b the shaft's bore,

            δ / (p d) = ((D² + d²)/(D² − d²) + ν_hub) / E_hub
                      + ((d² + b²)/(d² − b²) − ν_shaft) / E_shaft
        """
        hub = self.hub.material
        shaft = self.shaft.material
        assert hub is not None and shaft is not None
        # The sum of the radii at the two faces is the mean diameter.
        bore = sum(self.shaft.inner)
        diameter = sum(self.shaft.outer)
        outside = sum(self.hub.outer)
        of_hub = (_wall_factor(diameter, outside) + hub.poisson_ratio) / hub.youngs_modulus
        of_shaft = (_wall_factor(bore, diameter) - shaft.poisson_ratio) / shaft.youngs_modulus
        return interference / (diameter * (of_hub + of_shaft))

    @property
    def parting_by_spin(self) -> float:
        """By how much the spin Ω widens the hub's bore more than the shaft, per Ω², in m·s².

        A free ring between the radii a and c grows at a by ρ Ω² a ((3 + ν) c² + (1 − ν) a²) / 4E,
        whether a is its bore or its rim.
        """
        radius = sum(self.shaft.outer) / 2
        of_hub = _growth(self.hub, radius, other_edge=sum(self.hub.outer) / 2)
        of_shaft = _growth(self.shaft, radius, other_edge=sum(self.shaft.inner) / 2)
        return 2 * (of_hub - of_shaft)


def _growth(ring: Ring, radius: float, other_edge: float) -> float:
    """The radial displacement per Ω² of one edge of a free spinning ring, in m·s²."""
    assert ring.material is not None
    nu = ring.material.poisson_ratio
    per_radius = ((3 + nu) * other_edge**2 + (1 - nu) * radius**2) / 4
    return ring.material.density * radius * per_radius / ring.material.youngs_modulus


def _wall_factor(inner: float, outer: float) -> float:
    return (outer**2 + inner**2) / (outer**2 - inner**2)


def seats_of(shaft: Sequence[Ring], hub: Sequence[Ring]) -> list[Seat]:
    """List the lengths over which the rings of a `hub` lie on those of the `shaft`."""
    pairs = [stack[:2] for stack in stacks([*shaft, *hub]) if len(stack) > 1]
    return [Seat(*pair) for pair in pairs if touches(*pair)]


def mean_pressure(seats: list[Seat], interference: float) -> float:
    """Give the pressure of a fit in Pa, as the mean over the area of its `seats`."""
    force = sum(seat.pressure(interference) * seat.area for seat in seats)
    return force / sum(seat.area for seat in seats)


def loosening_speed(seats: list[Seat], interference: float) -> float | None:
    """Give the spin in rad/s at which the mean pressure is gone. None if spin tightens the fit."""
    force_at_rest = sum(seat.pressure(interference) * seat.area for seat in seats)
    loss_per_spin_squared = sum(seat.pressure(seat.parting_by_spin) * seat.area for seat in seats)
    return math.sqrt(force_at_rest / loss_per_spin_squared) if loss_per_spin_squared > 0 else None


def contact_stiffness(disc: Disc, seats: list[Seat]) -> float:
    """Give a shrunk disc's stated stiffness in N/m³, or else k = p / (γ h).

    Here h is the root mean square of both surfaces' heights together.
    """
    if disc.contact_stiffness is not None:
        return disc.contact_stiffness
    assert disc.interference is not None
    rms_height = math.sqrt(2) * RMS_PER_RA * (disc.roughness or USUAL_ROUGHNESS)
    return mean_pressure(seats, disc.interference) / (GAP_PER_RMS * rms_height)
