"""Warnings for results that their model does not quite cover."""

import math

import numpy as np

from fesolve import geometry
from fesolve.analysis.channels import Channel
from fesolve.analysis.periodic.orbit import Steady
from fesolve.analysis.periodic.transient import is_stable
from fesolve.analysis.response.harmonic import Response
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.parts.substances import Fluid
from fesolve.parts.units import GRAVITY, RPM, mm
from fesolve.reduction.system import System

FIRST_ROOT = 1.841  # of the slope of Bessel's J₁, for a cylinder's lowest lateral wave
ABOVE_SLOSHING = 3  # times its frequency, a free surface acts as one of constant pressure
BELOW_RINGING = 0.3  # times its first acoustic frequency, a liquid acts as incompressible
LARGEST_PEAK = 0.02  # as a part of the shaft's length
MOST_NAMED_SPEEDS = 6
# Limits of linear flow on the amplitude: as a part of the gap to the vessel, and of a disc's radius.
LINEAR_PART_OF_GAP = 0.1
LINEAR_PART_OF_DISC = 0.01


def frequency_warnings(system: System, frequencies_hz: list[float]) -> list[str]:
    """What the liquid's model leaves out that would matter at these frequencies."""
    fluid = system.case.fluid
    wet = geometry.wet_outline(system.case)
    moving = [frequency for frequency in frequencies_hz if frequency > 0]
    if not (fluid and wet and moving):
        return []
    widest = max(max(ring.outer) for ring in wet)
    radius = fluid.vessel_diameter / 2 if fluid.vessel_diameter else widest
    wavenumber = FIRST_ROOT / radius

    warnings = _sloshing(fluid, wavenumber, min(moving))
    if not (system.pressure and fluid.vessel_diameter):
        warnings += _compressibility(fluid, wavenumber, max(moving))
    if system.drag and system.liquid and system.liquid.flow:
        # A boundary layer at ω has the wavenumber √(ω/ν).
        highest_wavenumber = system.liquid.flow.wavenumbers[1]
        resolved_hz = highest_wavenumber**2 * fluid.nu / math.tau
        if max(moving) > resolved_hz:
            warnings.append(
                f"Above {resolved_hz:.3g} Hz the boundary layer is thinner than the flow's mesh, "
                "so the liquid's small damping there is too low."
            )
    return warnings


def _sloshing(fluid: Fluid, wavenumber: float, lowest_hz: float) -> list[str]:
    """Warn if the lowest frequency is near or below that at which a free surface sloshes.

    That is ω² = g k tanh kH, for the liquid's depth H and the `wavenumber` k in 1/m.
    """
    if fluid.surface is None or fluid.lid:
        return []
    depth = fluid.span[1] - fluid.span[0]
    sloshing_hz = math.sqrt(GRAVITY * wavenumber * math.tanh(wavenumber * depth)) / math.tau
    trusted_hz = ABOVE_SLOSHING * sloshing_hz
    if lowest_hz >= trusted_hz:
        return []
    return [
        f"The liquid sloshes near {sloshing_hz:.3g} Hz, which is left out and matters at "
        f"{lowest_hz:.3g} Hz. Trust results above {trusted_hz:.3g} Hz."
    ]


def _compressibility(fluid: Fluid, wavenumber: float, highest_hz: float) -> list[str]:
    """Warn if the highest frequency comes near the liquid's first acoustic mode.

    With the speed of sound c and the `wavenumber` k in 1/m, the liquid rings across at ω = c k.
    Along a vessel it rings with half a wave under a lid, and with a quarter without one.
    """
    ringing_hz = fluid.c * wavenumber / math.tau
    if fluid.vessel_diameter:
        depth = fluid.span[1] - fluid.span[0]
        wavelength = 2 * depth if fluid.lid else 4 * depth
        ringing_hz = min(ringing_hz, fluid.c / wavelength)
    trusted_hz = BELOW_RINGING * ringing_hz
    if highest_hz <= trusted_hz:
        return []
    return [
        "This model leaves out the liquid's compressibility, which matters above "
        f"{trusted_hz:.3g} Hz. The 3D models have it, for a standing rotor in a vessel."
    ]


def orbit_warnings(motions: list[Steady]) -> list[str]:
    """Which of the steady `motions`, one for each speed, are unstable, unsettled or too large."""
    warnings = []
    unstable = [steady for steady in motions if not is_stable(steady.multiplier)]
    if unstable:
        warnings.append(
            f"The motion at {_speeds(unstable)} rpm is unstable, so the rotor would not settle to it."
        )
    unsettled = [steady for steady in motions if not steady.settled]
    if unsettled:
        warnings.append(
            f"At {_speeds(unsettled)} rpm the highest orders have not died away. Check with "
            "--integrate."
        )
    too_large = [steady for steady in motions if _outgrows_sag(steady)]
    if too_large:
        warnings.append(
            f"At {_speeds(too_large)} rpm the vibration is not small beside the sag, as a "
            "weight-dominant crack needs. Set lumped.weight_dominant = false."
        )
    if not any(steady.state.any() for steady in motions):
        warnings.append(
            "Nothing loads the rotor: a vertical one has no weight. Add an [[unbalance]]."
        )
    return warnings + _orbit_in_liquid(motions)


