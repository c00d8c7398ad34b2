"""Taps with a force, saved FRFs, and `frf`, against closed forms."""

import numpy as np
import pandas
import pytest
import record_formats as made
from pytest import approx

import fesolve

RATE = 4096.0
# A steel shaft on pins, slender enough to be Euler and Bernoulli's beam.
LENGTH = 1.0
DIAMETER = 0.01
LOSS = 0.01
BENDING = 210e9 * np.pi * DIAMETER**4 / 64
LINE_MASS = 7850 * np.pi * DIAMETER**2 / 4
ORDERS = np.arange(1, 5)
OMEGAS = (ORDERS * np.pi / LENGTH) ** 2 * np.sqrt(BENDING / LINE_MASS)
ZETA = LOSS / 2
HZ = OMEGAS * np.sqrt(1 - ZETA**2) / (2 * np.pi)
SENSORS = {"near": 0.15, "middle": 0.45, "far": 0.8}
STRUCK = 0.3


@pytest.fixture
def shaft(tmp_path):
    text = f"""
[material]
youngs_modulus = 210e9
poisson_ratio = 0.3
density = 7850
loss_factor = {LOSS}
[[shaft]]
length = {LENGTH}
diameter = {DIAMETER}
"""
    for z in (0.0, LENGTH):
        text += f'[[support]]\nposition = {z}\nkind = "pinned"\n'
    for name, z in SENSORS.items():
        text += f'[[sensor]]\nname = "{name}"\nposition = {z}\n'
    (tmp_path / "shaft.toml").write_text(text)
    return tmp_path / "shaft.toml"


def participation(at, to, orders=ORDERS):
    return 2 * np.sin(orders * np.pi * at) * np.sin(orders * np.pi * to) / (LINE_MASS * LENGTH)


def receptance(at, to, hz):
    """The sum over the first four modes, with viscous damping."""
    omega = 2 * np.pi * np.asarray(hz)[:, None]
    return (participation(at, to) / (OMEGAS**2 - omega**2 + 2j * ZETA * OMEGAS * omega)).sum(axis=1)


def hammer_record(path, hits, seconds, at=STRUCK, sensors=SENSORS, hammer="hammer", limit=np.inf):
    """Half-sine hits, each a time and a force, and the displacements that they cause."""
    count = int(seconds * RATE)
    time = np.arange(2**16) / RATE  # long enough for everything to die away
    force = sum(size * np.sin(np.pi * ((time - t) / 1.5e-3).clip(0, 1)) for t, size in hits)
    hz = np.fft.rfftfreq(len(time), 1 / RATE)
    random = np.random.default_rng(hits[0][1])
    columns = [time[:count], force[:count] + 0.01 * random.standard_normal(count)]
    for z in sensors.values():
        motion = np.fft.irfft(np.fft.rfft(force) * receptance(at, z, hz))[:count]
        columns.append((motion + 1e-7 * random.standard_normal(count)).clip(-limit, limit))
    header = ",".join(["time [s]", f"{hammer} [N]", *(f"{name} [m]" for name in sensors)])
    np.savetxt(path, np.transpose(columns), "%.10g", ",", header=header, comments="")
    return path


def complex_values(curve):
    return np.array(curve.amplitude) * np.exp(1j * np.radians(curve.phase_deg))


def test_h1_of_a_decay_that_is_cut_short_needs_no_window(tmp_path):
    """The first mode still has half of its amplitude at the end of each record."""
    files = [hammer_record(tmp_path / f"{size}.csv", [(0.05, size)], 1.0) for size in (40, 60)]
    result = fesolve.spectrum(files, tap=True)
    assert [mode.frequency_hz for mode in result.frequencies] == approx(HZ, rel=2e-4)
    assert [mode.damping_ratio for mode in result.frequencies] == approx([ZETA] * 4, rel=0.02)
    curve = result.frfs[0]
    assert (curve.kind, curve.unit, curve.taps) == ("receptance", "m/N", 2)
    exact = receptance(STRUCK, SENSORS["near"], curve.frequencies_hz)
    is_large = np.abs(exact) > 0.003 * np.abs(exact).max()
    assert complex_values(curve)[is_large] == approx(exact[is_large], rel=0.02)
    assert np.array(curve.h2_amplitude)[is_large] == approx(np.abs(exact[is_large]), rel=0.02)
    assert np.array(curve.coherence)[is_large].min() > 0.99


