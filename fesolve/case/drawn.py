"""A case whose rotor is read from a file.

The keys that are recognised in the file are added to the case's own tables, so that every model
and every check reads one profile. Only the solid model can also mesh what those keys lack.
"""

import functools
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fesolve.case.consistency import check_consistency
from fesolve.errors import InputError, OutOfReach
from fesolve.geometry.inertia import Body, combine, rotor_body
from fesolve.parts.drawn import Geometry
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import mm

if TYPE_CHECKING:
    from fesolve.cad.drawing import Drawing

SHAPE_TABLES = ("shaft", "disc", "sleeve", "fillet", "groove", "keyway", "hole")
MOST_NAMED = 6
# The most by which the keys' volume differs from the file's, as a part of it.
VOLUME_AGREES = 1e-3
VOLUME_WITH_CHORDS = 1e-2
NARROWEST_VESSEL = 1.005  # of the diameter over the blades; a narrower gap cannot be meshed
LEAST_MISSING_MASS = 1e-3  # as a part of the rotor's; less is not worth a rigid disc


def drawing_of(case: CaseTables) -> "Drawing | None":
    """Give what was read from the case's geometry file, if it has one."""
    return _drawing(case.geometry) if case.geometry else None


def _drawing(geometry: Geometry) -> "Drawing":
    from fesolve.cad.drawing import read_drawing  # loads NumPy

    return _verified(read_drawing(geometry))


@functools.lru_cache(maxsize=4)
def _verified(drawing: "Drawing") -> "Drawing":
    """Leave a whole CAD solid as 3D if keys that seem to describe it have another volume."""
    from fesolve.cad.drawing import Leftover

    drawing = _with_valid_keys(drawing)
    if drawing.leftovers or drawing.is_mesh:
        return drawing
    keyed = CaseTables(material="steel", **drawing.tables)
    volume = rotor_body(keyed).mass / keyed.material.density
    allowed = VOLUME_WITH_CHORDS if drawing.chords else VOLUME_AGREES
    if abs(volume / drawing.volume - 1) < allowed:
        return drawing
    whole = Leftover((0.0, drawing.radius), (0.0, keyed.length), drawing.radius)
    return replace(drawing, leftovers=[whole])


def _with_valid_keys(drawing: "Drawing") -> "Drawing":
    """Leave keyways and holes, and then discs, as 3D if a case with their keys would be refused."""
    from fesolve.cad.drawing import Leftover

    for names in (("keyway", "hole"), ("disc", "fillet")):
        keyed = CaseTables(material="steel", **drawing.tables)
        if _is_consistent(keyed):
            break
        tables = {name: rows for name, rows in drawing.tables.items() if name not in names}
        spans = [part.span for name in names if name != "fillet" for part in getattr(keyed, name)]
        left = [Leftover((0.0, drawing.radius), span, span[1] - span[0]) for span in spans]
        drawing = replace(drawing, tables=tables, leftovers=drawing.leftovers + left)
    return drawing


def _is_consistent(case: CaseTables) -> bool:
    try:
        check_consistency(case)
    except InputError:
        return False
    return True


def with_drawn_tables(values: dict[str, Any]) -> dict[str, Any]:
    """Add the tables that are recognised in a case's geometry file, each after the case's own.

    Raises:
        InputError: If the file cannot be read, or the case also has another rotor.
    """
    for key in ("shaft", "lumped"):
        if values.get(key):
            raise InputError(
                "has no place beside [geometry]. Remove one; `fesolve import` turns the file into "
                "keys that can be edited.",
                key,
            )
    geometry = _read_table(values["geometry"])
    drawing = _drawing(geometry)
    fixed = {"file": os.path.abspath(geometry.file), "sha256": drawing.sha256}
    completed = values | {"geometry": geometry.model_copy(update=fixed)}
    for name, rows in drawing.tables.items():
        own = values.get(name, [])
        if isinstance(own, list | tuple):  # anything else is refused as it stands
            completed[name] = [*own, *rows]
    return completed


def _read_table(table: Any) -> Geometry:
    if isinstance(table, Geometry):
        return table
    if not isinstance(table, dict):
        raise InputError('must be one table, as in [geometry] file = "rotor.step".', "geometry")
    try:
        return Geometry(**table)
    except InputError as error:
        raise type(error)(error.problem, f"geometry.{error.place}") from None


def without_drawn_tables(case: CaseTables, tables: dict[str, Any]) -> dict[str, Any]:
    """Take from a case's plain `tables` what `with_drawn_tables` has added."""
    drawing = drawing_of(case)
    if drawing is None:
        return tables
    for name, rows in drawing.tables.items():
        own = tables.pop(name, [])[: -len(rows)]
        if own:
            tables[name] = own
    return tables


def beside_case_file(tables: dict[str, Any], case_file: Path) -> None:
    """Make the path of the geometry file in some `tables` relative to the folder of their file."""
    for name, table in tables.items():
        if name.lower() != "geometry" or not isinstance(table, dict):
            continue
        for key, value in table.items():
            if key.lower() == "file" and isinstance(value, str) and value:
                table[key] = str(case_file.parent / value)


