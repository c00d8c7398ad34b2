"""Which channels are read, in which unit, and at which times."""

from datetime import datetime, timedelta

import numpy as np
import pytest
import record_formats as made
from pytest import approx
from record_formats import FORMATS, MICRONS, PULSE, RADIUS, SPIN, STEP, TIME, table
from rotors import whirls

import fesolve
from fesolve.signals.quantities import Scale, known_scale
from fesolve.signals.records import read_channels

G = 9.80665  # m/s², by definition
WAVE = np.cos(SPIN * TIME)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="a.csv"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


def channels(path, **options):
    return read_channels(path, fesolve.Probes(**options))


def first_order(result, sensor):
    return next(row for row in result.orders if (row.sensor, row.order) == (sensor, 1))


@pytest.mark.parametrize(
    ("spellings", "factor", "unit"),
    [
        (["µm", "μm", "UM", "microns"], 1e-6, "m"),
        (["mil", "mils"], 25.4e-6, "m"),
        (["ips", "in/s", "inch/sec"], 0.0254, "m/s"),
        (["m/s²", "m/s2", "m/s/s", "m s-2", "ms^-2", "M/SEC**2"], 1, "m/s^2"),
        (["g", "G", "g's"], G, "m/s^2"),
        (["lbf", "Pounds"], 4.4482216, "N"),
        (["N", "Newtons"], 1, "N"),
    ],
)
def test_spellings_of_units(spellings, factor, unit):
    assert [known_scale(own) for own in spellings] == [Scale(approx(factor), unit)] * len(spellings)
    assert known_scale("ms") is None and known_scale("Nm") is None


def test_the_result_begins_with_what_was_read(saved):
    result = fesolve.spectrum(saved(FORMATS["offset.tdms"].content(), "a.tdms"))
    y = result.to_dict()["channels"][1]
    assert (y["name"], y["role"], y["unit"], y["unit_source"]) == ("y", "y", "m", "file")
    assert (y["rate_hz"], y["samples"], y["start_s"], y["duration_s"]) == approx(
        (2000, 640, 0.01, 0.32)
    )
    assert result.to_tables()[0].title == "Read (TDMS)"


@pytest.mark.parametrize(
    ("header", "options", "factor", "source"),
    [
        ("time [s],gap [mm]", {"unit": "um"}, 1e-3, "file"),
        ("time,gap_m\ns,mm", {}, 1e-3, "file"),
        ("time [s],gap_mm", {}, 1e-3, "name"),
        ("time [s],gap", {"unit": "mm"}, 1e-3, "option"),
        ("time [s],gap", {}, 1, "assumed"),
    ],
)
def test_where_a_unit_comes_from(saved, header, options, factor, source):
    record = channels(saved(table(header, TIME, WAVE)), **options)
    assert record.channels[0].values == approx(factor * WAVE, abs=1e-6 * factor)
    assert record.summary[0].unit_source == source
    assert any("assumed" in warning for warning in record.warnings) == (source == "assumed")


def test_a_frequency_in_a_name_is_no_unit(saved):
    function = made.Function(0.5 * WAVE, "Fan at 25 Hz", kinds=(12, 0), units=("g", "NONE"))
    row = first_order(fesolve.spectrum(saved(made.uff(function)), speed="25 Hz"), "Fan at 25 Hz")
    assert (row.reading, row.amplitude_m) == approx((0.5 * G, 0.5 * G / SPIN**2), rel=1e-3)


def test_a_phone_gives_three_axes_and_not_their_magnitude(saved):
    axes = [f'"Linear Acceleration {axis} (m/s^2)"' for axis in "xyz"]
    header = ",".join(['"Time (s)"', *axes, '"Absolute acceleration (m/s^2)"'])
    record = channels(saved(table(header, TIME, WAVE, 2 * WAVE, 3 * WAVE, 14**0.5 * abs(WAVE))))
    assert [own.values[0] for own in record.channels] == [1, 2, 3]


def test_forces_are_told_from_responses(saved):
    header = "time [s],tip [g],cell [lbf],hammer [V],mic [V]"
    record = channels(saved(table(header, TIME, *[WAVE] * 4)), sensors=("tip",))
    assert [(own.name, own.unit, own.is_force) for own in record.channels] == [
        ("tip", "m/s^2", False),
        ("cell", "N", True),
        ("hammer", "V", True),
    ]
    assert [own.values[0] for own in record.channels] == approx([G, 4.4482216, 1])


