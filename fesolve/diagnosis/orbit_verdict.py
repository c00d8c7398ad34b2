"""Whether a running machine's harmonics are a crack's, and where along the shaft it may be."""

import math
from typing import Any

import numpy as np
from scipy.ndimage import label

from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orders import Whirls
from fesolve.diagnosis.regression import Estimate
from fesolve.diagnosis.running import Fit, Valley
from fesolve.diagnosis.search import LIMIT
from fesolve.results import Alternative, FoundCrack, Landscape

EARNED = 30.0  # the fall in χ² that a crack must earn
POOR = 10.0  # χ² for each value, which is a misfit of about 3 %
SMALLEST, BLIND = 2e-4, 0.03  # losses of stiffness: too small to be a crack, and too large to miss


def judge_orbits(
    whirls: Whirls, estimate: Estimate, stiffness: float, has_baseline: bool
) -> tuple[dict[str, Any], list[str]]:
    """Only the orders above 1 count, since a bow and unbalance can make any 1X."""
    where, doubts = whirls.is_harmonic, []
    count, loss = max(whirls.count(where), 1), estimate.values["loss"].real / stiffness
    plain, cracked, runout = (
        whirls.misfit(m, where) for m in (0.0, estimate.predicted, whirls.runout())
    )
    freedom = max(whirls.count() - len(estimate.values) - 2, 1)
    is_poor = estimate.misfit > POOR * freedom
    is_found = plain - cracked > EARNED * max(1, cracked / count) and loss > SMALLEST
    has_lines = plain > 2 * count + EARNED
    verdict = "undetermined"
    if is_found and runout + EARNED < cracked and runout < POOR * count:
        doubts.append(
            "The harmonics do not change with speed, as runout under the probes would not. Give "
            "--slow-roll or --baseline."
        )
    elif is_found and loss > 0.7:
        doubts.append(
            f"No crack takes {loss:.0%} of the stiffness. Check the probes' unit and the rotor's values."
        )
    elif is_found and is_poor and estimate.law == "open" and not has_baseline:
        doubts.append(
            "There is a 2X line alone, and a crack fits it poorly. Misalignment is likelier; give --baseline."
        )
    elif is_found and cracked - count < 0.5 * (plain - count):
        verdict = "cracked"
    elif has_lines and (loss > SMALLEST or cracked > 0.5 * plain):
        doubts.append(
            "There are harmonics that a crack does not explain. Check the rotor's values and "
            "--spin. For runout, give --slow-roll or --baseline."
        )
    elif not 5 * estimate.errors["loss"] < BLIND * stiffness:
        doubts.append(
            f"No crack shows, but the noise could hide a loss of {BLIND:.0%}. Record longer, or "
            "nearer half the critical speed."
        )
    else:
        verdict = "intact"
    if verdict == "cracked" and estimate.law == "open" and not has_baseline:
        doubts.append(
            "The evidence is a 2X line alone, which misalignment or an unround shaft also "
            "makes. Give --baseline."
        )
    if is_poor:
        doubts.append(
            f"The fit is poor: χ² is {estimate.misfit:.3g} for {freedom} degrees of freedom. "
            "Check the rotor's values and the probes' --angles. Supports that differ between x "
            "and y need a --case."
        )
    fields = {
        "fit": "poor" if is_poor else "good",
        "chi_squared": estimate.misfit,
        "degrees_of_freedom": freedom,
    }
    return fields | {"verdict": verdict}, doubts


def cracks_along(
    domain: Domain, best: Fit, valley: Valley, is_given: bool
) -> tuple[dict[str, Any], list[str]]:
    """The crack with its 95 % intervals, and one rival from each other stretch that fits."""
    widen = max(1.0, valley.misfits.min() / len(best.rest))
    rise, nearest = (
        (valley.misfits - valley.misfits.min()) / widen,
        np.abs(valley.z - best.trial.z).argmin(),
    )
    regions, count = label(rise < max(LIMIT, rise[nearest] + 1))
    play = np.sqrt(widen * np.maximum(LIMIT - rise, 1)) / (valley.steepness + 1e-9)

    def crack(region: int, z: float, depth: float, angle: float | None = None) -> FoundCrack:
        own, D = np.flatnonzero(regions == region), domain.diameter(z)
        ends = valley.z[[max(own[0] - 1, 0), min(own[-1] + 1, len(rise) - 1)]]
        ends = np.clip(
            ends + D * np.array([-0.5, 0.5]), 0, domain.case.length
        )  # a beam resolves no more
        depths = [
            min(depth, *(valley.depths - play)[own]),
            max(depth, *(valley.depths + play)[own]),
        ]
        return FoundCrack(
            position_m=z,
            depth_m=depth * D,
            position_interval_m=tuple(ends),
            depth_interval_m=tuple(D * np.clip(depths, 0, domain.deepest)),
            relative_depth=depth,
            angle_deg=angle,
        )

    found = crack(
        regions[nearest],
        best.trial.z,
        best.state[0],
        math.remainder(np.degrees(best.state[1]), 180 if best.estimate.law == "open" else 360),
    )
    rivals = []
    for region in set(range(1, count + 1)) - {regions[nearest]}:
        k = np.where(regions == region, rise, np.inf).argmin()
        rival = crack(region, valley.z[k], valley.depths[k])
        rivals.append(
            Alternative(**dict(rival), cracks=[rival], chi_squared=valley.misfits[k], note="")
        )
    depths = np.linspace(0, domain.deepest, 121)[1:, None]
    surface = rise + ((depths - valley.depths) * valley.steepness) ** 2 / widen
    landscape = Landscape(
        position_m=valley.z.tolist(),
        relative_depth=depths[:, 0].tolist(),
        delta_chi_squared=np.minimum(surface, 1e4).round(2).tolist(),
    )
    doubts = ["Other places fit about as well: see the alternatives."] * bool(rivals)
    if is_given or np.ptp(found.position_interval_m) > 0.15 * domain.case.length:
        place = "the case's own crack" if is_given else "the likeliest place"
        doubts.append(
            f"The depth is for {place}. One pair of probes says little of where a crack is; the "
            "intervals show what else fits."
        )
    return {"cracks": [found], "alternatives": rivals, "landscape": landscape}, doubts
