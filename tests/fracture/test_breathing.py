import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import rod

from fesolve.fracture import tables
from fesolve.fracture.compliance import crack_compliance
from fesolve.fracture.contact import solve_contact
from fesolve.fracture.crack_laws import crack_law
from fesolve.fracture.unit_crack import UnitCrack

OPENING = -np.eye(6)[4:5]


def cracked(depth, law):
    return rod(crack=[{"position": 0.2, "depth": depth, "breathing": law}])


@pytest.mark.parametrize("law", ["switching", "cosine", "contact"])
@pytest.mark.parametrize("depth", [0.001, 0.005, 0.01])
def test_wide_open_and_shut(law, depth):
    case = cracked(depth, law)
    (opened, shut), _ = crack_law(case, 0)(np.vstack([OPENING, -OPENING]))
    assert opened == approx(OPENING[0] @ crack_compliance(case, 0), rel=1e-6)
    assert np.abs(shut).max() < 1e-4 * np.abs(opened).max()


@given(
    st.sampled_from(["open", "cosine", "contact"]), st.floats(1e-3, 0.016), st.integers(0, 10**6)
)
def test_the_tangent_is_the_derivative(law, depth, seed):
    loads, change = np.random.default_rng(seed).standard_normal((2, 6)) * [50, 50, 50, 1, 1, 1]
    jumps, tangents = crack_law(cracked(depth, law), 0)(loads + np.outer([0, 1e-7, -1e-7], change))
    assert tangents[0] @ change == approx((jumps[1] - jumps[2]) / 2e-7, rel=1e-4, abs=1e-12)
    assert jumps[0] @ loads >= 0


def test_the_faces_never_overlap_and_the_table_is_what_they_give():
    contact = solve_contact(UnitCrack(0.7))
    gaps = contact["gaps"] / contact["gaps"].max()
    assert gaps.min() > -1e-8
    touching = (gaps < 1e-8).mean(axis=0)
    assert touching[0] == 0
    assert 0.3 < touching[12] < 0.7
    assert touching[-1] > 0.8  # the rest are mid-side nodes, which stand a hair apart
    assert tables.contact_energy(0.7) == approx(contact["energy"], abs=2e-3)
