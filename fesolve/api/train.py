"""Training a learner on a rotor, and asking one about a table."""

import math
from dataclasses import replace

import numpy as np

from fesolve.api.identify import Span, read_noise, start_diagnosis
from fesolve.api.job import Job, Output, read_count
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.evidence import Shifts
from fesolve.diagnosis.learners import LEARNERS
from fesolve.diagnosis.search import Answer, Search
from fesolve.diagnosis.trained import FILE, load_model
from fesolve.diagnosis.training import THESIS, Training
from fesolve.diagnosis.twin import Twin
from fesolve.diagnosis.verdict import found_cracks, judge
from fesolve.errors import InputError, choose
from fesolve.results import Alternative, FoundCrack, Result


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
) -> Result:
    """Train a learner on simulated shifts of the first bending `pairs`, and save it in `output`.

    The `cracks` are 0.1 to 0.4 D deep and lie `between` two z, by default a tenth from each end.
    With `inputs` "thesis" it takes Yadao's five inputs instead.
    """
    job, method = Job("train", case, output, linear=False), choose(method, LEARNERS, "method")
    inputs, count = choose(inputs, ("shifts", "thesis"), "inputs"), read_count(cracks, "cracks", 3)
    samples, pairs = read_count(samples, "samples", 100_000, 100), read_count(pairs, "pairs", 15)
    level, seed = read_noise(noise), read_count(seed, "seed", 2**32, 0)
    domain = start_diagnosis(job, between or (0.1 * job.case.length, 0.9 * job.case.length))
    twin = Twin(domain, 3 * pairs + 2)
    columns = [j for family in twin.families if family.kind == "bending" for j in family.columns][
        : 2 * pairs
    ]
    model, held_out = Training(twin, columns, level, count).train(method, samples, seed, inputs, 40)
    job.fields |= {"method": method, "held_out": held_out}
    job.warnings += [THESIS] * (inputs == "thesis")
    if held_out[0].unanswered:
        job.warnings.append(
            f"No rule fired for {held_out[0].unanswered} held-out cases. Gaussian sets always fire."
        )
    if inputs != "thesis" and (held_out[0].position_error or 0) > 0.6 * (
        held_out[1].position_error or 0
    ):
        job.warnings.append(
            "The learner is little better than a constant guess. On a symmetric rotor, keep to "
            "one half with --between."
        )
    if job.folder:
        with job.folder.file(FILE) as path:
            model.save(path)
    return job.finish()


def ask_learner(
    job: Job, search: Search, evidence: Shifts, method: str, trained: File | None, count: int
) -> Answer:
    """The learner names the cracks. The model judges whether there are any, and checks its answer."""
    twin, domain, L = evidence.twin, search.domain, search.domain.case.length
    own = evidence.selected(np.arange(twin.families[-1].columns[-1] + 1), 0)
    if twin.speed:
        raise InputError("the learners know a rotor at rest. Use --method fit.", "speed")
    if trained is None:
        order = np.argsort(own)
        model, job.fields["held_out"] = Training(
            twin, list(own[order]), evidence.sigmas[order], count
        ).train(method, 3000, 0)
    else:
        model, order = load_model(trained), np.zeros(0, dtype=int)
        model.require_rotor(domain.case)
        if model.inputs == "thesis":
            raise InputError(
                "takes the thesis's five inputs, not a table. Use fesolve.load_model in Python.",
                "trained",
            )
        for hz in model.modes_hz:
            rows = [
                i
                for i in np.argsort(own)
                if i not in order and math.isclose(evidence.families[i].hz, hz, rel_tol=2e-3)
            ]
            if not rows:
                raise InputError(
                    f"needs both planes of the mode at {hz:.4g} Hz. Add them, or train on fewer --pairs.",
                    "trained",
                )
            order = np.append(order, rows[0])
    values, job.fields["method"] = evidence.measured[order], model.method
    fields, doubts, (best, *rivals) = judge(
        search, search.up_to(0, len(model.margins)), len(evidence.rows)
    )
    job.fields |= fields
    job.warnings += doubts
    if not len(best.cracks):
        return best

    (guess,), problems = model.predict(values), []
    if np.isnan(guess).any():
        job.fields |= {"verdict": "undetermined", "cracks": []}
        job.warnings.append(
            "No rule fired, so this learner has no answer. Use Gaussian sets, or --method fit."
        )
        return search.answer(np.zeros((0, 3)), 0)
    limits = np.array([[1.0], [domain.deepest]])
    intervals = np.clip(guess[..., None] + model.margins[..., None] * [-1, 1], 0, limits) * [
        [L],
        [1],
    ]
    cracks = np.column_stack([np.clip(guess, 0, limits[:, 0]) * [L, 1], np.zeros(len(guess))])
    answer = replace(search.answer(cracks, 0), cracks=cracks, intervals=intervals)
    if model.is_outside(values)[0]:
        problems.append("These shifts lie outside the range that the learner was trained on.")
    modelled = [fields["cracks"], *(rival.cracks for rival in fields["alternatives"])]
    cracks_found = found_cracks(domain, answer)
    others = [
        (own, fit) for own, fit in zip(modelled, (best, *rivals)) if not _agree(cracks_found, own)
    ]
    if any(np.ptp(crack.position_interval_m) > 0.6 * L for crack in cracks_found):
        problems.append(
            "This learner does not fix the place. Train it with --between, or use --method fit."
        )
    if len(others) == len(modelled):
        problems.append("The model's own fit disagrees with the learner. Use --method fit.")
    alternatives = [
        Alternative(**dict(own[0]), cracks=own, chi_squared=fit.misfit, note="the model's fit")
        for own, fit in others
    ]
    # The χ² of a learner's answer would say more of the learner than of the data.
    job.fields |= {
        "cracks": cracks_found,
        "alternatives": alternatives,
        "fit": None,
        "chi_squared": None,
    }
    job.fields |= {"verdict": "undetermined"} if problems else {}
    job.warnings += problems
    return answer


def _agree(learnt: list[FoundCrack], fitted: list[FoundCrack]) -> bool:
    return len(learnt) == len(fitted) and all(
        a.position_interval_m[0] <= b.position_m <= a.position_interval_m[1]
        and a.depth_interval_m[0] <= b.depth_m <= a.depth_interval_m[1]
        for a, b in zip(learnt, fitted)
    )
