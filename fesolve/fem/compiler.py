"""Compiles weak forms to machine code, in a cache that several processes may share.

FFCx claims a form by creating its C file, and marks it as compiled with a second file. A process
that is killed in between leaves a stub, for which every later one would wait in vain.
"""

import contextlib
import functools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fesolve.cache import cache_folder
from fesolve.fem.fenics import MPI, dolfinx, fem
from fesolve.locks import sole_use

LONGEST_COMPILATION = 120  # s; an older stub is taken to be abandoned
_C_FLAGS = ["-O2", "-g0", "-ftree-vectorize"]


def compile_form(form: Any) -> Any:
    """DOLFINx's compiled version of a UFL form."""
    return _compile(functools.partial(fem.form, form))


def compile_for_any_mesh(form: Any) -> Any:
    """The code of a UFL form that has no mesh yet, for `fem.create_form`."""
    scalars = {"scalar_type": dolfinx.default_scalar_type}
    return _compile(functools.partial(fem.compile_form, MPI.COMM_SELF, form, scalars))


def _compile(make: Callable[..., Any]) -> Any:
    """Call one of DOLFINx's compiling functions, with our cache and options."""
    folder = cache_folder(f"forms-{dolfinx.__version__}")
    options = {
        "cache_dir": folder,
        "cffi_extra_compile_args": _C_FLAGS,
        "timeout": LONGEST_COMPILATION,
    }
    with sole_use(folder / "lock") as is_locked:
        # Without the lock, a young stub may be another process's work in hand.
        _remove_stubs(folder, older_than=None if is_locked else LONGEST_COMPILATION)
        try:
            return make(jit_options=options)
        except TimeoutError:  # that process never finished
            _remove_stubs(folder, older_than=None)
            return make(jit_options=options)


def _remove_stubs(folder: Path, older_than: float | None) -> None:
    """Remove the C files that were never compiled: all, or those older than some seconds."""
    for source in folder.glob("*.c"):
        if source.with_suffix(".c.cached").exists():
            continue
        with contextlib.suppress(FileNotFoundError):  # another process was quicker
            if older_than is None or time.time() - source.stat().st_mtime > older_than:
                source.unlink()
