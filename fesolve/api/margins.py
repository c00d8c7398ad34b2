"""The command `margins`: critical speeds and stability against the running range."""

import logging
import math
from typing import TypeVar

from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.margins import rules
from fesolve.analysis.margins.assess import Margins
from fesolve.analysis.margins.stiffness_map import StiffnessMap, sprung_places, support_curves
from fesolve.analysis.validity import frequency_warnings
from fesolve.api.collective import collective
from fesolve.api.job import FROZEN, Job, Output
from fesolve.api.running_range import read_running_range
from fesolve.api.swirl import with_swirl
from fesolve.case.case import Case
from fesolve.case.drawn import as_keys, whole_body
from fesolve.case.reader import CaseLike
from fesolve.models.protocol import Model
from fesolve.models.registry import create_model
from fesolve.parts.part import Part
from fesolve.parts.units import RPM
from fesolve.results.margins import Assessment, MarginsResult

log = logging.getLogger(__name__)

AnyPart = TypeVar("AnyPart", bound=Part)


@collective
def margins(
    case: CaseLike,
    *,
    speed: str | float,
    least: str | float | None = None,
    model: str = "beam",
    output: Output = None,
) -> MarginsResult:
    """Judge the intact rotor's critical speeds and stability, as given and at doubled clearances.

    The rules are those of API 684 and API 610 as public programs have them. A pass is no statement
    of compliance.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        speed: The highest running speed, with its unit, as in "3000 rpm".
        least: The lowest running speed. By default the same.
        model: The model's name, as `--model` takes it.
        output: A folder for the report and the tables.

    Returns:
        The `criticals` up to 2.2 times `speed`, each with its `amplification_factor`, `separation`,
        `required_separation` and whether it `passes`; the least `log_decrement` at `speed`; the
        `onset_rpm` of instability; and under `doubled` the same again.

    Raises:
        InputError: If the input is bad.
        OutOfReach: If this model cannot describe the case.
        SolverError: If a film or the solution fails its checks.

    Example:
        Nothing damps this shaft, so its critical speed needs the full separation.

        >>> import fesolve
        >>> result = fesolve.margins("nahvi-plain-shaft", speed="20000 rpm")
        >>> result.criticals[0].amplification_factor, result.criticals[0].required_separation
        (None, 0.16)
    """
    job = Job(MarginsResult, case, output)
    least_speed, most_speed = read_running_range(speed, least)
    job.require_shape()
    rotor = _intact_model(job, model)

    log.info("Finding the critical speeds and the onset")
    solved = Margins(rotor, least_speed, most_speed)
    as_given = solved.assessment()
    job.warnings += _warnings(solved, as_given)
    doubled = _assess_worn(job, rotor, least_speed, most_speed)

    stiffness_map = _stiffness_map(job.case, most_speed)
    dry_critical = stiffness_map.first_dry_critical() if stiffness_map else None
    result = MarginsResult(
        **dict(as_given),
        least_rpm=least_speed * RPM,
        speed_rpm=most_speed * RPM,
        top_rpm=solved.top * RPM,
        required_log_decrement=rules.LEAST_LOG_DECREMENT,
        unbalance_kg_m=rules.allowed_unbalance(whole_body(job.case).mass, most_speed),
        amplitude_limit_m=rules.amplitude_limit(most_speed),
        dry_critical_rpm=dry_critical * RPM if dry_critical else None,
        is_stiff=bool(dry_critical >= rules.STIFF_ROTOR * most_speed) if dry_critical else None,
        doubled=doubled,
        critical_speed_map=stiffness_map.branches() if stiffness_map else [],
        support_curves=support_curves(job.case, most_speed),
    )
    result = with_swirl(result, job.case, rotor.liquid, [least_speed, most_speed])
    return job.finish(result, highest_hz=solved.top / math.tau)


def _intact_model(job: Job, name: str) -> Model:
    """Take the cracks out of the job's case, and make the model that has this `name`."""
    if job.case.open_cracks:
        job.case = job.case.with_values({"crack": None})
        job.warnings = [text for text in job.warnings if not text.startswith("crack.")]
        job.warnings.append("The margins are the intact rotor's. `orbit` shows what a crack does.")
    # Held still, a keyway shows both of its planes, and the rotor keeps its constant modes.
    frozen = bool(job.case.weak_angles)
    rotor = job.model(name, frozen)
    if frozen:
        job.warnings.remove(FROZEN)
        job.warnings.append("The keyways and holes are held still while the shaft spins.")
    rotor.require_constant_coefficients()
    return rotor


def _assess_worn(job: Job, rotor: Model, least: float, most: float) -> Assessment | None:
    """The margins at doubled clearances, from `least` to `most` in rad/s. None without clearances."""
    worn = _with_doubled_clearances(job.case)
    if worn == job.case:
        return None
    log.info("Doing so again at doubled clearances")
    solved = Margins(create_model(worn, rotor.name, rotor.frozen), least, most)
    assessment = solved.assessment()
    new_warnings = [text for text in _warnings(solved, assessment) if text not in job.warnings]
    job.warnings += [f"At doubled clearances: {text}" for text in new_warnings]
    return assessment


def _stiffness_map(case: Case, speed: float) -> StiffnessMap | None:
    """The critical speed map, if the rotor has bearings. It is the beam's, which takes only keys."""
    if case.geometry:
        case = Case(**as_keys(case, case.to_dict()))
    return StiffnessMap(case, speed) if sprung_places(case) else None


def _with_doubled_clearances(case: Case) -> Case:
    """The case with twice the clearance in each journal and seal."""

    def worn(part: AnyPart) -> AnyPart:
        clearance = getattr(part, "clearance", None)
        return part.model_copy(update={"clearance": 2 * clearance}) if clearance else part

    tables = {name: tuple(map(worn, getattr(case, name))) for name in ("support", "seal")}
    return case.model_copy(update=tables)


def _warnings(solved: Margins, assessment: Assessment) -> list[str]:
    """What is doubtful within the running range, and at an onset beyond it."""
    case = solved.system.case
    warnings = solved.warnings + speed_warnings(case, solved.least, solved.most)
    if assessment.onset_rpm and assessment.onset_rpm > solved.most * RPM:
        onset = assessment.onset_rpm / RPM
        warnings += [text for text in speed_warnings(case, onset, onset) if text not in warnings]
    frequencies = [mode.frequency_hz for mode in assessment.running_modes]
    return warnings + frequency_warnings(solved.system, frequencies)
