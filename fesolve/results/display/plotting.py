"""Draws a `Figure` with Matplotlib, for print. Importing this module loads Matplotlib."""

import html
import io
import itertools
from typing import Any

import matplotlib
import matplotlib.figure
import numpy as np

from fesolve.results.display.figures import COLOURS, Figure, Trace
from fesolve.results.display.maps import draw_map

WIDTH = 6.5  # inches, a journal's page between its margins
USUAL_HEIGHT = 3.6  # inches, for a figure of 400 pixels
USUAL_PIXELS = 400
PRINT_DPI = 300
SCREEN_DPI = 150
STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "legend.fontsize": 8,
    "text.parse_math": False,  # a dollar in a user's text is a dollar
    "pdf.fonttype": 42,  # TrueType, since many journals refuse Type 3
    "ps.fonttype": 42,
    "svg.fonttype": "none",
}
# Plotly's names for dashes and markers, and Matplotlib's.
DASHES: dict[str, Any] = {
    "solid": "-",
    "dash": "--",
    "dashdot": "-.",
    "dot": ":",
    "longdash": (0, (8, 2)),
    "longdashdot": (0, (8, 2, 1, 2, 1, 2)),
}
MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle-up": "^",
    "diamond": "D",
    "triangle-down": "v",
    "x": "X",
    "cross": "P",
    "star": "*",
    "triangle-left": "<",
    "triangle-right": ">",
}
MARKS_APART = 0.12  # of the axes' diagonal, on a curve that its marks tell from the others
POINTS_A_PIXEL = 0.75
LEGEND_ROWS = 16


class Page(matplotlib.figure.Figure):
    """A Matplotlib figure that shows itself in a notebook, and saves itself fit for print."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Save as PDF, SVG or PNG by the name's ending. Fonts are embedded, and pixels at 300 dpi."""
        with matplotlib.rc_context(STYLE | {"text.parse_math": True}):
            super().savefig(fname, **({"dpi": PRINT_DPI} | options))

    def to_png(self) -> bytes:
        """The contents of a PNG file for a screen."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=SCREEN_DPI)
        return image.getvalue()

    def _repr_png_(self) -> bytes:
        return self.to_png()


def new_axes(height: float) -> Any:
    """The one pair of axes of a new page, which is `height` inches high."""
    with matplotlib.rc_context(STYLE):
        return Page(figsize=(WIDTH, height), layout="constrained").add_subplot()


def plot_figure(figure: Figure, ax: Any = None) -> Any:
    """Draw a `figure` on the axes `ax`, or on a new page. Returns the Matplotlib figure."""
    if ax is None:
        ax = new_axes(USUAL_HEIGHT * figure.height / USUAL_PIXELS)
    earlier_top = ax.get_ylim()[1] if ax.lines else 0.0
    _set_scales(ax, figure)  # outside the style, since a logarithmic axis writes its ticks as maths
    with matplotlib.rc_context(STYLE):
        _label(ax, _draw_traces(ax, figure))
        ax.set_title(figure.title, loc="left", wrap=True)
        ax.set_xlabel(html.unescape(figure.x_title), parse_math=False)
        ax.set_ylabel(html.unescape(figure.y_title), parse_math=False)
        _add_legend(ax, is_below=figure.is_to_scale)
    _set_limits(ax, figure, earlier_top)
    return ax.get_figure(root=True)


def _set_scales(ax: Any, figure: Figure) -> None:
    ax.set_xscale("log" if figure.log_x else "linear")
    ax.set_yscale("log" if figure.log_y else "linear")
    ax.tick_params(labelsize=STYLE["font.size"])
    if not figure.is_to_scale:
        ax.grid(color="0.9", linewidth=0.5)
        ax.set_axisbelow(True)


def _set_limits(ax: Any, figure: Figure, earlier_top: float) -> None:
    if figure.y_top is not None:
        ax.set_ylim(0, max(figure.y_top, earlier_top))
    if figure.is_end_view or figure.is_to_scale:
        ax.set_aspect("equal", adjustable="datalim")
        ax.yaxis.set_inverted(True)  # x, and so the weight, points down


def _draw_traces(ax: Any, figure: Figure) -> dict[str, Any]:
    """Draw each trace. Returns the legend's entries."""
    # In grey, colours are lost. Curves then differ by dashes, or by marks if dashes have a meaning.
    has_own_dashes = any("dash" in trace.get("line", {}) for trace in figure.traces)
    unstyled = [trace for trace in figure.traces if _is_unstyled_curve(trace)]
    needs_marks = (has_own_dashes and len(unstyled) > 1) or len(unstyled) > len(DASHES)
    numbers = itertools.count(len(ax.lines))  # on from any curves that the axes have already

    legend: dict[str, Any] = {}
    for trace in figure.traces:
        kind = trace.get("type", "scatter")
        if kind in ("heatmap", "contour"):
            draw_map(ax, trace)
            continue
        if not len(trace["x"]):
            continue
        number = 0 if _own_colour(trace) else next(numbers)
        if kind == "bar":
            handle = _draw_bars(ax, trace, number)
        elif trace.get("fill") == "toself":
            handle = _draw_area(ax, trace, number)
        else:
            has_marks = needs_marks and _is_unstyled_curve(trace)
            dash = "solid" if has_own_dashes else _nth(DASHES, number)
            handle = _draw_curve(ax, trace, number, dash, has_marks)
        if trace.get("name") and trace.get("showlegend", True):
            legend.setdefault(html.unescape(trace["name"]), handle)
    return legend


