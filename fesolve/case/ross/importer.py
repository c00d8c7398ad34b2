"""A ROSS model as the tables of a case."""

from pathlib import Path

from fesolve.case.ross.bearings import import_bearings
from fesolve.case.ross.couplings import import_axial_force, import_couplings
from fesolve.case.ross.saved import RossRotor, Table, read_saved
from fesolve.case.ross.shaft import Shaft, import_shaft, rigid_disc
from fesolve.case.ross.workbook import read_workbook
from fesolve.errors import InputError
from fesolve.parts.tables import FORMAT
from fesolve.text import FileKind, file_kind, read_bytes

# For each kind of element that is carried over, a key that only it has.
_KNOWN_KINDS = {
    "shaft": "odl",
    "bearing": "kxx",
    "disc": "Id",
    "point mass": "mx",
    "coupling": "m_l",
}


def read_ross(path: Path) -> tuple[Table, list[str]]:
    """Import a rotor that ROSS saved, or one in ROSS's Excel tables.

    Returns:
        The tables of a case in SI, not yet checked; and a sentence on each thing that was changed
        or left out.

    Raises:
        InputError: If the file is neither, is damaged, or holds what a case cannot describe.
    """
    kind = file_kind(read_bytes(path))
    is_workbook = kind in (FileKind.XLSX, FileKind.XLS)
    rotor = read_workbook(path, kind) if is_workbook else read_saved(path)
    try:
        tables = _tables(rotor, path.stem)
    except InputError as error:
        raise InputError(str(error), str(path)) from None
    return tables, list(dict.fromkeys(rotor.notes))


def _tables(rotor: RossRotor, name: str) -> Table:
    """Put the shaft, the discs, the bearings and the couplings together as a case's tables."""
    _check_kinds(rotor)
    shaft = import_shaft(rotor)
    discs = shaft.discs + _discs(rotor, shaft) + _point_masses(rotor, shaft)
    supports, seals = import_bearings(rotor, shaft)
    couplings, halves = import_couplings(rotor, shaft)
    material, segments = _with_usual_material(shaft.segments)
    tables = {
        "format": FORMAT,
        "name": name,
        "material": material,
        "shaft": segments,
        "disc": discs + halves,
        "support": supports,
        "beam": shaft.beam_settings,
    }
    tables |= {name: found for name, found in (("seal", seals), ("coupling", couplings)) if found}
    return tables | import_axial_force(rotor, shaft, supports)


def _check_kinds(rotor: RossRotor) -> None:
    for element in rotor.elements:
        if element.name.startswith("CouplingElement") and not element.has("m_l"):
            raise element.error("lacks 'm_l'")
        if element.name.startswith("ShaftElement") and not element.has("odl"):
            raise element.error("lacks 'odl'")
        if element.values.keys().isdisjoint(_KNOWN_KINDS.values()):
            rotor.note(element, "is of a kind that fesolve lacks, and is left out.")


def _with_usual_material(segments: list[Table]) -> tuple[Table, list[Table]]:
    """Take the most common material as the case's, and drop it from the segments that have it."""
    materials = [segment["material"] for segment in segments]
    usual = max(materials, key=materials.count)
    shortened = [dict(segment) for segment in segments]
    for segment in shortened:
        if segment["material"] == usual:
            del segment["material"]
    return usual, shortened


def _discs(rotor: RossRotor, shaft: Shaft) -> list[Table]:
    discs = []
    for element in rotor.having("Id"):
        if element.node() not in shaft.nodes:
            raise element.error("stands at a node that is not on the shaft")
        z = shaft.nodes[element.node()]
        discs += rigid_disc(z, element.number("m"), element.number("Id"), element.number("Ip"))
        if not element.name.startswith("DiskElement"):
            rotor.note(element, "is taken as a plain disc.")
    return discs


def _point_masses(rotor: RossRotor, shaft: Shaft) -> list[Table]:
    discs = []
    for element in rotor.having("mx"):
        along_x = element.number("mx")
        along_y = element.number("my")
        if element.node() not in shaft.nodes:  # it belongs to a pedestal
            continue
        discs += rigid_disc(shaft.nodes[element.node()], (along_x + along_y) / 2)
        if along_x != along_y:
            rotor.note(element, "mx and my differ, and their mean is taken.")
    return discs
