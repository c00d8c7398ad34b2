"""The ways in which a rotor can differ from its case without a crack, each by one amount.

They serve twice: as the unknowns by which the twin is tuned to the intact frequencies, and as the
rivals of a crack.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.keys import PLACES, is_named, with_numbers
from fesolve.diagnosis.frequencies.alteration import UNALTERED, Alteration
from fesolve.diagnosis.frequencies.twin import LOADS, Twin, lost_stiffness
from fesolve.errors import InputError
from fesolve.geometry.inertia import disc_body
from fesolve.parts.rotor import Disc
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z, TURN
from fesolve.structure.kinematics import inertia_block

LARGEST_LOG_FACTOR = 5.0  # on a stiffness or a mass
KEY_STEP = 1e-2  # of the unit by which a key is changed
BESIDE_FACE = 1e-5  # of the length, between a hinge and the face at which it stands
X = (ALONG_X,)
Y = (ALONG_Y,)
BOTH = (ALONG_X, ALONG_Y)
BENDING = (ABOUT_X, ABOUT_Y)
TWISTING = (ABOUT_Z,)

# For some amounts, the stack of alterations that they make. An amount of 0 makes none.
Change = Callable[[Array], Alteration]


def combined(changes: Sequence[Change], amounts: Array) -> Alteration:
    """The stack of alterations for `amounts` as (sets, changes)."""
    return sum((change(own) for change, own in zip(changes, amounts.T)), UNALTERED)


def all_alike(changes: Sequence[Change]) -> Change:
    """The change that makes all these `changes`, by one amount."""
    return lambda amounts: sum((change(amounts) for change in changes), UNALTERED)


def in_proportion(whole: Alteration) -> Change:
    """The change that multiplies some `whole` part of the rotor by exp(amount)."""

    def change(amounts: Array) -> Alteration:
        return whole.times(np.expm1(np.clip(amounts, -LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR)))

    return change


def common_factor() -> Change:
    """All frequencies are multiplied by exp(amount)."""
    return Alteration(log_scale=1.0).times


def key_change(twin: Twin, key: str, value: float, unit: float) -> Change:
    """The change of any key of the case from its `value`, by amount times `unit`, both in SI.

    The matrices are taken as linear in the key, which is exact for a stiffness or a mass. A key
    other than a place changes by a factor, so that it keeps its sign.

    Args:
        twin: The rotor.
        key: A dotted key of its case, such as "support.0.kxx".
        value: The key's value in the case.
        unit: By how much a small amount changes the key, per unit of amount.

    Raises:
        InputError: If the key cannot be varied either way.
    """
    for step in (KEY_STEP, -KEY_STEP):
        try:
            change = twin.change_to(with_numbers(twin.domain.case, {key: value + step * unit}))
        except InputError:
            continue
        if change is None:  # the step has given the beam other nodes
            continue
        slope = Alteration(change.stiffness / step, change.mass / step)
        if is_named(key, PLACES) or not value or not unit:
            return slope.times
        whole_value = Alteration(slope.stiffness * value / unit, slope.mass * value / unit)
        by_factor = in_proportion(whole_value)
        return lambda amounts: by_factor(amounts * unit / value)
    raise InputError(f"cannot be varied about {value:g}. Calibrate without it.", key)


@dataclass(frozen=True, eq=False)
class Changes:
    """Makes the changes of one `twin`.

    Attributes:
        twin: The rotor.
        stiffer: How many times its case's stiffness each bearing has, along x and y.
    """

    twin: Twin
    stiffer: Array

    @classmethod
    def of(cls, twin: Twin) -> "Changes":
        """For a twin whose bearings are as the case has them."""
        return cls(twin, np.ones((len(twin.system.bearings), len(BOTH))))

    @property
    def springs(self) -> list[int]:
        """Which of the system's bearings and seals hold the shaft sideways."""
        laws = [own.coefficients(self.twin.speed) for own in self.twin.system.bearings]
        return [k for k, law in enumerate(laws) if law.stiffness.diagonal()[list(BOTH)].max() > 0]

    def pedestal(self, index: int, axes: tuple[int, ...]) -> Change:
        """One pedestal's stiffness along some axes is multiplied by exp(amount)."""
        return in_proportion(Alteration(stiffness=self._pedestal_springs(index, axes)))

    def bearing(self, index: int, axes: tuple[int, ...]) -> Change:
        """One bearing's direct stiffness along some axes is multiplied by exp(amount)."""
        return in_proportion(Alteration(stiffness=self._springs(index, axes)))

    def modulus(self) -> Change:
        """Young's modulus is multiplied by exp(amount), and the bearings stay as they are.

        That is the same as all frequencies times exp(amount/2), on bearings exp(−amount) as stiff.
        """
        indices = range(len(self.stiffer))
        springs = sum(self._springs(index, (*BOTH, ALONG_Z)) for index in indices)
        pedestals = range(self.twin.system.pedestals.size // len(BOTH))
        to_ground = sum(self._pedestal_springs(index, BOTH) for index in pedestals)
        all_bearings = in_proportion(Alteration(stiffness=springs + to_ground))
        return lambda amounts: all_bearings(-amounts) + common_factor()(amounts / 2)

    def disc(self, disc: Disc) -> Change:
        """A disc's mass is multiplied by exp(amount). At rest its inertias are too."""
        body = disc_body(self.twin.domain.case, disc)
        if self.twin.speed:
            return in_proportion(self._point_mass(disc.position, body.mass))
        (rows,) = self.twin.system.sections([disc.position])
        return in_proportion(Alteration(mass=rows.T @ inertia_block(body) @ rows))

    def mass_at(self, z: float) -> Change:
        """A mass of amount kg is added at z in m."""
        return self._point_mass(z, 1.0).times

    def liquid(self) -> Change:
        """The liquid's added mass is multiplied by exp(amount)."""
        system = self.twin.system
        return in_proportion(Alteration(mass=system.mass - system.dry_mass))

    def hinges(self, faces: Sequence[float], motions: tuple[int, ...]) -> Change:
        """The shaft gives way on each side of some `faces`, as if it were longer by amount diameters.

        A negative amount stiffens it.

        Args:
            faces: The z of each face, in m.
            motions: The rotations in which it gives way: `BENDING`, `TWISTING` or both.
        """
        case = self.twin.domain.case
        gap = BESIDE_FACE * case.length
        sides = [face + side for face in faces for side in (-gap, gap)]
        positions = np.array([z for z in sides if 0 < z < case.length])
        per_diameter = np.array([_per_diameter(case, z) for z in positions])
        gives_way = np.isin(np.arange(LOADS), motions)
        compliance = np.diag((per_diameter * gives_way).ravel())
        B, D = self.twin.cuts_at(positions)
        return _giving_way(compliance, B, D)

    def rocking(self, disc: Disc, motions: tuple[int, ...]) -> Change:
        """A disc tilts or twists on its seat, as if on amount diameters of the shaft.

        In a mode of frequency ω the seat carries the moment ω² I θ, on which it gives way. Those
        moments are the loads B of `twin.py`. The coordinates are orthonormal in K + σM, so a mode
        has the mass 1/(ω² + σ) and about unit stiffness, and the stiffness across the seat is D = B Bᵀ.
        """
        system = self.twin.system
        omega_squared = np.zeros(len(system.mass))
        modes = slice(system.rigid, system.rigid + system.converged)
        omega_squared[modes] = 1 / system.mass.diagonal()[modes] - system.shift
        inertias = inertia_block(disc_body(system.case, disc))
        (seat_motions,) = system.sections([disc.position])
        inertial_loads = omega_squared * (inertias @ seat_motions)
        B = inertial_loads[list(motions)]
        compliance = np.diag(_per_diameter(system.case, disc.position)[list(motions)])
        return _giving_way(compliance, B, B @ B.T)

    def _springs(self, index: int, axes: tuple[int, ...]) -> Array:
        """The share of the reduced K that one bearing's direct stiffness along some axes has."""
        system = self.twin.system
        direct = system.bearings[index].coefficients(self.twin.speed).stiffness.diagonal().copy()
        direct[list(BOTH)] *= self.stiffer[index]
        rows = system.bearing_motions[index][list(axes)]
        return rows.T @ (direct[list(axes), None] * rows)

    def _pedestal_springs(self, index: int, axes: tuple[int, ...]) -> Array:
        """The same for one pedestal's springs to the ground."""
        system = self.twin.system
        own = len(BOTH) * index + np.array(axes)
        rows = system.pedestal_motions[own]
        return rows.T @ (system.pedestals.stiffness[own, None] * rows)

    def _point_mass(self, z: float, mass: float) -> Alteration:
        """A mass in kg on the axis. In axes that turn at Ω it meets m (s + ΩJ)²."""
        (motions,) = self.twin.system.sections([z])
        rows = motions[:ABOUT_X]
        if not self.twin.is_turning:
            return Alteration(mass=mass * rows.T @ rows)
        turn = self.twin.speed * TURN[:ABOUT_X, :ABOUT_X]
        return Alteration(
            stiffness=mass * rows.T @ turn @ turn @ rows,
            mass=mass * rows.T @ rows,
            damping=2 * mass * rows.T @ turn @ rows,
        )


def _giving_way(compliance: Array, B: Array, D: Array) -> Change:
    """The change in which some cuts get amount times a `compliance`. `twin.py` explains B and D."""

    def change(amounts: Array) -> Alteration:
        return Alteration(stiffness=-lost_stiffness(amounts[:, None, None] * compliance, B, D))

    return change


def _per_diameter(case: Case, z: float) -> Array:
    """The compliance under each load of one diameter D of the shaft at z: D/EI, and D/GJ."""
    section = geometry.section_at(case, z)
    material = section.material
    in_bending = 2 * section.outer / (material.youngs_modulus * section.second_moment)
    compliances = np.zeros(LOADS)
    compliances[list(BENDING)] = in_bending
    compliances[ABOUT_Z] = in_bending * (1 + material.poisson_ratio)
    return compliances
