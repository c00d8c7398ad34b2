"""MUMPS behind `factorize`, and what is said when it fails."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from fesolve.errors import OutOfMemory, SolverError
from fesolve.fem import mumps
from fesolve.fem.factorization import factorize

CHAIN = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(30, 30), format="csr")
MOTIONS = np.random.default_rng(0).standard_normal((30, 3))


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (CHAIN, {"block": 3}),
        (CHAIN - 1.5 * sparse.eye_array(30), {"definite": False, "symmetric": True}),
        (CHAIN + sparse.eye_array(30, k=2), {"definite": False}),
    ],
)
def test_the_motions_are_found_from_their_loads(matrix, options):
    assert factorize(matrix, **options)(matrix @ MOTIONS) == approx(MOTIONS, rel=1e-9)


def test_a_singular_matrix_is_called_so():
    with pytest.raises(SolverError, match="singular"):
        factorize(sparse.csr_array(np.ones((2, 2))), definite=False)


def fail_with(monkeypatch, *statuses):
    """Make MUMPS report these statuses first. Returns the list of the spare rooms asked for."""
    rooms = []

    def failing(problem, spare_room, matrix):
        status = mumps.factorize(problem, spare_room, matrix)
        rooms.append(spare_room)
        return statuses[len(rooms) - 1] if len(rooms) <= len(statuses) else status

    monkeypatch.setitem(mumps.STEPS, "factorize", failing)
    return rooms


def test_too_little_work_space_is_tried_again_with_more(monkeypatch):
    rooms = fail_with(monkeypatch, -9, -9)
    assert factorize(CHAIN)(CHAIN @ MOTIONS) == approx(MOTIONS, rel=1e-9)
    assert rooms[0] < rooms[1] < rooms[2]


def test_lack_of_memory_has_its_own_type(monkeypatch):
    fail_with(monkeypatch, -13)
    with pytest.raises(OutOfMemory):
        factorize(CHAIN)
