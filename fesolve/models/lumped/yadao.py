"""The lumped rotors of Yadao 2016: overhung, and between two supports.

Both are uniform Euler-Bernoulli shafts that move in a few given shapes in each plane, with
strip theory for the cracks and the liquid. They have no axial or twisting motion.
"""

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.strip_compliance import strip_compliance
from fesolve.geometry import Section
from fesolve.geometry.cracks import cuts
from fesolve.models.lumped.overhung import is_overhung, overhung_rotor
from fesolve.models.lumped.plane import Hinge, ShapeModel
from fesolve.models.lumped.two_supports import rotor_between_supports
from fesolve.structure import ABOUT_X, ABOUT_Y, ALONG_X, ALONG_Y, PlaneSections, Structure, spin_of

QUARTER_TURN = np.array([[0, -1], [1, 0]])  # about z, from the x plane to the y plane


def lumped_structure(case: Case, cracked: bool = True) -> Structure:
    """The matrices of whichever of the two rotors fits the case.

    Raises:
        OutOfReach: If neither fits.
    """
    for table in ("seal", "coupling"):
        if getattr(case, table):
            raise OutOfReach("the lumped models have none. Use the beam.", table)
    section = _uniform_section(case)
    _require_lateral_loads(case)
    hinges = _hinges(case) if cracked else []
    if is_overhung(case):
        return _in_two_planes(case, overhung_rotor(case, section, hinges), section)
    held_at = sorted(support.position for support in case.support if not support.is_bearing)
    if held_at == [0, case.length] and len(case.support) == 2:
        return _in_two_planes(case, rotor_between_supports(case, section, hinges), section)
    raise OutOfReach(
        "the lumped models need one clamped end, or a clamp or pin at each end and nothing "
        "between. Use the beam or the solid.",
        "support",
    )


def _uniform_section(case: Case) -> Section:
    """The shaft's one section. A rotor that has more than one, or a fit, is refused."""
    for table in ("sleeve", "keyway", "hole"):
        if getattr(case, table):
            raise OutOfReach("the lumped models need one section throughout. Use the beam.", table)
    for index, disc in enumerate(case.disc):
        if disc.fit == "shrunk":
            raise OutOfReach("the lumped models have no fits. Use the beam.", f"disc.{index}.fit")
    sections = set()
    for ring in geometry.shaft_rings(case):
        sections.add((ring.radii(ring.z0), ring.material))
        sections.add((ring.radii(ring.z1), ring.material))
    if len(sections) > 1:
        raise OutOfReach("the lumped models need one section throughout. Use the beam.", "shaft")
    return geometry.section_at(case, 0.0)


def _require_lateral_loads(case: Case) -> None:
    """Refuse a force or a moment along the axis, since these rotors only bend."""
    for table in ("force", "moment"):
        for index, load in enumerate(getattr(case, table)):
            if load.direction == "z":
                raise OutOfReach("the lumped models only bend. Use the beam.", f"{table}.{index}")


def _hinges(case: Case) -> list[Hinge]:
    """The cracks by strip theory, turned from their own axes to x and y."""
    for index, crack in case.open_cracks.items():
        if crack.compliance:
            raise OutOfReach("only the beam takes a compliance. Give a depth.", f"crack.{index}")
    hinges = []
    for index, cut in cuts(case).items():
        compliance = strip_compliance(cut, index)
        weak_and_strong = np.diag([compliance[ABOUT_Y, ABOUT_Y], compliance[ABOUT_X, ABOUT_X]])
        turn = np.cos(cut.crack.angle) * np.eye(2) + np.sin(cut.crack.angle) * QUARTER_TURN
        hinges.append(Hinge(cut.crack.position, turn @ weak_and_strong @ turn.T))
    return hinges


def _in_two_planes(case: Case, rotor: ShapeModel, section: Section) -> Structure:
    """The structure whose unknowns are the shapes along x, then those along y."""
    count = len(rotor.mass)
    x_plane = slice(0, count)
    y_plane = slice(count, 2 * count)

    def sections(z: Array) -> Sparse:
        values, slopes, *_ = rotor.shapes(z)
        # A slope along x is a turn about y, and one along y is minus a turn about x.
        rows = np.zeros((len(z), 6, 2 * count))
        rows[:, ALONG_X, x_plane] = values
        rows[:, ABOUT_Y, x_plane] = slopes
        rows[:, ALONG_Y, y_plane] = values
        rows[:, ABOUT_X, y_plane] = -slopes
        return sparse.csr_array(rows.reshape(-1, 2 * count))

    rigid_motions = np.zeros((2 * count, 6))
    rigid_motions[x_plane, ALONG_X] = rotor.shift
    rigid_motions[x_plane, ABOUT_Y] = rotor.tilt
    rigid_motions[y_plane, ALONG_Y] = rotor.shift
    rigid_motions[y_plane, ABOUT_X] = -rotor.tilt

    mass = np.kron(np.eye(2), rotor.mass)
    gyroscopic = np.kron(-QUARTER_TURN, rotor.polar)
    turn = np.kron(QUARTER_TURN, np.eye(count))
    # The stiffness spans both planes already, since a crack couples them.
    return Structure(
        stiffness=sparse.csr_array(rotor.stiffness),
        mass=sparse.csr_array(mass),
        loss=sparse.csr_array(section.material.loss_factor * rotor.stiffness),
        spin=lambda _: spin_of(mass, gyroscopic, turn),
        rigid_motions=rigid_motions,
        sections=sections,
        deformation=PlaneSections(case, sections),
    )
