"""Cracks from natural frequencies before and after."""

import logging
from pathlib import Path

from fesolve.api.arguments import read_count, read_speed
from fesolve.api.diagnosing import Span, read_noise, start_diagnosis
from fesolve.api.job import Job, Output
from fesolve.api.solve import modal
from fesolve.api.starts import Starts, read_starts
from fesolve.api.swirl import with_beams_swirl
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.identify import (
    Conditions,
    Outcome,
    by_search,
    fitted_modes,
    model_warnings,
    set_up,
    solid_shifts,
)
from fesolve.diagnosis.search.answer import Answer
from fesolve.diagnosis.search.minima import SEARCHES
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.start_points import study_starts
from fesolve.errors import InputError, choose
from fesolve.parts.units import RPM
from fesolve.results import FrequencyDiagnosis
from fesolve.results.searches import Search
from fesolve.signals.tables import read_frequencies

log = logging.getLogger(__name__)

MOST_CRACKS = 4
SPARE_SOLID_MODES = 4  # since the 3D model may order the modes differently


def identify_frequencies(
    case: CaseLike,
    table: File,
    *,
    method: str = "fit",
    speed: str | float = 0,
    frozen: bool = False,
    cracks: int | None = None,
    max_cracks: int = 2,
    angles: bool = False,
    drift: bool = False,
    absolute: bool = False,
    noise: str | float | None = None,
    between: Span = None,
    trained: File | None = None,
    check: bool = False,
    starts: Starts = (),
    output: Output = None,
) -> FrequencyDiagnosis:
    r"""Tell whether a shaft is cracked, where and how deep, from its natural frequencies.

    Straight, open cracks on the beam model are fitted to the ratios of the cracked to the intact
    frequencies.

    Args:
        case: The intact rotor: a `Case`, a case file, or the name of a shipped example.
        table: A CSV or xlsx file with the columns `intact_hz` and `cracked_hz`, in up to 60 rows.
        method: "fit" for least squares from many starts, "pattern-search" or "mesh-adaptive", or
            the name of a `learner`, which is then trained for this table.
        speed: The spin at which the frequencies were measured, such as "3000 rpm".
        frozen: Whether the cracks stand still while the shaft spins, as in Nahvi & Silani 2009.
        cracks: How many cracks there are, from 1 to 4, if that is known.
        max_cracks: Otherwise, the most to try, from 1 to 4.
        angles: Whether to fit the angles between the cracks. If not, they are parallel.
        drift: Whether to allow for a common change of all frequencies, such as temperature makes.
        absolute: Whether to fit the cracked frequencies themselves, and not the ratios.
        noise: The least standard deviation of each ratio, such as "0.02 %". By default it comes
            from the table's `sigma_hz`, or is 0.05 %.
        between: Two z that bound the search, in m or with a unit.
        trained: The folder in which `train` saved a learner. That learner then answers,
            with no solver. One for the thesis's five inputs takes a table of those.
        check: Whether to solve the answer in 3D, and compare its shifts with the beam's.
        starts: First guesses for a pattern search, each a z and a depth, as in ("0.3 m", "5 mm").
            Where each leads is listed in `searches`. The answer is still the best of all restarts.
        output: A folder to write the results and the report to.

    Returns:
        The `verdict`, the `cracks` with their 95 % intervals, and the `alternatives` that fit about
        as well.

    Raises:
        InputError: If the table cannot be read, a row matches no mode, an argument is out of
            range, or the `trained` learner is for another rotor.

    Example:
        These frequencies are simulated, for a crack 6 mm deep at 300 mm.

        >>> import fesolve
        >>> rows = ["intact_hz,cracked_hz", "11.194,11.095", "11.194,11.180", "103.771,103.318"]
        >>> rows += ["103.771,103.704", "308.774,305.247", "308.774,308.244", "592.196,591.736"]
        >>> with open("measured.csv", "w") as file:
        ...     print(*rows, sep="\n", file=file)
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None})
        >>> result = fesolve.identify_frequencies(case, "measured.csv", noise="0.02 %")
        >>> crack = result.cracks[0]
        >>> result.verdict, round(crack.position_m, 2), round(crack.depth_m, 3)
        ('cracked', 0.3, 0.006)
    """
    job = Job(FrequencyDiagnosis, case, output, linear=False)
    conditions = Conditions(
        speed=read_speed(speed),
        frozen=frozen,
        noise=None if noise is None else read_noise(noise),
        drift=drift,
        absolute=absolute,
        own_angles=angles,
    )
    least, most = _read_crack_counts(cracks, max_cracks)
    method = _read_method(method)
    guesses = read_starts(starts, job.case, method if trained is None else "")
    if trained is not None:
        from fesolve.api.trained import ask_trained  # which loads scikit-learn

        if answered := ask_trained(job, trained, table, conditions, between, check):
            return answered
    rows = read_frequencies(Path(table))

    domain = start_diagnosis(job, between)
    problem, evidence = set_up(domain, rows, conditions)
    if trained is None and method in SEARCHES:
        outcome = by_search(problem, evidence, method, least, most)
    else:
        outcome = _by_learner(problem, evidence, method, trained, count=max(least, 1))

    is_adaptive = method == "mesh-adaptive"
    searches = study_starts(problem, outcome.judgement.best, outcome.minima, guesses, is_adaptive)
    result = _result(problem, evidence, outcome, searches, check)
    return job.finish(with_beams_swirl(result, job.case, [conditions.speed]))


