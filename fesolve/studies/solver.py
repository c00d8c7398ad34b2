"""The process that solves a worker's points, so that a crash or a hang costs only one of them.

It reads an order from each line of its input. It answers with a line that gives the sizes of the
point's text and fields, and then those.
"""

import contextlib
import ctypes
import json
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import fesolve
from fesolve.errors import InputError, SolverError
from fesolve.output.fields import Motion
from fesolve.results import ModalResult, Result
from fesolve.studies.tracks import signature


class Collector:
    """Takes the place of a results folder, and keeps what a sweep needs of the motions."""

    def __init__(self, with_fields: bool) -> None:
        self.with_fields, self.seconds = with_fields, 0.0
        self.shapes: dict[int, str] = {}
        self.fields: dict[str, bytes] = {}

    def __call__(self, result: Result, motions: Callable[[], Iterable[Motion]]) -> None:
        start = time.perf_counter()
        own = list(motions()) if self.with_fields or isinstance(result, ModalResult) else []
        self.shapes = {
            m.mode.number: signature(m.shape) for m in own if m.mode and m.shape is not None
        }
        if self.with_fields and own and own[0].system.case.shaft:
            from fesolve.output.paraview import Scene

            scene = Scene(own)
            with tempfile.TemporaryDirectory(prefix="fesolve-") as scratch:
                for motion in scene.motions:
                    scene.write_one(Path(scratch, "field.vtu"), motion)
                    self.fields[motion.name] = Path(scratch, "field.vtu").read_bytes()
        self.seconds = time.perf_counter() - start


def failure(reason: str, is_final: bool = False, is_refusal: bool = False) -> bytes:
    """A failure that `is_final` would only happen again, and is not retried."""
    return json.dumps(
        {
            "format": 1,
            "point": {"error": reason, "final": is_final, "refused": is_refusal, "fields": {}},
        }
    ).encode()


def solve(order: dict[str, Any]) -> tuple[bytes, dict[str, bytes]]:
    collector, command = Collector(order["fields"]), getattr(fesolve, order["analysis"])
    try:
        start = time.perf_counter()
        result = command(fesolve.Case(**order["case"]), output=collector, **order["options"])
        seconds = time.perf_counter() - start - collector.seconds
        sizes = {name: len(data) for name, data in collector.fields.items()}
        point = {
            "error": None,
            "final": True,
            "seconds": seconds,
            "shapes": collector.shapes,
            "fields": sizes,
        }
        return json.dumps(
            result.to_dict() | {"point": point}, allow_nan=False
        ).encode(), collector.fields
    except (InputError, SolverError) as error:
        # A machine may be given more memory, or DOLFINx.
        return failure(
            str(error),
            not any(word in str(error) for word in ("memory", "installed")),
            isinstance(error, InputError),
        ), {}
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}"), {}


def main() -> None:
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # on Linux, end with the worker
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # native libraries print
    for line in sys.stdin.buffer:
        start = time.perf_counter()
        text, fields = solve(json.loads(line))
        sizes = {name: len(data) for name, data in fields.items()}
        head = {"text": len(text), "fields": sizes, "seconds": time.perf_counter() - start}
        answers.write(b"".join([json.dumps(head).encode(), b"\n", text, *fields.values()]))
        answers.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
