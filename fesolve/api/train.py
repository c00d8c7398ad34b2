"""Training a learner on simulated cracks of one rotor."""

from dataclasses import replace

from fesolve.analysis.held_tables import speed_warnings
from fesolve.api.arguments import read_count
from fesolve.api.diagnosing import Span, read_noise, start_diagnosis
from fesolve.api.job import Job, Output
from fesolve.case.reader import CaseLike
from fesolve.diagnosis.learners.atlas import Atlas
from fesolve.diagnosis.learners.features import INPUTS
from fesolve.diagnosis.learners.registry import LEARNERS
from fesolve.diagnosis.learners.trained import MODEL_FILE
from fesolve.diagnosis.learners.training import Training, training_warnings
from fesolve.errors import choose
from fesolve.models.registry import create_model
from fesolve.results import TrainResult

END_MARGIN = 0.1  # of the length, where no crack is simulated unless `between` says so
FITTED_CASES = 40  # of those held out, on which the model's own fit is scored beside the learner


def train(
    case: CaseLike,
    *,
    method: str,
    cracks: int = 1,
    pairs: int = 6,
    samples: int = 5000,
    noise: str | float = 5e-4,
    inputs: str = "shifts",
    between: Span = None,
    seed: int = 0,
    output: Output = None,
) -> TrainResult:
    """Train a learner to name a rotor's cracks from the shifts of its natural frequencies.

    The cases are simulated on the beam model at rest, with parallel cracks 0.1 to 0.4 D deep. On
    unequal bearings they face any way.

    Args:
        case: The intact rotor: a `Case`, a case file, or the name of a shipped example.
        method: The name of a `learner`, such as "rbfnn".
        cracks: How many cracks each case has, from 1 to 3.
        pairs: How many bending modes will be measured in both planes, from 1 to 15.
        samples: How many cases to train on, from 100 to 100 000.
        noise: The standard deviation of each ratio of frequencies, such as "0.05 %".
        inputs: "shifts", or "thesis" for the five inputs of Yadao 2016, which are too few.
        between: Two z that bound the cracks, in m or with a unit. By default they lie a tenth
            of the length from each end.
        seed: The seed of the random cases.
        output: A folder to save the learner in, for `load_model` and `identify_frequencies`.
            Neither then needs to solve the rotor.

    Returns:
        In `held_out`, the mean errors in z/L and a/D on cases that training did not see: the
        learner's, a constant guess's, and those of the model's own fit.

    Raises:
        InputError: If an argument is out of range, or the cracks have no room `between`.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None})
        >>> result = fesolve.train(case, method="rule-base", pairs=4, samples=500)
        >>> learnt, constant, fitted = result.held_out
        >>> round(constant.position_error, 1), learnt.position_error < 0.05
        (0.2, True)
    """
    job = Job(TrainResult, case, output, linear=False)
    method = choose(method, LEARNERS, "method")
    inputs = choose(inputs, INPUTS, "inputs")
    cracks = read_count(cracks, "cracks", most=3)
    samples = read_count(samples, "samples", least=100, most=100_000)
    pairs = read_count(pairs, "pairs", most=15)
    noise = read_noise(noise)
    seed = read_count(seed, "seed", least=0, most=2**32)
    length = job.case.length
    domain = start_diagnosis(job, between or (END_MARGIN * length, (1 - END_MARGIN) * length))

    training = Training.on_bending_pairs(domain, pairs, noise, cracks)
    known, unseen = training.draw(samples, seed, inputs)
    model, held_out = training.train(method, known, unseen, inputs)
    job.warnings += speed_warnings(domain.case, 0, 0) + training_warnings(inputs, *held_out)
    if inputs == "shifts":
        held_out.append(training.fit_errors(unseen, FITTED_CASES))

    if job.folder:
        atlas = Atlas.of(training.twin, training.columns) if inputs == "shifts" else None
        notes = create_model(domain.case, "beam").warnings(max(model.modes_hz))
        model = replace(model, atlas=atlas, notes=tuple(notes))
        with job.folder.file(MODEL_FILE) as path:
            model.save(path)
    compliance = domain.case.beam.crack_compliance
    return job.finish(TrainResult(method=method, held_out=held_out, crack_compliance=compliance))
