"""What else could have changed the frequencies."""

import numpy as np
from scipy.optimize import least_squares

from fesolve.diagnosis.evidence import DRIFT, Shifts, whitening
from fesolve.diagnosis.search import PER_CRACK, RIVAL, Answer
from fesolve.elements.bearings import bearings

MOST_BEARINGS = 6


def other_causes(evidence: Shifts, best: Answer, has_drift: bool) -> list[str]:
    """Those that explain the table about as well as the `best` cracks do."""
    found, measured, rival = [], evidence.measured, best.score + RIVAL
    if not len(best.cracks) and best.misfit < 3 * len(measured):
        return []  # nothing has changed
    if (measured < -evidence.sigmas).all():
        found.append("Every frequency has risen, which no crack does. Are the two columns swapped?")
    common = ((whitening(measured, evidence.sigmas, DRIFT) @ measured) ** 2).sum()
    if not has_drift and len(measured) > 1 and common + PER_CRACK / 2 < rival:
        found.append(
            "A common change of all frequencies, such as temperature makes, fits about as well. Try --drift."
        )
    count = len(bearings(evidence.twin.domain.case))
    if 0 < count <= MOST_BEARINGS:
        fit = least_squares(
            lambda losses: evidence.residuals(evidence.twin.softened(losses), 0),
            np.full(count, 0.05),
            bounds=(-1, 0.95),
            max_nfev=30,
        )
        if 2 * fit.cost + PER_CRACK < rival:
            changes = ", ".join(f"{-loss:+.0%}" for loss in fit.x)
            found.append(
                f"A change in the bearings' stiffness ({changes}) fits about as well as a crack. Check them."
            )
    return found
