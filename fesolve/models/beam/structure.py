"""The beam rotor, with six unknowns at each node, as matrices."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.cracks import cuts
from fesolve.geometry.inertia import Body, disc_body, notch_body, recess_bodies
from fesolve.models.beam.compliances import NO_HINGES, Hinges
from fesolve.models.beam.couplings import coupling_hinges
from fesolve.models.beam.deformation import BeamDeformation
from fesolve.models.beam.elements import Elements
from fesolve.models.beam.flexibility import Pieces
from fesolve.models.beam.inertia import Inertia
from fesolve.models.beam.joints.place import Joints
from fesolve.models.beam.local import beam_compliance, keyway_hinges
from fesolve.models.beam.motions import transposed
from fesolve.models.beam.nodes import place_nodes
from fesolve.models.beam.prestress import stress_stiffness
from fesolve.models.beam.slabs import Slabs
from fesolve.parts.tables import clamp_positions
from fesolve.structure import Jumps, Structure, rotation, transport


@dataclass(frozen=True, eq=False)
class Plan:
    """What the cracked and the intact rotor share. `recesses` are the keyways and the holes."""

    slabs: Slabs
    joints: Joints
    nodes: Array
    recesses: Hinges

    def elements(self, cracks: Hinges) -> Elements:
        """The elements, with hinges at these `cracks`."""
        hinges = self.joints.hinges + coupling_hinges(self.slabs.case) + self.recesses + cracks
        return Elements(Pieces(self.slabs, self.nodes, hinges, self.joints.stretches))

    @functools.cached_property
    def intact_elements(self) -> Elements:
        """The elements without cracks."""
        return self.elements(NO_HINGES)

    @functools.cached_property
    def intact_inertia(self) -> Inertia:
        """The inertia of those elements and of the rigid discs, less what the recesses take away."""
        case = self.slabs.case
        return Inertia(self.intact_elements, _intact_bodies(case), case.beam.rotary_inertia)


@dataclass(frozen=True, eq=False, kw_only=True)
class BeamStructure(Structure):
    """A beam's matrices, with the parts from which they were built. The error estimate needs those.

    Attributes:
        plan: Its sections, joints and nodes.
        inertia: Its mass, with the elements that carry it.
        cracks: The hinges of its open cracks, in the case's order, or none.
    """

    plan: Plan
    inertia: Inertia
    cracks: Hinges


@functools.lru_cache(maxsize=1)
def sections_and_joints(case: Case) -> tuple[Slabs, Joints]:
    """The rotor's slabs, and its joints with their solutions."""
    slabs = Slabs(case)
    return slabs, Joints(slabs)


@functools.lru_cache(maxsize=1)
def _plan(case: Case, modes: int, up_to: float, hinged: bool) -> Plan:
    slabs, joints = sections_and_joints(case)
    recesses = keyway_hinges(slabs) if hinged else NO_HINGES
    return Plan(slabs, joints, place_nodes(case, slabs, modes, up_to), recesses)


def _crack_hinges(case: Case, slabs: Slabs) -> Hinges:
    """The open cracks, with their compliances turned from their own axes to x and y."""
    cracks = case.open_cracks
    if not cracks:
        return NO_HINGES
    turns = rotation(np.array([crack.angle for crack in cracks.values()]))
    in_own_axes = np.array([beam_compliance(case, index) for index in cracks])
    positions = np.array([crack.position for crack in cracks.values()])
    return Hinges.in_sections(slabs, positions, turns @ in_own_axes @ transposed(turns))


