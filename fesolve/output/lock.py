"""A lock on a folder that needs no help from the file system, and that a crash cannot jam.

Making a directory either succeeds or finds it there already, on every file system, also on those
without `flock`. The holder keeps touching its directory. One that lies untouched is abandoned.
"""

import contextlib
import os
import time
from pathlib import Path
from typing import Self

LOCK_NAME = ".fesolve-lock"
ABANDONED_AFTER = 15.0  # s
POLL_INTERVAL = 0.02  # s


class FolderLock:
    """Held in a `with` block, for the moment that it takes to check and move some files."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / LOCK_NAME

    def __enter__(self) -> Self:
        last_touch = None
        # Only this machine's clock is used, since a file server's may differ from it.
        seen_at = time.monotonic()
        while not self._try_to_take():
            touch = self._last_touch()
            if touch != last_touch:
                last_touch = touch
                seen_at = time.monotonic()
            elif time.monotonic() - seen_at > ABANDONED_AFTER:
                self._remove()
                continue
            time.sleep(POLL_INTERVAL)
        return self

    def __exit__(self, *_: object) -> None:
        self._remove()

    def touch(self) -> None:
        """Show those who wait that the holder is alive."""
        os.utime(self._path)

    def _try_to_take(self) -> bool:
        try:
            self._path.mkdir()
        except FileExistsError:
            return False
        return True

    def _last_touch(self) -> int | None:
        try:
            return self._path.stat().st_mtime_ns
        except FileNotFoundError:
            return None

    def _remove(self) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._path.rmdir()
