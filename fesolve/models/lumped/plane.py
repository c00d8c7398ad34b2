"""What both lumped rotors are made of: a few shapes in one plane of bending, and hinges."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fesolve.arrays import Array


@dataclass(frozen=True, eq=False)
class Hinge:
    """A crack as a place where the shaft kinks.

    Attributes:
        position: Its z in m.
        compliance: The 2 × 2 from the bending moments to the kinks along x and y, in rad/(N m).
    """

    position: float
    compliance: Array


@dataclass(frozen=True, eq=False)
class ShapeModel:
    """A shaft whose deflection is w(z) = Σ qᵢ ψᵢ(z), with the same n shapes ψ along x and y.

    Attributes:
        shapes: For some z in m, the values and then the slopes of the shapes, each (z, n).
        stiffness: 2n × 2n, on the shapes along x and then along y, since a crack couples them.
        mass: n × n, for either plane.
        polar: n × n, the discs' polar inertia Σ J ψ′ ψ′ᵀ, which gives the gyroscopic moments.
        shift: The q that makes w = 1.
        tilt: The q that makes w = z.
    """

    shapes: Callable[[Array], Sequence[Array]]
    stiffness: Array
    mass: Array
    polar: Array
    shift: Array
    tilt: Array
