"""Finished points, each in a file that is named by a digest of its input and of the code.

A point's file is its result's JSON with one more key, `point`, which holds a `Status`.
"""

import contextlib
import fcntl
import functools
import hashlib
import json
import logging
import os
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from fesolve.errors import InputError

log = logging.getLogger(__name__)


@functools.cache
def code_version() -> str:
    """A digest of fesolve's code and tables, whatever their line ends."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *package.rglob("*.csv")]):
        digest.update(path.read_bytes().replace(b"\r", b""))
    return digest.hexdigest()


@dataclass(frozen=True)
class Order:
    """One point for a worker to solve.

    Attributes:
        analysis: The name of a public function, such as "modal".
        case: The tables of its case.
        options: Its keyword arguments.
        fields: Whether to keep the fields for ParaView.
    """

    analysis: str
    case: dict[str, Any]
    options: dict[str, Any]
    fields: bool

    def key(self) -> str:
        """The name of the point's file: a digest of all that its numbers depend on."""
        nameless = self.case | {"name": ""}
        text = json.dumps(vars(self) | {"case": nameless}, sort_keys=True)
        return hashlib.sha256(f"{code_version()} {text}".encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Status:
    """How a point went.

    Attributes:
        error: Why it has no result, or None if it has one.
        final: Whether solving it again would only give the same.
        refused: Whether the error lies in its input.
        seconds: The time that its analysis took.
        shapes: The signature of each mode's shape, by the mode's number.
        fields: The size in bytes of each of its files of fields, by the motion's name.
    """

    error: str | None
    final: bool = False
    refused: bool = False
    seconds: float = 0.0
    shapes: dict[str, str] = field(default_factory=dict)
    fields: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Record:
    """A point as it is stored: its status, and its result's JSON, if it has one."""

    status: Status
    result: dict[str, Any] = field(default_factory=lambda: {"format": 1})

    def to_bytes(self) -> bytes:
        """The text of its file."""
        return json.dumps(self.result | {"point": vars(self.status)}, allow_nan=False).encode()


@dataclass(frozen=True)
class Answer:
    """What a worker returns for an order.

    Attributes:
        text: The point's `Record`, as the text of its file.
        fields: The contents of its files of fields, by the motion's name.
        seconds: The time that all of it took.
    """

    text: bytes
    fields: dict[str, bytes]
    seconds: float


def mishap(reason: str, seconds: float = 1.0) -> Answer:
    """The answer for a point that failed through no fault of its own, and will be tried again."""
    return Answer(Record(Status(reason)).to_bytes(), {}, seconds)


class Store:
    """The folder `points` inside a sweep's results folder."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "points"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Make a second sweep in the folder wait, so that it finds this one's points done.

        On a file system without locks both go ahead. That costs only time, since each file
        arrives whole.
        """
        if os.path.lexists(self.path) and not self.path.is_dir():
            raise InputError("is not a folder. Move it, or choose another with -o.", str(self.path))
        self.path.mkdir(parents=True, exist_ok=True)
        with (self.path / ".lock").open("a") as lock:
            with contextlib.suppress(OSError):
                _wait_for(lock)
            yield

    def get(self, key: str) -> Record | None:
        """The point with this key, or None unless it is there whole, with all its fields."""
        try:
            result = json.loads((self.path / f"{key}.json").read_bytes())
            status = Status(**result.pop("point"))
            for name, size in status.fields.items():
                if self.field(key, name).stat().st_size != size:
                    return None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None
        return Record(status, result)

    def is_final(self, key: str) -> bool:
        """Whether the point with this key need not be solved again."""
        record = self.get(key)
        return record is not None and record.status.final

    def field(self, key: str, name: str) -> Path:
        """The file of one of a point's motions."""
        return self.path / f"{key}-{name}.vtu"

    def put(self, key: str, answer: Answer) -> None:
        """Store a point. Its own file comes last, so that it never lacks its fields.

        Raises:
            OSError: If the disk is full, or the folder cannot be written.
        """
        for name, data in answer.fields.items():
            if name.isidentifier():  # it comes from a worker, and becomes part of a path
                self._write_whole(self.field(key, name), data)
        self._write_whole(self.path / f"{key}.json", answer.text)

    def _write_whole(self, path: Path, data: bytes) -> None:
        # Two machines that share the folder may give their processes the same id.
        draft = self.path / f".writing-{uuid.uuid4().hex}"
        try:
            draft.write_bytes(data)
            draft.replace(path)
        except OSError as error:
            draft.unlink(missing_ok=True)
            raise OSError(
                f"{self.path} cannot be written: {error.strerror}. Finished points are kept; "
                "mend that and run the sweep again."
            ) from None


def _wait_for(lock: IO[str]) -> None:
    """Take the system's exclusive lock on an open file, and say so if that means waiting."""
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        log.info("Waiting for another sweep in this folder to end")
        fcntl.flock(lock, fcntl.LOCK_EX)
