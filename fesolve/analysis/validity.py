"""Warnings for results that their model does not quite cover."""

import math
from collections.abc import Callable

import numpy as np

from fesolve import geometry
from fesolve.analysis.channels import Channel
from fesolve.analysis.periodic.orbit import Steady
from fesolve.analysis.periodic.transient import is_stable
from fesolve.analysis.response.harmonic import Response
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.parts.units import GRAVITY, RPM, mm
from fesolve.reduction.system import System

FIRST_ROOT = 1.841  # of J₁′, for a cylinder's lowest lateral wave
SWIRL = (
    "The liquid is taken as at rest. The swirl that a spinning shaft drives is left out; "
    "it changes the damping of forward whirl and can make it unstable."
)


def frequency_warnings(system: System, frequencies_hz: list[float]) -> list[str]:
    """For a wet system's results at these frequencies."""
    fluid, wet = system.case.fluid, geometry.wet_outline(system.case)
    moving = [f for f in frequencies_hz if f > 0]
    if not (fluid and wet and moving):
        return []
    low, high, found = min(moving), max(moving), []
    widest, depth = max(max(ring.outer) for ring in wet), fluid.span[1] - fluid.span[0]
    radius = fluid.vessel_diameter / 2 if fluid.vessel_diameter else widest
    if fluid.surface is not None and not fluid.lid:
        k = FIRST_ROOT / radius
        sloshing = math.sqrt(GRAVITY * k * math.tanh(k * depth)) / math.tau
        if low < 3 * sloshing:
            found.append(
                f"The liquid sloshes near {sloshing:.3g} Hz, which is left out and matters at "
                f"{low:.3g} Hz. Trust results above {3 * sloshing:.3g} Hz."
            )
    ringing = fluid.c * FIRST_ROOT / (math.tau * radius)
    if fluid.vessel_diameter:
        ringing = min(ringing, fluid.c / (depth * (2 if fluid.lid else 4)))
    if high > 0.3 * ringing and not (system.pressure and fluid.vessel_diameter):
        found.append(
            "This model leaves out the liquid's compressibility, which matters above "
            f"{0.3 * ringing:.3g} Hz. The standing solid has it, in a vessel."
        )
    if system.drag and system.liquid and system.liquid.flow:
        resolved = system.liquid.flow.wavenumbers[1] ** 2 * fluid.nu / math.tau
        if high > resolved:
            found.append(
                f"Above {resolved:.3g} Hz the boundary layer is thinner than the flow's mesh, "
                "so the liquid's small damping there is too low."
            )
    return found


def speed_warnings(case: Case, low: float, high: float) -> list[str]:
    """For speeds from `low` to `high` in rad/s."""
    return [
        f"support.{i} is tabled from {s.speeds[0] * RPM:.5g} to {s.speeds[-1] * RPM:.5g} "
        "rpm. Outside that, its end values are used."
        for i, s in enumerate(case.support)
        if len(s.speeds) > 1 and (low < 0.999 * s.speeds[0] or high > 1.001 * s.speeds[-1])
    ]


def orbit_warnings(found: list[Steady]) -> list[str]:
    def where(test: Callable[[Steady], bool]) -> str:
        rpm = [f"{steady.speed * RPM:.5g}" for steady in found if test(steady)]
        return ", ".join(rpm) if len(rpm) < 7 else f"{len(rpm)} speeds from {rpm[0]} to {rpm[-1]}"

    def outgrows_sag(steady: Steady) -> bool:
        is_forced = steady.rotor.preload.any() and bool(steady.rotor.system.case.open_cracks)
        return bool(
            is_forced and np.abs(steady.series[1:, 0]).sum(axis=0).max() > abs(steady.sag[0]) / 2
        )

    texts = {
        "The motion at {} rpm is unstable, so the rotor would not settle to it.": where(
            lambda steady: not is_stable(steady.multiplier)
        ),
        "At {} rpm the highest orders have not died away. Check with --integrate.": where(
            lambda steady: not steady.settled
        ),
        "At {} rpm the vibration is not small beside the sag, as a weight-dominant crack needs. "
        "Set lumped.weight_dominant = false.": where(outgrows_sag),
    }
    warnings = [text.format(speeds) for text, speeds in texts.items() if speeds]
    case = found[0].rotor.system.case
    if not any(steady.state.any() for steady in found):
        warnings.append(
            "Nothing loads the rotor: a vertical one has no weight. Add an [[unbalance]]."
        )
    if z := [strip.z for strip in geometry.wet_strips(case)]:
        rows = found[0].rotor.sections(z)[:, :2]
        moved = [np.abs(rows @ steady.state[1:].T).sum(axis=2).max(axis=1) for steady in found]
        worst = int(np.argmax(np.max(moved, axis=1)))
        warnings += amplitude_warnings(case, found[worst].speed, moved[worst])
    return warnings


def response_warnings(response: Response) -> list[str]:
    """Whether the largest motion in the range is too large for linear flow, or for a linear shaft."""
    forcing, bounded = response.forcing, [p.frequency_hz for p in response.peaks if p.amplitude_m]
    settings = forcing.system.case.harmonic
    assert settings is not None
    z = [strip.z for strip in geometry.wet_strips(forcing.system.case)]
    for omega in [math.tau * f for f in bounded] or [settings.start, settings.stop]:
        q = forcing.response(omega)
        moved = np.array([Channel("", rows[:2]).amplitude(q) for rows in forcing.sections(z)])
        found = amplitude_warnings(forcing.system.case, omega, moved)
        if found:
            return found
    largest = max((peak.amplitude_m or 0.0 for peak in response.peaks), default=0.0)
    if largest > 0.02 * forcing.system.case.length > 0:
        return [
            f"A peak of {largest * 1e3:.3g} mm is far too large for a linear model. Check the "
            "loads and the damping."
        ]
    return []


def amplitude_warnings(case: Case, omega: float, moved: Array) -> list[str]:
    """`moved` is the lateral motion in m of each wet strip, at `omega` in rad/s."""
    fluid, strips = case.fluid, geometry.wet_strips(case)
    if not (fluid and strips and omega):
        return []
    radius = np.array([strip.radius for strip in strips])
    gap = (fluid.vessel_diameter or math.inf) / 2 - radius
    # Flow leaves a cylinder above a Keulegan-Carpenter number πA/R of about 1. It leaves a disc's
    # edge once the motion outruns the boundary layer.
    limit = np.minimum(radius / math.pi, gap / 10)
    layer = math.sqrt(2 * fluid.nu / omega)
    on_disc = np.array([any(d.span[0] < s.z < d.span[1] for d in case.disc) for s in strips])
    limit = np.where(on_disc, np.minimum(limit, np.maximum(layer, radius / 100)), limit)
    worst = int(np.argmax(moved / limit))
    if moved[worst] <= limit[worst]:
        return []
    return [
        f"At {omega / math.tau:.4g} Hz the rotor moves {moved[worst] * 1e3:.3g} mm in the liquid at "
        f"z = {mm(round(strips[worst].z, 3))}. Linear flow holds to about {limit[worst] * 1e3:.2g} mm "
        "there, so the true amplitude is likely lower."
    ]
