"""The result of `harmonic`: the response over a range of frequencies, and its peaks."""

import math
from dataclasses import replace
from typing import ClassVar, Literal

from fesolve.results.base import IfAny, Row, Sheet
from fesolve.results.display.figures import Figure, line, scaled
from fesolve.results.display.tables import (
    MICRO,
    PERCENT,
    Cells,
    Table,
    either,
    number,
    table,
    word,
)
from fesolve.results.modelled import ModelledResult

WIDEST_LINEAR_RANGE = 200  # of amplitudes, largest over least
HEADROOM = 1.15  # of the y axis over the highest peak


class Peak(Row):
    """A maximum of a response, zero-to-peak. Amplitudes are None where it is unbounded.

    `amplitude_m` is the orbit's largest radius, or the motion in `plane` if that is given.
    `reading` is what the sensor shows, in `unit`.
    """

    sensor: str
    plane: Literal["weak", "strong"] | None = None
    frequency_hz: float
    amplitude_m: float | None
    amplitude_per_eccentricity: float | None = None
    weak_amplitude_m: float | None = None
    strong_amplitude_m: float | None = None
    x_amplitude_m: float | None = None
    y_amplitude_m: float | None = None
    reading: float | None = None
    unit: str = "m"


class Curve(Row):
    """A response over `frequencies_hz`, in `unit`. `component` is a direction, or the orbit."""

    model: str
    sensor: str
    component: str
    unit: str
    frequencies_hz: list[float]
    amplitude: list[float]
    phase_deg: list[float] | None = None

    @property
    def is_whole(self) -> bool:
        """Whether it is the size of the whole motion or of a reading, and not of one direction."""
        return self.component in ("orbit", "reading")


class DirectCheck(Row):
    """The reduced response against a factorisation of the whole model at one frequency."""

    frequency_hz: float
    reduced_m: float
    direct_m: float
    difference: float


class HarmonicResult(ModelledResult):
    """The steady response to harmonic loads and unbalance.

    Attributes:
        spinning: Whether the shaft spins at the load's frequency, or stands.
        peaks: The maxima at the probe and at each sensor.
        plane_peaks: The maxima in the crack's weak and strong planes, each taken alone.
        weak_plane_deg: The angle of the weak plane from x. None if there is no crack.
        eccentricity_m: The unbalance's eccentricity ε, by which `amplitude_per_eccentricity` goes.
        reference_frequency_hz: The first dry natural frequency, ω₀.
        field_frequency_hz: The frequency at which the response is written for ParaView.
        curves: Amplitude and phase over the range.
        direct_check: The response beside solves of the whole model, if that was asked for.
    """

    csv_names: ClassVar[tuple[str, ...]] = ("peaks", "plane_peaks", "direct_check", "response")

    command: str = "harmonic"
    spinning: bool | None = None
    peaks: list[Peak]
    plane_peaks: list[Peak] = []
    weak_plane_deg: float | None = None
    eccentricity_m: float | None = None
    reference_frequency_hz: float | None = None
    field_frequency_hz: float | None = None
    curves: list[Curve] = []
    direct_check: IfAny[list[DirectCheck]] = []

    def to_findings(self) -> list[str]:
        """The highest peak."""
        if not self.peaks:
            return ["The response has no peak in the range."] if self.curves else []
        top = max(self.peaks, key=lambda peak: peak.amplitude_m or math.inf)
        hz = number(top.frequency_hz, digits=4)
        if top.amplitude_m is None:
            return [f"The response has a resonance at {hz} Hz that nothing damps."]
        size = number(top.amplitude_m, MICRO, 4)
        return [f'The response peaks at {hz} Hz, with {size} µm zero-to-peak at "{top.sensor}".']

    def to_facts(self) -> dict[str, str]:
        """The model, and what the shaft does."""
        own = {
            "Spin": either(self.spinning, "at the load's frequency", "none; only the load moves"),
            "Response drawn at (Hz)": number(self.field_frequency_hz),
        }
        return super().to_facts() | own

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The peaks, and the check by direct solves."""
        return [
            _peak_table("Peaks", self.peaks),
            _peak_table("Peaks in each plane", self.plane_peaks),
            table("Check by direct solves", [_check_cells(row) for row in self.direct_check]),
        ]

    def to_figures(self) -> list[Figure]:
        """Amplitude and phase at each sensor."""
        figures = []
        for sensor in dict.fromkeys(curve.sensor for curve in self.curves):
            figures += self._sensor_figures(sensor)
        return figures

    def to_csv_files(self) -> dict[str, Sheet]:
        """The tables, and the curves side by side."""
        return super().to_csv_files() | {"response": _curve_sheet(self.curves)}

    def _sensor_figures(self, sensor: str) -> list[Figure]:
        """The leading model's response, its phase, and then the other models beside it."""
        curves = [curve for curve in self.curves if curve.sensor == sensor]
        first = curves[0]
        hz = first.frequencies_hz
        planes = ("x", "y") if self.weak_plane_deg is None else ("weak", "strong")
        leading = [curve for curve in curves if curve.model == first.model]
        phased = [curve for curve in leading if curve.component in ("reading", *planes)]
        own = [curve for curve in leading if curve.is_whole or curve.component in planes]
        of_models = [curve for curve in curves if curve.is_whole]

        is_length = first.unit == "m"
        scale = MICRO if is_length else 1.0
        along = "frequency (Hz)"
        size = f"amplitude, zero-to-peak ({'µm' if is_length else first.unit})"
        phases = [line(_direction(curve), hz, _unwrapped_phase(curve)) for curve in phased]
        figures = [
            _with_amplitudes(Figure(f"Amplitude at {sensor}", [], along, size), own, hz, scale),
            Figure(f"Phase at {sensor}", phases, along, "phase lead (deg)"),
        ]
        if len(of_models) > 1:
            caption = "The same response by each model. Curves that agree lie on top of each other."
            models = Figure(f"The models at {sensor}", [], along, size, caption=caption)
            figures.append(_with_amplitudes(models, of_models, hz, scale))
        if is_length:
            figures += self._magnification_figures(sensor, own)
        return figures

    def _magnification_figures(self, sensor: str, curves: list[Curve]) -> list[Figure]:
        """The response to an unbalance without units, as the literature plots it."""
        if not (self.eccentricity_m and self.reference_frequency_hz):
            return []
        caption = (
            f"The eccentricity is {MICRO * self.eccentricity_m:.4g} µm, and the first dry "
            f"natural frequency {self.reference_frequency_hz:.5g} Hz."
        )
        titles = ("frequency / first dry natural frequency", "amplitude / eccentricity")
        axes = Figure(f"Magnification at {sensor}", [], *titles, caption=caption)
        ratios = scaled(curves[0].frequencies_hz, 1 / self.reference_frequency_hz)
        return [_with_amplitudes(axes, curves, ratios, 1 / self.eccentricity_m)]


