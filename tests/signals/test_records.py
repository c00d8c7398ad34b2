import nptdms
import numpy as np
import openpyxl
import pytest
import pyuff
from hypothesis import given
from hypothesis import strategies as st
from orbit_trials import ORDERS, laval_whirls, sampled, write_record
from pytest import approx
from rotors import whirls

import fesolve
from fesolve.signals.readers import source
from fesolve.signals.tables import read_peaks
from fesolve.signals.whirls import ROUTES

SPEED = 150.0
TRUE = dict(zip(ORDERS, laval_whirls(SPEED, angle=0.5, bow=3e-6j)))
SHOWN = (-3, -1, 1, 2, 3, 5)


def signal(**options):
    """With a pulse whose edge can be interpolated."""
    time = np.arange(3000) * 2 * np.pi / SPEED / 97.3
    theta = 1.234 + SPEED * time * (1 + options.get("drift", 0) * (time / time[-1] - 1))
    r = np.exp(1j * np.outer(theta, ORDERS)) @ list(TRUE.values())
    past = (theta + np.pi) % (2 * np.pi) - np.pi
    return time, r, 5 * np.clip(np.minimum(0.5 + past / 0.3, 2 - past / 0.3), 0, 1)


def check(result, tolerance=1e-3):
    found = whirls(result)
    assert result.speed_rpm == approx(SPEED * 30 / np.pi, rel=3e-4)
    assert [found[n] for n in SHOWN] == approx(
        [TRUE[n] for n in SHOWN], abs=tolerance * abs(TRUE[1])
    )


@pytest.fixture
def clean(tmp_path):
    return write_record(tmp_path / "run.csv", *signal())


@given(st.integers(0, 1000), st.sampled_from(ROUTES), st.floats(-7, 7))
def test_every_route_returns_the_whirls_that_were_put_in(seed, route, start):
    n, theta = np.arange(-5, 6), start + np.arange(96) * np.pi / 16
    true = np.random.default_rng(seed).standard_normal((11, 2)) @ [1, 1j]
    r = np.exp(1j * np.outer(theta, n)) @ true
    assert fesolve.full_spectrum(r.real, r.imag, theta, n, route) == approx(true, abs=1e-10)


def test_only_least_squares_takes_a_part_of_a_turn():
    theta = np.linspace(0, 9, 50)
    assert fesolve.full_spectrum(np.cos(theta), 0 * theta, theta, [-1, 0, 1]) == approx(
        [0.5, 0, 0.5]
    )
    with pytest.raises(fesolve.InputError, match="whole turns"):
        fesolve.full_spectrum(np.cos(theta), 0 * theta, theta, [1], "complex-dft")


@pytest.mark.parametrize("domain", ["time", "frequency"])
@pytest.mark.parametrize("drift", [0, 0.005])
def test_orders_under_drift(tmp_path, domain, drift):
    result = fesolve.spectrum(write_record(tmp_path / "a.csv", *signal(drift=drift)), domain=domain)
    check(result, 1e-4)
    assert not result.warnings


def test_a_square_pulse_and_noise(tmp_path):
    record = sampled(lambda _: np.array([list(TRUE.values())]), SPEED, np.random.default_rng(0))
    result = fesolve.spectrum(write_record(tmp_path / "a.csv", *record))
    check(result, 5e-3)
    assert result.orders[1].error == approx(
        0.05 * record[1].std() / (2 * 39.5 * 97.3) ** 0.5, rel=0.1
    )


