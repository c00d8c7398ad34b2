"""`calibrate` gives back the values from which its data were simulated."""

import json

import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from rotors import bearings, hz, pins, rod

import fesolve
from fesolve.diagnosis.calibration.frequency_fit import likeliest
from fesolve.diagnosis.calibration.keys import Calibrated, with_numbers
from fesolve.diagnosis.calibration.pairing import Labels, likely_pairings
from fesolve.signals.tables import Measured

MODULUS = "material.youngs_modulus"
DISC = [{"position": 0.25, "mass": 2, "diametral_inertia": 0.002, "polar_inertia": 0.004}]
DRAWN = rod(0.7, disc=DISC, support=bearings(0, 0.6, kxx=2e6, kyy=2e6, cxx=100, cyy=100))
PINNED = rod(0.7, support=pins(0, 0.7))


def table_of(case, path, pick=slice(8)):
    found = hz(fesolve.modal(case, model="beam", modes=10), "bending")[pick]
    np.savetxt(path, found, header="intact_hz", comments="")
    return path


def assert_found(result, truth, rel):
    assert [own.value for own in result.parameters] == approx(list(truth.values()), rel=rel)
    for own in result.parameters:
        assert own.interval[0] <= truth[own.key] <= own.interval[1]


def test_a_model_far_off_is_fitted_and_saved(tmp_path, command):
    truth = {MODULUS: 1.2e11, "support.0.kxx": 1e6, "support.0.kyy": 1e6}
    table = table_of(DRAWN.with_values(truth), tmp_path / "t.csv", slice(0, 8, 2))
    (tmp_path / "drawn.toml").write_text(tomli_w.dumps(DRAWN.to_dict()))
    done = command("calibrate", "drawn.toml", table, "--free", *truth, "--save", "c.toml", "--json")
    result = fesolve.Result.model_validate(json.loads(done.stdout))
    assert_found(result, truth, rel=0.01)

    saved = fesolve.load_case(tmp_path / "c.toml")
    assert Calibrated.of(saved).keys == list(truth)
    assert Calibrated.of(saved.with_values({MODULUS: 2e11})).stale == [MODULUS]


def test_modulus_and_density_are_known_only_as_their_ratio(tmp_path):
    """A pinned rod's frequencies go as √(E/ρ)."""
    lighter = PINNED.with_values({"material.density": 6000})
    table = table_of(lighter, tmp_path / "t.csv", slice(4))
    result = fesolve.calibrate(PINNED, table, free=[MODULUS, "material.density"])
    modulus, density = (own.value for own in result.parameters)
    assert modulus / density == approx(PINNED.material.youngs_modulus / 6000, rel=1e-3)
    assert result.inseparable == [[MODULUS, "material.density"]]


def test_an_frf_gives_stiffness_and_damping(tmp_path):
    truth = {"support.0.kxx": 1.5e6, "support.0.cxx": 200}
    real = DRAWN.with_values(truth)
    modes = [own for own in fesolve.modal(real, model="beam").modes if own.kind == "bending"]
    even = np.arange(0, 400, 0.25)
    values = 0
    for mode in modes[::2]:  # those along x, which is the softer plane
        zeta = mode.damping_ratio
        undamped = mode.frequency_hz / np.sqrt(1 - zeta**2)
        values += 1e-3 / (undamped**2 - even**2 + 2j * zeta * undamped * even)
    header = "frequency [Hz],real [m/N],imag [m/N]"
    lines = np.column_stack([even, values.real, values.imag])
    np.savetxt(tmp_path / "frf.csv", lines, delimiter=",", header=header, comments="")
    assert_found(fesolve.calibrate(DRAWN, tmp_path / "frf.csv", free=list(truth)), truth, rel=0.05)


def test_a_whirl_over_speed_gives_the_modulus(tmp_path):
    drawn = DRAWN.with_values({"unbalance.0": {"position": 0.25, "magnitude": 2e-5}})
    speeds = {"speed": "1500 rpm", "stop": "4500 rpm", "points": 14, "turns": 4, "samples": 32}
    real = drawn.with_values({MODULUS: 1.6e11})
    records = fesolve.orbit(real, record=tmp_path / "run.csv", noise=0.01, **speeds).records
    assert_found(fesolve.calibrate(drawn, records, free=MODULUS), {MODULUS: 1.6e11}, rel=0.005)


