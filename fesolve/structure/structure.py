"""A model's full-size matrices, before supports and liquid act on them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.structure.cavity import Cavity
from fesolve.structure.deformation import Deformation, Fields
from fesolve.structure.kinematics import Sections
from fesolve.structure.solver import Factorize, Solver, factorize_small
from fesolve.structure.spin import Spin


@dataclass(frozen=True, eq=False)
class Jumps:
    """How an intact rotor takes jumps d, of six motions in fixed axes, imposed at some sections.

    The jumps act on the rotor as the force Lᵀ d, and the loads on those sections are L u − S d.

    Attributes:
        loads: L, with six rows for each section.
        stiffness: S.
        sections: For some z, what the jumps add to the sections' motion: (z, 6, jumps).
    """

    loads: Sparse
    stiffness: Array
    sections: Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class OwnSupports:
    """The supports of a rotor whose stiffness holds them already, as a Laval rotor's does.

    Attributes:
        damping: Their viscous damping C.
        turned_damping: C J, with J the cross product with z. Turning axes see it as a stiffness.
    """

    damping: Sparse
    turned_damping: Sparse


@dataclass(frozen=True, eq=False)
class Structure:
    """M ü + (K + iD) u = f for the free rotor at rest, in SI.

    Attributes:
        stiffness: K.
        mass: M.
        loss: D, the stiffness weighted by each material's loss factor.
        rigid_motions: The unknowns of the six rigid motions about the origin, in columns.
        sections: The rows for the mean motions of the sections at some z.
        deformation: The motion of every other point.
        spin: Makes the matrices of spin. It is given a static solver, for the stress of spinning.
        clamps: By z, the unknowns that a clamp holds. Any other clamp holds its section's mean.
        idle: Unknowns that take no part, and are held at zero.
        labels: A number for each unknown, which is the same in the cracked and the intact rotor.
            It is empty if the model's unknowns have no such match.
        own_supports: The supports that K holds, if the rotor is not free.
        cavity: The liquid, if its pressure is meshed with the rotor.
        factorize: The sparse solver that suits the size of these matrices.
        stress_stiffness: Gives what the stress of a static, axial motion adds to K.
    """

    stiffness: Sparse
    mass: Sparse
    loss: Sparse
    rigid_motions: Array
    sections: Sections
    deformation: Deformation
    spin: Callable[[Solver], Spin]
    clamps: dict[float, Array] = field(default_factory=dict)
    idle: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    labels: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    own_supports: OwnSupports | None = None
    cavity: Cavity | None = None
    factorize: Factorize = factorize_small
    stress_stiffness: Callable[[Array], Sparse] | None = None

    @property
    def size(self) -> int:
        """How many unknowns it has, the cavity's pressures aside."""
        return self.stiffness.shape[0]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        return self.deformation.motion_at(points)

    def fields(self) -> Fields:
        """The grids to draw on, and the means to fill them."""
        return self.deformation.fields()
