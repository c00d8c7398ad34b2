"""A fatigue crack of no width with a straight front."""

import math

from fesolve.geometry.cracks.edge import StraightFront
from fesolve.geometry.cracks.primitives import Face, Rectangle


class StraightCrack(StraightFront):
    """The section is parted on one side of a chord."""

    name = "straight"
    has_tables = True

    def tool(self, widest: float) -> Face:
        """A rectangle that starts at the front and covers the rest of the section."""
        across = 4 * widest / math.cos(self.crack.slant)
        return Face(Rectangle(x_start=self.tip, x_length=3 * widest, y_length=across))