def test_double_hits_and_overloads_are_rejected_and_named(tmp_path):
    hits = [(0.1, 30), (4.1, 30), (4.13, 8), (8.1, 30), (12.1, 300)]
    record = hammer_record(tmp_path / "a.csv", hits, 16.0, limit=2e-3)
    result = fesolve.spectrum(record, tap=True)
    assert [tap.fault for tap in result.taps] == [None, "double hit", None, "overload"]
    assert [tap.is_used for tap in result.taps] == [True, False, True, False]
    assert any("double hit: the tap at 4.09" in warning for warning in result.warnings)
    assert [mode.frequency_hz for mode in result.frequencies] == approx(HZ, rel=2e-4)


def test_a_roving_hammer_gives_the_shape(tmp_path):
    places = [0.2, 0.4, 0.7]
    files = [
        hammer_record(
            tmp_path / f"{k}.csv", [(0.05, 30 + 20 * k)], 1.0, z, {"a": 0.15}, f"hammer {k}"
        )
        for k, z in enumerate(places)
    ]
    shape = [point for point in fesolve.spectrum(files, tap=True).mode_shapes if point.mode == 2]
    values = [point.amplitude * np.cos(np.radians(point.phase_deg)) for point in shape]
    exact = np.sin(2 * np.pi * np.array(places))
    assert np.array(values) / values[0] == approx(exact / exact[0], abs=0.01)


def roving_sensor_records(folder, places, has_force):
    files = []
    for k, z in enumerate(places):
        path = hammer_record(folder / f"{k}.csv", [(0.05, 30 + 20 * k)], 1.0, sensors={f"p{k}": z})
        if not has_force:
            table = pandas.read_csv(path)
            table.drop(columns=table.filter(like="hammer").columns).to_csv(path, index=False)
        files.append(path)
    return files


def test_a_roving_sensor_gives_the_shape_with_a_force_and_says_why_not_without(tmp_path):
    places = [0.2, 0.7]
    result = fesolve.spectrum(roving_sensor_records(tmp_path, places, has_force=True), tap=True)
    amplitudes = [point.amplitude for point in result.mode_shapes if point.mode == 1]
    exact = np.sin(np.pi * np.array(places))
    assert amplitudes == approx(exact / exact.max(), abs=0.01)
    assert not any("mode shapes" in warning for warning in result.warnings)

    result = fesolve.spectrum(roving_sensor_records(tmp_path, places, has_force=False), tap=True)
    assert result.frequencies and not result.mode_shapes


def test_shapes_match_the_model_in_any_plane(tmp_path, shaft):
    record = hammer_record(tmp_path / "a.csv", [(0.05, 50)], 1.0)
    modes = fesolve.spectrum(record, tap=True, case=shaft).frequencies
    assert [mode.model_frequency_hz for mode in modes] == approx(HZ, rel=0.003)
    assert min(mode.mac for mode in modes) > 0.999

    swapped = dict(zip(["middle", "near", "far"], SENSORS.values()))
    record = hammer_record(tmp_path / "b.csv", [(0.05, 50)], 1.0, sensors=swapped)
    assert fesolve.spectrum(record, tap=True, case=shaft).frequencies[0].mac < 0.9


def saved_frfs(path, hz):
    random = np.random.default_rng(0)
    functions = []
    for node, z in enumerate(SENSORS.values(), start=2):
        values = -((2 * np.pi * hz) ** 2) * receptance(STRUCK, z, hz)
        values += 0.02 * (random.standard_normal(len(hz)) + 1j * random.standard_normal(len(hz)))
        header = {"response": (node, 1), "reference": (1, 1), "kinds": (12, 13), "function_type": 4}
        spacing = hz[1] - hz[0]
        functions.append(
            made.Function(values, start=hz[0], step=spacing, units=("m/s^2", "N"), **header)
        )
    path.write_bytes(made.uff(*functions))
    return path


@pytest.mark.parametrize(("start", "stop"), [(0, 400), (60, 250)])
def test_the_modes_in_an_analysers_frfs(tmp_path, start, stop):
    result = fesolve.spectrum(
        saved_frfs(tmp_path / "a.uff", np.arange(start, stop, 0.25)), tap=True
    )
    inside = HZ[(start < HZ) & (stop > HZ)]
    assert [mode.frequency_hz for mode in result.frequencies] == approx(inside, rel=1e-4)
    assert [mode.damping_ratio for mode in result.frequencies] == approx(
        [ZETA] * len(inside), rel=0.02
    )
    assert [point.point for point in result.mode_shapes[:3]] == ["2+X", "3+X", "4+X"]


