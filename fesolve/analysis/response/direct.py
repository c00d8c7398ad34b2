"""The response from one factorisation of the whole model, as the check on the reduced one.

The unknowns are the structure's u, the pins' forces λ, and the cavity's pressure p:

    ⎡ K + iD − ω² M + bearings   Pᵀ   C                 ⎤ ⎡u⎤   ⎡f⎤
    ⎢ P                          0    0                 ⎥ ⎢λ⎥ = ⎢0⎥
    ⎣ Cᵀ                         0    (H − ω² Q)/(ρ ω²) ⎦ ⎣p⎦   ⎣0⎦

K, D and M are the structure's stiffness, loss and mass, and P u = 0 holds the pins. In the liquid of
density ρ, H is the Laplacian and Q the compressibility, and C couples the pressure to the wall.
"""

import numpy as np
from scipy import sparse

from fesolve.analysis.response.harmonic import Response
from fesolve.arrays import Array, Sparse
from fesolve.elements.bearings import on_bearings
from fesolve.reduction.constraints import Constraints
from fesolve.reduction.loads import assemble_loads
from fesolve.reduction.system import System
from fesolve.results import DirectCheck
from fesolve.structure import ALONG_X, ALONG_Y, ALONG_Z, Solver, Structure


def check_directly(response: Response, z: float, most: int = 5) -> list[DirectCheck]:
    """Compare the reduced response with the whole model's, at the highest peaks and between them.

    Args:
        response: That of a shaft that stands.
        z: The section whose displacement is compared, in m.
        most: At how many frequencies, at the most.
    """
    system = response.forcing.system
    displacement = system.structure.sections(np.array([z]))[[ALONG_X, ALONG_Y, ALONG_Z]]
    checks = []
    for omega in _frequencies_to_check(response, most):
        reduced = displacement @ (system.basis @ response.forcing.response(omega))
        direct = displacement @ direct_response(system, omega)
        check = DirectCheck(
            frequency_hz=omega / (2 * np.pi),
            reduced_m=float(np.linalg.norm(reduced)),
            direct_m=float(np.linalg.norm(direct)),
            difference=float(np.linalg.norm(reduced - direct) / np.linalg.norm(direct)),
        )
        checks.append(check)
    return checks


