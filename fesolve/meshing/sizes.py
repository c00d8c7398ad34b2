"""Cell sizes: small at each feature, and growing with the distance from it."""

import itertools
import math
import os
from dataclasses import dataclass, replace
from pathlib import Path

from fesolve.errors import OutOfReach
from fesolve.geometry import Ring
from fesolve.geometry.cracks import Cut
from fesolve.meshing.layout import Layout
from fesolve.parts.settings import MeshSettings

SCALE = {"coarse": 1.5, "normal": 1.0, "fine": 2 / 3}
ROUND = 0.35  # of a diameter: nine curved edges miss a circle's area by 0.05 %
GROWTH = 0.6
MOST_UNKNOWNS = 10_000_000
BYTES_PER_UNKNOWN = 8_000  # matrices, factors and modes together


def number(value: float) -> str:
    return f"({value:.10f})"


def beyond(variable: str, low: float, high: float) -> str:
    """Gmsh's formula for how far `variable` lies outside an interval."""
    a, b = number(low), number(high)
    return f"((Abs({variable}-{a})+Abs({variable}-{b})-{b}+{a})/2)"


@dataclass(frozen=True)
class Band:
    """A size in m that holds in a ring of r and z, which may be as thin as a circle."""

    r: tuple[float, float]
    z: tuple[float, float]
    size: float

    def formula(self, unit: float, growth: float) -> str:
        r = beyond("Sqrt(x*x+y*y)", self.r[0] / unit, self.r[1] / unit)
        z = beyond("z", self.z[0] / unit, self.z[1] / unit)
        return f"{number(self.size / unit)}+{growth}*Sqrt({r}^2+{z}^2)"

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³, inside the band and around it."""
        (r0, r1), (z0, z1), h = self.r, self.z, self.size
        ring = math.pi * (r1**2 - r0**2)
        skin = (2 * ring + math.tau * (r0 + r1) * (z1 - z0)) / (2 * growth * h**2)
        return ring * (z1 - z0) / h**3 + skin / 2 + math.tau * r1 * 2 / (growth**2 * h)


@dataclass(frozen=True)
class Front:
    """A size in m along a crack's front, or along both corners of a slot."""

    cut: Cut
    size: float

    def formula(self, unit: float, growth: float, turn: float) -> str:
        crack, R = self.cut.crack, self.cut.section.outer
        cos, sin = number(math.cos(crack.angle - turn)), number(math.sin(crack.angle - turn))
        x, y = f"({cos}*x+{sin}*y-{number(R / unit)})", f"({cos}*y-{sin}*x)"
        half = self.cut.half_front / unit
        z = f"(Abs(z-{number(crack.position / unit)})-{number((crack.width or 0.0) / 2 / unit)})"
        across = f"({x}+{number(crack.a / unit)})"
        if crack.aspect:
            # The ellipse's level function over its slope.
            k2 = number(crack.aspect**2)
            level = f"Sqrt({x}^2+{k2}*{y}^2+1e-12)"
            slope = f"Sqrt({x}^2+{k2}^2*{y}^2+1e-12)"
            across = f"(({level}-{number(crack.a / unit)})*{level}/{slope})"
        distance = f"Sqrt({across}^2+{z}^2+{beyond(y, -half, half)}^2)"
        return f"{number(self.size / unit)}+{growth}*{distance}"

    def cubes(self, growth: float) -> float:
        length = 2 * math.hypot(
            self.cut.half_front, self.cut.front(self.cut.half_front) - self.cut.tip
        )
        return math.pi * length / (growth**2 * self.size)


@dataclass(frozen=True)
class Sizes:
    bands: list[Band]
    fronts: list[Front]
    growth: float

    def formulas(self, unit: float, turn: float) -> list[str]:
        """For a model in lengths of `unit` whose x axis lies at the angle `turn`."""
        return [band.formula(unit, self.growth) for band in self.bands] + [
            front.formula(unit, self.growth, turn) for front in self.fronts
        ]

    @property
    def unknowns(self) -> float:
        """An estimate, good to a factor of about two."""
        features: list[Band | Front] = [*self.bands, *self.fronts]
        return 18 * sum(feature.cubes(self.growth) for feature in features)


def plan_sizes(layout: Layout, settings: MeshSettings) -> Sizes:
    """Choose the sizes, or refuse a mesh that would not fit in memory."""
    scale = SCALE[settings.quality]
    bands = [band for ring in layout.shaft for band in _shaft_bands(ring, scale, settings.size)]
    for ring in layout.rotor[len(layout.shaft) :]:
        rim, width = ring.outer[0], ring.z1 - ring.z0
        size = scale * min(
            0.4 * rim, max(2 * width, 0.1 * rim), 2 * _chord(rim, rim - ring.inner[0])
        )
        bands.append(_band(ring, min(size, settings.size or size)))
    bands += _corners(layout, scale)
    if layout.tank:
        bands += _liquid_bands(layout, scale)
    fronts = [
        Front(cut, settings.front_size or scale * front_size(cut)) for cut in layout.cuts.values()
    ]
    finer = settings.refinement
    sizes = Sizes(
        [replace(band, size=band.size / finer) for band in bands],
        [replace(front, size=front.size / finer) for front in fronts],
        GROWTH * scale**0.5 / finer,
    )
    _check_memory(sizes.unknowns, settings)
    return sizes


