"""Compiling forms after a killed compilation, with and without file locks."""

import errno
import fcntl
import os

import numpy as np
import pytest
from pytest import approx

from fesolve.fem import compiler
from fesolve.fem.fenics import fem, ufl
from fesolve.fem.mesh import create_mesh


def area_of_a_triangle():
    mesh = create_mesh(np.array([[0.0, 0], [3, 0], [0, 2]]), np.array([[0, 1, 2]]))
    return fem.assemble_scalar(compiler.compile_form(1.0 * ufl.dx(mesh)))


def refuse_the_lock(*arguments):
    raise OSError(errno.ENOLCK, "No locks available")


@pytest.mark.parametrize("has_locks", [True, False])
def test_a_killed_compilation_is_done_again(tmp_path, monkeypatch, has_locks):
    monkeypatch.setattr(compiler, "cache_folder", lambda name: tmp_path)
    monkeypatch.setattr(compiler, "LONGEST_COMPILATION", 1)
    if not has_locks:
        monkeypatch.setattr(fcntl, "flock", refuse_the_lock)
    assert area_of_a_triangle() == approx(3)

    (finished,) = tmp_path.glob("*.c.cached")
    finished.unlink()
    (stub,) = tmp_path.glob("*.c")
    os.utime(stub, (2e9, 2e9))  # so that it does not look abandoned
    assert area_of_a_triangle() == approx(3)
    assert finished.exists()
