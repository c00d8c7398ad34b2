"""A frequency response function as a file gave it, and its units."""

import math
import re
from dataclasses import dataclass, replace

from fesolve import text
from fesolve.arrays import Array
from fesolve.parts import units
from fesolve.signals.quantities import FORCE, MOTIONS, known_scale
from fesolve.signals.readers.source import Point

KINDS = dict(zip(MOTIONS, ("receptance", "mobility", "accelerance")))  # by the response's unit


@dataclass(frozen=True, eq=False)
class MeasuredFrf:
    """A response over a force, at each frequency, for motion that goes as exp(iωt).

    Attributes:
        name: As the file has it.
        frequencies: Rising, in Hz.
        values: Complex, in `unit`, for the positive sense of both directions.
        kind: "receptance", "mobility" or "accelerance". None if the file does not tell.
        unit: "m/N", "m/s/N" or "m/s^2/N" for those three, and otherwise as the file has it.
        response: Where the motion was measured, if the file says.
        reference: Where the force was applied, likewise.
        coherence: From 0 to 1 at each frequency, if the file has it.
        warnings: What was assumed.
    """

    name: str
    frequencies: Array
    values: Array
    kind: str | None
    unit: str
    response: Point | None = None
    reference: Point | None = None
    coherence: Array | None = None
    warnings: tuple[str, ...] = ()

    def on_lines(self, lines: Array) -> "MeasuredFrf":
        """Return it at only these of its frequencies, given by their places."""
        coherence = None if self.coherence is None else self.coherence[lines]
        return replace(
            self,
            frequencies=self.frequencies[lines],
            values=self.values[lines],
            coherence=coherence,
        )


def split_ratio(unit: str) -> tuple[str, str]:
    """Split a unit such as "g/N", "(m/s²)/lbf" or "(1/N)*(m/s²)" into its top and its bottom."""
    inverse_first = re.fullmatch(r"\(1/(\w+)\)\s*[*·]?\s*(.+)", unit)
    if inverse_first:
        return inverse_first[2], inverse_first[1]
    for slash in reversed([match.start() for match in re.finditer("/", unit)]):
        top = unit[:slash].strip()
        bottom = unit[slash + 1 :].strip()
        if known_scale(top) and known_scale(bottom):
            return top, bottom
    return unit, ""


def in_si(frf: MeasuredFrf, top: str, bottom: str) -> MeasuredFrf:
    """Bring a function in the unit `top` over `bottom` to SI. A force over a motion is inverted."""
    top_scale = known_scale(top)
    bottom_scale = known_scale(bottom)
    if top_scale and bottom_scale:
        values = frf.values * top_scale.factor / bottom_scale.factor
        if top_scale.unit in MOTIONS and bottom_scale.unit == FORCE:
            motion = top_scale.unit
            return replace(frf, values=values, kind=KINDS[motion], unit=f"{motion}/N")
        if top_scale.unit == FORCE and bottom_scale.unit in MOTIONS:
            motion = bottom_scale.unit
            return replace(frf, values=1 / values, kind=KINDS[motion], unit=f"{motion}/N")
    return replace(frf, unit=text.excerpt(f"{top}/{bottom}" if bottom else top))


def hertz_in(unit: str) -> float | None:
    """Return the hertz in one `unit`, or None if it is no unit of frequency."""
    try:
        return units.frequency(f"1 {unit}") / math.tau
    except ValueError:
        return None
