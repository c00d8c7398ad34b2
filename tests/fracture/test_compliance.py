import math

import make_tables
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import E, rod

import fesolve
from fesolve.fracture import tables
from fesolve.fracture.compliance import solved_crack
from fesolve.fracture.unit_crack import UnitCrack
from fesolve.validation.example import COMPLIANCES

R = 0.01


def solved(relative_depth, model="solid", bore=0.0, **crack):
    case = rod(bore=bore, crack=[{"position": 0.2, "depth": 2 * R * relative_depth, **crack}])
    return fesolve.compliance(case, model=model).cracks[0]


@pytest.mark.parametrize("model", ["solid", "beam"])
@pytest.mark.parametrize("depth", COMPLIANCES)
def test_the_reference_table(model, depth):
    c = np.array(solved(depth, model).matrix) * E * R
    found = (c[2, 2], -c[2, 4] * R, c[4, 4] * R**2, c[3, 3] * R**2, c[5, 5] * R**2)
    for value, expected in zip(found, COMPLIANCES[depth]):
        assert value == approx(expected, rel=0.03 if depth == 0.7 or expected < 0.01 else 0.02)


def test_stress_intensities_release_the_energy_of_the_compliance():
    """Irwin: ½ dc/da = ∫ G dy along a straight front, for bending and for torsion."""
    crack, step = solved(0.4), 1e-3
    more, less = (np.array(solved(0.4 + d, "beam").matrix) for d in (step, -step))
    k = np.array([[p.k1, p.k2, p.k3] for p in crack.stress_intensity])
    rate = np.array([0.91, 0.91, 1.3]) @ (k**2).mean(axis=0) / E * 2 * R * math.sqrt(1 - 0.2**2)
    assert rate[[4, 5]] == approx(((more - less) / (8 * R * step)).diagonal()[[4, 5]], rel=0.08)


@given(st.floats(1e-4, 1.6), st.floats(0, 0.8), st.floats(0, 0.49))
def test_tabled_matrices_are_symmetric_semi_definite_and_grow(depth, bore, nu):
    c, deeper = (tables.straight_crack(UnitCrack(a, bore, nu)) for a in (depth, 1.05 * depth))
    assert (c == c.T).all()
    assert np.linalg.eigvalsh(c / np.sqrt(np.outer(c.diagonal(), c.diagonal()))).min() >= 0
    assert (deeper.diagonal() > c.diagonal()).all()


def test_a_point_between_the_table_entries():
    unit = UnitCrack(0.7, 0.56, 0.24)
    assert tables.straight_crack(unit) == approx(solved_crack(unit, 0)["matrix"], rel=0.02)


def test_table_entries_are_what_the_script_makes():
    nu, *terms = make_tables.crack_rows(0.0, 0.6)[1]
    assert tables.straight_crack(UnitCrack(0.6, 0.0, nu)).diagonal() == approx(terms[:6], rel=5e-3)


@pytest.mark.parametrize(
    ("depth", "weak", "strong", "cross"),
    [
        (0.2, 0.45432, 0.029842, 0.095107),
        (0.6, 5.9445, 1.5520, 2.3926),
        (1.0, 24.474, 16.545, 14.954),
    ],
)
def test_strip_integrals_of_nahvi_and_silani(depth, weak, strong, cross):
    def strips(name):
        case = rod(crack=[{"position": 0.2, "depth": depth * R}], beam={"crack_compliance": name})
        c = np.array(fesolve.compliance(case, model="beam").cracks[0].matrix)
        return np.array([c[4, 4], c[3, 3], abs(c[3, 4])]) * math.pi * E * R**3 / 0.91

    assert strips("strip") == approx([weak, strong, 0], rel=1e-3)
    assert strips("nahvi-silani") == approx([weak, strong / 2, cross], rel=1e-3)


def test_strip_theory_refuses_a_crack_past_the_radius():
    with pytest.raises(fesolve.OutOfReach, match=r"crack.0.depth.*past the radius"):
        solved(0.6, "lumped")
