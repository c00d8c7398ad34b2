import pytest
from pytest import approx

from fesolve.parts.units import Dimension

POUND = 0.45359237  # kg, by definition
INCH = 0.0254  # m
WEIGHT = 9.80665  # N on one kg


def read(text, si):
    return Dimension("a quantity", si, "")(text)


@pytest.mark.parametrize(
    ("unit", "si", "factor"),
    [
        ("mil", "m", INCH / 1000),
        ("µm", "m", 1e-6),
        ("μm", "m", 1e-6),
        ("inches", "m", INCH),
        ("ft", "m", 12 * INCH),
        ("t", "kg", 1000),
        ("tonnes", "kg", 1000),
        ("lbs", "kg", POUND),
        ("lbs", "N", POUND * WEIGHT),
        ("kgf", "N", WEIGHT),
        ("tf", "N", 1000 * WEIGHT),
        ("daN", "N", 10),
        ("kips", "N", 1000 * POUND * WEIGHT),
        ("oz-in", "kg*m", POUND / 16 * INCH),
        ("mg mm", "kg*m", 1e-9),
        ("lb in^2", "kg*m^2", POUND * INCH**2),
        ("lb in s^2", "kg*m^2", POUND * WEIGHT * INCH),
        ("kgm2", "kg*m^2", 1),
        ("g/cm3", "kg/m^3", 1000),
        ("kg/l", "kg/m^3", 1000),
        ("psi", "Pa", POUND * WEIGHT / INCH**2),
        ("ksi", "Pa", 1000 * POUND * WEIGHT / INCH**2),
        ("N/mm²", "Pa", 1e6),
        ("N/µm", "N/m", 1e6),
        ("lb/in", "N/m", POUND * WEIGHT / INCH),
        ("N/(m/s)", "N*s/m", 1),
        ("cP", "Pa*s", 1e-3),
        ("mPa.s", "Pa*s", 1e-3),
        ("mm2/s", "m^2/s", 1e-6),
        ("min", "s", 60),
        ("mV/mil", "V/m", 1 / INCH),
    ],
)
def test_units_of_the_trade(unit, si, factor):
    assert read(f"1 {unit}", si) == approx(factor, rel=1e-12)


@pytest.mark.parametrize(
    ("unit", "si", "message"),
    [
        ("gr mm", "kg*m", "a gram or a grain"),
        ("gr/cm3", "kg/m^3", "a gram or a grain"),
        ("gm", "kg*m", "a gram or a gram metre"),
        ("ton", "kg", "2240 lb"),
        ("tons", "N", "2240 lb"),
        ("mt", "kg", "1000 kg"),
        ("lb/gal", "kg/m^3", "imperial"),
        ("cps", "Pa*s", "Write cP"),
        ("mPa", "Pa", "Write 'MPa'"),
        ("MPa s", "Pa*s", "Write 'mPa'"),
        ("mN/m", "N/m", "Write 'MN'"),
        ("Mg mm", "kg*m", "Write 'mg'"),
        # Pint would read each of these as something of the right dimension.
        ("Mm", "m", "not a unit"),
        ("mi", "m", "not a unit"),
        ("mpsi", "Pa", "not a unit"),
        ("dN", "N", "not a unit"),
        ("cal", "N*m", "not a unit"),
        ("a", "s", "not a unit"),
        ("u", "kg", "not a unit"),
        ("mm rev", "m", "not a unit"),
        ("kg", "N", "not a unit"),
        ("kgf", "kg", "not a unit"),
    ],
)
def test_a_unit_that_may_mean_something_else_is_refused(unit, si, message):
    with pytest.raises(ValueError, match=message):
        read(f"100 {unit}", si)
