"""What goes into a 3D mesh, and the shapes that are refused because they would leave slivers."""

import itertools
import math
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.case.consistency import APART, loose_segments
from fesolve.errors import OutOfReach
from fesolve.geometry import Ring, Tank
from fesolve.geometry.cracks import Cut, cuts
from fesolve.parts.units import mm

CLEARANCE = 0.005  # between two features that do not coincide, as a part of the diameter
OPEN_WATER = 25  # in radii of the rotor; the cut-off lowers an added mass by under 2/25²


@dataclass(frozen=True)
class Layout:
    """The rings to revolve and the cracks to cut. `outlines` are those of wet rigid discs."""

    shaft: list[Ring]
    discs: list[Ring]
    outlines: dict[int, list[Ring]]
    cuts: dict[int, Cut]
    tank: Tank | None
    clamps: list[float]

    @property
    def rotor(self) -> list[Ring]:
        return [*self.shaft, *self.discs, *itertools.chain(*self.outlines.values())]


def lay_out(case: Case) -> Layout:
    """Plan the mesh of a case, or raise OutOfReach naming what cannot be meshed."""
    for i, crack in case.open_cracks.items():
        if crack.compliance:
            raise OutOfReach(
                "only the beam takes a compliance. Give a depth, or use --model beam.", f"crack.{i}"
            )
    for i in loose_segments(case):
        raise OutOfReach(APART, f"shaft.{i}")
    planes = _planes(case)
    _check_planes(case, planes)
    for i, cut in cuts(case).items():
        _check_cut(case, i, cut, planes)

    tank, outlines = None, {}
    if case.fluid and case.fluid.model != "strip" and geometry.wet_outline(case):
        case = _level_liquid(case, planes)
    if case.fluid and case.fluid.model != "strip" and geometry.wet_outline(case):
        tank = geometry.tank(case, OPEN_WATER)
        for i, disc in enumerate(case.disc):
            rings = geometry.overlapping(geometry.disc_rings(case, disc), tank.top, tank.bottom)
            if disc.rigid and rings:
                outlines[i] = rings
        _check_liquid(case, tank, outlines)

    clamps = [support.position for support in case.support if support.kind == "clamped"]
    sections = clamps + [
        cut.crack.position for cut in cuts(case).values() if not cut.crack.is_notch
    ]
    sections += [tank.top, tank.bottom] if tank else []
    discs = [r for disc in case.disc if not disc.rigid for r in geometry.disc_rings(case, disc)]
    shaft = geometry.split(geometry.merged(geometry.shaft_rings(case)), sections)
    return Layout(shaft, geometry.merged(discs), outlines, cuts(case), tank, clamps)


def _clearance(case: Case, z: float) -> float:
    return CLEARANCE * 2 * geometry.section_at(case, z).outer


def _planes(case: Case) -> list[tuple[float, str]]:
    """Each z at which the solid has an edge, and whose it is."""
    starts = {ring.z0: i for i, ring in enumerate(geometry.shaft_rings(case))}
    planes = [
        (ring.z0, f"the start of shaft.{starts[ring.z0]}")
        for ring in geometry.merged(geometry.shaft_rings(case))
    ]
    planes.append((case.length, "the shaft's end"))
    for i, disc in enumerate(case.disc):
        wet = case.fluid and disc.span[1] > case.fluid.span[0] and disc.span[0] < case.fluid.span[1]
        if disc.width and (wet or not disc.rigid):
            planes += [(z, f"a face of disc.{i}") for z in disc.span]
    planes += [
        (s.position, f"support.{i}") for i, s in enumerate(case.support) if s.kind == "clamped"
    ]
    planes += [
        (cut.crack.position, f"crack.{i}")
        for i, cut in cuts(case).items()
        if not cut.crack.is_notch
    ]
    return sorted(planes)


