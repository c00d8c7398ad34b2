"""Public functions that all the ranks of an MPI job call together."""

import functools
from collections.abc import Callable
from typing import ParamSpec

from fesolve.fem import ranks
from fesolve.results import Result

P = ParamSpec("P")


def collective(command: Callable[P, Result]) -> Callable[P, Result]:
    """Under mpiexec every rank must call the `command`. The first runs it, and each gets its result."""

    @functools.wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> Result:
        if ranks.is_leading() or not ranks.is_parallel():
            return command(*arguments, **options)
        text = ranks.lead(lambda: command(*arguments, **options).to_json())
        return Result.model_validate_json(text)

    return run
