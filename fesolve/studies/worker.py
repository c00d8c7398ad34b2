"""What runs on a Dask worker: each of its threads minds one solving process."""

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import psutil

from fesolve.studies.solver import failure
from fesolve.studies.store import code_version

ATTEMPTS = 3
LARGEST_IDLE = 1.2e9  # bytes; a process that keeps more between points is replaced

Outcome = tuple[bytes, dict[str, bytes], float]  # a point's text, its fields and its seconds
_solvers: dict[tuple[str, int], "Solver"] = {}
_ended: set[str] = set()


class Solver:
    def __init__(self) -> None:
        # A worker that a batch system started must not pass its MPI rank on.
        environment = {
            k: v for k, v in os.environ.items() if not k.startswith(("PMI", "OMPI_", "HYDRA_"))
        }
        environment |= dict.fromkeys(
            ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"
        )
        paths = [*filter(None, [environment.get("PYTHONPATH")]), str(Path(__file__).parents[2])]
        self.complaints = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fesolve.studies.solver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.complaints,
            env=environment | {"PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,  # Ctrl-C is the sweep's to handle
        )

    def solve(self, order: bytes, timeout: float) -> Outcome:
        """Raises TimeoutError, or ChildProcessError if the process dies."""
        orders, answers = self.process.stdin, self.process.stdout
        assert orders and answers
        with contextlib.suppress(BrokenPipeError, ValueError):
            orders.write(order + b"\n")
            orders.flush()
            if not select.select([answers], [], [], timeout)[0]:
                raise TimeoutError
            head = json.loads(answers.readline())
            text, fields = (
                answers.read(head["text"]),
                {n: answers.read(s) for n, s in head["fields"].items()},
            )
            if [len(text), *map(len, fields.values())] == [head["text"], *head["fields"].values()]:
                return text, fields, head["seconds"]
        self.process.kill()
        status = self.process.wait()
        self.complaints.seek(max(self.complaints.seek(0, 2) - 300, 0))
        last = self.complaints.read().decode(errors="replace").strip().rpartition("\n")[2]
        cause = signal.Signals(-status).name if status < 0 else f"status {status}"
        raise ChildProcessError(
            f"its process ended with {cause}{', perhaps for lack of memory' * (status == -9)}. {last}".strip()
        )

    @property
    def is_bloated(self) -> bool:
        try:
            return bool(psutil.Process(self.process.pid).memory_info().rss > LARGEST_IDLE)
        except psutil.Error:
            return True

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.process.stdin, self.process.stdout, self.complaints):
            with contextlib.suppress(OSError):
                stream and stream.close()


def _solve(sweep: str, order: bytes, timeout: float) -> Outcome:
    own, reason = (sweep, threading.get_ident()), "the sweep has ended."
    for _ in range(ATTEMPTS):
        if sweep in _ended:
            break
        solver = _solvers.get(own) or _solvers.setdefault(own, Solver())
        try:
            outcome = solver.solve(order, timeout)
            if outcome[2] < 0.5 or not solver.is_bloated:
                return outcome
        except TimeoutError:
            outcome = (failure(f"It took longer than the timeout of {timeout:g} s."), {}, timeout)
        except ChildProcessError as error:
            reason = str(error)
            _solvers.pop(own, solver).close()
            continue
        _solvers.pop(own, solver).close()
        return outcome
    return failure(f"It crashed {ATTEMPTS} times: {reason}"), {}, 1.0


def solve_batch(sweep: str, version: str, orders: list[bytes], timeout: float) -> list[Outcome]:
    if version != code_version():
        return [(failure("The worker has another version of fesolve."), {}, 0.0)] * len(orders)
    return [_solve(sweep, order, timeout) for order in orders]


def release(sweep: str) -> None:
    """End that sweep's processes, at work or not."""
    _ended.add(sweep)
    for own in [own for own in list(_solvers) if own[0] == sweep]:
        if solver := _solvers.pop(own, None):
            solver.process.kill()
            solver.process.wait()
