"""A crack over a series of dates."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from monitoring_trials import write_history
from pytest import approx
from rotors import example
from scipy.stats import chi2, norm

import fesolve
from fesolve.analysis.life.curve import GrowthCurve
from fesolve.diagnosis.trend import alarm
from fesolve.diagnosis.trend.dates import date_in_name, read_dates
from fesolve.diagnosis.trend.outlook import update, while_running
from fesolve.diagnosis.trend.place import Place
from fesolve.diagnosis.trend.visits import read_visits

RIG = example(fluid=None, crack=None)
DEPTHS = (0, 0.005, 0.006, 0.008)


def bending_hz(case):
    modes = fesolve.modal(case, model="beam", modes=11).modes
    return np.array([mode.frequency_hz for mode in modes if mode.kind == "bending"][:8])


def test_a_growing_crack_after_a_warm_day(tmp_path):
    random = np.random.default_rng(0)
    cracked = [RIG.with_values({"crack": [{"position": 0.3, "depth": a}]}) for a in DEPTHS]
    exact = [bending_hz(case) for case in cracked]
    later = [hz * (1 + 3e-4 * random.standard_normal(8)) for hz in (0.985 * exact[0], *exact)]
    table = write_history(tmp_path / "history.csv", exact[0], later)
    result = fesolve.trend(RIG, table, output=tmp_path / "trend")

    assert [row.alarm for row in result.history] == [False, False, True, True, True]
    assert (result.first_alarm, result.history[0].cause) == ("2026-02-02", "temperature")
    assert result.position_interval_m[0] < 0.3 < result.position_interval_m[1]
    for row, depth in zip(result.history, (0, *DEPTHS)):
        low, high = row.depth_interval_m
        assert low <= depth <= high
        assert high - low < (0.001 if depth else 0.003)
    assert (result.hours, result.false_alarm_rate) == (None, approx(0.005))
    assert fesolve.load(tmp_path / "trend") == result


@pytest.mark.parametrize("rate", [0.01, 0.001])
def test_the_threshold_holds_its_rate_where_the_distribution_is_known(rate):
    """Cracks along one line give T = max(x, 0)² for a normal x. All over a plane, they give χ²₂."""
    sizes = np.linspace(0.1, 7, 40)[:, None]
    assert rate / 3 < norm.sf(np.sqrt(alarm.threshold(sizes, rate))) <= 1.2 * rate
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    plane = (sizes[..., None] * np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    assert rate / 3 < chi2.sf(alarm.threshold(plane, rate), 2) <= 1.2 * rate


@pytest.mark.parametrize("factor", [0.1, 1, 8])
def test_the_history_sets_the_rate_of_paris_law(factor):
    """With m = 2 and a constant geometry factor, a = a₀ exp(k t / τ)."""
    tau, first, last, sigma = 1000, 0.004, 0.016, 5e-5
    grid = np.geomspace(0.002, last, 300)
    curve = GrowthCurve(grid, tau * np.log(grid / grid[0]), "depth", 0.4, [], [], law_spread=0.37)
    times = np.linspace(0, 0.6 * tau / factor, 4)
    depths = first * np.exp(factor * times / tau)
    tried = np.linspace(0, last, 1601)
    misfits = ((tried - depths[:, None]) / sigma) ** 2
    place = Place(0.3, (0.29, 0.31), 0, 0.02, tried, misfits, depths)

    outlook = update(curve, place, [0, 1, 2, 3], times)
    left = tau / factor * np.log(last / depths[-1])
    assert (outlook.factor[1], outlook.hours[1]) == approx((factor, left), rel=0.03)
    assert outlook.hours[0] < left < outlook.hours[2] < 2 * outlook.hours[0]
    assert outlook.rate == approx(factor * depths[-1] / tau, rel=0.04)
    # One date says nothing of the rate, which stays the law's.
    assert update(curve, place, [3], times[3:]).factor[1] == approx(1, rel=0.05)
    certain = replace(curve, rate_spread=0, law_spread=0)
    assert update(certain, place, [3], times[3:]).hours[1] == approx(factor * left, rel=0.03)


def test_a_rough_history_of_fast_growth_overrules_the_law():
    """Two depths four standard errors apart, between which the law would take 500 times as long."""
    tau, factor = 1000, 500
    grid = np.geomspace(0.002, 0.016, 300)
    curve = GrowthCurve(grid, tau * np.log(grid / grid[0]), "depth", 0.4, [], [], law_spread=0.37)
    depths = np.array([0.005, 0.007])
    tried = np.linspace(0, 0.016, 1601)
    place = Place(
        0.3, (0.29, 0.31), 0, 0.02, tried, ((tried - depths[:, None]) / 3.5e-4) ** 2, depths
    )
    outlook = update(curve, place, [0, 1], np.array([0, tau / factor * np.log(7 / 5)]))
    assert outlook.hours[1] == approx(tau / factor * np.log(16 / 7), rel=0.2)


def test_a_meter_does_not_count_the_hours_at_rest():
    case = RIG.with_values({"duty": [{"speed": "300 rpm", "share": "30 %"}]})
    curve = GrowthCurve(np.array([1e-3, 2e-3]), np.array([0, 100.0]), "depth", 0.4, [], [], 0.3)
    assert while_running(case, curve, speed=None).hours == approx([0, 30])


FORMS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d %b %Y",
    "%B %d, %Y",
    "%d-%b-%y",
]
TIMES = ["", " %H:%M", "T%H:%M:%S", " %I:%M %p"]
MOMENTS = st.datetimes(datetime(2001, 1, 1), datetime(2090, 1, 1))


@given(MOMENTS, st.sampled_from(FORMS), st.sampled_from(TIMES))
def test_a_date_is_read_as_it_was_written(moment, form, time):
    written = moment.strftime(form + time)
    assert read_dates({"here": written})["here"] == datetime.strptime(written, form + time).replace(
        year=moment.year
    )


def test_other_dates_settle_whether_the_day_comes_first():
    assert read_dates({"a": "03/04/2026", "b": "25/04/2026"})["a"] == datetime(2026, 4, 3)
    assert read_dates({"a": "03/04/2026", "b": "04/25/2026"})["a"] == datetime(2026, 3, 4)
    with pytest.raises(fesolve.InputError, match="day or the month"):
        read_dates({"a": "03/04/2026", "b": "05/04/2026"})
    with pytest.raises(fesolve.InputError, match="may have the year"):
        read_dates({"a": "26-03-01", "b": "26-03-15"})
    with pytest.raises(fesolve.InputError, match="b: '2026-02-30' is not a date"):
        read_dates({"a": "2026-02-01", "b": "2026-02-30"})


def test_a_date_in_a_name():
    assert date_in_name(Path("runs/2026-03-01/slow.csv")) == datetime(2026, 3, 1)
    assert date_in_name(Path("tap_20260301T1430.wav")) == datetime(2026, 3, 1, 14, 30)
    assert date_in_name(Path("run-1500.csv")) is None


def test_a_table_of_lone_frequencies_takes_its_earliest_date_as_intact(tmp_path):
    lines = [
        "Pump 2",
        "Date;Frequency [Hz];Hours",
        "01.03.2026;49,5;900",
        ";49,9;",
        "01.02.2026;50;400",
    ]
    (tmp_path / "log.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
    warnings = []
    first, second = read_visits(tmp_path / "log.csv", warnings)
    assert (first.date, first.hours, second.hours) == (datetime(2026, 2, 1), 400, 900)
    assert [(row.intact, row.cracked) for row in second.rows] == [
        approx((50, 49.5)),
        approx((50, 49.9)),
    ]
    assert "stands for the intact rotor" in warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tap": True}, "tap: is for records"),
        ({"speed": "1500 rpm"}, "no \\[fatigue\\]"),
        ({"false_rate": "20 %"}, "false_rate"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(tmp_path, options, message):
    table = write_history(tmp_path / "history.csv", [11.2], [[11.2]])
    with pytest.raises(fesolve.InputError, match=message):
        fesolve.trend(RIG, table, **options)


def test_a_file_without_a_date_is_refused(tmp_path):
    (tmp_path / "table.csv").write_text("intact_hz,cracked_hz\n11.2,11.1\n")
    with pytest.raises(fesolve.InputError, match="has no date"):
        fesolve.trend(RIG, tmp_path / "table.csv")


def test_dated_records_of_taps(tmp_path):
    time = np.arange(8192) / 2048
    random = np.random.default_rng(0)
    for date, depth in (("2026-01-05", 0), ("2026-03-02", 0.007)):
        hz = bending_hz(RIG.with_values({"crack": [{"position": 0.3, "depth": depth}]}))[2:]
        since_tap = np.maximum(time - 0.1, 0)[:, None]
        ringing = (np.exp(-1.5 * since_tap) * np.sin(2 * np.pi * hz * since_tap)).sum(axis=1)
        samples = np.transpose([time, ringing + 0.01 * random.standard_normal(len(time))])
        np.savetxt(
            tmp_path / f"tap-{date}.csv", samples, delimiter=",", header="time [s],tip [m/s^2]"
        )
    result = fesolve.trend(RIG, tmp_path, tap=True, noise="0.01 %")
    assert result.first_alarm == "2026-03-02"
    low, high = result.history[-1].depth_interval_m
    assert low < 0.007 < high


def test_a_dated_table_is_not_taken_for_one_date_among_others(tmp_path):
    tables = [write_history(tmp_path / f"2026-0{k}-01.csv", [11.2], [[11.2]] * 2) for k in (1, 2)]
    with pytest.raises(fesolve.InputError, match="own column of dates"):
        fesolve.trend(RIG, tables)
