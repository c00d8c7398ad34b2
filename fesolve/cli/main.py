"""The fesolve command: its list of subcommands, and its exit status."""

import copy
import gc
import sys
from typing import Annotated

from typer import Exit, Option, Typer

import fesolve
from fesolve.api.advice import fit_advice
from fesolve.cli import calibrate, describe, diagnose, life, monitor, records, solve, spin, studies
from fesolve.cli.terminal import tell
from fesolve.errors import InputError, SolverError
from fesolve.fem.launch import is_parallel

DONE = 0
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130  # Typer's status after Ctrl-C
# At Python's own 700, looking for garbage slows the libraries' imports and Matplotlib's drawing.
NEW_OBJECTS_PER_COLLECTION = 20_000

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
identify = Typer(no_args_is_help=True, help="Find a crack from frequencies, orbits or sensors.")

# In the order of --help.
app.command()(solve.run)
app.command()(describe.new)
app.command("import")(describe.import_rotor)
app.command()(describe.check)
app.command()(describe.mesh)
app.command()(solve.static)
app.command()(solve.stress)
app.command()(solve.modal)
app.command()(solve.harmonic)
app.command()(solve.compliance)
app.command()(solve.literature)
app.command()(spin.bearings)
app.command()(spin.campbell)
app.command()(spin.margins)
app.command()(spin.orbit)
app.command()(records.spectrum)
app.command()(records.frf)
app.command()(calibrate.calibrate)
app.command()(diagnose.train)
app.command()(monitor.plan)
app.command()(monitor.trend)
app.command()(life.life)
app.command()(studies.sweep)
app.command()(studies.convergence)
app.command()(studies.validate)
app.add_typer(identify, name="identify")
identify.command()(diagnose.frequencies)
identify.command()(diagnose.sensors)
identify.command()(records.orbits)

# --help lists the whole first line of each docstring, which Typer would cut short.
for command in (*app.registered_commands, *identify.registered_commands):
    command.short_help = (command.callback.__doc__ or "").partition("\n")[0]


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
    """Vibration of cracked rotors in liquids. Start with `fesolve run overhung-in-oil`."""


def main() -> None:
    """Run the command line. Under mpiexec the first rank runs it, and all end with its status."""
    gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
    if is_parallel():
        from fesolve.fem import ranks

        sys.exit(int(ranks.lead(lambda: str(_run()))))
    sys.exit(_run())


def _run() -> int:
    """Run the command, say in one line why it failed if it did, and return the exit status."""
    is_list_of_commands = sys.argv[1:] in (["-h"], ["--help"])
    program = _without_options() if is_list_of_commands else app
    try:
        program(prog_name="fesolve")
    except InputError as error:
        tell(f"Error: {fit_advice(str(error), _command_name())}")
        return BAD_INPUT
    except (SolverError, OSError, MemoryError) as error:
        tell(f"Failed: {fit_advice(str(error), _command_name()) or 'out of memory'}")
        return FAILED
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            tell("Stopped. Any files written so far are whole.")
            return FAILED
        return int(stop.code or DONE)
    return DONE


def _without_options() -> Typer:
    """A copy of `app` that only lists the commands, and so need not read all their options."""
    listing = copy.copy(app)
    listing.registered_commands = []
    for own in app.registered_commands:
        name = own.name or getattr(own.callback, "__name__", "")
        listing.command(name, short_help=own.short_help)(lambda: None)
    return listing


def _command_name() -> str:
    """The subcommand that was given, such as "modal" or "identify orbits"."""
    words = sys.argv[1:3]
    return " ".join(words if words[:1] == ["identify"] else words[:1])
