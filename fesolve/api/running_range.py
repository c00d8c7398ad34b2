"""Reads the speeds at which a machine runs, and the orders of the speed that shake it."""

from collections.abc import Sequence

from fesolve.api.arguments import read_quantity, read_speed
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.units import RPM

MOST_ORDERS = 20
HIGHEST_ORDER = 1000

_order = units.Dimension("an order", "", '7, or "2,7" for several')


def read_running_range(speed: str | float, least: str | float | None) -> tuple[float, float]:
    """The lowest and the highest running speed in rad/s, as the user gave them."""
    highest = read_speed(speed)
    lowest = highest if least is None else read_speed(least, "least")
    if not highest:
        raise InputError('must be above 0, as in "3000 rpm".', "speed")
    if not 0 < lowest <= highest:
        raise InputError(
            f"{lowest * RPM:g} rpm must be above 0, and at most the speed of {highest * RPM:g} rpm.",
            "least",
        )
    return lowest, highest


def read_orders(orders: Sequence[float] | float | str) -> list[float]:
    """Multiples of the speed, given as one number, a list, or a text such as "2,7" or "7X"."""
    given: Sequence[float | str]
    if isinstance(orders, str):
        given = orders.upper().replace("X", "").replace(",", " ").replace(";", " ").split()
    else:
        given = [orders] if isinstance(orders, int | float) else list(orders)
    values = sorted({read_quantity(order, _order, "orders") for order in given})
    if len(values) > MOST_ORDERS or not all(0 < order <= HIGHEST_ORDER for order in values):
        raise InputError(
            f"{orders!r} is out of range. Give up to {MOST_ORDERS} numbers above 0 and at most "
            f"{HIGHEST_ORDER}.",
            "orders",
        )
    return values