def _direction(curve: Curve) -> str:
    """What a curve is the size of, in a legend."""
    if curve.component in ("x", "y"):
        return f"along {curve.component}"
    names = {"orbit": "orbit (major semi-axis)", "reading": "reading"}
    return names.get(curve.component, f"{curve.component} plane")


def _peak_table(title: str, peaks: list[Peak]) -> Table:
    has_weak_plane = any(peak.weak_amplitude_m for peak in peaks)
    lines = []
    for peak in peaks:
        cells = {
            "Sensor": peak.sensor,
            "Plane": word(peak.plane),
            "Hz": number(peak.frequency_hz),
            "Amplitude µm": number(peak.amplitude_m, MICRO, 4) or "unbounded",
            "Amplitude / eccentricity": number(peak.amplitude_per_eccentricity, digits=4),
            "Reading": "",
        }
        if peak.reading and peak.unit != "m":
            cells["Reading"] = f"{number(peak.reading, digits=4)} {peak.unit}"
        if has_weak_plane:
            planes = {"weak": peak.weak_amplitude_m, "strong": peak.strong_amplitude_m}
        else:
            planes = {"x": peak.x_amplitude_m, "y": peak.y_amplitude_m}
        for plane, amplitude in planes.items():
            header = f"{plane.capitalize()} plane" if has_weak_plane else f"Along {plane}"
            cells[f"{header} µm"] = "" if peak.plane else number(amplitude, MICRO, 4)
        lines.append(cells)
    return table(title, lines)


def _check_cells(check: DirectCheck) -> Cells:
    return {
        "Hz": number(check.frequency_hz),
        "Reduced µm": number(check.reduced_m, MICRO),
        "Direct µm": number(check.direct_m, MICRO),
        "Difference %": number(check.difference, PERCENT, 2),
    }


def _with_amplitudes(axes: Figure, curves: list[Curve], x: list[float], scale: float) -> Figure:
    """The figure `axes` with the curves' amplitudes times `scale`, on a y axis that suits them."""
    traces = []
    sizes: list[float] = []
    has_several_models = len({curve.model for curve in curves}) > 1
    for curve in curves:
        y = scaled(curve.amplitude, scale)
        traces.append(line(curve.model if has_several_models else _direction(curve), x, y))
        # Without viscosity a peak has no top, and would dwarf the others.
        if curve.is_whole and "acoustic" not in curve.model:
            sizes += filter(None, y)
    if not sizes:
        return replace(axes, traces=traces)
    if max(sizes) > WIDEST_LINEAR_RANGE * min(sizes):
        return replace(axes, traces=traces, log_y=True)
    return replace(axes, traces=traces, y_top=HEADROOM * max(sizes))


def _unwrapped_phase(curve: Curve) -> list[float]:
    """The phase in degrees, without its jumps of a whole turn."""
    phases = list(curve.phase_deg or [])
    for i in range(1, len(phases)):
        # An undamped resonance jumps by exactly 180°, which is drawn as the usual lag.
        turns = math.floor((phases[i] - phases[i - 1] + 181) / 360)
        phases[i] -= 360 * turns
    return phases


def _curve_sheet(curves: list[Curve]) -> Sheet:
    if not curves:
        return []
    columns = [["frequency [Hz]", *curves[0].frequencies_hz]]
    for curve in curves:
        title = f"{curve.model} {curve.sensor} {curve.component}"
        columns.append([f"{title} [{curve.unit}]", *curve.amplitude])
        if curve.phase_deg:
            columns.append([f"{title} phase [deg]", *curve.phase_deg])
    return list(zip(*columns))
