"""What a picture of one motion shows, whether the report or Matplotlib draws it."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.output.camera import Camera, visible
from fesolve.output.colour_scale import ColourScale
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import (
    MotionField,
    in_phase_with_peak,
    magnification,
    main_direction,
)
from fesolve.output.triangles import Surface
from fesolve.results.display.tables import MICRO

LEAST_LATERAL = 0.3  # of the largest displacement, for the axis's path to be drawn
MOST_NAMED_CRACKS = 6
AT_A_CRACK = 1e-3  # of the rotor's length: the points so near a crack stand for its section
LEVEL = 0.5  # a mouth's direction, up or down, below which it is said to be in front or behind
# The view from the end shows a section of radius 1, each crack as a segment, and the path.
TURN = np.linspace(0, math.tau, 60)
CRACK_ARC = np.linspace(-0.7, 0.7, 12)  # rad
PATH_RADIUS = 0.7


@dataclass(frozen=True, eq=False)
class EndView:
    """The shaft seen from its end. Each outline has the y and the x of its points, in radii.

    Attributes:
        section: The shaft's outline.
        cracks: An outline on the side of each crack's mouth.
        path: That of the point which moves most across the shaft.
    """

    section: Array
    cracks: list[Array]
    path: Array


@dataclass(frozen=True, eq=False)
class CrackMark:
    """An arrow with a `label`, whose `tip` is on the edge of the shaft nearer to a crack's mouth."""

    label: str
    tip: Array
    is_below: bool


@dataclass(frozen=True, eq=False)
class MotionView:
    """The rotor at its greatest deflection, seen square to the plane in which it moves.

    Attributes:
        points: Where the surface's points appear, to the right and upwards, in m.
        triangles: Those that face the eye, from the farthest.
        brightness: How each of them is lit, from 0 to 1.
        axis: The two ends of the shaft's axis at rest.
        cracks: A mark for each crack.
        end: The view from the end, unless the shaft hardly moves sideways.
    """

    points: Array
    triangles: Array
    brightness: Array
    axis: Array
    cracks: list[CrackMark]
    end: EndView | None

    @property
    def extent(self) -> Array:
        """All the points that a picture must hold."""
        return np.vstack([self.points, self.axis])


def view_motion(case: Case, field: MotionField, surface: Surface) -> MotionView:
    """Exaggerate a motion, and look at it."""
    amplitudes = in_phase_with_peak(field.displacement[surface.nodes])
    deflection = amplitudes.real
    camera = Camera(main_direction(deflection))
    seen = camera.see(surface.points + magnification(surface.points, deflection) * deflection)
    shown, brightness = visible(seen, surface.triangles)
    return MotionView(
        points=seen[:, :2],
        triangles=surface.triangles[shown],
        brightness=brightness,
        axis=camera.see(np.array([[0, 0, 0], [0, 0, case.length]]))[:, :2],
        cracks=_crack_marks(case, camera, surface.points[:, 2], seen[:, :2]),
        end=_end_view(case, amplitudes),
    )


def displacement_colours(field: MotionField, surface: Surface) -> tuple[Array, ColourScale]:
    """The largest displacement of a cycle at each point of the surface, and its scale."""
    sizes = largest_in_cycle(field.displacement[surface.nodes])
    if field.is_mode:
        return sizes, ColourScale("displacement / largest", "viridis", 0, 1)
    return MICRO * sizes, ColourScale("displacement (µm)", "viridis", 0, MICRO * sizes.max() or 1)


def _crack_marks(case: Case, camera: Camera, z: Array, seen: Array) -> list[CrackMark]:
    """Mark each crack, from the points' `z` at rest and where they are `seen`."""
    marks = []
    for index, crack in case.open_cracks.items():
        mouth = np.array([math.cos(crack.angle), math.sin(crack.angle), 0.0])
        _, upwards, towards_eye = camera.see(mouth)
        label = f"crack {index}"
        if abs(upwards) < LEVEL and crack.shape != "circumferential":
            label += ", in front" if towards_eye > 0 else ", behind"
        if len(case.crack) > MOST_NAMED_CRACKS:
            label = ""

        distances = np.abs(z - crack.position)
        section = seen[distances <= distances.min() + AT_A_CRACK * case.length]
        heights = section[:, 1]
        is_below = bool(upwards <= -LEVEL)
        tip = section[heights.argmin() if is_below else heights.argmax()]
        marks.append(CrackMark(label, tip, is_below))
    return marks


def _end_view(case: Case, amplitudes: Array) -> EndView | None:
    lateral = amplitudes[:, :2]
    sizes = largest_in_cycle(lateral)
    along_plane, across_plane = np.linalg.svd(lateral.real, compute_uv=False)
    is_in_a_plane = across_plane < LEAST_LATERAL * along_plane  # which a twist is not
    if not is_in_a_plane or sizes.max() < LEAST_LATERAL * largest_in_cycle(amplitudes).max():
        return None
    x, y = np.outer(lateral[sizes.argmax()] / sizes.max(), np.exp(1j * TURN)).real
    return EndView(
        section=_arc(TURN),
        cracks=[_arc(crack.angle + CRACK_ARC) for crack in case.open_cracks.values()],
        path=PATH_RADIUS * np.column_stack([y, x]),
    )


def _arc(angles: Array) -> Array:
    """The y and x of the unit circle at some `angles` from x."""
    return np.column_stack([np.sin(angles), np.cos(angles)])
