"""The report's pictures of the rotor in one motion, coloured by its displacement or its stress."""

import numpy as np

from fesolve.arrays import Array
from fesolve.output.colour_scale import ColourScale
from fesolve.output.motion_field import MODE_AMPLITUDE, MotionField
from fesolve.output.motion_view import EndView, MotionView
from fesolve.output.raster import rasterise
from fesolve.output.svg import Panel, Window
from fesolve.output.triangles import Surface
from fesolve.results.display.figures import RED
from fesolve.results.display.tables import PER_MEGA

# Stress is infinite at a crack's front and in a sharp corner. This part of the surface is clipped.
CLIPPED_AREA = 0.002
# Sizes in pixels.
ROTOR_WIDTH = 700
MOST_HEIGHT = 360
ROTOR_MARGINS = (34, 24, 34, 24)  # with room for the cracks' labels
ARROW = np.array([(0, 0), (-4, -9), (-1, -9), (-1, -16), (1, -16), (1, -9), (4, -9)])
LABEL_OFFSET = np.array([0, -24])
END_RADIUS = 34
END_MARGINS = (24, 22, 20, 22)
LETTER_GAP = 9
GREY = "#808080"
SECTION_FILL = "#ebebeb"


def stress_colours(field: MotionField, surface: Surface) -> tuple[Array, ColourScale]:
    """The largest von Mises stress of a cycle at each point of the surface, and its scale."""
    assert field.von_mises is not None
    stress = PER_MEGA * field.von_mises[surface.nodes]
    title = "von Mises stress (MPa)"
    if field.is_mode:
        stress = stress * MODE_AMPLITUDE
        title += " at 1 mm of displacement"
    a, b, c = np.moveaxis(surface.points[surface.triangles], 1, 0)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    of_triangles = stress[surface.triangles].mean(axis=1)
    top = np.quantile(of_triangles, 1 - CLIPPED_AREA, weights=areas, method="inverted_cdf")
    return stress, ColourScale(title, "inferno", 0, float(top) or 1)


def draw_motion(view: MotionView, values: Array, scale: ColourScale) -> list[Panel]:
    """The rotor, coloured by the `values` at its points; the view from its end; and the scale."""
    end = [_draw_end(view.end)] if view.end else []
    return [_draw_rotor(view, values, scale), *end, scale.bar()]


def _draw_rotor(view: MotionView, values: Array, scale: ColourScale) -> Panel:
    window = Window.around(view.extent, ROTOR_WIDTH, MOST_HEIGHT)
    corners = window.place(view.points)[view.triangles]
    raster = rasterise(corners, values[view.triangles], window.width, window.height)
    lit = scale.colours(raster.values) * view.brightness[raster.triangles, None]

    panel = Panel(window.width, window.height, ROTOR_MARGINS)
    panel.line(window.place(view.axis), GREY, stroke_dasharray="8 3 2 3", stroke_width=0.8)
    panel.image(raster.to_image(lit), window.width, window.height)
    for mark in view.cracks:
        tip = window.place(mark.tip)
        side = -1 if mark.is_below else 1
        panel.polygons([tip + side * ARROW], [RED])
        panel.text(mark.label, tip + side * LABEL_OFFSET, fill=RED)
    return panel


def _draw_end(end: EndView) -> Panel:
    """The view from the end, with y to the right and x down."""

    def place(points: Array) -> Array:
        return END_RADIUS * (1 + points)

    diameter = 2 * END_RADIUS
    panel = Panel(diameter, diameter, END_MARGINS)
    panel.polygons([place(end.section)], [SECTION_FILL], stroke=GREY)
    panel.polygons([place(crack) for crack in end.cracks], [RED] * len(end.cracks))
    panel.line(place(end.path), stroke_width=2.5, stroke_linejoin="round")
    panel.text("end view", (END_RADIUS, -1.5 * LETTER_GAP))
    panel.text("x", (END_RADIUS, diameter + LETTER_GAP))
    panel.text("y", (diameter + LETTER_GAP, END_RADIUS))
    return panel
