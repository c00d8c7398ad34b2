"""A result's curves as Plotly figures, in plain data."""

import html
import math
from typing import Any

from fesolve.results import Curve, Order, compliances, findings

Figure = dict[str, Any]


def line(name: str, x: Any, y: Any, **style: Any) -> dict[str, Any]:
    # Plotly reads markup in names.
    return {"name": html.escape(name), "x": list(x), "y": list(y), "mode": "lines"} | style


def figure(title: str, traces: list[dict[str, Any]], x: str, y: str, log: str = "") -> Figure:
    axes = {
        f"{axis}axis": {
            "title": {"text": text},
            "automargin": True,
            "exponentformat": "power" if axis in log else "none",
            "type": "log" if axis in log else "linear",
        }
        for axis, text in (("x", x), ("y", y))
    }
    layout = {**axes, "height": 400, "margin": {"t": 30, "r": 10, "b": 50}, "showlegend": True}
    return {"title": title, "data": traces, "layout": layout}


def figures(result: Any) -> list[Figure]:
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
    for crack in compliances(result):
        if points := crack.stress_intensity:
            y = [1e3 * point.y_m for point in points]
            traces = [
                line("K I under −My", y, (-1e-6 * point.k1[4] for point in points)),
                line("K I under Mx", y, (1e-6 * point.k1[3] for point in points)),
                line("K II under Mz", y, (1e-6 * point.k2[5] for point in points)),
                line("K III under Mz", y, (1e-6 * point.k3[5] for point in points)),
            ]
            title = f"Stress intensity along the front of crack.{crack.crack}"
            found.append(figure(title, traces, "y (mm)", "MPa·√m per N·m"))
    return found + _campbell(result) + _orbits(result) + _fitted(result) + _likelihood(result)


def _campbell(result: Any) -> list[Figure]:
    if not result.branches:
        return []
    speeds, criticals = result.branches[0].speed_rpm, result.critical_speeds
    styles = [
        {"line": {"dash": "dash" if b.whirl == "backward" else "solid"}} for b in result.branches
    ]
    traces = [line(b.title, speeds, b.frequency_hz, **s) for b, s in zip(result.branches, styles)]
    for n in (1, 2):
        style = {"color": "grey", "width": 1, "dash": "solid" if n == 1 else "dot"}
        traces.append(line(f"{n}X", speeds, (n * s / 60 for s in speeds), line=style))
    at = ([c.speed_rpm for c in criticals], [c.frequency_hz for c in criticals])
    traces.append(line("critical speeds", *at, mode="markers", marker={"color": "black"}))
    found = [figure("Campbell diagram", traces, "speed (rpm)", "frequency (Hz)")]
    if any(any(b.damping_ratio) for b in result.branches):
        traces = [
            line(b.title, speeds, (ratio and 100 * ratio for ratio in b.damping_ratio), **style)
            for b, style in zip(result.branches, styles)
        ]
        found.append(
            figure("Damping; below 0 is unstable", traces, "speed (rpm)", "damping ratio (%)")
        )
    return found


def _orbits(result: Any) -> list[Figure]:
    found, probe = (
        [],
        [r for r in result.orders if r.sensor == "probe" and (r.order or r.error is None)],
    )
    if len(result.orbits) == 1:
        # Seen along the shaft with x, and so the weight, pointing down.
        x, y = (
            [1e6 * v for v in (*path, path[0])]
            for path in (result.orbits[0].x_m, result.orbits[0].y_m)
        )
        traces = [line("orbit", y, x), line("keyphasor", y[:1], x[:1], mode="markers")]
        centre = "mean" if result.command == "spectrum" else "static"
        found.append(
            figure(f"Orbit of the probe, from its {centre} position", traces, "y (µm)", "x (µm)")
        )
        found[0]["layout"]["yaxis"] |= {"scaleanchor": "x", "autorange": "reversed"}
        bars = line(
            "probe", (r.order for r in probe), (1e6 * r.amplitude_m for r in probe), type="bar"
        )
        whole = [
            line("all frequencies", s.order, (1e6 * a for a in s.amplitude_m))
            for s in result.spectra
        ]
        found.append(
            figure(
                "Full spectrum", [bars | {"width": 0.25}, *whole], "order (backward below 0)", "µm"
            )
        )
    elif result.orbits:
        found += [*_over_speed(result, probe), _some_orbits(result)]
    if turns := result.run_up:
        trace = line("probe", (t.speed_rpm for t in turns), (1e6 * t.amplitude_m for t in turns))
        found.append(
            figure("Largest motion in each turn of the run-up", [trace], "speed (rpm)", "µm")
        )
    return found


