"""A second process that fills the cache while the solid is meshed and factorised.

The viscous flow and the simpler models' 3D pieces do not depend on the solid, and each is kept in
the cache. So the two processes need not speak: the first finds each result there, or waits at its
lock, or computes it as it would have done alone. If the second fails, only time is lost.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence

from threadpoolctl import threadpool_info, threadpool_limits

from fesolve.case.case import Case
from fesolve.elements.liquid.viscous import flow_around
from fesolve.errors import OutOfReach, SolverError
from fesolve.fem.launch import is_parallel, lone_environment
from fesolve.machine import usable_cores
from fesolve.models.protocol import Model
from fesolve.models.registry import create_model


@contextlib.contextmanager
def working_ahead(leader: Model, later: Sequence[type[Model]] = ()) -> Iterator[None]:
    """Lend one of this process's threads to a second process, if it has one to spare.

    Args:
        leader: The model that is solved within this context.
        later: The models that will be solved after it.
    """
    needs_flow = leader.fluid_model == "viscous"
    has_work = leader.is_slow and (needs_flow or bool(later))
    threads = _allowed_threads() if has_work else 1
    with contextlib.ExitStack() as stack:
        if threads > 1:
            names = [model.name for model in later]
            order = {"case": leader.case.to_dict(), "flow": needs_flow, "models": names}
            with contextlib.suppress(OSError):  # the system allows no further process
                stack.enter_context(_second_process(json.dumps(order)))
                stack.enter_context(threadpool_limits(threads - 1))
        yield


def _allowed_threads() -> int:
    """What the user and the machine allow. Under mpiexec the ranks fill the cores already."""
    if is_parallel() or sys.platform == "win32":
        return 1
    of_libraries = [library["num_threads"] for library in threadpool_info()]
    return min([usable_cores(), *of_libraries])


@contextlib.contextmanager
def _second_process(order: str) -> Iterator[None]:
    """Run this module on an `order`, and end it on leaving, whatever it has done by then."""
    with tempfile.TemporaryFile("w+") as order_file:
        order_file.write(order)
        order_file.seek(0)
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=order_file,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=lone_environment(),
            start_new_session=True,  # so that a compiler which it starts can be ended with it
        )
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # it has ended already
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _fill_cache(order: str) -> None:
    """Do the second process's work, in the sequence in which the first will need it."""
    wanted = json.loads(order)
    case = Case(**wanted["case"])
    if wanted["flow"]:
        flow_around(case)
    for name in wanted["models"]:
        with contextlib.suppress(OutOfReach, SolverError):  # the first process reports these
            create_model(case, name).structure()


if __name__ == "__main__":
    _fill_cache(sys.stdin.read())
