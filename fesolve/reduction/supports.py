"""Clamps, pins and bearings, acting on the sections of any model."""

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.parts.rotor import Support
from fesolve.structure import Structure, on_sections, transport


def bearing_matrices(support: Support, speed: float) -> tuple[Array, Array]:
    """A bearing's 6 × 6 stiffness and damping at `speed` in rad/s, linear between tabled speeds."""

    def value(key: str) -> float:
        table = getattr(support, key)
        return table[0] if len(table) == 1 else float(np.interp(speed, support.speeds, table))

    k, c = np.zeros((2, 6, 6))
    k[:2, :2] = [[value("kxx"), value("kxy")], [value("kyx"), value("kyy")]]
    c[:2, :2] = [[value("cxx"), value("cxy")], [value("cyx"), value("cyy")]]
    k[2, 2] = value("kzz")
    return k, c


def bearings(case: Case) -> list[Support]:
    return [support for support in case.support if support.kind == "bearing"]


def is_isotropic(support: Support) -> bool:
    """Whether a support looks the same from a turning shaft."""
    return all(
        np.allclose(getattr(support, f"{a}xx"), getattr(support, f"{a}yy"), rtol=1e-9, atol=0)
        and np.allclose(getattr(support, f"{a}xy"), -np.array(getattr(support, f"{a}yx")), 1e-9, 0)
        for a in "kc"
    )


def _held(support: Support) -> list[int]:
    """Which of its section's six motions a support resists with stiffness."""
    if support.kind == "bearing":
        keys = (("kxx", "kxy", "kyx"), ("kyy", "kxy", "kyx"), ("kzz",))
        return [i for i, names in enumerate(keys) if any(any(getattr(support, n)) for n in names)]
    return list(range(6 if support.kind == "clamped" else 2))


def free_motions(case: Case, axially_held: bool = False) -> Array:
    """The rigid motions that the supports allow, as columns of (t, θ) about the origin."""
    if any(support.kind == "clamped" for support in case.support):
        return np.zeros((6, 0))
    rows = [transport(np.array(s.position / case.length))[_held(s)] for s in case.support]
    held = np.vstack([np.zeros(6), np.eye(6)[2] * axially_held, *rows])
    columns = []
    for group in ([0, 4], [1, 3], [2], [5]):  # apart, so that each is of one kind
        for motion in linalg.null_space(held[:, group], rcond=1e-9).T:
            columns.append(np.eye(6)[:, group] @ motion)
    return np.reshape(columns, (-1, 6)).T / np.repeat([1.0, case.length], 3)[:, None]


class Constraints:
    """The unknowns that are `fixed`, and `rows` that vanish: the section motions held at zero."""

    def __init__(self, case: Case, structure: Structure) -> None:
        self.case, self.structure = case, structure
        self.fixed = np.concatenate([structure.idle, *structure.clamps.values()])
        self.free = np.ones(structure.size)
        self.free[self.fixed] = 0
        self.labels = np.array(
            [
                6 * i + k
                for i, support in enumerate(case.support)
                if support.kind == "pinned"
                or (support.kind == "clamped" and support.position not in structure.clamps)
                for k in _held(support)
            ],
            dtype=int,
        )
        self.rows = sparse.csr_array((0, structure.size))
        if len(self.labels):
            sections = structure.sections(np.array(case.positions("support")))
            # A lumped model has no axial or twisting motion to hold.
            self.labels = self.labels[abs(sections[self.labels]).sum(axis=1) > 0]
            self.rows = sparse.csr_array(sections[self.labels] * self.free)

    def springs(self, speed: float) -> Sparse:
        """The bearings' direct stiffness."""
        own = bearings(self.case)
        blocks = [np.diag(bearing_matrices(s, speed)[0].diagonal()) for s in own]
        return on_sections(self.structure.sections, [s.position for s in own], blocks)

    def eliminate(self, matrix: Sparse) -> Sparse:
        """Replaces the rows and columns of fixed unknowns by the identity's, in place if it can."""
        if not len(self.fixed):
            return matrix
        matrix, is_fixed = sparse.csr_array(matrix), self.free == 0
        is_stored = matrix.diagonal()[self.fixed].all()
        matrix.data[np.repeat(is_fixed, np.diff(matrix.indptr)) | is_fixed[matrix.indices]] = 0
        if not is_stored:
            return matrix + sparse.diags_array(1 - self.free, format="csr")
        matrix[self.fixed, self.fixed] = 1
        return matrix

    def reactions(self, out_of_balance: Array) -> Array:
        """What each clamp and pin puts on the shaft, given K u − f: (supports, 6, columns)."""
        found = np.zeros((6 * len(self.case.support), out_of_balance.shape[1]))
        if len(self.labels):
            gram = (self.rows @ self.rows.T).toarray()
            found[self.labels] = np.linalg.solve(gram, self.rows @ out_of_balance)
        for i, support in enumerate(self.case.support):
            held = self.structure.clamps.get(support.position)
            if support.kind == "clamped" and held is not None:
                about = self.structure.rigid_motions[held] @ transport(np.array(-support.position))
                found[6 * i : 6 * i + 6] = about.T @ out_of_balance[held]
        return found.reshape(-1, 6, out_of_balance.shape[1])
