"""The step to which a table's numbers are rounded: a last digit, or the lines of a spectrum."""

import math

import numpy as np

from fesolve.arrays import Array

MOST_DECIMALS = 7
MOST_LINES = 100_000  # up to the highest frequency; finer ones are lost in the usual noise
LEAST_DIGITS = 4  # steps of the last digit between two lines, for lines to show at all
FEWEST_VALUES = 5  # that differ; any one or two have a common spacing
BY_CHANCE = 1e-3  # numbers are taken to lie on lines if chance would do that less often


def last_digit(numbers: list[float]) -> float:
    """Return the power of ten to which all `numbers` are rounded, or 0 if they are not."""
    for decimals in range(MOST_DECIMALS + 1):
        if all(round(number, decimals) == number for number in numbers):
            return 10.0**-decimals
    return 0.0


def line_spacing(numbers: list[float]) -> float:
    """Return the widest spacing of which all `numbers` are multiples, or 0 if they show none.

    A peak that is read off a spectrum lies on one of its lines, however many digits it is written
    with.
    """
    values = np.unique(numbers)
    if len(values) < FEWEST_VALUES or values[0] <= 0:
        return 0.0
    digit = last_digit(numbers) or 10.0**-MOST_DECIMALS
    return max(_exact_spacing(values, digit), _rounded_spacing(values, digit))


def _exact_spacing(values: Array, digit: float) -> float:
    """A spacing that is a whole number of the last `digit`, as 0.5 is of 0.1."""
    digits = math.gcd(*(round(value / digit) for value in values))
    chance = digits ** (1 - len(values))  # of so large a common factor, or a larger one
    return digits * digit if chance < BY_CHANCE else 0.0


def _rounded_spacing(values: Array, digit: float) -> float:
    """A spacing whose lines are rounded to the `digit`. Each that fits the largest value is tried."""
    most_lines = min(values[-1] / (LEAST_DIGITS * digit), MOST_LINES)
    spacings = values[-1] / np.arange(1, most_lines)
    for value in values:
        off_line = np.abs(value - spacings * np.round(value / spacings))
        spacings = spacings[off_line <= digit]

    for spacing in spacings:
        lines = np.unique(np.round(values / spacing))
        chance_of_one = 2 * digit / spacing
        spacings_tried = lines[-1]
        if spacings_tried * chance_of_one ** (len(lines) - 1) < BY_CHANCE:
            return float(spacing)
    return 0.0
