"""The stress round a keyway or a hole, in a plain bar with the shaft's section there.

The bar has two planes of symmetry, or with a hole three. So one part of it is solved, once for each
way in which a load is mirrored. Each mesh is finer than the last at the places where that one had its peaks.
"""

import functools
import math
from dataclasses import replace

import numpy as np

from fesolve import geometry
from fesolve.analysis.stress.notch_field import (
    MOMENT_X,
    MOMENT_Y,
    SPIN,
    TENSION,
    TORQUE,
    NotchField,
)
from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fem.stress import NodalStress
from fesolve.geometry import Section
from fesolve.geometry.recesses import Recess, recesses
from fesolve.meshing.mirrored import SWAPPED
from fesolve.meshing.quarter import Spot, mesh_quarter
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.parts.recess import Keyway
from fesolve.structure import Grid, rigid_motions, rotation
from fesolve.structure.stress import as_components, as_matrices

X, Y, Z = range(3)
ARM = 2.5  # radii of plain bar beyond the recess, and more if it is a tube
LONGEST_STRAIGHT = 1.5  # radii from the middle; a longer keyway has the same stress at its ends
SPOT_SIZES = (1 / 6, 1 / 12)  # of the cells at a peak in each later mesh, in root radii
SPOT_RADIUS = 2.5  # cells
HOLE_SPOT = 0.5  # of a hole's radius, in place of a root radius
SEARCHED_WIDTHS = 1.5  # the peaks are sought over so many widths of the recess
DIGITS = 6  # of the bar's sizes, so that like recesses share one cached solution
ON_A_PLANE = 1e-7
# Whether each load keeps or changes its sign when x, y or z is mirrored.
PARITIES = {
    TENSION: (1, 1, 1),
    MOMENT_X: (1, -1, 1),
    MOMENT_Y: (-1, 1, 1),
    TORQUE: (-1, -1, -1),
    SPIN: (1, 1, 1),
}
SOLVED_LOADS = (TENSION, MOMENT_X, MOMENT_Y, TORQUE)  # spin hardly stresses a shaft


def recess_fields(case: Case, recess: Recess, scale: float) -> list[NotchField]:
    """Solve for a recess on the last two of its meshes, whose cells are `scale` times the usual."""
    section = geometry.section_at(case, recess.position)
    bar = _unit_bar(recess, section)
    arrays = cached("notches", (bar.to_dict(), scale), functools.partial(_refine, bar, scale))
    fields = []
    for mesh in range(len(SPOT_SIZES)):
        quarter = (arrays[f"{name}{mesh}"] for name in ("points", "cells", "stresses"))
        fields.append(_placed(_mirrored(bar, *quarter), bar, recess, section))
    return fields


def _unit_bar(recess: Recess, section: Section) -> Case:
    """The recess at the angle 0, in the middle of a bar whose radius and modulus are 1."""
    part = recess.part
    sizes = {
        key: round(size / section.outer, DIGITS)
        for key, size in part
        if isinstance(size, float) and key not in ("position", "angle")
    }
    keys: dict[str, object] = {}
    half_length = recess.half_width / section.outer
    if isinstance(part, Keyway):
        # An open keyway is solved only if it has no square end, so it runs through the bar.
        straight = min(recess.half_straight / section.outer, LONGEST_STRAIGHT)
        half_length = straight + part.end_length / section.outer
        sizes["length"] = round(2 * half_length + 10.0**-DIGITS, DIGITS)
        sizes["root_radius"] = min(sizes["root_radius"], sizes["width"] / 4, sizes["depth"] / 2)
        keys["ends"] = part.ends
    bore = round(section.inner / section.outer, DIGITS)
    middle = round(half_length + ARM / math.sqrt(1 - bore), 2)
    if keys.get("ends") == "open":
        sizes["length"] = 2 * middle + 1
    return Case(
        material={
            "youngs_modulus": 1,
            "poisson_ratio": section.material.poisson_ratio,
            "density": 1,
        },
        shaft=[{"length": 2 * middle, "diameter": 2, "bore": 2 * bore}],
        **{recess.name.split(".")[0]: [sizes | keys | {"position": middle}]},
    )


