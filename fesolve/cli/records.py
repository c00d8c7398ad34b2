"""The commands that read measured records."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

import fesolve
from fesolve.cli.diagnose import Between
from fesolve.cli.options import (
    CaseName,
    Folder,
    Json,
    Model,
    Settings,
    present,
    read_case,
)
from fesolve.errors import InputError

Records = Annotated[
    list[Path],
    Argument(
        metavar="RECORD...",
        help="Samples as text, Excel, LVM, WAV, MAT, TDMS or UFF 58; or a table of orders.",
    ),
]
Group = Annotated[
    str | None, Option(metavar="NAME", help="The run to read, in a file that holds several.")
]
Name = Annotated[
    str | None, Option(metavar="COLUMN", help='The column of this signal: its name, or "#3".')
]
Sensors = Annotated[
    list[str] | None, Option("--sensor", metavar="COLUMN", help="A sensor's column. Repeatable.")
]
Rate = Annotated[
    str | None,
    Option(metavar="F", help='The sampling rate, as in "5 kHz", if no column has the time.'),
]
Unit = Annotated[
    str | None, Option(metavar="NAME", help="The unit of signals whose header gives none.")
]
Sensitivity = Annotated[
    str | None, Option(metavar="S", help='The sensitivity of probes in volts, as in "200 mV/mil".')
]
Angles = Annotated[
    tuple[str, str] | None,
    Option(
        metavar="X Y",
        help="Where each probe reads positive, from straight down. By default 0 and 90 deg.",
    ),
]
Spin = Annotated[str, Option(metavar="SENSE", help="forward, towards rising angles, or reverse.")]
Edge = Annotated[
    str, Option(metavar="NAME", help="The keyphasor's edge: leading, rising or falling.")
]
Amplitude = Annotated[
    str, Option(metavar="KIND", help="A table's amplitudes: peak, peak-to-peak or rms.")
]
Phase = Annotated[str, Option(metavar="KIND", help="A table's phases: lead or lag.")]
Orders = Annotated[int, Option(metavar="N", help="The highest order.")]
Domain = Annotated[
    str, Option(metavar="NAME", help="time fits the samples; frequency resamples them.")
]
SlowRoll = Annotated[
    Path | None, Option(metavar="RECORD", help="A record at slow roll, whose runout is taken away.")
]


def probes_from(options: dict[str, Any]) -> "fesolve.Probes":
    """Gather those of a command's options that are fields of `Probes`, and were given."""
    given = {name: options[name] for name in fesolve.Probes.model_fields if options.get(name)}
    return fesolve.Probes(**given)


def spectrum(
    context: Context,
    records: Records,
    output: Folder = None,
    as_json: Json = False,
    orders: Orders = 7,
    domain: Domain = "time",
    slow_roll: SlowRoll = None,
    waveform: Annotated[
        bool, Option("--waveform", help="Take away all orders of the slow roll, not only 1X.")
    ] = False,
    tap: Annotated[bool, Option("--tap", help="Find the modes in taps or saved FRFs.")] = False,
    baseline: Annotated[
        Path | None, Option(metavar="RECORD", help="The same record of the healthy rotor.")
    ] = None,
    table: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the table that `identify` reads.")
    ] = None,
    case: Annotated[
        str | None,
        Option("--case", metavar="CASE", help="With --tap: the rotor, for the shapes' MAC."),
    ] = None,
    model: Model = "beam",
    window: Annotated[
        str | None, Option(metavar="TIME", help="With --tap: τ of an analyser's window exp(−t/τ).")
    ] = None,
    settings: Settings = None,
    speed: Annotated[
        str | None, Option(metavar="S", help="The rough speed, if there is no keyphasor.")
    ] = None,
    sensors: Sensors = None,
    turn_over: Annotated[
        tuple[str, str] | None,
        Option(metavar="UP DOWN", help="The sensors' readings at +1 g and −1 g."),
    ] = None,
    mounting: Annotated[
        str,
        Option(metavar="KIND", help="The sensors' mounting: fixed, or rotating with the shaft."),
    ] = "stated",
    smooth: Annotated[
        int | None, Option(metavar="N", help="Smooth the sensors over N samples.")
    ] = None,
    x: Name = None,
    y: Name = None,
    keyphasor: Name = None,
    time: Name = None,
    group: Group = None,
    rate: Rate = None,
    unit: Unit = None,
    sensitivity: Sensitivity = None,
    angles: Angles = None,
    spin: Spin = "forward",
    edge: Edge = "leading",
    amplitude: Amplitude = "stated",
    phase: Phase = "stated",
) -> None:
    """Speed, orders and orbits of measured records, or natural frequencies from a tap."""
    if settings and not case:
        raise InputError("changes a case. Give one with --case.", "--set")

    def work() -> "fesolve.Result":
        return fesolve.spectrum(
            records,
            probes=probes_from(context.params),
            orders=orders,
            domain=domain,
            slow_roll=slow_roll,
            waveform=waveform,
            speed=speed,
            smooth=smooth,
            tap=tap,
            baseline=baseline,
            table=table,
            case=read_case(case, settings) if case else None,
            model=model,
            window=window,
            output=output,
        )

    present(work, output, as_json)