SAVED = {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "tabs": lambda text: (
        text.replace(",", "\t").replace(".", ",").replace("\n", "\r\n").encode("utf-16")
    ),
    "spaces": lambda text: text.replace(" [", "[").replace(",", "  ").encode(),
    "preamble": lambda text: f"Recorder,7\nTime,12:30:00\n\n{text}\n,,,\n".encode("utf-8-sig"),
    "units-row": lambda text: ("Time,X,Y,Tach\ns,µm,µm,V\n" + text.partition("\n")[2]).encode(
        "cp1252"
    ),
    "capitals": lambda text: text.upper().encode(),
    "quoted": lambda text: "\n".join(
        '"' + row.replace(",", '","') + '"' for row in text.splitlines()
    ).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_as_instruments_save_it(clean, how):
    clean.write_bytes(SAVED[how](clean.read_text()))
    check(fesolve.spectrum(clean))


def test_a_workbook(tmp_path):
    book, (time, r, pulses) = openpyxl.Workbook(), signal()
    for row in [
        ["Pump 3"],
        ["t (ms)", "x (mm)", "y (mm)", "key"],
        *np.transpose([1e3 * time, 1e3 * r.real, 1e3 * r.imag, pulses]).tolist(),
    ]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    check(fesolve.spectrum(tmp_path / "a.xlsx"))


def test_tdms_in_volts_from_slanted_probes_on_a_machine_that_turns_the_other_way(tmp_path):
    time, r, pulses = signal()
    read = [-9 + 7874 * (r.conj() * np.exp(-1j * np.radians(angle))).real for angle in (135, 215)]
    with nptdms.TdmsWriter(tmp_path / "a.tdms") as file:
        about = {"wf_increment": time[1], "unit_string": "Volts"}
        file.write_segment(
            [
                nptdms.ChannelObject("run", f"Dev1/ai{k}", values, about)
                for k, values in enumerate([*read, -8 - pulses])
            ]
        )
    names = {"x": "Dev1/ai0", "y": "Dev1/ai1", "keyphasor": "Dev1/ai2"}
    probes = fesolve.Probes(
        **names, sensitivity="200 mV/mil", angles=("135 deg", "215 deg"), spin="reverse"
    )
    check(fesolve.spectrum(tmp_path / "a.tdms", probes=probes))
    with pytest.raises(fesolve.InputError, match="--sensitivity"):
        fesolve.spectrum(tmp_path / "a.tdms", probes=fesolve.Probes(**names))


def test_uff(tmp_path):
    time, r, pulses = signal()
    for name, unit, values in (
        ("X", "mm", 1e3 * r.real),
        ("Y", "mm", 1e3 * r.imag),
        ("Tacho", "V", pulses),
    ):
        nodes = dict.fromkeys(
            ["rsp_node", "rsp_dir", "ref_node", "ref_dir", "func_type", "abscissa_spacing"], 1
        )
        kinds = {
            "abscissa_spec_data_type": 17,
            "ordinate_spec_data_type": 8,
            "orddenom_spec_data_type": 0,
        }
        own = {"type": 58, "id1": name, "ordinate_axis_units_lab": unit, "x": time, "data": values}
        pyuff.UFF(str(tmp_path / "a.uff")).write_sets(own | nodes | kinds, "add")
    check(fesolve.spectrum(tmp_path / "a.uff"))


def test_a_velocity_is_integrated(tmp_path):
    time, _, pulses = signal()
    v = np.exp(1j * np.outer(1.234 + SPEED * time, ORDERS)) @ (
        1j * ORDERS * SPEED * list(TRUE.values())
    )
    path = write_record(tmp_path / "a.csv", time, v, pulses)
    path.write_text(path.read_text().replace("[um]", "[um/s]"))
    check(fesolve.spectrum(path))


def test_times_with_few_digits(tmp_path):
    time, r, pulses = signal()
    result = fesolve.spectrum(write_record(tmp_path / "a.csv", time.round(4), r, pulses))
    check(result)
    assert not result.warnings


@pytest.mark.parametrize("flaw", ["gap", "missing pulse", "stray pulse", "clipped"])
def test_flaws_are_reported(tmp_path, flaw):
    time, r, pulses = signal()
    if flaw == "gap":
        time, r, pulses = (np.delete(values, slice(1000, 1333)) for values in (time, r, pulses))
    if flaw == "clipped":
        r = np.minimum(r.real, 0.8 * r.real.max()) + 1j * r.imag
    pulses[1000:1100] *= flaw != "missing pulse"
    pulses[1500:1502] += 5 * (flaw == "stray pulse")
    result = fesolve.spectrum(write_record(tmp_path / "a.csv", time, r, pulses))
    assert [flaw in warning for warning in result.warnings] == [True]
    check(result, 0.2 if flaw == "clipped" else 1e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("keyphasor", "other", "has no keyphasor"),
        ("x [um]", "x [kg]", "no unit of motion"),
        ("time [s]", "when [kg]", "has no time"),
        ("\n0,", "\n9,", "does not rise"),
        ("\n0.0430", "\nsoon", "line 102, time"),
    ],
)
def test_refusals(clean, old, new, words):
    clean.write_text(clean.read_text().replace(old, new))
    with pytest.raises(fesolve.InputError, match=words):
        fesolve.spectrum(clean)


