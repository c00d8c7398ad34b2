"""What the answers of a search amount to: intact, cracked or undetermined, and why."""

import math
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from scipy import ndimage

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.rows import alternative_row, headline, landscape_row
from fesolve.diagnosis.search.answer import CRACK_PRICE, PLAIN_VIEW, Answer, best_first, price_of
from fesolve.diagnosis.search.intervals import Finding, Intervals, distinct_findings
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE, is_poor_fit
from fesolve.models.beam.validity import crowded_cracks
from fesolve.results.diagnosis import Alternative, FitQuality, FoundCrack, Landscape, Verdict

CROWDED_ERROR = 0.08  # the beam's further error in a depth, near a shoulder or another crack
BLIND_DEPTH = 0.3  # a/D; data that would hide so deep a crack cannot call a shaft intact
# The place is not fixed if its interval is wider than this part of the length, or if the shaft is
# cut into so many zones and the rivals lie in more than a few.
VAGUE_INTERVAL = 0.3
ZONES = 15
MOST_ZONES = 4
MIRROR_TOLERANCE = 2e-3  # of the length
MIRROR_NOTE = "the mirror image"


class JudgedFields(TypedDict):
    """The fields that a `Diagnosis` takes from a `Judgement`."""

    verdict: Verdict
    cracks: list[FoundCrack]
    alternatives: list[Alternative]
    fit: FitQuality | None
    chi_squared: float | None
    degrees_of_freedom: int
    landscape: Landscape
    detectable_relative_depth: float | None
    blind_spans_m: list[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Judgement:
    """The outcome of a search.

    Attributes:
        verdict: Whether the shaft is cracked.
        best: The answer of least score.
        rivals: Other answers with cracks that fit about as well.
        cracks: The cracks of `best`, as rows of a result, whose intervals span all equal rivals.
        alternatives: The `rivals` as rows of a result.
        fit: Whether noise alone could leave so large a χ². None once a learner has answered.
        chi_squared: χ² of `best`. None likewise.
        degrees_of_freedom: The measured values less the unknowns.
        landscape: Δχ² over position and depth.
        detectable_relative_depth: If no crack is found, the a/D that could hide at half the places.
        blind_spans_m: The spans of z in which even a crack of `BLIND_DEPTH` would not show.
        warnings: What the user should know of it.
    """

    verdict: Verdict
    best: Finding
    rivals: list[Finding]
    cracks: list[FoundCrack]
    alternatives: list[Alternative]
    fit: FitQuality | None
    chi_squared: float | None
    degrees_of_freedom: int
    landscape: Landscape
    detectable_relative_depth: float | None
    blind_spans_m: list[tuple[float, float]]
    warnings: list[str]

    def result_fields(self) -> JudgedFields:
        """The keyword arguments that every kind of `Diagnosis` takes from it."""
        return JudgedFields(
            verdict=self.verdict,
            cracks=self.cracks,
            alternatives=self.alternatives,
            fit=self.fit,
            chi_squared=self.chi_squared,
            degrees_of_freedom=self.degrees_of_freedom,
            landscape=self.landscape,
            detectable_relative_depth=self.detectable_relative_depth,
            blind_spans_m=self.blind_spans_m,
        )


def judge(
    problem: Problem, answers: list[Answer], values: int, with_angle: bool = False
) -> Judgement:
    """Weigh the answers of a search.

    The fit has ν = values − unknowns degrees of freedom, and is poor if P(χ²_ν > χ²) < 0.001.
    The noise is then taken to be understated, and all thresholds of χ² grow by χ²/ν.

    The best answer makes the shaft "cracked" or "intact". Any objection to it makes the verdict
    "undetermined" instead: a poor fit, a crack whose place the data do not fix, or data in which
    even a deep crack would not show.

    Args:
        problem: What the answers explain.
        answers: The local minima.
        values: How many independent values were measured.
        with_angle: Whether the cracks' angles were fitted, and so are reported.
    """
    domain = problem.domain
    best_fit = best_first(answers)[0]
    freedom = values - best_fit.unknowns
    is_poor = is_poor_fit(best_fit.misfit, freedom)
    widen = best_fit.misfit / max(freedom, 1) if is_poor else 1.0

    # A finding is an answer with the intervals of its cracks' positions and depths.
    best, *others = distinct_findings(problem, answers, widen)
    rivals = [other for other in others if other.answer.cracks.count]
    landscape = problem.under(best.answer).landscape(best.answer)
    alternatives = [_alternative(domain, best.answer, rival, with_angle) for rival in rivals]
    equals = [
        alternative
        for alternative, rival in zip(alternatives, rivals)
        if _is_equal(rival.answer, best.answer, widen)
    ]

    objections = [_poor_fit(best.answer, freedom)] if is_poor else []
    verdict: Verdict
    if best.answer.cracks.count:
        verdict = "cracked"
        hidden_depth = None
        objections += _against_cracks(domain, best, rivals, values, freedom)
    else:
        verdict = "intact"
        hidden_depth = _hidden_depth(problem, landscape)
        objections += _against_intact(hidden_depth)

    return Judgement(
        verdict="undetermined" if objections else verdict,
        best=best,
        rivals=rivals,
        cracks=headline(
            found_cracks(domain, best.answer.cracks, best.intervals, with_angle), equals
        ),
        alternatives=alternatives,
        fit="poor" if is_poor else "good",
        chi_squared=best.answer.misfit,
        degrees_of_freedom=freedom,
        landscape=landscape_row(problem.positions, problem.depths, landscape.T),
        detectable_relative_depth=hidden_depth,
        blind_spans_m=_blind_spans(problem.under(best.answer)),
        warnings=objections + _remarks(domain, best.answer, rivals),
    )


def found_cracks(
    domain: Domain, cracks: Cracks, intervals: Intervals, with_angle: bool = False
) -> list[FoundCrack]:
    """One set of cracks as rows of a result. Where the beam is less sure, depths get wider intervals."""
    error = CROWDED_ERROR if crowded_cracks(domain.cracked(cracks)) else 0.0
    widening = np.array([1 - error, 1 + error])
    rows = []
    for k, z in enumerate(cracks.position):
        diameter = domain.diameter(z)
        row = FoundCrack(
            position_m=z,
            depth_m=cracks.depth[k] * diameter,
            position_interval_m=tuple(intervals.position[k]),
            depth_interval_m=tuple(widening * intervals.depth[k] * diameter),
            relative_depth=cracks.depth[k],
            angle_deg=math.degrees(cracks.angle[k]) % 180 if with_angle else None,
        )
        rows.append(row)
    return rows


def _is_equal(rival: Answer, best: Answer, widen: float) -> bool:
    """Whether a rival lies in the 95 % region of the best answer, and so belongs in its intervals."""
    if rival.cracks.count == best.cracks.count and rival.misfit < best.misfit:
        return True
    return rival.score < best.score + widen * INTERVAL_RISE


def _poor_fit(best: Answer, freedom: int) -> str:
    return (
        f"The fit is poor: χ² is {best.misfit:.3g} for {max(freedom, 0)} degrees of freedom, and "
        "the intervals are widened to match. The noise may be understated, the case wrong, or the "
        "change not a crack's."
    )


def _hidden_depth(problem: Problem, landscape: Array) -> float:
    """The median over z of the deepest crack that the data allow there."""
    is_allowed = landscape < CRACK_PRICE + RIVAL_RISE
    deepest_allowed = np.where(is_allowed, problem.depths, 0).max(axis=1)
    return float(np.median(deepest_allowed))


def _blind_spans(problem: Problem) -> list[tuple[float, float]]:
    """The spans of z in m in which a crack of `BLIND_DEPTH`, at some angle, would not earn its price.

    They lie where no measured mode bends the shaft, as at a free end. Each reaches to the nearest
    place of the table at which such a crack shows.
    """
    changes = problem.table[:, np.abs(problem.depths - BLIND_DEPTH).argmin()]
    of_no_change = problem.evidence.residuals(np.zeros(changes.shape[-1]), PLAIN_VIEW)
    signals = problem.evidence.residuals(changes, PLAIN_VIEW) - of_no_change
    is_blind = (signals**2).sum(axis=-1).min(axis=-1) < price_of(1)

    z = problem.positions
    spans = []
    for (run,) in ndimage.find_objects(ndimage.label(is_blind)[0]):
        before = max(run.start - 1, 0)
        after = min(run.stop, len(z) - 1)
        spans.append((float(z[before]), float(z[after])))
    return spans


def _against_intact(hidden_depth: float) -> list[str]:
    """Why a shaft in which no crack shows cannot be called intact, if it cannot."""
    if hidden_depth <= BLIND_DEPTH:
        return []
    return [
        "No crack stands out from the noise, but over most of the shaft a crack of "
        f"{BLIND_DEPTH} D would not show."
    ]


def _against_cracks(
    domain: Domain, best: Finding, rivals: list[Finding], values: int, freedom: int
) -> list[str]:
    """Why the best cracks cannot be called found, if they cannot."""
    count = best.answer.cracks.count
    if freedom < 1:
        cracks = "a crack" if count == 1 else f"{count} cracks"
        return [
            f"Something has changed, but {values} values cannot fix the place and depth of {cracks}."
        ]
    widest = np.ptp(best.intervals.position, axis=1).max()
    # A rival with more cracks mostly adds a faint one, which says nothing against the best's place.
    as_many = [own.answer.cracks for own in rivals if own.answer.cracks.count <= count]
    zones = {round(ZONES * cracks.position[0] / domain.length) for cracks in as_many}
    if widest > VAGUE_INTERVAL * domain.length or len(zones) > MOST_ZONES:
        return ["Something has changed, but these data do not fix where."]
    return []


def _only_adds_a_crack(rival: Finding, best: Answer) -> bool:
    """Whether a rival has more cracks than the best answer, and that one's places among them."""
    low, high = rival.intervals.position.T
    is_kept = [((low <= z) & (z <= high)).any() for z in best.cracks.position]
    return rival.answer.cracks.count > best.cracks.count and all(is_kept)


def _remarks(domain: Domain, best: Answer, rivals: list[Finding]) -> list[str]:
    """The warnings that leave the verdict as it is."""
    remarks = []
    if rivals and not best.cracks.count:
        remarks.append("A crack is less likely, but is not ruled out: see the alternatives.")
    elif rivals and all(_only_adds_a_crack(rival, best) for rival in rivals):
        remarks.append("A further crack is not ruled out: see the alternatives.")
    elif rivals:
        remarks.append("Other answers fit about as well: see the alternatives.")
    if best.view.note:
        remarks.append(f"This answer takes it that {best.view.note}.")
    if not best.converged:
        remarks.append(
            "The search for this answer ran out of steps before it converged, so a better one "
            "may lie near it."
        )
    return remarks + crowded_cracks(domain.cracked(best.cracks))


def _alternative(domain: Domain, best: Answer, rival: Finding, with_angle: bool) -> Alternative:
    answer = rival.answer
    notes = []
    if _is_mirror_image(answer.cracks, best.cracks, domain.length):
        notes.append(MIRROR_NOTE)
    if answer.cracks.count != best.cracks.count and best.cracks.count:
        notes.append("more cracks" if answer.cracks.count > best.cracks.count else "fewer cracks")
    if answer.other:
        notes.append(f"with {answer.other.name}")
    if answer.view.note:
        notes.append(answer.view.note)
    cracks = found_cracks(domain, answer.cracks, rival.intervals, with_angle)
    return alternative_row(cracks, answer.misfit, note="; ".join(notes))


def _is_mirror_image(cracks: Cracks, others: Cracks, length: float) -> bool:
    if cracks.count != others.count:
        return False
    mirrored = length - cracks.position[::-1]
    return np.allclose(mirrored, others.position, atol=MIRROR_TOLERANCE * length)
