"""The stress in a bar of unit radius with one keyway or hole, under each unit load.

The bar is symmetric about the planes y = 0 and mid-length, and with a hole about x = 0 too. So only
the part between those planes is meshed. Each load is either symmetric or antisymmetric about each
plane, which sets what is held on it. `whole_bar` then mirrors the solution.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fesolve.analysis.stress.notch_field import (
    MOMENT_X,
    MOMENT_Y,
    SPIN,
    TENSION,
    TORQUE,
    UNIT_LOADS,
    NotchField,
)
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fem.stress import NodalStress
from fesolve.geometry.recesses import recesses
from fesolve.meshing.mirrored import SWAPPED
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.structure import Grid, rigid_motions
from fesolve.structure.stress import as_components

X, Y, Z = range(3)
PLAIN_END = 2.5  # the least length of plain bar beyond each end of the recess, in radii
SEARCHED_WIDTHS = 1.5  # the peaks are sought over so many widths of the recess
ON_A_PLANE = 1e-7  # a point this near a plane lies on it

SYMMETRIC, ANTISYMMETRIC = 1, -1
# Each unit load's symmetry when x, y or z is mirrored.
SYMMETRIES = {
    TENSION: (SYMMETRIC, SYMMETRIC, SYMMETRIC),
    MOMENT_X: (SYMMETRIC, ANTISYMMETRIC, SYMMETRIC),
    MOMENT_Y: (ANTISYMMETRIC, SYMMETRIC, SYMMETRIC),
    TORQUE: (ANTISYMMETRIC, ANTISYMMETRIC, ANTISYMMETRIC),
    SPIN: (SYMMETRIC, SYMMETRIC, SYMMETRIC),
}
SOLVED_LOADS = (TENSION, MOMENT_X, MOMENT_Y, TORQUE)  # spin hardly stresses a shaft


class PartSolution(NamedTuple):
    """The solution on the meshed part of the bar.

    Attributes:
        points: (nodes, 3), with z from the bar's first end.
        cells: The ten nodes of each tetrahedron.
        stresses: (nodes, unit loads, 6).
    """

    points: Array
    cells: Array
    stresses: Array


def solve_part(bar: Case, mesh: Tetrahedra) -> PartSolution:
    """Solve the `mesh` of a part of the `bar`, whose Young's modulus is 1, for each unit load."""
    in_each_cell = np.ones(len(mesh.cells))
    poisson_ratios = bar.material.poisson_ratio * in_each_cell
    forms = Forms(mesh)
    stiffness = forms.stiffness(in_each_cell, poisson_ratios)
    end_forces = _end_forces(bar, mesh, forms)
    recovery = NodalStress(mesh, bar.material.shear_modulus * in_each_cell)

    stresses = np.zeros((len(mesh.points), len(UNIT_LOADS), 6))
    for symmetries, loads in _loads_by_symmetries(bar).items():
        forces = np.column_stack([end_forces[load].ravel() for load in loads])
        held = _held_unknowns(bar, mesh, symmetries)
        displacements = static_response(stiffness, forces, held, factorize, block=3)
        for load, displacement in zip(loads, displacements.T):
            stresses[:, load] = recovery.stress(displacement.reshape(-1, 3), poisson_ratios)
    return PartSolution(mesh.points, mesh.cells, stresses)


def whole_bar(bar: Case, part: PartSolution) -> NotchField:
    """Mirror a part's solution to the whole bar, with z from its middle.

    The part's points come first, and each of its images follows in the same order.
    """
    points = _from_middle(bar, part.points)
    cells = part.cells
    stresses = part.stresses
    for axis in _mirrored_axes(bar):
        flip = np.ones(3)
        flip[axis] = -1
        # A mirror reverses each shear across its plane, and all stress of an antisymmetric load.
        component_signs = as_components(np.outer(flip, flip))
        load_signs = [SYMMETRIES[load][axis] for load in range(len(UNIT_LOADS))]
        stresses = np.concatenate([stresses, stresses * np.outer(load_signs, component_signs)])
        cells = np.vstack([cells, cells[:, SWAPPED] + len(points)])
        points = np.vstack([points, points * flip])
    grid = Grid(points, {"tetra10": cells}, regions={})
    return NotchField(grid, stresses, _points_near_recess(bar, points), is_round=False)


def _mirrored_axes(bar: Case) -> list[int]:
    """The axes that are normal to the bar's planes of symmetry."""
    return [X, Y, Z] if bar.hole else [Y, Z]


