import math

from pytest import approx
from rotors import rod

from fesolve.geometry import flooded_bore, profile_of, section_at, wet_strips

STEPPED = [
    {"length": 0.1, "diameter": 0.04, "bore": 0.01},
    {"length": 0.2, "diameter": 0.02, "end_diameter": 0.03},
]


def test_the_profile_is_built_once_and_follows_a_changed_copy():
    case = rod(shaft=STEPPED)
    assert profile_of(case) is profile_of(case.model_copy(update={"name": "other"}))
    assert profile_of(case.model_copy(update={"shaft": case.shaft[:1]})).length == 0.1


def test_sections_at_ends_steps_and_on_a_cone():
    case = rod(shaft=STEPPED)
    expected = {-1: (5, 20), 0: (5, 20), 0.1: (5, 10), 0.2: (0, 12.5), 0.3: (0, 15), 1: (0, 15)}
    for z, radii in expected.items():
        section = section_at(case, z)
        assert (1e3 * section.inner, 1e3 * section.outer) == approx(radii)


def test_a_bore_displaces_liquid_unless_it_is_flooded():
    for surface, is_flooded in ((-0.1, True), (0.0, False)):
        case = rod(shaft=STEPPED[:1], fluid={"name": "water", "surface": surface, "floor": 0.1})
        area = math.pi * (0.02**2 - (0.005**2 if is_flooded else 0))
        assert bool(flooded_bore(case)) == is_flooded
        assert sum(strip.displaced for strip in wet_strips(case)) == approx(0.1 * area)
