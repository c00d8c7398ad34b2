"""Results that are costly to make and depend on little, kept between runs as plain arrays.

A result's file is named by a digest of its inputs and of all the code that makes it, so an edit or
an upgrade can never serve a stale number. A file is written under a name of its own and then
renamed, so a reader needs no lock. A process that misses a result which another is making waits
for it. Without locks both make it, and write the same.
"""

import contextlib
import functools
import hashlib
import importlib.util
import os
import re
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.locks import sole_use

PACKAGE = Path(__file__).parent

# The libraries whose version can change a cached number.
_LIBRARIES = ("gmsh", "dolfinx", "basix", "ufl", "ffcx", "petsc4py", "numpy", "scipy")

# Parsing the modules would take longer than a beam solve, so their imports are found by pattern.
# A test compares the result with Python's own parser.
_FROM_IMPORT = re.compile(rb"from (fesolve[\w.]*) import (\([^)]*\)|.*)")
_PLAIN_IMPORT = re.compile(rb"import (fesolve[\w.]*)")


def cached(kind: str, key: object, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """Load named arrays from the cache, or compute and store them if they are not there.

    Args:
        kind: What they are, which names their folder: "flow".
        key: All that they depend on besides code. Its `repr` must show every value in full.
        compute: Makes the arrays. They are retired by any change to its module, to what that
            imports from fesolve at any depth, or to the data shipped beside those modules.
    """
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        described = f"{_code_digest(_module_of(compute))} {key!r}"
    digest = hashlib.sha256(described.encode()).hexdigest()
    path = cache_folder(kind) / f"{digest[:32]}.npz"

    arrays = _load(path)
    if arrays is not None:
        return arrays
    with sole_use(cache_folder("locks") / path.stem):
        arrays = _load(path)  # another process may have made it meanwhile
        if arrays is None:
            arrays = compute()
            _store(path, arrays)
    return arrays


def cache_folder(name: str) -> Path:
    """Make a folder under FESOLVE_CACHE or the user's cache, or a temporary one if that fails."""
    users_caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = os.environ.get("FESOLVE_CACHE") or Path(users_caches, "fesolve")
    folder = Path(root, name).absolute()
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        folder = Path(_scratch().name, name)
        folder.mkdir(exist_ok=True)
    return folder


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """Make one temporary folder, which lasts as long as the process."""
    return tempfile.TemporaryDirectory(prefix="fesolve-")


def _load(path: Path) -> dict[str, Array] | None:
    """Read stored arrays. None if the file is absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        return None


def _store(path: Path, arrays: dict[str, Array]) -> None:
    # A random name, since containers and hosts that share the cache may have equal process ids.
    draft = path.with_suffix(f".{os.urandom(8).hex()}.npz")
    try:
        np.savez(draft, **arrays)  # type: ignore[arg-type]
        draft.replace(path)
    except OSError:  # a full disk costs only time
        with contextlib.suppress(OSError):
            draft.unlink()


def _module_of(function: Callable[..., object]) -> str:
    """Name the module that defines a function, or "fesolve" if that is not one of ours."""
    while isinstance(function, functools.partial):
        function = function.func
    return function.__module__ if _source_of(function.__module__) else "fesolve"


@functools.cache
def _code_digest(module: str) -> str:
    """Digest the files and the libraries on which a module's results depend."""
    digest = hashlib.sha256(_library_versions().encode())
    for path in sorted(files_behind(module)):
        digest.update(path.name.encode())
        digest.update(_content(path))
    return digest.hexdigest()


def files_behind(module: str) -> set[Path]:
    """Find the source of a module, all that it imports from fesolve at any depth, and their data.

    Imports within functions count. A module's data are the files in a folder `data` beside it.
    """
    sources: set[Path] = set()
    seen = {module}
    waiting = [module]
    while waiting:
        source = _source_of(waiting.pop())
        if source is None:
            continue
        sources.add(source)
        new_names = _imports_of(source) - seen
        seen |= new_names
        waiting += new_names

    data: set[Path] = set()
    for folder in {source.parent for source in sources}:
        data.update(path for path in folder.glob("data/*") if path.is_file())
    return sources | data


@functools.cache
def _imports_of(source: Path) -> frozenset[str]:
    return frozenset(_imported_names(source))


def _imported_names(source: Path) -> Iterator[str]:
    """Give the dotted names that a file imports from fesolve. Not each of them is a module."""
    text = _content(source)
    for match in _PLAIN_IMPORT.finditer(text):
        if _starts_its_line(match):
            yield match[1].decode()

    for match in _FROM_IMPORT.finditer(text):
        if not _starts_its_line(match):
            continue
        origin = match[1].decode()
        members = [f"{origin}.{name.decode()}" for name in re.findall(rb"\w+", match[2])]
        if _is_package(origin):
            yield from members
        # The top package names every public function, so it counts only if one of those is taken.
        if origin != "fesolve" or not all(map(_source_of, members)):
            yield origin


def _starts_its_line(match: re.Match[bytes]) -> bool:
    """Tell a statement from the same words in a comment or in a docstring's example."""
    line_start = match.string.rfind(b"\n", 0, match.start()) + 1
    return not match.string[line_start : match.start()].strip()


def _is_package(module: str) -> bool:
    source = _source_of(module)
    return source is not None and source.name == "__init__.py"


@functools.cache
def _source_of(module: str) -> Path | None:
    """Find the file of one of fesolve's modules or packages. None for any other name."""
    top, *steps = module.split(".")
    if top != "fesolve":
        return None
    stem = os.path.join(PACKAGE, *steps)
    for candidate in (f"{stem}.py", os.path.join(stem, "__init__.py")):
        if os.path.isfile(candidate):
            return Path(candidate)
    return None


@functools.cache
def _content(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def _library_versions() -> str:
    """Describe the installed versions, without importing a library or the slow `importlib.metadata`.

    A version is read from the name of the folder of metadata beside its library. For a library that
    has none, such as one built from source, the size and the date of its main file stand in.
    """
    found = []
    for library in _LIBRARIES:
        spec = importlib.util.find_spec(library)
        if spec is None or spec.origin is None:
            continue
        main_file = Path(spec.origin)
        site = main_file.parents[1] if spec.submodule_search_locations else main_file.parent
        metadata = [name for name in _metadata_folders(site) if f"{library}-" in name]
        status = main_file.stat()
        found += metadata or [f"{library} {status.st_size} {status.st_mtime}"]
    return " ".join(found)


@functools.cache
def _metadata_folders(site: Path) -> list[str]:
    return sorted(name for name in os.listdir(site) if name.endswith(".dist-info"))
