"""One case under mpiexec. The first rank does the work, and all share its large factorisations.

The first rank leads: it broadcasts each step that the others are to take with it, and at the end
its answer or its error. MPI and PETSc are loaded only when that begins.
"""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from fesolve.errors import ERROR_TYPES, SolverError
from fesolve.fem.launch import is_parallel

__all__ = ["is_leading", "is_parallel", "lead", "together"]

POLL_INTERVAL = 0.001  # s
_is_leading = False


@dataclass(frozen=True)
class _Step:
    """One of `mumps.STEPS`, with the arguments that every rank needs."""

    name: str
    arguments: tuple[Any, ...]

    def take(self, **data: Any) -> Any:
        from fesolve.fem import mumps

        return mumps.STEPS[self.name](*self.arguments, **data)


@dataclass(frozen=True)
class _Failure:
    """The error that ended the leader's work."""

    type_name: str
    message: str

    def error(self) -> Exception:
        """An error of the same type if that is one of fesolve's, and else a SolverError."""
        return ERROR_TYPES.get(self.type_name, SolverError)(self.message)


def is_leading() -> bool:
    """Whether other ranks stand by for this one."""
    return _is_leading


def lead(work: Callable[[], str]) -> str:
    """Do `work` on the first rank while the others stand by. Every rank must call this.

    Returns:
        On every rank, what `work` returned on the first. An error there is raised on all.
    """
    from fesolve.fem.fenics import MPI

    threads = None if "OMP_NUM_THREADS" in os.environ else 1  # the ranks fill the cores already
    with threadpool_limits(threads):
        return _work_as_leader(work) if MPI.COMM_WORLD.rank == 0 else _follow()


def together(name: str, *arguments: Any, **data: Any) -> Any:
    """Have all ranks take the named step of `mumps.STEPS`. Only this one is given the `data`."""
    step = _Step(name, arguments)
    with _abort_on_error():
        _broadcast(step)
        return step.take(**data)


def _work_as_leader(work: Callable[[], str]) -> str:
    global _is_leading
    _is_leading = True
    try:
        answer = work()
    except BaseException as error:
        _broadcast(_Failure(type(error).__name__, str(error)))
        raise
    finally:
        _is_leading = False
    return _broadcast(answer)


def _follow() -> str:
    with _abort_on_error():
        message = _broadcast()
        while isinstance(message, _Step):
            message.take()
            message = _broadcast()
    if isinstance(message, _Failure):
        raise message.error()
    return message


def _broadcast(message: Any = None) -> Any:
    """The first rank's `message`, on every rank."""
    from fesolve.fem.fenics import MPI

    # MPI's own waiting would keep a core busy for each rank that stands by.
    arrival = MPI.COMM_WORLD.Ibarrier()
    while not arrival.Test():
        time.sleep(POLL_INTERVAL)
    return MPI.COMM_WORLD.bcast(message)


@contextlib.contextmanager
def _abort_on_error() -> Iterator[None]:
    """End all ranks on an error in a shared step, since the others would wait for ever."""
    from fesolve.fem.fenics import MPI

    try:
        yield
    except BaseException as error:
        print(f"Failed on rank {MPI.COMM_WORLD.rank}: {error!r}", file=sys.stderr, flush=True)
        MPI.COMM_WORLD.Abort(1)
