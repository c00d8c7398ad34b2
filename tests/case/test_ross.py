"""Rotors that we built in ROSS 2.3 and 3.2, with the frequencies that each gave at 450 rad/s."""

import json
from pathlib import Path

import pytest
from pytest import approx
from rotors import hz

import fesolve

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ross-2.toml", [86.088, 89.097, 157.371, 169.873, 266.36, 289.724]),
        ("ross-3.json", [85.999, 89.099, 157.275, 169.889, 265.852, 289.841]),
    ],
)
def test_an_imported_rotor_has_ross_s_frequencies(name, expected, tmp_path):
    fesolve.import_rotor(SAMPLES / name, tmp_path / "case.toml")
    result = fesolve.modal(tmp_path / "case.toml", model="beam", speed="450 rad/s")
    assert hz(result, "bending")[:6] == approx(expected, rel=3e-3)


def test_what_is_left_out_is_named(tmp_path):
    result = fesolve.import_rotor(SAMPLES / "ross-3-pedestal.toml", tmp_path / "case.toml")
    for name in ("Point Mass 0", "Bearing 0: stands on a pedestal", "Seal 0"):
        assert any(name in warning for warning in result.warnings)
        assert name in (tmp_path / "case.toml").read_text(encoding="utf-8")
    assert result.case["support"][0]["kxx"][0] == approx(1 / (1 / 1e6 + 1 / 1e7))


def test_a_damaged_file_names_the_element(tmp_path):
    saved = json.loads((SAMPLES / "ross-3.json").read_text())
    del saved["DiskElement_Disk 0"]["m"]
    (tmp_path / "rotor.json").write_text(json.dumps(saved))
    with pytest.raises(fesolve.InputError, match="Disk 0: lacks 'm'"):
        fesolve.import_rotor(tmp_path / "rotor.json")
