"""The small linear system on which every analysis works."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.bearings import Bearing, Pedestals, bearings
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.elements.protocol import Element
from fesolve.reduction.loads import Loads
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z, TURN, Spin, Structure

ROUNDING = 1e-9  # of K, whose terms are at most about 1 in these coordinates


@dataclass(frozen=True, eq=False)
class Pressure:
    """The pressure in a cavity, which is (mean − s² flow) q in Pa for the coordinates q.

    Attributes:
        flow: What the liquid's acceleration makes, at the cavity's unknowns.
        mean: What a closed liquid's change of volume makes, at the same unknowns.
        energy: The liquid's share of the system's stiffness.
        samples: The cavity's `samples` of each coordinate.
    """

    flow: Array
    mean: Array
    energy: Array
    samples: Array


@dataclass(frozen=True, eq=False)
class FixedAxes:
    """What a round rotor that spins at Ω has in fixed axes. J turns a lateral motion by 90°.

    Attributes:
        gyroscopic: Times s Ω it adds to the dynamic stiffness.
        stiffening: Times Ω² it does so too.
        turned_loss: D J, for the loss D. The metal's damping turns with the shaft.
        lateral_loss: −D J², the part of D that acts on lateral motions.
    """

    gyroscopic: Array
    stiffening: Array
    turned_loss: Array
    lateral_loss: Array


@dataclass(frozen=True, eq=False)
class System:
    """(s² M + s (C + Z(s)) + K + iD) q = f in SI, on a few dozen coordinates q.

    The rigid modes come first, then the undamped modes, then static corrections.

    Attributes:
        case: The rotor.
        structure: The full-size model.
        basis: The structure's unknowns for each coordinate, in columns.
        pedestal_motions: The x and y of each pedestal in turn, for each coordinate.
        rigid: How many coordinates are rigid modes.
        converged: How many of the next are undamped modes.
        shift: σ in (rad/s)². The coordinates are orthonormal in K + σM.
        mass: M, which is diagonal, with the liquid's inviscid inertia. `inertia` adds the seals'.
        dry_mass: The structure's and the pedestals' part of it.
        stiffness: K without the bearings, which `matrices` adds.
        loss: D.
        damping: The C and the C J of supports that are part of the structure.
        loads: f.
        liquid: The liquid's force on the wall, if that is not all in a cavity.
        wall: The motions on which it acts, for each coordinate.
        drag: Z, the impedance of the liquid's viscosity.
        pressure: The pressure in the cavity, if the system has one.
        reactions: What each clamp and pin puts on the shaft at rest, for each coordinate and
            then for the steady load: (supports, 6, coordinates + 1).
        spin: What spin adds in turning axes, if the system was reduced for it.
        fixed_axes: The same in fixed axes, if the rotor is round too.
    """

    case: Case
    structure: Structure
    basis: Array
    pedestal_motions: Array
    rigid: int
    converged: int
    shift: float
    mass: Array
    dry_mass: Array
    stiffness: Array
    loss: Array
    damping: Array
    loads: Loads
    liquid: Liquid | None
    wall: Array | None
    drag: Impedance | None
    pressure: Pressure | None
    reactions: Array
    spin: Spin | None
    fixed_axes: FixedAxes | None

    def sections(self, z: Array | list[float]) -> Array:
        """The six motions of the section at each z in m, per coordinate: (z, 6, coordinates)."""
        rows = self.structure.sections(np.asarray(z, dtype=float))
        return (rows @ self.basis).reshape(len(z), 6, len(self.mass))

    @cached_property
    def bearings(self) -> list[Bearing]:
        """The bearings in the order of the supports, then the seals, then the driven ends."""
        return bearings(self.case)

    @cached_property
    def pedestals(self) -> Pedestals:
        """What the bearings stand on."""
        return Pedestals.of(self.case)

    @property
    def elements(self) -> list[Element]:
        """All that acts on the rotor by a force law."""
        return [*self.bearings, self.liquid] if self.liquid else [*self.bearings]

    def matrices(self, speed: float = 0.0, turning: bool = False) -> tuple[Array, Array]:
        """K and C with the bearings and the spin.

        Args:
            speed: The spin Ω in rad/s.
            turning: Whether the coordinates turn with the shaft. The dampers, which stand still,
                then see the rate s + ΩJ, and so add Ω C J to K. The masses of pedestals and seals
                likewise add 2 Ω M J to C and Ω² M J² to K.
        """
        if any(bearing.varies_with_speed for bearing in self.bearings):
            K, C, turned_C = self.with_bearings(speed)
        else:
            K, C, turned_C = self._at_rest
        if not speed:
            return K.copy(), C.copy()
        if turning:
            assert self.spin is not None
            centrifugal = self.spin.centrifugal + self._standing_masses(speed, turns=2)
            coriolis = self.spin.coriolis + 2 * self._standing_masses(speed, turns=1)
            return K + speed * turned_C + speed**2 * centrifugal, C + speed * coriolis
        assert self.fixed_axes is not None
        K = K + speed**2 * self.fixed_axes.stiffening
        return K, C + speed * self.fixed_axes.gyroscopic

    def inertia(self, speed: float) -> Array:
        """M with the mass coefficients of bearings and seals at `speed` in rad/s."""
        if not self.has_bearing_mass:
            return self.mass
        return self.mass + self._bearing_masses(speed, turns=0)

    def _bearing_masses(self, speed: float, turns: int) -> Array:
        """Σ M Jⁿ of the bearings and seals, with n for `turns`."""
        turn = np.linalg.matrix_power(TURN, turns)
        total = np.zeros_like(self.mass)
        for bearing, rows in zip(self.bearings, self.bearing_motions):
            if bearing.has_mass:
                total += rows.T @ bearing.coefficients(speed).mass @ turn @ rows
        return total

    def _standing_masses(self, speed: float, turns: int) -> Array:
        """The same with the pedestals'."""
        turn = np.linalg.matrix_power(self.pedestals.turn, turns)
        return self._bearing_masses(speed, turns) + self._on_pedestals(self.pedestals.mass, turn)

    def _on_pedestals(self, diagonal: Array, turn: Array | None = None) -> Array:
        """A `diagonal` matrix on the pedestals' motions, times any `turn`, on the coordinates."""
        y = self.pedestal_motions
        return y.T @ (diagonal[:, None] * (y if turn is None else turn @ y))

    def steady_load(self, speed: float) -> Array:
        """The steady load, with what puts each journal where it runs at `speed` in rad/s."""
        load = self.loads.steady.copy()
        for bearing, rows in zip(self.bearings, self.bearing_motions):
            if bearing.operation:
                load += rows.T @ bearing.coefficients(speed).offset
        return load

    def bearing_loads(self, q: Array, speed: float) -> Array:
        """The six loads that each of the `bearings` puts on the shaft in the steady state `q`."""
        laws = [bearing.coefficients(speed) for bearing in self.bearings]
        motions = self.bearing_motions @ q
        return np.reshape(
            [law.offset - law.stiffness @ w for law, w in zip(laws, motions)], (-1, 6)
        )

    def diverges(self, speed: float) -> bool:
        """Whether a negative stiffness pushes the shaft away from its centre, at this speed."""
        if not any(bearing.may_push_away for bearing in self.bearings):
            return False
        held = slice(self.rigid, None)
        values = np.linalg.eigvals(self.with_bearings(speed)[0][held, held])
        # Cross terms turn the push into a slow spiral, which the modes show.
        return bool((values.real < -np.abs(values.imag) - ROUNDING).any())

    @cached_property
    def has_bearing_mass(self) -> bool:
        """Whether `inertia` is more than the diagonal `mass`."""
        return any(bearing.has_mass for bearing in self.bearings)

    @cached_property
    def has_definite_matrices(self) -> bool:
        """Whether no bearing or seal can spoil the signs of K and M, which the basis relies on."""
        return not any(bearing.has_mass or bearing.may_push_away for bearing in self.bearings)

    @cached_property
    def _at_rest(self) -> tuple[Array, Array, Array]:
        return self.with_bearings(0.0)

    def with_bearings(self, speed: float) -> tuple[Array, Array, Array]:
        """K, C and C J with the bearings' coefficients at `speed` in rad/s."""
        K = self.stiffness.copy()
        K[: self.rigid] = 0  # it holds only rounding errors there
        K[:, : self.rigid] = 0
        C, turned_C = self.damping.copy()
        for bearing, rows in zip(self.bearings, self.bearing_motions):
            own = bearing.coefficients(speed)
            K += rows.T @ own.stiffness @ rows
            C += rows.T @ own.damping @ rows
            turned_C += rows.T @ own.damping @ TURN @ rows
        pedestals = self.pedestals
        if pedestals.size:
            K += self._on_pedestals(pedestals.stiffness)
            C += self._on_pedestals(pedestals.damping)
            turned_C += self._on_pedestals(pedestals.damping, pedestals.turn)
        return K, C, turned_C

    @cached_property
    def bearing_motions(self) -> Array:
        """The six motions on which each bearing acts, per coordinate: (bearings, 6, coordinates)."""
        rows = [bearing.motions(self.structure) @ self.basis for bearing in self.bearings]
        of_seats = self.pedestals.seats @ self.pedestal_motions
        return np.reshape(rows, (len(rows), 6, len(self.mass))) - of_seats

    @cached_property
    def wall_misfit(self) -> tuple[Array, Array]:
        """Mean squares over the wet wall, as forms on q: the motion that the flow misses, and all."""
        assert self.liquid is not None
        return self.liquid.flow.wall.misfit(self.structure, self.basis)

    @property
    def lowest_frequency(self) -> float:
        """The first undamped natural frequency at rest, in rad/s."""
        modal_mass = self.mass[self.rigid, self.rigid]  # 1/(ω² + σ)
        return float(np.sqrt(max(1 / modal_mass - self.shift, 0.0)))

    @cached_property
    def idle(self) -> Array:
        """The rigid coordinates that only slide along z or turn about it."""
        at_ends = np.abs(self.sections([0.0, self.case.length])[..., : self.rigid])
        radius = max((segment.diameter / 2 for segment in self.case.shaft), default=0.0)
        lateral = at_ends[:, [ALONG_X, ALONG_Y]].max(axis=(0, 1))
        sliding = at_ends[:, ALONG_Z].max(axis=0)
        turning = radius * at_ends[:, ABOUT_Z].max(axis=0)
        return np.flatnonzero(lateral < np.maximum(sliding, turning))

    @property
    def is_round(self) -> bool:
        """Whether its bending modes at rest come in equal pairs."""
        return not self.case.weak_angles and all(each.is_isotropic for each in self.elements)

    @property
    def is_damped(self) -> bool:
        """Whether the model holds anything that takes energy out or puts it in."""
        in_bearings = not all(bearing.is_conservative for bearing in self.bearings)
        in_bearings = in_bearings or bool(self.pedestals.damping.any())
        return bool(in_bearings or self.drag or self.loss.any() or self.damping.any())
