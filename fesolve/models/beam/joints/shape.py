"""A joint free of scale and place, and the stations at which its motion is read."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry.rings import Contact, Ring
from fesolve.models.beam.joints.joint import Band, Joint, material_constants
from fesolve.parts.substances import Material

DECIMALS = 6  # of a length, to which two joints must agree to be the same
DIGITS = 6  # of a modulus
# Densities only weight the sections' means and enter the estimates, so they are rounded to a power
# of this. Then a small change to a disc's mass needs no new solution.
DENSITY_STEP = 1.05
# From one station to the next: the most radii of the shaft, and the greatest change in ln EI.
SPACING = 0.6
RIGIDITY_STEP = 0.7
MOST_GAPS = 32  # between the stations of one band


@dataclass(frozen=True)
class Units:
    """What is 1 in a joint's shape: a length in m, a modulus in Pa and a density in kg/m³."""

    length: float
    modulus: float
    density: float

    @classmethod
    def of(cls, joint: Joint) -> "Units":
        """The units of a joint: the shaft's least radius in it, and the material where it begins."""
        radius = min(min(band.shaft.outer) for band in joint.bands)
        modulus, _, density = material_constants(joint.bands[0].shaft)
        return cls(radius, modulus, density)

    @property
    def frequency(self) -> float:
        """The unit of frequency, √(E/ρ) over the length, in rad/s."""
        return math.sqrt(self.modulus / self.density) / self.length


def unit_shape(joint: Joint) -> Joint:
    """The joint in its own `Units`, with its piece beginning at z = 0. It is the cache's key."""
    units = Units.of(joint)
    origin = joint.bands[0].z0

    def length(value: float) -> float:
        return round(float(value) / units.length, DECIMALS)

    def unit_contact(contact: Contact) -> Contact:
        stiffness = contact.stiffness * units.length / units.modulus
        return Contact(contact.part, float(f"{stiffness:.{DIGITS}g}"))

    def unit_ring(ring: Ring) -> Ring:
        modulus, nu, density = material_constants(ring)
        material = Material.model_construct(
            youngs_modulus=float(f"{modulus / units.modulus:.{DIGITS}g}"),
            poisson_ratio=round(nu, DECIMALS),
            density=DENSITY_STEP ** round(math.log(density / units.density, DENSITY_STEP)),
        )
        return Ring(
            length(ring.z0 - origin),
            length(ring.z1 - origin),
            (length(ring.inner[0]), length(ring.inner[1])),
            (length(ring.outer[0]), length(ring.outer[1])),
            material,
            outer_arc=length(ring.outer_arc),
            contact=unit_contact(ring.contact) if ring.contact else None,
        )

    return Joint(
        start=length(joint.start - origin),
        stop=length(joint.stop - origin),
        bands=tuple(Band.of(map(unit_ring, band.rings)) for band in joint.bands),
        clamps=tuple(length(z - origin) for z in joint.clamps),
    )


@dataclass(frozen=True, eq=False)
class Stations:
    """Sections across a joint, in order along z. A face has two: one in each of its bands.

    Attributes:
        band: The number of the band that each is in.
        fraction: How far along that band's share of the joint it is, from 0 to 1.
    """

    band: Array
    fraction: Array

    @classmethod
    def across(cls, joint: Joint) -> "Stations":
        """Enough stations that the flexibility is nearly even between any two."""
        bands: list[int] = []
        fractions: list[float] = []
        for index, band in enumerate(joint.bands):
            if max(band.z0, joint.start) < min(band.z1, joint.stop):
                gaps = _gaps(band.between(joint.start, joint.stop))
                bands += [index] * (gaps + 1)
                fractions += list(np.linspace(0, 1, gaps + 1))
        return cls(np.array(bands), np.array(fractions))

    def z(self, joint: Joint) -> Array:
        """Where they are on `joint`, which may be the unit shape or any joint of that shape."""
        faces = np.array([(band.z0, band.z1) for band in joint.bands])
        start, stop = np.clip(faces, joint.start, joint.stop)[self.band].T
        return np.where(self.fraction == 1, stop, start + self.fraction * (stop - start))


def _gaps(band: Band) -> int:
    """Into how many equal lengths the stations divide a band."""
    by_length = (band.z1 - band.z0) / (SPACING * min(band.shaft.outer))
    at_start, at_end = (band.integral(z, "youngs_modulus", 2) for z in (band.z0, band.z1))
    by_rigidity = abs(math.log(at_end / at_start)) / RIGIDITY_STEP
    return min(math.ceil(max(by_length, by_rigidity)), MOST_GAPS)