def test_a_record_past_the_limit_is_refused(clean, monkeypatch):
    monkeypatch.setattr(source, "MOST_SAMPLES", 1000)
    with pytest.raises(fesolve.InputError, match="the limit is"):
        fesolve.spectrum(clean)


def test_a_run_up_is_cut_into_steady_pieces(tmp_path):
    result = fesolve.spectrum(write_record(tmp_path / "a.csv", *signal(drift=0.1)))
    twice = [row for row in result.orders if row.order == 2]
    assert len(twice) > 5
    assert [row.amplitude_m for row in twice] == approx([abs(TRUE[2])] * len(twice), rel=1e-3)


@pytest.mark.parametrize("waveform", [False, True])
def test_slow_roll(clean, tmp_path, waveform):
    time, r, pulses = signal()
    slow = write_record(tmp_path / "slow.csv", 20 * time, r / 4, pulses)
    found = whirls(fesolve.spectrum(clean, slow_roll=slow, waveform=waveform))
    assert [found[1], found[2]] == approx([0.75 * TRUE[1], (1 - waveform / 4) * TRUE[2]], rel=1e-3)


def test_a_monitoring_table_in_either_layout(tmp_path):
    """At 1X, x = 2 cos(θ − 30°) mils and y a quarter turn later: a forward circle."""
    wide = "Speed [rpm]," + ",".join(
        f"{p} {n}X amp [mils pp],{p} {n}X phase lag [deg]" for p in "XY" for n in (1, 2)
    )
    long = "Channel;RPM;1X Amp (mils);1X Phase;2X Amp (mils);2X Phase\n"
    (tmp_path / "a.csv").write_text(f"{wide}\n3000,4,30,1,0,4,120,1,270\n")
    (tmp_path / "b.csv").write_text(
        f"{long}Bearing 1 X;3000;4;30;1;0\nBearing 1 Y;3000;4;120;1;270\n"
    )
    told = fesolve.Probes(amplitude="peak-to-peak", phase="lag")
    for result in (
        fesolve.spectrum(tmp_path / "a.csv"),
        fesolve.spectrum(tmp_path / "b.csv", probes=told),
    ):
        assert whirls(result) == approx(
            {1: 50.8e-6 * np.exp(-1j * np.pi / 6), -1: 0, 2: 0, -2: 12.7e-6}, abs=1e-12
        )
    with pytest.raises(fesolve.InputError, match="--amplitude"):
        fesolve.spectrum(tmp_path / "b.csv")


def test_a_sensor_on_the_shaft_without_a_keyphasor(tmp_path):
    """Bejarano's duty cycle: 50.5 % and 3.5 % per g."""
    t = np.arange(20_000) / 1000
    for name, g in (("a", 1.0), ("b", 1.296)):
        duty = 50.5 + 3.5 * (0.44 + g * np.cos(2 * np.pi * 4.83 * t * (1 + 2e-4 * t) + 1))
        np.savetxt(
            tmp_path / f"{name}.csv",
            np.transpose([t, duty]),
            "%.8g",
            ",",
            header="time,disc [%]",
            comments="",
        )
    options = {"probes": fesolve.Probes(turn_over=(54, 47)), "speed": "4.8 Hz", "smooth": 11}
    fesolve.spectrum(
        tmp_path / "b.csv", baseline=tmp_path / "a.csv", table=tmp_path / "peaks.csv", **options
    )
    (row,) = read_peaks(tmp_path / "peaks.csv")
    assert (row.sensor, row.order) == ("disc", 1)
    assert (row.intact, row.cracked) == approx((9.81, 9.81 * 1.296), rel=1e-3)


def test_a_sensitivity_means_volts(clean):
    clean.write_text(clean.read_text().replace("x [um],y [um]", "Brg1 X,Brg1 Y"))
    check(fesolve.spectrum(clean, probes=fesolve.Probes(sensitivity="1 V/um")))
