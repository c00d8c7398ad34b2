"""The command for a rotor's remaining life."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import fesolve
from fesolve.cli.options import Folder, Json, Settings, present, read_case, read_settings


def life(
    case: Annotated[
        str,
        Argument(
            metavar="CASE", help="A case file, a shipped example's name, or a diagnosis's folder."
        ),
    ],
    settings: Settings = None,
    output: Folder = None,
    as_json: Json = False,
    speed: Annotated[
        str | None, Option(metavar="S", help="A steady speed, in place of those of [[duty]].")
    ] = None,
    until: Annotated[
        str | None, Option(metavar="DEPTH", help='Stop at this depth, as in "12 mm".')
    ] = None,
    diagnosis: Annotated[
        Path | None, Option(metavar="DIR", help="Take the cracks that `identify` saved here.")
    ] = None,
    crack: Annotated[
        int | None, Option(metavar="N", help="Follow only this crack, counted from 0.")
    ] = None,
    samples: Annotated[
        int, Option(metavar="N", help="How many random samples give the interval.")
    ] = 1000,
    step: Annotated[
        str, Option(metavar="PART", help="The part by which the depth grows in one step.")
    ] = "3 %",
    noise: Annotated[
        str | None, Option(metavar="PART", help="The scatter of a tap test's ratios, as in `plan`.")
    ] = None,
    detection: Annotated[bool, Option(help="Find the least depth that a tap test detects.")] = True,
) -> None:
    """How long a cracked rotor may run, and when to inspect it."""

    def work() -> "fesolve.Result":
        # This loads SciPy, which --help can spare.
        from fesolve.api.life_cracks import is_saved_result, read_diagnosis

        source = diagnosis
        if is_saved_result(case) and diagnosis is None:
            source = Path(case)
            saved = fesolve.Case(**read_diagnosis(source).case)
            rotor = fesolve.load_case(saved, read_settings(settings))
        else:
            rotor = read_case(case, settings)
        return fesolve.life(
            rotor,
            speed=speed,
            until=until,
            diagnosis=source,
            crack=crack,
            samples=samples,
            step=step,
            noise=noise,
            detection=detection,
            output=output,
        )

    present(work, output, as_json)