def _band(ring: Ring, size: float) -> Band:
    return Band((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size)


def _chord(radius: float, gap: float) -> float:
    """The longest edge on a circle that stays well clear of another circle `gap` away."""
    return 1.1 * math.sqrt(radius * gap)


def _slices(ring: Ring) -> list[Ring]:
    """A cone in pieces over which its radius changes little."""
    count = 1 + int(4 * abs(math.log(ring.outer[1] / ring.outer[0])))
    ends = [ring.z0 + (ring.z1 - ring.z0) * i / count for i in range(count + 1)]
    return [ring.between(z0, z1) for z0, z1 in itertools.pairwise(ends)]


def _shaft_bands(whole: Ring, scale: float, given: float | None) -> list[Band]:
    bands = []
    for ring in _slices(whole):
        radius = min(ring.outer)
        wall = min(outer - inner for inner, outer in zip(ring.inner, ring.outer))
        chord = _chord(radius, wall)
        size = min(given, 1.5 * chord) if given else scale * min(ROUND * 2 * radius, chord)
        size = min(size, 0.86 * radius)  # with fewer than eight edges a section is not round
        bands.append(_band(ring, size))
        bore = max(ring.inner)
        if 0 < bore < size:
            bands.append(Band((0.0, bore), (ring.z0, ring.z1), bore * min(scale, 1.2)))
    return bands


def _corners(layout: Layout, scale: float) -> list[Band]:
    """Circles where stress is singular: shoulders, the roots of discs, and clamps."""
    circles = set()
    for left, right in itertools.pairwise(layout.shaft):
        if abs(left.outer[1] - right.outer[0]) > 0.02 * right.outer[0]:
            circles.add((min(left.outer[1], right.outer[0]), right.z0))
    ends = (layout.shaft[0].z0, layout.shaft[-1].z1)
    for ring in layout.discs:
        circles |= {(r, z) for r, z in zip(ring.inner, (ring.z0, ring.z1)) if z not in ends}
    bands = [Band((r, r), (z, z), scale * r / 9) for r, z in sorted(circles)]
    for z in layout.clamps:
        r = min(ring.radii(z)[1] for ring in layout.shaft if ring.z0 <= z <= ring.z1)
        bands.append(Band((r, r), (z, z), scale * r / 5))
    return bands


def _liquid_bands(layout: Layout, scale: float) -> list[Band]:
    tank = layout.tank
    assert tank is not None
    depth = tank.bottom - tank.top
    size = scale * min(0.5 * tank.radius, max(0.5 * depth, 0.1 * tank.radius))
    bands = [Band((0.0, tank.radius), (tank.top, tank.bottom), size)]
    wet = [ring for ring in layout.rotor if ring.z1 > tank.top and ring.z0 < tank.bottom]
    for ring in wet:
        radius = max(ring.outer)
        chord = min(scale, 1.2) * _chord(radius, tank.radius - radius)
        if chord < size:
            span = (max(ring.z0, tank.top), min(ring.z1, tank.bottom))
            bands.append(Band((radius, tank.radius), span, chord))
        # The flow is singular round an edge that stands out into it.
        for r, z, side in zip(ring.outer, (ring.z0, ring.z1), (-1e-9, 1e-9)):
            beside = [o.radii(z)[1] for o in wet if o.z0 <= z + side <= o.z1]
            covered = any(o.z0 < z - side < o.z1 and o.radii(z)[1] > 1.01 * r for o in wet)
            if tank.top < z < tank.bottom and not covered and max(beside, default=0) < 0.8 * r:
                bands.append(Band((r, r), (z, z), scale * r / 8))
    return bands


def front_size(cut: Cut) -> float:
    diameter, a = 2 * cut.section.outer, cut.crack.a
    size = min(diameter / 50, a / 8, (diameter - a) / 16, cut.semi_axis / 8)
    if cut.section.inner:
        size = min(size, max((cut.section.outer - cut.section.inner) / 8, diameter / 150))
    # A slot has no quarter points to help it.
    return 0.7 * size if cut.crack.shape == "slot" else size


def _memory() -> float:
    """Bytes that this process may use, within a container's limit if there is one."""
    total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            total = min(total, int(Path("/sys/fs/cgroup", name).read_text()))
        except (OSError, ValueError):
            continue
    return total


def _check_memory(unknowns: float, settings: MeshSettings) -> None:
    # Fill-in makes the factors grow a little faster than the mesh.
    needed = unknowns * BYTES_PER_UNKNOWN * max(1.0, unknowns / 2e5) ** 0.25
    if needed > _memory() or unknowns > MOST_UNKNOWNS:
        given = [f"mesh.{key}" for key in ("size", "front_size") if getattr(settings, key)]
        remedy = f"Enlarge {' or '.join(given)}" if given else "Set mesh.quality = 'coarse'"
        remedy = "Lower mesh.refinement" if settings.refinement > 1 else remedy
        raise OutOfReach(
            f"would have about {unknowns:.1e} unknowns and need {needed / 1e9:,.0f} GB. This machine "
            f"has {_memory() / 1e9:.0f} GB of memory, and the limit is {MOST_UNKNOWNS:.0e} unknowns. "
            f"{remedy}, or use --model beam.",
            "mesh",
        )
