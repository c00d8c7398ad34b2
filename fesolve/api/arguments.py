"""Reads the public functions' arguments, and refuses those that are out of range."""

from fesolve.errors import InputError
from fesolve.parts import units

FASTEST = 1e6  # rad/s
MOST_MODES = 150
MOST_SPEEDS = 5000


def read_quantity(given: str | float, dimension: units.Dimension, place: str) -> float:
    """A quantity as the user gave it, in SI units. `place` names the argument in an error."""
    try:
        return dimension(given)
    except ValueError as error:
        raise InputError(str(error), place) from None


def read_fraction(given: str | float, place: str, least: float = 0.0) -> float:
    """A part of a whole, from `least` to 1, which may be written like "5 %"."""
    value = read_quantity(given, units.fraction, place)
    if not least <= value <= 1:
        raise InputError(
            f'{given!r} is out of range. Give {least:g} to 1, or write it like "5 %".', place
        )
    return value


def read_speed(speed: str | float, place: str = "speed") -> float:
    """A speed as the user gave it, in rad/s."""
    value = read_quantity(speed, units.frequency, place)
    if not 0 <= value <= FASTEST:
        raise InputError(
            f"{speed!r} is out of range. Give 0 to {FASTEST:g} rad/s; spin always turns x towards y.",
            place,
        )
    return value


def read_count(count: int, place: str, most: int, least: int = 1) -> int:
    """A whole number from `least` to `most`."""
    is_whole = hasattr(count, "__index__") and not isinstance(count, bool)
    if not is_whole or not least <= count <= most:
        raise InputError(
            f"{count!r} is out of range. Give a whole number from {least} to {most}.", place
        )
    return int(count)


def read_mode_count(modes: int | None) -> int | None:
    """How many modes are wanted. None leaves that to the analysis."""
    return None if modes is None else read_count(modes, "modes", MOST_MODES)
