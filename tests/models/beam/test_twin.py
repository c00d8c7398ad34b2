"""The beam against the solid."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import CLAMP, STEEL, bearings, example, hz, pins, rod

import fesolve

END_DISC = [{"position": 0.49, "diameter": 0.08, "width": 0.02}]
STEPPED = [
    {"length": 0.15, "diameter": 0.026},
    {"length": 0.2, "diameter": 0.018},
    {"length": 0.15, "diameter": 0.018, "end_diameter": 0.024},
]
ROTORS = {
    "v-notch": rod(
        0.5,
        support=CLAMP,
        disc=END_DISC,
        crack=[{"position": 0.12, "depth": 0.006, "shape": "v-notch", "opening_angle": "60 deg"}],
    ),
    "slot": rod(
        0.6,
        support=pins(0, 0.6),
        crack=[{"position": 0.23, "depth": 0.007, "shape": "slot", "width": 0.002}],
    ),
    "elliptical": rod(
        shaft=STEPPED,
        crack=[{"position": 0.24, "depth": 0.006, "shape": "elliptical", "aspect": 0.6}],
    ),
    "hollow": rod(
        0.7,
        0.03,
        0.018,
        support=bearings(0.02, 0.68, kxx=5e7, kyy=5e7),
        disc=[{"position": 0.35, "diameter": 0.1, "width": 0.025}],
        crack=[{"position": 0.25, "depth": 0.009}],
    ),
    "two cracks": rod(
        0.5,
        support=[*CLAMP, *pins(0.4)],
        disc=END_DISC,
        crack=[
            {"position": 0.1, "depth": 0.008},
            {"position": 0.3, "depth": 0.006, "angle": "60 deg"},
        ],
    ),
    "immersed": example(),
}


@pytest.mark.parametrize("name", ROTORS)
def test_frequencies_shifts_and_peaks(name):
    result = fesolve.run(ROTORS[name], modes=10)
    wanted = [m.number for m in result.modes if m.kind == "bending"][:6]
    wanted += [m.number for m in result.modes if m.kind == "torsion"][:1]
    beam = {(row.quantity, row.mode): row for row in result.comparison if row.model == "beam"}
    assert len(wanted) == 7
    for mode in (result.modes[number - 1] for number in wanted):
        assert abs(beam["frequency_hz", mode.number].difference) < 5e-3, mode
        assert beam["crack_shift", mode.number].value == approx(
            mode.crack_shift, rel=0.05, abs=1e-4
        )
    if result.peaks:
        assert abs(beam["peak_amplitude_m", None].difference) < 0.03


def test_frequencies_vary_smoothly_as_a_crack_passes_a_node():
    def first(z):
        case = rod(support=CLAMP, crack=[{"position": z, "depth": 0.008}])
        return hz(fesolve.modal(case, model="beam", modes=6))

    steps = np.diff([first(z) for z in np.linspace(0.098, 0.102, 9)], axis=0)
    assert np.abs(np.diff(steps, 2, axis=0)).max(axis=0) == approx(
        0 * steps[0], abs=2e-6 * first(0.1).max()
    )


@given(st.floats(0.02, 0.38), st.floats(1e-4, 0.016), st.integers(0, 359))
def test_a_crack_lowers_every_mode_and_its_mirror_image_does_the_same(z, depth, angle):
    def modes(at, degrees):
        crack = {"position": at, "depth": depth, "angle": f"{degrees} deg"}
        return fesolve.modal(rod(support=pins(0, 0.4), crack=[crack]), model="beam", modes=4)

    result = modes(z, angle)
    assert hz(modes(0.4 - z, 0)) == approx(hz(result), rel=1e-4)
    assert (hz(result, "bending")[:2] <= result.modes[2].intact_frequency_hz * (1 + 1e-6)).all()


def test_two_thousand_elements_give_the_same_answer():
    fine, usual = (
        hz(fesolve.modal(example(fluid=None, **settings), model="beam"))
        for settings in ({"beam__elements": 2000}, {})
    )
    assert fine == approx(usual, rel=1e-4)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"shaft": [{"length": 0.04, "diameter": 0.02}]}, "shaft.0 is too stubby"),
        (
            {
                "shaft": STEPPED,
                "crack": [{"position": 0.155, "depth": 0.004}],
                "beam": {"crack_compliance": "plain-bar"},
            },
            "shoulder of shaft.1",
        ),
        ({"crack": [{"position": z, "depth": 0.004} for z in (0.2, 0.205)]}, "from crack.0"),
    ],
)
def test_a_doubtful_beam_says_so(tables, words):
    result = fesolve.modal(
        fesolve.Case(**{"material": STEEL, "shaft": rod().shaft} | tables), model="beam"
    )
    assert any(words in warning for warning in result.warnings)


def test_a_wide_rigid_disc_carries_its_faces_with_it():
    """Its tilting pair takes most of its added mass from the faces."""
    disc = {"position": 0.28, "diameter": 0.2, "width": 0.04, "rigid": True, "mass": 3}
    fluid = {
        "name": "water",
        "model": "acoustic",
        "vessel_diameter": 0.3,
        "surface": 0.15,
        "floor": 0.4,
    }
    case = rod(0.3, 0.025, support=CLAMP, disc=[disc], fluid=fluid)
    reference, beam = (
        [m.added_mass_ratio for m in fesolve.modal(case, model=model).modes if m.kind == "bending"][
            :4
        ]
        for model in ("fourier", "beam")
    )
    assert beam == approx(reference, rel=0.015)


def test_the_weak_plane_is_that_of_the_depth_even_at_a_node():
    support = [{"position": z, "kind": "bearing", "kxx": 2e6, "kyy": 3e6} for z in (0, 0.6)]
    case = rod(0.6, support=support, crack=[{"position": 0.3, "depth": 0.01}])
    planes = [
        mode.plane
        for mode in fesolve.modal(case, model="beam", modes=4).modes
        if mode.kind == "bending"
    ]
    assert planes == ["weak", "strong"] * 2
