"""The rows of Shravankumar 2014 that reproduce, and records with every flaw at once."""

import numpy as np
import pytest
from orbit_trials import (
    LOSS,
    ORDERS,
    SAG,
    SHAFT,
    C,
    K,
    M,
    beam_trial,
    laval_trial,
    laval_whirls,
    write_records,
)
from pytest import approx

import fesolve
from fesolve.diagnosis.orbits import regression, trial_fit
from fesolve.diagnosis.orbits.machine import Machine
from fesolve.diagnosis.orbits.regression import Regression
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.models.laval.shravankumar import force_coefficients

TWO = Machine.of_one_mass(M, K, SAG)
RANGES = [(30, 132), (135, 190), (210, 390), (410, 600)]
SWITCHING = ("switching",)


@pytest.mark.parametrize("form", ["stiffness", "force"])
@pytest.mark.parametrize("ends", RANGES)
def test_the_closed_form_comes_back_exactly(ends, form):
    speeds = np.linspace(*ends, 12)
    values = laval_whirls(speeds[:, None], angle=2.0)
    fit = Regression(TWO, Whirls(speeds, ORDERS, values, np.zeros(values.shape)), fits_bow=False)
    found = fit.force_form(SWITCHING) if form == "force" else fit.stiffness_form(SWITCHING)
    estimates = [found.rotor.damping, found.rotor.unbalance, found.loss, found.angle]
    assert [estimate.value for estimate in estimates] == approx(
        [C, M * (4e-6 + 3e-6j), LOSS, 2], rel=1e-8
    )
    if form == "force":
        expected = LOSS * force_coefficients("switching", ORDERS) * np.exp(2j * ORDERS)
        assert [found.forces[n].value for n in ORDERS] == approx(expected, abs=1e-8 * LOSS)


def test_the_noise_of_equation_2_23_is_a_gain_error():
    speeds, random = np.arange(30.0, 132, 6), np.random.default_rng(0)
    theta = np.arange(1024) * np.pi / 32
    r = laval_whirls(speeds[:, None]) @ np.exp(1j * np.outer(ORDERS, theta))
    for offset, bias in ((0.5, -0.025), (0, 0)):
        noisy = r * (1 + (random.standard_normal(r.shape) - offset) * 0.05)
        values = np.array(
            [fesolve.full_spectrum(own.real, own.imag, theta, ORDERS) for own in noisy]
        )
        noise = (
            0.05
            * np.abs(r).std(axis=1, keepdims=True).clip(np.abs(r).mean(axis=1, keepdims=True))
            / 45
            + 0 * ORDERS
        )
        found = Regression(
            TWO, Whirls(speeds, ORDERS, values, noise), fits_bow=False
        ).stiffness_form(SWITCHING)
        assert found.loss.value / LOSS - 1 == approx(bias, abs=5e-3)
        assert found.rotor.damping.value == approx(C, rel=0.015)


def simulate(folder, case, **options):
    options = {
        "speed": "60 rad/s",
        "stop": "330 rad/s",
        "points": 7,
        "turns": 4,
        "samples": 256,
    } | options
    return fesolve.orbit(case, record=folder / "run.csv", **options).records


@pytest.mark.parametrize("domain", ["time", "frequency"])
def test_time_integrated_records(tmp_path, domain):
    case = fesolve.load_case("shravankumar-2dof", {"unbalance.0.eccentricity": "5 um"})
    records = simulate(tmp_path, case, integrate=True)
    result = fesolve.identify_orbits(records, mass="2 kg", stiffness=K, domain=domain)
    found = (result.stiffness_loss_n_per_m, result.damping_n_s_per_m, result.eccentricity_m)
    assert found == approx((LOSS, C, 5e-6), rel=1e-3)
    assert (result.verdict, result.breathing) == ("cracked", "switching")


def test_four_degrees_of_freedom(tmp_path):
    case = fesolve.load_case("shravankumar-4dof", {"crack.0.angle": "-50 deg"})
    records = simulate(tmp_path, case, stop="640 rad/s", bow="1 um")
    result = fesolve.identify_orbits(records, case=case)
    found = (
        result.stiffness_loss_n_per_m,
        result.slope_stiffness_loss_n_m_per_rad,
        result.damping_n_s_per_m,
    )
    assert found == approx((52165, 1175, 38), rel=1e-7)
    assert (result.crack_angle_deg, result.eccentricity_m, result.bow_m) == approx(
        (-50, 1e-7, 1e-6), rel=1e-6
    )


