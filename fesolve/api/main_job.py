"""The command `run`: the modes and the response of one model, beside those of the simpler ones."""

import math

from fesolve.analysis.channels import check_harmonic, is_spinning
from fesolve.analysis.comparison import compare
from fesolve.analysis.vibration import Outcome, Vibration
from fesolve.api.ahead import working_ahead
from fesolve.api.arguments import read_mode_count
from fesolve.api.collective import collective
from fesolve.api.job import Job, Output
from fesolve.api.response import describe_response, response_motion
from fesolve.api.solve import first_layer, listed_modes
from fesolve.case.reader import CaseLike
from fesolve.errors import OutOfReach, SolverError
from fesolve.models.protocol import Model
from fesolve.models.registry import simpler_models
from fesolve.output.fields import Motion, mode_motions
from fesolve.results import Comparison, RunResult


@collective
def run(
    case: CaseLike, *, modes: int | None = None, model: str = "solid", output: Output = None
) -> RunResult:
    """Do the main job: find the modes and the response, and compare the models.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        modes: How many, up to 150, and any rigid ones besides. By default 6, or 7 to end a pair.
        model: The leading model's name, as `--model` takes it. Each simpler one is solved too.
        output: A folder for the report, the tables and the ParaView files.

    Returns:
        What `modal` gives, and what `harmonic` gives if the case has a `[harmonic]` table. The
        `comparison` has each model's values, and the `fluid_comparison` each fluid model's.

    Raises:
        InputError: If the input is bad.
        OutOfReach: If the leading model cannot describe the case.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid.model": "strip"})
        >>> result = fesolve.run(case, model="beam", modes=2)
        >>> sorted({row.model for row in result.comparison})
        ['beam', 'lumped']
    """
    job = Job(RunResult, case, output)
    count = read_mode_count(modes)
    leader = job.model(model)
    if job.case.harmonic:
        check_harmonic(job.case)
    vibration = Vibration(leader, count, responds=_can_respond(leader))
    with working_ahead(leader, later=simpler_models(leader)):
        own_modes = vibration.modes
    fluids = vibration.fluid_models()
    outcome = vibration.outcome()
    simpler, refusals = _simpler_outcomes(job, vibration)

    rows = listed_modes(job, outcome, vibration.count)
    result = RunResult(
        modes=rows,
        overdamped=own_modes.overdamped,
        boundary_layer=first_layer(outcome),
        peaks=[],
        comparison=compare({leader.name: outcome} | simpler, vibration.count) + refusals,
        fluid_comparison=compare(fluids, vibration.count) if fluids else [],
    )
    if job.case.harmonic and not _can_respond(leader):
        job.warnings.append(
            f"The {leader.name} cannot spin on bearings that differ between x and y, so the "
            "response is the beam's."
        )
    # The first of the fluid models is the leader's own.
    other_fluids = list(fluids.values())[1:]
    result = _with_responses(job, result, vibration, [outcome, *simpler.values(), *other_fluids])

    def motions() -> list[Motion]:
        forced = [response_motion(outcome.response)] if outcome.response else []
        return forced + mode_motions(own_modes, rows)

    frequencies = [row.frequency_hz for row in rows]
    if job.case.harmonic:
        frequencies.append(job.case.harmonic.stop / math.tau)
    return job.finish(result, motions=motions, highest_hz=max(frequencies, default=0.0))


def _can_respond(model: Model) -> bool:
    """Whether the case asks for a response, and this model can give it."""
    if model.case.harmonic is None:
        return False
    is_periodic = is_spinning(model.case) and model.is_periodic
    return model.breathes or not is_periodic


def _simpler_outcomes(job: Job, leader: Vibration) -> tuple[dict[str, Outcome], list[Comparison]]:
    """Each simpler model's outcome by its name, and a row for each that refuses the case."""
    highest_hz = leader.modes.frequencies_hz[: leader.count].max(initial=0)
    responds = job.case.harmonic is not None
    outcomes = {}
    refusals = []
    for model_class in simpler_models(leader.model):
        try:
            model = model_class(job.case)
            outcomes[model.name] = Vibration(model, leader.count, responds=responds).outcome()
            job.warnings += model.warnings(highest_hz)
        except (OutOfReach, SolverError) as error:  # the leader's results still stand
            refusals.append(Comparison.refusal(model_class.name, error))
    return outcomes, refusals


def _with_responses(
    job: Job, result: RunResult, leader: Vibration, outcomes: list[Outcome]
) -> RunResult:
    """The result with the first response among the `outcomes`, and the main curves of the rest."""
    responses = [outcome.response for outcome in outcomes if outcome.response]
    if not responses:
        return result
    first = describe_response(job, responses[0], leader)
    curves = list(first.curves)
    for response in responses[1:]:
        curves += [curve for curve in response.curves if curve.is_whole]
    fields = {name: getattr(first, name) for name in first.model_fields_set}
    return result.model_copy(update=fields | {"curves": curves})
