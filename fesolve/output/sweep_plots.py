"""A sweep's table as curves and maps."""

import html
from typing import Any

from fesolve.output.plots import Figure, figure, line

# Each quantity's title and scale.
_SHOWN = {
    "frequency_hz": ("frequency (Hz)", 1),
    "frequency_change": ("change from the first point's frequency (%)", 100),
    "crack_shift": ("crack shift (%)", 100),
    "damping_ratio": ("damping ratio (%)", 100),
    "amplitude_m": ("amplitude (µm)", 1e6),
    "peak_amplitude_m": ("peak amplitude (µm)", 1e6),
    "max_deflection_m": ("largest deflection (µm)", 1e6),
    "compliance_My": ("weak-plane compliance (rad/N·m)", 1),
    "mass_kg": ("mass (kg)", 1),
    "unknowns": ("unknowns", 1),
}
_SERIES = ("mode", "sensor", "peak", "order", "branch", "crack")
MOST_CURVES, MOST_MAPS, MOST_MARKS = 24, 6, 3000


def _groups(frame: Any, keys: list[str]) -> list[tuple[str, Any]]:
    def title(values: tuple, own: Any) -> str:
        words = [
            f"{key} {value:.4g}" if isinstance(value, float) else f"{key} {value}"
            for key, value in zip(keys, values)
        ]
        named = [
            own[key].mode() for key in ("kind", "plane", "whirl") if key in own and "mode" in keys
        ]
        return ", ".join(words + [str(common.iloc[0]) for common in named if len(common)][-1:])

    return (
        [(title(values, own), own) for values, own in frame.groupby(keys, sort=False)]
        if keys
        else [("", frame)]
    )


def _plain(column: Any) -> list[Any]:
    return [html.escape(value) if isinstance(value, str) else value for value in column.tolist()]


def sweep_figures(frame: Any, varied: list[str], design: str) -> list[Figure]:
    frame, found = frame[frame.status == "done"].infer_objects(), []
    axes = sorted(
        (key for key in varied if frame[key].nunique() > 1), key=lambda key: -frame[key].nunique()
    )
    axes = axes[:1] if design == "zip" else axes
    axes, series = (
        axes or ["variant" if "variant" in frame else "point"],
        [key for key in ("variant", *_SERIES) if key in frame],
    )
    series = [key for key in series if key not in axes]
    titles = [html.escape(key) for key in axes]
    if "mode" in series and len(axes) == 1:  # on one scale, the modes would all look flat
        first = frame.groupby(series).frequency_hz.transform("first")
        frame = frame.assign(frequency_change=frame.frequency_hz / first - 1)
    for quantity, (name, scale) in _SHOWN.items():
        if quantity not in frame or frame[quantity].nunique() < 2:
            continue
        own = frame.dropna(subset=quantity).assign(
            value=lambda f, q=quantity, s=scale: s * f[q].astype(float)
        )
        keys = [] if quantity in ("unknowns", "peak_amplitude_m") and "mode" in series else series
        keys = keys or [key for key in series if key == "variant"]
        groups = _groups(own.drop_duplicates(["point", *keys]), keys)
        if len(axes) == 1 or design == "sobol":
            style = {
                "mode": "markers" if design == "sobol" else "lines+markers",
                "marker": {"size": 5},
            }
            for axis, title in zip(axes[:4], titles):
                thinned = [
                    (label, part[:: 1 + len(part) // MOST_MARKS])
                    for label, part in groups[:MOST_CURVES]
                ]
                traces = [
                    line(label, _plain(part[axis]), part.value, **style) for label, part in thinned
                ]
                found.append(
                    figure(
                        f"{name.capitalize().replace('hz', 'Hz')} over {axis}", traces, title, name
                    )
                )
            continue
        label, first = groups[0]
        curves = _groups(first, axes[1:])
        traces = [
            line(n, _plain(part[axes[0]]), part.value, mode="lines+markers")
            for n, part in curves[:: 1 + len(curves) // 12]
        ]
        found.append(
            figure(
                f"{label or 'Curves'}: {name}".capitalize().replace("hz", "Hz"),
                traces,
                titles[0],
                name,
            )
        )
        for label, part in (
            groups[: MOST_MAPS if quantity == "crack_shift" else 1] if len(axes) == 2 else ()
        ):
            grid = part.pivot_table("value", axes[1], axes[0], sort=False)
            cells = grid.astype(object).where(grid.notna(), None).to_numpy().tolist()
            shading = {
                "type": "heatmap",
                "x": _plain(grid.columns),
                "y": _plain(grid.index),
                "z": cells,
                "colorscale": "Viridis",
            }
            found.append(figure(f"Map of {name}{', ' * bool(label)}{label}", [shading], *titles))
    return found
