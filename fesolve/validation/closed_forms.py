"""Exact and classical results for rods, liquids and hinges."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import jnp_zeros

import fesolve
from fesolve.elements.liquid.strip import fluid_function
from fesolve.models.registry import create_model
from fesolve.structure import ABOUT_Y, ALONG_X
from fesolve.validation.rows import NU, RHO, Check, E, Rows, Source, hz, rod

DIAMETER = 0.02  # m, that of `rod`
RADIUS = DIAMETER / 2
AREA = math.pi * RADIUS**2
G = E / (2 * (1 + NU))
EI = E * math.pi * DIAMETER**4 / 64
GJ = G * math.pi * DIAMETER**4 / 32
CLAMP = [{"position": 0, "kind": "clamped"}]

WATER_DENSITY = 1000  # kg/m³
SOUND_SPEED = 1500  # m/s
SHUT_IN_WATER = {"density": WATER_DENSITY, "sound_speed": SOUND_SPEED, "lid": True}


def _exact(name: str) -> Source:
    return Source("closed form", name)


def _pins(length: float) -> list[dict[str, Any]]:
    return [{"position": z, "kind": "pinned"} for z in (0, length)]


def rods(model: str) -> Rows:
    """A free rod's first mode of each kind, and a cantilever under loads at its tip."""
    length = 0.6
    free = fesolve.modal(rod(length), modes=14, model=model)
    source = _exact(f"Free rod, {model}")
    # Euler-Bernoulli with kL = 4.7300, less Goens's first correction for shear and rotary inertia.
    slender = (4.7300 / length) ** 2 * math.sqrt(EI / (RHO * AREA)) / math.tau
    bending = slender / math.sqrt(1 + 4.94 * (DIAMETER / length) ** 2)
    torsion = math.sqrt(G / RHO) / (2 * length)
    axial = math.sqrt(E / RHO) / (2 * length)
    yield source.row("bending, Hz", bending, hz(free, "bending")[0], 1e-3)
    yield source.row("torsion, Hz", torsion, hz(free, "torsion")[0], 1e-3)
    yield source.row("axial, Hz", axial, hz(free, "axial")[0], 1e-3)

    load = 10  # N across the tip, and N m about the axis
    force = {"position": length, "magnitude": load, "direction": "y"}
    torque = {"position": length, "magnitude": load, "direction": "z"}
    bent = fesolve.static(rod(length, support=CLAMP, force=[force], moment=[torque]), model=model)
    source = _exact(f"Cantilever, {model}")
    tip = bent.deflection[-1]
    yield source.row("tip deflection, m", load * length**3 / (3 * EI), tip.y_m, 5e-3)
    yield source.row("twist, rad", load * length / GJ, bent.twist_rad, 2e-3)


def hinge() -> Rows:
    """A pinned Euler-Bernoulli beam of length L = a + b, with a hinge of compliance c at a.

    Its wavenumbers k solve 2/(c EI k) = sin ka sin kb / sin kL − sinh ka sinh kb / sinh kL.
    """
    L = 1.0
    a = 0.3
    b = L - a
    c = 4e-4  # rad/(N m)

    def misfit(k: float) -> float:
        """The equation times sin kL, which removes its poles."""
        travelling = math.sin(k * a) * math.sin(k * b)
        decaying = math.sinh(k * a) * math.sinh(k * b) / math.sinh(k * L)
        return travelling - (decaying + 2 / (c * EI * k)) * math.sin(k * L)

    exact = []
    for mode in (1, 2):  # each lies below the intact beam's k = nπ/L
        k = brentq(misfit, (mode - 0.9) * math.pi / L, (mode - 1e-6) * math.pi / L)
        exact.append(k**2 * math.sqrt(EI / (RHO * AREA)) / math.tau)

    compliance = np.zeros((6, 6))
    compliance[ABOUT_Y, ABOUT_Y] = c
    case = rod(
        L,
        support=_pins(L),
        crack=[{"position": a, "compliance": compliance.tolist()}],
        beam={"shear": False, "rotary_inertia": False},
    )
    in_weak_plane = hz(fesolve.modal(case, model="beam", modes=4))[::2]
    yield from _exact("Pinned beam with a hinge").rows("mode {}, Hz", exact, in_weak_plane, 1e-5)


