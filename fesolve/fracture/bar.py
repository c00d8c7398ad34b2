"""A short clamped bar in 3D under six end loads, from which local compliances are taken.

Lengths are in radii of the bar, and E = 1.
"""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.contact import contact_stiffness
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fem.sections import SectionMeans
from fesolve.meshing.mesh import Piece, RotorMesh
from fesolve.parts.rotor import Segment
from fesolve.parts.substances import Material
from fesolve.parts.support import Support
from fesolve.structure import Solver, transport

SOLID_ARM = 5  # radii, over which a disturbance dies away in a solid bar
THICK_WALL = 0.5  # a tube with a thicker wall needs no longer arm


def arm_length(bore: float) -> float:
    """How far a local disturbance reaches, in radii. A thin tube stays oval for longer."""
    wall = 1 - bore
    return SOLID_ARM * max(1.0, math.sqrt(THICK_WALL / wall))


def unit_bar(segments: list[Segment], nu: float, **tables: object) -> Case:
    """A bar with E = 1 and Poisson's ratio `nu`, clamped at its first end, with any more `tables`."""
    material = Material(youngs_modulus=1, poisson_ratio=nu, density=1)
    clamp = Support(position=0, kind="clamped")
    return Case(material=material, shaft=segments, support=[clamp], **tables)


@dataclass(frozen=True, eq=False)
class LoadedBar:
    """A bar under six end loads, each of which is one unit load on a chosen section.

    Attributes:
        piece: Its mesh. Unknown 3 n + k is the displacement of node n along axis k.
        flexibility: (6, 6), the work of each load on the displacements under each.
        displacements: (unknowns, 6).
        solve: Gives the displacements under other nodal forces, in columns.
    """

    piece: Piece
    flexibility: Array
    displacements: Array
    solve: Solver


def load_bar(case: Case, mesh: RotorMesh, cracked: bool, about: float | None = None) -> LoadedBar:
    """Solve a `unit_bar` on its `mesh`, with the cracks open or closed.

    The loads are those on the section at z = `about`, which is by default the middle one.
    """
    about = case.length / 2 if about is None else about
    piece = mesh.solid(cracked)
    solve = _clamped_solver(_stiffness(mesh, piece), mesh.clamped_nodes(piece, 0.0))
    # These rows give the end's mean motion, carried rigidly back to that section. By reciprocity
    # their transpose is the nodal forces at the end that amount to unit loads on it.
    end_motion = SectionMeans(case, piece)(np.array([case.length]))
    carried_motion = transport(np.array(about - case.length)) @ end_motion
    displacements = solve(carried_motion.T)
    return LoadedBar(piece, carried_motion @ displacements, displacements, solve)


def _stiffness(mesh: RotorMesh, piece: Piece) -> Sparse:
    materials = [region.material for region in mesh.regions if region.material]
    assert len(materials) == len(mesh.regions), "a bar has no liquid"
    moduli = np.array([material.youngs_modulus for material in materials])
    ratios = np.array([material.poisson_ratio for material in materials])
    of_cells = Forms(piece).stiffness(moduli[piece.region], ratios[piece.region])
    return of_cells + contact_stiffness(mesh, piece) if len(mesh.twinned) else of_cells


def _clamped_solver(stiffness: Sparse, clamped_nodes: Array) -> Solver:
    """The solver of K u = f, with u = 0 at the clamped nodes."""
    is_free = np.ones((stiffness.shape[0] // 3, 3), dtype=bool)
    is_free[clamped_nodes] = False
    free = np.flatnonzero(is_free)
    solve_free = factorize(stiffness[free][:, free], block=3)

    def solve(forces: Array) -> Array:
        displacements = np.zeros(forces.shape)
        displacements[free] = solve_free(forces[free])
        return displacements

    return solve
