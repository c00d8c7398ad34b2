"""Pictures of the rotor in one motion, coloured by its displacement or by its stress."""

import math
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import Normalize
from matplotlib.tri import Triangulation

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.output.camera import Camera, frame, page_for, visible
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import (
    MotionField,
    in_phase_with_peak,
    magnification,
    main_direction,
)
from fesolve.output.triangles import Surface
from fesolve.results.display.figures import RED
from fesolve.results.display.plotting import STYLE
from fesolve.results.display.tables import MICRO

MEGA = 1e6  # Pa in a MPa
# Stress is infinite at a crack's front and in a sharp corner. This part of the surface is clipped.
CLIPPED_AREA = 0.002
# The page, from left to right: the rotor, and then the view from its end. As parts of its width.
ROTOR_WIDTH = 0.84
TITLE_HEIGHT = 0.5  # inches
BAR_HEIGHT = 0.5
SMALL_FONT = 7
LEAST_LATERAL = 0.3  # of the largest displacement, for the axis's path to be drawn
MOST_NAMED_CRACKS = 6


@dataclass(frozen=True, eq=False)
class Colouring:
    """A value at each point of the surface, what to call it, and the top of its scale."""

    values: Array
    title: str
    top: float
    colours: str = "viridis"


def by_displacement(field: MotionField, surface: Surface) -> Colouring:
    """The largest displacement of a cycle."""
    sizes = largest_in_cycle(field.displacement[surface.nodes])
    if field.is_mode:
        return Colouring(sizes, "displacement / largest", 1.0)
    return Colouring(MICRO * sizes, "displacement (µm)", MICRO * sizes.max())


def by_stress(field: MotionField, surface: Surface) -> Colouring:
    """The largest von Mises stress of a cycle. A mode's is that for a displacement of 1 mm."""
    assert field.von_mises is not None
    stress = field.von_mises[surface.nodes] / MEGA
    title = "von Mises stress (MPa)"
    if field.is_mode:
        stress = stress * 1e-3
        title += " at 1 mm of displacement"
    a, b, c = np.moveaxis(surface.points[surface.triangles], 1, 0)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    of_triangles = stress[surface.triangles].mean(axis=1)
    top = np.quantile(of_triangles, 1 - CLIPPED_AREA, weights=areas, method="inverted_cdf")
    return Colouring(stress, title, float(top), "inferno")


def draw_motion(
    case: Case, field: MotionField, surface: Surface, colouring: Colouring, ax: Any = None
) -> Any:
    """Draw the rotor at its greatest deflection, seen square to the plane in which it moves.

    Returns:
        The Matplotlib figure of the axes `ax`, or a new one that also has a view from the end.
    """
    amplitudes = in_phase_with_peak(field.displacement[surface.nodes])
    camera = Camera(main_direction(amplitudes.real))
    factor = magnification(surface.points, amplitudes.real)
    seen = camera.see(surface.points + factor * amplitudes.real)
    at_rest = camera.see(np.array([[0, 0, 0], [0, 0, case.length]]))
    everything = np.vstack([seen, at_rest])

    with matplotlib.rc_context(STYLE):
        if ax is None:
            ax, bar_axes, end_axes = _new_page(everything, field.title)
            _draw_end_view(end_axes, case, amplitudes)
        else:
            ax.set_title(field.title, loc="left")
            bar_axes = ax.inset_axes([0.3, -0.1, 0.4, 0.05])
        ax.plot(*at_rest[:, :2].T, color="0.5", linestyle="-.", linewidth=0.6, zorder=0)
        scale = ScalarMappable(Normalize(0, colouring.top or 1), colouring.colours)
        _paint(ax, seen, surface.triangles, scale.to_rgba(colouring.values))
        _mark_cracks(ax, case, surface.points, seen)
        frame(ax, everything)
        is_clipped = colouring.values.max() > 1.01 * colouring.top
        bar = ax.figure.colorbar(
            scale, bar_axes, orientation="horizontal", extend="max" if is_clipped else "neither"
        )
        bar.set_label(colouring.title, fontsize=SMALL_FONT)
        bar.ax.tick_params(labelsize=SMALL_FONT)
    return ax.get_figure(root=True)


