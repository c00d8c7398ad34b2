"""The commands that plan a rotor's monitoring, and follow it over time."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

import fesolve
from fesolve.cli import records as read
from fesolve.cli.diagnose import Between, Noise
from fesolve.cli.options import CaseName, Folder, Json, Settings, present, read_case


def plan(
    case: CaseName,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    sensors: Annotated[int, Option(metavar="N", help="How many sensors there are.")] = 3,
    noise: Noise = "0.05 %",
    modes: Annotated[
        int | None, Option(metavar="N", help="Bending frequencies to measure. By default 6 to 10.")
    ] = None,
    places: Annotated[int, Option(metavar="N", help="Points of the curve along the shaft.")] = 40,
    between: Between = None,
    fastest: Annotated[
        str | None, Option(metavar="S", help="The highest speed at which the rotor may run.")
    ] = None,
) -> None:
    """Where and what to measure, and the smallest crack that it finds."""

    def work() -> "fesolve.Result":
        return fesolve.plan(
            read_case(case, settings),
            sensors=sensors,
            noise=noise,
            modes=modes,
            places=places,
            between=between,
            fastest=fastest,
            output=output,
        )

    present(work, output, as_json)


def trend(
    context: Context,
    case: CaseName,
    records: Annotated[
        list[Path],
        Argument(
            metavar="TABLE | RECORD...",
            help="A table with a column date; or files or folders with a date in their names.",
        ),
    ],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    dates: Annotated[
        list[str] | None,
        Option(
            "--date", metavar="DATE", help="The date of each file or folder, in turn. Repeatable."
        ),
    ] = None,
    tap: Annotated[bool, Option("--tap", help="The records are of taps, not of orbits.")] = False,
    baseline: Annotated[
        list[Path] | None,
        Option(metavar="RECORD", help="A record of the healthy rotor. Repeatable."),
    ] = None,
    noise: Annotated[
        str | None,
        Option(metavar="PART", help="The scatter of each ratio. By default its sigma, or 0.05 %."),
    ] = None,
    drift: Annotated[
        bool, Option("--drift", help="Allow a large change common to all frequencies.")
    ] = False,
    measured_at: Annotated[
        str, Option(metavar="S", help="The spin at which the frequencies were measured.")
    ] = "0",
    false_rate: Annotated[
        str, Option(metavar="PART", help="How often a date may raise a false alarm.")
    ] = "0.1 %",
    between: Between = None,
    speed: Annotated[
        str | None, Option(metavar="S", help="The running speed, in place of those of [[duty]].")
    ] = None,
    x: read.Name = None,
    y: read.Name = None,
    keyphasor: read.Name = None,
    time: read.Name = None,
    group: read.Group = None,
    rate: read.Rate = None,
    unit: read.Unit = None,
    sensitivity: read.Sensitivity = None,
    angles: read.Angles = None,
    spin: read.Spin = "forward",
    edge: read.Edge = "leading",
    amplitude: read.Amplitude = "stated",
    phase: read.Phase = "stated",
) -> None:
    """A crack's depth over dated measurements, an alarm, and the hours left."""

    def work() -> "fesolve.Result":
        return fesolve.trend(
            read_case(case, settings),
            records,
            dates=dates or (),
            tap=tap,
            baseline=baseline,
            probes=read.probes_from(context.params),
            noise=noise,
            drift=drift,
            measured_at=measured_at,
            false_rate=false_rate,
            between=between,
            speed=speed,
            output=output,
        )

    present(work, output, as_json)
