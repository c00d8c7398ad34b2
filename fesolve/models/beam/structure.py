"""The beam rotor, with six unknowns at each node, as matrices."""

import functools
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.compliance import crack_compliance
from fesolve.geometry.cracks import cuts
from fesolve.geometry.inertia import Body, disc_body, notch_body
from fesolve.models.beam.elements import Elements
from fesolve.models.beam.flexibility import NO_HINGES, Hinges, Pieces
from fesolve.models.beam.inertia import Inertia
from fesolve.models.beam.motions import transposed
from fesolve.models.beam.nodes import place_nodes
from fesolve.models.beam.slabs import Slabs
from fesolve.models.beam.steps import step_hinges
from fesolve.structure import Jumps, PlaneSections, Structure, rotation, transport


@dataclass(frozen=True, eq=False)
class Plan:
    """What the cracked and the intact rotor share."""

    slabs: Slabs
    nodes: Array
    steps: Hinges

    def elements(self, cracks: Hinges = NO_HINGES) -> Elements:
        """The elements, with hinges at these `cracks`."""
        return Elements(Pieces(self.slabs, self.nodes, self.steps + cracks))


@functools.lru_cache(maxsize=1)
def _plan(case: Case, modes: int) -> Plan:
    slabs = Slabs(case)
    steps = step_hinges(slabs) if case.beam.step_compliance else NO_HINGES
    return Plan(slabs, place_nodes(case, slabs, modes), steps)


def crack_hinges(case: Case) -> Hinges:
    """The open cracks, with their compliances turned from their own axes to x and y."""
    cracks = case.open_cracks
    if not cracks:
        return NO_HINGES
    turns = rotation(np.array([crack.angle for crack in cracks.values()]))
    in_own_axes = np.array([crack_compliance(case, index) for index in cracks])
    positions = np.array([crack.position for crack in cracks.values()])
    return Hinges(positions, turns @ in_own_axes @ transposed(turns))


def beam_structure(
    case: Case, cracked: bool = True, modes: int = 0, hinged: bool = True
) -> Structure:
    """The free rotor's matrices.

    Args:
        case: The rotor.
        cracked: Whether the cracks are there, or left out.
        modes: How many modes the elements must resolve.
        hinged: Whether the cracks add their flexibility. If not, they only take their mass away,
            and are left to act as jumps.
    """
    plan = _plan(case, modes)
    elements = plan.elements(crack_hinges(case) if cracked and hinged else NO_HINGES)
    # Nahvi and Silani's crack changes its element's stiffness and not its mass. That is an error
    # on few elements, but it is their model.
    moving = plan.elements() if case.beam.crack_compliance == "nahvi-silani" else elements
    inertia = Inertia(elements, moving, _rigid_bodies(case, cracked), case.beam.rotary_inertia)
    stiffness = elements.stiffness()
    loss_factors = plan.slabs.loss_factors
    return Structure(
        stiffness=stiffness,
        mass=inertia.mass(),
        loss=elements.loss() if len(loss_factors) > 1 else loss_factors[0] * stiffness,
        rigid_motions=transport(plan.nodes).reshape(-1, 6),
        sections=elements.sections,
        labels=np.arange(elements.size),
        spin=lambda _: inertia.spin(),
        clamps=_clamped_unknowns(case, plan.nodes),
        deformation=PlaneSections(case, elements.sections, [d for d in case.disc if d.rigid]),
    )


def _rigid_bodies(case: Case, cracked: bool) -> list[Body]:
    """The rigid discs and, as negative masses, what the notches take away."""
    bodies = [disc_body(case, disc) for disc in case.disc if disc.rigid]
    if cracked:
        bodies += [notch_body(cut) for cut in cuts(case).values() if cut.crack.is_notch]
    return bodies


def _clamped_unknowns(case: Case, nodes: Array) -> dict[float, Array]:
    """The six unknowns that each clamp holds, by its z, if it stands at a node."""
    node_at = {z: index for index, z in enumerate(nodes.tolist())}
    return {
        support.position: 6 * node_at[support.position] + np.arange(6)
        for support in case.support
        if support.kind == "clamped" and support.position in node_at
    }


def beam_jumps(case: Case, z: Array, modes: int = 0) -> Jumps:
    """How the beam without its cracks' hinges takes a jump in motion at each z.

    A jump d at z deforms its element by −T(b − z) d, where b is the element's end. The loads on
    the section at z are T(b − z)ᵀ P, with P the loads at b.

    Args:
        case: The rotor.
        z: The places of the jumps, in m.
        modes: As given to `beam_structure`, so that the nodes are the same.
    """
    elements = _plan(case, modes).elements()
    element = elements.pieces.element_at(z)
    arms = elements.pieces.to_end(z)
    # The 6 × 6 from each jump to the loads at each other one: (z, z, 6, 6).
    blocks = (transposed(arms) @ elements.end_stiffness[element])[:, None] @ arms
    blocks[element[:, None] != element] = 0
    return Jumps(
        loads=elements.rows(element, transposed(arms) @ elements.end_loads[element]),
        stiffness=np.swapaxes(blocks, 1, 2).reshape(6 * len(z), 6 * len(z)),
        sections=lambda at: elements.jump_shapes(at, z),
    )
