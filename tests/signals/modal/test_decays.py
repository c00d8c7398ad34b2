"""Modes from free decays. The expected values are those from which the records are simulated."""

import numpy as np
import pytest
import tap_trials as trials
from pytest import approx
from scipy.integrate import solve_ivp
from tap_trials import RATE, Oscillator, Trial

import fesolve


def tap(path, modes, seed=0, noise=0.002):
    """Two seconds after a tap at 0.1 s, so that a bin is 0.5 Hz wide."""
    random, t = np.random.default_rng(seed), np.arange(-400, 8000) / 4000
    decay = sum(
        size * np.exp(-zeta * 2 * np.pi * hz * t.clip(0)) * np.sin(2 * np.pi * hz * t)
        for hz, zeta, size in modes
    )
    values = decay * (t > 0) + noise * random.standard_normal(len(t))
    np.savetxt(path, np.transpose([t, values]), "%.8g", ",", header="time,tip [g]", comments="")
    return path


@pytest.mark.parametrize("seed", range(3))
def test_a_tap_gives_frequencies_well_inside_a_bin(tmp_path, seed):
    intact, cracked = [12.75, 106.6, 316.7], [12.6, 12.73, 105.4, 106.45, 313.0, 316.2]
    before = tap(tmp_path / "a.csv", [(hz, 0.004, 1) for hz in intact], seed)
    after = tap(tmp_path / "b.csv", [(hz, 0.004, 0.5) for hz in cracked], seed + 10)
    fesolve.spectrum(after, tap=True, baseline=before, table=tmp_path / "table.csv")
    table = np.loadtxt(tmp_path / "table.csv", delimiter=",", skiprows=1)
    assert table[:, 0] == approx(np.repeat(intact, 2), abs=0.005)
    assert table[:, 1] == approx(cracked, abs=0.025)
    assert (np.abs(table[:, 1] - cracked) < 6 * table[:, 2]).all()


def test_noise_has_no_natural_frequency(tmp_path):
    result = fesolve.spectrum(tap(tmp_path / "a.csv", []), tap=True)
    assert result.frequencies == []
    assert "no resonance" in result.warnings[0]


def test_several_taps_and_mains_hum(tmp_path):
    t = np.arange(16_000) / 4000
    modes = np.array([[131.3], [133.9], [421.7]])
    taps = [
        size
        * (t > at)
        * (
            np.exp(-0.002 * 2 * np.pi * modes * (t - at).clip(0))
            * np.sin(2 * np.pi * modes * (t - at))
        ).sum(axis=0)
        for at, size in ((0.1, 0.7), (1.13, 1), (2.21, 0.8))
    ]
    values = (
        sum(taps)
        + 0.02 * np.sin(100 * np.pi * t)
        + 1e-3 * np.random.default_rng(0).standard_normal(len(t))
    )
    np.savetxt(
        tmp_path / "a.csv",
        np.transpose([t, values]),
        "%.8g",
        ",",
        header="time [s],tip [g]",
        comments="",
    )
    result = fesolve.spectrum(tmp_path / "a.csv", tap=True)
    assert [mode.frequency_hz for mode in result.frequencies] == approx(modes[:, 0], abs=0.02)
    assert "mains hum" in result.warnings[0]


def simulated(modes, seconds=2.0, noise=1e-3, seed=0):
    oscillators = [Oscillator(hz, zeta, np.atleast_1d(shape)) for hz, zeta, shape in modes]
    return trials.record(Trial(oscillators, int(seconds * RATE), noise, "white", seed))


def saved(path, values):
    names = ",".join(f"a{k} [g]" for k in range(values.shape[1]))
    columns = np.column_stack([np.arange(len(values)) / RATE, values])
    np.savetxt(path, columns, "%.10g", ",", header=f"time [s],{names}", comments="")
    return path


