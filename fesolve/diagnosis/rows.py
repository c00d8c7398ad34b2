"""The rows of a result that every diagnosis builds in the same way."""

import numpy as np

from fesolve.arrays import Array
from fesolve.results import Alternative, FoundCrack, Landscape

HIGHEST_RISE = 1e4  # of χ² in a landscape, which keeps its file short


def alternative_row(cracks: list[FoundCrack], chi_squared: float, note: str) -> Alternative:
    """A rival answer, whose own fields repeat those of its first crack."""
    return Alternative(**dict(cracks[0]), cracks=cracks, chi_squared=chi_squared, note=note)


def landscape_row(positions: Array, depths: Array, rise: Array) -> Landscape:
    """The map of Δχ², from its `rise` as (depths, positions), with z in m and depths as a/D."""
    return Landscape(
        position_m=positions.tolist(),
        relative_depth=depths.tolist(),
        delta_chi_squared=np.minimum(rise, HIGHEST_RISE).round(2).tolist(),
    )
