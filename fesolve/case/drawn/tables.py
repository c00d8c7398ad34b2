"""Adding the keys of a geometry file to the tables of a case, and taking them out again."""

import os
from pathlib import Path
from typing import Any

from fesolve.case.drawn.mass import missing_body
from fesolve.case.drawn.reading import checked_drawing, drawing_of
from fesolve.errors import InputError
from fesolve.geometry.inertia import Body
from fesolve.parts.drawn import Geometry
from fesolve.parts.tables import CaseTables

SHAPE_TABLES = ("shaft", "disc", "sleeve", "fillet", "groove", "keyway", "hole")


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
    drawing = checked_drawing(geometry)
    fixed = {"file": os.path.abspath(geometry.file), "sha256": drawing.sha256}
    completed = values | {"geometry": geometry.model_copy(update=fixed)}
    for name, rows in drawing.tables.items():
        own = values.get(name, [])
        if isinstance(own, list | tuple):  # the case itself will refuse anything else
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
        own_count = len(parts) - len(drawing.tables.get(name, []))  # the file's come last
        for index, part in enumerate(parts[:own_count]):
            if not getattr(part, "rigid", False):
                names.append(f"{name}.{index}")
    return names


def as_keys(case: CaseTables, tables: dict[str, Any]) -> dict[str, Any]:
    """Put the recognised keys in the place of `[geometry]`, in the plain `tables` of a case.

    Any metal that they lack, such as blades, becomes a rigid disc.
    """
    drawing = drawing_of(case)
    assert drawing is not None
    keyed = {name: table for name, table in tables.items() if name != "geometry"}
    for name, rows in drawing.tables.items():
        keyed[name] = [*keyed.get(name, []), *rows]
    missing = missing_body(case, drawing)
    if drawing.leftovers and missing.mass > 0:
        keyed["disc"] = [*keyed.get("disc", []), _rigid_disc(missing, case.length)]
    return keyed


def _rigid_disc(body: Body, shaft_length: float) -> dict[str, float]:
    """Write a body as the table of a rigid disc on the shaft, to six digits."""
    values = {
        "position": min(max(body.centre, 0.0), shaft_length),
        "mass": body.mass,
        "polar_inertia": max(body.polar, 0.0),
        "diametral_inertia": max(body.diametral, 0.0),
    }
    return {key: float(f"{value:.6g}") for key, value in values.items()}
