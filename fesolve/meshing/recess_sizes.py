"""The cell sizes that a keyway or a hole needs. Lengths are in m."""

import math
from dataclasses import dataclass

from fesolve.geometry.recesses import KeywayRecess, Recess
from fesolve.meshing.frame import Frame
from fesolve.meshing.sizes import Feature, beyond, growing, number, own_axes

# In a mesh of normal quality.
IN_A_HOLE = 0.55  # of its radius
ALONG_A_KEYWAY = 0.4  # of its width, or of twice its depth if that is less
AT_AN_END = 0.22  # likewise
ALONG_A_ROOT = 2.5  # of its radius; longer cells fold as they are curved into it


@dataclass(frozen=True)
class Box:
    """A `size` that holds over intervals of `x`, `y` and `z` in the axes of a `recess`."""

    recess: Recess
    x: tuple[float, float]
    y: tuple[float, float]
    z: tuple[float, float]
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from the box."""
        axes = own_axes(frame, self.recess.angle, self.recess.position)
        offsets = [
            beyond(axis, low / frame.unit, high / frame.unit)
            for axis, (low, high) in zip(axes, (self.x, self.y, self.z))
        ]
        return growing(self.size / frame.unit, growth, *offsets)

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³, within the box and in one layer of `size`/`growth` round it."""
        extents = (high - low + self.size / growth for low, high in (self.x, self.y, self.z))
        return math.prod(extents) / self.size**3


@dataclass(frozen=True)
class Root:
    """A `size` along the corners between the floor of a `keyway` and its sides."""

    keyway: KeywayRecess
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from those corners."""
        keyway = self.keyway
        unit = frame.unit
        x, y, z = own_axes(frame, keyway.angle, keyway.position)
        into_end = beyond(z, -keyway.half_straight / unit, keyway.half_straight / unit)
        half_width = number(keyway.half_width / unit)
        height = f"({x}-{number(keyway.core / unit)})"
        off_side = f"(Abs({y})-{half_width})"
        if keyway.part.ends == "round":
            off_round_side = f"(Sqrt({y}^2+{into_end}^2)-{half_width})"
            offsets = [height, off_round_side]
        elif keyway.part.ends == "runout":
            cutter = number(keyway.part.cutter_radius / unit)
            off_rim = f"(Sqrt(({height}-{cutter})^2+{into_end}^2)-{cutter})"
            offsets = [off_rim, off_side]
        else:
            offsets = [height, off_side, into_end]
        return growing(self.size / unit, growth, *offsets)

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³ round both corners."""
        first, last = self.keyway.span
        length = 2 * (last - first + self.keyway.half_width)
        return math.pi * length / (growth**2 * self.size)


def recess_features(recess: Recess, scale: float) -> list[Feature]:
    """List the sizes round a keyway or a hole, each multiplied by `scale`."""
    across = (-recess.half_width, recess.half_width)
    if not isinstance(recess, KeywayRecess):
        size = scale * IN_A_HOLE * recess.half_width
        return [Box(recess, (-recess.radius, recess.radius), across, across, size)]

    keyway = recess.part
    extent = min(keyway.width, 2 * keyway.depth)
    extent = max(extent, keyway.width / 3)  # a shallow flat concentrates little stress
    along_root = scale * ALONG_A_KEYWAY * extent
    if keyway.root_radius:
        along_root = min(along_root, min(scale, 1.0) * ALONG_A_ROOT * keyway.root_radius)
    features: list[Feature] = [Root(recess, along_root)]
    if keyway.ends != "runout":
        height = (recess.core, recess.radius)
        for side in (-1, 1):
            first, last = sorted((side * recess.half_straight, side * keyway.length / 2))
            features.append(Box(recess, height, across, (first, last), scale * AT_AN_END * extent))
    return features
