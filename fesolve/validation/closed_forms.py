"""Exact and classical results for rods, liquids and hinges."""

import math
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import jnp_zeros

import fesolve
from fesolve.validation.rows import NU, RHO, Check, E, Rows, Source, hz, rod

G, EI = E / (2 * (1 + NU)), E * math.pi * 0.02**4 / 64
CLAMP = [{"position": 0, "kind": "clamped"}]


def _exact(name: str) -> Source:
    return Source("closed form", name)


def _pins(length: float) -> list[dict]:
    return [{"position": z, "kind": "pinned"} for z in (0, length)]


def rods(model: str) -> Rows:
    L, d = 0.6, 0.02
    free, source = fesolve.modal(rod(L), modes=14, model=model), _exact(f"Free rod, {model}")
    # Euler-Bernoulli, less Goens's first correction for shear and rotary inertia.
    slender = 4.7300**2 / L**2 * d / 4 * math.sqrt(E / RHO) / math.tau
    yield source.row("bending, Hz", slender / math.sqrt(1 + 4.94 * (d / L) ** 2), hz(free)[0], 1e-3)
    yield source.row("torsion, Hz", math.sqrt(G / RHO) / (2 * L), hz(free, "torsion")[0], 1e-3)
    yield source.row("axial, Hz", math.sqrt(E / RHO) / (2 * L), hz(free, "axial")[0], 1e-3)
    load, source = {"position": L, "magnitude": 10}, _exact(f"Cantilever, {model}")
    bent = fesolve.static(
        rod(
            L, support=CLAMP, force=[load | {"direction": "y"}], moment=[load | {"direction": "z"}]
        ),
        model=model,
    )
    yield source.row("tip deflection, m", 10 * L**3 / (3 * EI), bent.deflection[-1].y_m, 5e-3)
    yield source.row("twist, rad", 10 * L * E / (2 * EI * G), bent.twist_rad, 2e-3)


def hinge() -> Rows:
    """Pinned Euler-Bernoulli: 2/(cEIk) = sin ka sin kb/sin kL − sinh ka sinh kb/sinh kL."""
    L, a, c = 1.0, 0.3, 4e-4

    def misfit(k: float) -> float:
        waves = [f(k * a) * f(k * (L - a)) / f(k * L) for f in (math.sin, math.sinh)]
        return (waves[0] - waves[1] - 2 / (c * EI * k)) * math.sin(k * L)

    k = np.array(
        [brentq(misfit, (n - 0.9) * math.pi / L, (n - 1e-6) * math.pi / L) for n in (1, 2)]
    )
    crack = {"position": a, "compliance": np.diag([0, 0, 0, 0, c, 0]).tolist()}
    case = rod(L, support=_pins(L), crack=[crack], beam={"shear": False, "rotary_inertia": False})
    exact = k**2 * math.sqrt(EI / (RHO * math.pi * 1e-4)) / math.tau
    found = hz(fesolve.modal(case, model="beam", modes=4))[::2]
    yield from _exact("Pinned beam with a hinge").rows("mode {}, Hz", list(exact), found, 1e-5)


def liquids() -> Rows:
    c, R, H = 1500, 0.1, 0.2
    fluid = {"density": 1000, "sound_speed": c, "model": "acoustic", "lid": True}
    vessel = {"vessel_diameter": 2 * R, "surface": 0.005, "floor": 0.005 + H}
    sound = hz(
        fesolve.modal(rod(0.01, 0.01, support=CLAMP, fluid=fluid | vessel), modes=5), "acoustic"
    )
    along, across = c / (2 * H), c * jnp_zeros(1, 1)[0] / (math.tau * R)
    exact = [along, across, across, math.hypot(along, across), math.hypot(along, across)]
    yield from _exact("Sound in a closed cylinder").rows("mode {}, Hz", exact, sound, 2e-3)
    L, gap = 0.4, 1.25
    case = rod(
        L, support=_pins(L), fluid=fluid | {"vessel_diameter": 0.02 * gap, "surface": 0, "floor": L}
    )
    mode = next(mode for mode in fesolve.modal(case, modes=2).modes if mode.kind == "bending")
    added = ((mode.dry_frequency_hz or 0) / mode.frequency_hz) ** 2 - 1
    yield _exact("Narrow annulus").row(
        "added mass over the shaft's", (gap**2 + 1) / (gap**2 - 1) * 1000 / RHO, added, 0.02
    )


def viscous_annulus() -> Rows:
    """Two lengths have the same ends, so their difference is a piece of an endless cylinder."""
    from fesolve.elements.liquid.strip import fluid_function
    from fesolve.elements.liquid.viscous import flow_around, viscous_liquid
    from fesolve.models.beam.structure import beam_structure

    R, nu, L, kR = 0.01, 1e-5, 0.06, 10
    fluid = {
        "density": 1000,
        "kinematic_viscosity": nu,
        "sound_speed": 1500,
        "vessel_diameter": 4 * R,
        "surface": 0,
        "lid": True,
    }
    s, forces = 1j * nu * (kR / R) ** 2, []
    for length in (L, 2 * L):
        case = rod(length, fluid=fluid | {"floor": length})
        assert case.fluid is not None
        liquid, structure = viscous_liquid(case.fluid, flow_around(case)), beam_structure(case)
        wall = liquid.wall(structure) @ structure.rigid_motions
        forces.append(sum(part.on(wall)(s)[0, 0] for part in (liquid.drag, liquid.inertia) if part))
    H, exact = (
        (forces[1] - forces[0]) / (L * s * 1000 * math.pi * R**2),
        fluid_function(kR * 1j**0.5, 2),
    )
    source = _exact("Stokes flow in an annulus, kR = 10")
    yield from source.rows(
        "{} part of H", [exact.real, exact.imag], [H.real, H.imag], 0.01, ["real", "imaginary"]
    )


QUICK: list[Check] = [partial(rods, "beam"), hinge]
IN_3D: list[Check] = [partial(rods, "solid"), liquids, viscous_annulus]
