"""Solves the swirl round one wet shape at a ladder of spins."""

import contextlib
import functools
import logging
import math
from dataclasses import asdict

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.elements.liquid.ladder import level_spin
from fesolve.elements.liquid.steady_flow import SteadySolver
from fesolve.elements.liquid.stokes import wall_unknowns
from fesolve.elements.liquid.swirl_forms import SteadyFlow, SwirlSpace
from fesolve.elements.liquid.swirl_projection import HarmonicAtRest, solve_at_rest, swirl_stiffness
from fesolve.errors import SolverError
from fesolve.geometry import Ring, Tank
from fesolve.meshing.half_plane import mesh_half_plane

log = logging.getLogger(__name__)

FIRST_LAYER = 2.0  # in thicknesses √(ν/Ω) of the boundary layer at the top spin
FROM_REST = 40.0  # the Reynolds number up to which Newton's method needs no slower flow
# The flow at rest is sampled from k² = 1/ℓ², for the swirl's depth ℓ, to so many times the top spin.
BEYOND_TOP = 50.0
DECADES_PER_SHIFT = 2.0


class SwirlLevels:
    """The mesh and solvers that all spins share.

    Args:
        tank: The liquid's extent.
        wet: The rotor's outline within it.
        top: The highest spin Ω/ν, in 1/m².

    Attributes:
        space: The finite elements.
        steady_solver: Solves the steady flow on them.
    """

    def __init__(self, tank: Tank, wet: tuple[Ring, ...], top: float) -> None:
        self._key = (tank, wet, top)
        self._tank = tank
        self._wet = list(wet)
        self._top = top
        self._radius = max(max(ring.outer) for ring in wet)
        self._depth = min(self._radius, tank.radius - self._radius)
        self.space = SwirlSpace(mesh_half_plane(tank, self._wet, FIRST_LAYER / math.sqrt(top)))
        self.steady_solver = SteadySolver(self.space, tank)

    def solve(self, level: int) -> dict[str, Array]:
        """Plain arrays for the cache, at one `level` of the ladder.

        They are the mesh's "points" and "triangles", the steady "velocity" per spin at those points,
        the "torque", the "solved_spin", and each field of harmonic 0's and 1's `Rational` with that
        number after its name.
        """
        spin = level_spin(self._top, level)
        log.info("Solving the swirl at a Reynolds number of %.0f", self._reynolds(spin))
        solved = self.steady(level)
        steady = _scaled_to(spin, solved)
        arrays = {
            "points": self.space.source.points,
            "triangles": self.space.source.triangles,
            "velocity": self.space.at_vertices() @ steady.velocity.reshape(-1, 3) / spin,
            "torque": np.array(self.steady_solver.torques(solved).sum()),
            "solved_spin": np.array(solved.spin),
        }
        for harmonic in self._harmonics:
            stiffness = asdict(swirl_stiffness(harmonic, steady))
            arrays |= {f"{name}{harmonic.m}": value for name, value in stiffness.items()}
        return arrays

    def steady(self, level: int) -> SteadyFlow:
        """The steady flow of a level, which is solved from that of the next slower level.

        If it does not converge, this is the fastest flow that did. Its `spin` then shows that.
        """
        spin = level_spin(self._top, level)

        def solve() -> dict[str, Array]:
            if self._reynolds(spin) <= FROM_REST:
                with contextlib.suppress(SolverError):
                    return asdict(self.steady_solver.solve(spin))
            slower = self.steady(level + 1)
            slower_has_converged = slower.spin == level_spin(self._top, level + 1)
            if slower_has_converged:
                with contextlib.suppress(SolverError):
                    return asdict(self.steady_solver.solve(spin, slower))
            return asdict(slower)

        arrays = cached("swirl", ("steady", self._key, level), solve)
        return SteadyFlow(**arrays | {"spin": float(arrays["spin"])})  # type: ignore[arg-type]

    def _reynolds(self, spin: float) -> float:
        return spin * self._radius * self._depth

    @functools.cached_property
    def _harmonics(self) -> list[HarmonicAtRest]:
        return [self.harmonic(m, wall_unknowns(self.space, self._wet, m)) for m in (0, 1)]

    def harmonic(self, m: int, wall: Array) -> HarmonicAtRest:
        """Solve harmonic m at rest for the `wall` motions, an array (nodes, 3, motions)."""
        lowest = self._depth**-2
        highest = BEYOND_TOP * self._top
        steps = math.ceil(math.log10(highest / lowest) / DECADES_PER_SHIFT)
        shifts = np.geomspace(lowest, highest, steps + 1)
        return solve_at_rest(self.space, self._tank, m, wall, shifts)


def _scaled_to(spin: float, flow: SteadyFlow) -> SteadyFlow:
    """A flow of the same shape at another `spin`. It stands in for one that did not converge."""
    ratio = spin / flow.spin
    return SteadyFlow(
        spin=spin,
        velocity=ratio * flow.velocity,
        pressure=ratio**2 * flow.pressure,
        eddy_viscosity=ratio * flow.eddy_viscosity,
    )
