"""A model's intact rotor, with a port for each crack and for a bow."""

from dataclasses import replace

import numpy as np

from fesolve.analysis.periodic.readings import stations
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.fracture.breathing import Kink
from fesolve.models.protocol import Model
from fesolve.reduction.ports import Ported
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported

MODES, MOST_CRACKS = 12, 20


def ported_rotor(
    model: Model, up_to: float, speed: float = 0.0, held_open: bool = False, bow: complex = 0
) -> Ported:
    """Good to `up_to` rad/s near `speed`. The `bow` is x + iy at the probe in m, at slow roll."""
    if len(model.case.open_cracks) > MOST_CRACKS:
        raise InputError(f"at most {MOST_CRACKS} cracks can breathe. Remove some.", "crack")
    case = model.case
    ports = model.crack_ports(up_to, held_open, bool(bow))
    system = reduce(
        Supported(case, ports.structure, speed),
        MODES,
        model.liquid,
        up_to=up_to,
        spinning=True,
        forces=ports.jumps.loads.T.toarray(),
    )
    loads = ports.jumps.loads @ system.basis
    rotor = Ported(
        system=system,
        forces=loads.T,
        loads=loads,
        stiffness=ports.jumps.stiffness,
        preload=np.zeros(len(loads)),
        laws=ports.laws,
        angles=np.array([crack.angle for crack in case.open_cracks.values()]),
        loss=ports.loss_factors,
        added_motion=ports.jumps.sections,
    )
    return _bowed(rotor, bow, ports.bow_motion) if bow else rotor


def _bowed(rotor: Ported, bow: complex, motion: int) -> Ported:
    """The last port takes a kink in the middle of the shaft, or a Laval rotor's force k b."""
    system, jumps = rotor.system, np.zeros(len(rotor.preload))
    jumps[motion - 6] = 1
    held, q = slice(system.rigid, None), np.zeros(len(system.mass))
    q[held] = np.linalg.solve(system.matrices()[0][held, held], (rotor.forces @ jumps)[held])
    z = [stations(system.case)[0], *np.linspace(0, system.case.length, 9)]
    moved: Array = rotor.sections(z)[:, 0] @ np.concatenate([q, jumps])
    if abs(moved[0]) < 0.01 * np.abs(moved).max():
        raise InputError("would not show at the probe, which stands at a support. Move it.", "bow")
    kink = Kink(jumps[-6:] * abs(bow) / moved[0])
    return replace(rotor, laws=[*rotor.laws, kink], angles=np.append(rotor.angles, np.angle(bow)))
