"""The front of a growing crack: the ellipse (R − x)² + (aspect · y)² = a², in the crack's axes.

Lengths are in radii of the shaft, so R = 1. An aspect of 0 is a straight front. A place on the
front is `along`, its share of the arc from the deepest point, at 0, to the surface, at 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesolve.arrays import Array

POLYGON_POINTS = 201
# Where the front meets the surface the stress is not singular as 1/√r, so K has no meaning there.
# This place stands for it.
NEAR_SURFACE = 0.85
CELLS_IN_DEPTH = 12
CELLS_TO_BORE = 3


def half_width(depth: Array | float, aspect: Array | float) -> Array:
    """The y at which a front meets the surface.

    With s = 1 − x, the circle is y² = 2s − s², which makes the ellipse a quadratic in s.
    """
    q = np.square(aspect)
    s = depth**2 / (q + np.sqrt(q**2 + (1 - q) * depth**2))
    return np.sqrt(2 * s - s**2)


def front_size(usual: float, depth: float, tip: float, bore: float) -> float:
    """The cell size at a front that K needs: the `usual` one, or less beside a surface.

    `tip` is the x of the deepest point, and `bore` the bore's radius.
    """
    to_bore = tip - bore if bore else np.inf
    return min(usual, depth / CELLS_IN_DEPTH, to_bore / CELLS_TO_BORE)


@dataclass(frozen=True)
class Front:
    """The half of a front that lies at y ≥ 0.

    Attributes:
        depth: a, over the shaft's radius.
        aspect: The depth over the ellipse's other semi-axis, a/c.
    """

    depth: float
    aspect: float

    @cached_property
    def polygon(self) -> Array:
        """(points, 2), x and y from the deepest point to the surface."""
        # Denser towards the surface, where an ellipse runs steeply in x.
        spacing = np.sin(np.linspace(0, np.pi / 2, POLYGON_POINTS))
        y = half_width(self.depth, self.aspect) * spacing
        below_mouth = np.sqrt(self.depth**2 - (self.aspect * y) ** 2)
        return np.column_stack([1 - below_mouth, y])

    @cached_property
    def arc(self) -> Array:
        """The length of the front up to each point of the `polygon`."""
        steps = np.linalg.norm(np.diff(self.polygon, axis=0), axis=1)
        return np.append(0, np.cumsum(steps))

    def points(self, along: Array | float) -> Array:
        """(places, 2), x and y at some places."""
        arc = np.asarray(along) * self.arc[-1]
        return np.column_stack([np.interp(arc, self.arc, values) for values in self.polygon.T])

    def normals(self, along: Array) -> Array:
        """(places, 2), the unit vectors along which the front advances at some places."""
        x, y = self.points(along).T
        gradient = np.column_stack([x - 1, self.aspect**2 * y])
        return gradient / np.linalg.norm(gradient, axis=1, keepdims=True)


def shape_factors(y: Array, depth: Array, aspect: Array) -> tuple[Array, Array]:
    """How an ellipse changes if it deepens by da, while its point at `y` advances by dn.

    Differentiating the ellipse's equation gives d(aspect²) = 2 lever (da − slope dn) / a. The
    arguments may be in any one unit of length.

    Returns:
        The lever (a/y)², and the slope. That is the da which keeps the aspect as it is, per dn, and
        is 1 on a straight or a circular front.
    """
    q = aspect**2
    return (depth / y) ** 2, np.sqrt(1 + q * (q - 1) * (y / depth) ** 2)
