"""The intact rotor in fixed axes, with its cracks as jumps that turn and breathe."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.fracture.breathing import Breathing
from fesolve.reduction.system import System
from fesolve.structure import rotation


@dataclass(frozen=True, eq=False)
class Ported:
    """A system with the coordinates q, and a port with six jumps d for each crack.

    The jumps put the force F d on the system. The six loads on each crack are p + L q − S d, and
    its law turns those into its jumps. A state is q followed by d.

    Attributes:
        system: The intact rotor.
        forces: F.
        loads: L.
        stiffness: S.
        preload: p.
        laws: Each port's breathing law, in the crack's own axes.
        angles: The angle in rad of each port's axes when the shaft's angle is 0.
        loss: The material's loss factor at each port.
        added_motion: For some z, what the jumps add to the sections' motion: (z, 6, jumps).
    """

    system: System
    forces: Array
    loads: Array
    stiffness: Array
    preload: Array
    laws: list[Breathing]
    angles: Array
    loss: Array
    added_motion: Callable[[Array], Array]

    def sections(self, z: list[float]) -> Array:
        """The six motions of the section at each z in m, per term of the state: (z, 6, state)."""
        return np.concatenate([self.system.sections(z), self.added_motion(np.array(z))], axis=2)

    def turns(self, theta: Array) -> Array:
        """From crack axes to fixed axes when the shaft has turned by θ: (ports, θ, 6, 6)."""
        return rotation(self.angles[:, None] + theta)

    def jumps(self, turns: Array, loads: Array) -> tuple[Array, Array]:
        """What the laws make of some loads, all in fixed axes.

        Args:
            turns: The result of `turns` for some angles θ.
            loads: The loads on all the ports, with a row for each θ.

        Returns:
            The jumps (θ, jumps), and their derivatives by the loads (θ, jumps, loads).
        """
        jumps = np.empty_like(loads)
        tangents = np.zeros((*loads.shape, loads.shape[1]))
        for port, (law, to_fixed) in enumerate(zip(self.laws, turns)):
            own = slice(6 * port, 6 * port + 6)
            in_crack_axes = (loads[:, None, own] @ to_fixed)[:, 0]
            jump, tangent = law(in_crack_axes)
            jumps[:, own] = (to_fixed @ jump[..., None])[..., 0]
            tangents[:, own, own] = to_fixed @ tangent @ np.swapaxes(to_fixed, 1, 2)
        return jumps, tangents

    def loaded_by(self, q: Array) -> "Ported":
        """The same rotor with cracks that feel the steady motion `q` and no other."""
        return replace(self, loads=np.zeros_like(self.loads), preload=self.loads @ q)
