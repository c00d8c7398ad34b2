"""The beam against `fourier`: it is right, it knows how right, or it says which part is at fault."""

import pytest
from beam_trials import compare, solve_reference
from pytest import approx
from rotors import CLAMP, bearings, hz, pins, rod, span

import fesolve
from fesolve.models.beam.joints.place import Joints
from fesolve.models.beam.slabs import Slabs

PLASTIC = {"youngs_modulus": 2.5e9, "poisson_ratio": 0.38, "density": 1200}
UNBALANCE = {"position": 0.2, "magnitude": 1e-5}


def piece(length, diameter, **more):
    return {"length": length, "diameter": diameter, **more}


JOURNAL = piece(0.12, 0.016)
PLATE = piece(0.005, 0.09)
SERVED = {
    "drum": rod(
        shaft=[JOURNAL, PLATE, piece(0.35, 0.09, bore=0.074), PLATE, JOURNAL],
        support=pins(0, 0.6),
    ),
    "soft hub": rod(
        0.7,
        disc=[{"position": 0.3, "diameter": 0.06, "width": 0.05, "material": PLASTIC}],
        support=bearings(0, 0.7, kxx=1e8, kyy=1e8),
    ),
    "steep cones": rod(
        shaft=[
            piece(0.2, 0.016),
            piece(0.003, 0.016, end_diameter=0.05),
            piece(0.08, 0.05),
            piece(0.01, 0.05, end_diameter=0.016),
            piece(0.15, 0.016),
        ]
    ),
    "clamped hub": rod(shaft=[piece(0.004, 0.08), piece(0.3, 0.02)], support=CLAMP),
}
FLANGES = {
    "shaft.1": rod(shaft=[piece(0.25, 0.02), piece(0.003, 0.18)], support=CLAMP),
    "disc.0": rod(
        0.253, disc=[{"position": 0.2515, "diameter": 0.18, "width": 0.003}], support=CLAMP
    ),
}


def beam(case, **options):
    return fesolve.modal(case, model="beam", **options)


def names_and_refers(result, part):
    return any(f"{part} flexes" in text and "--model fourier" in text for text in result.warnings)


@pytest.mark.parametrize("name", SERVED)
def test_the_beam_is_within_its_estimate_and_warns_of_nothing(name):
    result = beam(SERVED[name])
    trial = compare(name, result, solve_reference(SERVED[name], 7))
    assert not result.warnings
    assert trial.worst_by_rank < 0.005
    assert trial.covered == len(trial.errors) >= 6


def test_the_estimate_for_a_disc_that_flexes_is_neither_too_low_nor_far_too_high():
    case = rod(0.4, disc=[{"position": 0.3, "diameter": 0.16, "width": 0.01}], support=CLAMP)
    result = beam(case)
    trial = compare("disc", result, solve_reference(case, 7))
    error, estimate = max(zip(trial.errors, trial.estimates))
    assert 0.01 < error < estimate < 3 * error
    assert names_and_refers(result, "disc.0")


@pytest.mark.parametrize("part", FLANGES)
def test_a_flange_is_named_however_it_is_written(part):
    assert names_and_refers(beam(FLANGES[part]), part)
    assert not beam(FLANGES[part], modes=2).warnings


def test_a_flange_gives_the_same_beam_however_it_is_written():
    as_segment, as_disc = (hz(beam(case)) for case in FLANGES.values())
    assert as_segment == approx(as_disc, rel=2e-3)


def test_a_flange_is_named_in_every_analysis():
    case = FLANGES["disc.0"].with_values({"unbalance.0": UNBALANCE, "harmonic": span(10, 700)})
    assert names_and_refers(fesolve.harmonic(case, model="beam"), "disc.0")
    assert names_and_refers(fesolve.campbell(case, stop="3000 rpm", points=5), "disc.0")
    assert names_and_refers(fesolve.orbit(case, speed="15000 rpm"), "disc.0")
    assert not fesolve.orbit(case, speed="300 rpm").warnings


def test_a_thin_tube_is_warned_of_from_where_it_goes_oval():
    """The thin ring's 2.68 t/a² √(E / 12ρ(1 − ν²)) is 731 Hz for this one."""
    case = rod(1.0, 0.0507, 0.0493, support=pins(0, 1))
    assert hz(beam(case, modes=4)).max() < 700
    assert not beam(case, modes=4).warnings
    assert any("shaft.0 flexes in modes" in text for text in beam(case, modes=6).warnings)


@pytest.mark.parametrize("setting", ["shear", "rotary_inertia"])
def test_what_a_setting_leaves_out_is_in_the_estimate(setting):
    full = beam(rod(0.2, support=pins(0, 0.2)), modes=4)
    bare = beam(rod(0.2, support=pins(0, 0.2), beam={setting: False}), modes=4)
    error = bare.modes[-1].frequency_hz / full.modes[-1].frequency_hz - 1
    assert error < bare.modes[-1].error_estimate < 2 * error
    assert any(f"beam.{setting} is false" in text for text in bare.warnings)


def test_a_liquid_brings_the_modes_of_a_flange_down_into_the_range():
    """Water on both faces adds more mass than this flange has."""
    case = FLANGES["disc.0"].with_values({"harmonic": span(10, 340), "unbalance.0": UNBALANCE})
    water = {"name": "water", "model": "strip", "vessel_diameter": 0.6, "surface": 0, "floor": 0.5}
    dry, wet = (
        fesolve.harmonic(each, model="beam") for each in (case, case.with_values({"fluid": water}))
    )
    assert not any("modes of its own" in text for text in dry.warnings)
    assert any("disc.0 flexes in modes of its own" in text for text in wet.warnings)


def test_a_flange_does_not_hide_the_lower_mode_of_a_short_thin_drum():
    """The drum's lowest mode has many lobes. With two or three, the flange's is the lower."""
    drum = [piece(0.02, 0.2), piece(0.12, 0.2, bore=0.1994), piece(0.02, 0.2)]

    def lowest_lobed(*more):
        (derived,) = Joints(Slabs(rod(shaft=[*drum, *more]))).derived
        return derived.solution.lacking[1] * derived.units.frequency

    assert lowest_lobed(piece(0.006, 0.3)) == approx(lowest_lobed(), rel=0.02)
