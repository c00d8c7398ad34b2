"""The steady response to harmonic loads over a range of frequencies, and its peaks."""

import itertools
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.channels import Channel, channels, is_spinning
from fesolve.analysis.modal.matching import partners
from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response.forcing import Forcing
from fesolve.analysis.response.peaks import PeakSearch
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.inertia import eccentric_mass, unbalance_magnitude
from fesolve.results import Curve, Peak
from fesolve.structure import ALONG_X, ALONG_Y

CLOSE_PEAKS = 1.2  # a ratio of frequencies; a crack's unstable band lies between two such peaks
MOST_STABILITY_CHECKS = 6


@dataclass(frozen=True, eq=False)
class Response:
    """One model's response over the case's [harmonic] range.

    Attributes:
        curves: What each channel reads at each frequency. An orbit also gives its components.
        peaks: Each channel's peaks.
        plane_peaks: An orbit's peaks in the weak plane alone, and in the strong one.
        weak_plane: That plane's angle from x in rad, or None if the rotor has none.
        forcing: What was solved, to ask for the response at other frequencies.
        warnings: Whether the response is unbounded or unstable.
    """

    curves: list[Curve]
    peaks: list[Peak]
    plane_peaks: list[Peak]
    weak_plane: float | None
    forcing: Forcing
    warnings: list[str]


def eccentricity(case: Case) -> float | None:
    """The first unbalance per mass of its disc, in m. None without an unbalance on a disc."""
    if not case.unbalance:
        return None
    mass = eccentric_mass(case, case.unbalance[0])
    magnitude = unbalance_magnitude(case, case.unbalance[0])
    return magnitude / mass if mass and magnitude else None


def weak_plane(modes: Modes) -> float | None:
    """The angle from x, in rad, of the plane that the cracks soften most. None without a crack.

    Cracks at several angles take it from the lower mode of the pair nearest the [harmonic] range.
    """
    case = modes.system.case
    angles = np.array(case.weak_angles)
    if not len(angles):
        return None
    lower_modes = [mode for mode, partner in partners(modes).items() if mode < partner]
    are_parallel = np.allclose(np.sin(angles - angles[0]), 0, atol=1e-9)
    if are_parallel or not lower_modes:
        return float(angles[0] % np.pi)

    middle = (case.harmonic.start + case.harmonic.stop) / 2 if case.harmonic else 0.0
    nearest = min(lower_modes, key=lambda mode: abs(modes.s[mode].imag - middle))
    x = modes.shapes.sections[:, ALONG_X, nearest]
    y = modes.shapes.sections[:, ALONG_Y, nearest]
    # The principal axis of the motion: tan 2α = 2 x·y / (|x|² − |y|²).
    twice = np.arctan2(2 * np.vdot(x, y).real, np.linalg.norm(x) ** 2 - np.linalg.norm(y) ** 2)
    return float(twice / 2 % np.pi)


def solve_response(forcing: Forcing, weak: float | None, model: str) -> Response:
    """The curves and peaks of every channel over the case's [harmonic] range.

    Args:
        forcing: The response at one frequency.
        weak: The weak plane's angle from x in rad, if the rotor has one.
        model: The name with which to label the curves.
    """
    case = forcing.system.case
    assert case.harmonic is not None
    grid = np.linspace(case.harmonic.start, case.harmonic.stop, case.harmonic.points)
    on_grid = np.column_stack([forcing.response(omega) for omega in grid])
    search = PeakSearch(forcing, grid, on_grid, eccentricity(case))

    curves = []
    peaks = []
    plane_peaks = []
    for channel in channels(case, forcing.sections):
        parts = _components(channel, weak)
        whole = "orbit" if channel.is_orbit else "reading"
        for name, component in {whole: channel, **parts}.items():
            curves.append(_curve(model, name, component, grid, on_grid))
        peaks += search.peaks(channel, parts)
        plane_peaks += _plane_peaks(search, parts)

    warnings = _unbounded_warnings(forcing, peaks) + _stability_warnings(forcing, peaks, grid[-1])
    return Response(curves, peaks, plane_peaks, weak, forcing, warnings)


def _components(channel: Channel, weak: float | None) -> dict[str, Channel]:
    """An orbit along x and y, and in the weak and the strong plane. Other channels have none."""
    if not channel.is_orbit:
        return {}
    directions = {"x": 0.0, "y": np.pi / 2}
    if weak is not None:
        directions |= {"weak": weak, "strong": weak + np.pi / 2}
    return {name: channel.along(angle) for name, angle in directions.items()}


def _plane_peaks(search: PeakSearch, parts: dict[str, Channel]) -> list[Peak]:
    found = []
    for plane in ("weak", "strong"):
        if plane in parts:
            peaks = search.peaks(parts[plane], {plane: parts[plane]})
            found += [peak.model_copy(update={"plane": plane}) for peak in peaks]
    return found


def _curve(model: str, component: str, channel: Channel, omega: Array, responses: Array) -> Curve:
    """What a channel reads of `responses`, one column for each `omega` in rad/s."""
    per_displacement = channel.gain * (1j * omega) ** channel.derivative
    phase = np.degrees(np.angle(per_displacement * (channel.rows[0] @ responses)))
    return Curve(
        model=model,
        sensor=channel.name,
        component=component,
        unit=channel.unit,
        frequencies_hz=(omega / (2 * np.pi)).tolist(),
        amplitude=(np.abs(per_displacement) * channel.amplitude(responses)).tolist(),
        phase_deg=None if channel.is_orbit else phase.tolist(),
    )


def _unbounded_warnings(forcing: Forcing, peaks: list[Peak]) -> list[str]:
    if all(peak.amplitude_m is not None for peak in peaks):
        return []
    case = forcing.system.case
    if case.weak_angles and is_spinning(case) and forcing.system.is_damped:
        return [
            "The amplitude is unbounded: an open crack or a keyway that spins is unstable between its two "
            "critical speeds, unless well damped. `orbit` lets it breathe, and "
            "harmonic.spinning = false gives each plane's peak."
        ]
    return [
        "A resonance in the range has no damping, so its amplitude is unbounded. "
        "Give a bearing's damping or a viscous liquid. A material's loss_factor serves a shaft "
        "that stands (harmonic.spinning = false), but cannot damp a whirl that turns with it."
    ]


def _stability_warnings(forcing: Forcing, peaks: list[Peak], stop: float) -> list[str]:
    """Stability is checked at the peaks, between close ones, and at the range's `stop` in rad/s."""
    first_channel = sorted(peak.frequency_hz for peak in peaks if peak.sensor == peaks[0].sensor)
    suspects = {stop}
    suspects.update(2 * np.pi * peak.frequency_hz for peak in peaks if peak.amplitude_m)
    for lower, upper in itertools.pairwise(first_channel):
        if upper < CLOSE_PEAKS * lower:
            suspects.add(np.pi * (lower + upper))  # midway, from Hz to rad/s

    for omega in sorted(suspects)[-MOST_STABILITY_CHECKS:]:
        if forcing.grows(omega):
            return [
                f"The rotor is unstable at {omega / (2 * np.pi):.5g} Hz, so it would not settle to "
                "this response there. `campbell` shows where."
            ]
    return []
