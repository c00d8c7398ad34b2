"""Chooses the report's pictures, and has them drawn. Importing this module loads Matplotlib."""

import base64
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fesolve.case.case import Case
from fesolve.case.drawing import rotor_figure
from fesolve.output import liquid_pictures, mesh_pictures
from fesolve.output.fields import Motion
from fesolve.output.flow import flow_grid, flow_velocity
from fesolve.output.motion_field import MotionField, in_phase_with_peak, main_direction
from fesolve.output.motion_pictures import by_displacement, by_stress, draw_motion
from fesolve.output.triangles import Surface
from fesolve.results.display.plotting import plot_figure
from fesolve.structure import Fields

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

MOST_CRACKS = 4
MODE_AMPLITUDE = 1e-3  # m, at which a mode's liquid is shown


@dataclass(frozen=True)
class Picture:
    """What a picture shows, for those who cannot see it, and its PNG file in base64."""

    description: str
    png: str

    @classmethod
    def of(cls, description: str, page: Any) -> "Picture":
        """The picture of a Matplotlib figure."""
        return cls(description, base64.b64encode(page.to_png()).decode())


def of_rotor(case: Case) -> Picture:
    """The rotor, drawn to scale."""
    return Picture.of("The rotor, drawn to scale", plot_figure(rotor_figure(case)))


def of_motions(case: Case, fields: list[MotionField], surface: Surface) -> list[Picture]:
    """Each motion, coloured by its size."""
    pictures = []
    for field in fields:
        page = draw_motion(case, field, surface, by_displacement(field, surface))
        pictures.append(Picture.of(field.title, page))
    return pictures


def of_stress(case: Case, field: MotionField, surface: Surface) -> list[Picture]:
    """The stress in a motion, if the model has any."""
    if field.von_mises is None or not field.von_mises.any():
        return []
    page = draw_motion(case, field, surface, by_stress(field, surface))
    return [Picture.of(f"Stress. {field.title}", page)]


def of_liquid(motion: Motion, field: MotionField, view: Fields) -> list[Picture]:
    """The liquid's pressure and its viscous flow in a motion, as far as the model has them."""
    angle = main_direction(in_phase_with_peak(field.displacement).real)
    scale = MODE_AMPLITUDE if field.is_mode else 1.0
    title = f"{field.title}, at 1 mm" if field.is_mode else field.title
    pictures = []
    pressures = motion.pressures
    if pressures is not None and view.liquid is not None and pressures.any():
        pressure = scale * view.pressure(pressures)
        page = liquid_pictures.draw_pressure(view.liquid, pressure, angle, title)
        pictures.append(Picture.of(f"The liquid's pressure. {title}", page))
    velocity = flow_velocity(motion)
    if velocity is not None and velocity.any():
        page = liquid_pictures.draw_flow(flow_grid(motion.system), scale * velocity, angle, title)
        pictures.append(Picture.of(f"The liquid's flow. {title}", page))
    return pictures


def of_mesh(mesh: "RotorMesh") -> list[Picture]:
    """The whole mesh, and close-ups of its first few cracks."""
    pictures = [Picture.of("The rotor's mesh", mesh_pictures.draw_mesh(mesh))]
    for index in list(mesh.layout.cuts)[:MOST_CRACKS]:
        page = mesh_pictures.draw_crack(mesh, index)
        pictures.append(Picture.of(f"The mesh at crack {index}", page))
    return pictures
