"""The mesh of a rotor that is read from a file.

Keys that describe all of a file are meshed like any others. Otherwise a CAD solid is meshed as it
is drawn. A file that is a mesh already is used as it is, wherever nothing must be cut into it.
"""

import functools
import logging
from dataclasses import replace

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.cad.drawing import Drawing
from fesolve.case.case import Case
from fesolve.case.drawn import added_shapes, drawing_of, name_leftovers
from fesolve.errors import InputError, OutOfReach, SolverError
from fesolve.meshing.budget import check_budget
from fesolve.meshing.checks import VOLUME_TOLERANCE, check_joins
from fesolve.meshing.drawn_shapes import build_drawn
from fesolve.meshing.frame import frames_to_try
from fesolve.meshing.generate import REFINEMENT_BY_ATTEMPT, generate_mesh, mesh_shapes
from fesolve.meshing.layout import Layout, lay_out
from fesolve.meshing.mesh import Region, RotorMesh
from fesolve.meshing.size_rules import SCALE, plan_sizes
from fesolve.meshing.sizes import Band
from fesolve.meshing.tetra import Tetrahedra
from fesolve.parts.settings import MeshSettings
from fesolve.parts.units import mm

log = logging.getLogger(__name__)

# The cells in a shape that no key describes, such as a blade, in a mesh of normal quality.
IN_A_BLADE = 1.6  # of its narrowest face
FINEST, COARSEST = 1 / 14, 1 / 4  # of its greatest radius
CELLS_PER_TURN = 9  # on any curved surface
ON_A_CLAMP = 2e-5  # of the rotor's length; a file's digits may put a node so far off it
OVER_THE_MOUTH = 1.01  # radii of the shaft


def mesh_rotor(case: Case) -> RotorMesh:
    """Mesh a case, whether keys or a file give its shape. It raises as `generate_mesh` does."""
    drawing = drawing_of(case)
    if drawing is None:
        return generate_mesh(case)
    if drawing.is_mesh:
        return _own_mesh(case, drawing) if uses_own_cells(case) else generate_mesh(case)
    if drawing.leftovers or (drawing.chords and not added_shapes(case)):
        return mesh_solid(case, drawing)
    return generate_mesh(case)


def uses_own_cells(case: Case) -> bool:
    """Tell whether the case's geometry is a mesh that is solved as it is, and not made anew."""
    drawing = drawing_of(case)
    if drawing is None or not drawing.is_mesh:
        return False
    return bool(drawing.leftovers) or (drawing.is_curved and _obstacle(case, drawing) is None)


def mesh_warnings(case: Case) -> list[str]:
    """Say what became of the cells of a geometry file that is a mesh."""
    drawing = drawing_of(case)
    if drawing is None or not drawing.is_mesh:
        return []
    if not uses_own_cells(case):
        return ["The file's cells are not used: the shape that was found in them is meshed anew."]
    warnings = []
    if not drawing.is_curved:
        warnings.append(
            "The file's tetrahedra have four nodes. They are given ten, but their faces stay flat, "
            "so a round shaft is too thin. Export ten-node ones, or a STEP file."
        )
    if case.mesh != MeshSettings():
        warnings.append("The file's own cells are used, so [mesh] has no effect.")
    return warnings


def _obstacle(case: Case, drawing: Drawing) -> tuple[str, str] | None:
    """The place in the case, and what it asks, that the file's own cells cannot serve."""
    if "cells" not in drawing.arrays:
        return "geometry.file", "has cells that are not tetrahedra"
    for name in [*added_shapes(case), *(f"crack.{index}" for index in case.open_cracks)]:
        return name, "cannot be cut into a mesh"
    if case.fluid and case.fluid.model != "strip" and geometry.wet_outline(case):
        return "fluid", "cannot be meshed round a mesh, unless its model is 'strip'"
    points, cells = drawing.arrays["points"], drawing.arrays["cells"]
    for index, support in enumerate(case.support):
        if support.kind == "clamped" and _is_straddled(
            case, points[cells[:, :4]], support.position
        ):
            return f"support.{index}", "is a clamp where the mesh has no plane of nodes"
    return None


def _is_straddled(case: Case, corners: Array, z: float) -> bool:
    """Whether the shaft's section at z passes through a cell, given by its `corners`."""
    heights = corners[..., 2] - z
    tolerance = ON_A_CLAMP * case.length
    is_cut = (heights.min(axis=1) < -tolerance) & (tolerance < heights.max(axis=1))
    radii = np.hypot(corners[is_cut, :, 0], corners[is_cut, :, 1]).mean(axis=1)
    return bool((radii < geometry.section_at(case, z).outer).any())


