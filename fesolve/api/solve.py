"""The linear analyses: static, modal, harmonic, and the main job that compares the models."""

import math
from collections.abc import Iterator
from typing import Any

from fesolve.analysis.channels import check_harmonic, is_spinning, probe_position
from fesolve.analysis.comparison import compare, highest
from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.modal.table import mode_rows
from fesolve.analysis.response.direct import check_directly
from fesolve.analysis.response.harmonic import Response, eccentricity
from fesolve.analysis.static.deflection import solve_static, static_fields
from fesolve.analysis.validity import SWIRL, frequency_warnings, response_warnings, speed_warnings
from fesolve.analysis.vibration import SPARE_MODES, Outcome, Vibration
from fesolve.api.collective import collective
from fesolve.api.job import MOST_MODES, Job, Output, read_count, read_speed
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, OutOfReach
from fesolve.models.protocol import Model
from fesolve.models.registry import simpler_models
from fesolve.output.fields import Motion, boundary_layer, mode_motions
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results import Comparison, HarmonicResult, ModalResult, Result, RunResult, StaticResult


@collective
def static(case: CaseLike, *, model: str = "solid", output: Output = None) -> StaticResult:
    """Deflection, twist and reactions under weight, buoyancy and the steady loads."""
    job = Job("static", case, output)
    structure = job.model(model).structure()
    system = reduce(Supported(job.case, structure), 2, acoustic=False)
    q = solve_static(system)
    job.fields |= static_fields(system, q)
    if not system.loads.steady.any():
        job.warnings.append(
            "Nothing loads the rotor: a vertical one has no weight. Add a [[force]]."
        )
    return job.finish(
        StaticResult(**job.fields),
        motions=lambda: [Motion("displacement", "Static deflection", system, q, 0.0)],
    )


@collective
def modal(
    case: CaseLike,
    *,
    modes: int | None = None,
    speed: str | float = 0,
    model: str = "solid",
    frozen: bool = False,
    references: bool = True,
    output: Output = None,
) -> ModalResult:
    """The lowest `modes` natural modes at `speed` (such as "4000 rpm"), and any rigid ones.

    With `frozen` the cracks stand still while the shaft spins. Without `references` the intact
    and dry frequencies are left out, which in 3D saves a third of the time or more.
    """
    job, omega = Job("modal", case, output), read_speed(speed)
    count = None if modes is None else read_count(modes, "modes", MOST_MODES)
    vibration = Vibration(
        job.model(model, frozen), count, omega, spare=SPARE_MODES if references or omega else 1
    )
    _add_modes(
        job, vibration.outcome() if references else Outcome(vibration.modes), vibration.count
    )
    if not references:
        unknown = {
            "intact_frequency_hz": job.case.open_cracks,
            "dry_frequency_hz": vibration.model.fluid_model,
        }
        blank = {key: None for key, differs in unknown.items() if differs}
        job.fields["modes"] = [row.model_copy(update=blank) for row in job.fields["modes"]]
    job.fields["speed_rpm"] = omega * RPM
    job.warnings += speed_warnings(job.case, omega, omega) if omega else []
    if omega and vibration.model.fluid_model:
        job.warnings.append(SWIRL)
    return _finish(job, lambda: mode_motions(vibration.modes, job.fields["modes"]))


@collective
def harmonic(
    case: CaseLike, *, model: str = "solid", direct: bool = False, output: Output = None
) -> HarmonicResult:
    """The response over the case's [harmonic] range, and its peaks.

    With `direct`, the whole model is also solved at five frequencies, as a check on the curve.
    """
    job = Job("harmonic", case, output)
    check_harmonic(job.case)
    if direct and is_spinning(job.case):
        raise InputError("checks a shaft that stands. Set harmonic.spinning = false.", "direct")
    vibration = Vibration(job.model(model), 2, responds=True)
    response = vibration.response
    assert response is not None
    _add_response(job, response, vibration.modes, vibration.dry, vibration.model)
    if direct:
        z = probe_position(job.case)
        job.fields["direct_check"] = check_directly(
            response, job.case.sensor[0].position if z is None else z
        )
    return _finish(job, lambda: _response_motion(response))


