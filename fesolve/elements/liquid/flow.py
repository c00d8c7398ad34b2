"""The solved flow round one wet shape, which serves every frequency, viscosity and crack."""

import functools
from dataclasses import dataclass, fields

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.elements.liquid.wall import Wall
from fesolve.errors import require_3d
from fesolve.geometry import Ring, Tank

# The flow is resolved over a range of the viscous wavenumber |k| = √(ω/ν).
CREEPING = 0.1  # the least |k|, times the rotor's widest radius
THIN_LAYERS = 3e3  # the greatest |k|, times its thinnest radius
LEAST_TOP_WAVENUMBER = 1.2e5  # 1/m; the range reaches at least this, which is water at 2.3 kHz
# The velocity is also kept on a radial line, to plot the boundary layer.
PROFILE_POINTS = 120
PROFILE_REACH = 20  # times the widest radius


@dataclass(frozen=True, eq=False)
class Harmonic:
    """One harmonic's impedance on its wall motions: Z/ρ = ν D + s M + Σ c cᵀ s ν λ / (s + ν λ).

    Z is the force per velocity for a motion exp(st), in a liquid of the density ρ and the kinematic
    viscosity ν. Harmonic m varies round the axis as cos mθ or sin mθ, and (a, b, c) are its velocities
    along (r, θ, z). Each term of the sum is a damper in series with a mass, so the whole is passive.
    `stokes_projection` derives it.

    Attributes:
        drag: D, in m.
        mass: M, in m³.
        rates: The λ, in 1/m².
        weights: The c, in rows.
        flux: The volume that each motion takes from a closed liquid, in m².
        velocity: (a, b, c) of each motion's steady flow, and then of the flow behind each term:
            an array (points, 3, motions + terms).
    """

    drag: Array
    mass: Array
    rates: Array
    weights: Array
    flux: Array
    velocity: Array

    def flow(self, k2: complex, motion: Array) -> Array:
        """(a, b, c) at the flow's points for the wall velocities `motion`, at k² = s/ν in 1/m²."""
        decaying_amplitudes = -k2 / (k2 + self.rates) * (self.weights @ motion)
        amplitudes = np.concatenate([motion, decaying_amplitudes])
        return self.velocity @ amplitudes.astype(np.complex64)


@dataclass(frozen=True, eq=False)
class Flow:
    """The flow round one wet shape. Its velocity is known at `points` and then along `profile`.

    Attributes:
        tank: The liquid's extent.
        wall: The motions of the wall that drive it.
        wavenumbers: The least and the greatest |k| = √(ω/ν) that it resolves, in 1/m.
        points: The (r, z) of its mesh, in m.
        triangles: The mesh's cells.
        profile: The (r, z) of a radial line from the wall outwards, in m.
        harmonics: Harmonics 0 and 1.
    """

    tank: Tank
    wall: Wall
    wavenumbers: tuple[float, float]
    points: Array
    triangles: Array
    profile: Array
    harmonics: tuple[Harmonic, Harmonic]

    def split(self, motion: Array) -> list[Array]:
        """Split the wall's coordinates into those along x, those along y, and those of harmonic 0."""
        lateral = len(self.harmonics[1].mass)
        return np.split(motion, [lateral, 2 * lateral])


@functools.lru_cache(maxsize=4)
def flow_in(tank: Tank, wet: tuple[Ring, ...]) -> Flow:
    """The flow in a `tank` round the `wet` outline. It is solved only if it is not in the cache."""
    thinnest = min(min(ring.outer) for ring in wet)
    widest = max(max(ring.outer) for ring in wet)
    least = max(CREEPING / widest, 1 / tank.radius)
    greatest = max(THIN_LAYERS / thinnest, LEAST_TOP_WAVENUMBER)
    wavenumbers = (least, greatest)
    profile = _profile(tank, wet, nearest=1 / greatest, furthest=PROFILE_REACH * widest)

    def solve() -> dict[str, Array]:
        require_3d("The viscous flow", "set fluid.model = 'strip'")
        from fesolve.elements.liquid.stokes import solve_flow

        return solve_flow(tank, list(wet), wavenumbers, profile)

    arrays = cached("flow", (tank, wet), solve)

    def harmonic(m: int) -> Harmonic:
        return Harmonic(**{field.name: arrays[f"{field.name}{m}"] for field in fields(Harmonic)})

    return Flow(
        tank=tank,
        wall=Wall(list(wet), arrays["samples"], arrays["areas"]),
        wavenumbers=wavenumbers,
        points=arrays["points"],
        triangles=arrays["triangles"],
        profile=profile,
        harmonics=(harmonic(0), harmonic(1)),
    )


def _profile(tank: Tank, wet: tuple[Ring, ...], nearest: float, furthest: float) -> Array:
    """The (r, z) of a radial line from the middle of the longest wet ring outwards.

    Its first point is on the wall. The rest lie from `nearest` to `furthest` from it, in m.
    """
    longest = max(wet, key=lambda ring: ring.z1 - ring.z0)
    z = (longest.z0 + longest.z1) / 2
    _, wall_radius = longest.radii(z)
    reach = min(tank.radius - wall_radius, furthest)
    distances = np.geomspace(nearest, reach, PROFILE_POINTS)
    r = wall_radius + np.append(0.0, distances)
    return np.column_stack([r, np.full(len(r), z)])
