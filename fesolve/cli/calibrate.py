"""The command `calibrate`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

import fesolve
from fesolve.cli import records
from fesolve.cli.options import CaseName, Folder, Json, Model, Settings, present, read_case


def calibrate(
    context: Context,
    case: CaseName,
    table: Annotated[
        list[str],
        Argument(metavar="TABLE", help="A table with intact_hz; or taps, FRFs or a run-up."),
    ],
    free: Annotated[
        list[str],
        Option(metavar="KEY...", help="The keys to fit. * is every index, and a=b ties two keys."),
    ],
    save: Annotated[
        Path | None, Option(metavar="CASE.toml", help="Write the calibrated case here.")
    ] = None,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    speed: Annotated[
        str, Option(metavar="S", help="The spin at which a table was measured.")
    ] = "0",
    noise: Annotated[
        str | None,
        Option(
            metavar="PART", help="The scatter of each frequency. By default its sigma, or 0.05 %."
        ),
    ] = None,
    model: Model = "beam",
    sensors: records.Sensors = None,
    x: records.Name = None,
    y: records.Name = None,
    keyphasor: records.Name = None,
    time: records.Name = None,
    group: records.Group = None,
    rate: records.Rate = None,
    unit: records.Unit = None,
    sensitivity: records.Sensitivity = None,
    angles: records.Angles = None,
    spin: records.Spin = "forward",
    edge: records.Edge = "leading",
    amplitude: records.Amplitude = "stated",
    phase: records.Phase = "stated",
) -> None:
    """Fit keys of the case to the healthy rotor's frequencies, FRFs or run-up."""

    def work() -> "fesolve.Result":
        # In `--free a b`, the parser hands b over as one more file.
        more_keys = [word for word in table[1:] if _is_key(word)]
        return fesolve.calibrate(
            read_case(case, settings),
            [word for word in table if word not in more_keys],
            free=free + more_keys,
            save=save,
            speed=speed,
            noise=noise,
            probes=records.probes_from(context.params),
            model=model,
            output=output,
        )

    present(work, output, as_json)


def _is_key(word: str) -> bool:
    """Whether a word is no file, and starts as the path of a key does."""
    table, dot, _ = word.lower().partition(".")
    return bool(dot) and table in fesolve.Case.model_fields and not os.path.exists(word)
