"""What runs on a Dask worker: each of its threads minds one solving process.

Dask's own processes do not serve for that. `docs/speed.md` says why.
"""

import contextlib
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass

import psutil

from fesolve.fem.launch import lone_environment
from fesolve.studies.solver import read_answer
from fesolve.studies.store import Answer, code_version, mishap

ATTEMPTS = 3  # at a point that crashes
LAST_OUTPUT = 300  # bytes of a dead process's errors, in which its last line is looked for
LARGEST_IDLE = 1.2e9  # bytes; a process that keeps more between points is replaced
QUICK_POINT = 0.5  # s; after a quicker one the memory is not worth a look


@dataclass(frozen=True)
class Batch:
    """Some points for one worker's thread to solve in turn.

    Attributes:
        sweep: A name for the run of the sweep. Several may share a cluster.
        version: The sweep's `code_version`.
        orders: Each point's order, as JSON.
        timeout: For each point, in s.
    """

    sweep: str
    version: str
    orders: list[bytes]
    timeout: float


class SolverProcess:
    """A running `fesolve.studies.solver`."""

    def __init__(self) -> None:
        self._error_output = tempfile.TemporaryFile()  # noqa: SIM115  `close` closes it
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fesolve.studies.solver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._error_output,
            env=lone_environment(),
            start_new_session=True,  # Ctrl-C is the sweep's to handle
        )

    def solve(self, order: bytes, timeout: float) -> Answer:
        """Hand the process an order, and wait for its answer.

        Raises:
            TimeoutError: If none has begun after `timeout` in s.
            ChildProcessError: If the process dies.
        """
        orders = self._process.stdin
        answers = self._process.stdout
        assert orders and answers
        try:
            orders.write(order + b"\n")
            orders.flush()
            ready, _, _ = select.select([answers], [], [], timeout)
            if not ready:
                raise TimeoutError
            return read_answer(answers)
        except (BrokenPipeError, EOFError, ValueError):
            raise ChildProcessError(self._cause_of_death()) from None

    def _cause_of_death(self) -> str:
        """Say how the process ended, with the last line that it wrote on its standard error."""
        status = self.kill()
        cause = signal.Signals(-status).name if status < 0 else f"status {status}"
        if status == -signal.SIGKILL:
            cause += ", perhaps for lack of memory"
        size = self._error_output.seek(0, os.SEEK_END)
        self._error_output.seek(max(size - LAST_OUTPUT, 0))
        last_line = self._error_output.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"its process ended with {cause}. {last_line}".strip()

    @property
    def is_bloated(self) -> bool:
        """Whether it holds more memory than LARGEST_IDLE, or has gone."""
        try:
            return bool(psutil.Process(self._process.pid).memory_info().rss > LARGEST_IDLE)
        except psutil.Error:
            return True

    def kill(self) -> int:
        """End the process, from any thread, and return its exit status."""
        self._process.kill()
        return self._process.wait()

    def close(self) -> None:
        """End the process and close its pipes, from the thread that reads them."""
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._error_output):
            if stream:
                with contextlib.suppress(OSError):
                    stream.close()


# The processes of this worker, by sweep and thread, and the sweeps that have ended.
_processes: dict[tuple[str, int], SolverProcess] = {}
_ended: set[str] = set()


def solve_batch(batch: Batch) -> list[Answer]:
    """The task that Dask runs: an answer for each of the batch's orders."""
    if batch.version != code_version():
        return [mishap("The worker has another version of fesolve.", 0.0)] * len(batch.orders)
    return [_solve(batch.sweep, order, batch.timeout) for order in batch.orders]


def _solve(sweep: str, order: bytes, timeout: float) -> Answer:
    """Solve one point in this thread's process, which is replaced if it crashes, hangs or swells."""
    owner = (sweep, threading.get_ident())
    reason = "the sweep has ended."
    for _ in range(ATTEMPTS):
        if sweep in _ended:
            break
        process = _processes.get(owner) or _processes.setdefault(owner, SolverProcess())
        if sweep in _ended:  # while the process started, so that `release` missed it
            _processes.pop(owner, process).close()
            break
        try:
            answer = process.solve(order, timeout)
        except TimeoutError:
            _processes.pop(owner, process).close()
            return mishap(f"It took longer than the timeout of {timeout:g} s.", timeout)
        except ChildProcessError as crash:
            _processes.pop(owner, process).close()
            reason = str(crash)
            continue
        if answer.seconds > QUICK_POINT and process.is_bloated:
            _processes.pop(owner, process).close()
        return answer
    return mishap(f"It crashed {ATTEMPTS} times: {reason}")


def release(sweep: str) -> None:
    """End a sweep's processes on this worker, whether they are at work or not."""
    _ended.add(sweep)
    for owner in list(_processes):
        process = _processes.pop(owner, None) if owner[0] == sweep else None
        if process:
            process.kill()
