"""The mesh of a rotor that is read from a file.

Keys that describe all of a file are meshed like any others. Otherwise a CAD solid is meshed as it
is drawn. A file that is a mesh already is used as it is, wherever nothing must be cut into it.
"""

import functools
import logging
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.cad.drawing import Drawing, Leftover
from fesolve.case.case import Case
from fesolve.case.drawn import added_shapes, drawing_of, name_leftovers
from fesolve.errors import InputError, OutOfReach, SolverError
from fesolve.geometry.cracks import Cut
from fesolve.meshing.budget import check_budget
from fesolve.meshing.checks import VOLUME_TOLERANCE, check_joins
from fesolve.meshing.drawn_shapes import build_drawn
from fesolve.meshing.frame import frames_to_try
from fesolve.meshing.generate import REFINEMENT_BY_ATTEMPT, generate_mesh, mesh_shapes
from fesolve.meshing.layout import Layout, has_meshed_liquid, lay_out
from fesolve.meshing.mesh import Region, RotorMesh
from fesolve.meshing.size_rules import SCALE, plan_sizes
from fesolve.meshing.sizes import Band
from fesolve.meshing.tetra import Tetrahedra
from fesolve.parts.settings import MeshSettings
from fesolve.parts.tables import clamp_positions
from fesolve.parts.units import mm

log = logging.getLogger(__name__)

# The cells in a shape that no key describes, such as a blade, in a mesh of normal quality.
IN_A_BLADE = 1.6  # times the width of its narrowest face
FINEST = 1 / 14  # of its greatest radius
COARSEST = 1 / 4  # likewise
BAND_DIGITS = 6  # of a length in m; rounded so, equal blades share one band

CELLS_PER_TURN = 9  # on any curved surface
COARSEST_TURN_SCALE = 1.1  # a coarser mesh still has eight cells to a turn
RETRY_EXPONENT = 1.5  # the seams are the file's, so a new attempt relies on smaller cells alone
ON_A_CLAMP = 2e-5  # of the rotor's length; a file's digits may put a node so far off it
OVER_THE_MOUTH = 1.01  # a shape that comes within so many radii of the axis covers the shaft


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


class _Obstacle(NamedTuple):
    """Why a file's own cells cannot serve: a `place` in the case, and the `problem` with it."""

    place: str
    problem: str


def _obstacle(case: Case, drawing: Drawing) -> _Obstacle | None:
    """Find the first thing in the case that cannot be solved on the file's own cells."""
    if "cells" not in drawing.arrays:
        return _Obstacle("geometry.file", "has cells that are not tetrahedra")
    to_cut = [*added_shapes(case), *(f"crack.{index}" for index in case.open_cracks)]
    if to_cut:
        return _Obstacle(to_cut[0], "cannot be cut into a mesh")
    if has_meshed_liquid(case):
        return _Obstacle("fluid", "cannot be meshed round a mesh, unless its model is 'strip'")
    corners = drawing.arrays["points"][drawing.arrays["cells"][:, :4]]
    for index, support in enumerate(case.support):
        if support.kind == "clamped" and _is_straddled(case, corners, support.position):
            return _Obstacle(f"support.{index}", "is a clamp where the mesh has no plane of nodes")
    return None


def _is_straddled(case: Case, corners: Array, z: float) -> bool:
    """Whether the shaft's section at z passes through a cell, given by its `corners`."""
    heights = corners[..., 2] - z
    tolerance = ON_A_CLAMP * case.length
    is_cut = (heights.min(axis=1) < -tolerance) & (tolerance < heights.max(axis=1))
    radii = np.hypot(corners[is_cut, :, 0], corners[is_cut, :, 1]).mean(axis=1)
    return bool((radii < geometry.section_at(case, z).outer).any())