def _result(
    problem: Problem, evidence: Shifts, outcome: Outcome, searches: list[Search], check: bool
) -> FrequencyDiagnosis:
    """Set the answer beside the table, and with `check` beside a 3D solution of its cracks."""
    answer = outcome.answer
    predicted = problem.explained(answer)
    fitted = evidence.selected(predicted, answer.view)
    solid = None
    if check and answer.cracks.count:
        of_cracks = evidence.selected(problem.predicted(answer.cracks), answer.view)
        of_other_change = fitted - of_cracks
        solid = _solve_in_3d(evidence, answer) + of_other_change

    return FrequencyDiagnosis(
        **outcome.judgement.result_fields(),
        method=outcome.method,
        speed_rpm=evidence.twin.speed * RPM,
        crack_compliance=problem.domain.case.beam.crack_compliance,
        fitted_modes=fitted_modes(evidence, fitted, solid),
        drift=evidence.drift(predicted, answer.view),
        causes=outcome.causes,
        next_measurement=outcome.next_measurement,
        suggested_modes_hz=outcome.suggested_modes_hz,
        held_out=outcome.held_out,
        searches=searches,
        warnings=evidence.warnings
        + outcome.judgement.warnings
        + model_warnings(evidence, fitted, solid),
    )


def _read_crack_counts(cracks: int | None, max_cracks: int) -> tuple[int, int]:
    """The fewest and the most cracks that an answer may have."""
    most = read_count(max_cracks, "max_cracks", MOST_CRACKS)
    if cracks is None:
        return 0, most
    count = read_count(cracks, "cracks", MOST_CRACKS)
    return count, count


def _read_method(method: str) -> str:
    if method.lower() in SEARCHES:
        return method.lower()
    from fesolve.diagnosis.learners.registry import LEARNERS  # which loads scikit-learn

    return choose(method, [*SEARCHES, *LEARNERS], "method")


def _by_learner(
    problem: Problem, evidence: Shifts, method: str, trained: File | None, count: int
) -> Outcome:
    """Ask the learner saved in `trained`, or else a new one for `count` cracks."""
    # These load scikit-learn.
    from fesolve.diagnosis.learners.asking import by_new_learner, by_saved_learner
    from fesolve.diagnosis.learners.trained import load_model

    if evidence.twin.speed:
        raise InputError("the learners know a rotor at rest. Use --method fit.", "speed")
    if trained is None:
        return by_new_learner(problem, evidence, method, count)
    return by_saved_learner(problem, evidence, load_model(trained))


def _solve_in_3d(evidence: Shifts, answer: Answer) -> Array:
    """The solid model's shift for each row of the table, with the cracks of the `answer`."""
    log.info("Checking the answer in 3D")
    twin = evidence.twin
    cracks = twin.domain.cracked(answer.cracks).to_dict()["crack"]
    case = twin.domain.case.with_values({"crack": cracks})  # which checks them
    highest = max(family.columns[-1] for family in evidence.families)
    solved = modal(case, modes=highest + SPARE_SOLID_MODES, speed=f"{twin.speed} rad/s")
    return evidence.selected(solid_shifts(evidence, solved.modes), answer.view)
