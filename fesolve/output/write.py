"""Fills a results folder: the numbers first, so that a failure to draw loses nothing."""

import json
import logging
from collections.abc import Sequence
from contextlib import closing

from fesolve.output import mesh_files
from fesolve.output.csv_files import write_tables
from fesolve.output.folder import RESULT_FILE, Folder
from fesolve.output.paraview import Scene
from fesolve.output.pictures import Drawings, Picture, Renderer
from fesolve.output.report import render_report
from fesolve.results import Figure, Result

log = logging.getLogger(__name__)


def write_results(
    folder: Folder, result: Result, drawings: Drawings, more_figures: Sequence[Figure]
) -> None:
    """Write and publish all of a run's files. The report shows `more_figures` after the result's."""
    log.info("Writing %s", folder.path)
    with closing(folder):
        text = json.dumps(result.to_dict(), allow_nan=False, indent=1)
        folder.write_text(RESULT_FILE, text + "\n")
        write_tables(folder, result)
        folder.publish()
        try:
            pictures = _write_in_3d(folder, drawings)
            folder.write_text("report.html", render_report(result, pictures, more_figures))
        finally:
            folder.publish()


def _write_in_3d(folder: Folder, drawings: Drawings) -> list[Picture]:
    """Write the mesh and the fields. The file to draw from comes first, and is drawn meanwhile."""
    mesh = drawings.mesh
    if mesh is None and not drawings.motions:
        return []
    with closing(drawings.renderer or Renderer()) as renderer:
        if drawings.motions:
            scene = Scene(drawings.motions)
            scene.write_rotor(folder, drawings.fields_file)
            renderer.draw(folder.draft(drawings.fields_file), mesh, drawings.motions)
            scene.write_liquid(folder)
            scene.write_cycle(folder)
        elif mesh:
            mesh_files.write_vtu(folder, mesh)
            renderer.draw(folder.draft("mesh.vtu"), mesh, [])
            mesh_files.write_xdmf(folder, mesh)
            mesh_files.write_inp(folder, mesh)
        if mesh:
            mesh_files.write_msh(folder, mesh)
        return renderer.collect()
