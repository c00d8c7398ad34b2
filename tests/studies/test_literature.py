"""A sweep of the papers' crack models."""

import pandas
import pytest
from pytest import approx

import fesolve

STUDY = {
    "case": "nahvi-plain-shaft",
    "analysis": "literature",
    "options": {"modes": 2},
    "vary": {"crack.0.depth": ["10 mm", "20 mm"]},
    "set": {"crack.0.position": "0.95 m"},
}


def test_each_crack_model_has_its_rows_and_its_curve(tmp_path):
    """Strip theory gives 26.389 Hz for the deeper crack, by a separate Timoshenko program."""
    result = fesolve.sweep(STUDY, workers=1, output=tmp_path)
    table = pandas.read_csv(result.table)
    strips = table[(table.model == "strip") & (table.quantity == "frequency_hz")]
    assert strips[strips.point == 2].value.min() == approx(26.389, rel=1e-3)
    assert {"beam", "strip", "nahvi-silani"} <= set(table.model)
    assert "model: nahvi-silani" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_another_model_is_refused(tmp_path):
    with pytest.raises(fesolve.InputError, match="on the beam"):
        fesolve.sweep(STUDY | {"model": "solid"}, output=tmp_path)