def test_an_analysers_exponential_window_is_corrected_for(tmp_path):
    hz, omega, tau = np.arange(0, 200, 0.25), 2 * np.pi * 80, 0.25
    s = 2j * np.pi * hz + 1 / tau  # the window's shift, by the Laplace transform's own rule
    values = 1e3 / (s**2 + 2 * ZETA * omega * s + omega**2)
    values += 1e-5 * np.random.default_rng(0).standard_normal(len(hz))
    header = {"response": (2, 1), "reference": (1, 1), "kinds": (8, 13), "function_type": 4}
    frf = made.Function(values, start=0, step=0.25, units=("m", "N"), **header)
    (tmp_path / "a.uff").write_bytes(made.uff(frf))
    (mode,) = fesolve.spectrum(tmp_path / "a.uff", tap=True, window="250 ms").frequencies
    assert (mode.frequency_hz, mode.damping_ratio) == approx((80, ZETA), rel=0.01)
    with pytest.raises(fesolve.InputError, match="too short"):
        fesolve.spectrum(tmp_path / "a.uff", tap=True, window="0.1 s")


def test_the_models_frf_is_the_sum_over_a_pinned_beams_modes(shaft):
    result = fesolve.frf(shaft, at=STRUCK, to="800 mm", start="1 Hz", stop="60 Hz", model="beam")
    (curve,) = result.curves
    orders = np.arange(1, 200)
    stiffness = (orders**2 * OMEGAS[0]) ** 2 * (1 + 1j * LOSS)
    omega = 2 * np.pi * np.array(curve.frequencies_hz)[:, None]
    exact = (participation(STRUCK, 0.8, orders) / (stiffness - omega**2)).sum(axis=1)
    # Shear and rotary inertia lower the peak by 0.012 %, which is 2.4 % of its half-width.
    assert complex_values(curve) == approx(exact, rel=0.03)
    assert complex_values(curve)[0] == approx(exact[0], rel=1e-3)
    (resonance,) = result.resonances
    assert (resonance.frequency_hz, resonance.damping_ratio) == approx((HZ[0], ZETA), rel=1e-3)


def test_the_frf_of_a_cracked_shaft_is_reciprocal(shaft):
    crack = {"position": 0.4, "depth": 0.004, "angle": "30 deg"}
    case = fesolve.load_case(shaft, {"crack.0": crack})
    common = {"stop": "200 Hz", "model": "beam", "kind": "mobility"}
    there = fesolve.frf(case, at=0.2, to=0.7, direction="x", to_direction="70 deg", **common)
    back = fesolve.frf(case, at=0.7, to=0.2, direction="70 deg", to_direction="x", **common)
    assert there.curves[0].unit == "m/s/N"
    assert complex_values(there.curves[0]) == approx(complex_values(back.curves[0]), rel=2e-3)


def test_a_measured_frf_lies_on_the_models(tmp_path, shaft):
    measured = saved_frfs(tmp_path / "a.uff", np.arange(0, 400, 0.25))
    result = fesolve.frf(
        shaft,
        at=STRUCK,
        to=SENSORS["near"],
        measured=measured,
        probes=fesolve.Probes(sensors=["2+X"]),
        model="beam",
        output=tmp_path / "out",
    )
    own, other = result.curves
    assert (result.kind, own.unit, other.unit) == ("accelerance", "m/s^2/N", "m/s^2/N")
    assert other.model == "measured"
    between = [np.interp(70.0, curve.frequencies_hz, curve.amplitude) for curve in (own, other)]
    assert between[0] == approx(between[1], rel=0.03)
    assert fesolve.load(tmp_path / "out") == result


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at": "2 m"}, "off the shaft"),
        ({"direction": "up"}, "no direction"),
        ({"kind": "impedance"}, "kind"),
        ({"start": "90 Hz", "stop": "50 Hz"}, "start"),
        ({"stop": "50"}, "stop"),
    ],
)
def test_bad_arguments_of_frf_are_named(shaft, options, words):
    with pytest.raises(fesolve.InputError, match=words):
        fesolve.frf(shaft, **({"at": 0.3, "to": 0.5, "model": "beam"} | options))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_computed_frf_with_hysteretic_damping_overflows_nothing(tmp_path):
    """It has no noise and no causal decay, so many trial fits fail. Its pole is at √(1 + iη)."""
    hz = np.linspace(1, 900, 400)
    values = 1e-6 / (1 - (hz / 200) ** 2 + 0.02j)
    header = "frequency [Hz],real [m/N],imag [m/N]"
    table = np.column_stack([hz, values.real, values.imag])
    np.savetxt(tmp_path / "frf.csv", table, delimiter=",", header=header, comments="")
    (mode,) = fesolve.spectrum(tmp_path / "frf.csv", tap=True).frequencies
    assert mode.frequency_hz == approx(200, rel=1e-3)
    assert mode.damping_ratio == approx(0.01, rel=0.02)
