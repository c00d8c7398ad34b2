"""Fills a results folder: the numbers first, so that a failure to draw loses nothing."""

import json
import logging
from contextlib import closing
from typing import TYPE_CHECKING

from fesolve.output import mesh_files, pictures
from fesolve.output.csv_files import write_tables
from fesolve.output.fields import Motion
from fesolve.output.folder import RESULT_FILE, Folder
from fesolve.output.paraview import Scene
from fesolve.output.report import Gallery, render_report
from fesolve.output.shapes import SHAPES_FILE, shapes_text
from fesolve.output.steady_flow import write_steady_flow
from fesolve.output.triangles import surface_of
from fesolve.output.viewer import viewer_data
from fesolve.output.views import UNDRAWN_KINDS
from fesolve.results import Result

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

log = logging.getLogger(__name__)

MOST_MOTIONS = 12  # in the report


def write_results(
    folder: Folder,
    result: Result,
    mesh: "RotorMesh | None",
    motions: list[Motion],
    fields_file: str,
) -> None:
    """Write and publish all of a run's files.

    Args:
        folder: Where they go.
        result: The numbers.
        mesh: The model's mesh, if it has one.
        motions: The deflection, the response and the modes.
        fields_file: The name of the file for those, such as "beam.vtu".
    """
    log.info("Writing %s", folder.path)
    with closing(folder):
        text = json.dumps(result.to_dict(), allow_nan=False, indent=1)
        folder.write_text(RESULT_FILE, text + "\n")
        write_tables(folder, result)
        folder.publish()
        try:
            if result.shapes:
                folder.write_text(SHAPES_FILE, shapes_text(result.shapes))
            scene = Scene(motions) if motions else None
            _write_in_3d(folder, mesh, scene, fields_file)
            if motions:
                write_steady_flow(folder, result, motions[0].system)
            folder.write_text("report.html", render_report(result, _gallery(mesh, scene)))
        finally:
            folder.publish()


def _write_in_3d(
    folder: Folder, mesh: "RotorMesh | None", scene: Scene | None, fields_file: str
) -> None:
    """Write the fields and the mesh. A mesh without fields is written for other solvers too."""
    if scene:
        scene.write_rotor(folder, fields_file)
        scene.write_liquid(folder)
        scene.write_cycle(folder)
    elif mesh:
        mesh_files.write_vtu(folder, mesh)
        mesh_files.write_xdmf(folder, mesh)
        mesh_files.write_inp(folder, mesh)
    if mesh:
        mesh_files.write_msh(folder, mesh)


def _gallery(mesh: "RotorMesh | None", scene: Scene | None) -> Gallery:
    """Draw the mesh and the motions. The first motion also shows its stress and its liquid."""
    of_mesh = pictures.of_mesh(mesh) if mesh else []
    motions = [each for each in scene.motions if each.kind not in UNDRAWN_KINDS] if scene else []
    if not (scene and motions):
        return Gallery(mesh=of_mesh)

    first = motions[0]
    case = first.system.case
    surface = surface_of(scene.view.rotor)
    fields = [scene.field(each, with_stress=each is first) for each in motions[:MOST_MOTIONS]]
    return Gallery(
        motions=pictures.of_motions(case, fields, surface),
        stress=pictures.of_stress(case, fields[0], surface),
        liquid=pictures.of_liquid(first, fields[0], scene.view),
        mesh=of_mesh,
        viewer=viewer_data(case, fields, surface),
    )