def test_an_unused_channel_never_blocks_and_a_named_one_does(saved):
    broken = [*map(str, WAVE[:400]), "overload", *map(str, WAVE[401:])]
    slow = ["40" if k % 10 == 0 else "" for k in range(640)]
    path = saved(table("time [s],a [g],b [g],oil [degC]", TIME, WAVE, broken, slow))
    record = channels(path)
    assert [(own.name, len(own.values)) for own in record.channels] == [("a", 640)]
    assert "b [g] is left out" in record.warnings[0]
    with pytest.raises(fesolve.InputError, match=r"line 402, b \[g\]: 'overload'"):
        channels(path, sensors=("b",))


def test_equal_names_are_chosen_by_number(saved):
    path = saved(table("time [s],x [um],x [um],y [um],key", TIME, 9 * WAVE, *MICRONS))
    with pytest.raises(fesolve.InputError, match='"#2" or "#3"'):
        fesolve.spectrum(path)
    assert whirls(fesolve.spectrum(path, probes=fesolve.Probes(x="#3")))[1] == approx(RADIUS)


def test_the_first_of_several_runs_is_read_with_a_warning(saved):
    path = saved(FORMATS["two-groups.tdms"].content())
    result = fesolve.spectrum(path)
    assert whirls(result)[1] == approx(3 * RADIUS)
    assert "--group" in result.warnings[0]
    with pytest.raises(fesolve.InputError, match="Did you mean 'run 2'"):
        fesolve.spectrum(path, probes=fesolve.Probes(group="rum 2"))


def test_a_given_angle_replaces_the_direction_in_the_file(saved):
    probes = fesolve.Probes(angles=("0 deg", "270 deg"))  # y is stored as −Y
    result = fesolve.spectrum(saved(FORMATS["directions.uff"].content()), probes=probes)
    assert whirls(result)[1] == approx(RADIUS, rel=1e-4)


def test_channels_that_do_not_overlap_are_refused(saved):
    with pytest.raises(fesolve.InputError, match="all its channels cover"):
        fesolve.spectrum(saved(made.tdms_with_late_y(5.0)))


def test_separate_segments_are_parted_by_a_gap(saved):
    tap = {"tip": ("g", WAVE, 0.0)}
    content = made.lvm(made.lvm_segment(tap), made.lvm_segment(tap, stamp="10:00:07.5"))
    record = channels(saved(content))
    assert [record.time[own.start] for own in record.stretches] == approx([0, 7])
    assert record.step == approx(STEP)


def test_a_rounded_step_is_mended_and_reported(saved):
    segment = made.lvm_segment({"tip": ("g", WAVE, 0.0)}, "No", step="0.000195")
    record = channels(saved(made.lvm(segment, times="No")))
    assert 1 / record.step == approx(5120)
    assert "rounds its time step" in record.warnings[0]


def test_a_clock_that_ticks_more_slowly_than_the_samples_come(saved):
    start = datetime(2024, 1, 2, 10, 0, 0, 730_000)
    stamps = [f"{start + timedelta(seconds=k / 100):%H:%M:%S}" for k in range(640)]
    assert 1 / channels(saved(table("time,a [g]", stamps, WAVE))).step == approx(100)


def test_uneven_samples_are_interpolated_for_a_tap(saved):
    time = TIME * (1 + 0.2 * TIME)
    record = channels(saved(table("time [s],a [m]", time, np.cos(SPIN * time))))
    assert np.ptp(np.diff(record.time)) < 1e-12
    assert record.channels[0].values == approx(np.cos(SPIN * record.time), abs=1e-4)


def test_whole_numbers_are_not_guessed_to_be_seconds(saved):
    with pytest.raises(fesolve.InputError, match="--rate"):
        channels(saved(made.rows(np.arange(640), WAVE).encode()))


def test_a_lone_column_with_decimal_commas_is_not_two(saved):
    path = saved("".join(f"{value:.5f}\n" for value in WAVE).replace(".", ",").encode())
    (channel,) = channels(path, rate="2 kHz").channels
    assert channel.values == approx(WAVE, abs=1e-5)


