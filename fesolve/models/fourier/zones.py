"""Which lengths of the rotor are solved in 3D, and each as a small rotor of its own."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.geometry import Section
from fesolve.geometry.cracks import cuts
from fesolve.geometry.seats import seats
from fesolve.parts.crack import Crack
from fesolve.parts.rotor import Disc, Segment
from fesolve.parts.settings import MeshSettings
from fesolve.parts.substances import Material
from fesolve.parts.support import Support

Span = tuple[float, float]  # the first and the last z in m

# Lengths in radii of the shaft there.
ARM = 1.15  # from a crack to its zone's end, where what is left of its disturbance is smooth
CLEAR_OF_STEP = 0.6  # a zone ends no nearer to a shoulder, a disc or a clamp,
CLEAR_OF_EDGE = 0.15  # and no nearer to any other edge of the mesh
LEAST_GAP = 0.3  # between two cracks, for a load to enter between them

# A crack in a wall of thickness t reaches far in the harmonics up to this many times √(R/t).
HARMONICS_IN_A_WALL = 1.6
FEWEST_HARMONICS = 2
MOST_HARMONICS = 12
DIGITS = 5  # of the lengths in a zone, so that like zones share one solution despite round-off


@dataclass(frozen=True)
class Zone:
    """A length of the rotor with one or more cracks.

    Attributes:
        span: Its first and last z in m.
        cracks: Their numbers in the case.
        clamps: The z in m of the clamps within it.
        interfaces: The z in m of the sections through which loads enter: its ends, unless they are
            clamped, and one between any two cracks.
        section: The shaft's at the first crack. Its radius and material are the `piece`'s units.
        angle: That of the first crack in rad. It is the `piece`'s x axis.
        highest_harmonic: Of the loads on the interfaces.
        piece: The zone alone, as a rotor in those units and axes. Its 3D solution depends on no
            more, so it holds wherever such a crack stands.
    """

    span: Span
    cracks: tuple[int, ...]
    clamps: tuple[float, ...]
    interfaces: tuple[float, ...]
    section: Section
    angle: float
    highest_harmonic: int
    piece: Case

    def local(self, z: float) -> float:
        """A z of the rotor as one of the `piece`."""
        return _local(z, self.span, self.section)


def plan_zones(case: Case, cracks: Iterable[int] | None = None, arm: float = ARM) -> list[Zone]:
    """The zones of some `cracks`, by default all, in order along the shaft. Zones that meet merge.

    Each reaches at least `arm` radii past its cracks.

    Raises:
        OutOfReach: If a zone has a clamp on both sides of a crack.
    """
    obstacles = _obstacles(case)
    reaches = []
    for index in cuts(case) if cracks is None else cracks:
        crack = case.crack[index]
        reach = arm * geometry.section_at(case, crack.position).outer
        first = _clear_of(obstacles, crack.span[0] - reach, direction=-1)
        last = _clear_of(obstacles, crack.span[1] + reach, direction=1)
        reaches.append((max(first, 0.0), min(last, case.length), index))

    spans: list[Span] = []
    members: list[list[int]] = []
    end_of_last = -math.inf
    for first, last, index in sorted(reaches):
        least_gap = CLEAR_OF_EDGE * geometry.section_at(case, first).outer
        if first < end_of_last + least_gap:
            start, _ = spans.pop()
            members[-1].append(index)
        else:
            start = first
            members.append([index])
        end_of_last = max(end_of_last, last)
        spans.append((start, end_of_last))
    return [_zone(case, span, own) for span, own in zip(spans, members)]


def _obstacles(case: Case) -> list[Span]:
    """The lengths in which a zone must not end, because the stress there is not smooth."""

    def around(span: Span, radii: float) -> Span:
        first, last = span
        before = geometry.section_at(case, first - 1e-9).outer
        after = geometry.section_at(case, last + 1e-9).outer
        return first - radii * before, last + radii * after

    found = [around((z, z), CLEAR_OF_EDGE) for z in (0.0, case.length)]
    for left, right in itertools.pairwise(geometry.merged(geometry.shaft_rings(case))):
        z = right.z0
        is_step = math.dist(left.radii(z), right.radii(z)) > 0.02 * right.outer[0]
        found.append(around((z, z), CLEAR_OF_STEP if is_step else CLEAR_OF_EDGE))
    found += [around(disc.span, CLEAR_OF_STEP) for disc in case.disc if not disc.rigid]
    found += [around((z, z), CLEAR_OF_STEP) for z in _clamps(case)]
    lengths = seats(case)
    for z in case.positions("support", "disc"):
        found.append(around(lengths.get(z, (z, z)), CLEAR_OF_EDGE))
    return found


def _clear_of(obstacles: list[Span], z: float, direction: int) -> float:
    """The nearest z, going in the `direction` ±1, that lies in no obstacle."""
    while True:
        around_z = [(first, last) for first, last in obstacles if first < z < last]
        if not around_z:
            return round(z, 9)
        firsts, lasts = zip(*around_z)
        z = max(lasts) if direction > 0 else min(firsts)


def _clamps(case: Case) -> list[float]:
    return sorted(support.position for support in case.support if support.kind == "clamped")


def _zone(case: Case, span: Span, members: list[int]) -> Zone:
    members = sorted(members, key=lambda index: case.crack[index].position)
    cracks = [case.crack[index] for index in members]
    clamps = [z for z in _clamps(case) if span[0] <= z <= span[1]]
    for index, crack in zip(members, cracks):
        if clamps and clamps[0] < crack.position < clamps[-1]:
            raise OutOfReach(
                "stands between two clamps that are too close for the fourier model. "
                "Use --model solid.",
                f"crack.{index}",
            )
    section = geometry.section_at(case, cracks[0].position)
    interfaces = [z for z in span if z not in clamps]
    for one, other in itertools.pairwise(cracks):
        middle = round((one.span[1] + other.span[0]) / 2, 9)
        has_clamp = any(one.position < z < other.position for z in clamps)
        if other.span[0] - one.span[1] > LEAST_GAP * section.outer and not has_clamp:
            interfaces.append(middle)
    return Zone(
        span=span,
        cracks=tuple(members),
        clamps=tuple(clamps),
        interfaces=tuple(sorted(interfaces)),
        section=section,
        angle=cracks[0].angle,
        highest_harmonic=max(_highest_harmonic(case, crack) for crack in cracks),
        piece=_Piece(case, span, section).rotor(cracks, clamps),
    )


def _highest_harmonic(case: Case, crack: Crack) -> int:
    section = geometry.section_at(case, crack.position)
    slenderness = section.outer / (section.outer - section.inner)
    wanted = math.ceil(HARMONICS_IN_A_WALL * math.sqrt(slenderness))
    return min(max(wanted, FEWEST_HARMONICS), MOST_HARMONICS)


def _local(z: float, span: Span, section: Section) -> float:
    return round((z - span[0]) / section.outer, DIGITS)


@dataclass(frozen=True)
class _Piece:
    """Restates the parts within a `span` in units of the radius and the material of a `section`."""

    case: Case
    span: Span
    section: Section

    def rotor(self, cracks: list[Crack], clamps: list[float]) -> Case:
        rings = geometry.overlapping(geometry.merged(geometry.shaft_rings(self.case)), *self.span)
        shaft = []
        for ring in rings:
            segment = Segment(
                length=round(self._z(ring.z1) - self._z(ring.z0), DIGITS),
                diameter=self._size(2 * ring.outer[0]),
                end_diameter=self._size(2 * ring.outer[1]),
                bore=self._size(2 * ring.inner[0]),
                end_bore=self._size(2 * ring.inner[1]),
                material=self._material(ring.material),
            )
            shaft.append(segment)
        first, last = self.span
        discs = [d for d in self.case.disc if not d.rigid and first < d.position < last]
        plain = Case(
            material=self._material(self.section.material),
            shaft=shaft,
            disc=[self._disc(disc) for disc in discs],
            support=[Support(position=self._z(z), kind="clamped") for z in clamps],
        )
        # The cracks were checked in the case. Rounded, one might fail by a hair.
        own = tuple(self._crack(crack, cracks[0].angle) for crack in cracks)
        return plain.model_copy(update={"crack": own, "mesh": self._mesh_settings()})

    def _z(self, z: float) -> float:
        return _local(z, self.span, self.section)

    def _size(self, size: float) -> float:
        return round(size / self.section.outer, DIGITS)

    def _material(self, material: Material | None) -> Material:
        assert material is not None
        unit = self.section.material
        relative = {
            "name": None,
            "youngs_modulus": material.youngs_modulus / unit.youngs_modulus,
            "density": float(f"{material.density / unit.density:.9g}"),
            "loss_factor": 0.0,
        }
        return material.model_copy(update=relative)

    def _disc(self, disc: Disc) -> Disc:
        assert disc.diameter is not None
        first, last = map(self._z, disc.span)
        return Disc(
            position=(first + last) / 2,
            width=round(last - first, DIGITS),
            diameter=self._size(disc.diameter),
            material=self._material(geometry.disc_rings(self.case, disc)[0].material),
        )

    def _crack(self, crack: Crack, first_angle: float) -> Crack:
        scaled = {
            "position": self._z(crack.position),
            "depth": self._size(crack.a),
            "width": crack.width and self._size(crack.width),
            "angle": round(crack.angle - first_angle, 9),
            "breathing": "open",
        }
        return crack.model_copy(update=scaled)

    def _mesh_settings(self) -> MeshSettings:
        given = self.case.mesh
        scaled = {
            "size": given.size and self._size(given.size),
            "front_size": given.front_size and given.front_size / self.section.outer,
        }
        return given.model_copy(update=scaled)