def _speeds(motions: list[Steady]) -> str:
    """Their speeds in rpm, or the range if there are many."""
    rpm = [f"{steady.speed * RPM:.5g}" for steady in motions]
    if len(rpm) > MOST_NAMED_SPEEDS:
        return f"{len(rpm)} speeds from {rpm[0]} to {rpm[-1]}"
    return ", ".join(rpm)


def _outgrows_sag(steady: Steady) -> bool:
    """Whether cracks that were taken to feel only the sag see a vibration of half its size."""
    is_weight_dominant = steady.rotor.preload.any() and steady.rotor.system.case.open_cracks
    at_probe = np.abs(steady.series[1:, 0]).sum(axis=0).max()
    return bool(is_weight_dominant and at_probe > abs(steady.sag[0]) / 2)


def _orbit_in_liquid(motions: list[Steady]) -> list[str]:
    """Whether the largest of the motions is too large for linear flow."""
    rotor = motions[0].rotor
    z = [strip.z for strip in geometry.wet_strips(rotor.system.case)]
    if not z:
        return []
    lateral = rotor.sections(z)[:, :2]
    # For each speed and strip, the sum of the orders' amplitudes, along x or along y.
    reach = []
    for steady in motions:
        by_order = np.abs(lateral @ steady.state[1:].T)  # (strips, x and y, orders)
        reach.append(by_order.sum(axis=2).max(axis=1))
    worst = int(np.argmax(np.max(reach, axis=1)))
    return amplitude_warnings(rotor.system.case, motions[worst].speed, reach[worst])


def response_warnings(response: Response) -> list[str]:
    """Whether the largest motion in the range is too large for linear flow, or for a linear shaft."""
    forcing = response.forcing
    case = forcing.system.case
    assert case.harmonic is not None
    z = [strip.z for strip in geometry.wet_strips(case)]
    wet_orbits = [Channel("", section[:2]) for section in forcing.sections(z)]
    at_peaks = [math.tau * peak.frequency_hz for peak in response.peaks if peak.amplitude_m]
    for omega in at_peaks or [case.harmonic.start, case.harmonic.stop]:
        q = forcing.response(omega)
        moved = np.array([orbit.amplitude(q) for orbit in wet_orbits])
        warnings = amplitude_warnings(case, omega, moved)
        if warnings:
            return warnings

    largest = max((peak.amplitude_m or 0.0 for peak in response.peaks), default=0.0)
    if case.length and largest > LARGEST_PEAK * case.length:
        return [
            f"A peak of {largest * 1e3:.3g} mm is far too large for a linear model. Check the "
            "loads and the damping."
        ]
    return []


def amplitude_warnings(case: Case, omega: float, moved: Array) -> list[str]:
    """Whether a motion is too large for linear flow.

    Args:
        case: The rotor.
        omega: The motion's frequency, in rad/s.
        moved: Its lateral amplitude at each wet strip, in m.
    """
    strips = geometry.wet_strips(case)
    if not (case.fluid and strips and omega):
        return []
    limits = np.array([_linear_limit(case, case.fluid, omega, s.z, s.radius) for s in strips])
    worst = int(np.argmax(moved / limits))
    if moved[worst] <= limits[worst]:
        return []
    return [
        f"At {omega / math.tau:.4g} Hz the rotor moves {moved[worst] * 1e3:.3g} mm in the liquid at "
        f"z = {mm(round(strips[worst].z, 3))}. Linear flow holds to about {limits[worst] * 1e3:.2g} "
        "mm there, so the true amplitude is likely lower."
    ]


def _linear_limit(case: Case, fluid: Fluid, omega: float, z: float, radius: float) -> float:
    """The amplitude in m up to which the flow round the wet `radius` at `z` stays linear."""
    # Flow leaves a cylinder above a Keulegan-Carpenter number πA/R of about 1.
    limit = radius / math.pi
    if fluid.vessel_diameter:
        gap = fluid.vessel_diameter / 2 - radius
        limit = min(limit, LINEAR_PART_OF_GAP * gap)
    if any(disc.span[0] < z < disc.span[1] for disc in case.discs):
        # It leaves a disc's edge once the motion outruns the boundary layer.
        boundary_layer = math.sqrt(2 * fluid.nu / omega)
        limit = min(limit, max(boundary_layer, LINEAR_PART_OF_DISC * radius))
    return limit
