"""The viscous flow that a motion drives, revolved from the half-plane into 3D."""

import math
from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.wall import revolve
from fesolve.output.fields import Motion
from fesolve.reduction.system import System
from fesolve.results import BoundaryLayer
from fesolve.structure import Grid, circles, wedges_of

AROUND = 24  # points on each circle
THETA = math.tau * np.arange(AROUND) / AROUND
CIRCUMFERENTIAL = 1  # among the radial, circumferential and axial components


class HalfPlaneFlow(NamedTuple):
    """The velocity's complex amplitudes in m/s, as three harmonics round the axis.

    Each has a row of three components for each point of the half-plane's mesh, and then for each
    point of the line out from the shaft on which the boundary layer is read.
    """

    along_x: Array
    along_y: Array
    axisymmetric: Array


def flow_grid(system: System) -> Grid:
    """The half-plane's triangles, revolved into wedges."""
    assert system.liquid is not None
    flow = system.liquid.flow
    wedges = wedges_of(flow.triangles, AROUND)
    return Grid(circles(flow.points, THETA), {"wedge": wedges}, {})


def flow_velocity(motion: Motion) -> Array | None:
    """The velocity in m/s at the points of `flow_grid`, or None if there is no viscous flow."""
    liquid = motion.system.liquid
    flow = _half_plane_flow(motion.system, motion.q, motion.omega)
    if flow is None or liquid is None:
        return None
    in_mesh = slice(len(liquid.flow.points))
    velocity = (
        revolve(flow.along_x[in_mesh], 1, THETA)
        + revolve(flow.along_y[in_mesh], 1, THETA, math.pi / 2)
        + revolve(flow.axisymmetric[in_mesh], 0, THETA)
    )
    return velocity.reshape(-1, 3)


def boundary_layer(system: System, q: Array, omega: float) -> BoundaryLayer | None:
    """The layer in which the liquid slides past the shaft, in a lateral motion `q` at `omega` rad/s.

    Its thickness is Stokes's, √(2ν/ω). It is None if there is no viscous flow.
    """
    flow = _half_plane_flow(system, q, omega)
    fluid = system.case.fluid
    if flow is None or system.liquid is None or fluid is None:
        return None
    radii, positions = system.liquid.flow.profile.T
    on_line = slice(-len(radii), None)
    planes = [flow.along_x[on_line, CIRCUMFERENTIAL], flow.along_y[on_line, CIRCUMFERENTIAL]]
    sliding = max(planes, key=lambda velocity: abs(velocity[0]))
    at_wall = sliding[0]
    if at_wall == 0:
        return None
    return BoundaryLayer(
        frequency_hz=omega / math.tau,
        position_m=positions[0],
        thickness_m=np.sqrt(2 * fluid.nu / omega),
        distance_m=(radii - radii[0]).tolist(),
        in_phase=(sliding / at_wall).real.tolist(),
        quadrature=(sliding / at_wall).imag.tolist(),
    )


def _half_plane_flow(system: System, q: Array, omega: float) -> HalfPlaneFlow | None:
    """Find the flow for the coordinates `q` at `omega` in rad/s, or None if none is modelled."""
    fluid = system.case.fluid
    flow = system.liquid.flow if system.liquid else None
    if not (fluid and flow and system.drag and omega) or system.wall is None:
        return None
    wall_velocity = 1j * omega * (system.wall @ q)
    along_x, along_y, axisymmetric = flow.split(wall_velocity)
    squared_wavenumber = 1j * omega / fluid.nu
    return HalfPlaneFlow(
        flow.harmonics[1].flow(squared_wavenumber, along_x),
        flow.harmonics[1].flow(squared_wavenumber, along_y),
        flow.harmonics[0].flow(squared_wavenumber, axisymmetric),
    )
