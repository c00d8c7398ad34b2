"""Commands that solve nothing: start a case, check it, mesh it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fesolve.commands.job import Job, Output
from fesolve.errors import choose
from fesolve.model.inertia import rotor_body
from fesolve.model.overrides import with_overrides
from fesolve.model.reader import EXAMPLES, CaseLike, example_names, load_case, parse_toml
from fesolve.output.folder import create_file
from fesolve.results import Result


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


def check(case: CaseLike, *, output: Output = None) -> Result:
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


def mesh(case: CaseLike, *, output: Output = None) -> Result:
    """Mesh a case and check the mesh. `output` gets it for Gmsh, Abaqus, CalculiX and ParaView."""
    job = Job("mesh", case, output, linear=False)
    job.model("solid")
    return job.finish()
