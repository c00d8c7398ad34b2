"""What a tap test gives: its modes, taps, spectra and FRFs, with their tables and figures."""

import html
from pathlib import PurePath

from fesolve.results.base import Row
from fesolve.results.display.figures import BLUE, GREEN, RED, Figure, line
from fesolve.results.display.tables import PERCENT, Table, either, number, rounded, table, word

GREY = "#999999"
MOST_SPECTRA_DRAWN = 4
MOST_FRFS_DRAWN = 8
MOST_POINTS_SHOWN = 12  # of a shape, in the terminal


class Resonance(Row):
    """A mode that rang after a tap.

    Attributes:
        frequency_hz: Its damped natural frequency, at small amplitude.
        sigma_hz: The standard error of that.
        damping_ratio: Its damping as a fraction of the critical, at small amplitude.
        intact_frequency_hz: Its frequency in the baseline.
        sigma_damping_ratio: The standard error of the damping ratio.
        drift_hz: How much higher the frequency is just after the tap. None if it does not drift.
        model_mode: The number of the model's mode that it is most like.
        model_frequency_hz: That mode's frequency.
        mac: The modal assurance criterion between the two shapes: 1 if they are the same.
    """

    frequency_hz: float
    sigma_hz: float
    damping_ratio: float
    intact_frequency_hz: float | None = None
    sigma_damping_ratio: float | None = None
    drift_hz: float | None = None
    model_mode: int | None = None
    model_frequency_hz: float | None = None
    mac: float | None = None


class TapRead(Row):
    """A tap that was found. Its `fault` is "double hit" or "overload", if it has one."""

    file: str
    time_s: float
    peak_force: float | None
    fault: str | None
    is_used: bool


class ShapePoint(Row):
    """A mode's displacement at one point, over that at the point where it is largest."""

    mode: int
    point: str
    amplitude: float
    phase_deg: float


class FittedSpectrum(Row):
    """The size of one channel's Fourier transform, with that of the fit and of the noise."""

    name: str
    unit: str
    frequencies_hz: list[float]
    measured: list[float]
    fitted: list[float]
    noise: list[float]


class MeasuredCurve(Row):
    """A response over the hammer's force. `amplitude` and `phase_deg` are those of H1.

    `kind` is None unless the units of both are known. H2 and the coherence need two `taps`.
    """

    response: str
    reference: str
    kind: str | None
    unit: str
    taps: int
    frequencies_hz: list[float]
    amplitude: list[float]
    phase_deg: list[float]
    h2_amplitude: list[float] | None
    coherence: list[float] | None


class StabilisationPole(Row):
    """A pole of a model with `order` modes in its band. A stable one is there at order − 1 too."""

    order: int
    frequency_hz: float
    damping_ratio: float
    is_stable: bool


def resonance_table(resonances: list[Resonance]) -> Table:
    """The modes."""
    rows = []
    for mode, resonance in enumerate(resonances, start=1):
        cells = {
            "Mode": word(mode),
            "Hz": number(resonance.frequency_hz, digits=6),
            "Standard error": number(resonance.sigma_hz, digits=2),
            "Damping %": number(resonance.damping_ratio, PERCENT, 3),
            "Drift Hz": number(resonance.drift_hz, digits=2),
            "Baseline Hz": number(resonance.intact_frequency_hz, digits=6),
            "Model Hz": number(resonance.model_frequency_hz),
            "MAC": "" if resonance.mac is None else f"{resonance.mac:.3f}",
        }
        rows.append(cells)
    notes = []
    if any(resonance.drift_hz is not None for resonance in resonances):
        notes = ["A mode that drifts is given at small amplitude. Add its drift for the loudest."]
    return table("Natural frequencies", rows, notes)


def tap_table(taps: list[TapRead]) -> Table:
    """The taps, unless there is only one, without a force or a fault."""
    if len(taps) == 1 and not (taps[0].fault or taps[0].peak_force):
        return table("Taps", [])
    has_several_files = len({tap.file for tap in taps}) > 1
    rows = []
    for tap in taps:
        cells = {
            "File": PurePath(tap.file).name if has_several_files else "",
            "At s": number(tap.time_s, digits=4),
            "Peak force": number(tap.peak_force, digits=3),
            "Used": either(tap.is_used, "yes", "no"),
            "Fault": word(tap.fault),
        }
        rows.append(cells)
    return table("Taps", rows)


def _signed(point: ShapePoint) -> float:
    """The amplitude, negative where the point moves against the largest."""
    return point.amplitude if abs(point.phase_deg) <= 90 else -point.amplitude


def _by_mode(points: list[ShapePoint]) -> dict[int, list[ShapePoint]]:
    shapes: dict[int, list[ShapePoint]] = {}
    for point in points:
        shapes.setdefault(point.mode, []).append(point)
    return shapes


