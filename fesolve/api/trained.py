"""`identify frequencies --trained`: a saved learner answers, and no model of the rotor is solved."""

from pathlib import Path

from fesolve.api.diagnosing import Span, search_domain
from fesolve.api.job import Job
from fesolve.case.reader import File
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import DRIFT, SMALL_DRIFT
from fesolve.diagnosis.frequencies.identify import Conditions
from fesolve.diagnosis.learners.asking import NO_RULE
from fesolve.diagnosis.learners.atlas import Atlas
from fesolve.diagnosis.learners.thesis import THESIS_WARNING
from fesolve.diagnosis.learners.thesis_table import named_cracks, read_thesis_inputs
from fesolve.diagnosis.learners.trained import TrainedModel, load_model
from fesolve.diagnosis.learners.unaided import answer_unaided
from fesolve.errors import InputError
from fesolve.results import FrequencyDiagnosis
from fesolve.results.training import LearntCrack
from fesolve.signals.tables import read_frequencies


def ask_trained(
    job: Job, trained: File, table: File, conditions: Conditions, between: Span, check: bool
) -> FrequencyDiagnosis | None:
    """The finished result of a saved learner, or None if the beam is needed after all.

    It is needed for an older file, which has no atlas, and for the options that ask for it.

    Raises:
        InputError: If the learner is for another rotor, or the table does not hold its inputs.
    """
    model = load_model(trained)
    if conditions.speed:
        raise InputError("the learners know a rotor at rest. Use --method fit.", "speed")
    needs_beam = check or conditions.absolute or conditions.own_angles
    if model.inputs == "shifts" and (needs_beam or model.atlas is None):
        return None

    domain = search_domain(job, between)
    model.require_rotor(domain.case)
    job.warnings += model.notes
    if model.atlas:
        result = _from_shifts(model, model.atlas, domain, Path(table), conditions)
    elif needs_beam or between or conditions.drift or conditions.noise:
        raise InputError("takes the thesis's five inputs and no other option.", "trained")
    else:
        result = _from_five_inputs(model, domain, Path(table))
    fluid = domain.case.fluid
    trained_on = {
        "model": "beam",
        "fluid_model": fluid.model if fluid else None,
        "crack_compliance": domain.case.beam.crack_compliance,
    }
    return job.finish(result.model_copy(update=trained_on))


def _from_shifts(
    model: TrainedModel, atlas: Atlas, domain: Domain, table: Path, conditions: Conditions
) -> FrequencyDiagnosis:
    drift = DRIFT if conditions.drift else SMALL_DRIFT
    answer = answer_unaided(model, atlas, domain, read_frequencies(table), conditions.noise, drift)
    judgement = answer.outcome.judgement
    return FrequencyDiagnosis(
        method=model.method,
        speed_rpm=0.0,
        verdict=judgement.verdict,
        cracks=judgement.cracks,
        alternatives=judgement.alternatives,
        fit=judgement.fit,
        chi_squared=judgement.chi_squared,
        degrees_of_freedom=judgement.degrees_of_freedom,
        landscape=judgement.landscape,
        detectable_relative_depth=judgement.detectable_relative_depth,
        fitted_modes=answer.fitted_modes,
        drift=answer.drift,
        suggested_modes_hz=[],
        warnings=judgement.warnings,
    )


def _from_five_inputs(model: TrainedModel, domain: Domain, table: Path) -> FrequencyDiagnosis:
    """The verdict is always "undetermined", since these inputs cannot tell."""
    inputs = read_thesis_inputs(table)
    answers = named_cracks(model, domain, inputs)
    is_outside = model.is_outside(inputs)
    learnt = []
    for number, (cracks, outside) in enumerate(zip(answers, is_outside), start=1):
        for crack in cracks:
            size = crack.model_dump(include=set(LearntCrack.model_fields))
            learnt.append(LearntCrack(row=number, is_outside=outside, **size))

    warnings = [THESIS_WARNING]
    if is_outside.any():
        warnings.append(
            f"{is_outside.sum()} of the {len(inputs)} rows lie outside the range that the learner "
            "was trained on, so their answers mean nothing."
        )
    if not all(answers):
        warnings.append(NO_RULE)
    return FrequencyDiagnosis(
        method=model.method,
        speed_rpm=0.0,
        verdict="undetermined",
        cracks=answers[0] if len(answers) == 1 else [],
        alternatives=[],
        learnt=learnt,
        fit=None,
        chi_squared=None,
        degrees_of_freedom=0,
        fitted_modes=[],
        warnings=warnings,
    )
