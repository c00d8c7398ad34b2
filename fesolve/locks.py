"""A lock on a file, which the system takes back if the process that holds it dies."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

if sys.platform != "win32":
    import fcntl


@contextlib.contextmanager
def sole_use(path: Path) -> Iterator[bool]:
    """Wait until no other process holds the lock on `path`, and hold it.

    Yields:
        Whether it is held. It is not on a system without such locks, or on a full disk.
    """
    with contextlib.ExitStack() as stack:
        is_locked = False
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                fcntl.flock(stack.enter_context(path.open("w")), fcntl.LOCK_EX)
                is_locked = True
        yield is_locked
