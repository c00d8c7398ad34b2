"""How a crack's faces press together, without friction, under a bending moment."""

import numpy as np
from scipy import linalg, optimize

from fesolve.arrays import Array
from fesolve.fracture.solution import added_compliance, cracked_bar, lip_pairs
from fesolve.fracture.unit_crack import DIRECTIONS, UnitCrack


def solve_contact(unit: UnitCrack) -> dict[str, Array]:
    """For each of `DIRECTIONS`: the added `energy` over the open crack's, and the `gaps` of the lips.

    With pressures p the gaps are g = g₀ + G p. Contact makes ½ pᵀG p + g₀ᵀp least over p ≥ 0, which
    is a non-negative least-squares problem, and changes the energy by that least value.
    """
    case, mesh = cracked_bar(unit, fine=False)
    compliance, bar = added_compliance(case, mesh)
    near, far = (3 * nodes + 2 for nodes in lip_pairs(mesh, bar))
    columns = []
    for batch in np.array_split(np.arange(len(near)), 1 + len(near) // 200):
        pushes = np.zeros((len(bar.displacements), len(batch)))
        pushes[far[batch], np.arange(len(batch))], pushes[near[batch], np.arange(len(batch))] = (
            1,
            -1,
        )
        u = bar.solve(pushes)
        columns.append(u[far] - u[near])
    G = np.hstack(columns)
    L = linalg.cholesky((G + G.T) / 2, lower=True)

    # Moments of unit open energy, from the one that opens the crack (−My) to the one that shuts it.
    moments = np.array([np.sin(DIRECTIONS), -np.cos(DIRECTIONS)]) / np.sqrt(
        compliance.diagonal()[3:5, None]
    )
    free = (bar.displacements[far] - bar.displacements[near])[:, 3:5] @ moments
    targets = -linalg.solve_triangular(L, free, lower=True)
    pressures = np.column_stack([optimize.nnls(L.T, b, maxiter=30 * len(L))[0] for b in targets.T])
    when_open = (moments * (compliance[3:5, 3:5] @ moments)).sum(axis=0)
    return {
        "energy": np.maximum(1 + (free * pressures).sum(axis=0) / when_open, 0),
        "gaps": free + G @ pressures,
    }