def added_shapes(case: CaseTables) -> list[str]:
    """Name the parts of the case's own that change the shape in its geometry file."""
    drawing = drawing_of(case)
    if drawing is None:
        return []
    names = []
    for name in SHAPE_TABLES:
        parts = getattr(case, name)
        for index, part in enumerate(parts[: len(parts) - len(drawing.tables.get(name, []))]):
            if not getattr(part, "rigid", False):
                names.append(f"{name}.{index}")
    return names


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
    fluid = case.fluid
    if fluid is None or fluid.vessel_diameter is None:
        return
    for left in drawing.leftovers:
        is_wet = left.z[0] < fluid.span[1] and fluid.span[0] < left.z[1]
        if is_wet and fluid.vessel_diameter <= NARROWEST_VESSEL * 2 * left.r[1]:
            raise InputError(
                f"{mm(fluid.vessel_diameter)} leaves no room for the rotor, whose diameter is "
                f"{mm(2 * left.r[1])}. Widen the vessel.",
                "fluid.vessel_diameter",
            )


def name_leftovers(drawing: "Drawing") -> str:
    """Say how many shapes no key describes, and where they are."""
    places: dict[str, int] = {}
    for left in sorted(drawing.leftovers, key=lambda left: left.z):
        first, last = (mm(round(z, 4) + 0.0) for z in left.z)
        place = f"from z = {first} to {last}"
        places[place] = places.get(place, 0) + 1
    named = [
        f"{count} {'shapes' if count > 1 else 'shape'} {place}" for place, count in places.items()
    ]
    return ", ".join(named[:MOST_NAMED]) + (" and more" if len(named) > MOST_NAMED else "")


def name_chords(drawing: "Drawing") -> str:
    """Say where the keys draw a curve with straight lines."""
    places = [mm(round(first, 5)) for first, _ in drawing.chords]
    return f"z = {', '.join(places[:MOST_NAMED])}{' and more' if len(places) > MOST_NAMED else ''}"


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
    drawing = drawing_of(case)
    if drawing is None or case.fluid is None:
        return False
    top, bottom = case.fluid.span
    return any(left.z[0] < bottom and top < left.z[1] for left in drawing.leftovers)


def drawn_warnings(case: CaseTables) -> list[str]:
    """List what was changed or left out in reading the case's geometry file."""
    drawing = drawing_of(case)
    if drawing is None:
        return []
    warnings = list(drawing.notes)
    if drawing.chords and not drawing.leftovers:
        warnings.append(
            f"The curves at {name_chords(drawing)} are no fillets or grooves. The beam and the "
            "fourier model draw them with straight lines."
        )
    if case.fluid and case.fluid.model != "acoustic" and has_wet_leftovers(case):
        part = "drag" if case.fluid.model == "viscous" else "whole force"
        warnings.append(
            f"The liquid's {part} is that on the round part of the rotor, without "
            f"{name_leftovers(drawing)}."
        )
    return warnings


def _missing_body(case: CaseTables, drawing: "Drawing") -> Body:
    """What the file has and its keys lack. The mass is negative if the keys have too much."""
    keyed = rotor_body(CaseTables(material=case.material, **drawing.tables))
    density = case.material.density
    own = drawing.body
    whole = Body(density * own.mass, own.centre, density * own.polar, density * own.diametral)
    if abs(whole.mass - keyed.mass) < LEAST_MISSING_MASS * whole.mass:
        return Body(0.0, own.centre, 0.0, 0.0)
    return combine([whole, Body(-keyed.mass, keyed.centre, -keyed.polar, -keyed.diametral)])


def unkeyed_bodies(case: CaseTables) -> list[Body]:
    """List what the case's geometry file has beyond its keys, such as blades: one body, or none."""
    drawing = drawing_of(case)
    return [_missing_body(case, drawing)] if drawing and drawing.leftovers else []


def whole_body(case: CaseTables) -> Body:
    """Find the rotor's mass and inertias, with all that its geometry file has."""
    unkeyed = unkeyed_bodies(case)
    return combine([rotor_body(case), *unkeyed]) if unkeyed else rotor_body(case)


def as_keys(case: CaseTables, tables: dict[str, Any]) -> dict[str, Any]:
    """Put the recognised keys in the place of `[geometry]`, in the plain `tables` of a case.

    Any metal that they lack, such as blades, becomes a rigid disc.
    """
    drawing = drawing_of(case)
    assert drawing is not None
    keyed = {name: table for name, table in tables.items() if name != "geometry"}
    for name, rows in drawing.tables.items():
        keyed[name] = [*keyed.get(name, []), *rows]
    missing = _missing_body(case, drawing)
    if drawing.leftovers and missing.mass > 0:
        sizes = {
            "position": min(max(missing.centre, 0.0), case.length),
            "mass": missing.mass,
            "polar_inertia": max(missing.polar, 0.0),
            "diametral_inertia": max(missing.diametral, 0.0),
        }
        disc = {key: float(f"{size:.6g}") for key, size in sizes.items()}
        keyed["disc"] = [*keyed.get("disc", []), disc]
    return keyed
