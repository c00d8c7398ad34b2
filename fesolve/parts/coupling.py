"""A flexible coupling: within the shaft between two machines, or at its end to the driver."""

from typing import Annotated

from fesolve.parts import ranges, units
from fesolve.parts.part import Part
from fesolve.parts.rotor import Disc
from fesolve.parts.support import AngularStiffness, Support

# A softer joint would cost the beam's element too many digits.
SOFTEST = 1e-3  # N/m, or N·m/rad
# In m. Each half of a coupling is this far from the joint, so that it moves with its own side.
BESIDE_THE_JOINT = 1e-7

_Spring = Annotated[units.Stiffness, units.within(SOFTEST, 1e20, "N/m")]
_AngularSpring = Annotated[AngularStiffness, units.within(SOFTEST, 1e20, "N·m/rad")]


class Coupling(Part):
    """Springs across one section of the shaft, with half of the inertia on each side.

    At an end of the shaft the springs lead to a driver that turns evenly and does not vibrate, and
    all of the inertia moves with the shaft. A stiffness that is not given is rigid within the
    shaft, and absent at its end.

    Attributes:
        position: The z of the section, in m.
        mass: In kg.
        diametral_inertia: About a diameter, in kg·m².
        polar_inertia: About the axis, in kg·m².
        lateral_stiffness: Against an offset of the two sides, in N/m.
        bending_stiffness: Against an angle between them, in N·m/rad.
        torsional_stiffness: In N·m/rad.
        axial_stiffness: In N/m.
    """

    position: ranges.Position
    mass: ranges.Mass = 0.0
    diametral_inertia: ranges.Inertia = 0.0
    polar_inertia: ranges.Inertia = 0.0
    lateral_stiffness: _Spring | None = None
    bending_stiffness: _AngularSpring | None = None
    torsional_stiffness: _AngularSpring | None = None
    axial_stiffness: _Spring | None = None

    @property
    def compliances(self) -> list[float]:
        """Its compliances along x, y and z in m/N, and about them in rad/(N m). Rigid is 0."""
        lateral = self.lateral_stiffness
        bending = self.bending_stiffness
        springs = lateral, lateral, self.axial_stiffness, bending, bending, self.torsional_stiffness
        return [1 / spring if spring else 0.0 for spring in springs]

    def is_at_end(self, length: float) -> bool:
        """Whether it stands at an end of a shaft of this `length` in m."""
        return self.position in (0, length)

    def is_joint(self, length: float) -> bool:
        """Whether it is a flexible joint between the ends of a shaft of this `length` in m."""
        return any(self.compliances) and not self.is_at_end(length)

    def as_support(self) -> Support:
        """Its springs, as a bearing between the shaft's end and the driver."""
        springs = {
            "kxx": self.lateral_stiffness,
            "kyy": self.lateral_stiffness,
            "kzz": self.axial_stiffness,
            "tilt_stiffness": self.bending_stiffness,
            "torsional_stiffness": self.torsional_stiffness,
        }
        return Support.model_validate({"position": self.position, "kind": "bearing"} | springs)

    def as_discs(self, length: float) -> list[Disc]:
        """Its inertia, as rigid discs on a shaft of this `length` in m."""
        if not (self.mass or self.diametral_inertia or self.polar_inertia):
            return []
        offsets = (-BESIDE_THE_JOINT, BESIDE_THE_JOINT) if self.is_joint(length) else (0.0,)
        return [
            Disc(
                position=self.position + offset,
                mass=self.mass / len(offsets),
                diametral_inertia=self.diametral_inertia / len(offsets),
                polar_inertia=self.polar_inertia / len(offsets),
            )
            for offset in offsets
        ]
