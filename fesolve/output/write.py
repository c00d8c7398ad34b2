"""Fills a results folder: the numbers first, so that a failure to draw loses nothing."""

import json
import logging
from typing import TYPE_CHECKING, Any

from fesolve.output.csv_files import write_tables
from fesolve.output.fields import Motion
from fesolve.output.folder import Folder
from fesolve.output.mesh_files import write_exports, write_msh
from fesolve.output.paraview import Scene
from fesolve.output.pictures import Renderer
from fesolve.output.report import render_report
from fesolve.results import Figure

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

log = logging.getLogger(__name__)


def write_results(
    folder: Folder,
    result: Any,
    mesh: "RotorMesh | None",
    motions: list[Motion],
    figures: list[Figure],
) -> None:
    log.info("Writing %s", folder.path)
    folder.write_text(
        "results.json", json.dumps(result.to_dict(), allow_nan=False, indent=1) + "\n"
    )
    write_tables(folder, result)
    folder.publish()
    scene, drawn = Scene(motions) if motions else None, None
    if scene:
        scene.write_rotor(folder, result.model or "")
        drawn = f"{result.model}.vtu"
    elif mesh:
        write_exports(folder, mesh)
        drawn = "mesh.vtu"
    with Renderer(folder.draft(drawn) if drawn else None, mesh, motions) as renderer:
        if mesh:
            write_msh(folder, mesh)
        if scene:
            scene.write_liquid(folder)
            scene.write_cycle(folder)
        folder.write_text("report.html", render_report(result, renderer.collect(), figures))
    folder.publish()
    folder.close()
