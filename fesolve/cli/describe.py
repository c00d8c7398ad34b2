"""The commands that solve nothing: start or import a case, check it, and mesh it."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import fesolve
from fesolve.cli.options import (
    CaseName,
    Folder,
    Json,
    Settings,
    folder_named_after,
    present,
    read_case,
    read_settings,
    show,
)
from fesolve.cli.terminal import tell


def new(
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="Where to write it. By default rotor.toml.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PATH", help="The file, or its folder.")
    ] = None,
    example: Annotated[str, Option(metavar="NAME", help="Copy this shipped example.")] = "starter",
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a commented case to start from."""
    path = file or Path("rotor.toml")
    if output:
        names_the_file = output.suffix == ".toml" and not file
        path = output if names_the_file else output / path
    fesolve.new(path, example, read_settings(settings))
    if as_json:
        print(json.dumps({"path": str(path)}))
    else:
        print(f"Wrote {path}. Edit it, then: fesolve check {path}")


def import_rotor(
    file: Annotated[
        Path,
        Argument(metavar="FILE", help="STEP, BREP, .msh or .inp; or ROSS's TOML, JSON or Excel."),
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="CASE.toml", help="The case to write.")
    ],
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Turn a rotor drawn in CAD, or saved by ROSS 2 or 3, into a case."""
    result = fesolve.import_rotor(file, output, read_settings(settings))
    show(result, as_json)
    model = "solid" if "geometry" in result.case else "beam"
    tell(f"Wrote {output}. Try: fesolve modal {output} --model {model}")


def check(
    case: CaseName, settings: Settings = None, output: Folder = None, as_json: Json = False
) -> None:
    """Check a case, and give its mass and inertias."""

    def work() -> "fesolve.Result":
        return fesolve.check(read_case(case, settings), output=output)

    present(work, output, as_json)


def mesh(
    case: CaseName, settings: Settings = None, output: Folder = None, as_json: Json = False
) -> None:
    """Mesh a case, and export it as .msh, .inp, .xdmf and .vtu.

    Without -o they go to CASE-mesh in the current folder.
    """
    folder = output or folder_named_after(case, "mesh")

    def work() -> "fesolve.Result":
        return fesolve.mesh(read_case(case, settings), output=folder)

    present(work, folder, as_json)
