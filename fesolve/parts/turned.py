"""What a lathe leaves on the shaft: fillets at its shoulders, and grooves round it."""

import math
from typing import Self

from pydantic import model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.part import Part
from fesolve.parts.units import mm

NARROWEST_V = math.radians(5)
WIDEST_V = math.radians(170)


class Fillet(Part):
    """A circular arc that rounds the foot of a shoulder. One `[[fillet]]` table.

    It is tangent to the thinner shaft. If the shoulder is lower than the radius, the arc ends at the
    shoulder's edge.

    Attributes:
        position: The z in m of the shoulder: a step in the shaft, or a face of an integral disc.
        radius: Of the arc, in m.

    Raises:
        InputError: If a value is out of range.

    Example:
        >>> import fesolve
        >>> fesolve.Fillet(position="200 mm", radius="3 mm").radius
        0.003
    """

    position: ranges.Position
    radius: ranges.Size


class Groove(Part):
    """A groove round the shaft, with upright walls or as a V. One `[[groove]]` table.

    Attributes:
        position: The z of its middle, in m.
        depth: From the shaft's surface there to the groove's root, in m.
        width: Between its upright walls, in m. Twice the `root_radius` makes a U.
        opening_angle: In place of the width, the angle between the flanks of a V, in rad.
        root_radius: Of the corners between floor and walls, or of the V's tip, in m. 0 is sharp.

    Raises:
        InputError: If a value is out of range, or the root radius does not fit into the width.

    Example:
        >>> import fesolve
        >>> fesolve.Groove(position=0.1, depth="2 mm", width="3 mm", root_radius="1.5 mm").width
        0.003
    """

    position: ranges.Position
    depth: ranges.Size
    width: ranges.Size | None = None
    opening_angle: ranges.Angle | None = None
    root_radius: ranges.Bore = 0.0

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        self._one_of("width", "opening_angle")
        if self.width is not None and 2 * self.root_radius > self.width * (1 + ranges.ROUND_OFF):
            raise InputError(
                f"{mm(self.root_radius)} does not fit into a width of {mm(self.width)}. "
                f"The most is {mm(self.width / 2)}, which makes a U.",
                "root_radius",
            )
        if self.opening_angle is not None and not NARROWEST_V <= self.opening_angle <= WIDEST_V:
            raise InputError(
                f"{math.degrees(self.opening_angle):.6g} deg is out of range. Give 5 to 170 deg.",
                "opening_angle",
            )
        return self
