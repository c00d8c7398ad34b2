"""A model's intact rotor, with a port for each crack and for a bow."""

from dataclasses import replace

import numpy as np

from fesolve.analysis.readings import stations
from fesolve.arrays import Array
from fesolve.beam.breathing import crack_law
from fesolve.beam.structure import beam_structure
from fesolve.errors import InputError, OutOfReach
from fesolve.lumped.shravankumar import laval_crack
from fesolve.model.geometry import section_at
from fesolve.models import RotorModel
from fesolve.system.breathing import Kink
from fesolve.system.pencil import Supported
from fesolve.system.ports import Ported
from fesolve.system.system import reduce

MODES, MOST_CRACKS = 12, 20


def ported_rotor(
    model: RotorModel, up_to: float, speed: float = 0.0, held_open: bool = False, bow: complex = 0
) -> Ported:
    """Good to `up_to` rad/s near `speed`. The `bow` is x + iy at the probe in m, at slow roll."""
    if len(model.case.open_cracks) > MOST_CRACKS:
        raise InputError(f"at most {MOST_CRACKS} cracks can breathe. Remove some.", "crack")
    if model.case.lumped:
        rotor = _laval(model, bool(bow))
    elif model.name == "beam":
        rotor = _beam(model, up_to, speed, held_open, bool(bow))
    else:
        raise OutOfReach("only the beam and a [lumped] rotor breathe. Use --model beam.", "model")
    return _bowed(rotor, bow) if bow else rotor


def _beam(model: RotorModel, up_to: float, speed: float, held_open: bool, bowed: bool) -> Ported:
    case = model.case
    laws = [crack_law(case, i, held_open) for i in case.open_cracks]
    z = [crack.position for crack in case.open_cracks.values()] + [case.length / 2] * bowed
    structure = beam_structure(case, hinged=False)
    assert structure.jumps is not None
    jumps = structure.jumps(np.array(z))
    system = reduce(
        Supported(case, structure, speed),
        MODES,
        model.liquid(),
        up_to=up_to,
        spinning=True,
        forces=jumps.loads.T.toarray(),
    )
    loads = jumps.loads @ system.basis
    return Ported(
        system=system,
        forces=loads.T,
        loads=loads,
        stiffness=jumps.stiffness,
        preload=np.zeros(6 * len(z)),
        laws=laws,
        angles=np.array([crack.angle for crack in case.open_cracks.values()]),
        loss=np.array([section_at(case, at).material.loss_factor for at in z]),
        added_motion=jumps.sections,
    )


def _laval(model: RotorModel, bowed: bool) -> Ported:
    """Its crack reads the disc's motion and gives back a force."""
    case = model.case
    system = reduce(Supported(case, model.structure(cracked=False)), 4, spinning=True)
    count = len(case.open_cracks) + bowed
    loads = np.tile(system.sections([0.0])[0], (count, 1))
    return Ported(
        system=system,
        forces=loads.T,
        loads=loads,
        stiffness=np.zeros((6 * count,) * 2),
        preload=np.zeros(6 * count),
        laws=[laval_crack(case) for _ in case.open_cracks],
        angles=np.array([crack.angle for crack in case.open_cracks.values()]),
        loss=np.zeros(count),
        added_motion=lambda z: np.zeros((len(z), 6, 6 * count)),
    )


def _bowed(rotor: Ported, bow: complex) -> Ported:
    """The last port takes a kink in the middle of the shaft, or a Laval rotor's force k b."""
    system, jumps = rotor.system, np.zeros(len(rotor.preload))
    jumps[-6 if system.case.lumped else -2] = 1
    held, q = slice(system.rigid, None), np.zeros(len(system.mass))
    q[held] = np.linalg.solve(system.matrices()[0][held, held], (rotor.forces @ jumps)[held])
    z = [stations(system.case)[0], *np.linspace(0, system.case.length, 9)]
    moved: Array = rotor.sections(z)[:, 0] @ np.concatenate([q, jumps])
    if abs(moved[0]) < 0.01 * np.abs(moved).max():
        raise InputError("would not show at the probe, which stands at a support. Move it.", "bow")
    kink = Kink(jumps[-6:] * abs(bow) / moved[0])
    return replace(rotor, laws=[*rotor.laws, kink], angles=np.append(rotor.angles, np.angle(bow)))
