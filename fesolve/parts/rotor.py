"""The shaft's segments, discs and sleeves. Every `position` is z in m from the shaft's first end."""

import itertools
import math
from typing import Any, Self

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.disc_profile import Outline, read_outline
from fesolve.parts.fit import Fitted
from fesolve.parts.part import Part
from fesolve.parts.substances import Material
from fesolve.parts.units import mm

THINNEST_WALL = 1e-5  # of the diameter
MOST_SLICES = 12  # of a loose sleeve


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


class Disc(Fitted):
    """A disc on the shaft: part of the solid, or a rigid body fixed to one section.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of its mid-plane, or that from which its `profile` is measured, in m.
        diameter: Its outer diameter, in m. Give this and `width`, or a `profile`, or only a `mass`.
        width: Its length along the axis, in m.
        profile: The outline of its section as [r, z] points in m, for a hub, a web and a rim. It is
            closed by itself, and what lies inside the shaft is left out.
        mass: In kg, without the shaft inside it. By default it follows from the shape. Given for a
            solid disc, it rescales the density.
        rigid: Whether it is a rigid body, which does not stiffen the shaft and whose shape only
            wets the liquid. A disc without a shape is always rigid, and so is a loose one.
        diametral_inertia: Of a rigid disc, about a diameter, in kg·m². By default from the shape.
        polar_inertia: Of a rigid disc, about the axis, in kg·m². By default from the shape.
        material: A `Material`, or a built-in one's name. By default the case's.
        fit: "integral", of one piece with the shaft; "shrunk"; or "loose", which adds only inertia.
        interference: Of a shrunk fit, on the diameter, in m.
        roughness: Ra of each surface of that fit, in m. By default 0.8 µm.
        contact_stiffness: Of a shrunk fit, in N/m³, in place of the interference.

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
    profile: Outline | None = None
    mass: ranges.Mass | None = None
    rigid: bool = False
    diametral_inertia: ranges.Inertia | None = None
    polar_inertia: ranges.Inertia | None = None
    material: Material | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The z of its two faces, in m. They coincide if it has no shape."""
        half_width = (self.width or 0.0) / 2
        offsets = [z for _, z in self.profile] if self.profile else [-half_width, half_width]
        return (
            ranges.to_nanometre(self.position + min(offsets)),
            ranges.to_nanometre(self.position + max(offsets)),
        )

    @property
    def is_integral(self) -> bool:
        """Whether it is of one piece with the shaft."""
        return self.fit == "integral" and not self.rigid

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = super()._complete(values)
        if "profile" in values:
            values = values | _sizes_of_profile(values)
        if values.get("fit") == "loose":
            return values | {"rigid": True}
        if "diameter" in values:
            return values
        return {"rigid": True} | values

    @model_serializer(mode="wrap")
    def _without_implied_keys(self, dump: SerializerFunctionWrapHandler) -> Any:
        """Leave out what the profile or the fit implies, so that it follows when they change."""
        values = dump(self)
        implied = []
        if self.profile:
            implied += ["diameter", "width"]
        if self.fit == "loose":
            implied.append("rigid")
        return {key: value for key, value in values.items() if key not in implied}

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        """Require the keys of either a solid disc or a rigid one."""
        has_shape = self.diameter is not None
        if has_shape != (self.width is not None):
            raise InputError("give both 'diameter' and 'width', or neither and a 'mass'.")
        if not has_shape and (self.mass is None or not self.rigid):
            raise InputError("give 'diameter' and 'width', or the 'mass' of a rigid disc.")
        if self.rigid and self.fit == "shrunk":
            raise InputError(
                "a shrunk disc is elastic. Give it a shape, and remove rigid = true.", "fit"
            )
        if self.rigid:
            return self

        if self.diametral_inertia is not None or self.polar_inertia is not None:
            raise InputError(
                "a solid disc's inertias follow from its shape. Remove them, or add rigid = true."
            )
        if self.mass == 0:
            raise InputError("a solid disc needs a mass above 0. Or add rigid = true.", "mass")
        return self


def _sizes_of_profile(values: dict[str, Any]) -> dict[str, Any]:
    """Read a disc's profile, and find the diameter and the width that enclose it."""
    for key in ("diameter", "width"):
        if key in values:
            raise InputError("follows from the profile. Remove one or the other.", key)
    outline = read_outline(values["profile"])
    radii, offsets = zip(*outline)
    return {"profile": outline, "diameter": 2 * max(radii), "width": max(offsets) - min(offsets)}


class Sleeve(Fitted):
    """A tube on the shaft, whose bore is the shaft's surface. One `[[sleeve]]` table.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of its middle, in m.
        length: Along the axis, in m.
        diameter: Its outer diameter, in m.
        material: A `Material`, or a built-in one's name. By default the case's.
        fit: "integral", of one piece with the shaft; "shrunk"; or "loose", which adds only inertia.
        interference: Of a shrunk fit, on the diameter, in m.
        roughness: Ra of each surface of that fit, in m. By default 0.8 µm.
        contact_stiffness: Of a shrunk fit, in N/m³, in place of the interference.

    Raises:
        InputError: If a value is out of range, or the keys do not belong to the fit.

    Example:
        >>> import fesolve
        >>> fesolve.Sleeve(position=0.1, length="60 mm", diameter="36 mm", interference="20 um").fit
        'shrunk'
    """

    position: ranges.Position
    length: ranges.Size
    diameter: ranges.Size
    material: Material | None = None

    def as_discs(self) -> list[Disc]:
        """Give it as the models take it: one long disc or, if it is loose, a row of rigid ones.

        Those are no longer than their diameter, so that their mass follows the shaft as it bends.
        """
        count = 1
        if self.fit == "loose":
            count = min(math.ceil(self.length / self.diameter), MOST_SLICES)
        first = self.position - self.length / 2
        faces = [ranges.to_nanometre(first + k * self.length / count) for k in range(count + 1)]
        shared = {key: getattr(self, key) for key in (*Fitted.model_fields, "diameter", "material")}
        return [
            Disc.model_construct(
                position=(z0 + z1) / 2, width=z1 - z0, rigid=self.fit == "loose", **shared
            )
            for z0, z1 in itertools.pairwise(faces)
        ]
