"""The arguments that the commands share, and the one way in which each command is run."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import fesolve
from fesolve.cli.terminal import progress, summarise, tell

# The registry of models is not read for this, since it loads SciPy and would slow --help.
MODEL_HELP = "solid, fourier, beam or lumped."

CaseName = Annotated[
    str, Argument(metavar="CASE", help="A case file, or a shipped example's name.")
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help='Change a key, as in crack.0.depth="6 mm". Repeatable.'
    ),
]
Folder = Annotated[
    Path | None, Option("--output", "-o", metavar="DIR", help="Write the results folder here.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object instead of tables.")]
Model = Annotated[str, Option(metavar="NAME", help=MODEL_HELP)]
Modes = Annotated[
    int | None,
    Option(
        metavar="N", help="How many modes, rigid ones aside. By default 6, or 7 to complete a pair."
    ),
]
Frozen = Annotated[
    bool, Option("--frozen", help="Hold the cracks still while the shaft spins (Nahvi & Silani).")
]


def read_settings(settings: list[str] | None) -> dict[str, Any]:
    """The values that `--set` gives, by their dotted paths."""
    from fesolve.case.overrides import parse_assignment  # loads pydantic, which --help can spare

    return dict(map(parse_assignment, settings or []))


def read_case(name: str, settings: list[str] | None) -> "fesolve.Case":
    """The case that CASE names, as `--set` changes it."""
    return fesolve.load_case(name, read_settings(settings))


def folder_named_after(source: str | Path, ending: str) -> Path:
    """A results folder in the current one, for a command that always writes one."""
    return Path(f"{Path(source).stem}-{ending}")


def present(work: Callable[[], "fesolve.Result"], output: Path | None, as_json: bool) -> None:
    """Do the `work` while showing its steps, and then show its result and where it was saved."""
    with progress():
        result = work()
    show(result, as_json)
    if output:
        tell(f"Results are in {output}. Open {output / 'report.html'} first.")


def show(result: "fesolve.Result", as_json: bool) -> None:
    """Print a result on standard output, and its warnings on standard error."""
    if as_json:
        print(result.to_json())
    else:
        summarise(result)
    for warning in result.warnings:
        tell(f"Warning: {warning}")
