"""Figures as plain data. Plotly draws them in the report, and Matplotlib for print."""

import html
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

# One curve, set of bars or map, with the keys that Plotly gives a trace. Matplotlib follows these:
# type (bar, heatmap, contour), mode, line, marker, fill = "toself", error_x, error_y and text.
Trace = dict[str, Any]

BLUE = "#1f77b4"
RED = "#d62728"
GREEN = "#2ca02c"
PURPLE = "#9467bd"
# For traces that have no colour of their own, in turn. They stay apart to colour-blind eyes.
COLOURS = ("#0b5394", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#444444", "#8c564b")
LEGEND_BELOW = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
# The largest over the least value of a logarithmic axis.
FEW_DECADES = 1e2
MANY_DECADES = 1e9
BARE_HEIGHT = 110  # pixels, of a bar chart without its bars
BAR_HEIGHT = 32


@dataclass(frozen=True)
class Figure:
    """Some traces on one pair of axes. A figure that has no traces is not shown.

    Attributes:
        title: The short heading above it.
        traces: What it draws.
        x_title: The quantity along x, with its unit.
        y_title: The same for y.
        log_x: Whether x is logarithmic.
        log_y: Whether y is logarithmic.
        y_top: If given, y runs from 0 to this value.
        is_end_view: Whether it looks along the shaft: one scale for both axes, and y downwards.
        is_to_scale: Whether it is a drawing from the side, with one scale and y downwards too.
        height: In pixels.
        caption: Sentences that say how to read it.
        name: What `Result.plot` calls it. By default it is made from the title.
    """

    title: str
    traces: list[Trace]
    x_title: str
    y_title: str
    log_x: bool = False
    log_y: bool = False
    y_top: float | None = None
    is_end_view: bool = False
    is_to_scale: bool = False
    height: int = 400
    caption: str = ""
    name: str = ""

    def labelled(self, label: str) -> "Figure":
        """The figure with a `label` before the name of each trace, or in place of a single one's."""
        if not label:
            return self
        traces = []
        for trace in self.traces:
            name = trace.get("name")
            if len(self.traces) == 1:
                name = html.escape(label)
            elif name:
                name = f"{html.escape(label)}, {name}"
            traces.append(trace | {"name": name})
        return replace(self, traces=traces)

    @property
    def data(self) -> list[Trace]:
        """The traces for Plotly. Those of one name share an entry in the legend."""
        listed = {""}
        data = []
        for trace in self.traces:
            name = trace.get("name", "")
            data.append({"legendgroup": name, "showlegend": name not in listed} | trace)
            listed.add(name)
        return data

    @property
    def layout(self) -> dict[str, Any]:
        """The axes and margins, with the keys that Plotly gives a layout."""
        x_axis = self._axis("x", self.x_title, self.log_x)
        y_axis = self._axis("y", self.y_title, self.log_y)
        if self.y_top is not None:
            y_axis["range"] = [0, self.y_top]
        if self.is_end_view or self.is_to_scale:
            y_axis |= {"scaleanchor": "x", "autorange": "reversed"}
        return {
            "xaxis": x_axis,
            "yaxis": y_axis,
            "height": self.height,
            "margin": {"t": 15, "r": 10, "b": 50, "l": 50},
            "showlegend": len(self.traces) > 1,
            "legend": {"tracegroupgap": 0} | (LEGEND_BELOW if self.is_to_scale else {}),
            "colorway": COLOURS,
        }

    def _axis(self, coordinate: str, title: str, is_logarithmic: bool) -> dict[str, Any]:
        axis = {"title": {"text": title}, "automargin": True, "exponentformat": "none"}
        if self.is_to_scale:
            axis |= {"showgrid": False, "zeroline": False, "showline": True, "ticks": "outside"}
        if not is_logarithmic:
            return axis
        axis |= {"type": "log", "exponentformat": "power", "minorloglabels": "complete"}
        values = [value for trace in self.traces for value in trace[coordinate] if value]
        if values and FEW_DECADES * min(values) < max(values) < MANY_DECADES * min(values):
            axis["dtick"] = 1  # a tick for each power of ten, and none between
        return axis


def by_name(figures: Iterable[Figure]) -> dict[str, Figure]:
    """The figures that have traces, each under a name of its own such as "campbell-diagram"."""
    named: dict[str, Figure] = {}
    for figure in figures:
        if not figure.traces:
            continue
        stem = figure.name or as_name(figure.title.split(";")[0])
        name = stem
        number = 1
        while name in named:
            number += 1
            name = f"{stem}-{number}"
        named[name] = figure
    return named


def as_name(text: str) -> str:
    """The words of a text in lower case, joined by hyphens."""
    return "-".join(re.findall(r"[^\W_]+", text.lower()))


def line(name: str, x: Iterable[Any], y: Iterable[Any], **style: Any) -> Trace:
    """A curve through the points (x, y). `style` holds any further keys of a Plotly trace."""
    # Plotly reads markup in names, which may be a user's text.
    return {"name": html.escape(name), "x": list(x), "y": list(y), "mode": "lines"} | style


def bar_chart(title: str, values: Mapping[str, Any], x_title: str, y_title: str) -> Figure:
    """A level bar for each of the named `values`, with the first at the top."""
    names = [html.escape(name) for name in reversed(list(values))]
    bars = line("", reversed(list(values.values())), names, type="bar", orientation="h")
    height = BARE_HEIGHT + BAR_HEIGHT * len(values)
    return Figure(title, [bars] if values else [], x_title, y_title, height=height)


def scaled(values: Iterable[float], factor: float) -> list[float]:
    """Each of the `values` times `factor`."""
    return [factor * value for value in values]
