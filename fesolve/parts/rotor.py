"""The shaft's segments and its discs. Every `position` is z in m from the shaft's first end.

The supports and the cracks have modules of their own, and their names are passed on here.
"""

from typing import Any, Self

from pydantic import model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.part import Part
from fesolve.parts.substances import Material
from fesolve.parts.units import mm

THINNEST_WALL = 1e-5  # of the diameter


class Segment(Part):
    """A length of shaft: a cylinder, or a cone if an end value differs. One `[[shaft]]` table.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        length: Along the axis, in m.
        diameter: The outer diameter at its start, in m.
        bore: The inner diameter at its start, in m. 0 is a solid shaft.
        end_diameter: The outer diameter at its end, in m. By default that at its start.
        end_bore: The inner diameter at its end, in m. By default that at its start.
        material: A `Material`, or a built-in one's name. By default the case's.

    Raises:
        InputError: If a value is out of range, or the bore leaves no wall.

    Example:
        >>> import fesolve
        >>> tube = fesolve.Segment(length="0.4 m", diameter="20 mm", bore="0.5 in")
        >>> tube.bore
        0.0127
    """

    length: ranges.Size
    diameter: ranges.Size
    bore: ranges.Bore = 0.0
    end_diameter: ranges.Size | None = None
    end_bore: ranges.Bore | None = None
    material: Material | None = None

    @property
    def outer(self) -> tuple[float, float]:
        """The outer radius at the start and at the end, in m."""
        end_diameter = self.diameter if self.end_diameter is None else self.end_diameter
        return self.diameter / 2, end_diameter / 2

    @property
    def inner(self) -> tuple[float, float]:
        """The bore's radius at the start and at the end, in m."""
        end_bore = self.bore if self.end_bore is None else self.end_bore
        return self.bore / 2, end_bore / 2

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        for key, inner, outer in zip(("bore", "end_bore"), self.inner, self.outer):
            if outer - inner < THINNEST_WALL * 2 * outer:
                raise InputError(
                    f"{mm(2 * inner)} leaves no wall. Make it less than {mm(2 * outer)}.", key
                )
        return self


class Disc(Part):
    """A disc on the shaft: part of the solid, or a rigid body fixed to one section.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of its mid-plane, in m.
        diameter: Its outer diameter, in m. Give this and `width`, or neither and a `mass`.
        width: Its length along the axis, in m.
        mass: In kg, without the shaft inside it. By default it follows from the shape. Given for a
            solid disc, it rescales the density.
        rigid: Whether it is a rigid body, which does not stiffen the shaft and whose shape only
            wets the liquid. A disc without a shape is always rigid.
        diametral_inertia: Of a rigid disc, about a diameter, in kg·m². By default from the shape.
        polar_inertia: Of a rigid disc, about the axis, in kg·m². By default from the shape.
        material: A `Material`, or a built-in one's name. By default the case's.

    Raises:
        InputError: If a value is out of range, or the keys describe neither kind of disc.

    Example:
        >>> import fesolve
        >>> fesolve.Disc(position="300 mm", diameter="150 mm", width="20 mm").span
        (0.29, 0.31)
        >>> fesolve.Disc(position="300 mm", mass="2 kg", polar_inertia=0.004).rigid
        True
    """

    position: ranges.Position
    diameter: ranges.Size | None = None
    width: ranges.Size | None = None
    mass: ranges.Mass | None = None
    rigid: bool = False
    diametral_inertia: ranges.Inertia | None = None
    polar_inertia: ranges.Inertia | None = None
    material: Material | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The z of its two faces, in m. They coincide if it has no shape."""
        half_width = (self.width or 0.0) / 2
        return (
            ranges.to_nanometre(self.position - half_width),
            ranges.to_nanometre(self.position + half_width),
        )

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "diameter" in values:
            return values
        return {"rigid": True} | values

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        has_shape = self.diameter is not None
        if has_shape != (self.width is not None):
            raise InputError("give both 'diameter' and 'width', or neither and a 'mass'.")
        if not has_shape and (self.mass is None or not self.rigid):
            raise InputError("give 'diameter' and 'width', or the 'mass' of a rigid disc.")
        if self.rigid:
            return self

        if self.diametral_inertia is not None or self.polar_inertia is not None:
            raise InputError(
                "a solid disc's inertias follow from its shape. Remove them, or add rigid = true."
            )
        if self.mass == 0:
            raise InputError("a solid disc needs a mass above 0. Or add rigid = true.", "mass")
        return self