def _check_planes(case: Case, planes: list[tuple[float, str]]) -> None:
    for (z0, one), (z1, other) in itertools.pairwise(planes):
        least = _clearance(case, z0)
        if 0 < z1 - z0 < least * (1 - 1e-6):
            raise OutOfReach(
                f"{one} and {other} are {mm(z1 - z0)} apart, too close to mesh. "
                f"Make them coincide, or part them by {mm(least)}."
            )
    shaft = geometry.shaft_rings(case)
    for i, (left, right) in enumerate(itertools.pairwise(shaft), start=1):
        for a, b in ((left.outer[1], right.outer[0]), (left.inner[1], right.inner[0])):
            if 1e-12 < abs(a - b) < 2e-4 * right.outer[0]:
                raise OutOfReach(
                    f"differs from shaft.{i - 1} by a step of {mm(abs(a - b))}, too small to mesh. "
                    "Give both the same diameter and bore.",
                    f"shaft.{i}",
                )


def _check_cut(case: Case, i: int, cut: Cut, planes: list[tuple[float, str]]) -> None:
    crack, least = cut.crack, CLEARANCE * 2 * cut.section.outer
    (z0, z1), place = crack.span, f"crack.{i}"
    if crack.a < least * (1 - 1e-6):
        raise OutOfReach(
            f"{mm(crack.a)} is too shallow to mesh. Give 0, or at least {mm(least)}.",
            f"{place}.depth",
        )
    if cut.section.inner and abs(abs(cut.tip) - cut.section.inner) < least * (1 - 1e-6):
        raise OutOfReach(
            f"{mm(crack.a)} makes the front graze the bore. Change it by {mm(2 * least)}.",
            f"{place}.depth",
        )
    if crack.is_notch and z1 - z0 < least / 5:
        raise OutOfReach(
            f"opens by {mm(z1 - z0)}, too little to mesh. Use shape = 'straight', or open it to "
            f"{mm(least / 5)}.",
            place,
        )
    for z, name in planes if crack.is_notch else []:
        if z0 - least < z < z1 + least and not name.startswith("crack"):
            raise OutOfReach(
                f"reaches from {mm(z0)} to {mm(z1)} and meets {name} at {mm(z)}. "
                f"Keep {mm(least)} between them.",
                place,
            )
    for j, other in cuts(case).items():
        close = max(z0, other.crack.span[0]) < min(z1, other.crack.span[1]) + least * (1 - 1e-6)
        if j != i and close and cut.meets(other, least):
            raise OutOfReach(f"comes within {mm(least)} of crack.{j}. Move or turn one.", place)


def _level_liquid(case: Case, planes: list[tuple[float, str]]) -> Case:
    """Move the liquid's ends off slivers, by about the clearance at most."""
    assert case.fluid is not None
    ends = {}
    for key, z in zip(("surface", "floor"), case.fluid.span):
        if math.isinf(z):
            continue
        least = _clearance(case, z)
        for crack in (cut.crack for cut in cuts(case).values() if cut.crack.is_notch):
            z0, z1 = crack.span
            if any(abs(z - edge) < least for edge in (z0, crack.position, z1)):
                inside = z1 - z0 > 8 * least and z0 + least < z < z1 - least
                near = (crack.position,) * 2 if inside else (z0, z1)
                z = near[0] - least if z < crack.position else near[1] + least
        edge, name = min(planes, key=lambda plane: abs(plane[0] - z))
        if 0 < abs(edge - z) < least * (1 - 1e-6):
            is_wall = key == "floor" or case.fluid.lid
            if is_wall and not name.startswith(("crack", "support")):
                raise OutOfReach(
                    f"is {mm(abs(edge - z))} from {name}, too close to mesh. "
                    f"Make them coincide, or part them by {mm(least)}.",
                    f"fluid.{key}",
                )
            z = edge
        ends[key] = z
    return case.model_copy(update={"fluid": case.fluid.model_copy(update=ends)})


def _check_liquid(case: Case, tank: Tank, outlines: dict[int, list[Ring]]) -> None:
    widest = max(max(ring.outer) for ring in geometry.wet_outline(case))
    if tank.radius - widest < CLEARANCE * widest:
        raise OutOfReach(
            f"leaves a gap of {mm(tank.radius - widest)}, too narrow to mesh. "
            f"The least is {mm(CLEARANCE * widest)}.",
            "fluid.vessel_diameter",
        )
    for (i, cut), j in itertools.product(cuts(case).items(), outlines):
        if cut.crack.span[1] > case.disc[j].span[0] and cut.crack.span[0] < case.disc[j].span[1]:
            raise OutOfReach(
                f"lies under the wet disc.{j}. Move it to a face of the disc or beyond.",
                f"crack.{i}",
            )
