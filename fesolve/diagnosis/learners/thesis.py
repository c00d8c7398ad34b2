"""The five inputs of Yadao 2016, simulated. They are offered to show that they are too few."""

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.reduction.system import System

THESIS_WARNING = (
    "The thesis's five inputs cannot determine the cracks: both frequencies weigh a crack by one "
    "mode shape, and the amplitudes hardly change. Use several modes' shifts."
)
VISCOSITIES = (6.33e-6, 2.9e-4)  # m²/s, of the thinnest and the thickest liquid
STOKES = 1e-4  # m²/s
PEAK_NOISE = 0.02


def thesis_inputs(
    system: System, shifts: Array, noise: float, random: np.random.Generator
) -> Array:
    """The inputs for each case, in a liquid of random viscosity.

    The first mode stands for the rotor. If its drag over ω times its mass is Z, its relative
    frequency is (1 − shift) / √(1 + Im Z), and its relative peak is 1 / Re Z.

    Args:
        system: The intact rotor in a viscous liquid.
        shifts: The first mode's shifts, as (cases, the two planes).
        noise: The standard deviation of a relative frequency.
        random: The source of the viscosities and the noise.

    Returns:
        For each case the relative frequency in both planes, the relative peak in both planes,
        and the kinematic viscosity in St.

    Raises:
        InputError: If the rotor is in no viscous liquid.
    """
    relative_drag = _relative_drag(system)
    thinnest, thickest = np.log(VISCOSITIES)
    viscosity = np.exp(random.uniform(thinnest, thickest, (len(shifts), 1)))
    omega = system.lowest_frequency * (1 - shifts)
    Z = relative_drag(np.log(omega / viscosity))

    frequencies = (1 - shifts) / np.sqrt(1 + Z.imag) + noise * random.standard_normal(shifts.shape)
    peaks = (1 + PEAK_NOISE * random.standard_normal(shifts.shape)) / Z.real
    return np.hstack([frequencies, peaks, viscosity / STOKES])


def _relative_drag(system: System) -> CubicSpline:
    """Return a spline over log(ω/ν) of Z, the first mode's drag divided by ω times its mass.

    Z depends only on the frequency ω over the kinematic viscosity ν, so one liquid gives all others.
    """
    fluid = system.case.fluid
    if not (system.drag and fluid):
        raise InputError("the thesis's inputs need a viscous liquid. Add a [fluid].", "inputs")
    first = system.rigid  # the first elastic mode comes after the rigid ones
    ratios = np.geomspace(1e3, 2e5, 9) * system.lowest_frequency  # ω/ν, over all the VISCOSITIES
    drags = [
        system.drag(1j * omega)[first, first] / (omega * system.mass[first, first])
        for omega in ratios * fluid.nu
    ]
    return CubicSpline(np.log(ratios), drags)
