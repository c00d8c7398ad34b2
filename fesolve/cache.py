"""Results that are costly to make and depend on little, kept between runs as plain arrays."""

import contextlib
import functools
import hashlib
import os
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from fesolve.arrays import Array


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="fesolve-")


def cache_folder(name: str) -> Path:
    """A folder under FESOLVE_CACHE or the user's cache, or a temporary one if neither is writable."""
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("FESOLVE_CACHE") or Path(base, "fesolve"), name).absolute()
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        folder = Path(_scratch().name, name)
        folder.mkdir(exist_ok=True)
    return folder


@functools.cache
def _code_version() -> str:
    """A digest of the code that makes cached results, so that a change to it retires them."""
    package = Path(__file__).parent
    files = [
        f
        for part in ("elements/liquid", "meshing", "fem", "fracture")
        for f in (package / part).glob("*.py")
    ]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


def cached(kind: str, key: object, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """The arrays stored under the `repr` of `key`, computed and stored if they are not there."""
    digest = hashlib.sha256(f"{_code_version()} {key!r}".encode()).hexdigest()
    path = cache_folder(kind) / f"{digest[:32]}.npz"
    try:
        with np.load(path, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        arrays = compute()
    partial = path.with_suffix(f".{os.getpid()}.npz")
    try:
        np.savez(partial, allow_pickle=False, **arrays)
        partial.replace(path)
    except OSError:  # a full disk costs only time
        partial.unlink(missing_ok=True)
    return arrays
