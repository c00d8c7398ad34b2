"""How a model's unknowns move each point of the rotor, and the fields that are drawn from them."""

from dataclasses import dataclass
from typing import Protocol

from fesolve.arrays import Array, Sparse


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells on which fields are drawn.

    Attributes:
        points: x, y, z in m.
        cells: For each kind of cell, by meshio's name for it, the points of each in VTK's order.
        regions: For each kind of cell, the number of the region that each lies in. It is empty if
            the grid has no regions.
    """

    points: Array
    cells: dict[str, Array]
    regions: dict[str, Array]


class Fields(Protocol):
    """The values at the points of a grid, for a vector of a model's unknowns, real or complex.

    Attributes:
        rotor: The grid of the rotor.
        liquid: The grid of its cavity, if it has one.
    """

    rotor: Grid
    liquid: Grid | None = None

    def displacement(self, unknowns: Array) -> Array:
        """In m at the rotor's points: (points, 3)."""

    def stress(self, unknowns: Array) -> Array | None:
        """Its components xx, yy, zz, xy, yz and xz in Pa, or None if the model has no stress."""
        return None

    def pressure(self, pressures: Array) -> Array:
        """In Pa at the liquid's points, from the unknowns of the cavity."""
        return pressures


class Deformation(Protocol):
    """What a model knows of the rotor between its sections.

    Attributes:
        has_plane_sections: Whether each point follows its section rigidly, as in a beam.
    """

    has_plane_sections: bool

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""

    def fields(self) -> Fields:
        """The grids to draw on, and the means to fill them."""