@pytest.mark.parametrize(
    "header",
    [
        "RPM,VT101X 1X Amp,VT101X 1X Phase,VT101Y 1X Amp,VT101Y 1X Phase",
        "SPEED,PUMPX_1XAMPLITUDE,PUMPX_1XPHASE,PUMPY_1XAMPLITUDE,PUMPY_1XPHASE",
        "ShaftSpeed,X1XAmp,X1XPhase,Y1XAmp,Y1XPhase",
        "rpm,brg1_x_1x_amp,brg1_x_1x_phase,brg1_y_1x_amp,brg1_y_1x_phase",
    ],
)
def test_run_together_headers_of_orders(saved, header):
    probes = fesolve.Probes(unit="um", amplitude="peak", phase="lag")
    result = fesolve.spectrum(saved(f"{header}\n1500,50,0,50,90\n".encode()), probes=probes)
    assert whirls(result) == approx({1: RADIUS, -1: 0}, abs=1e-12)


def test_a_tabular_list_with_a_set_up_above_each_block(saved):
    """The probes stand 45° to each side of the top, so a circle at 135° passes the right one first."""
    set_up = (
        "CH#|Channel Name|Angle|Direction|Speed Units(P)|Amp Unit|Phase Unit|\n"
        "1|BRG1X|45°|Right|rpm|mil pp|deg|\n2|BRG1Y|45°|Left|rpm|mil pp|deg|\n\n"
        "CH#|Channel Name|Date|Speed(P)|Speed(S)|1XAmplitude|1X Phase|2XAmplitude|2X Phase|\n"
    )
    blocks = [
        f"{set_up}1|BRG1X|02Jan2024|{rpm}|0|2.0|0|0.01|12BMA|\n2|BRG1Y|02Jan2024|{rpm}|0|2.0|90|0.01||\n"
        for rpm in (0, 1500)
    ]
    path = saved("\n".join(blocks).encode("utf-16"))
    result = fesolve.spectrum(path, probes=fesolve.Probes(phase="lag"))
    assert whirls(result) == approx({1: 25.4e-6 * np.exp(0.75j * np.pi), -1: 0}, abs=1e-12)
    assert result.speed_rpm == approx(1500)
    assert "left out" in result.warnings[1]


def test_two_bearings_in_a_table_of_orders_must_be_told_apart(saved):
    names = [
        f"{end}{axis}_1X{part}"
        for end in ("Pump", "Motor")
        for axis in "XY"
        for part in ("Amp", "Phase")
    ]
    path = saved(f"rpm,{','.join(names)}\n1500,9,0,9,90,50,0,50,90\n".encode())
    told = {"unit": "um", "amplitude": "peak", "phase": "lag"}
    with pytest.raises(fesolve.InputError, match="both fit"):
        fesolve.spectrum(path, probes=fesolve.Probes(**told))
    result = fesolve.spectrum(path, probes=fesolve.Probes(x="MotorX", y="MotorY", **told))
    assert whirls(result)[1] == approx(RADIUS)


def test_spectrum_gives_the_displacements_of_orbit_or_none(tmp_path):
    sensors = [
        {"name": f"{mounting} {quantity}", "quantity": quantity, "rotating": mounting == "turning"}
        for mounting in ("standing", "turning")
        for quantity in ("displacement", "velocity", "acceleration")
    ]
    values = {"sensor": [sensor | {"position": 0} for sensor in sensors]}
    case = fesolve.load_case("shravankumar-2dof", values)
    simulated = fesolve.orbit(case, speed="1500 rpm", record=tmp_path / "a.csv")
    measured = fesolve.spectrum(simulated.records, orders=2)
    true = {(row.sensor, row.order): row for row in simulated.orders}
    for row in measured.orders:
        own = true[row.sensor, row.order]
        assert row.reading == approx(own.reading, rel=1e-2, abs=1e-9)
        is_integrated_mean = row.order == 0 and row.unit != "m"
        if row.sensor == "turning acceleration" or is_integrated_mean:
            assert row.amplitude_m is None
        else:
            assert row.amplitude_m == approx(own.amplitude_m, rel=1e-2, abs=1e-9)


def test_an_unmarked_accelerometer_that_reads_gravity_gets_no_displacement(saved):
    path = saved(table("time [s],disc [g],key", TIME, WAVE - 0.4, PULSE))
    result = fesolve.spectrum(path)
    assert first_order(result, "disc").amplitude_m is None
    assert "--mounting fixed" in result.warnings[0]
    fixed = fesolve.spectrum(path, probes=fesolve.Probes(mounting="fixed"))
    assert first_order(fixed, "disc").amplitude_m == approx(G / SPIN**2, rel=1e-5)
