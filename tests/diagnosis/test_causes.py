"""A crack against its rivals, on cases that are not exact."""

import numpy as np
import pytest
from diagnosis_trials import write_table
from orbit_trials import LOSS, ORDERS, C, K, M, laval_whirls, write_records
from pytest import approx
from rotors import bearings, hz, rod

import fesolve

DISC = [{"position": 0.25, "mass": 2, "diametral_inertia": 0.002, "polar_inertia": 0.004}]
DRAWN = rod(0.7, disc=DISC, support=bearings(0, 0.6, kxx=4e6, kyy=4e6))
REAL = DRAWN.with_values({"support.0.kxx": 3.2e6, "support.0.kyy": 3.2e6, "material.density": 8000})
CRACK = {"crack.0": {"position": 0.42, "depth": 0.006}}


def diagnose(tmp_path, change, case=DRAWN, drift=0.997):
    before, after = (
        np.array(hz(fesolve.modal(own, model="beam", modes=10), "bending")[:8])
        for own in (REAL, REAL.with_values(change))
    )
    table = write_table(tmp_path / "t.csv", before, drift * after)
    return fesolve.identify_frequencies(case, table, max_cracks=1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({}, "no change"),
        ({"support.1.kxx": 3.8e6}, "bearing at 600 mm, in one direction"),
        ({"disc.1": {"position": 0.48, "mass": 0.03}}, "added or lost mass near 480 mm"),
    ],
)
def test_another_change_is_named(tmp_path, change, cause):
    result = diagnose(tmp_path, change)
    assert result.verdict != "cracked"
    assert result.causes[0].cause == cause
    assert sum(own.probability for own in result.causes) == approx(1)


def test_a_wrong_case_widens_the_interval_that_holds_the_crack(tmp_path):
    wrong, exact = (diagnose(tmp_path, CRACK, case).cracks[0] for case in (DRAWN, REAL))
    first, last = wrong.position_interval_m
    assert first < 0.42 < last
    assert last - first > np.ptp(exact.position_interval_m)


def test_a_crack_is_found_beside_a_softer_bearing(tmp_path):
    result = diagnose(tmp_path, CRACK | {"support.1.kxx": 3.4e6, "support.1.kyy": 3.4e6})
    assert (result.verdict, result.causes[0].cause) == ("cracked", "crack and bearing at 600 mm")
    assert result.cracks[0].position_m == approx(0.42, abs=0.01)


def misalignment(speed):
    """The closed form for forces of 1 N forward and 0.6 N backward at 2X."""
    forces = (ORDERS == 2) + 0.6j * (ORDERS == -2)
    return forces / (K - M * (ORDERS * speed) ** 2 + 1j * C * ORDERS * speed)


@pytest.mark.parametrize(
    ("whirls", "verdict", "causes"),
    [
        (lambda s: laval_whirls(s, 0, bow=1e-5), "intact", {"bow"}),
        (lambda s: laval_whirls(s, 0) + misalignment(s), "undetermined", {"misalignment"}),
        (lambda s: laval_whirls(s, law="open"), "undetermined", {"unequal planes", "crack"}),
        (lambda s: laval_whirls(s) + misalignment(s), "cracked", {"crack and misalignment"}),
    ],
    ids=["bow", "misalignment", "keyway", "both"],
)
def test_the_causes_of_an_orbit(tmp_path, whirls, verdict, causes):
    records = write_records(tmp_path, whirls, np.random.default_rng(0), noise=0.01, turns=12.4)
    result = fesolve.identify_orbits(records, mass=M, stiffness=K)
    assert result.verdict == verdict
    assert {own.cause for own in result.causes[: len(causes)]} == causes
    if verdict == "cracked":
        assert result.stiffness_loss_n_per_m == approx(LOSS, rel=0.05)
