"""The corners and plates of a profile, which can be read off its drawing."""

from pytest import approx

from fesolve.geometry import Ring
from fesolve.meshing.features import notch_circles, plates


def cylinder(z0, z1, outer, inner=0.0):
    return Ring(z0, z1, (inner, inner), (outer, outer))


def test_a_drum_has_corners_inside_and_out_and_a_plate_between_them():
    drum = [cylinder(0, 50, 10), cylinder(50, 52, 60), cylinder(52, 200, 60, inner=55)]
    assert notch_circles(drum) == {(10, 50), (55, 52)}
    found = plates(drum)
    assert {plate.z for plate in found} == {(50, 52)}
    assert min(plate.r[0] for plate in found) == approx(10, rel=0.25)
    assert max(plate.r[1] for plate in found) == approx(55, rel=0.25)


def test_only_the_root_of_a_groove_is_a_corner():
    flanks = [Ring(20, 22, (0, 0), (10, 7)), Ring(22, 24, (0, 0), (7, 10))]
    grooved = [cylinder(0, 20, 10), *flanks, cylinder(24, 40, 10)]
    assert notch_circles(grooved) == {(7, 22)}
    assert plates(grooved) == []


def test_a_plate_in_two_segments_is_one_and_a_short_ring_in_a_shaft_is_none():
    halves = [cylinder(0, 50, 10), cylinder(50, 51, 60), cylinder(51, 52, 60)]
    assert {plate.z for plate in plates(halves)} == {(50, 52)}
    assert plates([cylinder(0, 50, 10), cylinder(50, 50.1, 10), cylinder(50.1, 90, 10)]) == []


def test_a_dished_plate_is_as_thick_as_it_is_along_the_axis():
    """A wall of 10 across the axis that advances 1 along it for each 5 across is 2 thick."""
    found = plates([Ring(0, 10, (10, 60), (20, 70))])
    assert [plate.thickness for plate in found if 20 < sum(plate.r) / 2 < 60] == approx([2, 2, 2])
