"""A quarter of a plain bar with one keyway or hole, meshed finely enough for its stress."""

import functools
import math
from dataclasses import dataclass

import gmsh

from fesolve.case.case import Case
from fesolve.errors import SolverError
from fesolve.geometry.recesses import KeywayRecess, Recess, recesses
from fesolve.meshing.budget import check_budget
from fesolve.meshing.frame import Frame
from fesolve.meshing.generate import mesh_shapes
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.recess_shapes import recess_tool
from fesolve.meshing.recess_sizes import Root, recess_features
from fesolve.meshing.session import VOLUME, Entity
from fesolve.meshing.shapes import Shapes
from fesolve.meshing.sizes import Band, Feature, Sizes, number
from fesolve.meshing.tetra import Tetrahedra

IN_THE_BAR = 0.45  # the cell size, as a part of its radius R
IN_A_TUBE = 1.5  # a wall of thickness t takes this many times √(t/R) of that, if it is less
ROUND_THE_RECESS = 0.8  # of the sizes that serve a frequency
ALONG_A_ROOT = 1.2  # of its radius
GROWTH = 0.45
REFINEMENT_BY_ATTEMPT = (1.0, 1.1, 1.2)


@dataclass(frozen=True)
class Spot:
    """A cell `size` within a `radius` of a `centre`."""

    centre: tuple[float, ...]
    radius: float
    size: float

    def formula(self, frame: Frame, growth: float) -> str:
        """The size, plus `growth` times the distance from that ball. The frame is the bar's own."""
        squares = "+".join(f"({axis}-{number(at)})^2" for axis, at in zip("xyz", self.centre))
        outside = f"(Sqrt({squares})-{number(self.radius)})"
        twice_distance = f"({outside}+Abs({outside}))"  # which is 0 inside the ball
        return f"{number(self.size)}+{growth}*{twice_distance}/2"

    def cubes(self, growth: float) -> float:
        """Roughly ∫ dV/size³ in the metal round it."""
        return (self.radius / self.size + 1 / growth) ** 3


def mesh_quarter(bar: Case, spots: list[Spot], scale: float) -> Tetrahedra:
    """Mesh the metal at y > 0 and beyond the middle of a `bar` of radius 1, whose recess faces +x.

    A hole is symmetric along x too, so of its bar only the half at x > 0 is taken.

    Raises:
        TooLarge: If the mesh could not be solved in the memory that there is.
        SolverError: If no attempt gave sound cells.
    """
    (recess,) = recesses(bar)
    ring = recess.profile.shaft[0]
    wall = 1 - ring.inner[0]
    size = scale * min(IN_THE_BAR, IN_A_TUBE * math.sqrt(wall) * IN_THE_BAR)
    features: list[Feature] = [Band((0.0, 1.0), (ring.z0, ring.z1), size), *spots]
    features += recess_features(recess, scale * ROUND_THE_RECESS)
    if isinstance(recess, KeywayRecess):
        features.append(Root(recess, scale * ALONG_A_ROOT * recess.part.root_radius))
    layout = Layout([ring])
    build = functools.partial(_build, recess)
    for refinement in REFINEMENT_BY_ATTEMPT:
        sizes = Sizes(features, GROWTH * scale**0.5).refined(refinement)
        check_budget(sizes.unknowns / 4, bar.mesh)
        try:
            mesh = mesh_shapes(layout, sizes, Frame(unit=1.0, turn=0.0), build)
        except SolverError:
            continue
        metal = mesh.solid(cracked=False)
        if metal.gauss_determinants.min() > 0:
            return metal
    raise SolverError("No sound mesh was found.")


def _build(recess: Recess, layout: Layout, frame: Frame) -> Shapes:
    """Build the far half of the bar as a sector, and cut the recess from it."""
    occ = gmsh.model.occ
    (ring,) = layout.shaft
    middle = ring.z1 / 2
    angle = math.pi if isinstance(recess, KeywayRecess) else math.pi / 2

    def sector(radius: float) -> list[Entity]:
        return [(VOLUME, occ.addCylinder(0, 0, middle, 0, 0, middle, radius, angle=angle))]

    metal = sector(1.0)
    if ring.inner[0]:
        metal, _ = occ.cut(metal, sector(ring.inner[0]))
    metal, _ = occ.cut(metal, recess_tool(recess, 1.0, frame.unit, frame.turn))
    occ.synchronize()
    return Shapes({tag: Region("shaft", ring.material) for _, tag in metal}, {})