def _mirrors(bar: Case) -> list[int]:
    """The axes along which the bar is symmetric."""
    return [X, Y, Z] if bar.hole else [Y, Z]


def _refine(bar: Case, scale: float) -> dict[str, Array]:
    """Solve on one mesh after another. The first, which only finds the peaks, is not returned."""
    (recess,) = recesses(bar)
    part = recess.part
    root_radius = part.root_radius if isinstance(part, Keyway) else HOLE_SPOT * recess.half_width
    section = geometry.section_at(bar, recess.position)
    peaks: list[tuple[float, ...]] = []
    arrays: dict[str, Array] = {}
    for number, share in enumerate((1.0, *SPOT_SIZES), start=-1):
        size = scale * share * root_radius
        spots = [Spot(peak, SPOT_RADIUS * size, size) for peak in _apart(peaks, size)]
        mesh = mesh_quarter(bar, spots, scale)
        stresses = _unit_stresses(bar, mesh)
        field = _mirrored(bar, mesh.points, mesh.cells, stresses)
        found = [peak.point % len(mesh.points) for peak in field.factor_peaks(section)]
        peaks += [tuple(mesh.points[point]) for point in found]
        if number >= 0:
            solution = {"points": mesh.points, "cells": mesh.cells, "stresses": stresses}
            arrays |= {f"{name}{number}": values for name, values in solution.items()}
    return arrays


def _apart(points: list[tuple[float, ...]], distance: float) -> list[tuple[float, ...]]:
    """Those of some points that are a `distance` from each later one."""
    return [
        point
        for index, point in enumerate(points)
        if all(math.dist(point, later) > distance for later in points[index + 1 :])
    ]


def _unit_stresses(bar: Case, mesh: Tetrahedra) -> Array:
    """The stress in the part that is meshed, under each unit load: (nodes, 5, 6)."""
    ones = np.ones(len(mesh.cells))
    material = bar.material
    forms = Forms(mesh)
    stiffness = forms.stiffness(ones, material.poisson_ratio * ones)
    loads = _end_loads(bar, mesh, forms)
    nodal = NodalStress(mesh, material.shear_modulus * ones)
    stresses = np.zeros((len(mesh.points), 5, 6))
    alike: dict[tuple[int, ...], list[int]] = {}
    for load in SOLVED_LOADS:
        alike.setdefault(tuple(PARITIES[load][axis] for axis in _mirrors(bar)), []).append(load)
    for parities, own in alike.items():
        forces = np.column_stack([loads[load].ravel() for load in own])
        motions = static_response(stiffness, forces, _held(bar, mesh, parities), factorize, block=3)
        for load, motion in zip(own, motions.T):
            stresses[:, load] = nodal.stress(motion.reshape(-1, 3), material.poisson_ratio * ones)
    return stresses


def _end_loads(bar: Case, mesh: Tetrahedra, forms: Forms) -> dict[int, Array]:
    """The forces (nodes, 3) on that part of the end's face, with which the whole has each unit load."""
    is_at_end = mesh.points[:, Z] > bar.length - ON_A_PLANE
    faces = mesh.boundary[is_at_end[mesh.faces(mesh.boundary)].all(axis=1)]
    spread = forms.coupling(faces)[Z::3]  # from a traction at the nodes to their forces
    areas = spread.sum(axis=1)
    # An open keyway moves the centroid, about which the moments must be taken.
    centroid = areas @ mesh.points[:, X] / areas.sum() if bar.keyway else 0.0
    x = mesh.points[:, X] - centroid
    y = mesh.points[:, Y]
    by_x, by_y = spread @ x, spread @ y
    zero = np.zeros(len(x))
    on_part = {
        TENSION: np.column_stack([zero, zero, areas]) / areas.sum(),
        MOMENT_X: np.column_stack([zero, zero, by_y]) / (by_y @ y),
        MOMENT_Y: np.column_stack([zero, zero, -by_x]) / (by_x @ x),
        TORQUE: np.column_stack([-by_y, by_x, zero]) / (by_x @ x + by_y @ y),
    }
    # A tension acts along the shaft's axis, and not through that centroid.
    on_part[TENSION] += centroid * on_part[MOMENT_Y]
    parts_of_face = 2 ** (len(_mirrors(bar)) - 1)
    return {load: forces / parts_of_face for load, forces in on_part.items()}


