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
    """`system` takes the force `forces` d from the jumps d, which have six rows for each crack.

    The cracks' loads are `preload` + `loads` q − `stiffness` d, and their `laws` turn those into d.
    `loss` is the loss factor at each. A state is q, then d.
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
        """The six motions of the section at each z, per term of the state."""
        return np.concatenate([self.system.sections(z), self.added_motion(np.array(z))], axis=2)

    def turns(self, theta: Array) -> Array:
        """From crack axes to fixed axes when the shaft has turned by θ: (cracks, θ, 6, 6)."""
        return rotation(self.angles[:, None] + theta)

    def jumps(self, turns: Array, loads: Array) -> tuple[Array, Array]:
        """For loads in rows, one for each θ of the `turns`: the jumps and their derivatives."""
        jumps, tangents = np.empty_like(loads), np.zeros((*loads.shape, loads.shape[1]))
        for k, (law, turn) in enumerate(zip(self.laws, turns)):
            own = slice(6 * k, 6 * k + 6)
            jump, tangent = law((loads[:, None, own] @ turn)[:, 0])
            jumps[:, own] = (turn @ jump[..., None])[..., 0]
            tangents[:, own, own] = turn @ tangent @ np.swapaxes(turn, 1, 2)
        return jumps, tangents

    def loaded_by(self, q: Array) -> "Ported":
        """With cracks that feel the motion `q` and no other."""
        return replace(self, loads=0 * self.loads, preload=self.loads @ q)