def _is_unstyled_curve(trace: Trace) -> bool:
    is_curve = trace.get("type", "scatter") == "scatter" and trace.get("mode") == "lines"
    return is_curve and not _own_colour(trace)


def _own_colour(trace: Trace) -> Any:
    colour = trace.get("line", {}).get("color") or trace.get("marker", {}).get("color")
    return _colour(colour or trace.get("fillcolor"))


def _colour(colour: Any) -> Any:
    """A colour for Matplotlib, which lacks Plotly's form "rgba(0, 0, 255, 0.2)"."""
    if isinstance(colour, list):
        return [_colour(each) for each in colour]
    if not (isinstance(colour, str) and colour.startswith("rgb")):
        return colour
    red, green, blue, *opacity = map(float, colour.strip("rgba()").split(","))
    return (red / 255, green / 255, blue / 255, *opacity)


def _nth(choices: Any, number: int) -> Any:
    return list(choices)[number % len(choices)]


def _values(values: Any) -> Any:
    """Numbers with NaN for each gap, or else the texts as they were written."""
    if any(isinstance(value, str) for value in values):
        return [html.unescape(str(value)) for value in values]
    return np.array(values, dtype=float)


def _draw_bars(ax: Any, trace: Trace, number: int) -> Any:
    x, y = _values(trace["x"]), _values(trace["y"])
    colour = _own_colour(trace) or _nth(COLOURS, number)
    if trace.get("orientation") == "h":
        return ax.barh(y, x, color=colour)
    return ax.bar(x, y, width=trace.get("width", 0.8), color=colour)


def _draw_area(ax: Any, trace: Trace, number: int) -> Any:
    """Fill each closed outline of a trace. Gaps part them."""
    outline = trace.get("line", {})
    fill = _colour(trace.get("fillcolor"))
    style = {
        "facecolor": fill or (_own_colour(trace) or _nth(COLOURS, number), 0.3),
        "edgecolor": _colour(outline.get("color", "none")),
        "linewidth": POINTS_A_PIXEL * outline.get("width", 1),
    }
    x, y = _values(trace["x"]), _values(trace["y"])
    if isinstance(x, list) or isinstance(y, list):
        return ax.fill(x, y, **style)[0]
    for piece in np.ma.clump_unmasked(np.ma.masked_invalid(x + y)):
        (patch,) = ax.fill(x[piece], y[piece], **style)
    return patch


def _draw_curve(ax: Any, trace: Trace, number: int, dash: str, has_marks: bool) -> Any:
    """Draw a line, its markers or its texts, as the trace's mode says."""
    mode = trace.get("mode", "lines")
    stroke = trace.get("line", {})
    x, y = _values(trace["x"]), _values(trace["y"])
    colour = _own_colour(trace) or _nth(COLOURS, number)
    style = {"color": colour, "linestyle": "none"}
    if "lines" in mode:
        style["linestyle"] = DASHES[stroke.get("dash", dash)]
        style["linewidth"] = POINTS_A_PIXEL * stroke.get("width", 1.8)
    if "markers" in mode or has_marks:
        style |= _marker_style(trace.get("marker", {}), number)
    if has_marks:
        style |= {"markevery": (number * MARKS_APART / 5, MARKS_APART), "markerfacecolor": "white"}
    (handle,) = ax.plot(x, y, **style)

    bars = {f"{axis}err": _error_bars(trace.get(f"error_{axis}")) for axis in "xy"}
    if any(bar is not None for bar in bars.values()):
        ax.errorbar(x, y, **bars, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
    if "text" in mode:
        _write_texts(ax, trace, x, y)
    return handle


def _marker_style(marker: dict[str, Any], number: int) -> dict[str, Any]:
    symbol = marker.get("symbol") or _nth(MARKERS, number)
    style = {
        "marker": MARKERS.get(symbol.removesuffix("-open"), "o"),
        "markersize": POINTS_A_PIXEL * marker.get("size", 6),
    }
    if symbol.endswith("-open"):
        style["markerfacecolor"] = "none"
    return style


def _error_bars(bars: dict[str, Any] | None) -> Any:
    """The lengths below and above each point."""
    if not bars:
        return None
    lengths = [bars.get("arrayminus", bars["array"]), bars["array"]]
    return np.maximum(np.array(lengths, dtype=float), 0)


def _write_texts(ax: Any, trace: Trace, x: Any, y: Any) -> None:
    is_below = "bottom" in trace.get("textposition", "top")
    for text, *point in zip(trace["text"], x, y):
        ax.annotate(
            html.unescape(text),
            point,
            xytext=(0, -6 if is_below else 6),
            textcoords="offset points",
            ha="center",
            va="top" if is_below else "bottom",
            fontsize=STYLE["legend.fontsize"],
        )


def _label(ax: Any, entries: dict[str, Any]) -> None:
    """Name each new entry of the legend. A name that the axes have already gets a number."""
    _, taken = ax.get_legend_handles_labels()
    for name, handle in entries.items():
        numbered = (f"{name} ({number})" for number in itertools.count(2))
        handle.set_label(next(own for own in itertools.chain([name], numbered) if own not in taken))


def _add_legend(ax: Any, is_below: bool) -> None:
    """Put the legend outside the axes, where it hides no curve. A single curve needs none."""
    handles, names = ax.get_legend_handles_labels()
    if len(names) < 2:
        return
    if is_below:
        # The pad clears the ticks and the title of the x axis.
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4, "ncols": 5}
    else:
        columns = 1 + (len(names) - 1) // LEGEND_ROWS
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": columns}
    ax.legend(handles, names, frameon=False, **place)
