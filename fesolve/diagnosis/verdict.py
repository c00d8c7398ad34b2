"""What the answers of a search amount to, as the fields of a result."""

import math
from typing import Any

import numpy as np
from scipy.special import chdtrc

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search import PER_CRACK, RIVAL, Answer, Search
from fesolve.models.beam.validity import crowded_cracks
from fesolve.results import Alternative, FoundCrack, Landscape

POOR = 1e-3  # the chance of so large a χ² from noise
CROWDED = 0.08  # the beam's further error in a depth, close to a shoulder or another crack
VAGUE = 0.3  # a position's interval, as a part of the length


def found_cracks(domain: Domain, answer: Answer, with_angle: bool = False) -> list[FoundCrack]:
    assert answer.intervals is not None
    spread = 1 + CROWDED * np.array([-1, 1]) * bool(crowded_cracks(domain.cracked(answer.cracks)))
    return [
        FoundCrack(
            position_m=z,
            depth_m=depth * domain.diameter(z),
            position_interval_m=tuple(places),
            depth_interval_m=tuple(spread * depths * domain.diameter(z)),
            relative_depth=depth,
            angle_deg=math.degrees(angle) % 180 if with_angle else None,
        )
        for (z, depth, angle), (places, depths) in zip(answer.cracks, answer.intervals)
    ]


def judge(
    search: Search, answers: list[Answer], rows: int, with_angle: bool = False
) -> tuple[dict[str, Any], list[str], list[Answer]]:
    """The fields, the warnings, and the best answer followed by its rivals."""
    domain, least = search.domain, min(answers, key=lambda answer: answer.score)
    freedom = rows - 2 * len(least.cracks)
    is_poor = chdtrc(max(freedom, 1), least.misfit) < POOR
    best, *rivals = search.rivals(answers, least.misfit / max(freedom, 1) if is_poor else 1.0)
    rivals, landscape, doubts = [r for r in rivals if len(r.cracks)], search.landscape(best), []
    fields: dict[str, Any] = {
        "cracks": found_cracks(domain, best, with_angle),
        "alternatives": [
            _alternative(search, best, rival, with_angle) for rival in rivals if len(best.cracks)
        ],
        "fit": "poor" if is_poor else "good",
        "chi_squared": best.misfit,
        "degrees_of_freedom": freedom,
        "landscape": Landscape(
            position_m=search.z.tolist(),
            relative_depth=search.depths.tolist(),
            delta_chi_squared=np.minimum(landscape, 1e4).T.round(2).tolist(),
        ),
    }
    if is_poor:
        doubts.append(
            f"The fit is poor: χ² is {best.misfit:.3g} for {max(freedom, 0)} degrees of freedom, "
            "and the intervals are "
            "widened to match. The noise may be understated, the case wrong, or the change not a crack's."
        )
    if not len(best.cracks):
        hidden = _hidden_depths(search, landscape)
        fields["detectable_relative_depth"] = float(np.median(hidden))
        if np.median(hidden) > 0.3:
            doubts.append(
                "No change stands out from the noise, but over most of the shaft a crack of 0.3 "
                "D would not show."
            )
    elif freedom < 1:
        doubts.append(
            f"Something has changed, but {rows} values cannot fix {len(best.cracks)} crack's place and depth."
        )
    elif (
        any(np.ptp(c.position_interval_m) > VAGUE * domain.case.length for c in fields["cracks"])
        or len({round(15 * r.cracks[0, 0] / domain.case.length) for r in rivals}) > 4
    ):
        doubts.append("Something has changed, but these data do not fix where.")
    fields["verdict"] = "undetermined" if doubts else "cracked" if len(best.cracks) else "intact"
    if fields["alternatives"]:
        doubts.append("Other answers fit about as well: see the alternatives.")
    if note := list(search.evidence.views)[best.view]:
        doubts.append(f"This answer takes it that {note}.")
    return fields, doubts + crowded_cracks(domain.cracked(best.cracks)), [best, *rivals]


def _hidden_depths(search: Search, landscape: Array) -> Array:
    """At each z, the deepest crack that the data allow."""
    return np.where(landscape < PER_CRACK + RIVAL, search.depths, 0).max(axis=1)


def _alternative(search: Search, best: Answer, rival: Answer, with_angle: bool) -> Alternative:
    cracks, L = found_cracks(search.domain, rival, with_angle), search.domain.case.length
    is_mirror = rival.cracks.shape == best.cracks.shape and np.allclose(
        L - rival.cracks[::-1, 0], best.cracks[:, 0], atol=2e-3 * L
    )
    notes = ["the mirror image"] * is_mirror + [list(search.evidence.views)[rival.view]]
    return Alternative(
        **dict(cracks[0]),
        cracks=cracks,
        chi_squared=rival.misfit,
        note="; ".join(filter(None, notes)),
    )
