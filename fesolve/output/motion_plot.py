"""The rotor in one motion, as `result.plot` draws it. Importing this module loads Matplotlib."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import Normalize
from matplotlib.tri import Triangulation

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.output.motion_field import MotionField
from fesolve.output.motion_view import (
    CrackMark,
    EndView,
    MotionView,
    displacement_colours,
    view_motion,
)
from fesolve.output.triangles import surface_of
from fesolve.results.display.figures import RED
from fesolve.results.display.plotting import STYLE, WIDTH, Page

# The page, from left to right: the rotor, and then the view from its end. As parts of its width.
ROTOR_WIDTH = 0.84
MARGIN = 0.015
# Heights in inches.
LEAST_HEIGHT = 0.9
MOST_HEIGHT = 2.8
TITLE_HEIGHT = 0.5
BAR_HEIGHT = 0.7  # with room above the bar for a crack's label
BAR_BOTTOM = 0.36
SMALL_FONT = 7
ARROW_REACH = 14  # points, to the middle of its label


def plot_motion(case: Case, field: MotionField, ax: Any = None) -> Any:
    """Draw the rotor at its greatest deflection, coloured by its displacement.

    Returns:
        The Matplotlib figure of the axes `ax`, or a new one that also has a view from the end.
    """
    surface = surface_of(field.grid)
    view = view_motion(case, field, surface)
    sizes, scale = displacement_colours(field, surface)
    colours = ScalarMappable(Normalize(scale.low, scale.high), scale.name)
    with matplotlib.rc_context(STYLE):
        if ax is None:
            ax, bar_axes = _new_page(view, field.title)
        else:
            ax.set_title(field.title, loc="left")
            bar_axes = ax.inset_axes([0.3, -0.3, 0.4, 0.05])
        ax.plot(*view.axis.T, color="0.5", linestyle="-.", linewidth=0.6, zorder=0)
        _paint(ax, view, colours.to_rgba(sizes))
        for mark in view.cracks:
            _point_at(ax, mark)
        _frame(ax, view.extent)
        bar = ax.figure.colorbar(colours, bar_axes, orientation="horizontal")
        bar.set_label(scale.title, fontsize=SMALL_FONT)
        bar.ax.tick_params(labelsize=SMALL_FONT)
    return ax.get_figure(root=True)


def _new_page(view: MotionView, title: str) -> tuple[Any, Any]:
    """A page with the title and the view from the end. Returns the rotor's axes and the bar's."""
    wide, tall = np.ptp(view.extent, axis=0)
    height = float(np.clip(ROTOR_WIDTH * WIDTH * tall / wide, LEAST_HEIGHT, MOST_HEIGHT))
    page = Page(figsize=(WIDTH, TITLE_HEIGHT + height + BAR_HEIGHT))
    inch = 1 / page.get_figheight()  # as a fraction of the page's height
    page.text(0.01, 1 - 0.05 * inch, title, va="top", fontsize=STYLE["axes.titlesize"])
    rotor = page.add_axes((0, BAR_HEIGHT * inch, ROTOR_WIDTH, height * inch))
    bar = page.add_axes((0.24, BAR_BOTTOM * inch, 0.36, 0.08 * inch))
    if view.end:
        end = page.add_axes((ROTOR_WIDTH + 0.01, BAR_HEIGHT * inch, 0.14, height * inch))
        _draw_end(end, view.end)
    return rotor, bar


def _paint(ax: Any, view: MotionView, colours: Array) -> None:
    """Paint the triangles from back to front, with the `colours` of the points blended over each."""
    corners = view.triangles.ravel()
    lit = colours[corners]
    lit[:, :3] *= np.repeat(view.brightness, 3)[:, None]
    # Each triangle has corners of its own, since each is lit differently.
    apart = Triangulation(*view.points[corners].T, np.arange(len(corners)).reshape(-1, 3))
    ax.add_collection(TriMesh(apart, facecolors=lit, rasterized=True), autolim=False)


def _point_at(ax: Any, mark: CrackMark) -> None:
    ax.annotate(
        mark.label,
        mark.tip,
        xytext=(0, -ARROW_REACH if mark.is_below else ARROW_REACH),
        textcoords="offset points",
        ha="center",
        va="center",
        color=RED,
        fontsize=SMALL_FONT,
        arrowprops={"arrowstyle": "-|>", "color": RED, "shrinkA": 0, "shrinkB": 0},
        annotation_clip=False,
    )


def _frame(ax: Any, points: Array) -> None:
    """Fill bare axes with some `points`, at one scale in both directions."""
    margin = MARGIN * np.ptp(points, axis=0).max()
    left, bottom = points.min(axis=0) - margin
    right, top = points.max(axis=0) + margin
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


def _draw_end(ax: Any, end: EndView) -> None:
    ax.fill(*end.section.T, facecolor="0.92", edgecolor="0.5", linewidth=0.6)
    for crack in end.cracks:
        ax.fill(*crack.T, color=RED, linewidth=0)
    ax.plot(*end.path.T, color="black", linewidth=1.5)
    ax.text(0, 1.1, "x", ha="center", va="top", fontsize=SMALL_FONT)
    ax.text(1.1, 0, "y", ha="left", va="center", fontsize=SMALL_FONT)
    ax.set_title("end view", fontsize=SMALL_FONT, pad=2)
    ax.set(xlim=(-1.4, 1.4), ylim=(1.5, -1.1), aspect="equal")
    ax.set_axis_off()
