"""The viscous liquid's impedance for any frequency and viscosity, from its cached flow."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.elements.liquid.wall import Wall
from fesolve.errors import require_3d
from fesolve.geometry import Ring, Tank
from fesolve.parts.substances import Fluid

OPEN_WATER = 200  # in radii of the rotor


@dataclass(frozen=True, eq=False)
class Harmonic:
    """One harmonic's Z/ρ = ν `drag` + s `mass` + Σ c cᵀ s ν λ / (s + ν λ).

    The c are the rows of `weights`, and λ the `rates`. Each term is a damper in series with a mass,
    so the whole is passive. `velocity` holds (a, b, c) of the steady flows, then of each term.
    """

    drag: Array
    mass: Array
    rates: Array
    weights: Array
    flux: Array
    velocity: Array

    def flow(self, k2: complex, motion: Array) -> Array:
        """(a, b, c) at the flow's points for a wall velocity, at k² = s/ν."""
        inside = -k2 / (k2 + self.rates) * (self.weights @ motion)
        return self.velocity @ np.concatenate([motion, inside]).astype(np.complex64)


@dataclass(frozen=True, eq=False)
class Flow:
    """The flow round one wet shape. It is known at `points` and then along `profile`, as (r, z)."""

    tank: Tank
    wall: Wall
    wavenumbers: tuple[float, float]
    points: Array
    triangles: Array
    profile: Array
    harmonics: tuple[Harmonic, Harmonic]

    def split(self, motion: Array) -> list[Array]:
        """Wall coordinates as those along x, along y, and of harmonic 0."""
        n = len(self.harmonics[1].mass)
        return np.split(motion, [n, 2 * n])


def flow_around(case: Case) -> Flow:
    return _flow(
        geometry.tank(case, OPEN_WATER), tuple(geometry.merged(geometry.wet_outline(case)))
    )


@functools.lru_cache(maxsize=4)
def _flow(tank: Tank, wet: tuple[Ring, ...]) -> Flow:
    shaft, widest = min(min(r.outer) for r in wet), max(max(r.outer) for r in wet)
    # |k| = √(ω/ν), from creeping flow to water at 14 kHz.
    wavenumbers = (max(0.1 / widest, 1 / tank.radius), max(3e3 / shaft, 1.2e5))
    longest = max(wet, key=lambda ring: ring.z1 - ring.z0)
    z = (longest.z0 + longest.z1) / 2
    wall = longest.radii(z)[1]
    r = wall + np.geomspace(1 / wavenumbers[1], min(tank.radius - wall, 20 * widest), 120)
    profile = np.column_stack([np.append(wall, r), np.full(len(r) + 1, z)])

    def compute() -> dict[str, Array]:
        require_3d("The viscous flow", "set fluid.model = 'strip'")
        from fesolve.elements.liquid.stokes import solve_flow

        return solve_flow(tank, list(wet), wavenumbers, profile)

    arrays = cached("flow", (tank, wet), compute)
    first, second = (
        Harmonic(**{name: arrays[f"{name}{m}"] for name in Harmonic.__annotations__})
        for m in (0, 1)
    )
    surface = Wall(list(wet), arrays["samples"], arrays["areas"])
    return Flow(
        tank, surface, wavenumbers, arrays["points"], arrays["triangles"], profile, (first, second)
    )


def viscous_liquid(fluid: Fluid, flow: Flow) -> Liquid:
    """With `fluid.model` "acoustic", or no viscosity, only the inviscid limit is kept."""
    rho, nu, (round_, lateral) = fluid.density, fluid.nu, flow.harmonics
    x, y, g = flow.split(np.eye(2 * len(lateral.mass) + len(round_.mass)))

    def impedance(terms: Callable[[Harmonic], Array], law: Callable[..., Array]) -> Impedance:
        sideways, along = terms(lateral), terms(round_)
        laws = (functools.partial(law, lateral), functools.partial(law, round_))
        return Impedance(sideways @ x, sideways @ y, along @ g, *laws)

    def drag_law(h: Harmonic, s: complex, _speed: float) -> Array:
        return rho * nu * np.concatenate([np.ones(len(h.drag)), s * h.rates / (s + nu * h.rates)])

    inertia = impedance(lambda h: _root(h.mass), lambda h, s, _: np.full(len(h.mass), rho * s))
    drag = impedance(lambda h: np.vstack([_root(h.drag), h.weights]), drag_law)
    volume = sum(ring.volume for ring in flow.tank.rings)
    squeeze = round_.flux @ g * fluid.c * np.sqrt(rho / volume)
    return Liquid(
        flow.wall, inertia, drag if nu and fluid.model == "viscous" else None, squeeze, flow
    )


def _root(matrix: Array) -> Array:
    """G with GᵀG = matrix. What rounding has left below zero is dropped."""
    values, vectors = linalg.eigh(matrix)
    return np.sqrt(np.maximum(values, 0))[:, None] * vectors.T
