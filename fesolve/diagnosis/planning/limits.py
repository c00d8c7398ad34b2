"""The smallest crack that a table of natural frequencies would show, at each place."""

import numpy as np
from scipy.special import ndtri

from fesolve.case.case import Case
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import USUAL_NOISE
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import price_of
from fesolve.diagnosis.statistics import whitening

RATE = 0.9  # at which a crack at the limit is found
USUAL_PAIRS = 4
DRIFT = 0.003
DEPTHS = 80


def detectable_depth(case: Case, position: float, noise: float | None = None) -> float | None:
    """The depth in m of the straight crack that a tap test finds nine times in ten.

    Args:
        case: The rotor. Its own cracks are set aside.
        position: The crack's z, in m.
        noise: The standard deviation of a ratio of frequencies. By default 0.05 %.

    Returns:
        The depth, or None if no crack there is found so often.
    """
    domain = Domain.of(case)
    twin = Twin(domain, 3 * USUAL_PAIRS + 2)
    columns = twin.bending_columns[: 2 * USUAL_PAIRS]
    depths = np.linspace(0, domain.deepest, DEPTHS + 1)[1:]
    shifts = twin.shifts(Cracks.of(position, depths[:, None]))[:, columns]
    sigmas = np.full(len(columns), noise or USUAL_NOISE)
    weights = whitening(np.zeros(len(columns)), sigmas, DRIFT)
    is_found = np.linalg.norm(shifts @ weights.T, axis=1) >= np.sqrt(price_of(1)) + ndtri(RATE)
    if not is_found.any():
        return None
    return float(depths[is_found.argmax()] * domain.diameter(position))
