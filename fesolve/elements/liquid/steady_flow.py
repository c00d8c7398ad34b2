"""The steady flow round the spinning rotor, by Newton's method on the Navier-Stokes equations.

    ∇U U = ∇·Σ,    ∇·U = 0,    U = Ω r along θ on the rotor, and 0 on the vessel

A free surface stays flat, and the liquid slides along it. The units are those of `swirl_forms`.

A disc throws out a jet that soon becomes unsteady, although the boundary layers on its faces stay
steady. So far from the rotor an eddy viscosity keeps the Reynolds number down to OUTER_REYNOLDS.
Towards the rotor it fades as the square of the distance, as in mixing-length theory. A cell that is
too coarse for the flow through it also gets some, to keep the solution stable.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.saddle import FlowSolver
from fesolve.elements.liquid.stokes_forms import AXIAL, RADIAL, SWIRL
from fesolve.elements.liquid.swirl_forms import SteadyFlow, SwirlSpace
from fesolve.errors import SolverError
from fesolve.geometry import Tank

# A cell is too coarse above this Reynolds number, of its least height and the flow in the (r, z) plane.
CELL_REYNOLDS = 15.0
OUTER_REYNOLDS = 200.0  # ΩR²/ν, for the rotor's widest radius R
MAX_STEPS = 14
RELAXATION = 0.6  # the part of a Picard step that is taken, since whole steps swing to and fro
# Sizes of a step, as parts of the rim's speed.
NEWTON_FROM = 0.3  # after a smaller step, Newton's method takes over from Picard's
TOLERANCE = 0.01  # a smaller step ends the iteration
LOOSE_TOLERANCE = 0.03  # or this, once Newton's method has failed, as it does near Taylor vortices
ON_A_PLANE = 1e-9  # m


class SteadySolver:
    """Solves the steady flow in one `tank`, on the fields of a `space`."""

    def __init__(self, space: SwirlSpace, tank: Tank) -> None:
        self._space = space
        self._matrices = space.matrices(0)
        is_free = space.free_unknowns(0)
        is_free[nodes_at_ends(space, tank), AXIAL] = False
        is_free[space.nodes[:, 0] > tank.radius - ON_A_PLANE] = False
        self._is_free = is_free.ravel()

        unit_spin = np.zeros((len(space.nodes), 3))
        unit_spin[space.on_rotor, SWIRL] = space.nodes[space.on_rotor, 0]
        self._wall_velocity_per_spin = unit_spin.ravel()
        self._widest_radius = unit_spin.max()

    def solve(self, spin: float, slower: SteadyFlow | None = None) -> SteadyFlow:
        """The flow at the `spin` Ω/ν in 1/m², starting from a `slower` flow, or else from rest.

        Picard's iteration is slower than Newton's but surer, so it makes the first steps. It also
        takes over again if a Newton step grows, as happens where Taylor vortices are about to form.

        Raises:
            SolverError: If the flow has not settled after MAX_STEPS.
        """
        if slower is None:
            velocity = np.zeros_like(self._wall_velocity_per_spin)
        else:
            velocity = slower.velocity * spin / slower.spin
        newton_has_failed = False
        last_step = np.inf
        for iteration in range(MAX_STEPS):
            by_newton = last_step < NEWTON_FROM and not newton_has_failed
            if not by_newton:  # Newton's steps keep the eddy viscosity of the last Picard step
                eddy_viscosity = self._eddy_viscosity(spin, velocity)
            flow = self._step(spin, velocity, eddy_viscosity, by_newton)
            change = flow.velocity - velocity
            step = self._size(change) / spin
            if step < (LOOSE_TOLERANCE if newton_has_failed else TOLERANCE):
                return flow
            if by_newton and step > last_step:
                newton_has_failed = True
                continue
            relaxation = 1.0 if by_newton or iteration == 0 else RELAXATION
            velocity = velocity + change * relaxation
            last_step = step
        raise SolverError("The steady flow round the spinning rotor did not converge.")

    def _size(self, change: Array) -> float:
        """The largest velocity in a `change`, over the rotor's radius.

        It counts for less far from the rotor, where a jet may wander without effect on the force.
        """
        radius = self._widest_radius
        in_cells = np.abs(change.reshape(-1, 3)[self._space.cell_nodes]).max(axis=(1, 2))
        distance = self._space.wall_distance.min(axis=1) / radius
        return float(np.max(in_cells / (1 + distance**4)) / radius)

    def _step(
        self, spin: float, velocity: Array, eddy_viscosity: Array, by_newton: bool
    ) -> SteadyFlow:
        """Solve the equations as linearised about a `velocity`. Picard's leave out the shear term."""
        transport = self._space.transport(0, velocity)
        operator = self._space.viscous(0, 1 + eddy_viscosity) + transport
        force = np.zeros_like(velocity)
        if by_newton:
            shear = self._space.shear(0, velocity)
            operator += shear
            force = shear @ velocity
        on_wall = spin * self._wall_velocity_per_spin
        solver = FlowSolver(operator, self._matrices, self._is_free, is_closed=True)
        inside, pressure = solver((force - operator @ on_wall)[:, None])
        return SteadyFlow(spin, on_wall + inside[:, 0], pressure[:, 0], eddy_viscosity)

    def torques(self, steady: SteadyFlow) -> Array:
        """The drag torque over ρν² at each node, in m: the wall's reaction there times its radius."""
        transport = self._space.transport(0, steady.velocity)
        viscous = self._space.viscous(0, 1 + steady.eddy_viscosity)
        reactions = (viscous + transport) @ steady.velocity
        moments = self._wall_velocity_per_spin * reactions
        return moments.reshape(-1, 3)[:, SWIRL]

    def _eddy_viscosity(self, spin: float, velocity: Array) -> Array:
        """The eddy viscosity in units of ν, at each corner of each cell."""
        radius = self._widest_radius
        distance = self._space.wall_distance / radius

        in_plane_speed = np.linalg.norm(velocity.reshape(-1, 3)[:, [RADIAL, AXIAL]], axis=1)
        cell_speed = in_plane_speed[self._space.cell_nodes].max(axis=1)
        cell_reynolds = cell_speed * self._space.cell_heights
        # Cells that lie over a radius away matter little to the force, and are damped more.
        beyond_a_radius = np.maximum(distance.min(axis=1) - 1, 0)
        coarseness = cell_reynolds * (1 + beyond_a_radius) ** 2 / CELL_REYNOLDS
        for_coarse_cells = np.hypot(1, coarseness) - 1

        far_away = max(spin * radius**2 / OUTER_REYNOLDS - 1, 0.0)
        for_the_jet = far_away * np.minimum(distance, 1) ** 2
        return np.maximum(for_coarse_cells[:, None], for_the_jet)


def nodes_at_ends(space: SwirlSpace, tank: Tank) -> Array:
    """Whether each node lies on the tank's top or bottom."""
    z = space.nodes[:, 1]
    return (z < tank.top + ON_A_PLANE) | (z > tank.bottom - ON_A_PLANE)
