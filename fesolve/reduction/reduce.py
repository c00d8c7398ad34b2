"""From a full-size structure to a small system, by the method of Rayleigh and Ritz.

The basis is the undamped modes, and the static shapes under every force that those modes leave
out: the loads, the bearings, the drag, the loss and the spin.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.bearings import bearings
from fesolve.elements.liquid.impedance import Liquid
from fesolve.errors import InputError
from fesolve.reduction.loads import Loads, assemble_loads, no_loads
from fesolve.reduction.pencil import Pencil
from fesolve.reduction.projection import project
from fesolve.reduction.subspace import Subspace
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System
from fesolve.structure import Spin

MOST_MODES = 200
MODES_PAST_RANGE = 2
RANGE_MARGIN = 1.5  # a response is solved on the modes up to this many times its range
# A static shape is added if leaving it out would change some ω² by this part.
LEAST_DRAG_EFFECT = 1e-7
LEAST_SPIN_EFFECT = 1e-4
# How many terms of the series in ω² are kept for the response to a load or a bearing.
LOAD_MOMENTS = 3


def reduce(
    supported: Supported,
    count: int,
    liquid: Liquid | None = None,
    *,
    acoustic: bool = True,
    up_to: float = 0.0,
    start: Array | None = None,
    loaded: bool = True,
    spinning: bool = False,
    forces: Array | None = None,
) -> System:
    """Reduce a supported structure to its lowest modes, with static corrections.

    Args:
        supported: The structure on its supports.
        count: How many modes to converge at least.
        liquid: The liquid's force on the wall.
        acoustic: Whether to include the structure's own cavity, if it has one.
        up_to: All modes below this frequency in rad/s are converged too.
        start: Motions of the structure that are near the modes, in columns.
        loaded: Whether the system carries the case's loads.
        spinning: Whether it must serve at any speed, and not only at rest.
        forces: Further forces on the structure whose static response must be exact, in columns.

    Raises:
        InputError: If more than MOST_MODES lie below `up_to`.
        SolverError: If the modes do not converge.
    """
    structure = supported.structure
    space = Subspace(Pencil(supported, liquid, acoustic))
    omega = _converge_modes(space, count, up_to, start)
    loads = assemble_loads(supported.case, structure) if loaded else no_loads(structure.size)
    spin = structure.spin(supported.solve_unshifted) if spinning else None
    if liquid:
        _add_drag_shapes(space, omega, liquid)
    _add_loss_shapes(space, len(omega))
    if spin:
        _add_spin_shapes(space, omega, spin)
    _add_load_shapes(space, loads)
    if forces is not None:
        space.add_responses(space.pencil.pad(forces), moments=1)
    basis = space.final_basis(converged=len(omega))
    pencil = space.pencil
    del space  # its vectors are as large as the projection's own
    return project(pencil, basis, loads, liquid, spin)


def _converge_modes(space: Subspace, asked: int, up_to: float, start: Array | None) -> Array:
    """Converge the `asked` modes and all below `up_to`. Returns their ω in rad/s."""
    count = asked
    omega = space.converge(count, None if start is None else space.pencil.pad(start))
    while len(omega) == count and omega[-1] < up_to:
        if count >= MOST_MODES:
            highest_hz = omega[-1] / (2 * np.pi) / RANGE_MARGIN
            raise InputError(
                f"more than {MOST_MODES} modes lie in or just above the range. Lower it to "
                f"{highest_hz:.4g} Hz.",
                "harmonic.stop",
            )
        count = min(2 * count, MOST_MODES)
        omega = space.converge(count)
    if count == asked:
        return omega
    needed = max(asked, int((omega < up_to).sum()) + MODES_PAST_RANGE)
    space.keep_first(needed + MODES_PAST_RANGE)
    return omega[:needed]


def _add_drag_shapes(space: Subspace, omega: Array, liquid: Liquid) -> None:
    """The drag on each mode bends the rotor a little out of that mode's shape."""
    pencil = space.pencil
    if liquid.drag is None or pencil.wall is None:
        return
    wall_motions = pencil.wall @ space.motions(len(omega))
    drags = [own * liquid.drag.force(1j * own, wall) for own, wall in zip(omega, wall_motions.T)]
    forces = pencil.wall.T @ np.column_stack(drags)
    space.add_main_responses(pencil.pad(forces), LEAST_DRAG_EFFECT)


def _add_loss_shapes(space: Subspace, count: int) -> None:
    """So does the loss, unless it is in proportion to the whole stiffness."""
    case = space.pencil.supported.case
    loss = space.pencil.structure.loss
    materials = [part.material or case.material for part in case.shaft]
    materials += [part.material or case.material for part in case.discs]
    is_uneven = len({material.loss_factor for material in materials}) > 1
    if is_uneven or (bearings(case) and loss.nnz):
        space.add_responses(space.pencil.pad(loss @ space.motions(count)), moments=1)


def _add_spin_shapes(space: Subspace, omega: Array, spin: Spin) -> None:
    """Spin couples each mode, rigid ones too, to higher ones."""
    pencil = space.pencil
    rigid = pencil.split(space.rigid)[0]
    modes = np.hstack([rigid, space.motions(len(omega))])
    frequencies = np.append(np.full(rigid.shape[1], np.sqrt(pencil.shift)), omega)
    # The modes have unit energy, so at the highest one's speed these forces give errors in ω².
    scale = frequencies * omega[-1]
    forces = np.hstack([spin.coriolis @ modes * scale, spin.centrifugal @ modes * scale])
    space.add_main_responses(pencil.pad(forces), LEAST_SPIN_EFFECT)


def _add_load_shapes(space: Subspace, loads: Loads) -> None:
    """The loads, and each force of a bearing or a pedestal that the modes hold only in part."""
    pencil = space.pencil
    pedestals = pencil.pedestals
    forces = []
    for bearing, seat in zip(bearings(pencil.supported.case), pedestals.seats):
        motions = bearing.changing_motions
        if motions:
            force = pencil.pad(bearing.motions(pencil.structure)[motions].T.toarray())
            pencil.pedestal_part(force)[:] = -seat[motions].T
            forces.append(force)
    on_pedestals = np.zeros((pencil.size, pedestals.size))
    pencil.pedestal_part(on_pedestals)[:] = np.eye(pedestals.size)
    forces += [on_pedestals[:, pedestals.damping > 0], pencil.pad(loads.columns())]
    space.add_responses(np.hstack(forces), LOAD_MOMENTS)
