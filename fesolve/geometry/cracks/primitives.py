"""Plain geometry by which a crack's shape tells the mesher what to build and where to refine.

All of it is in the crack's own axes, in m.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rectangle:
    """A rectangle in the plane z = 0 that starts at `x_start` and is symmetric about y = 0."""

    x_start: float
    x_length: float
    y_length: float


@dataclass(frozen=True)
class Ellipse:
    """An ellipse in the plane z = 0 about the point (`x_centre`, 0)."""

    x_centre: float
    x_semi_axis: float
    y_semi_axis: float


@dataclass(frozen=True)
class Face:
    """A cut of no width: the shaft's metal inside `outline` and outside `holes`.

    The figures lie in the crack's own plane. If that slants, they are turned with it.
    """

    outline: Rectangle | Ellipse
    holes: tuple[Ellipse, ...] = ()


@dataclass(frozen=True)
class Prism:
    """A cut that removes metal: a figure of (x, z) `corners`, swept over |y| ≤ `half_length`.

    Attributes:
        arcs: For each side that is an arc, the number of its first corner, and a point on it.
    """

    corners: tuple[tuple[float, float], ...]
    half_length: float
    arcs: tuple[tuple[int, tuple[float, float]], ...] = ()


@dataclass(frozen=True)
class FrontCircle:
    """The circle of this `radius` about the shaft's axis, at z = 0."""

    radius: float


@dataclass(frozen=True)
class FrontLine:
    """The lines x = `x_mouth` − `depth` at z = ±`z_offset`, for |y| ≤ `half_length`."""

    x_mouth: float
    depth: float
    half_length: float
    z_offset: float = 0.0


@dataclass(frozen=True)
class FrontEllipse:
    """The curve (x − `x_centre`)² + (`aspect` y)² = `x_semi_axis`² at z = 0, for |y| ≤ `half_length`."""

    x_centre: float
    x_semi_axis: float
    aspect: float
    half_length: float
