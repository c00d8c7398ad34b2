"""The beam rotor, with six unknowns at each node, as matrices."""

import functools

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fracture.compliance import crack_compliance
from fesolve.geometry import section_at
from fesolve.geometry.cracks import cuts
from fesolve.geometry.inertia import disc_body, notch_body
from fesolve.models.beam.elements import Elements, transposed
from fesolve.models.beam.profile import Profile
from fesolve.structure import (
    TURN,
    Jumps,
    Solver,
    Spin,
    Structure,
    inertia_block,
    rotation,
    spin_blocks,
    transport,
)

USUAL_ELEMENTS = 40


def place_nodes(case: Case, profile: Profile, modes: int = 0) -> Array:
    """Nodes at supports, discs, steps and loads. Cracks get none, so results vary smoothly with them."""
    count = case.beam.elements or max(USUAL_ELEMENTS, 4 * modes)
    loads = case.positions("disc", "force", "moment", "unbalance")
    keys = np.array([0, case.length])
    # An element far shorter than its neighbours would cost digits, and a step needs no node.
    for wanted in (case.positions("support"), loads, profile.edges):
        for z in wanted:
            if np.abs(keys - z).min() > case.length / max(count, USUAL_ELEMENTS) / 30:
                keys = np.append(keys, z)
    keys.sort()
    lengths = np.diff(keys)
    shares = np.maximum(np.floor(count * lengths / case.length), 1).astype(int)
    while shares.sum() < count or (
        not case.beam.elements and (lengths / shares).max() > 1.5 * case.length / count
    ):
        shares[np.argmax(lengths / shares)] += 1
    inner = [a + (b - a) * np.arange(n) / n for a, b, n in zip(keys, keys[1:], shares)]
    return np.append(np.concatenate(inner), case.length)


@functools.lru_cache(maxsize=1)
def _plan(case: Case, modes: int) -> tuple[Profile, Array, tuple[Array, Array]]:
    """What the cracked and the intact rotor share."""
    profile = Profile(case)
    return profile, place_nodes(case, profile, modes), profile.steps()


def beam_structure(
    case: Case, cracked: bool = True, modes: int = 0, hinged: bool = True
) -> Structure:
    """Unless they are `hinged`, cracks only take away their mass, and are left to act as jumps."""
    (profile, nodes, steps), cracks = _plan(case, modes), case.open_cracks
    z, compliances = steps
    if cracked and hinged and cracks:
        turns = rotation(np.array([crack.angle for crack in cracks.values()]))
        own = np.array([crack_compliance(case, i) for i in cracks])
        z = np.append(z, [crack.position for crack in cracks.values()])
        compliances = np.concatenate([compliances, turns @ own @ transposed(turns)])
    elements = Elements(profile, nodes, (z, compliances))

    bodies = [disc_body(case, disc) for disc in case.disc if disc.rigid]
    bodies += [notch_body(cut) for cut in cuts(case).values() if cracked and cut.crack.is_notch]
    at, per_slice = elements.slices()
    inertias = np.concatenate(
        [
            per_slice[:, :, None] * np.eye(6),
            np.reshape([inertia_block(b) for b in bodies], (-1, 6, 6)),
        ]
    )
    # The paper's crack changes its element's stiffness and not its mass, an error on few elements.
    as_printed = case.beam.crack_compliance == "nahvi-silani"
    moving = Elements(profile, nodes, steps) if as_printed else elements
    element, N = moving.shapes(np.append(at, [body.centre for body in bodies]))

    def integrate(blocks: Array, more: Array | float = 0.0) -> Sparse:
        return elements.assemble(elements.gather(transposed(N) @ blocks @ N, element) + more)

    def spin(_: Solver) -> Spin:
        spinning = inertias.copy()
        spinning[: len(at), 5, 5] *= case.beam.rotary_inertia  # else no gyroscopic moment either
        blocks = spin_blocks(spinning)
        turn = sparse.kron(sparse.eye_array(len(nodes)), TURN, format="csr")
        return Spin(
            integrate(blocks.coriolis),
            integrate(blocks.centrifugal),
            integrate(blocks.gyroscopic),
            turn,
        )

    # Rods converge twice as fast with the mean of the consistent and the lumped mass.
    along = elements.gather(per_slice * [0, 0, 1, 0, 0, 1] / 12, element[: len(at)])
    rods = transposed(elements.stretch) @ (along[..., None] * elements.stretch)
    stiffness = elements.stiffness()
    node_of = {z: i for i, z in enumerate(nodes.tolist())}
    return Structure(
        stiffness=stiffness,
        mass=integrate(inertias, rods),
        loss=elements.loss()
        if len(profile.loss_factors) > 1
        else profile.loss_factors[0] * stiffness,
        rigid_motions=transport(nodes).reshape(-1, 6),
        sections=elements.sections,
        labels=np.arange(elements.size),
        spin=spin,
        clamps={
            s.position: 6 * node_of[s.position] + np.arange(6)
            for s in case.support
            if s.kind == "clamped" and s.position in node_of
        },
        bodies=tuple(
            (disc.position, disc.span, 1.001 * section_at(case, disc.position).outer)
            for disc in case.disc
            if disc.rigid and disc.width
        ),
    )


def beam_jumps(case: Case, z: Array, modes: int = 0) -> Jumps:
    """How the beam without its cracks' hinges takes a jump at each z in m."""
    elements = Elements(*_plan(case, modes))
    element, arms = elements.element(z), elements.to_end(z)
    together = (element[:, None] == element)[..., None, None]
    own = together * (transposed(arms) @ elements.end_stiffness[element])[:, None] @ arms
    return Jumps(
        loads=elements.rows(element, transposed(arms) @ elements.end_loads[element]),
        stiffness=np.swapaxes(own, 1, 2).reshape(6 * len(z), 6 * len(z)),
        sections=lambda at: elements.shapes(at, z)[1],
    )
