"""The arguments that the commands share, and the one way in which each command is run."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import fesolve
from fesolve.cli.terminal import progress, summarise, tell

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
Model = Annotated[str, Option(metavar="NAME", help="solid, beam or lumped.")]
Modes = Annotated[
    int | None,
    Option(
        metavar="N", help="How many modes, rigid ones aside. By default 6, or 7 to complete a pair."
    ),
]
Points = Annotated[int, Option(metavar="N", help="How many speeds in the range.")]
Frozen = Annotated[
    bool, Option("--frozen", help="Hold the cracks still while the shaft spins (Nahvi & Silani).")
]


def read_settings(settings: list[str] | None) -> dict[str, Any]:
    from fesolve.case.overrides import parse_assignment

    return dict(map(parse_assignment, settings or []))


def show(result: "fesolve.Result", as_json: bool) -> None:
    if as_json:
        print(result.to_json())
    else:
        summarise(result)
    for warning in result.warnings:
        tell(f"Warning: {warning}")


def perform(
    command: Callable[..., "fesolve.Result"],
    name: str,
    settings: list[str] | None,
    output: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    def on_case() -> "fesolve.Result":
        return command(fesolve.load_case(name, read_settings(settings)), output=output, **options)

    present(on_case, output, as_json)


def present(work: Callable[[], "fesolve.Result"], output: Path | None, as_json: bool) -> None:
    with progress():
        result = work()
    show(result, as_json)
    if output:
        tell(f"Results are in {output}. Open {output / 'report.html'} first.")
