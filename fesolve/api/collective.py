"""Public functions that all the ranks of an MPI job call together."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

from fesolve.api.job import Output, read_output
from fesolve.fem import ranks
from fesolve.output.views import RunViews
from fesolve.results import Result
from fesolve.results.base import attach_views

P = ParamSpec("P")
AnyResult = TypeVar("AnyResult", bound=Result)


def collective(command: Callable[P, AnyResult]) -> Callable[P, AnyResult]:
    """Under mpiexec every rank must call the `command`. The first runs it, and each gets its result."""

    @functools.wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> AnyResult:
        if ranks.is_leading() or not ranks.is_parallel():
            return command(*arguments, **options)
        text = ranks.lead(lambda: command(*arguments, **options).to_json())
        result = Result.model_validate_json(text)
        folder = cast(Output, options.get("output"))
        attach_views(result, RunViews(read_output(folder)))
        return cast(AnyResult, result)

    return run
