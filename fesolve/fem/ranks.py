"""One case under mpiexec. The first rank does the work, and all share its large factorisations."""

import contextlib
import functools
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ParamSpec

from fesolve.errors import InputError, OutOfReach, SolverError

if TYPE_CHECKING:
    from fesolve.results import Result

P = ParamSpec("P")
_state = {"leading": False}


def is_parallel() -> bool:
    sizes = (os.environ.get(name, "1") for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"))
    return os.environ.get("FESOLVE_MPI") != "0" and any(
        size.isdecimal() and int(size) > 1 for size in sizes
    )


def is_leading() -> bool:
    """Whether other ranks stand by for this one."""
    return _state["leading"]


def _broadcast(message: Any = None) -> Any:
    from mpi4py import MPI

    # MPI would keep a waiting rank's core busy.
    arrival = MPI.COMM_WORLD.Ibarrier()
    while not arrival.Test():
        time.sleep(0.001)
    return MPI.COMM_WORLD.bcast(message)


@contextlib.contextmanager
def _fatal() -> Iterator[None]:
    """An error in the middle of a shared step would leave the other ranks waiting for ever."""
    from mpi4py import MPI

    try:
        yield
    except BaseException as error:
        print(f"Failed on rank {MPI.COMM_WORLD.rank}: {error!r}", file=sys.stderr, flush=True)
        MPI.COMM_WORLD.Abort(1)


def together(*task: Any, **own: Any) -> Any:
    """Have all ranks perform a step of `fenics.SHARED`. Only this one has the data `own`."""
    from fesolve.fem import fenics

    with _fatal():
        _broadcast(task)
        return fenics.SHARED[task[0]](*task[1:], **own)


def lead(work: Callable[[], str]) -> str:
    """What `work` returns on the first rank, or the error that it raises there, on every rank."""
    from threadpoolctl import threadpool_limits

    from fesolve.fem import fenics

    world = fenics.MPI.COMM_WORLD
    with threadpool_limits(None if "OMP_NUM_THREADS" in os.environ else 1):
        if world.rank == 0:
            _state["leading"] = True
            try:
                answer = work()
            except BaseException as error:
                _broadcast(("error", type(error).__name__, str(error)))
                raise
            finally:
                _state["leading"] = False
            return _broadcast(("answer", answer))[1]
        with _fatal():
            while (task := _broadcast())[0] in fenics.SHARED:
                fenics.SHARED[task[0]](*task[1:])
    if task[0] == "error":
        raise {"InputError": InputError, "OutOfReach": OutOfReach}.get(task[1], SolverError)(
            task[2]
        )
    return task[1]


def collective(command: Callable[P, "Result"]) -> Callable[P, "Result"]:
    """Under mpiexec every rank must call the `command`, and each gets its result."""

    @functools.wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> "Result":
        if is_leading() or not is_parallel():
            return command(*arguments, **options)
        from fesolve.results import Result

        return Result.model_validate_json(lead(lambda: command(*arguments, **options).to_json()))

    return run