@pytest.mark.parametrize(
    ("key", "words"),
    [("support.0.kxy", "first guess"), ("material.young", "unknown key"), ("mesh.size", "setting")],
)
def test_a_key_without_a_number_is_refused(key, words):
    with pytest.raises(fesolve.InputError, match=words):
        fesolve.calibrate(DRAWN, "unread.csv", free=key)


def test_an_angle_and_a_parts_own_material_can_be_varied():
    case = DRAWN.with_values({"crack.0": {"position": 0.4, "depth": 0.005, "angle": "30 deg"}})
    changed = with_numbers(case, {"crack.0.angle": 0.7, "shaft.0.material.density": 7000})
    assert (changed.crack[0].angle, changed.shaft[0].material.density) == (0.7, 7000)
    assert changed.material == case.material


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(0.75, 1.25), st.permutations(range(5)))
def test_modes_are_paired_under_any_common_factor(factor, order):
    model_hz = np.array([100.0, 118, 160, 175, 260, 410])
    labels = Labels(["bending"] * 6, [None] * 6, np.arange(6), np.zeros(6))
    rows = [Measured("", factor * model_hz[j], 0) for j in order]
    (_, chosen), *_ = likely_pairings(rows, labels, np.log(model_hz), np.full((6, 6), 0.2**2))
    assert chosen.tolist() == order


def test_a_fit_that_starts_beside_zero_does_not_stall():
    """With r = 10 (u − 2), the least of r² + u² is at 200/101."""
    found = likeliest(lambda points: 10 * (points - 2), np.array([1e-9]))
    assert found.point == approx([200 / 101], rel=1e-3)


def test_a_damping_that_is_wrong_and_not_free_widens_the_intervals(tmp_path):
    damped = rod(0.7, disc=DISC, support=bearings(0, 0.6, kxx=1e6, kyy=1e6, cxx=400, cyy=400))
    dampings = {f"support.{k}.{name}": 500 for k in (0, 1) for name in ("cxx", "cyy")}
    truth = {MODULUS: 1.9e11}
    table = table_of(damped.with_values(truth | dampings), tmp_path / "t.csv", slice(6))
    result = fesolve.calibrate(damped, table, free=list(truth))
    assert result.fit == "good"
    assert_found(result, truth, rel=0.02)


def test_freeing_one_plane_of_a_round_bearing_is_warned_of(tmp_path):
    table = table_of(DRAWN, tmp_path / "t.csv", slice(0, 8, 2))
    result = fesolve.calibrate(DRAWN, table, free="support.0.kxx")
    assert any("support.0.kyy is not" in warning for warning in result.warnings)


def test_steady_speeds_between_close_resonances_do_not_trap_the_fit(tmp_path):
    """The misfit has a valley for each way of matching the peaks with the modes along x and y."""

    def on_pedestals(kxx, kyy):
        pedestal = {"mass": 15, "kxx": kxx, "kyy": kyy, "cxx": 2000, "cyy": 1500}
        supports = bearings(0.04, 0.96, kxx=2e7, kyy=2e7, cxx=4000, cyy=4000, pedestal=pedestal)
        discs = [
            {"position": 0.42, "mass": 25, "diametral_inertia": 0.12, "polar_inertia": 0.24},
            {"position": 0.75, "mass": 10, "diametral_inertia": 0.03, "polar_inertia": 0.06},
        ]
        unbalance = [{"position": 0.42, "eccentricity": 15e-6}]
        harmonic = {"start": 0, "stop": "100 Hz", "probe": 0.55}
        return rod(1.0, 0.035, disc=discs, support=supports, unbalance=unbalance, harmonic=harmonic)

    speeds = {"speed": "600 rpm", "stop": "3000 rpm", "points": 16}
    records = fesolve.orbit(on_pedestals(5e6, 2e6), **speeds, record=tmp_path / "r.csv").records
    free = [f"support.0.pedestal.{name}=support.1.pedestal.{name}" for name in ("kxx", "kyy")]
    result = fesolve.calibrate(on_pedestals(8e6, 3e6), records, free=free)
    assert [own.value for own in result.parameters] == approx([5e6, 5e6, 2e6, 2e6], rel=0.01)
