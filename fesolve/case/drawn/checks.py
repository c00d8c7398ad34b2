"""Refusals and warnings about a geometry file that its keys do not wholly describe."""

import collections
from typing import TYPE_CHECKING

from fesolve.case.drawn.reading import drawing_of
from fesolve.case.drawn.tables import added_shapes
from fesolve.errors import InputError, OutOfReach
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import mm

if TYPE_CHECKING:
    from fesolve.cad.drawing import Drawing, Leftover

MOST_NAMED = 6  # places in one message
NARROWEST_VESSEL = 1.005  # of the diameter over the blades; a narrower gap cannot be meshed


def check_drawn(case: CaseTables) -> None:
    """Refuse what cannot be added to a rotor that only the solid can mesh."""
    drawing = drawing_of(case)
    if drawing is None or not drawing.leftovers:
        return
    added = added_shapes(case)
    if added:
        raise InputError(
            "cannot be added, since the file is meshed as it is. Draw it in the file; only a rigid "
            "disc can be added.",
            added[0],
        )
    if case.fluid and case.fluid.vessel_diameter is not None:
        _check_room_in_vessel(case, case.fluid.vessel_diameter)


def _check_room_in_vessel(case: CaseTables, vessel_diameter: float) -> None:
    for shape in _wet_leftovers(case):
        diameter = 2 * shape.r[1]
        if vessel_diameter <= NARROWEST_VESSEL * diameter:
            raise InputError(
                f"{mm(vessel_diameter)} leaves no room for the rotor, whose diameter is "
                f"{mm(diameter)}. Widen the vessel.",
                "fluid.vessel_diameter",
            )


def require_keys(case: CaseTables, model: str) -> None:
    """Refuse, for a `model` that reads only the keys, a geometry file that they do not describe."""
    drawing = drawing_of(case)
    if drawing and drawing.leftovers:
        raise OutOfReach(
            f"has what the {model} model cannot describe: {name_leftovers(drawing)}. Use --model "
            "solid, or the simpler keys that `fesolve import` writes.",
            "geometry.file",
        )


def has_wet_leftovers(case: CaseTables) -> bool:
    """Tell whether the liquid reaches a shape that is not part of the body of revolution."""
    return bool(_wet_leftovers(case))


def _wet_leftovers(case: CaseTables) -> list["Leftover"]:
    drawing = drawing_of(case)
    if drawing is None or case.fluid is None:
        return []
    top, bottom = case.fluid.span
    return [shape for shape in drawing.leftovers if shape.z[0] < bottom and top < shape.z[1]]


def drawn_warnings(case: CaseTables) -> list[str]:
    """List what was changed or left out in reading the case's geometry file."""
    drawing = drawing_of(case)
    if drawing is None:
        return []
    warnings = list(drawing.notes)
    if drawing.chords and not drawing.leftovers:
        warnings.append(
            f"The curves at {name_chords(drawing)} are not fillets or grooves. The beam and the "
            "fourier model draw them with straight lines."
        )
    if case.fluid and case.fluid.model != "acoustic" and has_wet_leftovers(case):
        part = "drag" if case.fluid.model == "viscous" else "whole force"
        warnings.append(
            f"The liquid's {part} is computed on the round part of the rotor only. That leaves "
            f"out {name_leftovers(drawing)}."
        )
    return warnings


def name_leftovers(drawing: "Drawing") -> str:
    """Say how many shapes no key describes, and where: "5 shapes from z = 168 mm to 186 mm"."""
    counts: collections.Counter[str] = collections.Counter()
    for span in sorted(shape.z for shape in drawing.leftovers):
        first, last = (mm(round(z, 4) + 0.0) for z in span)  # adding 0 turns −0 into 0
        counts[f"from z = {first} to {last}"] += 1
    phrases = []
    for place, count in counts.items():
        noun = "shapes" if count > 1 else "shape"
        phrases.append(f"{count} {noun} {place}")
    return _short_list(phrases)


def name_chords(drawing: "Drawing") -> str:
    """Say where the keys draw a curve with straight lines."""
    return "z = " + _short_list([mm(round(first, 5)) for first, _ in drawing.chords])


def _short_list(phrases: list[str]) -> str:
    listed = ", ".join(phrases[:MOST_NAMED])
    return f"{listed} and more" if len(phrases) > MOST_NAMED else listed
