"""The response from one factorisation of the whole model, as the check on the reduced one."""

import numpy as np
from scipy import sparse

from fesolve.analysis.response.harmonic import Response
from fesolve.arrays import Array, Sparse
from fesolve.elements.bearings import bearings, on_bearings
from fesolve.reduction.constraints import Constraints
from fesolve.reduction.loads import assemble_loads
from fesolve.reduction.system import System
from fesolve.results import DirectCheck
from fesolve.structure import Solver, Structure


def direct_response(system: System, omega: float) -> Array:
    """The structure's unknowns at `omega` in rad/s, from the unsymmetric (u, p) equations."""
    case, structure, s = system.case, system.structure, 1j * omega
    held, supports = Constraints(case, structure), bearings(case)
    blocks = [bearing.dynamic_stiffness(s, 0.0) for bearing in supports]
    A = structure.stiffness + 1j * structure.loss + s * s * structure.mass
    A = A + on_bearings(structure, supports, blocks)
    typical = np.median(np.abs(structure.stiffness.diagonal()))
    pins = typical * held.rows
    rows = [[held.eliminate(A), pins.T], [pins, None]]
    cavity = structure.cavity if system.pressure else None
    if cavity:
        # Pressure and its rows are scaled so that both diagonals match and the coupling balances.
        C = sparse.diags_array(held.free) @ cavity.coupling
        H = cavity.laplacian
        scale = np.sqrt(typical / np.median(H.diagonal()) * cavity.density) * omega
        if cavity.compressibility is not None:
            H = H - omega**2 * cavity.compressibility
        rows = [
            [*rows[0], scale * C],
            [*rows[1], None],
            [scale * C.T, None, H * scale**2 / (cavity.density * omega**2)],
        ]
    solve = _complex_solver(structure, sparse.block_array(rows, format="csr"), held.free)

    loads = assemble_loads(case, structure)
    u = solve((loads.harmonic + omega**2 * loads.unbalance)[:, None])
    if liquid := system.liquid:
        # The liquid's impedance is dense but of low rank (Woodbury's identity).
        wall = liquid.motions(structure)
        if cavity and liquid.drag:
            Z = s * liquid.drag(s)  # the cavity has the rest
        else:
            Z = liquid.dynamic_stiffness(s, 0.0)
        shapes = solve(wall.T @ np.eye(wall.shape[0]))
        u -= shapes @ np.linalg.solve(np.eye(len(Z)) + Z @ (wall @ shapes), Z @ (wall @ u))
    return u[:, 0]


def _complex_solver(structure: Structure, matrix: Sparse, free: Array) -> Solver:
    size, real, imag = matrix.shape[0], matrix.real, matrix.imag
    is_real = not imag.count_nonzero()
    whole = real if is_real else sparse.block_array([[real, -imag], [imag, real]])
    factors = structure.factorize(sparse.csr_array(whole), definite=False)

    def solve(loads: Array) -> Array:
        padded = np.zeros((size, loads.shape[1]), dtype=complex)
        padded[: len(free)] = loads * free[:, None]
        parts = [padded.real, padded.imag]
        first, second = (
            np.hsplit(factors(np.hstack(parts)), 2)
            if is_real
            else np.vsplit(factors(np.vstack(parts)), 2)
        )
        return (first + 1j * second)[: len(free)]

    return solve


def check_directly(response: Response, z: float, most: int = 5) -> list[DirectCheck]:
    """Compare the orbits at z: at the highest peaks, and between them."""
    system = response.forcing.system
    settings = system.case.harmonic
    assert settings is not None
    bounded = sorted(
        (p for p in response.peaks if p.amplitude_m), key=lambda p: -(p.amplitude_m or 0)
    )
    tops = list(dict.fromkeys(2 * np.pi * peak.frequency_hz for peak in bounded))[: most // 2]
    marks = np.unique(
        [settings.start, settings.stop, *(2 * np.pi * p.frequency_hz for p in response.peaks)]
    )
    widest = np.argsort(-np.diff(marks))[: most - len(tops)]
    rows, checks = system.structure.sections(np.array([z]))[[0, 1, 2]], []
    for omega in sorted([*tops, *(marks[widest] + marks[widest + 1]) / 2]):
        reduced = rows @ (system.basis @ response.forcing.response(omega))
        direct = rows @ direct_response(system, omega)
        checks.append(
            DirectCheck(
                frequency_hz=omega / (2 * np.pi),
                reduced_m=float(np.linalg.norm(reduced)),
                direct_m=float(np.linalg.norm(direct)),
                difference=float(np.linalg.norm(reduced - direct) / np.linalg.norm(direct)),
            )
        )
    return checks
