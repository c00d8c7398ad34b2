"""Clamps and pins, which hold motions of any model at zero."""

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.bearings import bearings
from fesolve.parts.support import Support
from fesolve.structure import (
    ABOUT_X,
    ABOUT_Y,
    ABOUT_Z,
    ALONG_X,
    ALONG_Y,
    ALONG_Z,
    Structure,
    transport,
)

# Rigid motions are sought within each group, so that none mixes bending with sliding or turning.
MOTION_GROUPS = ([ALONG_X, ABOUT_Y], [ALONG_Y, ABOUT_X], [ALONG_Z], [ABOUT_Z])


def held_motions(support: Support) -> list[int]:
    """Which of its section's six motions a clamp or a pin holds."""
    return list(range(6)) if support.kind == "clamped" else [ALONG_X, ALONG_Y]


def free_motions(case: Case, axially_held: bool = False) -> Array:
    """The rigid motions that the supports and seals allow.

    Args:
        case: The rotor.
        axially_held: Whether something other than a support keeps it from sliding along z.

    Returns:
        The six motions of the section at z = 0, with a column for each rigid motion.
    """
    if any(support.kind == "clamped" for support in case.support):
        return np.zeros((6, 0))
    # Lengths are in shaft lengths here, so that shifts and tilts are of one size.
    held = [np.zeros(6)]
    if axially_held:
        held.append(np.eye(6)[ALONG_Z])
    for support in case.support:
        if not support.is_bearing:
            held.extend(transport(np.array(support.position / case.length))[held_motions(support)])
    for bearing in bearings(case):
        at_bearing = transport(np.array(bearing.position / case.length))
        if bearing.station.relative_to is not None:
            at_bearing = at_bearing - transport(np.array(bearing.station.relative_to / case.length))
        held.extend(at_bearing[bearing.held_motions])
    columns = []
    for group in MOTION_GROUPS:
        allowed = linalg.null_space(np.array(held)[:, group], rcond=1e-9)
        columns.append(np.eye(6)[:, group] @ allowed)
    motions = np.hstack(columns)
    motions[ABOUT_X:] /= case.length
    return motions


class Constraints:
    """What the clamps and pins of a case hold in one structure.

    Attributes:
        fixed: The unknowns that are held at zero themselves.
        free: For each unknown, 0 if it is fixed and 1 if not.
        rows: Rows whose product with the unknowns must vanish: the held mean motions of sections.
    """

    def __init__(self, case: Case, structure: Structure) -> None:
        self.case = case
        self.structure = structure
        self.fixed = np.concatenate([structure.idle, *structure.clamps.values()])
        self.free = np.ones(structure.size)
        self.free[self.fixed] = 0
        self._held = self._held_means()
        self.rows = sparse.csr_array((0, structure.size))
        if len(self._held):
            sections = structure.sections(np.array(case.positions("support")))
            # A lumped model has no axial or twisting motion to hold.
            can_move = abs(sections[self._held]).sum(axis=1) > 0
            self._held = self._held[can_move]
            self.rows = sparse.csr_array(sections[self._held] * self.free)

    def _held_means(self) -> Array:
        """The mean motions that are held, each numbered 6 × support + motion."""
        held = []
        for index, support in enumerate(self.case.support):
            is_clamp = support.kind == "clamped"
            holds_unknowns = is_clamp and support.position in self.structure.clamps
            if support.kind in ("clamped", "pinned") and not holds_unknowns:
                held += [6 * index + motion for motion in held_motions(support)]
        return np.array(held, dtype=int)

    def eliminate(self, matrix: Sparse) -> Sparse:
        """`matrix` with the identity's rows and columns for the fixed unknowns.

        To save memory it is changed in place where that is possible.
        """
        if not len(self.fixed):
            return matrix
        matrix = sparse.csr_array(matrix)
        is_fixed = self.free == 0
        # A sparse matrix can take the ones in place only if it stores those entries already.
        has_diagonal = matrix.diagonal()[self.fixed].all()
        in_fixed_row = np.repeat(is_fixed, np.diff(matrix.indptr))
        in_fixed_column = is_fixed[matrix.indices]
        matrix.data[in_fixed_row | in_fixed_column] = 0
        if not has_diagonal:
            return matrix + sparse.diags_array(1 - self.free, format="csr")
        matrix[self.fixed, self.fixed] = 1
        return matrix

    def reactions(self, out_of_balance: Array) -> Array:
        """What each clamp and pin puts on the shaft, in N and N·m.

        Args:
            out_of_balance: K u − f, in columns.

        Returns:
            An array (supports, 6, columns), which is zero for a bearing.
        """
        columns = out_of_balance.shape[1]
        on_means = np.zeros((6 * len(self.case.support), columns))
        if len(self._held):
            gram = (self.rows @ self.rows.T).toarray()
            on_means[self._held] = np.linalg.solve(gram, self.rows @ out_of_balance)
        reactions = on_means.reshape(-1, 6, columns)
        for index, support in enumerate(self.case.support):
            if support.kind == "clamped" and support.position in self.structure.clamps:
                held = self.structure.clamps[support.position]
                from_clamp = transport(np.array(-support.position))
                about_clamp = self.structure.rigid_motions[held] @ from_clamp
                reactions[index] = about_clamp.T @ out_of_balance[held]
        return reactions
