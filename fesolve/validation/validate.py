"""Recomputes every reference value."""

import logging

from fesolve.api.job import Output, Task
from fesolve.errors import NotInstalled, require_3d
from fesolve.results import Reference, ValidationResult
from fesolve.validation import (
    closed_forms,
    example,
    films,
    growth,
    misses,
    notches,
    papers,
    real_shafts,
    recesses,
    swirl,
)

log = logging.getLogger(__name__)

QUICK = [
    *papers.QUICK,
    *closed_forms.QUICK,
    *films.QUICK,
    *growth.QUICK,
    *example.QUICK,
    *swirl.QUICK,
    *notches.QUICK,
    *misses.QUICK,
]
IN_3D = [
    *closed_forms.IN_3D,
    *example.IN_3D,
    *real_shafts.IN_3D,
    *recesses.IN_3D,
    *notches.IN_3D,
    *misses.IN_3D,
]


def validate(*, quick: bool = False, output: Output = None) -> ValidationResult:
    """Check this installation against closed forms, published values, and its own other models.

    A missed reference raises nothing: it shows in the result.

    Args:
        quick: Whether to leave out the 3D model, which takes minutes where the rest takes seconds.
            It is also left out, with a warning, where Gmsh or DOLFINx is not installed.
        output: A folder for the report and the table.

    Returns:
        The `references`, each with its expected and computed value and its relative tolerance,
        and whether all have `passed`.

    Raises:
        InputError: If the folder cannot be written.

    Example:
        >>> import fesolve
        >>> result = fesolve.validate(quick=True)
        >>> result.passed, result.references[0].source
        (True, 'Ameyaw 2014')
    """
    task = Task(ValidationResult, {"name": "Validation"}, output)
    checks = list(QUICK)
    if not quick:
        try:
            require_3d("The rest", "use --quick")
            checks += IN_3D
        except NotInstalled as error:
            task.warnings.append(f"Only the beam and lumped models were checked. {error}")

    references: list[Reference] = []
    for number, check in enumerate(checks, start=1):
        log.info("Check %d of %d", number, len(checks))
        references += check()
    is_missed = any(reference.passed is False for reference in references)
    return task.finish(ValidationResult(references=references, passed=not is_missed))
