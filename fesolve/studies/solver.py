"""The process that solves a worker's points, so that a crash or a hang costs only one of them.

It reads an `Order` as JSON from each line of its input. It answers with a line of JSON that gives
the sizes of the point's text and fields, and then with those.
"""

import contextlib
import ctypes
import json
import os
import signal
import sys
import tempfile
import time
from pathlib import Path
from typing import IO

import fesolve
from fesolve.api.job import solve_with_motions
from fesolve.errors import InputError, MachineLimit, SolverError
from fesolve.output.fields import Motion
from fesolve.results import ModalResult
from fesolve.studies.store import Answer, Order, Record, Status
from fesolve.studies.tracks import signature

PR_SET_PDEATHSIG = 1  # asks Linux for a signal when the parent ends


def solve(order: Order) -> Answer:
    """Solve one point. An error becomes the point's status, and is never raised."""
    start = time.perf_counter()
    fields: dict[str, bytes] = {}
    try:
        record, fields = _run_analysis(order)
        text = record.to_bytes()
    except (InputError, SolverError) as error:
        status = Status(
            str(error),
            final=not isinstance(error, MachineLimit),
            refused=isinstance(error, InputError),
        )
        text = Record(status).to_bytes()
    except Exception as error:  # a lack of memory, or a fault of ours, must not end the sweep
        text = Record(Status(f"{type(error).__name__}: {error}")).to_bytes()
    return Answer(text, fields, time.perf_counter() - start)


def _run_analysis(order: Order) -> tuple[Record, dict[str, bytes]]:
    """A point's record, and its files of fields if it is to have any."""
    start = time.perf_counter()
    case = fesolve.Case(**order.case)
    solution = solve_with_motions(getattr(fesolve, order.analysis), case, **order.options)
    seconds = time.perf_counter() - start

    has_modes = isinstance(solution.result, ModalResult)
    motions = list(solution.motions()) if has_modes or order.fields else []
    shapes = {
        str(motion.mode.number): signature(motion.shape)
        for motion in motions
        if motion.mode and motion.shape is not None
    }
    fields = _field_files(motions) if order.fields and motions and case.shaft else {}
    sizes = {name: len(data) for name, data in fields.items()}
    status = Status(None, final=True, seconds=seconds, shapes=shapes, fields=sizes)
    return Record(status, solution.result.to_dict()), fields


def _field_files(motions: list[Motion]) -> dict[str, bytes]:
    """The contents of a VTU file for each motion, by its name."""
    from fesolve.output.paraview import Scene

    scene = Scene(motions)
    files = {}
    with tempfile.TemporaryDirectory(prefix="fesolve-") as scratch:
        path = Path(scratch, "field.vtu")
        for motion in scene.motions:
            scene.write_one(path, motion)
            files[motion.name] = path.read_bytes()
    return files


def write_answer(stream: IO[bytes], answer: Answer) -> None:
    """Send an answer down a pipe."""
    sizes = {name: len(data) for name, data in answer.fields.items()}
    head = json.dumps({"text": len(answer.text), "fields": sizes, "seconds": answer.seconds})
    stream.write(b"".join([head.encode(), b"\n", answer.text, *answer.fields.values()]))
    stream.flush()


def read_answer(stream: IO[bytes]) -> Answer:
    """Receive an answer from a pipe.

    Raises:
        EOFError: If the pipe ends before the answer does.
    """

    def read(size: int) -> bytes:
        data = stream.read(size)
        if len(data) < size:
            raise EOFError
        return data

    line = stream.readline()
    if not line.endswith(b"\n"):
        raise EOFError
    head = json.loads(line)
    text = read(head["text"])
    fields = {name: read(size) for name, size in head["fields"].items()}
    return Answer(text, fields, head["seconds"])


def main() -> None:
    """Answer orders until the input ends."""
    with contextlib.suppress(AttributeError):  # on other systems the end of the input must do
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    # Native libraries print, so the answers get a copy of the output to themselves.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    for line in sys.stdin.buffer:
        write_answer(answers, solve(Order(**json.loads(line))))
    os._exit(0)  # all is written, and MPI is slow to shut down


if __name__ == "__main__":
    main()
