"""The steady response to harmonic loads over a range of frequencies, and its peaks."""

import itertools
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.channels import Channel, channels, is_spinning
from fesolve.analysis.modal.modes import Modes, partners
from fesolve.analysis.response.forcing import Forcing
from fesolve.analysis.response.peaks import PeakSearch
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.inertia import eccentric_mass, unbalance_magnitude
from fesolve.results import Curve, Peak


@dataclass(frozen=True, eq=False)
class Response:
    curves: list[Curve]
    peaks: list[Peak]
    plane_peaks: list[Peak]
    weak_plane: float | None
    forcing: Forcing
    warnings: list[str]


def eccentricity(case: Case) -> float | None:
    """The first unbalance per mass of its disc, in m."""
    mass = eccentric_mass(case, case.unbalance[0]) if case.unbalance else None
    return unbalance_magnitude(case, case.unbalance[0]) / mass or None if mass else None


def weak_plane(modes: Modes) -> float | None:
    """Its angle from x in rad. Cracks at several angles take it from the pair nearest the range."""
    case = modes.system.case
    angles = [crack.angle for crack in case.open_cracks.values()]
    if not angles:
        return None
    lower = [i for i, j in partners(modes).items() if i < j]
    if not lower or np.allclose(np.sin(np.array(angles) - angles[0]), 0, atol=1e-9):
        return angles[0] % np.pi
    centre = (case.harmonic.start + case.harmonic.stop) / 2 if case.harmonic else 0.0
    i = min(lower, key=lambda i: abs(modes.s[i].imag - centre))
    x, y = modes.shapes.sections[:, 0, i], modes.shapes.sections[:, 1, i]
    spread = np.linalg.norm(x) ** 2 - np.linalg.norm(y) ** 2
    return float(np.arctan2(2 * np.vdot(x, y).real, spread) / 2 % np.pi)


def solve_response(forcing: Forcing, weak: float | None, model: str) -> Response:
    """Curves and peaks labelled with the name of their `model`, also in the `weak` plane if any."""
    case = forcing.system.case
    assert case.harmonic is not None
    grid = np.linspace(case.harmonic.start, case.harmonic.stop, case.harmonic.points)
    directions = {"x": 0.0, "y": np.pi / 2}
    if weak is not None:
        directions |= {"weak": weak, "strong": weak + np.pi / 2}

    on_grid = np.column_stack([forcing.response(omega) for omega in grid])
    search = PeakSearch(forcing, grid, on_grid, eccentricity(case))
    curves, peaks, plane_peaks = [], [], []
    for channel in channels(case, forcing.sections):
        parts = {name: channel.along(a) for name, a in directions.items() if channel.is_orbit}
        own = {"orbit" if channel.is_orbit else "reading": channel}
        curves += [_curve(model, name, part, grid, on_grid) for name, part in (own | parts).items()]
        peaks += search.peaks(channel, parts)
        for name in [name for name in ("weak", "strong") if name in parts]:
            found = search.peaks(parts[name], {name: parts[name]})
            plane_peaks += [peak.model_copy(update={"plane": name}) for peak in found]

    warnings = []
    is_unbounded = any(peak.amplitude_m is None for peak in peaks)
    if is_unbounded and case.open_cracks and is_spinning(case) and forcing.system.is_damped:
        warnings.append(
            "The amplitude is unbounded: an open crack that spins is unstable between its two "
            "critical speeds, unless well damped. `orbit` lets it breathe, and "
            "harmonic.spinning = false gives each plane's peak."
        )
    elif is_unbounded:
        warnings.append(
            "A resonance in the range has no damping, so its amplitude is unbounded. "
            "Give a bearing's damping or a viscous liquid. A material's loss_factor serves a shaft "
            "that stands (harmonic.spinning = false), but cannot damp a whirl that turns with it."
        )
    tops = sorted(peak.frequency_hz for peak in peaks if peak.sensor == peaks[0].sensor)
    between = [np.pi * (a + b) for a, b in itertools.pairwise(tops) if b < 1.2 * a]
    tried = [
        *between,
        *(2 * np.pi * peak.frequency_hz for peak in peaks if peak.amplitude_m),
        grid[-1],
    ]
    if (omega := next(filter(forcing.grows, sorted(set(tried))[-6:]), None)) is not None:
        warnings.append(
            f"The rotor is unstable at {omega / (2 * np.pi):.5g} Hz, so it would not settle to this "
            "response there. `campbell` shows where."
        )
    return Response(curves, peaks, plane_peaks, weak, forcing, warnings)


def _curve(model: str, component: str, channel: Channel, omega: Array, q: Array) -> Curve:
    factor = channel.gain * (1j * omega) ** channel.derivative
    phase = np.degrees(np.angle(factor * (channel.rows[0] @ q)))
    return Curve(
        model=model,
        sensor=channel.name,
        component=component,
        unit=channel.unit,
        frequencies_hz=(omega / (2 * np.pi)).tolist(),
        amplitude=(np.abs(factor) * channel.amplitude(q)).tolist(),
        phase_deg=None if channel.is_orbit else phase.tolist(),
    )