def _over_speed(result: Any, probe: list[Order]) -> list[Figure]:
    speeds = [orbit.speed_rpm for orbit in result.orbits]
    known = {(r.speed_rpm, r.order): 1e6 * r.amplitude_m for r in probe}
    sizes = {
        n: [known.get((rpm, n), 0.0) for rpm in speeds] for n in sorted({r.order for r in probe})
    }
    sizes = {n: values for n, values in sizes.items() if n and any(values)}
    curves = [line(f"{n:+d}X", speeds, values) for n, values in sizes.items() if abs(n) <= 3]
    # Each speed's spectrum stands on its own line, and the highest peak spans a fifth of the plot.
    gain = (speeds[-1] - speeds[0]) / 5 / max(map(max, sizes.values()), default=1.0)
    width, spectra = speeds[-1] / 60 / 40, []
    for k, rpm in enumerate(speeds):
        peaks = [(n * rpm / 60, gain * values[k]) for n, values in sizes.items()]
        x = [hz + side * min(width, rpm / 150) for hz, _ in peaks for side in (-1, 0, 1)]
        y = [rpm + on * height for _, height in peaks for on in (0, 1, 0)]
        for whole in (s for s in result.spectra if s.speed_rpm == rpm):
            x, y = (
                [n * rpm / 60 for n in whole.order],
                [rpm + 1e6 * gain * a for a in whole.amplitude_m],
            )
        colour = "#d62728" if result.orbits[k].stable is False else "#1f77b4"
        spectra.append(
            line(f"{rpm:.5g} rpm", x, y, line={"color": colour, "width": 1}, showlegend=False)
        )
    title = f"Cascade of the probe; a rise of {gain:.3g} rpm is 1 µm"
    title += ", and red is unstable" * (result.stable is False)
    waterfall = figure(title, spectra, "frequency (Hz; backward below 0)", "speed (rpm)")
    waterfall["layout"]["height"] = 600
    return [figure("Orders of the probe", curves, "speed (rpm)", "µm", "y"), waterfall]


