"""The steady swirl round the spinning rotor, revolved into 3D for ParaView."""

import numpy as np

from fesolve.elements.liquid.flow_swirl import FlowSwirl
from fesolve.elements.liquid.wall import revolve
from fesolve.output.flow import AROUND, CIRCUMFERENTIAL, THETA
from fesolve.output.folder import Folder
from fesolve.output.vtu import VtuWriter
from fesolve.parts.units import RPM
from fesolve.reduction.system import System
from fesolve.results import ModelledResult, Result
from fesolve.structure import Grid, circles, wedges_of

SWIRL_FILE = "swirl.vtu"


def write_steady_flow(folder: Folder, result: Result, system: System) -> None:
    """Write the solved flow at the result's highest speed, unless it is turbulent at them all."""
    swirl = system.liquid.swirl if system.liquid else None
    if not (isinstance(result, ModelledResult) and swirl and isinstance(swirl.law, FlowSwirl)):
        return
    speeds = [flow.speed_rpm / RPM for flow in result.swirl if flow.regime != "turbulent"]
    if not speeds:
        return

    velocity = swirl.law.steady_velocity(speeds[-1])
    _, mesh = swirl.law.levels(speeds[-1])[0]
    radius = mesh.points[:, 0]
    turning = np.zeros_like(radius)
    np.divide(velocity[:, CIRCUMFERENTIAL], speeds[-1] * radius, out=turning, where=radius > 0)

    grid = Grid(circles(mesh.points, THETA), {"wedge": wedges_of(mesh.triangles, AROUND)}, {})
    fields = {
        "velocity": revolve(velocity, 0, THETA).reshape(-1, 3),
        "turning": np.repeat(turning, AROUND),
    }
    with folder.file(SWIRL_FILE) as path:
        VtuWriter(grid).write(path, fields)
