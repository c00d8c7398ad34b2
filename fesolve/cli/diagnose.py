"""The commands that go from measurements to the crack."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import fesolve
from fesolve.cli.options import (
    CaseName,
    Folder,
    Frozen,
    Json,
    Settings,
    folder_named_after,
    present,
    read_case,
)

Table = Annotated[Path, Argument(metavar="TABLE", help="A CSV or xlsx file.")]
Between = Annotated[
    tuple[str, str] | None, Option(metavar="Z Z", help="Look only between these two z.")
]
Noise = Annotated[str, Option(metavar="PART", help="The standard deviation of each ratio.")]
LEARNERS = (
    "mamdani, sugeno (each also -triangular, -trapezoidal), bpnn, rbfnn, manfis, rule-base, "
    "hybrid-fuzzy, hybrid-bpnn-rbfnn or hybrid-fuzzy-rule-base"
)


def frequencies(
    case: CaseName,
    table: Table,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    method: Annotated[
        str, Option(metavar="M", help=f"fit, pattern-search, mesh-adaptive, {LEARNERS}.")
    ] = "fit",
    speed: Annotated[
        str, Option(metavar="S", help="The spin at which the table was measured.")
    ] = "0",
    frozen: Frozen = False,
    cracks: Annotated[int | None, Option(metavar="N", help="Exactly so many cracks.")] = None,
    max_cracks: Annotated[int, Option(metavar="N", help="At most so many, up to 4.")] = 2,
    angles: Annotated[bool, Option("--angles", help="Fit the angles between cracks.")] = False,
    drift: Annotated[
        bool, Option("--drift", help="Allow a common change, such as temperature.")
    ] = False,
    absolute: Annotated[
        bool, Option("--absolute", help="Fit the cracked frequencies, not the ratios.")
    ] = False,
    noise: Annotated[
        str | None,
        Option(metavar="PART", help="The scatter of each ratio. By default its sigma, or 0.05 %."),
    ] = None,
    between: Between = None,
    trained: Annotated[
        Path | None, Option(metavar="DIR", help="Ask the learner that `train` saved.")
    ] = None,
    check: Annotated[bool, Option("--check", help="Solve the answer in 3D too.")] = False,
    starts: Annotated[
        list[str] | None,
        Option("--start", metavar="Z,DEPTH", help="Try a pattern search from here. Repeatable."),
    ] = None,
) -> None:
    """From natural frequencies before and after: columns intact_hz and cracked_hz."""

    def work() -> "fesolve.Result":
        return fesolve.identify_frequencies(
            read_case(case, settings),
            table,
            method=method,
            speed=speed,
            frozen=frozen,
            cracks=cracks,
            max_cracks=max_cracks,
            angles=angles,
            drift=drift,
            absolute=absolute,
            noise=noise,
            between=between,
            trained=trained,
            check=check,
            starts=starts or (),
            output=output,
        )

    present(work, output, as_json)


def sensors(
    case: CaseName,
    table: Table,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    speed: Annotated[
        str | None, Option(metavar="S", help="The spin, unless the table has it.")
    ] = None,
    noise: Noise = "0.2 %",
    between: Between = None,
) -> None:
    """From sensors' peaks before and after: columns sensor, order, intact and cracked."""

    def work() -> "fesolve.Result":
        return fesolve.identify_sensors(
            read_case(case, settings),
            table,
            speed=speed,
            noise=noise,
            between=between,
            output=output,
        )

    present(work, output, as_json)


def train(
    case: CaseName,
    method: Annotated[str, Option(metavar="M", help=f"{LEARNERS}.")],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    cracks: Annotated[int, Option(metavar="N", help="How many cracks it finds.")] = 1,
    pairs: Annotated[int, Option(metavar="N", help="How many bending pairs it reads.")] = 6,
    samples: Annotated[int, Option(metavar="N", help="Simulated cases to train on.")] = 5000,
    noise: Noise = "0.05 %",
    inputs: Annotated[
        str,
        Option(metavar="NAME", help="What it reads: shifts, or thesis for Yadao's five inputs."),
    ] = "shifts",
    between: Between = None,
    seed: Annotated[int, Option(metavar="N", help="The random seed of the simulation.")] = 0,
) -> None:
    """Train a learner on simulated cracks. Without -o it goes to CASE-model."""
    folder = output or folder_named_after(case, "model")

    def work() -> "fesolve.Result":
        return fesolve.train(
            read_case(case, settings),
            method=method,
            cracks=cracks,
            pairs=pairs,
            samples=samples,
            noise=noise,
            inputs=inputs,
            between=between,
            seed=seed,
            output=folder,
        )

    present(work, folder, as_json)
