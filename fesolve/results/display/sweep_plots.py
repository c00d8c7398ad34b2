"""A sweep's table as curves and maps. A point that has no value leaves a gap in them."""

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fesolve.results.display.figures import RED, Figure, Trace, as_name, line
from fesolve.results.display.quantities import Quantity
from fesolve.results.display.tables import MICRO, PERCENT

if TYPE_CHECKING:
    from pandas import DataFrame

SHOWN = {
    "crack_shift": Quantity("crack shift (%)", PERCENT),
    "frequency_hz": Quantity("frequency (Hz)"),
    "frequency_change": Quantity("change from the first point's frequency (%)", PERCENT),
    "damping_ratio": Quantity("damping ratio (%)", PERCENT),
    "amplitude_m": Quantity("amplitude (µm)", MICRO),
    "peak_amplitude_m": Quantity("peak amplitude (µm)", MICRO),
    "max_deflection_m": Quantity("largest deflection (µm)", MICRO),
    "compliance_My": Quantity("weak-plane compliance (rad/N·m)"),
    "mass_kg": Quantity("mass (kg)"),
    "unknowns": Quantity("unknowns"),
}
# The columns that tell one curve from another.
SERIES_COLUMNS = ("variant", "mode", "sensor", "peak", "order", "branch", "crack")
# The quantities that all the modes of a point share.
PER_POINT = ("unknowns", "peak_amplitude_m")
MOST_CURVES = 24  # in a figure
MOST_SLICES = 12  # curves through a map
MOST_MAPS = 6
MOST_MARKS = 3000  # on a curve
MOST_GAPS = 0.25  # of a map's points, beyond which it is drawn as cells and not as contours
MOST_AXES = 4  # that scattered points are drawn over


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity of one mode or sensor: a row for each point, whose `value` may be missing."""

    label: str
    points: "DataFrame"


def sweep_figures(frame: "DataFrame", varied: list[str], design: str) -> list[Figure]:
    """The figures of a sweep.

    Args:
        frame: Its table, with the points that failed.
        varied: The columns of the values that it varies.
        design: How it combines them: "grid", "zip" or "sobol".
    """
    points = frame.drop_duplicates("point").infer_objects()
    axes = _axes(points, varied, design)
    solved = frame[frame.status == "done"].infer_objects()
    columns = [name for name in SERIES_COLUMNS if name in frame and name not in axes]
    if "quantity" in solved:
        solved = _by_quantity(solved)
        columns.append("model")
    if "mode" in columns and len(axes) == 1:
        # On one scale of frequency the modes would all look flat.
        first = solved.groupby(columns).frequency_hz.transform("first")
        solved = solved.assign(frequency_change=solved.frequency_hz / first - 1)

    figures = []
    for name, quantity in SHOWN.items():
        if name not in solved or solved[name].nunique() < 2:
            continue
        series = _series(solved, points, name, columns)
        if len(axes) == 1 or design == "sobol":
            is_scattered = design == "sobol"
            figures += [_curves(series, axis, quantity, is_scattered) for axis in axes[:MOST_AXES]]
            continue
        if len(axes) == 2:
            count = MOST_MAPS if name == "crack_shift" else 1
            figures += [_map(one, axes, quantity) for one in series[:count]]
        figures.append(_slices(series[0], axes, quantity))
    return figures


def sweep_findings(frame: "DataFrame", varied: list[str]) -> list[str]:
    """Where the first of the `SHOWN` quantities that varies is largest, in a sentence."""
    solved = frame[frame.status == "done"].infer_objects()
    names = [name for name in SHOWN if name in solved and solved[name].nunique() > 1]
    if not names:
        return []
    name = names[0]
    rows = solved.dropna(subset=name)
    top = rows.iloc[rows[name].astype(float).argmax()].dropna()
    columns = [column for column in (*SERIES_COLUMNS, *varied) if column in top]
    place = "; ".join(_named_value(column, top[column]) for column in dict.fromkeys(columns))
    words, _, unit = SHOWN[name].title.removesuffix(")").partition(" (")
    value = f"{SHOWN[name].scale * top[name]:.4g} {unit}".rstrip()
    return [f"The highest value of {words} is {value}" + (f" ({place})." if place else ".")]


def _by_quantity(rows: "DataFrame") -> "DataFrame":
    """A comparison of models, with its frequencies and crack shifts in columns of their own."""
    names = ("frequency_hz", "crack_shift")
    return rows.assign(**{name: rows["value"].where(rows["quantity"] == name) for name in names})


def _axes(points: "DataFrame", varied: list[str], design: str) -> list[str]:
    """The columns to draw over, from the one with the most values."""
    axes = [name for name in varied if points[name].nunique() > 1]
    axes.sort(key=lambda name: -points[name].nunique())
    if not axes:
        return ["variant" if "variant" in points else "point"]
    return axes[:1] if design == "zip" else axes


def _series(
    solved: "DataFrame", points: "DataFrame", name: str, columns: list[str]
) -> list[Series]:
    """The quantity `name` over all the points, for each combination of the `columns`."""
    if name in PER_POINT and "mode" in columns:
        columns = ["variant"] if "variant" in columns else []
    rows = solved.dropna(subset=name).drop_duplicates(["point", *columns])
    series = []
    for label, own in _groups(rows, columns)[:MOST_CURVES]:
        places = points
        if "variant" in columns:
            places = points[points.variant == own.variant.iloc[0]]
        values = SHOWN[name].scale * own.set_index("point")[name].astype(float)
        series.append(Series(label, places.assign(value=places.point.map(values))))
    return series


def _groups(rows: "DataFrame", columns: list[str]) -> list[tuple[str, "DataFrame"]]:
    """The rows that agree in the `columns`, each group under a label like "mode 2, weak plane"."""
    if not columns:
        return [("", rows)]
    groups = []
    for values, own in rows.groupby(columns, sort=False):
        words = [_named_value(name, value) for name, value in zip(columns, values)]
        if "mode" in columns:
            words += _nature_of_mode(own)
        groups.append((", ".join(words), own))
    return groups


def _named_value(name: str, value: Any) -> str:
    """Such as "mode 2", or "depth: 2 mm" from the title "depth (mm)"."""
    words, _, unit = name.removesuffix(")").partition(" (")
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return f"{name} {text}" if name in SERIES_COLUMNS else f"{words}: {text} {unit}".rstrip()


def _nature_of_mode(rows: "DataFrame") -> list[str]:
    """The mode's commonest whirl, or else its plane, or else its kind."""
    for name in ("whirl", "plane", "kind"):
        if name in rows and rows[name].notna().any():
            commonest = str(rows[name].mode().iloc[0])  # pandas's `mode` is that of statistics
            return [f"{commonest} plane" if name == "plane" else commonest]
    return []