@collective
def run(
    case: CaseLike, *, modes: int | None = None, model: str = "solid", output: Output = None
) -> RunResult:
    """The main job: modes and response of `model`, beside those of the simpler models."""
    job = Job("run", case, output)
    count = None if modes is None else read_count(modes, "modes", MOST_MODES)
    leader, responds = job.model(model), job.case.harmonic is not None
    if responds:
        check_harmonic(job.case)
    cannot_spin = responds and is_spinning(job.case) and leader.is_periodic and not leader.breathes
    vibration = Vibration(leader, count, responds=responds and not cannot_spin)
    fluids = vibration.fluid_models()
    outcomes, notes = {leader.name: vibration.outcome()}, []
    for simpler in simpler_models(leader):
        name = simpler.name
        try:
            other = simpler(job.case)
            outcomes[name] = Vibration(other, vibration.count, responds=responds).outcome()
            job.warnings += other.warnings(
                vibration.modes.frequencies_hz[: vibration.count].max(initial=0)
            )
        except OutOfReach as error:
            notes.append(
                Comparison(quantity="frequency_hz", model=name, value=None, note=str(error))
            )

    _add_modes(job, outcomes[leader.name], vibration.count)
    job.fields |= {"peaks": [], "comparison": compare(outcomes, vibration.count) + notes}
    if fluids:
        job.fields["fluid_comparison"] = compare(fluids, vibration.count)
    responses = [o.response for o in (*outcomes.values(), *list(fluids.values())[1:]) if o.response]
    if cannot_spin:
        job.warnings.append(
            "The solid cannot spin on bearings that differ between x and y, so the response is the beam's."
        )
    if responses:
        _add_response(job, responses[0], vibration.modes, vibration.dry, leader)
        job.fields["curves"] += [
            c for r in responses[1:] for c in r.curves if c.component in ("orbit", "reading")
        ]
    return _finish(
        job,
        lambda: [
            *_response_motion(vibration.response),
            *mode_motions(vibration.modes, job.fields["modes"]),
        ],
    )


def _finish(job: Job, motions: Any) -> Any:
    rows = job.fields.get("modes", []) + job.fields.get("peaks", [])
    top = max((row.frequency_hz for row in rows), default=0)
    return job.finish(Result(**job.fields), motions=motions, highest_hz=top)


def _add_modes(job: Job, outcome: Outcome, count: int) -> None:
    modes = outcome.modes
    rows, warnings = mode_rows(modes, count, outcome.intact, outcome.dry)
    job.fields["modes"] = rows
    job.warnings += warnings + frequency_warnings(modes.system, [row.frequency_hz for row in rows])
    if "bending" in modes.kinds:
        first = modes.kinds.index("bending")
        if layer := boundary_layer(modes.system, modes.vectors[:, first], modes.s[first].imag):
            job.fields["boundary_layer"] = layer


def _add_response(
    job: Job, response: Response, modes: Modes, dry: Modes | None, model: Model
) -> None:
    assert job.case.harmonic is not None
    at_rest = dry or modes
    job.fields |= {
        "spinning": is_spinning(job.case),
        "peaks": response.peaks,
        "field_frequency_hz": _field_frequency(response),
        "plane_peaks": response.plane_peaks,
        "curves": list(response.curves),
        "weak_plane_deg": None
        if response.weak_plane is None
        else math.degrees(response.weak_plane),
        "eccentricity_m": eccentricity(job.case),
        "reference_frequency_hz": float(at_rest.frequencies_hz[0]) if len(at_rest.s) else None,
    }
    job.warnings += response.warnings + response_warnings(response)
    read_at = [peak.frequency_hz for peak in response.peaks] + [job.case.harmonic.stop / math.tau]
    job.warnings += frequency_warnings(response.forcing.system, read_at)
    if not response.peaks:
        job.warnings.append("The response has no peak between harmonic.start and harmonic.stop.")
    if is_spinning(job.case):
        job.warnings += speed_warnings(job.case, job.case.harmonic.start, job.case.harmonic.stop)
    if is_spinning(job.case) and any(sensor.rotating for sensor in job.case.sensor):
        job.warnings.append("Sensors that turn with the shaft are left out. `orbit` gives them.")
    if is_spinning(job.case) and model.fluid_model:
        job.warnings.append(SWIRL)


def _field_frequency(response: Response) -> float:
    """That of the highest bounded peak, or else the end of the range."""
    bounded = [peak for peak in response.peaks if peak.amplitude_m]
    return highest(bounded).frequency_hz if bounded else response.curves[0].frequencies_hz[-1]


def _response_motion(response: Response | None) -> Iterator[Motion]:
    if response:
        forcing, hz = response.forcing, _field_frequency(response)
        yield Motion(
            "response", f"Response at {hz:.5g} Hz", forcing.system, *forcing.motion(math.tau * hz)
        )
