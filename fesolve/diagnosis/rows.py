"""The rows of a result that every diagnosis builds in the same way."""

import numpy as np

from fesolve.arrays import Array
from fesolve.results import Alternative, FoundCrack, Landscape

HIGHEST_RISE = 1e4  # of χ² in a landscape, which keeps its file short


def alternative_row(cracks: list[FoundCrack], chi_squared: float, note: str) -> Alternative:
    """A rival answer, whose own fields repeat those of its first crack."""
    return Alternative(**dict(cracks[0]), cracks=cracks, chi_squared=chi_squared, note=note)


def headline(cracks: list[FoundCrack], equals: list[Alternative]) -> list[FoundCrack]:
    """The best answer's cracks, with intervals that also span the rivals that are as good."""
    rows = []
    for crack in cracks:
        nearest = [
            other for rival in equals for other in _counterparts(crack, cracks, rival.cracks)
        ]
        positions = np.array([own.position_interval_m for own in (crack, *nearest)])
        depths = np.array([own.depth_interval_m for own in (crack, *nearest)])
        spanned = {
            "position_interval_m": (float(positions.min()), float(positions.max())),
            "depth_interval_m": (float(depths.min()), float(depths.max())),
        }
        rows.append(crack.model_copy(update=spanned))
    return rows


def _counterparts(
    crack: FoundCrack, own: list[FoundCrack], others: list[FoundCrack]
) -> list[FoundCrack]:
    """Which of a rival's cracks stand for one `crack` among an answer's `own`. It may lack that one."""

    def nearest(among: list[FoundCrack], to: FoundCrack) -> FoundCrack:
        return min(among, key=lambda each: abs(each.position_m - to.position_m))

    if len(others) < len(own):
        return [other for other in others if nearest(own, other) is crack]
    return [nearest(others, crack)]


def landscape_row(positions: Array, depths: Array, rise: Array) -> Landscape:
    """The map of Δχ², from its `rise` as (depths, positions), with z in m and depths as a/D."""
    return Landscape(
        position_m=positions.tolist(),
        relative_depth=depths.tolist(),
        delta_chi_squared=np.minimum(rise, HIGHEST_RISE).round(2).tolist(),
    )