def liquids() -> Rows:
    """Sound in a closed cylinder, and the added mass in a narrow annulus."""
    yield from _closed_cylinder()
    yield from _narrow_annulus()


def _closed_cylinder() -> Rows:
    """Half a wave along it, the first wave across it (J₁′(kR) = 0), and both together."""
    radius = 0.1
    height = 0.2
    vessel = {"vessel_diameter": 2 * radius, "surface": 0.005, "floor": 0.005 + height}
    water = SHUT_IN_WATER | vessel | {"model": "acoustic"}
    stub = rod(0.01, 0.01, support=CLAMP, fluid=water)  # too small to disturb the sound
    found = hz(fesolve.modal(stub, modes=5), "acoustic")

    along = SOUND_SPEED / (2 * height)
    across = SOUND_SPEED * jnp_zeros(1, 1)[0] / (math.tau * radius)
    both = math.hypot(along, across)
    exact = [along, across, across, both, both]
    yield from _exact("Sound in a closed cylinder").rows("mode {}, Hz", exact, found, 2e-3)


def _narrow_annulus() -> Rows:
    """In a vessel γ times as wide, a long rod carries (γ² + 1)/(γ² − 1) of the displaced mass."""
    length = 0.4
    ratio = 1.25
    vessel = {"vessel_diameter": ratio * DIAMETER, "surface": 0, "floor": length}
    case = rod(length, support=_pins(length), fluid=SHUT_IN_WATER | vessel | {"model": "acoustic"})
    mode = next(mode for mode in fesolve.modal(case, modes=2).modes if mode.kind == "bending")
    added = ((mode.dry_frequency_hz or 0) / mode.frequency_hz) ** 2 - 1
    exact = (ratio**2 + 1) / (ratio**2 - 1) * WATER_DENSITY / RHO
    yield _exact("Narrow annulus").row("added mass over the shaft's", exact, added, 0.02)


def viscous_annulus() -> Rows:
    """The force −ρπR² H a on an endless cylinder that shakes in a viscous annulus.

    Two lengths of rod have the same ends, so their difference is a piece of that cylinder.
    """
    viscosity = 1e-5  # m²/s
    length = 0.06
    ratio = 2  # of the vessel's diameter to the rod's
    kR = 10  # R √(ω/ν)
    s = 1j * viscosity * (kR / RADIUS) ** 2
    vessel = {"kinematic_viscosity": viscosity, "vessel_diameter": ratio * DIAMETER, "surface": 0}

    def impedance(rod_length: float) -> complex:
        """The force per velocity on a rigid rod that moves along x."""
        case = rod(rod_length, fluid=SHUT_IN_WATER | vessel | {"floor": rod_length})
        model = create_model(case, "beam")
        liquid = model.liquid
        assert liquid is not None and liquid.drag is not None
        structure = model.structure()
        wall = liquid.motions(structure) @ structure.rigid_motions
        return (liquid.drag.on(wall)(s) + liquid.inertia.on(wall)(s))[ALONG_X, ALONG_X]

    per_length = (impedance(2 * length) - impedance(length)) / length
    H = per_length / (s * WATER_DENSITY * AREA)
    exact = fluid_function(kR * 1j**0.5, ratio)
    source = _exact("Stokes flow in an annulus, kR = 10")
    yield source.row("real part of H", exact.real, H.real, 0.01)
    yield source.row("imaginary part of H", exact.imag, H.imag, 0.01)


QUICK: list[Check] = [partial(rods, "beam"), hinge]
IN_3D: list[Check] = [partial(rods, "solid"), liquids, viscous_annulus]
