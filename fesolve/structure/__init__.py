"""What a model hands on: its full-size matrices, and how to read motions from its unknowns."""

from fesolve.structure.cavity import Cavity
from fesolve.structure.deformation import Deformation, Fields, Grid
from fesolve.structure.kinematics import (
    ABOUT_X,
    ABOUT_Y,
    ABOUT_Z,
    ALONG_X,
    ALONG_Y,
    ALONG_Z,
    TURN,
    WHIRLS,
    Sections,
    carried_by_sections,
    circles,
    inertia_block,
    on_sections,
    rigid_motions,
    rotation,
    transport,
    wedges_of,
)
from fesolve.structure.plane_sections import PlaneSections
from fesolve.structure.solver import Factorize, Solver, factorize_small
from fesolve.structure.spin import RoundSpin, Spin, spin_blocks, spin_of
from fesolve.structure.structure import Jumps, OwnSupports, Structure
