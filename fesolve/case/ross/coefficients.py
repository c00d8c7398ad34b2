"""The coefficients of one of ROSS's bearings or seals at any speed, as ROSS interpolates them."""

import numpy as np
from scipy import interpolate

from fesolve.arrays import Array
from fesolve.case.ross.saved import Element

AXES = "xyz"
_TERMS = ("xx", "xy", "yx", "yy", "zz")


def tabled_speeds(element: Element) -> Array:
    """Read the speeds of an element's table, in rad/s. Empty if it has none.

    ROSS 2 calls them `frequency`. ROSS 3 keeps that name for the frequency of the whirl.
    """
    key = "speed" if element.values.get("speed") else "frequency"
    return _axis(element, key) if element.values.get(key) else np.zeros(0)


def _axis(element: Element, key: str) -> Array:
    points = element.numbers(key)
    if points.ndim > 1 or (np.diff(points) <= 0).any():
        raise element.error(f"has a '{key}' that does not rise from each value to the next")
    return points


def is_tabled_over_whirl(element: Element) -> bool:
    """Tell whether some coefficient is a table over both the speed and the whirl's frequency."""
    keys = [letter + term for letter in "kcm" for term in _TERMS]
    return any(element.values.get(key) and element.numbers(key).ndim == 2 for key in keys)


def matrices(element: Element, letter: str, speeds: Array) -> Array:
    """Evaluate an element's stiffness, damping or mass on x, y and z.

    Args:
        element: A bearing or a seal.
        letter: "k", "c" or "m".
        speeds: At least one, in rad/s.

    Returns:
        An array (speeds, 3, 3), in SI.
    """
    found = np.zeros((len(speeds), 3, 3))
    for term in _TERMS:
        if element.values.get(letter + term):
            row, column = map(AXES.index, term)
            found[:, row, column] = _coefficient(element, letter + term, speeds)
    return found


def _coefficient(element: Element, key: str, speeds: Array) -> Array:
    """Evaluate one coefficient, such as "kxx", at the `speeds` in rad/s."""
    values = element.numbers(key)
    if values.size == 1:
        return np.full(len(speeds), values.item())

    tabled = tabled_speeds(element)
    if len(values) != len(tabled) or values.ndim > 2:
        raise element.error(f"has {len(values)} values of '{key}' for {len(tabled)} speeds")
    if values.ndim == 2:
        values = _synchronous(element, key, tabled)
    if len(values) == 1:
        return np.full(len(speeds), values.item())
    return _curve(element.values.get("interpolation"), tabled, values, speeds)


def _synchronous(element: Element, key: str, tabled: Array) -> Array:
    """From a table over speed and whirl, take the values where the two frequencies are equal."""
    whirls = _axis(element, "frequency")
    rows = element.numbers(key)
    if rows.shape[1] != len(whirls):
        raise element.error(f"has {rows.shape[1]} columns of '{key}' for {len(whirls)} frequencies")
    return np.array([np.interp(speed, whirls, row) for speed, row in zip(tabled, rows)])


def _curve(kind: object, tabled: Array, values: Array, speeds: Array) -> Array:
    """Interpolate by the `kind` that ROSS 3 names. ROSS 2 names none, and takes a cubic spline.

    Beyond the table the curve goes on along its end slope, as in ROSS 3. That matters only where
    the element shares a support with one whose table is longer.
    """
    if kind == "pchip":
        curve = interpolate.PchipInterpolator(tabled, values)
    else:
        degree = 1 if kind == "linear" else min(3, len(tabled) - 1)
        curve = interpolate.make_interp_spline(tabled, values, k=degree)
    nearest = np.clip(speeds, tabled[0], tabled[-1])
    # `nu=1` asks for the curve's first derivative.
    return curve(nearest) + curve(nearest, nu=1) * (speeds - nearest)
