"""How a varied key shows in a sweep's table and in its plots. Its unit is worked out here alone."""

import contextlib
import json
from typing import Any, NamedTuple

from fesolve.case.case import Case
from fesolve.case.key_names import key_in_words, si_unit
from fesolve.parts import units
from fesolve.results.display.tables import MILLI
from fesolve.results.sweep import SweepAxis
from fesolve.studies.ranges import DIGITS
from fesolve.text import split_quantity


class _Quantity(NamedTuple):
    """A value as it was written: "2 mm" is 2 and "mm"."""

    number: float
    unit: str


class Column:
    """The values of one varied key, point by point.

    The table has them in SI, but for frequencies and angles, whose header names their unit.
    Plots keep the unit in which they were written.

    Args:
        path: The key.
        values: Each point's value as it was written. None removes the key.
        readings: The SI number that each point's case made of it. None where it made none, or was
            refused.

    Attributes:
        header: The column's name in the table.
        cells: Its values. What is not one number stays text.
    """

    def __init__(self, path: str, values: list[Any], readings: list[float | None]) -> None:
        self._path = path
        self._written = [_quantity(value) for value in values]
        table_unit, self._sizes = self._find_units(readings)
        self.header = f"{path} [{table_unit}]" if table_unit else path
        self._table_unit = table_unit
        self._is_si = not table_unit
        # A refused point's cell is then exactly that of the others with its value.
        known = {str(value): si for value, si in zip(values, readings) if si is not None}
        self.cells = [
            self._cell(value, written, known.get(str(value)))
            for value, written in zip(values, self._written)
        ]

    def _find_units(self, readings: list[float | None]) -> tuple[str, dict[str, float]]:
        """The table's unit, which is "" for SI, and the size in it of each unit that is written."""
        written_units = dict.fromkeys(written.unit for written in self._written if written)
        for unit in written_units:
            dimension, table_unit = _dimension_beside_si(unit)
            if dimension:
                size = dimension[table_unit.lower()]
                known = [name for name in written_units if name.lower() in dimension]
                return table_unit, {name: dimension[name.lower()] / size for name in known}

        # Only the case knows what a key measures, so its readings tell the units' sizes.
        sizes: dict[str, float] = {}
        for written, reading in zip(self._written, readings):
            if written and written.number and reading is not None:
                sizes.setdefault(written.unit, reading / written.number)
        return "", sizes

    def _cell(self, value: Any, written: _Quantity | None, reading: float | None) -> Any:
        """One point's cell: a number in the table's unit where that is known, or else the text."""
        if value is None:
            return "none"
        if reading is not None and self._is_si:
            return reading
        if written and isinstance(value, str) and written.unit in self._sizes:
            return float(f"{written.number * self._sizes[written.unit]:.{DIGITS}g}")
        if written and written.number == 0 and self._sizes:
            return 0.0
        return value if isinstance(value, str | int | float) else json.dumps(value, default=str)

    def axis(self) -> SweepAxis:
        """How plots show the key: its title with a unit, and that unit's size in the table's."""
        unit, size = self._plot_unit()
        name = key_in_words(self._path)
        title = f"{name} ({unit})" if unit else name
        return SweepAxis(column=self.header, title=title, unit_size=float(f"{size:.{DIGITS}g}"))

    def _plot_unit(self) -> tuple[str, float]:
        """The unit in which all the values were written, if there is one, and its size."""
        if not self._is_si:
            return self._table_unit, 1.0
        written_units = {written.unit for written in self._written if written and written.number}
        if len(written_units) == 1:
            (unit,) = written_units
            if unit and unit in self._sizes:
                return unit, self._sizes[unit]
        unit = si_unit(self._path)
        return ("mm", 1 / MILLI) if unit == "m" else (unit, 1.0)


def reading(case: Case, path: str) -> float | None:
    """The number in SI that a case holds at a `--set` path, or None if that is not one number."""
    held: Any = case
    for step in path.split("."):
        if isinstance(held, tuple) and step.isdecimal() and int(step) < len(held):
            held = held[int(step)]
        else:
            held = getattr(held, step, None)
    while isinstance(held, tuple) and len(held) == 1:  # a table or a matrix of one value
        held = held[0]
    return held if isinstance(held, int | float) else None


def _quantity(value: Any) -> _Quantity | None:
    """A value as a number and a unit, or None if it is not of that form."""
    with contextlib.suppress(ValueError):
        return _Quantity(*split_quantity(str(value), ""))
    return None


def _dimension_beside_si(unit: str) -> tuple[dict[str, float], str]:
    """For a unit of frequency or angle, the sizes of its kind's units and the one for the table."""
    unit = unit.lower()
    frequencies = units.frequency.only or {}
    angles = units.angle.only or {}
    if unit in frequencies:
        return frequencies, "Hz" if "hz" in unit else "rpm"
    if unit in angles:
        return angles, "deg"
    return {}, ""
