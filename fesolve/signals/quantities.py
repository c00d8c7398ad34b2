"""The units that instruments write, in their many spellings."""

import re
import unicodedata
from dataclasses import dataclass

from fesolve.parts.unit_names import pint_factor

MOTIONS = ("m", "m/s", "m/s^2")  # the SI units of a displacement and of its derivatives
FORCE = "N"
VOLT = "V"
STANDARD_GRAVITY = 9.80665  # m/s² in the unit g, by definition


@dataclass(frozen=True)
class Scale:
    """How to bring a value to SI: multiply it by `factor`, and it is in `unit`."""

    factor: float
    unit: str


def _spelt(factors: dict[str, float]) -> dict[str, float]:
    """Expand a table whose keys hold several spellings, separated by spaces."""
    expanded: dict[str, float] = {}
    for spellings, factor in factors.items():
        expanded |= dict.fromkeys(spellings.split(), factor)
    return expanded


# In lower case, because in a header written in capitals MM is no megametre.
_METRES = _spelt(
    {
        "m meter metre": 1.0,
        "cm centimeter centimetre": 1e-2,
        "mm millimeter millimetre": 1e-3,
        "um microm micron micrometer micrometre": 1e-6,
        "nm nanometer nanometre": 1e-9,
        "in inch inches": 0.0254,
        "mil thou": 25.4e-6,
        "ft foot feet": 0.3048,
    }
)
_SECONDS = _spelt(
    {
        "s sec second sek sekunde sekunden": 1.0,
        "ms msec milli millisec millisecond": 1e-3,
        "us usec micro microsec microsecond": 1e-6,
        "ns nsec nano nanosecond": 1e-9,
        "min minute": 60.0,
        "h hr hour": 3600.0,
        "d day": 86400.0,
    }
)
_GRAVITIES = _spelt({"g gn g's ge": STANDARD_GRAVITY, "mg": 1e-3 * STANDARD_GRAVITY})
_NEWTONS = _spelt(
    {
        "n newton": 1.0,
        "kn kilonewton": 1e3,
        "lbf lb pound": 0.45359237 * STANDARD_GRAVITY,
        "kgf": STANDARD_GRAVITY,
    }
)
_VOLTS = _spelt({"v volt": 1.0, "mv millivolt": 1e-3, "uv microvolt": 1e-6})
_PER_SECOND = r"/s(?:ec(?:ond)?)?"
# What may follow a length to make a velocity, and to make an acceleration.
_DERIVATIVES = {
    "m/s": rf"{_PER_SECOND}|[*.·]?s\^?-1",
    "m/s^2": rf"{_PER_SECOND}(?:\^?2|{_PER_SECOND}|s)|/?[*.·]?s\^?-2",
}
_OTHER_UNITS = (
    r"k?hz|rpm|cpm|rad(/s)?|deg|°|(°|deg)[cf]|%|db|[kmh]?pa|bar|psi|m?a|amp(ere)?s?|eu|fullscale"
)


def _plain(unit: str) -> str:
    """Return a unit in lower case, without spaces and typographic signs."""
    text = unicodedata.normalize("NFKC", unit).lower().strip("[]() ")
    text = text.replace("μ", "u").replace("−", "-").replace("**", "^").replace(" ", "")
    # Where a file's encoding is unknown, µ and ² arrive as the replacement character.
    return re.sub("^\ufffd+", "u", text).replace("s\ufffd", "s2")


def _look_up(name: str, table: dict[str, float]) -> float | None:
    """Find a unit, or its plural. A lone letter has no plural: ms are no metres."""
    if name in table:
        return table[name]
    return table.get(name.removesuffix("s")) if len(name) > 2 else None


def known_scale(unit: str) -> Scale | None:
    """Return the scale of a usual unit of motion, force or voltage, or None for any other."""
    if unit == "mN":
        return Scale(1e-3, FORCE)
    if unit == "Nm":  # a torque, not nanometres
        return None
    name = _plain(unit)
    if name == "ips":
        return Scale(_METRES["in"], "m/s")
    for table, si in ((_METRES, "m"), (_GRAVITIES, "m/s^2"), (_NEWTONS, FORCE), (_VOLTS, VOLT)):
        factor = _look_up(name, table)
        if factor is not None:
            return Scale(factor, si)
    for si, ending in _DERIVATIVES.items():
        match = re.fullmatch(rf"([a-z]+?)(?:{ending})", name)
        factor = _look_up(match[1], _METRES) if match else None
        if factor is not None:
            return Scale(factor, si)
    return None


def motion_scale(unit: str, sensitivity: float | None) -> Scale | None:
    """Return the scale that makes a motion of values in `unit`, or None if none does.

    Args:
        unit: As the file has it.
        sensitivity: Of a probe whose values are a voltage, in V/m.
    """
    scale = known_scale(unit)
    if scale is None:
        return None if is_unit(unit) else _rare_motion(unit)
    if scale.unit == VOLT and sensitivity:
        return Scale(scale.factor / sensitivity, "m")
    return scale if scale.unit in MOTIONS else None


def _rare_motion(unit: str) -> Scale | None:
    """Find the scale of an unusual unit of motion through pint, which is slow to load."""
    for si in MOTIONS:
        factor = pint_factor(unit[:40].lower(), si) if unit != "Nm" else None
        if factor:
            return Scale(factor, si)
    return None


def no_motion(unit: str) -> str:
    """Say that `unit` measures no motion, and what to do."""
    scale = known_scale(unit)
    if scale and scale.unit == VOLT:
        remedy = 'Give the probes\' --sensitivity, as in "7.87 V/mm".'
    else:
        remedy = "Write a length or a velocity in the header, as in x [um], or give --unit."
    return f"{unit[:40]!r} is no unit of motion. {remedy}"


def seconds_in(unit: str) -> float | None:
    """Return the seconds in one `unit`, or None if it is no unit of time."""
    return _look_up(_plain(unit), _SECONDS)


def is_unit(text: str) -> bool:
    """Tell whether `text` is a unit that records commonly hold."""
    return bool(known_scale(text) or seconds_in(text) or re.fullmatch(_OTHER_UNITS, _plain(text)))
