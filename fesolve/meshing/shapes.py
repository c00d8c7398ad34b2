"""The rotor, its cracks and its liquid as conforming OpenCASCADE volumes."""

import math
from dataclasses import dataclass

import gmsh

from fesolve.geometry import Ring
from fesolve.geometry.cracks import Cut
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.session import meridian, polygon

Entity = tuple[int, int]
occ = gmsh.model.occ


@dataclass(frozen=True)
class Shapes:
    """Gmsh's tags: each volume's region, and the surfaces of each crack of no width."""

    volumes: dict[int, Region]
    crack_faces: dict[int, list[int]]


def seam_angles(layout: Layout) -> list[float]:
    """Directions for the seam of the revolved surfaces, the farthest from any front's end first.

    They are counted from the first crack, so turning all cracks turns the same mesh.
    """
    cuts = list(layout.cuts.values())
    first = cuts[0].crack.angle if cuts else 0.0
    ends = []
    for cut in cuts:
        angle = round(cut.crack.angle - first, 9)
        halves = [0.0, math.atan2(cut.half_front, cut.front(cut.half_front))]
        if abs(cut.tip) < cut.section.inner:
            halves.append(math.acos(cut.tip / cut.section.inner))
        ends += [angle + sign * half for half in halves for sign in (-1, 1)]

    def clearance(angle: float) -> float:
        return min((abs(math.remainder(angle - end, math.tau)) for end in ends), default=0.0)

    angles = sorted((math.radians(1 + 7 * i) for i in range(51)), key=clearance, reverse=True)
    return [first + angle for angle in angles]


def build(layout: Layout, unit: float, turn: float) -> Shapes:
    """Build the shapes in lengths of `unit`, with the model's x axis at the angle `turn`."""
    parts: list[tuple[Entity, Region | int]] = []

    def add(rings: list[Ring], region: Region) -> None:
        parts.extend((volume, region) for volume in _revolve(rings, unit))

    for ring in layout.shaft:
        add([ring], Region("shaft", ring.material))
    for ring in layout.discs:
        add([ring], Region("disc", ring.material))
    for i, rings in layout.outlines.items():
        add(rings, Region("outline", index=i))
    if layout.tank:
        add(list(layout.tank.rings), Region("liquid"))
    for i, cut in layout.cuts.items():
        angle = round(cut.crack.angle - turn, 9)
        if not cut.crack.is_notch:
            parts.extend((face, i) for face in _crack_face(cut, unit, angle))
            continue
        for ring in layout.shaft:
            if ring.z0 < cut.crack.span[1] and ring.z1 > cut.crack.span[0]:
                wet = bool(layout.tank and layout.tank.top <= ring.z0 < layout.tank.bottom)
                notch = occ.intersect(_revolve([ring], unit), _notch(cut, unit, angle))[0]
                parts.extend((volume, Region("notch", ring.material, i, wet)) for volume in notch)

    entities = [entity for entity, _ in parts]
    children = occ.fragment(entities[:1], entities[1:])[1] if entities[1:] else [entities]
    occ.synchronize()
    shapes = Shapes({}, {})
    for (_, role), pieces in zip(parts, children):  # notches come last, and claim their volumes
        for _, tag in pieces:
            if isinstance(role, Region):
                shapes.volumes[tag] = role
            else:
                shapes.crack_faces.setdefault(role, []).append(tag)
    return shapes


def _revolve(rings: list[Ring], unit: float) -> list[Entity]:
    faces = meridian(rings, unit)
    volumes = [e for e in occ.revolve(faces, 0, 0, 0, 0, 0, 1, math.tau) if e[0] == 3]
    occ.remove(faces, recursive=True)
    return volumes


def _crack_face(cut: Cut, unit: float, angle: float) -> list[Entity]:
    R, bore, tip = cut.section.outer / unit, cut.section.inner / unit, cut.tip / unit
    z, a, c = cut.crack.position / unit, cut.crack.a / unit, cut.semi_axis / unit
    if math.isinf(c):
        behind = occ.addRectangle(tip, -2 * R, z, 3 * R, 4 * R)
    else:
        # The ellipse's own seam must not fall on the front, and its major axis comes first.
        behind = occ.addDisk(R, 0, z, a, c) if a >= c else _wide_ellipse(R, z, a, c)
    occ.rotate([(2, behind)], 0, 0, 0, 0, 0, 1, angle)
    section = [(2, occ.addDisk(0, 0, z, R, R))]
    if bore:
        section = occ.cut(section, [(2, occ.addDisk(0, 0, z, bore, bore))])[0]
    return occ.intersect(section, [(2, behind)])[0]


def _wide_ellipse(R: float, z: float, a: float, c: float) -> int:
    return occ.addDisk(R, 0, z, c, a, zAxis=[0, 0, 1], xAxis=[0, 1, 0])


def _notch(cut: Cut, unit: float, angle: float) -> list[Entity]:
    """A prism along the front, reaching out past the shaft."""
    reach, z = 1.5 * cut.section.outer, cut.crack.position
    profile = [
        (x / unit, -reach / unit, (z + side * cut.thickness(x) / 2) / unit)
        for x, side in ((cut.tip, -1), (reach, -1), (reach, 1), (cut.tip, 1))
    ]
    prism = [e for e in occ.extrude([polygon(profile)], 0, 2 * reach / unit, 0) if e[0] == 3]
    occ.rotate(prism, 0, 0, 0, 0, 0, 1, angle)
    return prism