def shape_table(points: list[ShapePoint], brief: bool) -> Table:
    """A row for each point, and a column for each mode. `brief` shows only the first points."""
    rows: dict[str, dict[str, str]] = {}
    for point in points:
        cells = rows.setdefault(point.point, {"Point": point.point})
        cells[f"Mode {point.mode}"] = f"{rounded(_signed(point), 3):.3f}"
    shown = list(rows.values())[: MOST_POINTS_SHOWN if brief else None]
    left_out = len(rows) - len(shown)
    return table("Shapes", shown, [f"And {left_out} more, which --json lists."] if left_out else [])


def spectrum_figures(spectra: list[FittedSpectrum], resonances: list[Resonance]) -> list[Figure]:
    """Each channel's spectrum with the fit, the noise and a mark on each mode."""
    modes_hz = [resonance.frequency_hz for resonance in resonances]
    figures = []
    for spectrum in spectra[:MOST_SPECTRA_DRAWN]:
        hz = spectrum.frequencies_hz
        traces = [
            line("measured", hz, spectrum.measured, line={"color": BLUE, "width": 1}),
            line("noise", hz, spectrum.noise, line={"color": GREY, "dash": "dot"}),
        ]
        if resonances:
            heights = [_height_at(spectrum, mode_hz) for mode_hz in modes_hz]
            traces.append(line("fit", hz, spectrum.fitted, line={"color": RED, "width": 1}))
            traces.append(line("modes", modes_hz, heights, mode="markers", marker={"color": RED}))
        title = f"Spectrum of {spectrum.name}"
        size = f"amplitude ({html.escape(spectrum.unit)})" if spectrum.unit else "amplitude"
        figures.append(Figure(title, traces, "frequency (Hz)", size, log_y=True))
    return figures


def _height_at(spectrum: FittedSpectrum, hz: float) -> float:
    lines = zip(spectrum.frequencies_hz, spectrum.fitted)
    return min(lines, key=lambda own: abs(own[0] - hz))[1]


def stabilisation_figure(poles: list[StabilisationPole], resonances: list[Resonance]) -> Figure:
    """The poles over the model's order, with a line at each mode that is reported."""
    traces = []
    top = max((pole.order for pole in poles), default=0) + 1
    for index, resonance in enumerate(resonances):
        style = {"line": {"color": RED, "width": 1}, "showlegend": index == 0}
        traces.append(line("modes", [resonance.frequency_hz] * 2, [0, top], **style))
    for name, is_stable, colour, size in (("moving", False, GREY, 3), ("stable", True, GREEN, 7)):
        chosen = [pole for pole in poles if pole.is_stable == is_stable]
        if chosen:
            hz = [pole.frequency_hz for pole in chosen]
            orders = [pole.order for pole in chosen]
            marker = {"color": colour, "size": size}
            traces.append(line(name, hz, orders, mode="markers", marker=marker))
    return Figure(
        "Stabilisation diagram", traces, "frequency (Hz)", "order of the fitted model", y_top=top
    )


def frf_figures(curves: list[MeasuredCurve]) -> list[Figure]:
    """The FRFs' sizes, phases and coherence."""
    sizes = []
    phases = []
    coherences = []
    drawn = curves[:MOST_FRFS_DRAWN]
    for curve in drawn:
        name = f"{curve.response} / {curve.reference}"
        hz = curve.frequencies_hz
        sizes.append(line(f"{name}, H1", hz, curve.amplitude))
        phases.append(line(name, hz, curve.phase_deg))
        if curve.h2_amplitude and curve.coherence:
            sizes.append(line(f"{name}, H2", hz, curve.h2_amplitude, line={"dash": "dot"}))
            coherences.append(line(name, hz, curve.coherence))
    units = ", ".join(dict.fromkeys(curve.unit for curve in drawn))
    return [
        Figure(
            "Frequency response",
            sizes,
            "frequency (Hz)",
            f"magnitude ({html.escape(units)})",
            log_y=True,
        ),
        Figure("Phase of H1", phases, "frequency (Hz)", "phase lead (deg)"),
        Figure("Coherence", coherences, "frequency (Hz)", "coherence", y_top=1.05),
    ]


def shape_figure(points: list[ShapePoint], resonances: list[Resonance]) -> Figure:
    """Each mode's shape over the points, in the order in which they were read."""
    traces = []
    for mode, shape in _by_mode(points).items():
        name = f"{resonances[mode - 1].frequency_hz:.5g} Hz"
        places = range(1, len(shape) + 1)
        traces.append(line(name, places, map(_signed, shape), mode="lines+markers"))
    return Figure("Measured shapes", traces, "point, as in the table of shapes", "displacement")
