"""Where to measure, and the smallest crack that is found."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import bearings, pins, rigidity, rod

import fesolve
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.identify import Conditions, by_search, set_up
from fesolve.diagnosis.planning.limits import BEARING_ERROR, _with_other_bearings, detectable_depth
from fesolve.diagnosis.planning.modes import TappedModes
from fesolve.diagnosis.planning.placement import place_sensors, place_tap
from fesolve.signals.tables import Measured

LENGTH = 1.0
SHAFT = rod(LENGTH, support=pins(0, LENGTH), orientation="horizontal")


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    result = fesolve.plan(SHAFT, sensors=2, modes=8, places=4, output=folder)
    assert fesolve.load(folder) == result
    return result


def test_a_pinned_shaft_s_modes_and_speeds_are_those_of_the_closed_form(planned):
    mass_per_length = fesolve.check(SHAFT).mass_kg / LENGTH
    first_hz = np.pi / 2 / LENGTH**2 * np.sqrt(rigidity() / mass_per_length)
    numbers = np.repeat([1, 2, 3, 4], 2)
    assert [mode.frequency_hz for mode in planned.modes] == approx(first_hz * numbers**2, rel=0.01)
    at_sensors = np.sin(np.pi * np.outer(numbers, [own.position_m for own in planned.sensors]))
    assert [m.at_sensors for m in planned.modes] == approx(np.abs(at_sensors).max(axis=1), abs=0.02)
    assert min(mode.at_sensors for mode in planned.modes) > 0.7
    half_critical = 60 * first_hz / 2
    speeds = [speed.speed_rpm for speed in planned.speeds[:2]]
    assert speeds == approx([0.9 * half_critical, 1.1 * half_critical], rel=0.01)


def test_a_symmetric_rotor_has_a_symmetric_curve(planned):
    depths = [place.depth_m for place in planned.detectable]
    assert depths == approx(depths[::-1], rel=0.07)


def test_the_diagnosis_finds_a_crack_at_the_limit_and_misses_one_of_half_that(planned):
    """At a true rate of 90 %, fewer than 6 of 8 would be found once in 26 draws."""
    place = planned.detectable[1]
    rows = [Measured("", mode.frequency_hz, mode.frequency_hz) for mode in planned.modes]
    problem, evidence = set_up(
        Domain.of(SHAFT), rows, Conditions(0, False, 5e-4, False, False, False)
    )
    random = np.random.default_rng(0)

    def found(depth, trials):
        shifts = problem.predicted(Cracks.of(place.position_m, depth))[evidence.columns]
        count = 0
        for noisy in shifts + 5e-4 * random.standard_normal((trials, len(rows))):
            table = [Measured("", row.intact, row.intact * (1 - s)) for row, s in zip(rows, noisy)]
            own = evidence.for_rows(table)
            count += (
                by_search(problem.with_evidence(own), own, "fit", 0, 1).judgement.verdict
                == "cracked"
            )
        return count

    assert found(place.relative_depth, trials=8) >= 6
    assert found(place.relative_depth / 2, trials=3) == 0


def test_a_quarter_of_the_noise_finds_a_crack_of_about_half_the_depth():
    """A shallow crack's shifts grow as its depth to a power of 2 to 2.5."""
    noisy, quiet = (detectable_depth(SHAFT, 0.3, noise) for noise in (8e-4, 2e-4))
    assert 4 ** (-1 / 1.8) < quiet / noisy < 4 ** (-1 / 2.7)


def test_an_uncalibrated_rotor_is_rehearsed_on_stiffer_and_softer_bearings():
    """A stubby shaft on soft springs bounces at √(2k/m)."""
    case = rod(0.2, 0.06, support=bearings(0, 0.2, kxx=1e5, kyy=1e5))
    bounce = np.sqrt(2e5 / fesolve.check(case).mass_kg) / (2 * np.pi)
    rows = [Measured("", bounce, bounce, kind="bending")] * 2
    _, evidence = set_up(Domain.of(case), rows, Conditions(0, False, None, False, False, False))
    pairs = [sorted(row.intact for row in table) for table in _with_other_bearings(evidence)]
    softer, stiffer = bounce * np.exp(np.array([-BEARING_ERROR, BEARING_ERROR]) / 2)
    assert len(pairs) == 8
    assert [np.min(pairs), np.max(pairs)] == approx([softer, stiffer], rel=2e-3)
    for expected in ([softer, softer], [stiffer, stiffer], [softer, stiffer]):
        assert approx(expected, rel=2e-3) in pairs


@given(st.integers(2, 6), st.integers(1, 5))
def test_no_sine_is_left_on_the_nodes_of_all_sensors_or_of_the_tap(modes, sensors):
    z = np.linspace(0, 1, 61)
    shapes = np.sin(np.pi * np.outer(np.arange(1, modes + 1), z))
    sines = TappedModes(list(range(modes)), np.ones(modes), z, shapes)
    is_free = z > 0.05
    chosen = place_sensors(sines, is_free, sensors)
    assert len(set(chosen)) == sensors and is_free[chosen].all()
    assert np.abs(shapes[:, chosen]).max(axis=1).min() > 0.2
    # At z = 1/(n + 1) the weakest of n sines has sin(π/(n + 1)), and no place does better.
    best = np.sin(np.pi / (modes + 1))
    assert 0.85 * best < np.abs(shapes[:, place_tap(sines, is_free)]).min() < best + 1e-9


@pytest.mark.parametrize(
    "options", [{"sensors": 0}, {"noise": 5}, {"modes": 2}, {"fastest": 0}, {"places": 1000}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(fesolve.InputError, match=next(iter(options))):
        fesolve.plan(SHAFT, **options)