def _held(bar: Case, mesh: Tetrahedra, parities: tuple[int, ...]) -> Array:
    """The unknowns that the mirrors hold, and enough others to stop the rigid motions that remain."""
    is_held = np.zeros(mesh.points.shape, dtype=bool)
    places = mesh.points - (0, 0, bar.length / 2)
    for axis, parity in zip(_mirrors(bar), parities):
        is_across = np.arange(3) == axis
        is_held[np.abs(places[:, axis]) < ON_A_PLANE] |= is_across if parity > 0 else ~is_across
    rigid = rigid_motions(places).reshape(-1, 6)
    is_allowed = np.abs(rigid[is_held.ravel()]).max(axis=0) < ON_A_PLANE
    at_end = np.repeat(mesh.points[:, Z] > bar.length - ON_A_PLANE, 3)
    if not is_allowed.any():
        return np.flatnonzero(is_held)
    supports = determinate_supports(rigid[:, is_allowed] * at_end[:, None])
    return np.concatenate([np.flatnonzero(is_held), supports])


def _mirrored(bar: Case, points: Array, cells: Array, stresses: Array) -> NotchField:
    """The whole bar from its part, with z from its middle. That part's points come first."""
    (recess,) = recesses(bar)
    points = points - (0, 0, bar.length / 2)
    for axis in _mirrors(bar):
        flip = np.where(np.arange(3) == axis, -1, 1)
        parities = np.array([PARITIES[load][axis] for load in sorted(PARITIES)])
        cells = np.vstack([cells, cells[:, SWAPPED] + len(points)])
        points = np.vstack([points, points * flip])
        signs = parities[:, None] * as_components(np.outer(flip, flip))
        stresses = np.concatenate([stresses, stresses * signs])
    reach = min(recess.span[1] - recess.position + recess.half_width, bar.length / 2 - ARM)
    is_near = (np.abs(points[:, Y]) < SEARCHED_WIDTHS * recess.half_width) & (
        np.abs(points[:, Z]) < reach
    )
    return NotchField(
        Grid(points, {"tetra10": cells}, {}), stresses, np.flatnonzero(is_near), is_round=False
    )


def _placed(field: NotchField, bar: Case, recess: Recess, section: Section) -> NotchField:
    """A field of the unit bar in SI, at the recess's place and angle, and stretched to its length."""
    radius = section.outer
    points = radius * field.grid.points
    solved = radius * min(recesses(bar)[0].half_straight, LONGEST_STRAIGHT)
    if solved > 0:
        points[:, Z] += (recess.half_straight - solved) * (points[:, Z] / solved).clip(-1, 1)
    points[:, Z] += recess.position

    turn = rotation(recess.angle)[:3, :3]
    stresses = as_components(turn @ as_matrices(field.stresses) @ turn.T)
    moments = [MOMENT_X, MOMENT_Y]
    stresses[:, moments] = turn[:2, :2] @ stresses[:, moments]
    stresses /= radius**3
    stresses[:, TENSION] *= radius
    # An end that runs out of the shaft is not there.
    z = points[field.searched, Z]
    searched = field.searched[
        (z >= recess.span[0] - ON_A_PLANE) & (z <= recess.span[1] + ON_A_PLANE)
    ]
    grid = replace(field.grid, points=points @ turn.T)
    return NotchField(grid, stresses, searched, is_round=False)