def _own_mesh(case: Case, drawing: Drawing) -> RotorMesh:
    """Take the file's own tetrahedra as the mesh."""
    obstacle = _obstacle(case, drawing)
    if obstacle:
        raise OutOfReach(
            f"{obstacle.problem}, and the file cannot be meshed anew since no keys describe "
            f"{name_leftovers(drawing)}. Use a STEP file of the rotor.",
            obstacle.place,
        )
    points = drawing.arrays["points"].copy()
    cells = drawing.arrays["cells"]
    check_budget(points.size, case.mesh)
    clamps = clamp_positions(case)
    for z in clamps:
        is_on_clamp = np.abs(points[:, 2] - z) < ON_A_CLAMP * case.length
        points[is_on_clamp, 2] = z
    tetrahedra = Tetrahedra(points, cells)
    _check_no_cell_is_inverted(tetrahedra)
    return RotorMesh(
        points,
        cells,
        Layout(geometry.shaft_rings(case), clamps=clamps),
        regions=[Region("shaft", case.material)],
        region=np.zeros(len(cells), dtype=int),
        crack_faces={},
        fronts={},
        min_scaled_jacobian=tetrahedra.scaled_jacobians().min(),
    )


def _check_no_cell_is_inverted(mesh: Tetrahedra) -> None:
    least_determinants = mesh.gauss_determinants.min(axis=1)
    if least_determinants.min() <= 0:
        worst_cell = mesh.cells[least_determinants.argmin()]
        z = mesh.points[worst_cell, 2].mean()
        raise InputError(
            f"has a cell that is inside out, near z = {mm(round(z, 4))}. Mesh the rotor again, with "
            "smaller or optimised cells there.",
            "geometry.file",
        )


def mesh_solid(case: Case, drawing: Drawing) -> RotorMesh:
    """Mesh the file's solid, with the cracks, the clamps and the liquid where the keys have them."""
    layout = lay_out(case)
    _check_cracks(layout, drawing)
    scale = SCALE[case.mesh.quality] / case.mesh.refinement
    sizes = plan_sizes(layout, case.mesh)
    distinct_bands = dict.fromkeys(_blade_band(shape, scale) for shape in drawing.leftovers)
    sizes = replace(sizes, features=[*sizes.features, *distinct_bands])

    log.info("Meshing")
    failures = []
    for frame, refinement in zip(frames_to_try(layout), REFINEMENT_BY_ATTEMPT):
        finer = sizes.refined(refinement**RETRY_EXPONENT)
        check_budget(finer.unknowns, case.mesh)
        per_turn = CELLS_PER_TURN * refinement / min(scale, COARSEST_TURN_SCALE)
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


def _blade_band(shape: Leftover, scale: float) -> Band:
    """The cell size in a shape that no key describes."""
    radius = shape.r[1]
    size = scale * min(max(IN_A_BLADE * shape.width, FINEST * radius), COARSEST * radius)
    return Band(_rounded(shape.r), _rounded(shape.z), round(size, BAND_DIGITS))


def _rounded(interval: tuple[float, float]) -> tuple[float, float]:
    return round(interval[0], BAND_DIGITS), round(interval[1], BAND_DIGITS)


def _covers_mouth(shape: Leftover, cut: Cut) -> bool:
    """Whether a shape that no key describes lies on the shaft over a crack's mouth."""
    first, last = cut.shape.span
    is_alongside = shape.z[0] <= last and first <= shape.z[1]
    return is_alongside and shape.r[0] < OVER_THE_MOUTH * cut.section.outer


def _check_cracks(layout: Layout, drawing: Drawing) -> None:
    """Refuse a crack whose mouth the keys do not describe."""
    for index, cut in layout.cuts.items():
        first, last = cut.shape.span
        is_under_a_shape = any(_covers_mouth(shape, cut) for shape in drawing.leftovers)
        is_in_a_curve = any(start < last and first < stop for start, stop in drawing.chords)
        if layout.holds_mouth(cut) or is_under_a_shape or is_in_a_curve:
            raise OutOfReach(
                "lies under a disc, or in a shape that no keys describe, in a file that is meshed "
                "as it is drawn. Move it, or use the keys that `fesolve import` writes.",
                f"crack.{index}",
            )


def _check_volume(mesh: RotorMesh, drawing: Drawing) -> None:
    meshed = mesh.volumes()[mesh.where("shaft", "notch")].sum()
    if abs(meshed / drawing.volume - 1) > VOLUME_TOLERANCE:
        raise SolverError(f"its volume is {meshed:.6g} m³, and the file's {drawing.volume:.6g} m³.")
