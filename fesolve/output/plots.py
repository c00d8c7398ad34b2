"""A result's curves as Plotly figures, in plain data."""

import html
import math
from typing import Any

from fesolve.results import Curve, Result

Figure = dict[str, Any]


def line(name: str, x: Any, y: Any, **style: Any) -> dict[str, Any]:
    # Plotly reads markup in names.
    return {"name": html.escape(name), "x": list(x), "y": list(y), "mode": "lines", **style}


def figure(title: str, traces: list[dict[str, Any]], x: str, y: str, log: str = "") -> Figure:
    axes = {
        f"{axis}axis": {
            "title": {"text": text},
            "exponentformat": "power",
            "type": "log" if axis in log else "linear",
        }
        for axis, text in (("x", x), ("y", y))
    }
    layout = {**axes, "height": 400, "margin": {"t": 15, "r": 10, "b": 50}, "showlegend": True}
    return {"title": title, "data": traces, "layout": layout}


def figures(result: Result) -> list[Figure]:
    found = []
    for sensor in dict.fromkeys(curve.sensor for curve in result.curves):
        found += _response(
            result, sensor, [curve for curve in result.curves if curve.sensor == sensor]
        )
    if layer := result.boundary_layer:
        distance = [1e3 * d for d in layer.distance_m[1:]]
        title = (
            f"Boundary layer at z = {layer.position_m * 1e3:.4g} mm and {layer.frequency_hz:.5g} Hz; "
            f"√(2ν/ω) = {layer.thickness_m * 1e3:.3g} mm"
        )
        traces = [
            line("in phase", distance, layer.in_phase[1:]),
            line("in quadrature", distance, layer.quadrature[1:]),
        ]
        found.append(
            figure(
                title,
                traces,
                "distance from the shaft (mm)",
                "velocity along the wall / wall's",
                "x",
            )
        )
    if rows := result.deflection:
        z = [1e3 * row.position_m for row in rows]
        traces = [
            line(axis, z, (1e6 * getattr(row, f"{axis}_m") for row in rows)) for axis in "xyz"
        ]
        found.append(figure("Deflection", traces, "z (mm)", "µm"))
    return found


def _response(result: Result, sensor: str, curves: list[Curve]) -> list[Figure]:
    unit, hz = curves[0].unit, curves[0].frequencies_hz
    scale, unit = (1e6, "µm") if unit == "m" else (1.0, unit)
    planes = ("x", "y") if result.weak_plane_deg is None else ("weak", "strong")
    own = [c for c in curves if c.model == curves[0].model and c.component in ("reading", *planes)]
    whole = [c for c in curves if c.component in ("orbit", "reading")]
    sizes = [a for curve in whole for a in curve.amplitude if a]
    log = "y" if sizes and max(sizes) > 200 * min(sizes) else ""

    def amplitudes(x: list[float], factor: float) -> list[dict[str, Any]]:
        return [line(c.model, x, (factor * a for a in c.amplitude)) for c in whole] + [
            line(
                f"{c.model}, {c.component}",
                x,
                (factor * a for a in c.amplitude),
                line={"dash": "dot", "width": 1.5},
            )
            for c in own
            if c not in whole
        ]

    found = [
        figure(
            f"Amplitude at {sensor}",
            amplitudes(hz, scale),
            "frequency (Hz)",
            f"zero-to-peak ({unit})",
            log,
        ),
        figure(
            f"Phase at {sensor}",
            [line(c.component, hz, _unwrapped(c)) for c in own],
            "frequency (Hz)",
            "lead (deg)",
        ),
    ]
    if result.eccentricity_m and result.reference_frequency_hz and unit == "µm":
        f0, offset = result.reference_frequency_hz, result.eccentricity_m
        title = (
            f"Amplitude at {sensor} per eccentricity; ω₀ = {f0:.5g} Hz, the first dry mode, "
            f"and ε = {offset * 1e6:.4g} µm"
        )
        found.append(
            figure(title, amplitudes([f / f0 for f in hz], 1 / offset), "ω/ω₀", "δ/ε", log)
        )
    return found


def _unwrapped(curve: Curve) -> list[float]:
    phases = list(curve.phase_deg or [])
    for i in range(1, len(phases)):
        # An undamped resonance jumps by exactly 180°, which is drawn as the usual lag.
        phases[i] -= 360 * math.floor((phases[i] - phases[i - 1] + 181) / 360)
    return phases
