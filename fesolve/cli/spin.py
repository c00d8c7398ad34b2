"""The commands for a rotor that spins."""

from pathlib import Path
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
    present,
    read_case,
)

Points = Annotated[int, Option(metavar="N", help="How many speeds in the range.")]
Least = Annotated[
    str | None, Option(metavar="S", help="The lowest running speed, if it is not the same.")
]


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
    speed: Annotated[str | None, Option(metavar="S", help="The highest running speed.")] = None,
    least: Least = None,
    orders: Annotated[
        str | None,
        Option(metavar="N,N", help="Orders of the speed to draw too, as 7 for seven vanes."),
    ] = None,
) -> None:
    """Frequencies and damping over speed, and the critical speeds."""

    def work() -> "fesolve.Result":
        return fesolve.campbell(
            read_case(case, settings),
            model=model,
            modes=modes,
            start=start,
            stop=stop,
            points=points,
            frozen=frozen,
            speed=speed,
            least=least,
            orders=orders or (),
            output=output,
        )

    present(work, output, as_json)


def bearings(
    case: CaseName,
    speed: Annotated[str, Option(metavar="S", help='The spin, as in "3000 rpm".')],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
) -> None:
    """The stiffness, damping and mass of each bearing and seal."""

    def work() -> "fesolve.Result":
        return fesolve.bearings(read_case(case, settings), speed=speed, output=output)

    present(work, output, as_json)


def margins(
    case: CaseName,
    speed: Annotated[str, Option(metavar="S", help='The highest running speed, as "3000 rpm".')],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    least: Least = None,
    model: Model = "beam",
) -> None:
    """Critical speeds and stability against the running range, new and worn."""

    def work() -> "fesolve.Result":
        rotor = read_case(case, settings)
        return fesolve.margins(rotor, speed=speed, least=least, model=model, output=output)

    present(work, output, as_json)


def orbit(
    case: CaseName,
    speed: Annotated[str, Option(metavar="S", help='The spin, as in "1500 rpm".')],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Annotated[
        str, Option(metavar="NAME", help="beam or fourier; lumped for a [lumped] rotor.")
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
    noise: Annotated[
        str, Option(metavar="PART", help='Noise in a record, per RMS of its signal, as in "5 %".')
    ] = "0",
    seed: Annotated[int, Option(metavar="N", help="The random seed of the noise.")] = 0,
    bow: Annotated[
        str, Option(metavar="LENGTH", help="A bend, as the probe reads it at slow roll.")
    ] = "0",
    bow_angle: Annotated[
        str, Option(metavar="ANGLE", help="The bow's lead on the keyphasor.")
    ] = "0",
) -> None:
    """The steady motion under weight and unbalance, with cracks that breathe."""

    def work() -> "fesolve.Result":
        return fesolve.orbit(
            read_case(case, settings),
            speed=speed,
            stop=stop,
            points=points,
            run_up=run_up,
            model=model,
            orders=orders,
            integrate=integrate,
            bow=bow,
            bow_angle=bow_angle,
            record=record,
            turns=turns,
            samples=samples,
            noise=noise,
            seed=seed,
            output=output,
        )

    present(work, output, as_json)
