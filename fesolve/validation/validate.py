"""Recomputes every reference value."""

import logging

from fesolve.api.job import Output, Task
from fesolve.errors import OutOfReach, require_3d
from fesolve.results import Reference, ValidationResult
from fesolve.validation import closed_forms, example, papers

log = logging.getLogger(__name__)

QUICK = [*papers.QUICK, *closed_forms.QUICK, *example.QUICK]
IN_3D = [*closed_forms.IN_3D, *example.IN_3D]


def validate(*, quick: bool = False, output: Output = None) -> ValidationResult:
    """Closed forms, published values and the models against each other. `quick` leaves out 3D."""
    task, checks = Task("validate", {"name": "Validation"}, output), QUICK + IN_3D * (not quick)
    rows: list[Reference] = []
    try:
        if not quick:
            require_3d("The rest", "use --quick")
    except OutOfReach as error:
        checks = QUICK
        task.warnings.append(f"Only the beam and lumped models were checked. {error}")
    for k, check in enumerate(checks, start=1):
        log.info("Check %d of %d", k, len(checks))
        rows += check()
    task.fields |= {"references": rows, "passed": all(row.passed is not False for row in rows)}
    return task.deliver()
