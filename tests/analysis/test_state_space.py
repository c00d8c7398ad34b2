"""The passive fit of a liquid's drag, against impedances that are known in closed form."""

import numpy as np
import pytest
from pytest import approx

from fesolve.analysis.periodic.state_space import passive_fit
from fesolve.elements.liquid.impedance import Impedance

LOW, HIGH = 10.0, 3000.0  # rad/s
BAND = 1j * np.geomspace(LOW, HIGH, 41)


def impedance(laws, rows):
    """The sum of law(s) g gᵀ over the laws and their rows g."""
    rows = np.array(rows, dtype=float)
    none = rows[:0]
    return Impedance(
        none, none, rows, lambda s, _: np.zeros(0, complex), lambda s, _: np.array(laws(s))
    )


def test_a_damper_and_a_mass_are_found_exactly():
    fit = passive_fit(impedance(lambda s: [7 + 0.3 * s], [[1]]), LOW, HIGH)
    assert (fit.damping.item(), fit.mass.item()) == approx((7, 0.3), rel=1e-8)
    assert np.abs(fit.dragged_masses).max() < 1e-8


@pytest.mark.parametrize(
    "law",
    [
        np.sqrt,
        lambda s: 1 + np.sqrt(s / 50) + s / 450,
        lambda s: np.sqrt(s) / np.tanh(np.sqrt(s / 200)),
    ],
    ids=["Stokes's plate", "Stokes's sphere", "a sheared film"],
)
def test_viscous_drags_are_met_across_the_band(law):
    """A peak's height goes with the real part, so that is held on its own too."""
    fit = passive_fit(impedance(lambda s: [law(s)], [[1]]), LOW, HIGH)
    found = np.array([fit(s).item() for s in BAND])
    assert found == approx(law(BAND), rel=0.02)
    assert found.real == approx(law(BAND).real, rel=0.02)


def test_coupled_coordinates_keep_their_cross_terms():
    drag = impedance(lambda s: [np.sqrt(s), 20 + 0j], [[1, 0.5, 0], [0.2, -1, 1]])
    fit = passive_fit(drag, LOW, HIGH)
    for s in BAND:
        assert np.linalg.norm(fit(s) - drag(s)) < 0.01 * np.linalg.norm(drag(s))


def test_the_fit_never_feeds_a_motion_even_if_its_data_do():
    """Passive means that Z + Zᴴ has no negative eigenvalue, also far outside the band."""
    drag = impedance(lambda s: [np.sqrt(s), -5 - s / (1 + s / 100)], [[1, 0.5], [0.2, -1]])
    assert np.linalg.eigvalsh(drag(100j).real).min() < 0
    fit = passive_fit(drag, LOW, HIGH)
    for s in 1j * np.geomspace(1e-3, 1e8, 60):
        Z = fit(s)
        assert np.linalg.eigvalsh(Z + Z.conj().T).min() >= -1e-12 * np.abs(Z).max()
