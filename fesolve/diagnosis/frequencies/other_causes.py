"""What else than a crack could have changed the frequencies."""

import numpy as np
from scipy.optimize import least_squares

from fesolve.diagnosis.frequencies.evidence import DRIFT, Shifts
from fesolve.diagnosis.search.answer import CRACK_PRICE, PLAIN_VIEW, Answer
from fesolve.diagnosis.statistics import RIVAL_RISE, whitening
from fesolve.elements.bearings import bearings

QUIET = 3  # χ² for each row, below which nothing has changed
DRIFT_PRICE = CRACK_PRICE / 2  # it has one unknown, where a crack has two
MOST_BEARINGS = 6
# The part of its stiffness that a bearing loses: the first guess, and from doubled to nearly gone.
FIRST_LOSS = 0.05
LOSS_RANGE = (-1, 0.95)
MOST_EVALUATIONS = 30


def other_causes(evidence: Shifts, best: Answer) -> list[str]:
    """A warning for each cause that explains the table about as well as the `best` cracks do."""
    if not best.cracks.count and best.misfit < QUIET * len(evidence.rows):
        return []
    score_to_beat = best.score + RIVAL_RISE
    return [
        *_swapped_columns(evidence),
        *_common_change(evidence, score_to_beat),
        *_changed_bearings(evidence, score_to_beat),
    ]


def _swapped_columns(evidence: Shifts) -> list[str]:
    if (evidence.measured < -evidence.sigmas).all():
        return ["Every frequency has risen, which no crack does. Are the two columns swapped?"]
    return []


def _common_change(evidence: Shifts, score_to_beat: float) -> list[str]:
    """Warn if no crack, but an equal shift of all frequencies, scores below `score_to_beat`.

    A score is χ² plus a price for each fitted cause, so that more unknowns must fit better.
    """
    if evidence.allows_drift or len(evidence.rows) == 1:
        return []
    residuals = whitening(evidence.measured, evidence.sigmas, DRIFT) @ evidence.measured
    if residuals @ residuals + DRIFT_PRICE >= score_to_beat:
        return []
    return [
        "A common change of all frequencies, such as temperature makes, fits about as well. "
        "Try --drift."
    ]


def _changed_bearings(evidence: Shifts, score_to_beat: float) -> list[str]:
    """Warn if a fit of the bearings' stiffness, at one crack's price, scores below `score_to_beat`."""
    twin = evidence.twin
    count = len(bearings(twin.domain.case))
    if not 0 < count <= MOST_BEARINGS:
        return []
    solution = least_squares(
        lambda losses: evidence.residuals(twin.softened(losses), PLAIN_VIEW),
        np.full(count, FIRST_LOSS),
        bounds=LOSS_RANGE,
        max_nfev=MOST_EVALUATIONS * count,
    )
    misfit = 2 * solution.cost  # χ², of which SciPy's cost is half
    if misfit + CRACK_PRICE < score_to_beat:
        changes = ", ".join(f"{-loss:+.0%}" for loss in solution.x)
        return [
            f"A change in the bearings' stiffness ({changes}) fits about as well as a crack. "
            "Check them."
        ]
    if not solution.success:
        return ["The fit of the bearings' stiffness did not converge, so they are not ruled out."]
    return []
