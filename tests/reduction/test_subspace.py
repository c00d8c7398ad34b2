"""The block eigensolver on a small beam, against LAPACK's dense solution of the same matrices."""

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, pins, rod
from scipy import linalg

from fesolve.errors import SolverError
from fesolve.models.registry import create_model
from fesolve.reduction import subspace
from fesolve.reduction.pencil import Pencil
from fesolve.reduction.subspace import Subspace
from fesolve.reduction.supported import Supported

COUNT = 8


def pencil_of(support):
    case = rod(support=support).with_values({"beam.elements": 16})
    return Pencil(Supported(case, create_model(case, "beam").structure()), None, acoustic=False)


def dense_modes(pencil):
    """Every ω and mode among the motions that the supports allow, rising."""
    constraints = pencil.supported.constraints
    held = np.vstack([constraints.rows.toarray(), np.eye(pencil.size)[constraints.fixed]])
    allowed = linalg.null_space(held) if len(held) else np.eye(pencil.size)
    mass = allowed.T @ pencil.mass(allowed)
    shifted = allowed.T @ pencil.stiffness(allowed) + pencil.shift * mass
    mu, vectors = linalg.eigh(mass, shifted)
    return np.sqrt(np.abs(1 / mu[::-1] - pencil.shift)), allowed @ vectors[:, ::-1]


@pytest.mark.parametrize(("support", "rigid"), [(CLAMP, 0), (pins(0, 0.3), 2), ([], 6)])
def test_the_lowest_modes_are_found_with_both_of_each_pair(support, rigid):
    pencil = pencil_of(support)
    omega, _ = dense_modes(pencil)
    space = Subspace(pencil)
    assert space.rigid.shape[1] == rigid
    assert space.converge(COUNT) == approx(omega[rigid : rigid + COUNT], rel=1e-7)


def test_exact_modes_as_a_start_do_not_hide_one_that_they_lack():
    pencil = pencil_of(CLAMP)
    omega, modes = dense_modes(pencil)
    start = np.delete(modes[:, : COUNT + 3], 3, axis=1)
    assert Subspace(pencil).converge(COUNT, start) == approx(omega[:COUNT], rel=1e-7)


def test_too_few_sweeps_are_an_error(monkeypatch):
    monkeypatch.setattr(subspace, "MOST_SWEEPS", 1)
    with pytest.raises(SolverError, match="did not converge"):
        Subspace(pencil_of(CLAMP)).converge(COUNT)
