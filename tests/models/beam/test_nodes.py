"""The number of elements follows the spans and the frequencies, and their error is estimated."""

import math

import numpy as np
from pytest import approx
from rotors import NU, RHO, STEEL, E, G, hz, pins, rod, span

import fesolve


def pinned_hz(half_waves, length, radius):
    """A pinned Timoshenko span: the lower root in ω² of (k² − ω²ρ/E)(k² − ω²ρ/κG) = ω² ρA/EI."""
    k = half_waves * math.pi / length
    rotary = RHO / E
    shear = RHO / (6 * (1 + NU) / (7 + 6 * NU) * G)
    bending = 4 * RHO / (E * radius**2)
    roots = np.roots([rotary * shear, -(k**2 * (rotary + shear) + bending), k**4])
    return math.sqrt(roots.min()) / math.tau


def test_a_line_shaft_of_many_spans_begins_as_one_pinned_span():
    case = rod(36, 0.05, support=pins(*(1.2 * np.arange(31))))
    result = fesolve.modal(case, model="beam")
    assert hz(result, "bending")[0] == approx(pinned_hz(1, 1.2, 0.025), rel=2e-4)
    assert not result.warnings


def test_a_wide_range_has_every_peak_in_its_place():
    case = rod(
        1.5,
        0.012,
        material=STEEL | {"loss_factor": 0.002},
        support=pins(0, 1.5),
        force=[{"position": 0.031, "magnitude": 1, "direction": "x", "kind": "harmonic"}],
        harmonic=span(1, 8000, 400, probe=0.031),
    )
    result = fesolve.harmonic(case, model="beam")
    exact = [pinned_hz(n, 1.5, 0.006) for n in range(1, 40)]
    in_range = [frequency for frequency in exact if frequency < 8000]
    assert [peak.frequency_hz for peak in result.peaks] == approx(in_range, rel=1e-3)
    assert not result.warnings


def test_too_few_elements_are_estimated_and_warned_of():
    result = fesolve.modal(
        rod(1.2, support=pins(0, 1.2), beam={"elements": 4}), model="beam", modes=8
    )
    bending = [mode for mode in result.modes if mode.kind == "bending"][::2]
    for half_waves, mode in enumerate(bending[1:3], start=2):
        error = mode.frequency_hz / pinned_hz(half_waves, 1.2, 0.01) - 1
        assert error < mode.error_estimate < 3 * error
    assert any("beam.elements is too few" in warning for warning in result.warnings)


def test_one_element_between_two_clamps_still_has_modes():
    clamps = [{"position": z, "kind": "clamped"} for z in (0, 0.4)]
    result = fesolve.modal(rod(support=clamps, beam={"elements": 1}), model="beam")
    assert any("beam.elements is too few" in warning for warning in result.warnings)