def _some_orbits(result: Any) -> Figure:
    traces = [
        line(
            f"{o.speed_rpm:.5g} rpm",
            *([1e6 * v for v in (*path, path[0])] for path in (o.y_m, o.x_m)),
        )
        for o in result.orbits[:: 1 + len(result.orbits) // 9]
    ]
    drawn = figure("Orbits of the probe", traces, "y (µm)", "x (µm)")
    drawn["layout"]["yaxis"] |= {"scaleanchor": "x", "autorange": "reversed"}
    return drawn


def _fitted(result: Any) -> list[Figure]:
    traces = []
    for n, colour in {1: "#1f77b4", 2: "#d62728", 3: "#2ca02c", -1: "#9467bd"}.items():
        for name, rows, mode in (
            ("measured", result.orders, "markers"),
            ("fitted", result.fitted_orders, "lines"),
        ):
            own = [row for row in rows if row.order == n]
            at = ([row.speed_rpm for row in own], [1e6 * row.amplitude_m or None for row in own])
            traces += [line(f"{n:+d}X {name}", *at, mode=mode, line={"color": colour})] * bool(own)
    return [figure("The orders and their fit", traces, "speed (rpm)", "µm", "y")] * bool(
        result.fitted_orders
    )


def _response(result: Any, sensor: str, curves: list[Curve]) -> list[Figure]:
    unit, hz = curves[0].unit, curves[0].frequencies_hz
    scale, unit = (1e6, "µm") if unit == "m" else (1.0, unit)
    planes = ("x", "y") if result.weak_plane_deg is None else ("weak", "strong")
    own = [c for c in curves if c.model == curves[0].model and c.component in ("reading", *planes)]
    whole = [c for c in curves if c.component in ("orbit", "reading")]
    # Without viscosity a peak has no top, and would dwarf the others.
    sizes = [a for c in whole if "acoustic" not in c.model for a in c.amplitude if a]
    log = "y" if sizes and max(sizes) > 200 * min(sizes) else ""

    def amplitudes(title: str, x: list[float], factor: float, *axes: str) -> Figure:
        traces = [line(c.model, x, (factor * a for a in c.amplitude)) for c in whole]
        traces += [
            line(
                f"{c.model}, {c.component}",
                x,
                (factor * a for a in c.amplitude),
                line={"dash": "dot"},
            )
            for c in own
            if c not in whole
        ]
        drawn = figure(title, traces, axes[0], axes[1], log)
        if sizes and not log:
            drawn["layout"]["yaxis"]["range"] = [0, 1.15 * factor * max(sizes)]
        return drawn

    phases = [line(c.component, hz, _unwrapped(c)) for c in own]
    found = [
        amplitudes(f"Amplitude at {sensor}", hz, scale, "frequency (Hz)", f"zero-to-peak ({unit})"),
        figure(f"Phase at {sensor}", phases, "frequency (Hz)", "lead (deg)"),
    ]
    if result.eccentricity_m and result.reference_frequency_hz and unit == "µm":
        f0, offset = result.reference_frequency_hz, result.eccentricity_m
        title = (
            f"Amplitude at {sensor} per eccentricity; ω₀ = {f0:.5g} Hz, the first dry mode, "
            f"and ε = {offset * 1e6:.4g} µm"
        )
        found.append(amplitudes(title, [f / f0 for f in hz], 1 / offset, "ω/ω₀", "δ/ε"))
    return found


def _unwrapped(curve: Curve) -> list[float]:
    phases = list(curve.phase_deg or [])
    for i in range(1, len(phases)):
        # An undamped resonance jumps by exactly 180°, which is drawn as the usual lag.
        phases[i] -= 360 * math.floor((phases[i] - phases[i - 1] + 181) / 360)
    return phases


def _likelihood(result: Any) -> list[Figure]:
    if (grid := result.landscape) is None:
        return []
    levels = (0, 6, 30, 100, 1000)
    shading = {
        "type": "heatmap",
        "x": [1e3 * z for z in grid.position_m],
        "y": grid.relative_depth,
        "z": [[round(math.log10(1 + value), 2) for value in row] for row in grid.delta_chi_squared],
        "zmin": 0,
        "zmax": 3.5,
        "zsmooth": "best",
        "colorscale": "YlGnBu",
        "colorbar": {
            "title": {"text": "Δχ²"},
            "tickvals": [math.log10(1 + v) for v in levels],
            "ticktext": levels,
            "len": 0.7,
        },
    }
    answers = {
        "answer": findings(result),
        "alternatives": [c for a in result.alternatives for c in a.cracks],
    }
    marks = [
        line(
            name,
            (1e3 * c.position_m for c in own),
            (c.relative_depth for c in own),
            mode="markers",
            marker=marker,
        )
        for (name, own), marker in zip(
            answers.items(), ({"color": "red", "symbol": "x"}, {"color": "orange"})
        )
    ]
    title = "Likelihood of a crack, with any others held; Δχ² below 6 is the 95 % region"
    return [figure(title, [shading, *marks], "z (mm)", "a/D")]