def _new_page(seen: Array, title: str) -> tuple[Any, Any, Any]:
    """The axes for the rotor, for its colour bar and for the view from its end."""
    page, height = page_for(seen, ROTOR_WIDTH, TITLE_HEIGHT + BAR_HEIGHT)
    inch = 1 / page.get_figheight()
    page.text(0.01, 1 - 0.05 * inch, title, va="top", fontsize=STYLE["axes.titlesize"])
    rotor = page.add_axes((0, BAR_HEIGHT * inch, ROTOR_WIDTH, height * inch))
    bar = page.add_axes((0.24, (BAR_HEIGHT - 0.14) * inch, 0.36, 0.08 * inch))
    end = page.add_axes((ROTOR_WIDTH + 0.01, BAR_HEIGHT * inch, 0.14, height * inch))
    return rotor, bar, end


def _paint(ax: Any, seen: Array, triangles: Array, colours: Array) -> None:
    """Paint the triangles from back to front, with the `colours` of the points blended over each."""
    shown, brightness = visible(seen, triangles)
    corners = triangles[shown].ravel()
    lit = colours[corners]
    lit[:, :3] *= np.repeat(brightness, 3)[:, None]
    apart = Triangulation(*seen[corners, :2].T, np.arange(len(corners)).reshape(-1, 3))
    ax.add_collection(TriMesh(apart, facecolors=lit, rasterized=True), autolim=False)


def _mark_cracks(ax: Any, case: Case, points: Array, seen: Array) -> None:
    """Point at the top of the shaft at each crack."""
    for index, crack in case.open_cracks.items():
        distances = np.abs(points[:, 2] - crack.position)
        ring = seen[distances <= distances.min() + 1e-3 * case.length]
        ax.annotate(
            f"crack {index}" if len(case.crack) <= MOST_NAMED_CRACKS else "",
            ring[ring[:, 1].argmax(), :2],
            xytext=(0, 11),
            textcoords="offset points",
            ha="center",
            color=RED,
            fontsize=SMALL_FONT,
            arrowprops={"arrowstyle": "-|>", "color": RED, "shrinkA": 0, "shrinkB": 0},
            annotation_clip=False,
        )


def _draw_end_view(ax: Any, case: Case, amplitudes: Array) -> None:
    """The path of the point that moves most across the shaft, beside the cracks' directions."""
    ax.set_axis_off()
    lateral = amplitudes[:, :2]
    sizes = largest_in_cycle(lateral)
    spread = np.linalg.svd(lateral.real, compute_uv=False)
    is_in_a_plane = spread[1] < LEAST_LATERAL * spread[0]  # which a twist is not
    if not is_in_a_plane or sizes.max() < LEAST_LATERAL * largest_in_cycle(amplitudes).max():
        return
    turn = np.exp(1j * np.linspace(0, math.tau, 60))
    ax.fill(turn.real, turn.imag, facecolor="0.92", edgecolor="0.5", linewidth=0.6)
    for crack in case.open_cracks.values():
        mouth = np.exp(1j * (crack.angle + np.linspace(-0.7, 0.7, 12)))
        ax.fill(mouth.imag, mouth.real, color=RED, linewidth=0)
    x, y = np.outer(lateral[sizes.argmax()] / sizes.max(), turn).real
    ax.plot(0.7 * y, 0.7 * x, color="black", linewidth=1.5)
    ax.text(0, 1.1, "x", ha="center", va="top", fontsize=SMALL_FONT)
    ax.text(1.1, 0, "y", ha="left", va="center", fontsize=SMALL_FONT)
    ax.set_title("its path, end on", fontsize=SMALL_FONT, pad=2)
    ax.set(xlim=(-1.4, 1.4), ylim=(1.5, -1.1), aspect="equal")
