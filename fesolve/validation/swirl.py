"""A shaft that spins and whirls in an annulus, against a separate calculation of the flow."""

import math
from typing import Any

import numpy as np

import fesolve
from fesolve.case.case import Case
from fesolve.elements.liquid.strip import strip_liquid
from fesolve.geometry import Strip
from fesolve.parts.substances import Fluid
from fesolve.validation.rows import Check, Rows, Source, rod

# H in the force per length ρπa²ω² H ξ on a cylinder of radius a in a bore of radius b, which whirls
# forward at ω. By b/a and ωa²/ν, it is given for each of these ratios Ω/ω of spin to whirl.
SPINS = (-1, 0, 1, 2, 3)
FLUID_FUNCTIONS = {
    (1.25, 50): [
        12.619 - 30.702j,
        5.742 - 22.058j,
        0.493 - 13.461j,
        -3.125 - 4.849j,
        -5.118 + 3.837j,
    ],
    (1.5, 50): [7.546 - 5.151j, 3.469 - 3.926j, 0.206 - 2.758j, -2.244 - 1.543j, -3.912 - 0.186j],
    (4, 10): [4.039 - 1.293j, 2.136 - 1.370j, 0.401 - 1.421j, -1.163 - 1.360j, -2.615 - 1.077j],
}
# The frequency in Hz and the damping ratio of `shaft_in_annulus` at 150 rad/s, by whirl.
WHIRLS = {"backward": (9.03, 0.346), "forward": (16.19, 0.113)}


def shaft_in_annulus(**liquid: Any) -> Case:
    """A slender pinned shaft in a narrow bore of thick oil, with any changes to that `liquid`."""
    length = 1.6
    oil = {"density": 900, "kinematic_viscosity": 2e-4, "sound_speed": 1400}
    bore = {"vessel_diameter": 0.03, "surface": 0, "floor": length, "lid": True}
    pins = [{"position": z, "kind": "pinned"} for z in (0, length)]
    return rod(length, 0.02, support=pins, fluid=oil | bore | liquid)


def strip_function(ratio: float, whirl: float, spin: float) -> complex:
    """H of one strip, for the `ratio` b/a, and a `whirl` and a `spin` in ν/a² of either sign."""
    bore = {"vessel_diameter": 2 * ratio, "surface": 0, "floor": 1}
    fluid = Fluid.model_validate(
        {"density": 1, "kinematic_viscosity": 0.01, "model": "strip"} | bore
    )
    liquid = strip_liquid(fluid, [Strip(z=0.5, width=1.0, radius=1.0, flooded=0.0)])
    # A spin against the whirl is a backward whirl, in which y leads x.
    motion = np.array([1, -1j if spin >= 0 else 1j, 0])
    force = -liquid.dynamic_stiffness(1j * whirl * fluid.nu, abs(spin) * fluid.nu) @ motion
    return complex(force[0] / (fluid.density * math.pi * (whirl * fluid.nu) ** 2))


def endless_annulus() -> Rows:
    """The size of H by strips, with the shaft spinning."""
    for (ratio, whirl), table in FLUID_FUNCTIONS.items():
        source = Source("separate program", f"Spinning cylinder, b/a {ratio}, ωa²/ν {whirl}")
        for spin, expected in zip(SPINS, table):
            if spin:
                own = strip_function(ratio, whirl, spin * whirl)
                yield source.row(f"size of H at Ω/ω {spin}", abs(expected), abs(own), 2e-3)


def whirls(model: str = "strip") -> Rows:
    """The first two whirls of the shaft in its annulus, with the liquid by this `model`."""
    case = shaft_in_annulus(model=model)
    result = fesolve.modal(case, model="beam", modes=2, speed="150 rad/s", references=False)
    source = Source("separate program", f"Shaft in an annulus at 150 rad/s, {model}")
    for whirl, (hz, damping) in WHIRLS.items():
        mode = next(mode for mode in result.modes if mode.whirl == whirl)
        yield source.row(f"{whirl}, Hz", hz, mode.frequency_hz, 0.01)
        yield source.row(f"{whirl}, damping ratio", damping, mode.damping_ratio, 0.03)


QUICK: list[Check] = [endless_annulus, whirls]