def _frequencies_to_check(response: Response, most: int) -> list[float]:
    """In rad/s: up to half at the highest peaks, and the rest midway across the widest gaps."""
    settings = response.forcing.system.case.harmonic
    assert settings is not None
    bounded = [peak for peak in response.peaks if peak.amplitude_m]
    bounded.sort(key=lambda peak: peak.amplitude_m or 0.0, reverse=True)
    highest_first = list(dict.fromkeys(2 * np.pi * peak.frequency_hz for peak in bounded))
    at_peaks = highest_first[: most // 2]

    all_peaks = [2 * np.pi * peak.frequency_hz for peak in response.peaks]
    marks = np.unique([settings.start, settings.stop, *all_peaks])
    widest = np.argsort(-np.diff(marks))[: most - len(at_peaks)]
    in_gaps = (marks[widest] + marks[widest + 1]) / 2
    return sorted([*at_peaks, *in_gaps])


def direct_response(system: System, omega: float) -> Array:
    """The structure's unknowns under the harmonic loads at `omega` in rad/s, without reduction."""
    structure = system.structure
    constraints = Constraints(system.case, structure)
    matrix = _whole_matrix(system, constraints, omega)
    solve = _complex_solver(structure, matrix, constraints.free)
    loads = assemble_loads(system.case, structure)
    u = solve((loads.harmonic + omega**2 * loads.unbalance)[:, None])
    return _with_liquid(system, solve, u, omega)[:, 0]


def _whole_matrix(system: System, constraints: Constraints, omega: float) -> Sparse:
    """The matrix above, with λ and p scaled so that all its blocks are of one size."""
    structure = system.structure
    s = 1j * omega
    rotor = structure.stiffness + 1j * structure.loss + s**2 * structure.mass
    rotor = constraints.eliminate(rotor + _bearing_stiffness(system, s))
    typical_stiffness = np.median(np.abs(structure.stiffness.diagonal()))
    pins = typical_stiffness * constraints.rows

    cavity = structure.cavity
    if not (cavity and system.pressure):
        return sparse.block_array([[rotor, pins.T], [pins, None]], format="csr")

    liquid = cavity.laplacian
    scale = omega * np.sqrt(cavity.density * typical_stiffness / np.median(liquid.diagonal()))
    if cavity.compressibility is not None:
        liquid = liquid - omega**2 * cavity.compressibility
    liquid = liquid * scale**2 / (cavity.density * omega**2)
    coupling = scale * (sparse.diags_array(constraints.free) @ cavity.coupling)
    blocks = [
        [rotor, pins.T, coupling],
        [pins, None, None],
        [coupling.T, None, liquid],
    ]
    return sparse.block_array(blocks, format="csr")


def _bearing_stiffness(system: System, s: complex) -> Sparse:
    """The bearings' dynamic stiffness on the structure, with their pedestals' motions condensed out."""
    structure = system.structure
    bearings = system.bearings
    pedestals = system.pedestals
    blocks = [bearing.dynamic_stiffness(s, 0.0) for bearing in bearings]
    on_fixed_pedestals = on_bearings(structure, bearings, blocks)
    if not pedestals.size:
        return on_fixed_pedestals
    pedestals_alone = np.diag(pedestals.stiffness + s * pedestals.damping + s**2 * pedestals.mass)
    receptance = sparse.csr_array(np.linalg.inv(pedestals_alone + pedestals.held_by(blocks)))
    on_structure = pedestals.pull(structure, bearings, blocks)
    from_structure = pedestals.pull(structure, bearings, [block.T for block in blocks]).T
    return on_fixed_pedestals - on_structure @ receptance @ from_structure


def _with_liquid(system: System, solve: Solver, u: Array, omega: float) -> Array:
    """Correct the response `u` for the liquid's force −Z w on the wall motions w = W u.

    Z is dense but of low rank, so it is added by Woodbury's identity. With X = A⁻¹ Wᵀ, the
    response becomes u − X (I + Z W X)⁻¹ Z W u.
    """
    liquid = system.liquid
    if liquid is None:
        return u
    s = 1j * omega
    if system.pressure and liquid.drag:
        stiffness = s * liquid.drag(s)  # the cavity has the rest
    else:
        stiffness = liquid.dynamic_stiffness(s, 0.0)
    wall = liquid.motions(system.structure)
    identity = np.eye(len(stiffness))
    per_force = solve(wall.T @ identity)
    forces = np.linalg.solve(identity + stiffness @ (wall @ per_force), stiffness @ (wall @ u))
    return u - per_force @ forces


def _complex_solver(structure: Structure, matrix: Sparse, free: Array) -> Solver:
    """From loads on the structure to its unknowns, both complex, by real factors of `matrix`."""
    real = matrix.real
    imaginary = matrix.imag
    is_real = not imaginary.count_nonzero()
    in_reals = real if is_real else sparse.block_array([[real, -imaginary], [imaginary, real]])
    solve_real = structure.factorize(sparse.csr_array(in_reals), definite=False)
    size = matrix.shape[0]

    def solve(loads: Array) -> Array:
        right = np.zeros((size, loads.shape[1]), dtype=complex)
        right[: len(free)] = loads * free[:, None]
        # A real matrix takes the two parts as separate columns, and a complex one as one column.
        axis = 1 if is_real else 0
        answer = solve_real(np.concatenate([right.real, right.imag], axis=axis))
        real_part, imaginary_part = np.split(answer, 2, axis=axis)
        return (real_part + 1j * imaginary_part)[: len(free)]

    return solve
