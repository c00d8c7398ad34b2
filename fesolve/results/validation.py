"""The result of `validate`: our values beside the references."""

from fesolve.results.base import Result, Row


class Reference(Row):
    """A value that we are held to.

    `difference` and `tolerance` are relative. A value that is known not to reproduce has no
    tolerance, and its `note` says why.
    """

    kind: str
    source: str
    quantity: str
    expected: float
    computed: float | None
    difference: float | None
    tolerance: float | None
    passed: bool | None
    note: str | None


class ValidationResult(Result):
    """Every reference value, recomputed.

    Attributes:
        references: Each expected value, beside the computed one.
        passed: Whether all that have a tolerance are within it.
    """

    is_calculated = False

    command: str = "validate"
    references: list[Reference]
    passed: bool
