import json
import subprocess
import sys

import pytest
import tomli_w
from pytest import approx
from rotors import CLAMP, COARSE, rod, span

import fesolve

CASE = rod(
    0.2,
    support=CLAMP,
    crack=[{"position": 0.05, "depth": 0.006}],
    fluid={
        "name": "water",
        "model": "acoustic",
        "vessel_diameter": 0.06,
        "surface": 0.1,
        "floor": 0.22,
    },
    unbalance=[{"position": 0.2, "magnitude": 1e-6}],
    harmonic=span(200, 450, spinning=False),
    mesh=COARSE,
).with_values({"material.loss_factor": 0.01})


@pytest.fixture
def mpiexec(tmp_path):
    (tmp_path / "case.toml").write_text(tomli_w.dumps(CASE.to_dict()))

    def run(*arguments):
        command = ["mpiexec", "-n", "2", sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)

    return run


@pytest.mark.parametrize(
    ("name", "rows", "key"),
    [("modal", "modes", "frequency_hz"), ("harmonic", "peaks", "amplitude_m")],
)
def test_two_ranks_give_the_serial_answer(mpiexec, name, rows, key):
    done = mpiexec("-m", "fesolve", name, "case.toml", "--json")
    serial = getattr(fesolve, name)(CASE).to_dict()
    assert done.returncode == 0, done.stderr
    assert [row[key] for row in json.loads(done.stdout)[rows]] == approx(
        [row[key] for row in serial[rows]], rel=1e-6
    )


COUNT_SHARED_FACTORS = """
import fesolve
from fesolve.fem import mumps

shared = []

def factorize(problem, *arguments, **data):
    shared.append(problem.is_shared)
    return mumps.factorize(problem, *arguments, **data)

mumps.STEPS["factorize"] = factorize
modes = fesolve.modal("case.toml", modes=2).modes
print(f"{len(modes)}-{any(shared)} ", end="")
"""

FAIL_ON_ONE_RANK = """
import fesolve
from fesolve.fem import fenics, mumps

if fenics.MPI.COMM_WORLD.rank == {rank}:
    mumps.STEPS["solve"] = lambda *arguments, **data: 1 / 0
fesolve.modal("case.toml")
"""


def test_in_a_script_every_rank_shares_the_factors_and_gets_the_result(mpiexec):
    assert mpiexec("-c", COUNT_SHARED_FACTORS).stdout.split() == ["2-True"] * 2


def test_bad_input_is_told_once(mpiexec):
    done = mpiexec("-m", "fesolve", "modal", "case.toml", "--set", "crack.0.depth=1")
    assert (done.returncode, done.stderr.count("too deep")) == (2, 1)


@pytest.mark.parametrize("rank", [0, 1])
def test_an_error_on_one_rank_ends_them_all(mpiexec, rank):
    done = mpiexec("-c", FAIL_ON_ONE_RANK.format(rank=rank))
    assert done.returncode
    assert "ZeroDivisionError" in done.stderr
