"""How a crack's faces press together, without friction, under a bending moment.

With contact forces p between pairs of nodes, the gaps are g = g₀ + G p, where g₀ are those of the
crack held open. Contact makes ½ pᵀG p + g₀ᵀp least over p ≥ 0. With G = L Lᵀ that is the
non-negative least-squares problem |Lᵀp + L⁻¹g₀|², and it changes the crack's energy by ½ g₀ᵀp.
"""

import numpy as np
from scipy import linalg, optimize

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.fracture.loads import MX, MY
from fesolve.fracture.solution import OpenCrack, cracked_bar
from fesolve.fracture.unit_crack import DIRECTIONS, UnitCrack

BENDING = [MX, MY]
ALONG_Z = 2  # among a node's three displacements
PAIRS_AT_ONCE = 200  # bounds the memory of one solve
MOST_STEPS_PER_PAIR = 30


def solve_contact(unit: UnitCrack) -> dict[str, Array]:
    """Solve the contact under a moment in each of `DIRECTIONS`.

    Returns:
        `energy`: (directions,), what the crack adds, over what it would add if held open.
        `gaps`: (pairs of nodes, directions), how far the lips stand apart.

    Raises:
        SolverError: If the contact forces do not settle.
    """
    crack = cracked_bar(unit, fine=False).solve()
    compliance = crack.compliance[np.ix_(BENDING, BENDING)]
    # From the moment that opens the crack, −My, round to the one that shuts it.
    directions = np.array([np.sin(DIRECTIONS), -np.cos(DIRECTIONS)])
    moments = directions / np.sqrt(compliance.diagonal())[:, None]

    open_gaps = crack.jumps[:, ALONG_Z, BENDING] @ moments
    flexibility = _lip_flexibility(crack)
    forces = _contact_forces(flexibility, open_gaps)

    open_work = (moments * (compliance @ moments)).sum(axis=0)
    contact_work = (open_gaps * forces).sum(axis=0)
    return {
        "energy": np.maximum(1 + contact_work / open_work, 0),
        "gaps": open_gaps + flexibility @ forces,
    }


def _lip_flexibility(crack: OpenCrack) -> Array:
    """G: the gap at each pair of nodes under unit forces that push each pair apart."""
    near = 3 * crack.near_lip + ALONG_Z
    far = 3 * crack.far_lip + ALONG_Z
    pairs = np.arange(len(near))
    columns = []
    for batch in np.array_split(pairs, 1 + len(pairs) // PAIRS_AT_ONCE):
        pushes = np.zeros((len(crack.bar.displacements), len(batch)))
        pushes[far[batch], np.arange(len(batch))] = 1
        pushes[near[batch], np.arange(len(batch))] = -1
        displacements = crack.bar.solve(pushes)
        columns.append(displacements[far] - displacements[near])
    return np.hstack(columns)


def _contact_forces(flexibility: Array, open_gaps: Array) -> Array:
    """The forces p ≥ 0 for each column of `open_gaps`."""
    lower = linalg.cholesky((flexibility + flexibility.T) / 2, lower=True)
    targets = -linalg.solve_triangular(lower, open_gaps, lower=True)
    most_steps = MOST_STEPS_PER_PAIR * len(lower)
    try:
        forces = [optimize.nnls(lower.T, target, maxiter=most_steps)[0] for target in targets.T]
    except RuntimeError:
        raise SolverError(
            "The contact of the crack's faces did not converge. Use breathing = 'cosine'."
        ) from None
    return np.column_stack(forces)
