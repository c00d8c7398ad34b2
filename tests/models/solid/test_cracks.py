import pytest
from pytest import approx
from rotors import CLAMP, COARSE, hz, rod

import fesolve


def shift(**crack):
    case = rod(0.12, support=CLAMP, crack=[{"position": 0.04, "depth": 0.006, **crack}])
    return fesolve.modal(case, modes=1).modes[0].crack_shift


@pytest.mark.parametrize(
    ("shape", "key", "closing"),
    [("v-notch", "opening_angle", ["90 deg", "10 deg"]), ("slot", "width", [1e-3, 5e-5])],
)
def test_a_closing_notch_tends_to_the_crack(shape, key, closing):
    wide, narrow = (shift(shape=shape, **{key: size}) / shift() - 1 for size in closing)
    assert wide > 0.05
    assert abs(narrow) < 0.03


def test_turning_all_cracks_changes_no_frequency():
    def turned(by):
        cracks = [
            {"position": 0.04, "depth": 0.006, "angle": f"{by} deg"},
            {"position": 0.08, "depth": 0.012, "angle": f"{by + 70} deg"},
        ]
        return hz(fesolve.modal(rod(0.14, support=CLAMP, crack=cracks, mesh=COARSE)))

    assert turned(137) == approx(turned(0), rel=1e-6)


def test_a_crack_of_no_depth_is_intact():
    plain = rod(0.1, support=CLAMP, mesh=COARSE)
    marked = plain.with_values({"crack.0": {"position": 0.05, "depth": 0}})
    assert hz(fesolve.modal(marked)) == approx(hz(fesolve.modal(plain)), rel=1e-9)


def test_the_modes_of_a_cracked_cantilever_are_named():
    case = rod(0.12, support=CLAMP, crack=[{"position": 0.02, "depth": 0.006}], mesh=COARSE)
    modes = fesolve.modal(case, modes=5).modes
    assert [(mode.kind, mode.plane) for mode in modes] == [
        *[("bending", "weak"), ("bending", "strong")] * 2,
        ("torsion", None),
    ]
    assert all(mode.damping_ratio is None for mode in modes)
