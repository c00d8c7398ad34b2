"""The commands that solve many cases."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import fesolve
from fesolve.cli.options import (
    CaseName,
    Folder,
    Json,
    Modes,
    Settings,
    folder_named_after,
    present,
    read_case,
    read_settings,
    show,
)
from fesolve.cli.terminal import progress, tell

Workers = Annotated[int | None, Option(metavar="N", help="How many local processes solve points.")]
USUAL_REFINEMENTS = (1, 1.3, 1.7, 2.2)


def sweep(
    study: Annotated[Path, Argument(metavar="STUDY.toml", help="A sweep file.")],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="The address of a Dask cluster to use instead.")
    ] = None,
) -> None:
    """One analysis over many cases. Run it again to resume or to widen it.

    Without -o it goes to STUDY-results in the current folder.
    """
    folder = output or folder_named_after(study, "results")

    def work() -> "fesolve.Result":
        return fesolve.sweep(
            study,
            workers=workers,
            scheduler=scheduler,
            values=read_settings(settings),
            output=folder,
        )

    present(work, folder, as_json)


def convergence(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Annotated[str, Option(metavar="NAME", help="solid, fourier or beam.")] = "solid",
    modes: Modes = None,
    refinement: Annotated[
        list[float] | None,
        Option(
            metavar="R",
            help="A mesh, R times finer than the coarse one. By default 1, 1.3, 1.7 and 2.2. Repeatable.",
        ),
    ] = None,
    workers: Workers = 1,
) -> None:
    """The modes on finer and finer meshes, with their limits and errors.

    Without -o it goes to CASE-convergence in the current folder.
    """
    folder = output or folder_named_after(case, "convergence")

    def work() -> "fesolve.Result":
        return fesolve.convergence(
            read_case(case, settings),
            refinements=refinement or USUAL_REFINEMENTS,
            model=model,
            modes=modes,
            workers=workers,
            output=folder,
        )

    present(work, folder, as_json)


def validate(
    output: Folder = None,
    as_json: Json = False,
    quick: Annotated[bool, Option("--quick", help="Leave out the 3D model.")] = False,
    markdown: Annotated[bool, Option("--markdown", help="Print the manual's page.")] = False,
) -> None:
    """Recompute closed forms, published values and cross-checks. Exits 1 on a miss."""
    from fesolve.results.validation import validation_page

    with progress():
        result = fesolve.validate(quick=quick, output=output)
    if markdown and not as_json:
        print(validation_page(result))
    else:
        show(result, as_json)
    if not result.passed:
        tell("Failed: a reference was missed.")
        raise Exit(1)