def test_the_condensation_of_the_thesis(tmp_path):
    """It drops the crack's moment, which adds 30 % when the static slope is negative."""
    records = simulate(tmp_path, "shravankumar-4dof", speed="30 rad/s", stop="224 rad/s")
    result = fesolve.identify_orbits(
        records, case="shravankumar-4dof", condensation="thesis", breathing="switching"
    )
    assert result.stiffness_loss_n_per_m == approx(67664, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_records_with_drift_bow_offset_and_noise(seed, tmp_path):
    result, loss, angle = laval_trial(seed, tmp_path)
    assert (result.verdict, result.fit) == ("cracked", "good")
    assert abs(loss) < min(0.02, 4 * result.standard_errors["stiffness_loss_n_per_m"] / LOSS)
    assert abs(angle) < 3
    assert result.bow_m == approx(1e-5, rel=0.02)
    intact = laval_trial(seed, tmp_path, 0.0)[0]
    assert (intact.verdict, intact.crack_angle_deg) == ("intact", None)
    assert intact.eccentricity_m == approx(5e-6, abs=3 * intact.standard_errors["eccentricity_m"])


@pytest.mark.parametrize("law", ["cosine", "open"])
def test_it_finds_the_law(tmp_path, law):
    records = write_records(
        tmp_path, lambda s: laval_whirls(s, angle=1, law=law), np.random.default_rng(0)
    )
    result = fesolve.identify_orbits(records, mass=M, stiffness=K)
    assert (result.breathing, result.stiffness_loss_n_per_m) == (law, approx(LOSS, rel=0.02))
    assert any("2X line alone" in warning for warning in result.warnings) == (law == "open")


@pytest.mark.parametrize("speeds", [(60, 110, 150, 180, 250, 330), (50, 100, 130, 165, 230, 350)])
@pytest.mark.parametrize("loss", [0, LOSS / 4])
def test_a_line_that_was_always_there_is_no_crack(tmp_path, loss, speeds):
    def healthy(speed):
        return laval_whirls(speed, law="open", angle=0.3) + 1e-6 * (ORDERS == 2)

    def later(speed):
        return healthy(speed) + laval_whirls(speed, loss, angle=2)

    random = np.random.default_rng(0)
    write_records(tmp_path / "before", healthy, random, speeds)
    records = write_records(tmp_path / "now", later, random)
    result = fesolve.identify_orbits(records, mass=M, stiffness=K, baseline=tmp_path / "before")
    assert result.verdict == ("cracked" if loss else "intact")
    assert result.stiffness_loss_n_per_m == approx(loss, abs=0.02 * LOSS)


def test_runout_is_no_crack_and_slow_roll_removes_it(tmp_path):
    def run(loss, **options):
        def whirls(speed):
            return laval_whirls(speed, loss) + 2e-6 * (np.abs(ORDERS) == 2) + 1e-6 * (ORDERS == 3)

        slow, *records = write_records(
            tmp_path, whirls, np.random.default_rng(0), (15, 110, 150, 180, 250)
        )
        return fesolve.identify_orbits(records, mass=M, stiffness=K, **dict.fromkeys(options, slow))

    assert run(0).verdict == "undetermined"
    assert run(0, slow_roll=True).verdict == "intact"
    assert run(LOSS, slow_roll=True).stiffness_loss_n_per_m == approx(LOSS, rel=0.02)


def test_one_speed_is_too_few_unless_there_is_no_bow(tmp_path, command):
    (record,) = write_records(tmp_path, laval_whirls, np.random.default_rng(0), (180,))
    arguments = ("identify", "orbits", record, "--mass", "2 kg", "--stiffness", K)
    assert "too few speeds" in command(*arguments, status=2).stderr
    assert "Verdict: cracked" in command(*arguments, "--no-bow", "-o", "out").stdout
    assert fesolve.load(tmp_path / "out").stiffness_loss_n_per_m == approx(LOSS, rel=0.02)


@pytest.mark.parametrize(("seed", "told"), [(0, False), (1, True)])
def test_the_depth_of_a_contact_crack(tmp_path, seed, told):
    result, z, depth = beam_trial(seed, tmp_path, told=told)
    (crack,) = result.cracks
    assert (result.verdict, result.breathing) == ("cracked", "contact")
    assert crack.relative_depth == approx(depth, abs=0.03)
    assert crack.position_interval_m[0] <= z <= crack.position_interval_m[1]
    assert (result.eccentricity_m, result.bow_m) == approx((5e-6, 5e-6), rel=0.05)


def test_an_intact_shaft(tmp_path):
    result = fesolve.identify_orbits(
        simulate(tmp_path, SHAFT, noise=0.05, bow="9 um", points=4), case=SHAFT
    )
    assert (result.verdict, result.cracks) == ("intact", [])


def test_a_regression_that_runs_out_of_steps_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(regression, "MOST_EVALUATIONS", 2)
    records = write_records(tmp_path, laval_whirls, np.random.default_rng(0))
    result = fesolve.identify_orbits(records, mass=M, stiffness=K)
    assert any("ran out of steps" in warning for warning in result.warnings)


def test_a_fit_on_the_shaft_that_runs_out_of_steps_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(trial_fit, "MOST_STEPS", 0)
    case = SHAFT.with_values({"crack.0": {"position": 0.3, "depth": 0.006}})
    records = simulate(tmp_path, case, points=2)
    result = fesolve.identify_orbits(records, case=case, breathing="open", between=(0.29, 0.31))
    assert any("ran out of steps" in warning for warning in result.warnings)
