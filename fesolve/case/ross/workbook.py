"""ROSS's Excel tables of shaft elements, materials and discs, as the elements of a rotor.

The headers are those that ROSS's `from_table` methods read. Elements and stations count from 1.
"""

from pathlib import Path
from typing import Any

from fesolve.case.ross.saved import Element, RossRotor
from fesolve.case.ross.sheets import Column, Row, Sheet, find_table, read_sheets
from fesolve.errors import InputError, suggest
from fesolve.text import FileKind, excerpt, split_cell

_SHAFT_COLUMNS = {
    "L": Column(("length",), "m", "in"),
    "odl": Column(("od_left", "odl", "o_d_l"), "m", "in"),
    "odr": Column(("od_right", "odr", "o_d_r"), "m", "in", is_required=False),
    "idl": Column(("id_left", "idl", "i_d_l"), "m", "in"),
    "idr": Column(("id_right", "idr", "i_d_r"), "m", "in", is_required=False),
    "material": Column(("matnum", "material")),
    "n": Column(("elemnum", "n"), is_required=False),
    "shaft": Column(("linenum",), is_required=False),
    "sub_element": Column(("selmnum",), is_required=False),
    "axial_force": Column(("axial_force", "axial"), "N", "lbf", is_required=False),
    "torque": Column(("torque",), "N*m", "lbf*in", is_required=False),
    "shear_effects": Column(("shear_effects",), is_required=False),
    "rotary_inertia": Column(("rotary_inertia",), is_required=False),
    "gyroscopic": Column(("gyroscopic",), is_required=False),
    "shear_method_calc": Column(("shear_method_calc",), is_required=False),
}
_MATERIAL_COLUMNS = {
    "number": Column(("matno",)),
    "rho": Column(("rhoa",), "kg/m^3", "lb/in^3"),
    "E": Column(("ea",), "Pa", "psi"),
    "G_s": Column(("ga",), "Pa", "psi"),
}
_DISC_COLUMNS = {
    "n": Column(("n", "addstn", "")),  # ROSS also takes a first column without a header
    "m": Column(("mass", "m", "addwt"), "kg", "lb"),
    "Ip": Column(("ip", "addip"), "kg*m^2", "lb*in^2"),
    "Id": Column(("it", "id", "addit"), "kg*m^2", "lb*in^2"),
}
_BEARING_COLUMNS = {"kxx": Column(("kxx",)), "cxx": Column(("cxx",))}

# The materials that ROSS 3 ships, which a table may name: kg/m³, Pa and Pa.
_ROSS_MATERIALS = {
    "steel": {"rho": 7810.0, "E": 211e9, "G_s": 81.2e9},
    "aisi4140": {"rho": 7850.0, "E": 203.2e9, "G_s": 80e9},
    "a216wcb": {"rho": 7820.0, "E": 210e9, "G_s": 210e9 / 2.58},
    "brass": {"rho": 8600.0, "E": 105e9, "G_s": 39.3e9},
}


def read_workbook(path: Path, kind: FileKind) -> RossRotor:
    """Read the one table of shaft elements in a workbook, and any tables of discs.

    Raises:
        InputError: If there is not exactly one table of shaft elements, or a cell is not accepted.
    """
    sheets = read_sheets(path, kind)
    try:
        shaft = _shaft_elements(sheets)
        discs = _disc_elements(sheets)
    except InputError as error:
        raise InputError(str(error), str(path)) from None

    rotor = RossRotor(shaft + discs)
    rotor.notes.append(
        f"Rows read from the workbook: {len(shaft)} of the shaft, {len(discs)} of discs."
    )
    for sheet in sheets:
        if find_table(sheet, _BEARING_COLUMNS):
            rotor.notes.append(
                f"sheet {sheet.name}: a bearing's table has no node, and is left out."
            )
    rotor.notes.append(
        "ROSS's tables do not place the bearings, so the rotor is free. Add a [[support]] for each."
    )
    return rotor


def _shaft_elements(sheets: list[Sheet]) -> list[Element]:
    """Read the one table of shaft elements, with the materials of all the sheets."""
    with_shaft = [sheet for sheet in sheets if find_table(sheet, _SHAFT_COLUMNS)]
    if not with_shaft:
        raise InputError(
            "is a workbook without ROSS's table of shaft elements. That has the headers length, "
            "id_left, od_left, id_right, od_right and matnum (or material) above its rows."
        )
    if len(with_shaft) > 1:
        names = " and ".join(sheet.name for sheet in with_shaft)
        raise InputError(f"has a shaft on each of the sheets {names}. Keep one.")

    # The shaft's own sheet comes last, so that its materials win.
    materials = {}
    for sheet in [*sheets, with_shaft[0]]:
        for row in find_table(sheet, _MATERIAL_COLUMNS):
            materials[row.number("number")] = {key: row.number(key) for key in ("rho", "E", "G_s")}

    rows = find_table(with_shaft[0], _SHAFT_COLUMNS)
    return [_shaft_element(row, count, materials) for count, row in enumerate(rows, start=1)]


def _shaft_element(row: Row, count: int, materials: dict[float, dict[str, float]]) -> Element:
    """Read a row of the shaft's table. `count` is its number, for a table that gives none."""
    if row.number("shaft", 1) != 1:
        raise InputError("belongs to a second shaft. Keep one shaft in the table.", row.place)
    if row.number("sub_element", 1) != 1:
        raise InputError("is a sub-element. Give it an element number of its own.", row.place)

    has_element_numbers = "n" in row.units
    number = row.number("n") if has_element_numbers else count
    outer = row.number("odl")
    bore = row.number("idl", 0.0)
    values: dict[str, Any] = {
        "n": number - 1,  # ROSS's nodes count from 0
        "L": row.number("L"),
        "odl": outer,
        "odr": row.number("odr", outer),
        "idl": bore,
        "idr": row.number("idr", bore),
        "axial_force": row.number("axial_force", 0.0),
        "torque": row.number("torque", 0.0),
        "shear_method_calc": row.cells.get("shear_method_calc", "cowper").lower(),
        "material": _material(row, materials),
    }
    for switch in ("shear_effects", "rotary_inertia", "gyroscopic"):
        values[switch] = row.cells.get(switch, "").lower() not in ("false", "no", "0", "0.0")
    return Element(f"ShaftElement in {row.place}", values)


def _material(row: Row, numbered: dict[float, dict[str, float]]) -> dict[str, float]:
    """Look up an element's material, by its number in the workbook or by its name in ROSS."""
    name = row.cells.get("material", "")
    if name and split_cell(name) is None:
        if name.lower() not in _ROSS_MATERIALS:
            raise InputError(
                f"{excerpt(name)!r} is not one of ROSS's own materials. "
                f"{suggest(name, _ROSS_MATERIALS)} Or number it, in a table of matno, rhoa, ea and ga.",
                row.place,
            )
        return _ROSS_MATERIALS[name.lower()]

    number = row.number("material")
    if number not in numbered:
        raise InputError(
            f"material {number:g} is in no table of matno, rhoa, ea and ga. Add it there.",
            row.place,
        )
    return numbered[number]


def _disc_elements(sheets: list[Sheet]) -> list[Element]:
    elements = []
    for sheet in sheets:
        for row in find_table(sheet, _DISC_COLUMNS):
            values = {
                "n": row.number("n") - 1,
                "m": row.number("m"),
                "Ip": row.number("Ip", 0.0),
                "Id": row.number("Id", 0.0),
            }
            elements.append(Element(f"DiskElement in {row.place}", values))
    return elements
