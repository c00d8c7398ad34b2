"""Chooses the report's pictures, and has them drawn."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fesolve.case.case import Case
from fesolve.output import liquid_pictures, mesh_pictures
from fesolve.output.fields import Motion
from fesolve.output.flow import flow_grid, flow_velocity
from fesolve.output.motion_field import (
    MODE_AMPLITUDE,
    MotionField,
    in_phase_with_peak,
    main_direction,
)
from fesolve.output.motion_pictures import draw_motion, stress_colours
from fesolve.output.motion_view import displacement_colours, view_motion
from fesolve.output.svg import Panel
from fesolve.output.triangles import Surface
from fesolve.structure import Fields

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

MOST_CRACKS = 4


@dataclass(frozen=True)
class Picture:
    """A caption, and drawings that stand side by side as far as the page is wide enough."""

    caption: str
    panels: list[Panel]


def of_motions(case: Case, fields: list[MotionField], surface: Surface) -> list[Picture]:
    """Each motion, coloured by its size."""
    pictures = []
    for field in fields:
        sizes, scale = displacement_colours(field, surface)
        panels = draw_motion(view_motion(case, field, surface), sizes, scale)
        pictures.append(Picture(field.title, panels))
    return pictures


def of_stress(case: Case, field: MotionField, surface: Surface) -> list[Picture]:
    """The stress in a motion, if the model has any."""
    if field.von_mises is None or not field.von_mises.any():
        return []
    stress, scale = stress_colours(field, surface)
    return [Picture(field.title, draw_motion(view_motion(case, field, surface), stress, scale))]


def of_liquid(motion: Motion, field: MotionField, view: Fields) -> list[Picture]:
    """The liquid's pressure and its viscous flow in a motion, as far as the model has them."""
    angle = main_direction(in_phase_with_peak(field.displacement).real)
    factor = MODE_AMPLITUDE if field.is_mode else 1.0
    title = f"{field.title}, at 1 mm of displacement" if field.is_mode else field.title
    pictures = []
    pressures = motion.pressures
    if pressures is not None and view.liquid is not None and pressures.any():
        panels = liquid_pictures.draw_pressure(
            view.liquid, factor * view.pressure(pressures), angle
        )
        pictures.append(Picture(f"Pressure. {title}", panels))
    velocity = flow_velocity(motion)
    if velocity is not None and velocity.any():
        panels = liquid_pictures.draw_flow(flow_grid(motion.system), factor * velocity, angle)
        pictures.append(Picture(f"Viscous flow. {title}", panels))
    return pictures


def of_mesh(mesh: "RotorMesh") -> list[Picture]:
    """The whole mesh, and close-ups of its first few cracks."""
    pictures = [Picture("The whole rotor", mesh_pictures.draw_mesh(mesh))]
    for index in list(mesh.layout.cuts)[:MOST_CRACKS]:
        caption = f"Crack {index}, in red: cut along the shaft, and across it"
        pictures.append(Picture(caption, mesh_pictures.draw_crack(mesh, index)))
    return pictures
