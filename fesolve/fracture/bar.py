"""A short bar in 3D under six end loads, from which the beam takes its local compliances."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fem.factorization import factorize
from fesolve.meshing.mesh import Piece, RotorMesh
from fesolve.models.solid.structure import solid_structure
from fesolve.parts.rotor import Segment, Support
from fesolve.parts.substances import Material
from fesolve.reduction.supports import Constraints
from fesolve.structure import Solver, transport


def arm_length(bore: float) -> float:
    """How far a local disturbance reaches, in radii. A thin tube stays oval for longer."""
    return 5 * max(1.0, math.sqrt(0.5 / (1 - bore)))


def unit_bar(segments: list[Segment], nu: float, **tables: object) -> Case:
    """A bar with E = 1, clamped at its first end."""
    material = Material(youngs_modulus=1, poisson_ratio=nu, density=1)
    clamp = Support(position=0, kind="clamped")
    return Case(material=material, shaft=segments, support=[clamp], **tables)


@dataclass(frozen=True, eq=False)
class LoadedBar:
    """Six end loads, each of which is a unit load on the middle section.

    `flexibility` is the work of each on the `displacements` (unknowns, 6) under each.
    """

    piece: Piece
    flexibility: Array
    displacements: Array
    solve: Solver


def load_bar(case: Case, mesh: RotorMesh, cracked: bool) -> LoadedBar:
    structure = solid_structure(case, mesh, cracked)
    solve = factorize(Constraints(case, structure).eliminate(structure.stiffness.copy()))
    end = transport(np.array(-case.length / 2)) @ structure.sections(np.array([case.length]))
    displacements = solve(end.T)
    return LoadedBar(structure.geometry.solid, end @ displacements, displacements, solve)
