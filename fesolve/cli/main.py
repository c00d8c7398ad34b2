"""The fesolve command."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import fesolve
from fesolve.cli import diagnose, records, studies
from fesolve.cli.options import (
    CaseName,
    Folder,
    Frozen,
    Json,
    Model,
    Modes,
    Points,
    Settings,
    perform,
    read_settings,
    show,
)
from fesolve.cli.terminal import tell
from fesolve.errors import InputError, SolverError
from fesolve.fem import ranks

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


app.add_typer(diagnose.identify, name="identify")
app.command()(diagnose.train)
app.command()(records.spectrum)
app.command()(studies.sweep)
app.command()(studies.convergence)
app.command()(studies.validate)
diagnose.identify.command()(records.orbits)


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
    path = file or Path("rotor.toml")
    if output:
        path = output if output.suffix == ".toml" and not file else output / path
    fesolve.new(path, example, read_settings(settings))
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
    references: Annotated[bool, Option(help="Find the intact and dry frequencies too.")] = True,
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
        references=references,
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


@app.command()
def compliance(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
) -> None:
    """Each crack's added 6 × 6 compliance, and the stress intensity along its front."""
    perform(fesolve.compliance, case, settings, output, as_json, model=model)


@app.command()
def literature(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    modes: Modes = None,
) -> None:
    """The beam beside the papers' crack models and closed forms."""
    perform(fesolve.literature, case, settings, output, as_json, modes=modes)


@app.command("import")
def import_(
    file: Annotated[Path, Argument(metavar="FILE", help="A rotor saved by ROSS, as TOML or JSON.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="CASE.toml", help="The case to write.")
    ],
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Turn a rotor saved by ROSS 2 or 3 into a case."""
    show(fesolve.import_rotor(file, output, read_settings(settings)), as_json)
    tell(f"Wrote {output}. Try: fesolve modal {output} --model beam")


@app.command()
def campbell(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "beam",
    modes: Modes = None,
    start: Annotated[str, Option(metavar="S", help="The lowest speed.")] = "0",
    stop: Annotated[
        str | None,
        Option(metavar="S", help="The highest. By default harmonic.stop, or past the fourth mode."),
    ] = None,
    points: Points = 50,
    frozen: Frozen = False,
) -> None:
    """Frequencies and damping over speed, and the critical speeds."""
    options = {"model": model, "modes": modes, "start": start, "stop": stop, "points": points}
    perform(fesolve.campbell, case, settings, output, as_json, frozen=frozen, **options)


@app.command()
def orbit(
    case: CaseName,
    speed: Annotated[str, Option(metavar="S", help='The spin, as in "1500 rpm".')],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Annotated[
        str, Option(metavar="NAME", help="beam, or lumped for a [lumped] rotor.")
    ] = "beam",
    stop: Annotated[
        str | None, Option(metavar="S", help="Go on to this speed, for a waterfall.")
    ] = None,
    points: Points = 50,
    orders: Annotated[int, Option(metavar="N", help="The highest order to give.")] = 7,
    integrate: Annotated[
        bool, Option("--integrate", help="Integrate in time, as a check.")
    ] = False,
    run_up: Annotated[
        str | None,
        Option(metavar="TIME", help='Pass from --speed to --stop in this time, as in "5 s".'),
    ] = None,
    record: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write simulated signals.")
    ] = None,
    turns: Annotated[int, Option(metavar="N", help="Turns in a record.")] = 32,
    samples: Annotated[int, Option(metavar="N", help="Samples in each turn of a record.")] = 128,
    noise: Annotated[str, Option(metavar="PART", help='Of each signal\'s RMS, as in "5 %".')] = "0",
    seed: Annotated[int, Option(metavar="N", help="Of the noise.")] = 0,
    bow: Annotated[
        str, Option(metavar="LENGTH", help="A bend, as the probe reads it at slow roll.")
    ] = "0",
    bow_angle: Annotated[str, Option(metavar="ANGLE", help="Its lead on the keyphasor.")] = "0",
) -> None:
    """The steady motion under weight and unbalance, with cracks that breathe."""
    speeds = {"speed": speed, "stop": stop, "points": points, "run_up": run_up}
    solving = {
        "model": model,
        "orders": orders,
        "integrate": integrate,
        "bow": bow,
        "bow_angle": bow_angle,
    }
    signals = {"record": record, "turns": turns, "samples": samples, "noise": noise, "seed": seed}
    perform(fesolve.orbit, case, settings, output, as_json, **speeds, **solving, **signals)


def _exit_status() -> int:
    try:
        app(prog_name="fesolve")
    except InputError as error:
        tell(f"Error: {error}")
        return 2
    except (SolverError, OSError, MemoryError) as error:
        tell(f"Failed: {error or 'out of memory'}")
        return 1
    except SystemExit as stop:
        if stop.code != 130:  # Typer's answer to Ctrl-C
            return int(stop.code or 0)
        tell("Stopped. Any files written so far are whole.")
        return 1
    return 0


def main() -> None:
    sys.exit(
        int(ranks.lead(lambda: str(_exit_status()))) if ranks.is_parallel() else _exit_status()
    )
