"""A Laval rotor: one disc on a massless shaft, given by its coefficients and not by its shape."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part

Matrix = tuple[tuple[float, ...], ...]


def _matrix(name: str, *si: str) -> BeforeValidator:
    """Reads one value, a diagonal of two, or a symmetric 2 × 2 whose terms have the units `si`."""
    dimensions = [units.Dimension(name, unit, f'"2 {unit}"') for unit in si]

    def read(given: Any) -> Matrix:
        rows = given if isinstance(given, list | tuple) else [[given]]
        if len(rows) == 2 and not any(isinstance(row, list | tuple) for row in rows):
            rows = [[rows[0], 0], [0, rows[1]]]
        sizes = [len(row) if isinstance(row, list | tuple) else 0 for row in rows]
        if sizes not in ([1], [2, 2]):
            raise ValueError(f"{str(given)[:60]} must be one value, or 2 × 2 as [[a, b], [b, c]].")
        matrix = tuple(
            tuple(dimensions[i + j](value) for j, value in enumerate(row))
            for i, row in enumerate(rows)
        )
        if matrix[0][-1] != matrix[-1][0]:
            raise ValueError(f"{given} is not symmetric. Give both cross terms the same value.")
        return matrix

    return BeforeValidator(read)


def _is_positive(matrix: Matrix) -> bool:
    a, b, c = matrix[0][0], matrix[0][-1], matrix[-1][-1]
    return a > 0 and (len(matrix) == 1 or a * c > b * b)


class Laval(Part):
    """In SI. Each 2 × 2 acts on the disc's deflection and slope, and gives it four degrees of freedom.

    A `weight_dominant` crack opens with the static sag alone, which makes it a known force.
    """

    mass: Annotated[Matrix, _matrix("a mass", "kg", "kg*m", "kg*m^2")]
    stiffness: Annotated[Matrix, _matrix("a stiffness", "N/m", "N", "N*m")]
    damping: Annotated[Matrix, _matrix("a damping", "N*s/m", "N*s", "N*m*s")] = ((0.0,),)
    stiffness_loss: Annotated[Matrix, _matrix("a stiffness", "N/m", "N", "N*m")] = ((0.0,),)
    polar_inertia: Annotated[units.Inertia, Field(ge=0)] = 0.0
    weight_dominant: bool = True

    def matrix(self, key: str) -> Matrix:
        """In the size of the mass. One value stands for the deflection's term alone."""
        own = getattr(self, key)
        return own if len(own) == len(self.mass) else ((own[0][0], 0.0), (0.0, 0.0))

    @property
    def is_cracked(self) -> bool:
        return any(map(any, self.stiffness_loss))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.mass) == 1 < max(map(len, (self.stiffness, self.damping, self.stiffness_loss))):
            raise InputError(
                "needs the disc's diametral inertia too, for four degrees of freedom. "
                'Write it like ["1.5 kg", "0.0024 kg*m^2"].',
                "mass",
            )
        for key in ("mass", "stiffness"):
            if not _is_positive(self.matrix(key)):
                raise InputError(f"{self.matrix(key)} must be above 0 (positive definite).", key)
        for key in ("damping", "stiffness_loss"):
            if min(getattr(self, key)[0][0], getattr(self, key)[-1][-1]) < 0:
                raise InputError(f"{self.matrix(key)} is negative. It must be at least 0.", key)
        rows = zip(self.stiffness, self.matrix("stiffness_loss"))
        if not _is_positive(tuple(tuple(k - loss for k, loss in zip(*row)) for row in rows)):
            raise InputError(
                "leaves no stiffness. Make it less than 'stiffness'.", "stiffness_loss"
            )
        return self


def at_the_disc(tables: dict[str, Any]) -> dict[str, Any]:
    """The tables of a case with a Laval rotor, whose one crack, loads and sensors need no position."""
    for key in ("material", "shaft", "disc", "support", "fluid"):
        if tables.get(key):
            raise InputError(
                "has no place beside [lumped], which is the whole rotor. Remove one.", key
            )

    def placed(key: str, entries: Any) -> Any:
        defaults = {"position": 0, "depth": 0} if key == "crack" else {"position": 0}
        if not isinstance(entries, list | tuple):
            return entries
        return [
            {k: v for k, v in defaults.items() if k not in map(str.lower, e)} | e
            if isinstance(e, dict)
            else e
            for e in entries
        ]

    tables = tables | {"crack": tables.get("crack") or [{}]}
    keys = ("crack", "unbalance", "force", "moment", "sensor")
    return tables | {key: placed(key, tables[key]) for key in keys if key in tables}
