"""Roots that do not vibrate, and iterations that do not converge, are called so."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors import RHO, pins, rigidity, rod, span

import fesolve
from fesolve.analysis.modal import roots
from fesolve.analysis.periodic import stepper

LENGTH, RADIUS, GAP, DENSITY = 0.9, 0.01, 1e-4, 900


def in_a_narrow_gap(viscosity=0.05, **tables):
    oil = {
        "density": DENSITY,
        "dynamic_viscosity": viscosity,
        "sound_speed": 1400,
        "vessel_diameter": 2 * (RADIUS + GAP),
        "surface": 0,
        "floor": LENGTH,
        "lid": True,
        "model": "strip",
    }
    return rod(LENGTH, support=pins(0, LENGTH), fluid=oil, **tables)


def film_damping(viscosity):
    """Per length, of a long squeeze film: 12πμ(R/h)³, with R at the middle of the gap."""
    return 12 * math.pi * viscosity * ((RADIUS + GAP / 2) / GAP) ** 3


def is_called_so(result):
    return any("overdamped" in warning for warning in result.warnings)


def test_a_shaft_in_a_squeeze_film_creeps_at_its_stiffness_over_the_damping():
    result = fesolve.modal(in_a_narrow_gap(), model="beam", modes=2)
    assert result.modes[-1].kind == "rigid"
    assert is_called_so(result)
    rates = [root.decay_rate_per_s for root in result.overdamped[:4]]
    exact = rigidity() * (np.array([1, 1, 2, 2]) * math.pi / LENGTH) ** 4 / film_damping(0.05)
    assert rates == approx(exact, rel=0.01)


@pytest.mark.parametrize("ratio", [0.5, 0.9])
def test_a_mode_that_is_nearly_overdamped_is_still_found(ratio):
    """At low frequency the film's mass is 6/5 of the inviscid ρπR³/h.

    The thin-film forms are good to about h/R, which is 1 %, and hold less well as ωh²/ν nears 10.
    """
    mass = math.pi * RADIUS**2 * (RHO + 1.2 * DENSITY * (RADIUS + 1.5 * GAP) / GAP)
    omega = (math.pi / LENGTH) ** 2 * math.sqrt(rigidity() / mass)
    case = in_a_narrow_gap(2 * ratio * omega * mass / film_damping(1))
    first = next(m for m in fesolve.modal(case, model="beam", modes=2).modes if m.kind != "rigid")
    assert first.damping_ratio == approx(ratio, rel=0.02)


@pytest.mark.parametrize(
    "crack", [[], [{"position": 0.4, "depth": 0.005}]], ids=["intact", "cracked"]
)
def test_every_analysis_copes_when_no_mode_vibrates(crack):
    case = in_a_narrow_gap(crack=crack)
    shaken = in_a_narrow_gap(
        crack=crack, unbalance=[{"position": 0.4, "magnitude": 1e-5}], harmonic=span(5, 50, 3)
    )
    assert is_called_so(fesolve.modal(case, model="beam", speed="10 Hz", modes=1))
    assert is_called_so(fesolve.campbell(case, points=2, modes=1))
    assert is_called_so(fesolve.run(shaken, model="beam", modes=1))
    assert is_called_so(fesolve.harmonic(shaken, model="lumped"))
    assert fesolve.orbit(shaken, speed="10 Hz").stable


def test_a_heavy_damper_leaves_the_two_real_roots_of_one_mass():
    m, c, k = 2.0, 5000.0, 3e5
    case = fesolve.Case(lumped={"mass": m, "damping": c, "stiffness": k})
    result = fesolve.modal(case)
    assert not result.modes
    rates = [root.decay_rate_per_s for root in result.overdamped]
    assert rates == approx(np.repeat(np.sort(-np.roots([m, c, k])), 2))
    cracked = fesolve.load_case("shravankumar-2dof", {"lumped.damping": c})
    assert is_called_so(fesolve.campbell(cracked, points=2))


def test_a_root_that_does_not_converge_is_not_called_overdamped(monkeypatch):
    monkeypatch.setattr(roots, "SETTLED", 0.0)
    monkeypatch.setattr(roots, "MAX_NEWTON_STEPS", 2)
    result = fesolve.modal(in_a_narrow_gap(1e-6), model="lumped", modes=2, references=False)
    assert any("did not converge" in warning for warning in result.warnings)
    assert not result.overdamped


def test_a_time_step_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(stepper, "MAX_NEWTON_STEPS", 1)
    case = fesolve.load_case("shravankumar-2dof", {"lumped.weight_dominant": False})
    with pytest.raises(fesolve.SolverError, match="did not converge within a time step"):
        fesolve.orbit(case, speed="150 rad/s", integrate=True)
