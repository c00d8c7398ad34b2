"""A model's intact rotor, with a port for each crack and for a bow.

A port is a section across which the six motions may jump, by a law of the six loads on it.
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.periodic.readings import stations
from fesolve.errors import InputError
from fesolve.fracture.breathing import Kink
from fesolve.models.protocol import Model
from fesolve.reduction.ports import Ported
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import ALONG_X

FEWEST_MODES = 12
MOST_CRACKS = 20
VISIBLE_BOW = 0.01  # the least runout at the probe, as a part of the largest along the shaft


@dataclass(frozen=True, eq=False)
class PortedModel(Ported):
    """A rotor with ports, and the `model` that it comes from."""

    model: Model


def ported_rotor(
    model: Model, up_to: float, speed: float = 0.0, held_open: bool = False, bow: complex = 0
) -> PortedModel:
    """Reduce a model's intact rotor, keeping its exact static response to jumps at the ports.

    Args:
        model: One whose cracks can breathe.
        up_to: The highest frequency that is wanted, in rad/s.
        speed: The spin in rad/s near which it will be used, for bearings that vary with it.
        held_open: Whether the cracks stay open, whatever their breathing law.
        bow: The runout at the probe at slow roll, as x + iy in m when the shaft's angle is 0.

    Raises:
        InputError: If there are more than MOST_CRACKS, or the probe could not see a bow.
        OutOfReach: If the model's cracks cannot breathe.
    """
    case = model.case
    if len(case.open_cracks) > MOST_CRACKS:
        raise InputError(f"at most {MOST_CRACKS} cracks can breathe. Remove some.", "crack")
    ports = model.crack_ports(up_to, held_open, bowed=bool(bow))
    system = reduce(
        Supported(case, ports.structure, speed),
        FEWEST_MODES,
        model.liquid,
        up_to=up_to,
        spinning=True,
        forces=ports.jumps.loads.T.toarray(),
    )
    loads = ports.jumps.loads @ system.basis
    angles = np.zeros(len(ports.laws))  # a keyway's hinges are in the shaft's own axes
    angles[: len(case.open_cracks)] = [crack.angle for crack in case.open_cracks.values()]
    rotor = PortedModel(
        system=system,
        forces=loads.T,
        loads=loads,
        stiffness=ports.jumps.stiffness,
        preload=np.zeros(len(loads)),
        laws=ports.laws,
        angles=angles,
        loss=ports.loss_factors,
        added_motion=ports.jumps.sections,
        model=model,
    )
    return _bowed(rotor, bow, ports.bow_motion) if bow else rotor


def _bowed(rotor: PortedModel, bow: complex, motion: int) -> PortedModel:
    """Bow the shaft by a fixed jump at its last port.

    Args:
        rotor: The rotor, whose last port has no law yet.
        bow: The runout that the probe is to show, as x + iy in m.
        motion: Which of the port's six motions jumps.
    """
    system = rotor.system
    unit_jump = np.eye(6)[motion]
    jumps = np.zeros(len(rotor.preload))
    jumps[-6:] = unit_jump

    held = slice(system.rigid, None)
    stiffness, _ = system.matrices()
    q = np.zeros(len(system.mass))
    q[held] = np.linalg.solve(stiffness[held, held], (rotor.forces @ jumps)[held])

    probe = stations(system.case)[0]
    z = [probe, *np.linspace(0, system.case.length, 9)]
    runout = rotor.sections(z)[:, ALONG_X] @ np.concatenate([q, jumps])
    if abs(runout[0]) < VISIBLE_BOW * np.abs(runout).max():
        raise InputError("would not show at the probe, which stands at a support. Move it.", "bow")
    kink = Kink(unit_jump * abs(bow) / runout[0])
    return replace(rotor, laws=[*rotor.laws, kink], angles=np.append(rotor.angles, np.angle(bow)))
