"""Records and tables whose speed changes: a piece counts only where the rotor keeps up."""

import numpy as np
import pytest
from orbit_trials import LOSS, ORDERS, K, M, laval_whirls, sampled, write_record
from pytest import approx

import fesolve
from fesolve.diagnosis.passage import steady_pieces
from fesolve.parts.units import RPM
from fesolve.signals.measure import measure
from fesolve.signals.tracking import Reading

SPEEDS = np.linspace(60, 330, 28)  # rad/s, through a half and a third of the critical speed


def write_orders(path, seconds=None):
    """A monitoring system's table of the Laval rotor's steady 1X, 2X and 3X at the `SPEEDS`."""
    columns = {"speed [rpm]": SPEEDS * RPM}
    if seconds:
        columns["time [s]"] = np.linspace(0, seconds, len(SPEEDS))
    whirls = dict(zip(ORDERS, laval_whirls(SPEEDS[:, None]).T))
    for order in (1, 2, 3):
        forward = whirls[order]
        backward = np.conj(whirls[-order])
        for probe, line in {"X": forward + backward, "Y": -1j * (forward - backward)}.items():
            columns[f"{probe} {order}X amp [um pk]"] = 1e6 * np.abs(line)
            columns[f"{probe} {order}X phase lead"] = np.angle(line, deg=True)
    rows = np.transpose(list(columns.values()))
    np.savetxt(path, rows, "%.9g", ",", header=",".join(columns), comments="")
    return path


def test_the_pieces_of_a_quick_passage_are_refused():
    """A mode with δ = 4/s lags by α/δ² at its resonance, and then rings for 4.6/δ seconds."""

    def kept(acceleration):
        pieces = [
            Reading("up", own, {}, {}, acceleration=acceleration) for own in range(300, 500, 10)
        ]
        return [own.speed for own in steady_pieces(pieces, np.array([-4 + 400j]), np.ones(1), [])]

    assert len(kept(0.1)) == 20
    assert kept(100) == [300, 310, 320]
    with pytest.raises(fesolve.InputError, match="too quick"):
        kept(1000)


@pytest.mark.parametrize("change", [0.0, 0.025, -0.025])
def test_a_short_record_tells_its_own_acceleration(change, tmp_path):
    speed = 200.0
    random = np.random.default_rng(0)
    times, *signals = sampled(laval_whirls, speed, random, drift=change, turns=20.3, each=1500.7)
    record = write_record(tmp_path / "short.csv", times, *signals)
    (reading,) = measure(record, fesolve.Probes(), [])
    assert reading.acceleration == approx(change * speed / times[-1], rel=0.05)


def test_a_table_of_a_slow_run_up_gives_the_crack(tmp_path):
    table = write_orders(tmp_path / "slow.csv", seconds=7200)
    result = fesolve.identify_orbits(table, mass=M, stiffness=K)
    assert result.stiffness_loss_n_per_m == approx(LOSS, rel=0.01)
    assert not any("no times" in warning for warning in result.warnings)


def test_a_table_of_a_quick_run_up_is_refused(tmp_path):
    table = write_orders(tmp_path / "quick.csv", seconds=0.3)
    rate = np.ptp(SPEEDS) * RPM / 0.3
    with pytest.raises(fesolve.InputError, match=f"{rate:.0f} rpm each second"):
        fesolve.identify_orbits(table, mass=M, stiffness=K)


def test_a_table_of_many_speeds_without_times_is_warned_of(tmp_path):
    result = fesolve.identify_orbits(write_orders(tmp_path / "t.csv"), mass=M, stiffness=K)
    assert any("has no times" in warning for warning in result.warnings)


def test_a_growing_1x_does_not_leak_into_the_other_orders(tmp_path):
    def unbalance_alone(speeds):
        return np.where(ORDERS == 1, 1e-9 * speeds**2, 0j)

    random = np.random.default_rng(0)
    record = sampled(unbalance_alone, 200.0, random, noise=0, drift=0.3, each=3000.7)
    readings = measure(write_record(tmp_path / "up.csv", *record), fesolve.Probes(), [])
    assert len(readings) > 10
    # Unmended, a growth of 4 % over three turns would leak 0.2 % into 2X.
    assert np.median([abs(own.whirls[2] / own.whirls[1]) for own in readings]) < 3e-4
