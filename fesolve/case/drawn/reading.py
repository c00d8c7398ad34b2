"""Reading a geometry file, and checking that the keys which are found in it do describe it."""

import functools
from dataclasses import replace
from typing import TYPE_CHECKING

from fesolve.case.consistency import check_consistency
from fesolve.errors import InputError
from fesolve.geometry.inertia import rotor_body
from fesolve.parts.drawn import Geometry
from fesolve.parts.tables import CaseTables

if TYPE_CHECKING:
    from fesolve.cad.drawing import Drawing

# The most by which the keys' volume may differ from the file's, as a part of it.
VOLUME_AGREES = 1e-3
VOLUME_WITH_CHORDS = 1e-2  # where the keys draw curves with straight lines


def drawing_of(case: CaseTables) -> "Drawing | None":
    """Give what was read from the case's geometry file, if it has one."""
    return checked_drawing(case.geometry) if case.geometry else None


def checked_drawing(geometry: Geometry) -> "Drawing":
    """Read the file that a `[geometry]` table names, and keep the keys that prove to be right."""
    from fesolve.cad.drawing import read_drawing  # loads NumPy

    return _verified(read_drawing(geometry))


@functools.lru_cache(maxsize=4)
def _verified(drawing: "Drawing") -> "Drawing":
    """Compare a CAD solid's volume with that of the keys which seem to describe all of it.

    If they differ, the whole solid becomes one leftover, and so is meshed as it is drawn.
    """
    from fesolve.cad.drawing import Leftover

    drawing = _with_valid_keys(drawing)
    if drawing.leftovers or drawing.is_mesh:
        return drawing
    keyed = CaseTables(material="steel", **drawing.tables)
    volume = rotor_body(keyed).mass / keyed.material.density
    allowed = VOLUME_WITH_CHORDS if drawing.chords else VOLUME_AGREES
    if abs(volume / drawing.volume - 1) < allowed:
        return drawing
    whole = Leftover(r=(0.0, drawing.radius), z=(0.0, keyed.length), width=drawing.radius)
    return replace(drawing, leftovers=[whole])


def _with_valid_keys(drawing: "Drawing") -> "Drawing":
    """Give up the keyways and holes, and then the discs and fillets, until a case accepts the keys."""
    for names in (("keyway", "hole"), ("disc", "fillet")):
        keyed = CaseTables(material="steel", **drawing.tables)
        if _is_consistent(keyed):
            break
        drawing = _as_leftovers(drawing, keyed, names)
    return drawing


def _as_leftovers(drawing: "Drawing", keyed: CaseTables, names: tuple[str, ...]) -> "Drawing":
    """Drop the tables with these `names`, and make a leftover of each part that they held."""
    from fesolve.cad.drawing import Leftover

    leftovers = list(drawing.leftovers)
    for name in names:
        if name == "fillet":  # it has no span of its own
            continue
        for part in getattr(keyed, name):
            first, last = part.span
            leftovers.append(Leftover(r=(0.0, drawing.radius), z=part.span, width=last - first))
    tables = {name: rows for name, rows in drawing.tables.items() if name not in names}
    return replace(drawing, tables=tables, leftovers=leftovers)


def _is_consistent(case: CaseTables) -> bool:
    try:
        check_consistency(case)
    except InputError:
        return False
    return True
