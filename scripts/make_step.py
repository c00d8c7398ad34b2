"""Draws the STEP files that fesolve ships, with Gmsh's OpenCASCADE kernel and nothing of fesolve.

    scripts/fesolve python scripts/make_step.py

Lengths are in mm. The tests draw other rotors with these functions.
"""

import contextlib
import math
from pathlib import Path

import gmsh

EXAMPLES = Path(__file__).parents[1] / "fesolve" / "examples"
Z_AXIS = (0, 0, 0, 0, 0, 1)

occ = gmsh.model.occ


@contextlib.contextmanager
def drawing(path):
    """Draw in an empty model, and write it to `path`."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        yield
        occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()


def turned(outline):
    """Revolve a closed outline of (r, z). A point (r, z, r₀, z₀) ends an arc about (r₀, z₀)."""
    points = [occ.addPoint(corner[0], 0, corner[1]) for corner in outline]
    curves = []
    for start, end, corner in zip([points[-1], *points], points, outline):
        if len(corner) == 2:
            curves.append(occ.addLine(start, end))
        else:
            centre = occ.addPoint(corner[2], 0, corner[3])
            curves.append(occ.addCircleArc(start, centre, end))
            occ.remove([(0, centre)])
    face = [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]
    body = [entity for entity in occ.revolve(face, *Z_AXIS, math.tau) if entity[0] == 3]
    occ.remove(face, recursive=True)
    return body


def keyway(floor, first, last, width, angle=0.0, root_radius=0.0):
    """An end mill's path from z = `first` to `last`, whose floor is at the radius `floor`."""
    half = width / 2
    box = occ.addBox(floor, -half, first + half, floor, width, last - first - width)
    ends = [
        (3, occ.addCylinder(floor, 0, z, floor, 0, 0, half)) for z in (first + half, last - half)
    ]
    tool, _ = occ.fuse([(3, box)], ends)
    if root_radius:
        edges = occ.getEntitiesInBoundingBox(
            floor - 0.01, -width, first - 1, floor + 0.01, width, last + 1, 1
        )
        tool = occ.fillet([tool[0][1]], [tag for _, tag in edges], [root_radius])
    occ.rotate(tool, *Z_AXIS, math.radians(angle))
    return tool


def cross_hole(z, diameter, angle=0.0):
    tool = [(3, occ.addCylinder(-100, 0, z, 200, 0, 0, diameter / 2))]
    occ.rotate(tool, *Z_AXIS, math.radians(angle))
    return tool


def pump_shaft():
    """A shaft with two fillets, a disc, a U-groove, a chamfer and a keyway."""
    outline = [
        (0, 0), (11.5, 0), (12.5, 1),
        (12.5, 98), (14.5, 100, 14.5, 98), (16, 100),
        (16, 190), (55, 190), (55, 210), (16, 210),
        (16, 300), (14.5, 300), (12.5, 302, 14.5, 302),
        (12.5, 338.5), (11, 340, 12.5, 340), (12.5, 341.5, 12.5, 340),
        (12.5, 400), (0, 400),
    ]  # fmt: skip
    return occ.cut(turned(outline), keyway(8.5, 15, 55, 8, root_radius=0.8))[0]


def impeller(blades=5):
    """An overhung shaft with a back plate, and blades that lean away from the radius."""
    outline = [(0, 0), (12, 0), (12, 160), (50, 160), (50, 168), (12, 168), (12, 190), (0, 190)]
    vanes = []
    for number in range(blades):
        vane = [(3, occ.addBox(4, 6, 168, 42, 4, 18))]
        occ.rotate(vane, *Z_AXIS, math.tau * number / blades)
        vanes += vane
    return occ.fuse(turned(outline), vanes)[0]


def main():
    with drawing(EXAMPLES / "pump-shaft.step"):
        occ.rotate(pump_shaft(), 0, 0, 0, 0, 1, 0, math.pi / 2)  # along x, as CAD programs have it
    with drawing(EXAMPLES / "impeller.step"):
        impeller()


if __name__ == "__main__":
    main()
