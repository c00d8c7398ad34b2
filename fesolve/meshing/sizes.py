"""Fields of cell size: small at a feature, and growing in proportion to the distance from it.

Each is handed to Gmsh as a formula in x, y and z. `size_rules` chooses the features and their sizes.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol

from fesolve.geometry import Ring
from fesolve.geometry.cracks import Cut
from fesolve.geometry.cracks.primitives import FrontCircle, FrontEllipse, FrontLine
from fesolve.meshing.frame import Frame

UNKNOWNS_PER_CUBE = 18  # in a cube whose edge is the cell size
FORMULA_DIGITS = 10  # decimal places of a number in a formula
RADIUS = "Sqrt(x*x+y*y)"  # Gmsh's formula for the distance from the axis
MOUTH_STRIPS = 100  # a crack's face is cut into so many, to find where its mouth ends
ON_THE_SURFACE = 0.999  # of the shaft's radius


def number(value: float) -> str:
    """A number for Gmsh's formulas, in brackets since they do not take two signs in a row."""
    return f"({value:.{FORMULA_DIGITS}f})"


def beyond(variable: str, low: float, high: float) -> str:
    """Gmsh's formula for how far `variable` lies outside the interval from `low` to `high`."""
    start = number(low)
    end = number(high)
    return f"((Abs({variable}-{start})+Abs({variable}-{end})-{end}+{start})/2)"


def growing(size: float, growth: float, *offsets: str) -> str:
    """Gmsh's formula for a size that grows with the distance from a place: size + growth · distance.

    Args:
        size: At that place, in the model's unit.
        growth: The rise of the size per unit distance.
        offsets: The formulas for the perpendicular components of the distance.
    """
    squares = "+".join(f"{offset}^2" for offset in offsets)
    return f"{number(size)}+{growth}*Sqrt({squares})"


def own_axes(frame: Frame, angle: float, position: float) -> tuple[str, str, str]:
    """Gmsh's formulas for x, y and z in axes at an `angle` in rad and a `position` in m."""
    cos = number(math.cos(angle - frame.turn))
    sin = number(math.sin(angle - frame.turn))
    return f"{cos}*x+{sin}*y", f"({cos}*y-{sin}*x)", f"z-{number(position / frame.unit)}"


class Feature(Protocol):
    """A dataclass that asks for a cell `size` in m at some place."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def size(self) -> float:
        """The size at that place."""

    def formula(self, frame: Frame, growth: float) -> str:
        """Gmsh's formula for the size, plus `growth` times the distance from the place."""

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³ round the place."""


@dataclass(frozen=True)
class Band:
    """A `size` that holds over intervals of `r` and `z`, which may shrink to a circle. All in m."""

    r: tuple[float, float]
    z: tuple[float, float]
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from the band."""
        return self._formula(RADIUS, frame.unit, growth)

    def half_plane_formula(self, unit: float, growth: float) -> str:
        """Like `formula`, for a mesh of the half-plane, whose x is r in multiples of `unit` (m)."""
        return self._formula("x", unit, growth)

    def _formula(self, radius: str, unit: float, growth: float) -> str:
        radial = beyond(radius, self.r[0] / unit, self.r[1] / unit)
        axial = beyond("z", self.z[0] / unit, self.z[1] / unit)
        return growing(self.size / unit, growth, radial, axial)

    def cubes(self, growth: float) -> float:
        """Estimate how many cubes of the local cell size the band needs, which is ∫ dV/size³.

        They lie inside it, over its surface and round its edges, where the size rises by `growth`
        times the distance.
        """
        inner, outer = self.r
        length = self.z[1] - self.z[0]
        end_area = math.pi * (outer**2 - inner**2)
        surface = 2 * end_area + math.tau * (inner + outer) * length
        inside = end_area * length / self.size**3
        # Half of what surrounds a band is outside the mesh, or belongs to another band.
        over_surface = surface / (2 * growth * self.size**2) / 2
        round_edges = 2 * math.tau * outer / (growth**2 * self.size)
        return inside + over_surface + round_edges


