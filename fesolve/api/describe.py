"""Commands that solve nothing: start or import a case, check it, mesh it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fesolve.api.job import Job, Output
from fesolve.case.case import Case
from fesolve.case.overrides import with_overrides
from fesolve.case.reader import EXAMPLES, CaseLike, example_names, load_case, parse_toml
from fesolve.errors import choose
from fesolve.geometry.inertia import rotor_body
from fesolve.output.folder import create_file
from fesolve.results import CheckResult, ImportResult, MeshResult


def new(
    path: str | os.PathLike[str], example: str = "starter", values: Mapping[str, Any] | None = None
) -> Path:
    """Write a commented case to start from, or a copy of a shipped example. Replaces no file.

    With `values`, as `load_case` takes them, the changed case is written without comments.
    """
    source = EXAMPLES / f"{choose(example, example_names(), 'example')}.toml"
    text = source.read_text(encoding="utf-8")
    if values:
        load_case(source, values)
        text = tomli_w.dumps(with_overrides(parse_toml(text, example), values))
    return create_file(Path(path), text)


def import_rotor(
    path: str | os.PathLike[str], output: Output = None, values: Mapping[str, Any] | None = None
) -> ImportResult:
    """Check a rotor saved by ROSS 2 or 3, and write it as the case file `output`.

    The result's `case` holds its tables, and its warnings name whatever was not carried over.
    """
    from fesolve.case.ross import read_ross

    tables, notes = read_ross(Path(path))
    tables = with_overrides({key: value for key, value in tables.items() if value}, values or {})
    result = check(Case(**tables))
    if output is not None:
        remarks = ["Imported from ROSS. Bare numbers are SI.", *notes]
        head = "".join(f"# {''.join(filter(str.isprintable, remark))}\n" for remark in remarks)
        create_file(Path(output), head + tomli_w.dumps(tables))
    return ImportResult(**dict(result) | {"command": "import", "warnings": notes + result.warnings})


def check(case: CaseLike, *, output: Output = None) -> CheckResult:
    """Check a case, and give the rotor's mass, centre of mass and inertias about that centre."""
    job = Job("check", case, output, linear=False)
    body = rotor_body(job.case)
    job.fields |= {
        "length_m": job.case.length,
        "mass_kg": body.mass,
        "centre_of_mass_m": body.centre,
        "polar_inertia_kg_m2": body.polar,
        "diametral_inertia_kg_m2": body.diametral,
    }
    return job.finish()


def mesh(case: CaseLike, *, output: Output = None) -> MeshResult:
    """Mesh a case and check the mesh. `output` gets it for Gmsh, Abaqus, CalculiX and ParaView."""
    job = Job("mesh", case, output, linear=False)
    job.require_shape()
    job.model("solid")
    return job.finish()
