"""The steady flow round the spinning rotor, by Newton's method on the Navier-Stokes equations.

    ∇U U = ∇·Σ,    ∇·U = 0,    U = Ω r along θ on the rotor, and 0 on the vessel

A free surface stays flat, and the liquid slides along it. The units are those of `swirl_forms`.


A disc throws out a jet that does not stay steady for long, although the layers on its faces do. So far
from the rotor an eddy viscosity holds the Reynolds number at OUTER_REYNOLDS. Towards the rotor it
fades as the square of the distance, as a mixing length's does. A cell that is too coarse for the flow
through it gets more, and still more if it lies over a radius away.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.saddle import FlowSolver
from fesolve.elements.liquid.stokes_forms import AXIAL, RADIAL, SWIRL
from fesolve.elements.liquid.swirl_forms import SteadyFlow, SwirlSpace
from fesolve.errors import SolverError
from fesolve.geometry import Tank

CELL_REYNOLDS = 15.0  # on the flow in the plane, and a cell's least height
OUTER_REYNOLDS = 200.0  # ΩR²/ν, for the rotor's widest radius R
MAX_STEPS = 14
RELAXATION = 0.6  # of Picard's later steps, which else swing to and fro
# Steps, as parts of the rim's speed: after which Newton's method is first tried, and at which it ends.
NEAR = 0.3
SETTLED = 0.01
RESTLESS = 0.03  # where vortices come and go, no flow settles further than this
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

        turning = np.zeros((len(space.nodes), 3))
        turning[space.on_rotor, SWIRL] = space.nodes[space.on_rotor, 0]
        self._turning = turning.ravel()

    def solve(self, spin: float, slower: SteadyFlow | None = None) -> SteadyFlow:
        """The flow at the `spin` Ω/ν, from a `slower` one, or else from rest.

        Picard's steps are slower than Newton's but surer, so they lead up to those. They also take
        over if Newton's falter, as they do where Taylor vortices are about to form.

        Raises:
            SolverError: If the flow has not settled after MAX_STEPS.
        """
        if slower is None:
            velocity = np.zeros_like(self._turning)
        else:
            velocity = slower.velocity * spin / slower.spin
        has_faltered = False
        last_step = np.inf
        for _ in range(MAX_STEPS):
            by_newton = last_step < NEAR and not has_faltered
            if not by_newton:
                eddy_viscosity = self._eddy_viscosity(spin, velocity)
            flow = self._step(spin, velocity, eddy_viscosity, by_newton)
            step = self._size(flow.velocity - velocity) / spin
            if step < (RESTLESS if has_faltered else SETTLED):
                return flow
            if by_newton and step > last_step:
                has_faltered = True
                continue
            is_whole_step = by_newton or last_step == np.inf
            velocity = velocity + (flow.velocity - velocity) * (
                1.0 if is_whole_step else RELAXATION
            )
            last_step = step
        raise SolverError("The steady flow round the spinning rotor did not converge.")

    def _size(self, change: Array) -> float:
        """The largest velocity in a `change`, over the rotor's radius.

        It counts for less far from the rotor, where a jet may wander without effect on the force.
        """
        radius = self._turning.max()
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
        on_wall = spin * self._turning
        solver = FlowSolver(operator, self._matrices, self._is_free, is_closed=True)
        inside, pressure = solver((force - operator @ on_wall)[:, None])
        return SteadyFlow(spin, on_wall + inside[:, 0], pressure[:, 0], eddy_viscosity)

    def torques(self, steady: SteadyFlow) -> Array:
        """The drag torque over ρν² at each node, in m: the residual on a turn of the rotor."""
        transport = self._space.transport(0, steady.velocity)
        viscous = self._space.viscous(0, 1 + steady.eddy_viscosity)
        moments = self._turning * ((viscous + transport) @ steady.velocity)
        return moments.reshape(-1, 3)[:, SWIRL]

    def _eddy_viscosity(self, spin: float, velocity: Array) -> Array:
        """In units of ν, at each corner of each cell."""
        in_plane = np.linalg.norm(velocity.reshape(-1, 3)[:, [RADIAL, AXIAL]], axis=1)
        reynolds = in_plane[self._space.cell_nodes].max(axis=1) * self._space.cell_heights
        radius = self._turning.max()
        beyond = np.maximum(self._space.wall_distance.min(axis=1) / radius - 1, 0)
        for_the_mesh = np.hypot(1, reynolds * (1 + beyond) ** 2 / CELL_REYNOLDS) - 1
        far_away = max(spin * radius**2 / OUTER_REYNOLDS - 1, 0.0)
        for_the_jet = far_away * np.minimum(self._space.wall_distance / radius, 1) ** 2
        return np.maximum(for_the_mesh[:, None], for_the_jet)


def nodes_at_ends(space: SwirlSpace, tank: Tank) -> Array:
    """Whether each node lies on the tank's top or bottom."""
    z = space.nodes[:, 1]
    return (z < tank.top + ON_A_PLANE) | (z > tank.bottom - ON_A_PLANE)
