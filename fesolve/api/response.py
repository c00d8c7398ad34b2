"""The command `harmonic`: the steady response to unbalance and harmonic loads."""

import math

from fesolve.analysis.channels import check_harmonic, is_spinning, probe_position
from fesolve.analysis.comparison import highest
from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.liquid_at_rest import peaks_at_rest
from fesolve.analysis.modal.table import missing_modes
from fesolve.analysis.response.direct import check_directly
from fesolve.analysis.response.harmonic import Response, eccentricity
from fesolve.analysis.validity import frequency_warnings, response_warnings
from fesolve.analysis.vibration import Vibration
from fesolve.api.ahead import working_ahead
from fesolve.api.collective import collective
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_swirl
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError
from fesolve.models.protocol import Model
from fesolve.output.fields import Motion
from fesolve.results import HarmonicResult

FIRST_PAIR = 2  # modes, which give the weak plane and the reference frequency


@collective
def harmonic(
    case: CaseLike, *, model: str = "solid", direct: bool = False, output: Output = None
) -> HarmonicResult:
    """Find the response to unbalance and harmonic loads over the case's `[harmonic]` range.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        model: The model's name, as `--model` takes it.
        direct: Whether to check the curve by solving the whole model at five frequencies.
        output: A folder for the report, the tables and the ParaView files.

    Returns:
        The `curves` of amplitude and phase, and their `peaks`, zero-to-peak in m.

    Raises:
        InputError: If the input is bad, or the case has no `[harmonic]` range or no load.
        OutOfReach: If this model cannot describe the case.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid.model": "strip"})
        >>> peak = fesolve.harmonic(case, model="beam").peaks[0]
        >>> peak.sensor, round(peak.frequency_hz)
        ('probe', 10)
    """
    job = Job(HarmonicResult, case, output)
    check_harmonic(job.case)
    if direct and is_spinning(job.case):
        raise InputError("checks a shaft that stands. Set harmonic.spinning = false.", "direct")
    leader = job.model(model)
    vibration = Vibration(leader, FIRST_PAIR, responds=True)
    with working_ahead(leader):
        response = vibration.response
    assert response is not None

    result = describe_response(job, response, vibration)
    if direct:
        probe = probe_position(job.case)
        position = job.case.sensor[0].position if probe is None else probe
        result = result.model_copy(update={"direct_check": check_directly(response, position)})
    assert job.case.harmonic is not None
    return job.finish(
        result,
        motions=lambda: [response_motion(response)],
        highest_hz=job.case.harmonic.stop / math.tau,
    )


def describe_response(job: Job, response: Response, leader: Vibration) -> HarmonicResult:
    """The result of a response, beside the leading model's modes. Its warnings go to the job."""
    job.warnings += _warnings(response, leader.model)
    if not response.peaks:  # which overdamped modes would explain
        job.warnings += missing_modes(leader.modes, count=0)
    dry = leader.dry or leader.modes
    weak_plane = response.weak_plane
    result = HarmonicResult(
        spinning=is_spinning(job.case),
        peaks=response.peaks,
        plane_peaks=response.plane_peaks,
        weak_plane_deg=None if weak_plane is None else math.degrees(weak_plane),
        eccentricity_m=eccentricity(job.case),
        reference_frequency_hz=float(dry.frequencies_hz[0]) if len(dry.s) else None,
        field_frequency_hz=_field_frequency(response),
        curves=list(response.curves),
    )
    if not result.spinning:
        return result
    speeds_hz = [peak.frequency_hz for peak in response.peaks]
    speeds = [math.tau * hz for hz in [*speeds_hz, response.curves[0].frequencies_hz[-1]]]
    liquid = response.forcing.system.liquid
    return with_swirl(result, job.case, liquid, speeds, lambda: peaks_at_rest(response))


def response_motion(response: Response) -> Motion:
    """The motion at the frequency for which the fields are written."""
    hz = _field_frequency(response)
    q, omega = response.forcing.motion(math.tau * hz)
    return Motion("response", f"Response at {hz:.5g} Hz", response.forcing.system, q, omega)


def _field_frequency(response: Response) -> float:
    """That of the highest bounded peak in Hz, or else the end of the range."""
    bounded = [peak for peak in response.peaks if peak.amplitude_m]
    if bounded:
        return highest(bounded).frequency_hz
    return response.curves[0].frequencies_hz[-1]


def _warnings(response: Response, model: Model) -> list[str]:
    """Where the response is unbounded, unstable, or beyond what its model covers."""
    case = model.case
    assert case.harmonic is not None
    warnings = response.warnings + response_warnings(response)
    read_at = [peak.frequency_hz for peak in response.peaks] + [case.harmonic.stop / math.tau]
    warnings += frequency_warnings(response.forcing.system, read_at)
    if not response.peaks:
        warnings.append("The response has no peak between harmonic.start and harmonic.stop.")
    if not is_spinning(case):
        return warnings + speed_warnings(case, 0.0, 0.0)
    warnings += speed_warnings(case, case.harmonic.start, case.harmonic.stop)
    if any(sensor.rotating for sensor in case.sensor):
        warnings.append("Sensors that turn with the shaft are left out. `orbit` gives them.")
    return warnings
