"""A length of a rotor as a small rotor of its own, in units of one section's radius and modulus.

Its 3D solution depends only on its proportions, so one cached solution serves every rotor that has
them. Lengths are rounded so that such rotors give equal excerpts. Faces that coincide in the rotor
must still coincide after rounding, so each part is rebuilt from the rounded places of its faces.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.geometry import Section
from fesolve.geometry.recesses import Span
from fesolve.parts.crack import Crack
from fesolve.parts.recess import Hole, Keyway
from fesolve.parts.rotor import Disc, Segment
from fesolve.parts.settings import MeshSettings
from fesolve.parts.substances import Material
from fesolve.parts.support import Support
from fesolve.parts.turned import Fillet, Groove

DIGITS = 5  # of its lengths, so that like excerpts share one solution despite round-off
SAME_PLACE = 3 * 10.0**-DIGITS


@dataclass(frozen=True)
class Excerpt:
    """The parts of a `case` within a `span` in m, which must cut through none of them.

    Past an end of the shaft, the span goes on as a plain bar.

    Attributes:
        section: Its outer radius and its material's modulus and density are 1 in the excerpt.
        angle: That of the excerpt's x axis in the rotor, in rad.
    """

    case: Case
    span: Span
    section: Section
    angle: float

    def z(self, z: float) -> float:
        """A z of the rotor as one of the excerpt."""
        return round((z - self.span[0]) / self.section.outer, DIGITS)

    def rotor(self, cracks: Sequence[Crack], clamps: Sequence[float]) -> Case:
        """The excerpt with these of the case's `cracks`, and with `clamps` at these z in m."""
        case = self.case
        plain = Case(
            material=self._material(self.section.material),
            shaft=self._segments(),
            support=[Support(position=self.z(z), kind="clamped") for z in clamps],
        )
        # The other parts were checked in the case. Rounded, one might fail by a hair.
        solid_discs = [disc for disc in case.discs if not disc.rigid]
        parts = {
            "disc": tuple(map(self._disc, self._within(solid_discs))),
            "fillet": tuple(map(self._fillet, self._within(case.fillet))),
            "groove": tuple(map(self._groove, self._within(case.groove))),
            "keyway": tuple(map(self._keyway, self._within(case.keyway))),
            "hole": tuple(map(self._hole, self._within(case.hole))),
            "mesh": self._mesh_settings(),
        }
        intact = plain.model_copy(update=parts)
        planes = [ring.z0 for ring in geometry.outline(intact)]
        return intact.model_copy(update={"crack": tuple(self._crack(c, planes) for c in cracks)})

    def _within(self, parts: Sequence[Any]) -> list[Any]:
        """The parts whose middle lies in the span. A profiled disc's `position` is not its middle."""
        first, last = self.span
        middles = [sum(p.span) / 2 if isinstance(p, Disc) else p.position for p in parts]
        return [part for part, z in zip(parts, middles) if first <= z <= last]

    def _size(self, size: float) -> float:
        """A length in m as one of the excerpt."""
        return round(size / self.section.outer, DIGITS)

    def _radius(self, radius: float) -> float:
        """A radius in m as one of the excerpt. It is rounded as a diameter, as the segments' are."""
        return self._size(2 * radius) / 2

    def _turn(self, angle: float) -> float:
        """An angle of the rotor as one of the excerpt, in rad."""
        return round(angle - self.angle, 9)

    def _middle_and_length(self, span: Span) -> tuple[float, float]:
        """The middle and the length of a span in the excerpt, from its rounded ends."""
        first, last = map(self.z, span)
        return round((first + last) / 2, DIGITS + 1), round(last - first, DIGITS)

    def _material(self, material: Material | None) -> Material:
        """The material with its modulus and density over the section's, and without damping."""
        assert material is not None
        unit = self.section.material
        relative = {
            "name": None,
            "youngs_modulus": material.youngs_modulus / unit.youngs_modulus,
            "density": float(f"{material.density / unit.density:.9g}"),
            "loss_factor": 0.0,
        }
        return material.model_copy(update=relative)

    def _segments(self) -> list[Segment]:
        """The shaft within the span, continued as a plain bar past its ends."""
        rings = list(geometry.profile_of(self.case).segments)
        first, last = self.span
        if first < 0:
            rings.insert(0, _continued(rings[0], 0.0, (first, 0.0)))
        if last > self.case.length:
            rings.append(_continued(rings[-1], self.case.length, (self.case.length, last)))
        return [
            Segment(
                length=self._middle_and_length((ring.z0, ring.z1))[1],
                diameter=self._size(2 * ring.outer[0]),
                end_diameter=self._size(2 * ring.outer[1]),
                bore=self._size(2 * ring.inner[0]),
                end_bore=self._size(2 * ring.inner[1]),
                material=self._material(ring.material),
            )
            for ring in geometry.overlapping(geometry.merged(rings), first, last)
        ]

    def _disc(self, disc: Disc) -> Disc:
        assert disc.diameter is not None
        ring = geometry.disc_rings(self.case, disc)[0]
        middle, width = self._middle_and_length(disc.span)
        values: dict[str, Any] = {
            "position": middle,
            "width": width,
            "diameter": self._size(disc.diameter),
            "material": self._material(ring.material),
        }
        if disc.profile:
            values["profile"] = tuple(
                (self._radius(r), round(self.z(disc.position + z) - middle, DIGITS + 1))
                for r, z in disc.profile
            )
        if ring.contact:
            unit = self.section.material.youngs_modulus / self.section.outer
            values["fit"] = "shrunk"
            values["contact_stiffness"] = float(f"{ring.contact.stiffness / unit:.6g}")
        return Disc.model_construct(**values)

    def _fillet(self, fillet: Fillet) -> Fillet:
        """The fillet, with a radius that keeps its ends where they are after rounding."""
        notch = geometry.profile_of(self.case).notches[self.case.fillet.index(fillet)]
        radius = self._size(fillet.radius)
        toe_distance = abs(notch.least_z - fillet.position)
        if math.isclose(toe_distance, fillet.radius, rel_tol=1e-6):
            radius = round(abs(self.z(notch.least_z) - self.z(fillet.position)), DIGITS)

        low, high = sorted((notch.rings[0].outer[0], notch.rings[-1].outer[1]))
        before = geometry.section_at(self.case, fillet.position - 1e-9)
        after = geometry.section_at(self.case, fillet.position + 1e-9)
        is_quarter_circle = math.isclose(high - low, fillet.radius)
        reaches_the_top = math.isclose(high, max(before.outer, after.outer), rel_tol=1e-6)
        if is_quarter_circle and reaches_the_top:  # the shoulder is just as high as the fillet
            radius = self._radius(high) - self._radius(low)
        return Fillet(position=self.z(fillet.position), radius=radius)

    def _groove(self, groove: Groove) -> Groove:
        scaled = {
            "position": self.z(groove.position),
            "depth": self._size(groove.depth),
            "root_radius": self._size(groove.root_radius),
        }
        if groove.width:
            walls = (groove.position - groove.width / 2, groove.position + groove.width / 2)
            scaled["position"], scaled["width"] = self._middle_and_length(walls)
            if math.isclose(2 * groove.root_radius, groove.width, rel_tol=1e-3):
                scaled["root_radius"] = scaled["width"] / 2
        return groove.model_copy(update=scaled)

    def _keyway(self, keyway: Keyway) -> Keyway:
        position, length = self._middle_and_length(keyway.span)
        scaled = {
            "position": position,
            "length": length,
            "width": self._size(keyway.width),
            "depth": self._size(keyway.depth),
            "angle": self._turn(keyway.angle),
            "root_radius": self._size(keyway.root_radius),
            "cutter_diameter": keyway.cutter_diameter and self._size(keyway.cutter_diameter),
        }
        return keyway.model_copy(update=scaled)

    def _hole(self, hole: Hole) -> Hole:
        position, diameter = self._middle_and_length(hole.span)
        scaled = {"position": position, "diameter": diameter, "angle": self._turn(hole.angle)}
        return hole.model_copy(update=scaled)

    def _crack(self, crack: Crack, planes: list[float]) -> Crack:
        """The crack, held open. If rounding left it just beside one of the `planes`, it is put there."""
        position = self.z(crack.position)
        scaled = {
            "position": next((z for z in planes if abs(z - position) < SAME_PLACE), position),
            "depth": self._size(crack.a),
            "width": crack.width and self._size(crack.width),
            "root_radius": self._size(crack.root_radius),
            "angle": self._turn(crack.angle),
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


def _continued(ring: geometry.Ring, end: float, span: Span) -> geometry.Ring:
    """A cylinder over a `span`, with the section that `ring` has at its `end`."""
    inner, outer = ring.radii(end)
    return geometry.Ring(*span, (inner, inner), (outer, outer), ring.material)
