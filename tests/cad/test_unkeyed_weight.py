from make_step import EXAMPLES
from pytest import approx

import fesolve
from fesolve.parts.units import GRAVITY


def test_the_bearings_carry_the_blades_too():
    rotor = {"material": "steel", "geometry": {"file": EXAMPLES / "impeller.step"}}
    whole = fesolve.check(fesolve.Case(**rotor))
    journal = {"kind": "journal", "width": "10 mm", "clearance": "30 um", "oil": "oil-vg46"}
    supports = [journal | {"position": z} for z in (0.005, whole.length_m - 0.005)]
    result = fesolve.bearings(fesolve.Case(**rotor, support=supports), speed="3000 rpm")
    carried = sum(bearing.load_n for bearing in result.bearings)
    assert carried == approx(GRAVITY * whole.mass_kg, rel=1e-3)
