"""Draws a quantity over two axes with Matplotlib, as filled and labelled contours."""

import html
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.results.display.figures import Trace

LEVELS = 10
FINE_POINTS = 150  # along each axis of a smoothed map


def draw_map(ax: Any, trace: Trace) -> None:
    """Draw a trace whose `z` has a row for each `y` and a column for each `x`, and its colour bar."""
    z = np.array(trace["z"], dtype=float)
    colours = trace.get("colorscale", "Viridis").replace("Viridis", "viridis")
    style = {"cmap": colours, "vmin": trace.get("zmin"), "vmax": trace.get("zmax")}
    ax.grid(False)
    if trace["type"] == "contour":
        x, y, z = smoothed(np.array(trace["x"], float), np.array(trace["y"], float), z)
        shading = ax.contourf(x, y, z, levels=LEVELS, **style)
        _label_contours(ax, ax.contour(shading, colors="black", linewidths=0.5))
    else:
        columns, rows = ([_unescaped(value) for value in trace[axis]] for axis in "xy")
        shading = ax.pcolormesh(columns, rows, z, shading="nearest", rasterized=True, **style)

    key = trace.get("colorbar", {})
    bar = ax.figure.colorbar(shading, ax=ax, location="right", pad=0.02)
    bar.set_label(key.get("title", {}).get("text", ""))
    if "tickvals" in key:
        bar.set_ticks(key["tickvals"], labels=key["ticktext"])


def smoothed(x: Array, y: Array, z: Array) -> tuple[Array, Array, Array]:
    """A map on a finer grid, by cubics that never overshoot their points. One with gaps is kept."""
    from scipy.interpolate import PchipInterpolator

    if not np.isfinite(z).all():
        return x, y, z
    fine_x = np.union1d(x, np.linspace(x[0], x[-1], FINE_POINTS))
    fine_y = np.union1d(y, np.linspace(y[0], y[-1], FINE_POINTS))
    along_x = PchipInterpolator(x, z, axis=1)(fine_x)
    return fine_x, fine_y, PchipInterpolator(y, along_x, axis=0)(fine_y)


def _label_contours(ax: Any, contours: Any) -> None:
    """Write each contour's value on it, in a white halo so that it reads on any shade."""
    from matplotlib.patheffects import withStroke

    for label in ax.clabel(contours, fontsize=7, fmt="%.6g"):
        label.set_path_effects([withStroke(linewidth=2, foreground="white")])


def _unescaped(value: Any) -> Any:
    return html.unescape(value) if isinstance(value, str) else value
