"""Finished points, each in a file that is named by a digest of its input and of the code."""

import contextlib
import fcntl
import functools
import hashlib
import json
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fesolve.errors import InputError

log = logging.getLogger(__name__)


@functools.cache
def code_version() -> str:
    package = Path(__file__).parents[1]
    files = sorted([*package.rglob("*.py"), *package.rglob("*.csv")])
    return hashlib.sha256(b"".join(f.read_bytes().replace(b"\r", b"") for f in files)).hexdigest()


def key_of(order: dict[str, Any]) -> str:
    """A case's name changes no number."""
    text = json.dumps(order | {"case": order["case"] | {"name": ""}}, sort_keys=True)
    return hashlib.sha256(f"{code_version()} {text}".encode()).hexdigest()[:32]


class Store:
    """A point's file is a result with one more key, `point`. Its fields lie beside it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "points"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """A second sweep in the folder waits, and then finds this one's points done."""
        if os.path.lexists(self.path) and not self.path.is_dir():
            raise InputError("is not a folder. Move it, or choose another with -o.", str(self.path))
        self.path.mkdir(parents=True, exist_ok=True)
        with (self.path / ".lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                log.info("Waiting for another sweep in this folder to end")
                fcntl.flock(lock, fcntl.LOCK_EX)
            except OSError:  # some cluster file systems have no locks; files still arrive whole
                pass
            yield

    def get(self, key: str) -> dict[str, Any] | None:
        """None if it is not there whole."""
        try:
            stored = json.loads((self.path / f"{key}.json").read_bytes())
            sizes = stored["point"]["fields"].items()
            return (
                stored
                if all(self.field(key, n).stat().st_size == size for n, size in sizes)
                else None
            )
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def field(self, key: str, name: str) -> Path:
        return self.path / f"{key}-{name}.vtu"

    def put(self, key: str, text: bytes, fields: dict[str, bytes]) -> None:
        files = {
            self.field(key, name): data for name, data in fields.items() if name.isidentifier()
        }
        for path, data in (files | {self.path / f"{key}.json": text}).items():
            draft = self.path / f".writing-{os.getpid()}"
            try:
                draft.write_bytes(data)
                draft.replace(path)
            except OSError as error:
                draft.unlink(missing_ok=True)
                raise OSError(
                    f"{self.path} cannot be written: {error.strerror}. Finished points are kept; "
                    "mend that and run the sweep again."
                ) from None