def _curves(series: list[Series], axis: str, quantity: Quantity, is_scattered: bool) -> Figure:
    """Draw each of the `series` over one axis. A long one is thinned, but keeps its gaps."""
    mode = "markers" if is_scattered else "lines+markers"
    traces = []
    for one in series:
        step = 1 + len(one.points) // MOST_MARKS
        is_kept = one.points.index.isin(one.points.index[::step])
        shown = one.points[is_kept | one.points.value.isna()]
        x = _plain(shown[axis])
        traces.append(line(one.label, x, _plain(shown.value), mode=mode, marker={"size": 5}))
    name = _without_unit(quantity.title)
    title = _capitalised(f"{name} over {_without_unit(axis)}")
    return Figure(title, traces, html.escape(axis), quantity.title, name=as_name(name))


def _slices(series: Series, axes: list[str], quantity: Quantity) -> Figure:
    """Curves over the first axis, at some values of the others."""
    slices = _groups(series.points, axes[1:])
    traces = [
        line(label, _plain(own[axes[0]]), _plain(own.value), mode="lines+markers")
        for label, own in slices[:: 1 + len(slices) // MOST_SLICES]
    ]
    title, name = _title_and_name(series, quantity)
    return Figure(title, traces, html.escape(axes[0]), quantity.title, name=f"{name}-curves")


def _title_and_name(series: Series, quantity: Quantity) -> tuple[str, str]:
    """Such as "Crack shift: mode 1, weak plane" and "crack-shift-mode-1"."""
    words = _without_unit(quantity.title)
    title = _capitalised(": ".join(filter(None, [words, series.label])))
    return title, as_name(f"{words} {series.label.split(',')[0]}")


def _without_unit(title: str) -> str:
    return title.partition(" (")[0]


def _map(series: Series, axes: list[str], quantity: Quantity) -> Figure:
    """Contours over two axes. A point without a value is blank, and crossed if it failed."""
    x, y = (_plain(series.points[axis]) for axis in axes)
    values = dict(zip(zip(x, y), _plain(series.points.value)))
    columns = _distinct(x)
    rows = _distinct(y)
    cells = []
    for row in rows:
        cells.append([values.get((column, row)) for column in columns])
    shading: Trace = {"type": "heatmap", "x": columns, "y": rows, "z": cells}
    shading |= {
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": quantity.title, "side": "right"}},
    }
    are_numbers = not any(isinstance(value, str | None) for value in columns + rows)
    if are_numbers and series.points.value.isna().mean() <= MOST_GAPS:
        shading |= {"type": "contour", "contours": {"showlabels": True}, "connectgaps": False}
    traces = [shading]
    caption = "The contours are interpolated between the points."
    failed = series.points[series.points.status == "failed"]
    if len(failed):
        places = [_plain(failed[axis]) for axis in axes]
        cross = {"color": RED, "symbol": "x"}
        traces.append(line("failed", *places, mode="markers", marker=cross, showlegend=False))
        caption += " A cross marks a point that failed."
    title, name = _title_and_name(series, quantity)
    x_title, y_title = map(html.escape, axes)
    return Figure(title, traces, x_title, y_title, caption=caption, name=name)


def _distinct(values: list[Any]) -> list[Any]:
    """Each value once. Numbers ascend, since a map's cells reach halfway to their neighbours."""
    distinct = list(dict.fromkeys(values))
    are_numbers = all(isinstance(value, int | float) for value in distinct)
    return sorted(distinct) if are_numbers else distinct


def _plain(column: Any) -> list[Any]:
    """A column as plain data: None where it is empty, and text that Plotly will not obey."""
    values = column.astype(object).where(column.notna(), None).tolist()
    return [html.escape(value) if isinstance(value, str) else value for value in values]


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
