"""The commands that solve nothing: start or import a case, check it, and mesh it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fesolve.analysis.shrunk_fits import shrunk_fits
from fesolve.api.case_text import as_comments
from fesolve.api.import_geometry import Imported, import_geometry
from fesolve.api.job import Job, Output, read_output
from fesolve.cad.files import is_geometry_file
from fesolve.case.case import Case
from fesolve.case.drawn import whole_body
from fesolve.case.overrides import with_overrides
from fesolve.case.reader import EXAMPLES, CaseLike, example_names, load_case, parse_toml
from fesolve.errors import choose
from fesolve.output.new_files import create_file
from fesolve.results import CheckResult, ImportResult, MeshResult


def new(
    path: str | os.PathLike[str], example: str = "starter", values: Mapping[str, Any] | None = None
) -> Path:
    """Write a commented case to start from, or a copy of another shipped example.

    Args:
        path: The file to write. It must not exist yet.
        example: The name of the example to copy.
        values: Changes by dotted path, as `load_case` takes them. The comments are then left out.

    Returns:
        The file's path.

    Raises:
        InputError: If the file exists or cannot be written, or the example or a value is bad.

    Example:
        >>> import fesolve
        >>> path = fesolve.new("rotor.toml", values={"name": "My rotor"})
        >>> fesolve.load_case(path).name
        'My rotor'
    """
    source = EXAMPLES / f"{choose(example, example_names(), 'example')}.toml"
    text = source.read_text(encoding="utf-8")
    if values:
        load_case(source, values)  # so that no bad case is written
        text = tomli_w.dumps(with_overrides(parse_toml(text, example), values))
    return create_file(Path(path), text)


def import_rotor(
    path: str | os.PathLike[str], output: Output = None, values: Mapping[str, Any] | None = None
) -> ImportResult:
    """Turn a rotor drawn in CAD, or one that ROSS 2 or 3 saved, into a case.

    Args:
        path: A STEP, BREP, .msh or .inp file; the TOML or JSON file that ROSS saved; or an xlsx or
            xls file of its tables.
        output: The case file to write. It must not exist yet.
        values: Changes to the case by dotted path, as `load_case` takes them.

    Returns:
        What `check` gives. Its `case` holds the tables, and its `warnings` name whatever was
        not carried over.

    Raises:
        InputError: If the file holds no rotor, or gives no valid case.

    Example:
        >>> import fesolve, json, pathlib
        >>> steel = {"name": "steel", "rho": 7800, "E": 2.1e11, "G_s": 8.1e10}
        >>> shaft = {"n": 0, "L": 1.0, "idl": 0, "idr": 0, "odl": 0.05, "odr": 0.05}
        >>> shaft["material"] = steel
        >>> _ = pathlib.Path("ross.json").write_text(json.dumps({"ShaftElement_0": shaft}))
        >>> round(fesolve.import_rotor("ross.json", "rotor.toml").mass_kg, 2)
        15.32
    """
    target = read_output(output)
    if is_geometry_file(Path(path)):
        imported = import_geometry(Path(path), target, values or {})
    else:
        imported = _import_ross(Path(path), values or {})
    checked = check(imported.case)
    if target is not None:
        create_file(target, imported.text)
    warnings = list(dict.fromkeys(imported.notes + checked.warnings))
    return ImportResult(**(dict(checked) | {"command": "import", "warnings": warnings}))


def _import_ross(path: Path, values: Mapping[str, Any]) -> Imported:
    """Turn a file that ROSS saved into a case, with the changes `values` by dotted path."""
    from fesolve.case.ross import read_ross

    tables, notes = read_ross(path)
    tables = {name: table for name, table in tables.items() if table}
    tables = with_overrides(tables, values)
    case = Case(**tables)
    remarks = ["Imported from ROSS. Bare numbers are SI.", *notes]
    return Imported(case, as_comments(remarks) + tomli_w.dumps(tables), notes)


def check(case: CaseLike, *, output: Output = None) -> CheckResult:
    """Check a case, and give the rotor's mass and inertias.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        output: A folder for the report.

    Returns:
        `length_m`, `mass_kg` and `centre_of_mass_m`, and about that centre
        `polar_inertia_kg_m2` and `diametral_inertia_kg_m2`. `fits` has the pressure and the
        stiffness of each shrunk disc and sleeve.

    Raises:
        InputError: If the case is bad.

    Example:
        >>> import fesolve
        >>> rod = fesolve.Case(material="steel", shaft=[{"length": "1 m", "diameter": "20 mm"}])
        >>> round(fesolve.check(rod).mass_kg, 2)
        2.47
    """
    job = Job(CheckResult, case, output, linear=False)
    body = whole_body(job.case)
    result = CheckResult(
        length_m=job.case.length,
        mass_kg=body.mass,
        centre_of_mass_m=body.centre,
        polar_inertia_kg_m2=body.polar,
        diametral_inertia_kg_m2=body.diametral,
        fits=shrunk_fits(job.case),
    )
    return job.finish(result)


def mesh(case: CaseLike, *, output: Output = None) -> MeshResult:
    """Mesh a case in 3D, and check the mesh.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        output: A folder for the report, and for the mesh as Gmsh, Abaqus, CalculiX and ParaView
            read it. Its lengths are in m.

    Returns:
        How many `cells` and `unknowns` it has, and its worst cell's `min_scaled_jacobian`.

    Raises:
        InputError: If the case is bad.
        OutOfReach: If Gmsh is not installed, or the case has no shape or is too large.
        SolverError: If the mesh fails its checks.

    Example:
        >>> import fesolve
        >>> rod = fesolve.Case(material="steel", shaft=[{"length": "40 mm", "diameter": "20 mm"}])
        >>> fesolve.mesh(rod).min_scaled_jacobian > 0
        True
    """
    job = Job(MeshResult, case, output, linear=False)
    job.require_shape()
    job.model("solid")
    job.warnings += [
        f"{fit.part} is shrunk, so it shares no nodes with the shaft. In another program, join its "
        f"bore by a contact of {fit.contact_stiffness_n_per_m3:.3g} N/m³."
        for fit in shrunk_fits(job.case)
    ]
    return job.finish(MeshResult())