def ring_band(ring: Ring, size: float) -> Band:
    """A `size` in m that holds throughout a ring."""
    return Band((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size)


def circle_band(r: float, z: float, size: float) -> Band:
    """A `size` that holds on the circle through (r, z). All are in m."""
    return Band((r, r), (z, z), size)


@dataclass(frozen=True)
class Front:
    """A `size` in m along a crack's front, or along both corners of a slot."""

    cut: Cut
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from the front."""
        unit = frame.unit
        x, y, z = _crack_axes(self.cut, frame)
        curve = self.cut.shape.front_curve()
        if isinstance(curve, FrontCircle):
            across = f"({RADIUS}-{number(curve.radius / unit)})"
            return growing(self.size / unit, growth, across, f"({z})")
        if isinstance(curve, FrontLine):
            across = _across_line(curve, x, unit)
            off_plane = f"(Abs({z})-{number(curve.z_offset / unit)})"
        else:
            across = _across_ellipse(curve, x, y, unit)
            off_plane = f"({z})"
        past_ends = beyond(y, -curve.half_length / unit, curve.half_length / unit)
        return growing(self.size / unit, growth, across, off_plane, past_ends)

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³ round the front, whose length is taken as that of two chords."""
        start, middle, end = (self.cut.shape.front_point(along) for along in (-1.0, 0.0, 1.0))
        length = math.dist(start, middle) + math.dist(middle, end)
        if self.cut.shape.is_round:
            length = math.tau * self.cut.shape.tip
        return math.pi * length / (growth**2 * self.size)


@dataclass(frozen=True)
class Mouth:
    """A `size` in m along the mouth of a crack, where a hub holds it shut as a second front."""

    cut: Cut
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from the mouth."""
        radius = self.cut.section.outer / frame.unit
        x, _, z = _crack_axes(self.cut, frame)
        off_surface = f"({RADIUS}-{number(radius)})"
        past_ends = beyond(x, self._x_of_ends / frame.unit, radius)
        return growing(self.size / frame.unit, growth, off_surface, f"({z})", past_ends)

    @property
    def _x_of_ends(self) -> float:
        """The x in m, in the crack's own axes, at which the mouth ends on the shaft's surface."""
        near_surface = ON_THE_SURFACE * self.cut.section.outer
        strips = self.cut.patches(MOUTH_STRIPS)
        at_mouth = [strip.x for strip in strips if math.hypot(strip.x, strip.high) > near_surface]
        return min(at_mouth, default=strips[-1].x)

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³ round the mouth."""
        radius = self.cut.section.outer
        length = 2 * radius * math.acos(self._x_of_ends / radius)
        return math.pi * length / (growth**2 * self.size)


def _crack_axes(cut: Cut, frame: Frame) -> tuple[str, str, str]:
    """The formulas for the crack's own x and y, and for the distance from its plane."""
    x, y, z = own_axes(frame, cut.crack.angle, cut.crack.position)
    if cut.shape.slope:
        z = f"({z}-{number(cut.shape.slope)}*{y})*{number(math.cos(cut.crack.slant))}"
    return x, y, z


def _across_line(line: FrontLine, x: str, unit: float) -> str:
    """The formula for the distance from a straight front, in the crack's plane."""
    return f"({x}-{number(line.x_mouth / unit)}+{number(line.depth / unit)})"


def _across_ellipse(ellipse: FrontEllipse, x: str, y: str, unit: float) -> str:
    """The formula for the distance from an elliptical front, to first order.

    On the ellipse, f = √(x² + aspect² y²) equals its semi-axis a along x. So the distance from it
    is about (f − a)/|∇f|.
    """
    from_centre = f"({x}-{number(ellipse.x_centre / unit)})"
    stretch = number(ellipse.aspect**2)
    # The small term keeps the quotient finite at the centre.
    level = f"Sqrt({from_centre}^2+{stretch}*{y}^2+1e-12)"
    slope_times_level = f"Sqrt({from_centre}^2+{stretch}^2*{y}^2+1e-12)"
    return f"(({level}-{number(ellipse.x_semi_axis / unit)})*{level}/{slope_times_level})"


@dataclass(frozen=True)
class Sizes:
    """All the `features` of one mesh. Sizes rise by `growth` times the distance from each."""

    features: list[Feature]
    growth: float

    def refined(self, factor: float) -> "Sizes":
        """The same with the size at every point divided by `factor`."""
        features = [replace(feature, size=feature.size / factor) for feature in self.features]
        return Sizes(features, self.growth / factor)

    def formulas(self, frame: Frame) -> list[str]:
        """One formula for each feature. The least of them is the cell size."""
        return [feature.formula(frame, self.growth) for feature in self.features]

    @property
    def unknowns(self) -> float:
        """An estimate of the mesh's unknowns, good to a factor of about two."""
        return UNKNOWNS_PER_CUBE * sum(feature.cubes(self.growth) for feature in self.features)