def _from_middle(bar: Case, points: Array) -> Array:
    """The same points, with z measured from the middle of the bar."""
    return points - (0, 0, bar.length / 2)


def _is_on_end_face(bar: Case, mesh: Tetrahedra) -> Array:
    """Whether each node lies on the face that is loaded."""
    return mesh.points[:, Z] > bar.length - ON_A_PLANE


def _loads_by_symmetries(bar: Case) -> dict[tuple[int, ...], list[int]]:
    """Group the loads by their symmetry about each plane. A group shares one factorisation."""
    groups = defaultdict(list)
    for load in SOLVED_LOADS:
        symmetries = tuple(SYMMETRIES[load][axis] for axis in _mirrored_axes(bar))
        groups[symmetries].append(load)
    return groups


def _end_forces(bar: Case, mesh: Tetrahedra, forms: Forms) -> dict[int, Array]:
    """For each unit load, the nodal forces (nodes, 3) on the meshed part of the end face.

    The tractions are those of beam theory: uniform in tension, and linear in x and y otherwise.
    """
    is_end_face = _is_on_end_face(bar, mesh)[mesh.faces(mesh.boundary)].all(axis=1)
    traction_to_forces = forms.coupling(mesh.boundary[is_end_face])[Z::3]
    areas = traction_to_forces.sum(axis=1)  # that each node stands for

    # An open keyway moves the centroid, about which the moments must be taken.
    centroid = areas @ mesh.points[:, X] / areas.sum() if bar.keyway else 0.0
    x = mesh.points[:, X] - centroid
    y = mesh.points[:, Y]
    rising_with_x = traction_to_forces @ x  # the nodal forces of a traction that equals x
    rising_with_y = traction_to_forces @ y
    second_moment_x = rising_with_y @ y  # ∫ y² dA
    second_moment_y = rising_with_x @ x
    polar_moment = second_moment_x + second_moment_y

    zero = np.zeros(len(x))
    unit_on_part = {
        TENSION: np.column_stack([zero, zero, areas]) / areas.sum(),
        MOMENT_X: np.column_stack([zero, zero, rising_with_y]) / second_moment_x,
        MOMENT_Y: np.column_stack([zero, zero, -rising_with_x]) / second_moment_y,
        TORQUE: np.column_stack([-rising_with_y, rising_with_x, zero]) / polar_moment,
    }
    # A tension acts along the shaft's axis, and not through that centroid.
    unit_on_part[TENSION] += centroid * unit_on_part[MOMENT_Y]
    parts_of_face = 4 if bar.hole else 2
    return {load: forces / parts_of_face for load, forces in unit_on_part.items()}


def _held_unknowns(bar: Case, mesh: Tetrahedra, symmetries: tuple[int, ...]) -> Array:
    """The unknowns that are held at zero under a load with these `symmetries`.

    Under a symmetric load nothing moves across a plane, and under an antisymmetric one nothing moves
    within it. Any rigid motion that this leaves free is stopped at a few nodes of the end face.
    """
    points = _from_middle(bar, mesh.points)
    is_held = np.zeros(points.shape, dtype=bool)
    for axis, symmetry in zip(_mirrored_axes(bar), symmetries):
        is_on_plane = np.abs(points[:, axis]) < ON_A_PLANE
        is_across_plane = np.arange(3) == axis
        is_held[is_on_plane] |= is_across_plane if symmetry == SYMMETRIC else ~is_across_plane
    on_planes = np.flatnonzero(is_held)

    rigid = rigid_motions(points).reshape(-1, 6)
    is_free = np.abs(rigid[on_planes]).max(axis=0) < ON_A_PLANE
    if not is_free.any():
        return on_planes
    is_end_unknown = np.repeat(_is_on_end_face(bar, mesh), 3)
    on_end_face = determinate_supports(rigid[:, is_free] * is_end_unknown[:, None])
    return np.concatenate([on_planes, on_end_face])


def _points_near_recess(bar: Case, points: Array) -> Array:
    """The numbers of those of the whole bar's `points` among which a peak is sought."""
    (recess,) = recesses(bar)
    half_length = recess.span[1] - recess.position
    # An open keyway runs to the end faces, whose stress is that of the applied tractions.
    reach = min(half_length + recess.half_width, bar.length / 2 - PLAIN_END)
    is_beside = np.abs(points[:, Y]) < SEARCHED_WIDTHS * recess.half_width
    is_alongside = np.abs(points[:, Z]) < reach
    return np.flatnonzero(is_beside & is_alongside)
