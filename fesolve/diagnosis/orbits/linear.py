"""The intact rotor's response at each measured speed and each order of it.

The rotor is linear, so one matrix for each speed and order holds all that a trial needs: what the
probe reads and what loads the crack feels, per unit of each thing that shakes it.
"""

import copy
import functools
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.balance import jump_forces
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.orbits.shaft import BOW_PORT, CRACK_PORT, JUMPS, ReducedShaft
from fesolve.elements.bearings import bearings

HELD = 1e15  # a stiffness, in coordinates whose own are about 1
# The rows of a transfer matrix.
PROBE = slice(0, 2)  # its x and y, in m
CRACK_LOADS = slice(2, 2 + JUMPS)
# Its columns.
KNOWN = 0  # the case's own loads
UNBALANCE = 1  # per kg m in the first plane
BOW = 2  # per m of its largest runout
PROBE_FORCE = slice(3, 5)  # per N along x and y
CRACK_JUMPS = slice(5, 5 + JUMPS)


@dataclass(frozen=True, eq=False)
class Transfer:
    """The `matrices` as (speeds, orders, rows, columns), at the frequencies `omega` in rad/s."""

    matrices: Array
    omega: Array

    def damped(self, damper: float) -> "Transfer":
        """The same with a `damper` in N s/m at the probe: an update of rank 2.

        Its force is −iωc x, for the probe's motion x = x₀ + H force, with H the probe's receptance.
        """
        impedance = 1j * damper * self.omega[..., None, None]
        per_force = self.matrices[..., PROBE_FORCE]
        feedback = np.eye(2) + impedance * per_force[..., PROBE, :]
        forces = -impedance * np.linalg.solve(feedback, self.matrices[..., PROBE, :])
        return replace(self, matrices=self.matrices + per_force @ forces)


@dataclass(frozen=True, eq=False)
class _Matrices:
    """Dynamic `stiffnesses` as (speeds, orders, coordinates, coordinates), inverted on demand."""

    stiffnesses: Array

    @functools.cached_property
    def inverses(self) -> Array:
        return np.linalg.inv(self.stiffnesses)


class LinearRotor:
    """A reduced shaft with some bearings and modulus, solved at the orders 0 to `highest_order`.

    A modulus that is `stiffening` times the shaft's own is had by dividing all other forces by that
    number. The motions are then right, and the cracks' laws need no change.

    Args:
        shaft: The reduced rotor.
        speeds: In rad/s.
        highest_order: The highest order of the harmonic balance.
        case: The shaft's own, or one that differs only in its bearings' coefficients.
        stiffening: The modulus over that of the case.

    Attributes:
        other_unbalances: Beside the case's own, in kg m, in each plane after the first.
    """

    def __init__(
        self,
        shaft: ReducedShaft,
        speeds: Array,
        highest_order: int,
        case: Case | None = None,
        stiffening: float = 1.0,
    ) -> None:
        self.shaft = shaft
        self.speeds = speeds
        self.highest_order = highest_order
        self.stiffening = stiffening
        self.bearings = bearings(case) if case else shaft.system.bearings
        self.other_unbalances = np.zeros(shaft.turning_forces.shape[1] - 1, dtype=complex)
        self.omega = np.outer(speeds, np.arange(highest_order + 1))
        self._matrices = _Matrices(np.array([self.stiffnesses(own[1], own) for own in self.omega]))

    def with_unbalances(self, other_unbalances: Array) -> "LinearRotor":
        """The same rotor with these `other_unbalances`."""
        rotor = copy.copy(self)
        rotor.other_unbalances = other_unbalances
        return rotor

    def stiffnesses(self, speed: float, omega: Array) -> Array:
        """The dynamic stiffness over `stiffening`, at each `omega` in rad/s and one `speed`."""
        system = self.shaft.system
        # The loss is left as it is, since a few per cent of it are of no account.
        added_K = system.stiffness * (self.stiffening - 1)
        added_C = np.zeros_like(added_K)
        for new, old, rows in zip(self.bearings, system.bearings, system.bearing_motions):
            now, before = new.coefficients(speed), old.coefficients(speed)
            added_K += rows.T @ (now.stiffness - before.stiffness) @ rows
            added_C += rows.T @ (now.damping - before.damping) @ rows
        dynamics = Dynamics(system, speed)
        stiffnesses = np.array([dynamics(own) + added_K + 1j * own * added_C for own in omega])

        # A steady load leaves the free motions at zero, as springs far stiffer than the shaft do.
        free = np.arange(system.rigid)
        for steady in np.flatnonzero(omega == 0):
            stiffnesses[steady] = stiffnesses[steady].real
            stiffnesses[steady, free, free] = HELD
        return stiffnesses / self.stiffening

    def transfer(self, z: float, near: "LinearRotor | None" = None) -> Transfer:
        """The transfer matrices for a crack at `z` in m.

        If the rotor is `near` another one, they are taken to first order in the difference.
        """
        shaft = self.shaft
        ports = shaft.ports(z)
        # Each row reads the coordinates, and the jumps at both ports directly.
        rows = np.vstack([shaft.probe, ports.loads[CRACK_PORT]])
        direct = np.vstack([shaft.probe_per_jump(z), -ports.stiffness[CRACK_PORT]])

        of_jumps = np.array([jump_forces(ports, n) for n in range(self.highest_order + 1)])
        if near and near.shaft is shaft:
            first_guess = rows @ near._matrices.inverses
            unbalanced = rows - first_guess @ self._matrices.stiffnesses
            per_force = first_guess + unbalanced @ near._matrices.inverses
        else:
            per_force = rows @ self._matrices.inverses
        per_jump = per_force @ of_jumps + direct
        per_force /= self.stiffening

        matrices = np.zeros((*per_jump.shape[:3], CRACK_JUMPS.stop), dtype=complex)
        matrices[..., KNOWN] = (per_force @ self._known_loads()[..., None])[..., 0]
        # Unbalance and a bow turn with the shaft, so they act at order 1 alone.
        per_turning_force = per_force[:, 1] @ shaft.turning_forces[:, 0]
        matrices[:, 1, :, UNBALANCE] = self.speeds[:, None] ** 2 * per_turning_force
        matrices[:, 1, :, BOW] = per_jump[:, 1, :, BOW_PORT] @ shaft.kink
        matrices[..., PROBE_FORCE] = per_force @ shaft.probe.T
        matrices[..., CRACK_JUMPS] = per_jump[..., CRACK_PORT]
        return Transfer(matrices, self.omega)

    def per_load(self, loads: Array, damper: float) -> Array:
        """The probe's x and y per unit of some `loads` in columns, with a `damper` in N s/m there."""
        probe = self.shaft.probe
        per_force = probe @ self._matrices.inverses / self.stiffening
        impedance = 1j * damper * self.omega[..., None, None]
        return np.linalg.solve(np.eye(2) + impedance * per_force @ probe.T, per_force @ loads)

    def _known_loads(self) -> Array:
        """The steady loads at order 0 and the unbalances at order 1: (speeds, orders, coordinates)."""
        system = self.shaft.system
        others = self.shaft.turning_forces[:, 1:] @ self.other_unbalances
        loads = np.zeros((*self.omega.shape, len(system.mass)), dtype=complex)
        for at_speed, speed in zip(loads, self.speeds):
            at_speed[0] = system.steady_load(speed)
            at_speed[1] = system.loads.harmonic + speed**2 * (system.loads.unbalance + others)
        return loads
