"""The names of units, and how many SI units one of them makes.

Pint does the arithmetic, but it knows thousands of names, and some mean one thing to it and another
to an engineer: "gr" is a grain, "mt" a thousandth of a tonne. So only the units listed here pass.
"""

import functools
import re
from typing import Any

# By pint's name for each unit, with the prefixes that it may have.
_ACCEPTED = {
    "meter": ("nano", "micro", "milli", "centi", "deci", "kilo"),
    "micron": (),
    "inch": ("micro",),
    "thou": (),
    "foot": (),
    "yard": (),
    "liter": ("milli",),
    "cubic_centimeter": (),
    "gram": ("micro", "milli", "kilo", "mega"),
    "metric_ton": (),
    "pound": (),
    "ounce": (),
    "slug": (),
    "slinch": (),
    "second": ("nano", "micro", "milli"),
    "minute": (),
    "hour": (),
    "day": (),
    "hertz": ("kilo",),
    "newton": ("micro", "milli", "centi", "deca", "kilo", "mega", "giga"),
    "dyne": (),
    "force_gram": (),
    "force_kilogram": (),
    "force_metric_ton": (),
    "force_ounce": (),
    "force_pound": ("kilo",),
    "kip": (),
    "pascal": ("micro", "milli", "hecto", "kilo", "mega", "giga"),
    "bar": ("milli", "kilo"),
    "standard_atmosphere": (),
    "pound_force_per_square_inch": ("kilo", "mega"),
    "kip_per_square_inch": (),
    "poise": ("milli", "centi"),
    "reyn": ("micro",),
    "stokes": ("centi",),
    "radian": ("milli",),
    "degree": (),
    "volt": ("micro", "milli"),
}
_ACCEPTED_NAMES = {
    prefix + name for name, prefixes in _ACCEPTED.items() for prefix in ("", *prefixes)
}

# Spellings that are usual on drawings, and that pint lacks or reads otherwise.
_SPELLINGS = {
    "mil": "thou",
    "mils": "thou",
    "Kg": "kg",
    "Nm": "N*m",
    "kNm": "kN*m",
    "Nmm": "N*mm",
    "Ns": "N*s",
    "kNs": "kN*s",
    "gmm": "g*mm",
    "kgm": "kg*m",
    "Pas": "Pa*s",
    "mPas": "mPa*s",
}

# Names, in lower case, with more than one meaning in the trade, and what to write instead.
_AMBIGUOUS = {
    ("gr", "grs"): "a gram or a grain. Write g for grams",
    ("gm", "gms"): "a gram or a gram metre. Write g, or g*m",
    ("ton", "tons", "mt"): "1000 kg, 2000 lb or 2240 lb. Write t for 1000 kg, or tf for its weight",
    ("cwt",): "100 lb or 112 lb. Write lb or kg",
    ("gal", "gallon", "gallons"): "a US or an imperial gallon. Write it in m^3, in^3 or l",
    ("psig", "psia"): "a pressure above the air's or above a vacuum. Write psi for a modulus",
    ("cps",): "centipoise or cycles a second. Write cP, or Hz",
}

# By SI unit: names that are valid, but there stand for a slip of the shift key.
_SLIPS = {
    "Pa": {"mPa": "MPa"},
    "Pa*s": {"MPa": "mPa"},
    "N/m": {"mN": "MN"},
    "N*s/m": {"mN": "MN"},
    "kg*m": {"Mg": "mg"},
}

# Loading pint takes longer than a beam solve, so the usual units are listed. A test compares them.
COMMON_UNITS = {
    "m": {"mm": 1e-3, "cm": 1e-2, "um": 1e-6, "in": 0.0254},
    "Pa": {"MPa": 1e6, "GPa": 1e9},
    "kg": {"g": 1e-3},
    "m^2/s": {"St": 1e-4, "cSt": 1e-6},
    "kg*m": {"g*mm": 1e-6},
    "N/m": {"kN/m": 1e3, "MN/m": 1e6},
}

_NAME = r"[A-Za-zµμ_]+"
_NAME_AND_POWER = re.compile(rf"({_NAME})(?:\^?(-?\d))?")
_TIMES = re.compile(r"[\s*·⋅]+|[.-](?=[A-Za-z])")
_PER_QUOTIENT = re.compile(r"([^/]+)/\s*\(([^/()]+)/([^/()]+)\)")  # as in N/(m/s)
_LONGEST_UNIT = 60  # characters


def unit_factor(unit: str, si: str) -> float | None:
    """Find how many `si` make one `unit`, loading pint only for an unusual one.

    Returns:
        The factor, or None if `unit` is unknown or measures something else.

    Raises:
        ValueError: If `unit` may well mean something other than what it says.
    """
    if unit == '"':
        unit = "in"
    if unit in COMMON_UNITS.get(si, {}):
        return COMMON_UNITS[si][unit]

    _refuse_ambiguous(unit, si)
    factor = pint_factor(unit, si)
    if factor is None:
        # A pound is a force wherever a mass would not do.
        factor = pint_factor(re.sub(r"\blbs?\b", "lbf", unit), si)
    return factor


def _refuse_ambiguous(unit: str, si: str) -> None:
    for name in re.findall(_NAME, unit):
        for names, meanings in _AMBIGUOUS.items():
            if name.lower() in names:
                raise ValueError(f"'{name}' may mean {meanings}.")
        meant = _SLIPS.get(si, {}).get(name)
        if meant:
            raise ValueError(
                f"'{name}' and '{meant}' differ by a factor of 10⁹. Write '{meant}' if you "
                f"mean that, or else give the value in {si}."
            )


def pint_factor(unit: str, si: str) -> float | None:
    """Ask pint how many `si` make one `unit`. None if `unit` is unknown or measures something else.

    Everything between one slash and the next is divided by, so "kg/m s" is kg/(m·s).
    """
    import pint

    if len(unit) > _LONGEST_UNIT:
        return None
    plain = unit.replace("**", "^").replace("²", "^2").replace("³", "^3")
    quotient = _PER_QUOTIENT.fullmatch(plain)
    if quotient:
        plain = quotient.expand(r"\1 \3/\2")

    numerator, *denominators = plain.split("/")
    try:
        parsed = _product(numerator)
        for denominator in denominators:
            parsed /= _product(denominator)
        return float((1.0 * parsed).to(si).magnitude)
    except (ValueError, ArithmeticError, pint.PintError):
        return None


def _product(text: str) -> Any:
    """Build a pint unit from names with one-digit powers, such as "kg m^2".

    Pint's own parser is not used, since it would evaluate arithmetic such as 9**9**9.
    """
    unit = _registry().Unit("")
    for factor in _TIMES.split(text.strip("() ")):
        match = _NAME_AND_POWER.fullmatch(factor)
        if not match:
            raise ValueError(factor)
        power = int(match[2] or 1)
        # In a joined spelling such as kgm2, the power belongs to the last name alone.
        *leading, last = _SPELLINGS.get(match[1], match[1]).split("*")
        for name in leading:
            unit *= _accepted_unit(name)
        unit *= _accepted_unit(last) ** power
    return unit


def _accepted_unit(name: str) -> Any:
    if _registry().get_name(name) not in _ACCEPTED_NAMES:
        raise ValueError(name)
    return _registry().Unit(name)


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
