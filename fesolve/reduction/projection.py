"""The matrices of a pencil on a basis V: each A becomes Vᵀ A V."""

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.reduction.acoustics import Acoustics
from fesolve.reduction.loads import Loads
from fesolve.reduction.pencil import Pencil
from fesolve.reduction.subspace import Basis
from fesolve.reduction.system import FixedAxes, Pressure, System
from fesolve.structure import RoundSpin, Spin, Structure


def project(
    pencil: Pencil, basis: Basis, loads: Loads, liquid: Liquid | None, spin: Spin | None
) -> System:
    """The system of a `pencil` with these `loads`, this `liquid` and this `spin` on a `basis`."""
    structure = pencil.structure
    u, p = pencil.split(basis.vectors)
    y = pencil.pedestal_part(basis.vectors)
    elastic_forces = structure.stiffness @ u
    pressure = _pressure(pencil.acoustics, u, p) if pencil.acoustics else None

    squeezed = pencil.squeeze @ u
    stiffness = u.T @ elastic_forces + np.outer(squeezed, squeezed)
    if pressure:
        stiffness += pressure.energy

    loss = _on(u, structure.loss)
    loss[: basis.rigid] = 0  # it holds only rounding errors there
    loss[:, : basis.rigid] = 0

    wall = None
    inertia = None
    drag = None
    if liquid and pencil.wall is not None:
        wall = pencil.wall @ u
        inertia = liquid.inertia.on(wall)
        drag = liquid.drag.on(wall) if liquid.drag else None

    return System(
        case=pencil.supported.case,
        structure=structure,
        basis=u,
        pedestal_motions=y,
        rigid=basis.rigid,
        converged=basis.converged,
        shift=pencil.shift,
        mass=np.diag(basis.masses),
        dry_mass=_on(u, structure.mass) + y.T @ (pencil.pedestals.mass[:, None] * y),
        stiffness=(stiffness + stiffness.T) / 2,
        loss=loss,
        damping=_own_damping(structure, u),
        loads=loads.on(u),
        liquid=liquid,
        wall=wall,
        drag=drag,
        pressure=pressure,
        reactions=_reactions(pencil, basis.vectors, elastic_forces, loads),
        spin=_turning_axes(spin, u, inertia) if spin else None,
        fixed_axes=_fixed_axes(spin, structure, u) if isinstance(spin, RoundSpin) else None,
    )


def _on(basis: Array, matrix: Sparse) -> Array:
    return basis.T @ (matrix @ basis)


def _pressure(acoustics: Acoustics, u: Array, p: Array) -> Pressure:
    cavity = acoustics.cavity
    return Pressure(
        flow=acoustics.flow(u, p),
        mean=np.outer(cavity.uniform, acoustics.mean_pressure(u)),
        energy=p.T @ acoustics.stiffness(p),
        samples=cavity.samples @ p if p.size else p,
    )


def _own_damping(structure: Structure, u: Array) -> Array:
    """The C and the C J of supports that are part of the structure."""
    own = structure.own_supports
    if own is None:
        return np.zeros((2, u.shape[1], u.shape[1]))
    return np.array([_on(u, own.damping), _on(u, own.turned_damping)])


def _reactions(pencil: Pencil, vectors: Array, elastic_forces: Array, loads: Loads) -> Array:
    """The reactions to K u for each coordinate, and then to the steady load."""
    supported = pencil.supported
    if supported.springs is not None:
        u, _ = pencil.split(vectors)
        elastic_forces = elastic_forces + supported.springs @ u
        if pencil.pedestals.size:
            drawn = supported.pull.T @ u / supported.pedestal_stiffness[:, None]
            elastic_forces -= supported.pull @ (pencil.pedestal_part(vectors) - drawn)
    per_coordinate = supported.constraints.reactions(elastic_forces)
    of_the_load = supported.constraints.reactions(-loads.steady[:, None])
    return np.concatenate([per_coordinate, of_the_load], axis=2)


def _turning_axes(spin: Spin, u: Array, inertia: Impedance | None) -> Spin:
    """The rotor's spin, and that of a liquid's added mass M.

    The liquid stands still, so from the shaft its force is M (s + ΩJ)² and not M s². That is
    M s² + 2 M J s Ω + M J² Ω², and `Impedance.turning(s, speed)` gives it. So at Ω = 1 its part
    that is odd in s is the Coriolis matrix, and its value at s = 0 the centrifugal one.
    """
    coriolis = _on(u, spin.coriolis)
    centrifugal = _on(u, spin.centrifugal)
    if inertia:
        odd_in_s = (inertia.turning(s=1.0, speed=1.0) - inertia.turning(s=-1.0, speed=1.0)) / 2
        coriolis += odd_in_s.real
        centrifugal += inertia.turning(s=0.0, speed=1.0).real
    return Spin(coriolis, centrifugal)


def _fixed_axes(spin: RoundSpin, structure: Structure, u: Array) -> FixedAxes:
    turned = spin.turn @ u
    return FixedAxes(
        gyroscopic=_on(u, spin.gyroscopic),
        stiffening=_on(u, spin.stiffening),
        turned_loss=u.T @ (structure.loss @ turned),
        lateral_loss=-u.T @ (structure.loss @ (spin.turn @ turned)),
    )
