"""A crack from the peaks that sensors read on the spinning rotor, before and after."""

from dataclasses import replace
from pathlib import Path

from fesolve.api.arguments import read_speed
from fesolve.api.diagnosing import Span, read_noise, start_diagnosis
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_beams_swirl
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.diagnosis.sensors.identify import diagnose_peaks
from fesolve.diagnosis.sensors.shape import STRAIGHT, SoughtCrack, deepest_sought
from fesolve.errors import InputError
from fesolve.parts.units import RPM
from fesolve.results import SensorDiagnosis
from fesolve.signals.tables import PeakChange, read_peaks

MOST_SPEEDS = 8
SAME_SPEED = 0.01


def identify_sensors(
    case: CaseLike,
    table: File,
    *,
    speed: str | float | None = None,
    noise: str | float = 2e-3,
    between: Span = None,
    output: Output = None,
) -> SensorDiagnosis:
    r"""Find one crack from the changes in the peaks that sensors read at one speed or several.

    As in Bejarano 2007, a small network that is trained on the beam model names the crack. The
    beam's own fit then checks it.

    Args:
        case: The rotor with its sensors: a `Case`, a case file, or the name of a shipped example.
            Its first crack, if it has one, gives the shape that is sought, its angle to the
            sensors and its breathing law. Its place and depth are not used.
        table: A CSV or xlsx file with the columns `sensor`, `order`, `intact` and `cracked`, and
            `speed` for up to 8 speeds. The two amplitudes of a row are in any one unit.
        speed: The spin of all rows, such as "4.8 Hz", if the table has no `speed` column.
        noise: The standard deviation of each peak's ratio, such as "0.2 %".
        between: Two z that bound the search, in m or with a unit.
        output: A folder to write the results and the report to.

    Returns:
        The `verdict`, the crack with its 95 % intervals in `cracks`, and the network's errors in
        `held_out`. If the table tells little, `suggested_speeds_rpm` says where to measure.

    Raises:
        InputError: If the table cannot be read, the speed is missing, or a row names a sensor
            that the case lacks.

    Example:
        These peaks are simulated, for a straight crack 4 mm deep at 125 mm.

        >>> import fesolve
        >>> rows = ["sensor,order,intact,cracked", "disc,1,9.81,10.905"]
        >>> rows += ["two thirds,1,9.81,10.572", "five sixths,1,9.81,10.069"]
        >>> with open("peaks.csv", "w") as file:
        ...     print(*rows, sep="\n", file=file)
        >>> case = fesolve.load_case("bejarano-slotted", {"crack": None})
        >>> result = fesolve.identify_sensors(
        ...     case, "peaks.csv", speed="4.8 Hz", between=("100 mm", "140 mm")
        ... )
        >>> result.verdict, round(result.cracks[0].depth_m, 3)
        ('cracked', 0.004)
    """
    job = Job(SensorDiagnosis, case, output, linear=False)
    rows = read_peaks(Path(table))
    speeds = _read_speeds(speed, rows)
    level = read_noise(noise)
    model = job.case.crack[0] if job.case.crack else STRAIGHT
    domain = start_diagnosis(job, between, is_hinted=True)
    crack = SoughtCrack(replace(domain, deepest=deepest_sought(model)), model)

    outcome = diagnose_peaks(PeakChanges(crack, rows, speeds, level))

    judgement = outcome.judgement
    job.warnings += crack.warnings + judgement.warnings
    result = SensorDiagnosis(
        method=outcome.method,
        speed_rpm=speeds[0] * RPM,
        speeds_rpm=[own * RPM for own in sorted(set(speeds))],
        crack_compliance=domain.case.beam.crack_compliance,
        shape=crack.shape,
        breathing=model.breathing,
        verdict=judgement.verdict,
        cracks=judgement.cracks,
        alternatives=judgement.alternatives,
        fit=judgement.fit,
        chi_squared=judgement.chi_squared,
        degrees_of_freedom=judgement.degrees_of_freedom,
        landscape=judgement.landscape,
        detectable_relative_depth=judgement.detectable_relative_depth,
        hidden_units=outcome.network.hidden_units,
        held_out=outcome.network.held_out,
        best_possible=outcome.network.best_possible,
        network_crack=outcome.network_crack,
        suggested_speeds_rpm=[own * RPM for own in outcome.suggested_speeds],
    )
    return job.finish(with_beams_swirl(result, job.case, speeds))


def _read_speeds(speed: str | float | None, rows: list[PeakChange]) -> list[float]:
    """Each row's spin in rad/s: the `speed`, or else its own."""
    speeds = [row.speed or 0.0 for row in rows]
    if speed is not None:
        if max(speeds) > (1 + 2 * SAME_SPEED) * min(speeds):
            raise InputError("is one speed, but the table has several. Leave it out.", "speed")
        speeds = [read_speed(speed)] * len(rows)
    if min(speeds) <= 0:
        raise InputError(
            'is needed, above 0: as in --speed "4.8 Hz", or in a column of the table.', "speed"
        )

    # Speeds that differ only by their measurement are one, and the first row's stands for it.
    distinct: list[float] = []
    for k, own in enumerate(speeds):
        same = [other for other in distinct if abs(own / other - 1) <= SAME_SPEED]
        if same:
            speeds[k] = same[0]
        else:
            distinct.append(own)
    if len(distinct) > MOST_SPEEDS:
        raise InputError(
            f"has {len(distinct)} speeds. Keep the {MOST_SPEEDS} that lie farthest apart.", "table"
        )
    return speeds