def _own_mesh(case: Case, drawing: Drawing) -> RotorMesh:
    """The file's own tetrahedra."""
    if obstacle := _obstacle(case, drawing):
        place, problem = obstacle
        raise OutOfReach(
            f"{problem}, and the file cannot be meshed anew since no keys describe "
            f"{name_leftovers(drawing)}. Use a STEP file of the rotor.",
            place,
        )
    points, cells = drawing.arrays["points"].copy(), drawing.arrays["cells"]
    check_budget(points.size, case.mesh)
    clamps = [support.position for support in case.support if support.kind == "clamped"]
    for z in clamps:
        points[np.abs(points[:, 2] - z) < ON_A_CLAMP * case.length, 2] = z
    own = Tetrahedra(points, cells)
    if own.gauss_determinants.min() <= 0:
        z = points[cells[own.gauss_determinants.min(axis=1).argmin()], 2].mean()
        raise InputError(
            f"has a cell that is inside out, near z = {mm(round(z, 4))}. Mesh the rotor again, with "
            "smaller or optimised cells there.",
            "geometry.file",
        )
    layout = Layout(geometry.shaft_rings(case), [], {}, {}, None, clamps)
    regions = [Region("shaft", case.material)]
    region = np.zeros(len(cells), dtype=int)
    return RotorMesh(points, cells, layout, regions, region, {}, {}, own.scaled_jacobians().min())


def mesh_solid(case: Case, drawing: Drawing) -> RotorMesh:
    """Mesh the file's solid, with the cracks, the clamps and the liquid where the keys have them."""
    layout = lay_out(case)
    _check_cracks(layout, drawing)
    scale = SCALE[case.mesh.quality] / case.mesh.refinement
    sizes = plan_sizes(layout, case.mesh)
    bands = []
    for left in drawing.leftovers:
        radius = left.r[1]
        size = scale * min(max(IN_A_BLADE * left.width, FINEST * radius), COARSEST * radius)
        r, z = ((round(first, 6), round(last, 6)) for first, last in (left.r, left.z))
        bands.append(Band(r, z, round(size, 6)))
    # Like blades share one band.
    sizes = replace(sizes, features=[*sizes.features, *dict.fromkeys(bands)])

    log.info("Meshing")
    failures = []
    for frame, refinement in zip(frames_to_try(layout), REFINEMENT_BY_ATTEMPT):
        finer = sizes.refined(refinement**1.5)  # the seams are the file's, so only size can help
        check_budget(finer.unknowns, case.mesh)
        per_turn = CELLS_PER_TURN * refinement / min(scale, 1.1)
        build = functools.partial(build_drawn, drawing, case.material, per_turn)
        try:
            mesh = mesh_shapes(layout, finer, frame, build)
            check_joins(mesh)
            _check_volume(mesh, drawing)
        except SolverError as error:
            log.debug("A mesh is made again, because %s", error)
            failures.append(error)
        else:
            check_budget(mesh.points.size, case.mesh)
            return mesh.with_fits_parted()
    raise SolverError(
        f"No sound mesh of the geometry file was found: {failures[0]} Try another mesh.quality, or "
        "export the rotor without its smallest details."
    )


def _check_cracks(layout: Layout, drawing: Drawing) -> None:
    """Refuse a crack whose mouth the keys do not describe."""
    for index, cut in layout.cuts.items():
        first, last = cut.shape.span
        is_covered = layout.holds_mouth(cut) or any(
            left.z[0] <= last
            and first <= left.z[1]
            and left.r[0] < OVER_THE_MOUTH * cut.section.outer
            for left in drawing.leftovers
        )
        is_in_a_curve = any(start < last and first < stop for start, stop in drawing.chords)
        if is_covered or is_in_a_curve:
            raise OutOfReach(
                "lies under a disc, or in a shape that no keys describe, in a file that is meshed "
                "as it is drawn. Move it, or use the keys that `fesolve import` writes.",
                f"crack.{index}",
            )


def _check_volume(mesh: RotorMesh, drawing: Drawing) -> None:
    meshed = mesh.volumes()[mesh.where("shaft", "notch")].sum()
    if abs(meshed / drawing.volume - 1) > VOLUME_TOLERANCE:
        raise SolverError(f"its volume is {meshed:.6g} m³, and the file's {drawing.volume:.6g} m³.")
