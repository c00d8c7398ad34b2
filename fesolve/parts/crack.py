"""A crack or a notch, as the case file describes it. Its shape is in `geometry.cracks`."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.part import Part
from fesolve.parts.units import mm

# The one key that each shape needs besides the depth. No other shape may have it.
_SHAPE_KEYS = {"elliptical": "aspect", "v-notch": "opening_angle", "slot": "width"}
_WIDEST_OPENING = 150  # degrees
_STEEPEST_SLANT = 60  # degrees
_NEARLY_A_U = 0.01  # a slot's bottom that is narrower, in root radii, is left out
_COMPLIANCE_TOLERANCE = 1e-3  # a matrix typed to three or four digits passes


class Crack(Part):
    """A crack or a notch across the shaft.

    Each value is a text with its unit, or a bare number in the SI unit named here. An angle other
    than 0 needs its unit, and is held in rad.

    Attributes:
        position: The z of the middle of its mouth, in m.
        depth: From the surface that is there to its deepest point, in m. That may be a groove's
            root, a keyway's floor or a hub's seat. 0 is an intact shaft.
        angle: Where its mouth faces, from x towards y. At 0 its front runs along y.
        shape: "straight", "elliptical" or "circumferential" for a crack's front; "v-notch" or
            "slot" for a cut that removes material.
        slant: Of a straight or an elliptical crack: the turn of its plane about the radius through
            the middle of its mouth. A positive one turns y towards z, as a right-hand thread runs.
        aspect: Of an elliptical front: the depth over the semi-axis across it, a/c.
        opening_angle: Of a V-notch: the angle between its flanks.
        width: Of a slot, along the shaft, in m.
        root_radius: Of a V-notch's root, or of the corners of a slot's bottom, in m.
        breathing: How it opens as the shaft turns: always "open"; "switching" between open and
            shut; smoothly as a "cosine"; or by the "contact" of its faces.
        compliance: For the beam, in place of `depth`: the 6 × 6 jump in displacement and rotation
            per unit section load, in SI and the crack's axes, in the order Fx Fy Fz Mx My Mz.

    Raises:
        InputError: If a value is out of range, or a key does not belong to the shape.

    Example:
        >>> import fesolve
        >>> slot = fesolve.Crack(position="250 mm", depth="5 mm", shape="slot", width="2 mm")
        >>> slot.span
        (0.249, 0.251)
    """

    position: ranges.Position
    depth: ranges.Extent | None = None
    angle: ranges.Angle = 0.0
    shape: Literal["straight", "elliptical", "circumferential", "v-notch", "slot"] = "straight"
    slant: ranges.Angle = 0.0
    aspect: Annotated[units.Number, units.within(0.05, 2)] | None = None
    opening_angle: units.Angle | None = None
    width: ranges.Size | None = None
    root_radius: ranges.Bore = 0.0
    breathing: Literal["open", "switching", "cosine", "contact"] = "open"
    compliance: tuple[tuple[units.Number, ...], ...] | None = None

    @property
    def a(self) -> float:
        """The depth in m, by its symbol in fracture mechanics. 0 where a compliance stands for it."""
        return self.depth or 0.0

    @property
    def is_present(self) -> bool:
        """Whether it has a depth or a compliance, so that it weakens the shaft."""
        return bool(self.depth or self.compliance)

    @property
    def is_notch(self) -> bool:
        """Whether it removes material."""
        return self.shape in ("v-notch", "slot")

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last z of the middle of its mouth, in m. Only a notch's differ."""
        half_mouth = self.gap(self.a) / 2
        return self.position - half_mouth, self.position + half_mouth

    def gap(self, height: float) -> float:
        """Give the distance between a notch's faces at a `height` above its root, both in m.

        The root is an arc, which meets each flank at a tangent. A slot's flanks are parallel, and
        its two arcs have a flat bottom between them.
        """
        radius = self.root_radius
        flank = (self.opening_angle or 0.0) / 2
        bottom = (self.width or 0.0) - 2 * radius
        if bottom < _NEARLY_A_U * radius:
            bottom = 0.0
        arc_height = radius * (1 - math.sin(flank))
        up_the_arc = min(max(height, 0.0), arc_height)
        across_arc = math.sqrt(up_the_arc * (2 * radius - up_the_arc))
        across_flank = (height - up_the_arc) * math.tan(flank)
        return bottom + 2 * (across_arc + across_flank)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("depth", "compliance")
        self._check_shape_keys()
        self._check_slant()
        self._check_root_radius()
        if self.shape == "circumferential" and self.breathing != "open":
            raise InputError(
                f"'{self.breathing}' is for a crack on one side. A circumferential one is taken "
                "as open all round: remove the key.",
                "breathing",
            )
        if self.opening_angle is not None:
            _check_opening(math.degrees(self.opening_angle))
        if self.compliance is not None:
            _check_compliance(self.compliance)
        return self

    def _check_shape_keys(self) -> None:
        for shape, key in _SHAPE_KEYS.items():
            is_given = getattr(self, key) is not None
            if self.shape == shape and not is_given:
                raise InputError(f"is missing. The shape '{shape}' needs it.", key)
            if self.shape != shape and is_given:
                raise InputError(
                    f"belongs to the shape '{shape}', not '{self.shape}'. Remove it.", key
                )

    def _check_slant(self) -> None:
        if self.slant and (self.shape not in ("straight", "elliptical") or self.compliance):
            raise InputError(
                "belongs to a straight or an elliptical crack that has a depth. Remove it.", "slant"
            )
        degrees = math.degrees(self.slant)
        if round(abs(degrees), 4) > _STEEPEST_SLANT:
            raise InputError(
                f"{degrees:g} deg must be from -{_STEEPEST_SLANT} to {_STEEPEST_SLANT}.", "slant"
            )

    def _check_root_radius(self) -> None:
        if self.root_radius and not self.is_notch:
            raise InputError(
                f"belongs to the shapes 'v-notch' and 'slot', not '{self.shape}'. Remove it.",
                "root_radius",
            )
        if self.width and self.root_radius > self.width / 2 * (1 + 1e-6):
            raise InputError(
                f"{mm(self.root_radius)} is too large. Half of the width, {mm(self.width / 2)}, "
                "makes a U.",
                "root_radius",
            )


def _check_opening(degrees: float) -> None:
    if not 0 < round(degrees, 4) <= _WIDEST_OPENING:
        raise InputError(
            f"{degrees:g} deg must be above 0 and at most {_WIDEST_OPENING}.", "opening_angle"
        )


def _check_compliance(rows: tuple[tuple[float, ...], ...]) -> None:
    """Refuse a matrix that no elastic crack could have."""
    import numpy as np

    if [len(row) for row in rows] != [6] * 6:
        raise InputError("must be 6 rows of 6, in the order Fx Fy Fz Mx My Mz.", "compliance")

    # The terms have mixed units, so they are compared after scaling the diagonal to 1.
    matrix = np.array(rows)
    scale = np.sqrt(np.maximum(np.abs(matrix.diagonal()), 1e-100))
    scaled = matrix / np.outer(scale, scale)

    asymmetry = np.abs(scaled - scaled.T).max()
    least_eigenvalue = np.linalg.eigvalsh(scaled)[0]
    if asymmetry > _COMPLIANCE_TOLERANCE or least_eigenvalue < -_COMPLIANCE_TOLERANCE:
        raise InputError(
            "must be symmetric and positive semi-definite, or the crack would give out energy.",
            "compliance",
        )
