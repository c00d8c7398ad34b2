"""From a case to a checked mesh of curved ten-node tetrahedra."""

import logging
import math

import gmsh
import numpy as np

from fesolve.case.case import Case
from fesolve.errors import SolverError
from fesolve.meshing import session, shapes
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.curving import quarter_points, split_caps, straighten, untangle
from fesolve.meshing.layout import Layout, lay_out
from fesolve.meshing.mesh import RotorMesh
from fesolve.meshing.sizes import Sizes, plan_sizes

log = logging.getLogger(__name__)
_TETRA10, _TRIANGLE6 = 11, 9
_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def generate_mesh(case: Case) -> RotorMesh:
    """Mesh the rotor, and its liquid unless strip theory stands in for it."""
    layout = lay_out(case)
    sizes = plan_sizes(layout, case.mesh)
    log.info("Meshing")
    failures = []
    for turn in shapes.seam_angles(layout)[:12:3]:  # another seam gives another mesh
        try:
            mesh = _mesh(layout, sizes, turn)
            check_mesh(mesh)
        except SolverError as error:
            failures.append(error)
        else:
            return mesh
    raise SolverError(f"No sound mesh was found: {failures[0]} Try another mesh.quality.")


def _mesh(layout: Layout, sizes: Sizes, turn: float) -> RotorMesh:
    # OpenCASCADE's tolerances are absolute, so the model is built in shaft radii.
    unit = min(min(ring.outer) for ring in layout.shaft)
    with session.gmsh_model():
        built = shapes.build(layout, unit, turn)
        session.set_sizes(sizes.formulas(unit, turn))
        gmsh.option.setNumber("Mesh.OptimizeThreshold", 0.35)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        points, inside = session.nodes(), gmsh.model.mesh.getNodes(3)[0]
        blocks = [session.elements(_TETRA10, 10, tag)[:, _TO_VTK] for tag in built.volumes]
        faces = {
            i: np.vstack([session.elements(_TRIANGLE6, 6, tag) for tag in tags])
            for i, tags in built.crack_faces.items()
        }
    if not all(map(len, blocks)):
        raise SolverError("Gmsh left a volume empty.")
    cos, sin = math.cos(turn), math.sin(turn)
    points = unit * points @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    cells = np.vstack(blocks)
    regions = list(dict.fromkeys(built.volumes.values()))
    region = np.repeat([regions.index(r) for r in built.volumes.values()], list(map(len, blocks)))
    points, cells, parents = split_caps(points, cells, inside)
    region = region[parents]

    fronts = {}
    for i, cut in layout.cuts.items():
        if cut.crack.shape != "slot":
            own = [k for k, r in enumerate(regions) if r.kind == "notch" and r.index == i]
            nodes = np.unique(faces[i] if i in faces else cells[np.isin(region, own)])
            offset = cut.behind_front(*cut.to_crack_axes(*points[nodes, :2].T))
            fronts[i] = nodes[np.abs(offset) < 1e-5 * cut.section.outer]
    on_front = np.zeros(len(points), dtype=bool)
    for nodes in fronts.values():
        on_front[nodes] = True

    at_front = cells[on_front[cells[:, :4]].any(axis=1)]
    straighten(points, at_front, 1.0)
    quality = untangle(points, cells)
    quarter_points(points, at_front, on_front)
    return RotorMesh(points, cells, layout, regions, region, faces, fronts, quality)
