"""A crack from the peaks of sensors on Bejarano's rotor."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from seed_trials import write_peaks

import fesolve
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.sensors import shape
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.diagnosis.sensors.information import best_answers
from fesolve.diagnosis.sensors.shape import SoughtCrack
from fesolve.errors import NotInstalled
from fesolve.fracture.compliance import cut_compliance
from fesolve.geometry import section_at
from fesolve.geometry.cracks import Cut
from fesolve.signals.tables import read_peaks

SLOTTED = fesolve.load_case("bejarano-slotted", {"crack.0.position": 0.125, "crack.0.depth": 0.004})
CRACKED = SLOTTED.with_values({"crack": [{"position": 0.125, "depth": 0.004}]})
DOMAIN = replace(Domain.of(CRACKED), deepest=0.5)


def test_the_suggested_speeds_bring_the_network_under_a_third_of_a_guess(tmp_path):
    """The thesis's own errors on simulated data are 7.21 mm and 0.658 mm."""
    alone = fesolve.identify_sensors(CRACKED, write_peaks(tmp_path / "a.csv", CRACKED, [288]))
    assert any("tell little" in warning for warning in alone.warnings)
    assert alone.held_out[0].position_error < 1.1 * alone.best_possible.position_error

    table = write_peaks(tmp_path / "b.csv", CRACKED, [288, *alone.suggested_speeds_rpm])
    result = fesolve.identify_sensors(CRACKED, table)
    network, constant = result.held_out
    assert network.position_error < constant.position_error / 3
    assert network.depth_error < constant.depth_error / 3
    assert (result.verdict, result.suggested_speeds_rpm) == ("cracked", [])
    for position, depth in (
        result.network_crack,
        (result.cracks[0].position_m, result.cracks[0].depth_m),
    ):
        assert position == approx(0.125, abs=7.21e-3)
        assert depth == approx(0.004, abs=0.658e-3)
    with pytest.raises(fesolve.InputError, match="the table has several"):
        fesolve.identify_sensors(CRACKED, table, speed="4.8 Hz")


@pytest.mark.parametrize("breathing", ["open", "cosine"])
def test_the_table_gives_what_orbit_gives_with_lines_that_only_a_crack_makes(tmp_path, breathing):
    case = CRACKED.with_values({"crack.0.breathing": breathing, "crack.0.angle": "30 deg"})
    peaks = [("probe", 1), ("probe", 2), ("disc", 1), ("five sixths", 1)]
    rows = read_peaks(write_peaks(tmp_path / "a.csv", case, [240], peaks))
    domain = replace(Domain.of(case, (0.12, 0.132)), deepest=0.5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fesolve.diagnosis.sensors.evidence.TABLE_PLACES", 2)
        evidence = PeakChanges(SoughtCrack(domain, case.crack[0]), rows, [8 * np.pi] * 4, 2e-3)
    assert rows[1].intact == 0 < rows[1].cracked
    predicted = evidence.predict(Cracks.of(0.125, 4 / 9.53).as_batch())[0]
    assert predicted == approx(evidence.measured, rel=5e-3)


def test_a_shape_is_interpolated_between_three_solutions(monkeypatch):
    """The slot element, whose every depth is cheap, stands for the solutions in 3D."""
    solved = []

    def stand_in(cut, source):
        if cut.crack.shape == "straight":
            return cut_compliance(cut, source)
        solved.append(cut.crack.depth)
        return cut_compliance(cut, "slot-element") + cut_compliance(straight(cut), source)

    def straight(cut):
        return Cut(fesolve.Crack(position=0, depth=cut.crack.depth), cut.section)

    monkeypatch.setattr(shape, "cut_compliance", stand_in)
    sought = SoughtCrack(DOMAIN, SLOTTED.crack[0])
    found = sought.compliance(0.125, 4 / 9.53)
    assert (sought.shape, len(solved)) == ("slot", 3)
    exact = stand_in(Cut(SLOTTED.crack[0], section_at(SLOTTED, 0.125)), "solid")
    assert found.diagonal() == approx(exact.diagonal(), rel=0.02)


def test_a_shape_that_cannot_be_solved_is_named_in_a_warning(monkeypatch):
    def refuse(*_):
        raise NotInstalled("Gmsh is not installed.")

    monkeypatch.setattr(SoughtCrack, "_solve_likeness", refuse)
    sought = SoughtCrack(DOMAIN, SLOTTED.crack[0])
    assert sought.shape == "straight"
    assert "in place of the shape 'slot'" in sought.warnings[0]


@given(st.floats(-2, 2))
def test_the_best_answer_for_a_linear_change_is_the_measured_value(value):
    """With a flat prior and normal noise, the posterior is symmetric about the measurement."""
    grid = np.linspace(-10, 10, 2001)
    truth = np.stack([grid, -grid], axis=-1)[:, np.newaxis]
    found = best_answers(grid[:, None], truth, np.array([[value]]))
    assert found[0, 0] == approx([value, -value], abs=0.011)
