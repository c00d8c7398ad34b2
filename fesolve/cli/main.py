"""The fesolve command."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import fesolve
from fesolve.cli.options import CaseName, Folder, Frozen, Json, Model, Modes, Settings, perform
from fesolve.cli.terminal import tell
from fesolve.errors import InputError, SolverError

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fesolve {fesolve.__version__}")
        raise Exit


@app.callback()
def _fesolve(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Vibration of cracked rotors in liquids. Try: fesolve run overhung-in-oil"""


@app.command()
def run(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
    modes: Modes = None,
) -> None:
    """Modes and response beside the simpler models, with a report and ParaView files.

    Without -o they go to CASE-results in the current folder.
    """
    perform(
        fesolve.run,
        case,
        settings,
        output or Path(f"{Path(case).stem}-results"),
        as_json,
        model=model,
        modes=modes,
    )


@app.command()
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
    from fesolve.model.overrides import parse_assignment

    path = file or Path("rotor.toml")
    if output:
        path = output if output.suffix == ".toml" and not file else output / path
    fesolve.new(path, example, dict(map(parse_assignment, settings or [])))
    print(
        json.dumps({"path": str(path)})
        if as_json
        else f"Wrote {path}. Edit it, then: fesolve check {path}"
    )


@app.command()
def check(
    case: CaseName, settings: Settings = None, output: Folder = None, as_json: Json = False
) -> None:
    """Check a case, and give its mass and inertias."""
    perform(fesolve.check, case, settings, output, as_json)


@app.command()
def mesh(
    case: CaseName, settings: Settings = None, output: Folder = None, as_json: Json = False
) -> None:
    """Mesh a case, and export it as .msh, .inp, .xdmf and .vtu.

    Without -o they go to CASE-mesh in the current folder.
    """
    perform(fesolve.mesh, case, settings, output or Path(f"{Path(case).stem}-mesh"), as_json)


@app.command()
def static(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
) -> None:
    """Deflection, twist and reactions under weight and steady loads."""
    perform(fesolve.static, case, settings, output, as_json, model=model)


@app.command()
def modal(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
    modes: Modes = None,
    speed: Annotated[str, Option(metavar="S", help='The spin, as in "4000 rpm".')] = "0",
    frozen: Frozen = False,
) -> None:
    """Natural frequencies, cracked, intact and dry."""
    perform(
        fesolve.modal,
        case,
        settings,
        output,
        as_json,
        model=model,
        modes=modes,
        speed=speed,
        frozen=frozen,
    )


@app.command()
def harmonic(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
    direct: Annotated[
        bool, Option("--direct", help="Check the curve by five full solves.")
    ] = False,
) -> None:
    """The response to unbalance and harmonic loads, and its peaks."""
    perform(fesolve.harmonic, case, settings, output, as_json, model=model, direct=direct)


def main() -> None:
    try:
        app(prog_name="fesolve")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except (SolverError, OSError, MemoryError) as error:
        tell(f"Failed: {error or 'out of memory'}")
        sys.exit(1)
    except SystemExit as stop:
        if stop.code == 130:  # Typer's answer to Ctrl-C
            tell("Stopped. Any files written so far are whole.")
            sys.exit(1)
        raise