def frf(
    context: Context,
    case: CaseName,
    at: Annotated[str, Option(metavar="Z", help='Where the force acts, as in "150 mm".')],
    to: Annotated[str, Option(metavar="Z", help="Where the motion is read.")],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    model: Model = "solid",
    direction: Annotated[
        str,
        Option(metavar="D", help='The force\'s direction: x, y, z, or an angle as in "45 deg".'),
    ] = "x",
    to_direction: Annotated[
        str | None, Option(metavar="D", help="The motion's direction, if it differs.")
    ] = None,
    kind: Annotated[
        str | None, Option(metavar="NAME", help="receptance, mobility or accelerance.")
    ] = None,
    start: Annotated[str | None, Option(metavar="F", help="The lowest frequency.")] = None,
    stop: Annotated[str | None, Option(metavar="F", help="The highest frequency.")] = None,
    measured: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Taps with the hammer's force, or saved FRFs. Repeatable."),
    ] = None,
    sensors: Annotated[
        list[str] | None,
        Option("--sensor", metavar="NAME", help="The measured response to take. Repeatable."),
    ] = None,
    group: Group = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """The motion at one place per force at another, with a measured one laid over it."""

    def work() -> "fesolve.Result":
        return fesolve.frf(
            read_case(case, settings),
            at=at,
            to=to,
            direction=direction,
            to_direction=to_direction,
            kind=kind,
            start=start,
            stop=stop,
            measured=measured,
            probes=probes_from(context.params),
            model=model,
            output=output,
        )

    present(work, output, as_json)


def orbits(
    context: Context,
    records: Records,
    case: Annotated[
        str | None,
        Option("--case", metavar="CASE", help="The rotor. A shaft also gives the depth."),
    ] = None,
    mass: Annotated[
        str | None, Option(metavar="M", help='The mass of a Laval rotor, as in "2 kg".')
    ] = None,
    stiffness: Annotated[
        str | None, Option(metavar="K", help='Its stiffness, as in "320 kN/m".')
    ] = None,
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    baseline: Annotated[
        list[Path] | None,
        Option(
            metavar="RECORD",
            help="Healthy records: a file, a folder or a quoted pattern. Repeatable.",
        ),
    ] = None,
    slow_roll: SlowRoll = None,
    breathing: Annotated[
        str, Option(metavar="LAW", help="auto, switching, cosine, open or contact.")
    ] = "auto",
    form: Annotated[
        str, Option(metavar="NAME", help="stiffness, or force to fit each order's force too.")
    ] = "stiffness",
    domain: Domain = "time",
    condensation: Annotated[
        str, Option(metavar="NAME", help="How four degrees of freedom become two: exact or thesis.")
    ] = "exact",
    bow: Annotated[bool, Option("--bow/--no-bow", help="Fit a bow too.")] = True,
    orders: Orders = 7,
    between: Between = None,
    x: Name = None,
    y: Name = None,
    keyphasor: Name = None,
    time: Name = None,
    group: Group = None,
    rate: Rate = None,
    unit: Unit = None,
    sensitivity: Sensitivity = None,
    angles: Angles = None,
    spin: Spin = "forward",
    edge: Edge = "leading",
    amplitude: Amplitude = "stated",
    phase: Phase = "stated",
) -> None:
    """From two probes and a keyphasor at several speeds: columns time, x, y and keyphasor."""
    if settings and not case:
        raise InputError("changes a case. Give one with --case.", "--set")

    def work() -> "fesolve.Result":
        return fesolve.identify_orbits(
            records,
            case=read_case(case, settings) if case else None,
            mass=mass,
            stiffness=stiffness,
            probes=probes_from(context.params),
            baseline=baseline,
            slow_roll=slow_roll,
            breathing=breathing,
            form=form,
            domain=domain,
            condensation=condensation,
            bow=bow,
            orders=orders,
            between=between,
            output=output,
        )

    present(work, output, as_json)
