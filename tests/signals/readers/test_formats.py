"""Every format gives back the circle, or the mode, that `record_formats` wrote into it."""

import numpy as np
import pytest
from pytest import approx
from record_formats import ACCELERANCE, FORMATS, FRFS, HERTZ, RADIUS
from rotors import whirls

import fesolve
from fesolve.signals.readers.frf import read_frfs

WARNINGS = {
    "no-header.csv": "taken for the time in s",
    "no-header-decimal-commas.csv": "taken for the time in s",
    "stamps-since-1970.csv": "taken for the time in us",
    "matrix.mat": "taken for the time in s",
    "vectors.mat": "states no unit",
    "fast-keyphasor.tdms": "sampled more slowly",
    "orders.csv": "rpm is assumed",
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_forward_circle(name, tmp_path):
    (tmp_path / name).write_bytes(FORMATS[name].content())
    result = fesolve.spectrum(tmp_path / name, probes=fesolve.Probes(**FORMATS[name].options))
    found = whirls(result)
    tolerance = 5e-3 if name == "8-bit.wav" else 3e-4  # the rounding of the samples
    assert result.speed_rpm == approx(1500, rel=1e-5)
    assert [found[1], found[-1]] == approx([RADIUS, 0], abs=tolerance * RADIUS)
    assert [row.role for row in result.channels][:2] == ["x", "y"]
    assert bool(result.warnings) == (name in WARNINGS), result.warnings
    assert all(WARNINGS[name] in warning for warning in result.warnings)


@pytest.mark.parametrize("name", FRFS)
def test_the_accelerance_of_one_mode(name, tmp_path):
    (tmp_path / name).write_bytes(FRFS[name]())
    (frf,) = read_frfs(tmp_path / name)
    assert (frf.kind, frf.unit) == ("accelerance", "m/s^2/N")
    assert frf.frequencies == approx(HERTZ, rel=1e-6)
    assert frf.values == approx(ACCELERANCE, rel=2e-5)
    assert bool(frf.warnings) == (name == "decibels.csv")
    if name.endswith(".uff"):
        assert (str(frf.response), str(frf.reference)) == ("2+Z", "1+Z")
    if name in ("g-per-pound.uff", "decibels.csv"):
        assert frf.coherence == approx(np.full(100, 0.9))


@pytest.mark.parametrize("name", ["plain.csv", "one-title.uff", "16-bit.wav", "orders.csv"])
def test_a_record_holds_no_frequency_response(name, tmp_path):
    (tmp_path / name).write_bytes(FORMATS[name].content())
    assert read_frfs(tmp_path / name) == []


def test_a_dynamic_stiffness_is_inverted_and_several_functions_are_parted(tmp_path):
    lines = [f"{hz},0,2,4,0" for hz in range(1, 11)]
    header = "freq [Hz],A re [N/mm],A im [N/mm],B re [V/V],B im [V/V]"
    (tmp_path / "a.csv").write_text("\n".join([header, *lines]))
    stiffness, ratio = read_frfs(tmp_path / "a.csv")
    assert (stiffness.kind, stiffness.values[0]) == ("receptance", approx(1e-3 / 2j))
    assert (ratio.kind, ratio.unit, ratio.values[0]) == (None, "V/V", 4)
