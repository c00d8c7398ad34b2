"""The commands that solve one case by a linear analysis."""

from typing import Annotated

from typer import Option

import fesolve
from fesolve.cli.options import (
    CaseName,
    Folder,
    Frozen,
    Json,
    Model,
    Modes,
    Settings,
    folder_named_after,
    present,
    read_case,
)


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
    folder = output or folder_named_after(case, "results")

    def work() -> "fesolve.Result":
        return fesolve.run(read_case(case, settings), model=model, modes=modes, output=folder)

    present(work, folder, as_json)


def static(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
    speed: Annotated[
        str, Option(metavar="S", help="The spin at which to take the bearings' coefficients.")
    ] = "0",
) -> None:
    """Deflection, twist and reactions under weight and steady loads."""

    def work() -> "fesolve.Result":
        return fesolve.static(read_case(case, settings), model=model, speed=speed, output=output)

    present(work, output, as_json)


def stress(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "beam",
    speed: Annotated[
        str, Option(metavar="S", help="The spin, which adds unbalance and centrifugal stress.")
    ] = "0",
) -> None:
    """Peak stress in fillets, grooves, keyways and holes, and the loads along the shaft."""

    def work() -> "fesolve.Result":
        return fesolve.stress(read_case(case, settings), speed=speed, model=model, output=output)

    present(work, output, as_json)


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

    def work() -> "fesolve.Result":
        return fesolve.modal(
            read_case(case, settings),
            model=model,
            modes=modes,
            speed=speed,
            frozen=frozen,
            references=references,
            output=output,
        )

    present(work, output, as_json)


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

    def work() -> "fesolve.Result":
        return fesolve.harmonic(
            read_case(case, settings), model=model, direct=direct, output=output
        )

    present(work, output, as_json)


def compliance(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
) -> None:
    """Each crack's added 6 × 6 compliance, and the stress intensity along its front."""

    def work() -> "fesolve.Result":
        return fesolve.compliance(read_case(case, settings), model=model, output=output)

    present(work, output, as_json)


def literature(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    modes: Modes = None,
) -> None:
    """The beam beside the papers' crack models and closed forms."""

    def work() -> "fesolve.Result":
        return fesolve.literature(read_case(case, settings), modes=modes, output=output)

    present(work, output, as_json)