@pytest.mark.parametrize(
    ("cubic", "bilinear", "drag"), [(-0.008, 0, 0), (0, -0.005, 0), (0, 0, 0.004)]
)
def test_a_mode_that_drifts_with_amplitude_is_no_pair(tmp_path, cubic, bilinear, drag):
    hz = 100.7
    zeta = 0.003

    def rates(_, state):
        x, v = state
        return [v, -x - 2 * zeta * v - cubic * x**3 - bilinear * x * abs(x) - drag * v * abs(v)]

    angles = 2 * np.pi * hz * np.arange(6000) / RATE
    motion = solve_ivp(rates, angles[[0, -1]], [0, 1], "LSODA", angles, rtol=1e-7, atol=1e-8).y[0]
    values = np.pad(motion, (100, 0)) + 3e-4 * np.random.default_rng(0).standard_normal(6100)
    (mode,) = fesolve.spectrum(saved(tmp_path / "a.csv", values[:, None]), tap=True).frequencies
    assert abs(mode.frequency_hz - hz) < 3 * mode.sigma_hz < 0.1
    assert abs(mode.damping_ratio - zeta) < 3 * mode.sigma_damping_ratio
    # By averaging, the frequency at unit amplitude is off by 3/8 of x³'s factor, 4/3π of x|x|'s.
    assert mode.drift_hz == approx(hz * (3 / 8 * cubic + 4 / (3 * np.pi) * bilinear), abs=0.04)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_pair_one_half_power_width_apart_is_parted(sign):
    found = trials.fit(simulated([(200.0, 0.005, 1.0), (202.0, 0.005, 0.6 * sign)], noise=0.01))
    assert [mode.hz for mode in found] == approx([200, 202], abs=0.03)


def test_well_damped_modes_beside_a_sharp_one_and_a_long_quiet_tail():
    modes = [(90.0, 0.001, 1.0), (610.0, 0.03, 1.0), (640.0, 0.004, 1.0), (1300.0, 0.05, 1.0)]
    found = trials.fit(simulated(modes, seconds=20))
    assert len(found) == len(modes)
    for mode, (hz, zeta, _) in zip(found, modes):
        assert abs(mode.hz - hz * np.sqrt(1 - zeta**2)) < 4 * mode.sigma_hz < 0.2 * zeta * hz
        assert mode.damping_ratio == approx(zeta, rel=0.03)


@pytest.mark.parametrize("colour", trials.COLOURS)
def test_coloured_noise_has_no_mode(colour):
    assert trials.fit(trials.make_noise(colour, 5000, 2, np.random.default_rng(5))) == []


def test_every_channel_counts_and_gives_the_shape(tmp_path):
    values = simulated([(120.0, 0.004, [0, 1, -0.5]), (310.0, 0.004, [0, 0, 0.3])])
    result = fesolve.spectrum(saved(tmp_path / "a.csv", values), tap=True, output=tmp_path / "out")
    assert [mode.frequency_hz for mode in result.frequencies] == approx([120, 310], abs=0.01)
    first = [point for point in result.mode_shapes if point.mode == 1]
    assert [point.amplitude for point in first] == approx([0, 1, 0.5], abs=0.002)
    assert abs(first[2].phase_deg) == approx(180, abs=0.5)
    stable = [pole.frequency_hz for pole in result.stabilisation if pole.is_stable]
    assert sum(abs(hz - 120) < 0.1 for hz in stable) >= 8
    assert fesolve.load(tmp_path / "out").frequencies == result.frequencies
    assert "Stabilisation diagram" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_shift_between_taps_is_no_pair(tmp_path):
    """As when an accelerometer's own mass has been moved."""
    files = [
        saved(tmp_path / f"{k}.csv", simulated([(hz, 0.003, 1.0)], seed=k))
        for k, hz in enumerate([170.0, 170.3, 170.6])
    ]
    result = fesolve.spectrum(files, tap=True)
    (mode,) = result.frequencies
    assert mode.frequency_hz == approx(170.3, abs=0.1)
    assert mode.sigma_hz > 0.15
    assert any("from tap to tap" in warning for warning in result.warnings)


def test_rounding_in_a_record_without_noise_is_no_mode():
    values = simulated([(87.0, 0.02, 1.0), (241.0, 0.02, 0.6)], noise=1e-9).round(2)
    assert [mode.hz for mode in trials.fit(values)] == approx([87, 241], rel=1e-3)


def test_dry_friction_is_no_pair():
    """It takes the same amplitude away in each cycle, so that the envelope falls to zero."""
    time = np.maximum(np.arange(8192) - 200, 0) / RATE
    envelope = 1.3 * np.exp(-0.76 * time) - 0.3
    noise = 1e-3 * np.random.default_rng(0).standard_normal(len(time))
    values = envelope.clip(0) * np.sin(2 * np.pi * 60.5 * time) + noise
    assert [mode.hz for mode in trials.fit(values[:, None])] == approx([60.5], abs=0.02)


def test_a_clipped_tap_is_fitted_from_where_the_clipping_ends(tmp_path):
    values = simulated([(130.0, 0.004, 1.0)]).clip(-0.5, 0.5)
    result = fesolve.spectrum(saved(tmp_path / "a.csv", values), tap=True)
    (mode,) = result.frequencies
    assert (mode.frequency_hz, mode.damping_ratio) == approx((130, 0.004), rel=0.005)
    assert [tap.fault for tap in result.taps] == ["overload"]
