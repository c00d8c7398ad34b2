"""How well a calibrated case knows its own values: the table `[calibration]`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part

MOST_KEYS = 40
ROUNDING = 1e-6  # in a correlation

Finite = Annotated[units.Number, units.within(-1e30, 1e30)]
Spread = Annotated[units.Number, units.within(0, 1e30)]
Correlation = Annotated[units.Number, units.within(-1, 1)]


class Calibration(Part):
    """The uncertainty that `calibrate` saves with a case. A diagnosis carries it into its intervals.

    The covariance of the keys i and j is standard_errors[i] correlations[i][j] standard_errors[j].

    Attributes:
        keys: The dotted path of each key that was fitted, such as "support.0.kxx".
        values: What was fitted for each, in SI. A key that has been changed since is not calibrated.
        standard_errors: The standard deviation of each, in SI.
        correlations: Their correlation matrix. By default they are independent.

    Raises:
        InputError: If the lists differ in length, or the matrix is no correlation matrix.
    """

    keys: Annotated[tuple[str, ...], Field(max_length=MOST_KEYS)]
    values: tuple[Finite, ...]
    standard_errors: tuple[Spread, ...]
    correlations: tuple[tuple[Correlation, ...], ...] = ()

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        count = len(self.keys)
        for name in ("values", "standard_errors"):
            if len(getattr(self, name)) != count:
                raise InputError(f"needs one number for each of the {count} keys.", name)
        if self.correlations and not _is_correlation_matrix(self.correlations, count):
            raise InputError(
                f"must be a {count} × {count} correlation matrix. Calibrate again, or remove it.",
                "correlations",
            )
        return self


def _is_correlation_matrix(rows: tuple[tuple[float, ...], ...], count: int) -> bool:
    """Whether it is square and symmetric, with ones on its diagonal and no negative eigenvalue."""
    import numpy as np

    if len(rows) != count or any(len(row) != count for row in rows):
        return False
    matrix = np.array(rows)
    is_symmetric = np.allclose(matrix, matrix.T, atol=ROUNDING)
    has_unit_diagonal = np.allclose(matrix.diagonal(), 1, atol=ROUNDING)
    is_positive = np.linalg.eigvalsh(matrix).min() > -count * ROUNDING
    return bool(is_symmetric and has_unit_diagonal and is_positive)
