"""From a case to a checked mesh of curved ten-node tetrahedra."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import SolverError
from fesolve.geometry.cracks import Cut
from fesolve.meshing import session, shapes
from fesolve.meshing.budget import check_budget
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.curving import quarter_points, split_caps, straighten, untangle
from fesolve.meshing.frame import Frame, frames_to_try
from fesolve.meshing.layout import Layout, lay_out
from fesolve.meshing.mesh import Region, RotorMesh, region_cells
from fesolve.meshing.quadratic import QuadraticMesh, add_mid_side_nodes
from fesolve.meshing.size_rules import plan_sizes
from fesolve.meshing.sizes import Sizes
from fesolve.meshing.triangles import SIDES

log = logging.getLogger(__name__)

Build = Callable[[Layout, Frame], shapes.Shapes]

# A mesh that fails its checks is made again with another seam, and then with smaller cells too.
REFINEMENT_BY_ATTEMPT = (1.0, 1.0, 1.15, 1.3, 1.5)
OPTIMIZE_BELOW = 0.35  # Gmsh improves straight cells of lower quality
ON_FRONT = 1e-5  # a node this close to a front, as a part of the radius, lies on it


def generate_mesh(case: Case, sizes: Sizes | None = None) -> RotorMesh:
    """Mesh the rotor, and its liquid unless strip theory stands in for it.

    The cell `sizes` are by default those that the case's `[mesh]` asks for.

    Raises:
        OutOfReach: Before meshing, if two features are too close together.
        TooLarge: If the mesh could not be solved in the memory that there is.
        SolverError: If no attempt gave a mesh that passes its checks.
    """
    layout = lay_out(case)
    sizes = sizes or plan_sizes(layout, case.mesh)
    log.info("Meshing")
    failures = []
    for frame, refinement in zip(frames_to_try(layout), REFINEMENT_BY_ATTEMPT):
        finer = sizes.refined(refinement)
        check_budget(finer.unknowns, case.mesh)
        try:
            mesh = mesh_shapes(layout, finer, frame)
            check_mesh(mesh)
        except SolverError as error:
            log.debug("A mesh is made again, because %s", error)
            failures.append(error)
        else:
            return mesh.with_fits_parted()
    raise SolverError(f"No sound mesh was found: {failures[0]} Try another mesh.quality.")


def mesh_shapes(
    layout: Layout, sizes: Sizes, frame: Frame, build: Build = shapes.build
) -> RotorMesh:
    """One attempt at a mesh, not yet checked, of the shapes that `build` makes in a `frame`."""
    return _finish(layout, _run_gmsh(layout, sizes, frame, build))


@dataclass(frozen=True, eq=False)
class _RawMesh:
    """Gmsh's mesh in the rotor's axes, before repairs. The fields are those of `RotorMesh`."""

    points: Array
    cells: Array
    regions: list[Region]
    region: Array
    crack_faces: dict[int, Array]
    interior_nodes: Array  # the mid-side nodes on no surface
    level_nodes: Array  # those inside a flat surface across the shaft


def _run_gmsh(layout: Layout, sizes: Sizes, frame: Frame, build: Build) -> _RawMesh:
    with session.gmsh_model():
        built = build(layout, frame)
        session.set_sizes(sizes.formulas(frame))
        gmsh.option.setNumber("Mesh.OptimizeThreshold", OPTIMIZE_BELOW)
        gmsh.model.mesh.generate(3)
        return _read_mesh(built, frame)


def _read_mesh(built: shapes.Shapes, frame: Frame) -> _RawMesh:
    blocks = [session.elements(session.TETRA4, tag) for tag in built.volumes]
    counts = [len(block) for block in blocks]
    if not all(counts):
        raise SolverError("Gmsh left a volume empty.")
    regions = list(dict.fromkeys(built.volumes.values()))
    region_of_block = [regions.index(region) for region in built.volumes.values()]
    mesh = add_mid_side_nodes(np.vstack(blocks))
    crack_faces = {}
    for crack, tags in built.crack_faces.items():
        crack_faces[crack] = np.vstack([mesh.triangles(tag) for tag in tags])
    return _RawMesh(
        points=frame.to_rotor_axes(mesh.points),
        cells=mesh.cells,
        regions=regions,
        region=np.repeat(region_of_block, counts),
        crack_faces=crack_faces,
        interior_nodes=mesh.inner_edge_nodes,
        level_nodes=_nodes_inside_level_surfaces(mesh),
    )


def _nodes_inside_level_surfaces(mesh: QuadraticMesh) -> Array:
    found = [np.empty(0, dtype=np.int64)]
    for _, surface in gmsh.model.getEntities(session.SURFACE):
        if session.is_level(surface):
            found.append(mesh.nodes_inside(surface))
    return np.concatenate(found)


def _finish(layout: Layout, raw: _RawMesh) -> RotorMesh:
    """Repair the curved cells, and put quarter points round the sharp fronts."""
    points, cells, parents = split_caps(raw.points, raw.cells, raw.interior_nodes)
    split = replace(raw, points=points, cells=cells, region=raw.region[parents])

    sharp = [i for i, cut in layout.cuts.items() if cut.shape.has_sharp_front]
    fronts = {i: _front_nodes(layout, i, split) for i in sharp}
    on_front = np.zeros(len(points), dtype=bool)
    for nodes in fronts.values():
        on_front[nodes] = True

    # Quarter points give the right singularity only along straight edges.
    cells_at_front = cells[on_front[cells[:, :4]].any(axis=1)]
    straighten(points, cells_at_front)
    may_move = _movable_coordinates(raw, len(points))
    may_move[cells_at_front] = False
    quality = untangle(points, cells, may_move)
    quarter_points(points, cells_at_front, on_front)
    return RotorMesh(
        points, cells, layout, raw.regions, split.region, raw.crack_faces, fronts, quality
    )


def _movable_coordinates(raw: _RawMesh, node_count: int) -> Array:
    """Along which of x, y and z each node may move without leaving its surface: (nodes, 3)."""
    may_move = np.zeros((node_count, 3), dtype=bool)
    may_move[raw.interior_nodes] = True
    may_move[len(raw.points) :] = True  # the nodes made by splitting caps
    may_move[raw.level_nodes, :2] = True
    return may_move


def _front_nodes(layout: Layout, index: int, mesh: _RawMesh) -> Array:
    """The nodes on the sharp front of one crack, and on its mouth if a hub holds that shut."""
    cut = layout.cuts[index]
    if index in mesh.crack_faces:
        candidates = np.unique(mesh.crack_faces[index])
    else:
        candidates = np.unique(mesh.cells[region_cells(mesh.regions, mesh.region, "notch", index)])
    front = candidates[_is_on_front(cut, mesh.points[candidates])]
    if not layout.holds_mouth(cut):
        return front
    is_hub = np.array([region.kind == "disc" and not region.contact for region in mesh.regions])
    return _with_held_mouth(front, mesh.crack_faces[index], mesh.cells[is_hub[mesh.region]])


def _with_held_mouth(front: Array, face: Array, hub_cells: Array) -> Array:
    """The nodes of a `front`, and those of the crack's `face` that a hub keeps from parting.

    An edge whose two ends cannot part stays whole too.
    """
    held = np.union1d(front, np.intersect1d(face, hub_cells))
    is_whole = np.isin(face[:, SIDES], held).all(axis=2)
    return np.union1d(held, face[:, 3:][is_whole])


def _is_on_front(cut: Cut, points: Array) -> Array:
    x, y = cut.to_crack_axes(points[:, 0], points[:, 1])
    return np.abs(cut.shape.behind_front(x, y)) < ON_FRONT * cut.section.outer