def beam_structure(
    case: Case, cracked: bool = True, modes: int = 0, hinged: bool = True, up_to: float = 0.0
) -> BeamStructure:
    """The free rotor's matrices.

    Args:
        case: The rotor.
        cracked: Whether the cracks are there, or left out.
        modes: How many modes the elements must resolve.
        hinged: Whether the cracks, keyways and holes add their flexibility. If not, they only take
            their mass away, and are left to act as jumps.
        up_to: The highest frequency that the elements must resolve, in rad/s.
    """
    plan = _plan(case, modes, up_to, hinged)
    cracks = _crack_hinges(case, plan.slabs) if cracked and hinged else NO_HINGES
    elements = plan.elements(cracks) if len(cracks.positions) else plan.intact_elements
    if cracked and case.open_cracks:
        inertia = _cracked_inertia(plan, elements)
    else:
        inertia = plan.intact_inertia
    stiffness = elements.stiffness()
    loss_factors = plan.slabs.loss_factors
    return BeamStructure(
        stiffness=stiffness,
        mass=inertia.mass(plan.intact_inertia),
        loss=elements.loss() if len(loss_factors) > 1 else loss_factors[0] * stiffness,
        rigid_motions=transport(plan.nodes).reshape(-1, 6),
        sections=elements.sections,
        labels=np.arange(elements.size),
        spin=lambda _: inertia.spin(),
        clamps=_clamped_unknowns(case, plan.nodes),
        deformation=BeamDeformation(plan.slabs, elements.sections),
        stress_stiffness=functools.partial(stress_stiffness, inertia),
        plan=plan,
        inertia=inertia,
        cracks=cracks,
    )


def _intact_bodies(case: Case) -> list[Body]:
    """The rigid discs, and the metal that keyways and holes remove, as bodies of negative mass."""
    missing = recess_bodies(case)
    if not case.beam.rotary_inertia:  # the slices have none to lose
        missing = [replace(body, diametral=0.0) for body in missing]
    return [disc_body(case, disc) for disc in case.discs if disc.rigid] + missing


def _cracked_inertia(plan: Plan, elements: Elements) -> Inertia:
    """The inertia of the cracked `elements` and the rigid discs, less what the notches take away."""
    case = plan.slabs.case
    notches = [notch_body(cut) for cut in cuts(case).values() if cut.shape.removes_metal]
    # Nahvi and Silani's crack changes its element's stiffness and not its mass. That is an error
    # on few elements, but it is their model.
    moving = plan.intact_elements if case.beam.crack_compliance == "nahvi-silani" else elements
    return Inertia(moving, _intact_bodies(case) + notches, case.beam.rotary_inertia)


def _clamped_unknowns(case: Case, nodes: Array) -> dict[float, Array]:
    """The six unknowns that each clamp holds, by its z, if it stands at a node."""
    node_at = {z: index for index, z in enumerate(nodes.tolist())}
    return {z: 6 * node_at[z] + np.arange(6) for z in clamp_positions(case) if z in node_at}


def beam_jumps(
    case: Case, z: Array, modes: int = 0, up_to: float = 0.0, hinged: bool = True
) -> Jumps:
    """How the beam without its cracks' hinges takes a jump in motion at each z.

    A jump d at z deforms its element by −T(b − z) d, where b is the element's end. The loads on
    the section at z are T(b − z)ᵀ P, with P the loads at b.

    Args:
        case: The rotor.
        z: The places of the jumps, in m.
        modes: As given to `beam_structure`, so that the nodes are the same.
        up_to: Likewise.
        hinged: Likewise.
    """
    elements = _plan(case, modes, up_to, hinged).intact_elements
    element = elements.pieces.element_at(z)
    arms = elements.pieces.to_end(z)
    # The 6 × 6 from each jump to the loads at each other one: (z, z, 6, 6). While the nodes are
    # held, jumps in different elements do not act on each other.
    blocks = (transposed(arms) @ elements.end_stiffness[element])[:, None] @ arms
    blocks[element[:, None] != element] = 0
    return Jumps(
        loads=elements.rows(element, transposed(arms) @ elements.end_loads[element]),
        stiffness=np.swapaxes(blocks, 1, 2).reshape(6 * len(z), 6 * len(z)),
        sections=lambda at: elements.jump_shapes(at, z),
    )
