"""A Laval rotor: one disc on a massless shaft, given by its coefficients and not by its shape."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.part import Part
from fesolve.text import excerpt

# 1 × 1 on the disc's deflection, or 2 × 2 on its deflection and its slope.
Matrix = tuple[tuple[float, ...], ...]

# The range of a term on the diagonal, in SI, unless it is 0.
_SMALLEST_TERM = 1e-15
_LARGEST_TERM = 1e15

# The tables that a Laval rotor replaces, and those that act at its disc.
_REPLACED_TABLES = (
    "material",
    "shaft",
    "disc",
    "sleeve",
    "fillet",
    "groove",
    "keyway",
    "hole",
    "support",
    "seal",
    "coupling",
    "fluid",
)
_PLACED_TABLES = ("crack", "unbalance", "force", "moment", "sensor")


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _as_rows(given: Any) -> Any:
    """Bring one value, a diagonal of two, or a whole 2 × 2 to a list of rows."""
    if not _is_list(given):
        return [[given]]
    if len(given) == 2 and not any(map(_is_list, given)):
        return [[given[0], 0], [0, given[1]]]
    row_lengths = [len(row) if _is_list(row) else 0 for row in given]
    if row_lengths not in ([1], [2, 2]):
        raise ValueError(f"{excerpt(str(given))} must be one value, or 2 × 2 as [[a, b], [b, c]].")
    return given


def _matrix_reader(name: str, deflection: str, cross: str, slope: str) -> BeforeValidator:
    """Make the reader of a symmetric matrix, from the SI units of its three kinds of term."""
    dimensions = [units.Dimension(name, si, f'"2 {si}"') for si in (deflection, cross, slope)]

    def read(given: Any) -> Matrix:
        rows = []  # the term (i, j) is the deflection's, a cross term or the slope's as i + j is 0, 1 or 2
        for i, row in enumerate(_as_rows(given)):
            rows.append(tuple(dimensions[i + j](value) for j, value in enumerate(row)))
        if rows[0][-1] != rows[-1][0]:
            raise ValueError(f"{given} is not symmetric. Give both cross terms the same value.")
        return tuple(rows)

    return BeforeValidator(read)


def _diagonal(matrix: Matrix) -> list[float]:
    return [row[i] for i, row in enumerate(matrix)]


def _is_positive_definite(matrix: Matrix) -> bool:
    if len(matrix) == 1:
        return matrix[0][0] > 0
    (deflection, cross), (_, slope) = matrix
    return deflection > 0 and deflection * slope > cross * cross


def _difference(first: Matrix, second: Matrix) -> Matrix:
    rows = []
    for first_row, second_row in zip(first, second):
        rows.append(tuple(a - b for a, b in zip(first_row, second_row)))
    return tuple(rows)


MassMatrix = Annotated[Matrix, _matrix_reader("a mass", "kg", "kg*m", "kg*m^2")]
StiffnessMatrix = Annotated[Matrix, _matrix_reader("a stiffness", "N/m", "N", "N*m")]
DampingMatrix = Annotated[Matrix, _matrix_reader("a damping", "N*s/m", "N*s", "N*m*s")]


class Laval(Part):
    """A Laval (Jeffcott) rotor with one breathing crack: the table `[lumped]`.

    With one value for each matrix, the disc has two degrees of freedom, x and y. With a diagonal
    [a, c] or a symmetric [[a, b], [b, c]] on its deflection and its slope, it has four. Each term
    is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        mass: In kg; on the slope, the diametral inertia in kg·m².
        stiffness: Of the intact shaft at the disc, in N/m; the cross term in N, the slope's in N·m.
        damping: In N·s/m; the cross term in N·s, the slope's in N·m·s.
        stiffness_loss: What the open crack takes from the stiffness, in the same units.
        polar_inertia: The disc's, in kg·m².
        weight_dominant: Whether the crack opens with the static sag alone, which makes it a known
            force.

    Raises:
        InputError: If the mass or the stiffness that remains is not positive definite.

    Example:
        >>> import fesolve
        >>> rotor = fesolve.Laval(mass="2 kg", stiffness="300 kN/m", stiffness_loss="15 kN/m")
        >>> rotor.is_cracked
        True
    """

    mass: MassMatrix
    stiffness: StiffnessMatrix
    damping: DampingMatrix = ((0.0,),)
    stiffness_loss: StiffnessMatrix = ((0.0,),)
    polar_inertia: ranges.Inertia = 0.0
    weight_dominant: bool = True

    def matrix(self, key: str) -> Matrix:
        """Return the matrix named `key`, as large as the mass. One value is the deflection's term."""
        given = getattr(self, key)
        if len(given) == len(self.mass):
            return given
        return ((given[0][0], 0.0), (0.0, 0.0))

    @property
    def is_cracked(self) -> bool:
        """Whether any stiffness is lost."""
        return any(any(row) for row in self.stiffness_loss)

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        others = (self.stiffness, self.damping, self.stiffness_loss)
        if any(len(matrix) > len(self.mass) for matrix in others):
            raise InputError(
                "needs the disc's diametral inertia too, for four degrees of freedom. "
                'Write it like ["1.5 kg", "0.0024 kg*m^2"].',
                "mass",
            )
        return self

    @model_validator(mode="after")
    def _check_signs(self) -> Self:
        for key in ("mass", "stiffness"):
            if not _is_positive_definite(self.matrix(key)):
                raise InputError(f"{self.matrix(key)} must be above 0 (positive definite).", key)
        for key in ("damping", "stiffness_loss"):
            if min(_diagonal(self.matrix(key))) < 0:
                raise InputError(f"{self.matrix(key)} is negative. It must be at least 0.", key)
        if not _is_positive_definite(_difference(self.stiffness, self.matrix("stiffness_loss"))):
            raise InputError(
                "leaves no stiffness. Make it less than 'stiffness'.", "stiffness_loss"
            )
        return self

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for key in ("mass", "stiffness", "damping"):
            for term in _diagonal(self.matrix(key)):
                if term and not _SMALLEST_TERM <= term <= _LARGEST_TERM:
                    raise InputError(
                        f"{term:g} is out of range. In SI it must be from {_SMALLEST_TERM:g} "
                        f"to {_LARGEST_TERM:g}.",
                        key,
                    )
        return self


def at_the_disc(tables: dict[str, Any]) -> dict[str, Any]:
    """Complete the tables of a case with a Laval rotor.

    Its loads and sensors need no position, and it has its one crack even without a `[[crack]]`.

    Raises:
        InputError: If the case also describes a rotor by its shape.
    """
    for key in _REPLACED_TABLES:
        if tables.get(key):
            raise InputError(
                "has no place beside [lumped], which is the whole rotor. Remove one.", key
            )

    completed = tables | {"crack": tables.get("crack") or [{}]}
    for key in _PLACED_TABLES:
        defaults = {"position": 0, "depth": 0} if key == "crack" else {"position": 0}
        if _is_list(completed.get(key)):
            completed[key] = [_with_defaults(entry, defaults) for entry in completed[key]]
    return completed


def _with_defaults(entry: Any, defaults: dict[str, Any]) -> Any:
    """Add the `defaults` that a table lacks in any letter case. Anything but a table is left."""
    if not isinstance(entry, dict):
        return entry
    given = {str(key).lower() for key in entry}
    return {key: value for key, value in defaults.items() if key not in given} | entry
