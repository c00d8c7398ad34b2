"""Figures as plain data, which Plotly draws in the report."""

import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

# One curve, set of bars or map, with the keys that Plotly gives a trace.
Trace = dict[str, Any]

BLUE = "#1f77b4"
RED = "#d62728"
GREEN = "#2ca02c"
PURPLE = "#9467bd"


@dataclass(frozen=True)
class Figure:
    """Some traces on one pair of axes. A figure that has no traces is not shown.

    Attributes:
        title: The heading above it.
        traces: What it draws.
        x_title: The quantity along x, with its unit.
        y_title: The same for y.
        log_x: Whether x is logarithmic.
        log_y: Whether y is logarithmic.
        y_top: If given, y runs from 0 to this value.
        is_end_view: Whether it looks along the shaft: one scale for both axes, and y downwards.
        height: In pixels.
    """

    title: str
    traces: list[Trace]
    x_title: str
    y_title: str
    log_x: bool = False
    log_y: bool = False
    y_top: float | None = None
    is_end_view: bool = False
    height: int = 400

    @property
    def layout(self) -> dict[str, Any]:
        """The axes and margins, with the keys that Plotly gives a layout."""
        y_axis = _axis(self.y_title, self.log_y)
        if self.y_top is not None:
            y_axis["range"] = [0, self.y_top]
        if self.is_end_view:
            y_axis |= {"scaleanchor": "x", "autorange": "reversed"}
        return {
            "xaxis": _axis(self.x_title, self.log_x),
            "yaxis": y_axis,
            "height": self.height,
            "margin": {"t": 30, "r": 10, "b": 50},
            "showlegend": True,
        }


def _axis(title: str, is_logarithmic: bool) -> dict[str, Any]:
    return {
        "title": {"text": title},
        "automargin": True,
        "exponentformat": "power" if is_logarithmic else "none",
        "type": "log" if is_logarithmic else "linear",
    }


def line(name: str, x: Iterable[Any], y: Iterable[Any], **style: Any) -> Trace:
    """A curve through the points (x, y). `style` holds any further keys of a Plotly trace."""
    # Plotly reads markup in names, which may be a user's text.
    return {"name": html.escape(name), "x": list(x), "y": list(y), "mode": "lines"} | style


def scaled(values: Iterable[float], factor: float) -> list[float]:
    """Each of the `values` times `factor`."""
    return [factor * value for value in values]
