"""The small linear system on which every analysis works."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.errors import InputError
from fesolve.reduction.loads import Loads, assemble_loads, no_loads
from fesolve.reduction.pencil import Pencil, Supported
from fesolve.reduction.subspace import Subspace
from fesolve.reduction.supports import bearing_matrices, bearings, is_isotropic
from fesolve.structure import TURN, Spin, Structure

log = logging.getLogger(__name__)
MOST_MODES = 200


@dataclass(frozen=True, eq=False)
class Pressure:
    """An acoustic liquid's pressure in Pa for coordinates q: (mean − s² flow) q at its unknowns."""

    flow: Array
    mean: Array
    energy: Array  # its share of the stiffness
    samples: Array


@dataclass(frozen=True, eq=False)
class System:
    """(s² M + s (C + Z(s)) + K + iD) q = f in SI, where the structure moves by `basis` q.

    The first `rigid` coordinates are rigid modes, and the next `converged` are undamped modes.
    M holds the liquid's inviscid inertia and Z is its drag. `matrices` adds the bearings to K.
    """

    case: Case
    structure: Structure
    basis: Array
    rigid: int
    converged: int
    shift: float
    mass: Array
    dry_mass: Array
    stiffness: Array
    loss: Array
    damping: Array  # the structure's own C and CJ
    loads: Loads
    liquid: Liquid | None
    wall: Array | None
    drag: Impedance | None
    pressure: Pressure | None
    reactions: Array  # of clamps and pins at rest, per coordinate and then for the steady load
    spin: Spin | None  # with a liquid's inertia; `turn` is DJ, and `lateral_loss` is −DJ²
    lateral_loss: Array | None

    def sections(self, z: Array | list[float]) -> Array:
        """The six motions of the section at each z, per coordinate: (z, 6, coordinates)."""
        rows = self.structure.sections(np.asarray(z, dtype=float))
        return (rows @ self.basis).reshape(len(z), 6, len(self.mass))

    @cached_property
    def _bearing_sections(self) -> Array:
        return self.sections([support.position for support in bearings(self.case)])

    @cached_property
    def wall_misfit(self) -> tuple[Array, Array]:
        assert self.liquid is not None
        return self.liquid.flow.wall.misfit(self.structure, self.basis)

    def _with_bearings(self, speed: float) -> tuple[Array, Array, Array]:
        """K, C and CJ."""
        K, (C, turned) = self.stiffness.copy(), self.damping.copy()
        K[: self.rigid] = K[:, : self.rigid] = 0
        for support, rows in zip(bearings(self.case), self._bearing_sections):
            k, c = bearing_matrices(support, speed)
            K += rows.T @ k @ rows
            C += rows.T @ c @ rows
            turned += rows.T @ c @ TURN @ rows
        return K, C, turned

    @cached_property
    def _at_rest(self) -> tuple[Array, Array, Array]:
        return self._with_bearings(0.0)

    def matrices(self, speed: float = 0.0, turning: bool = False) -> tuple[Array, Array]:
        """K and C with the bearings and the spin at `speed` in rad/s, in fixed or turning axes."""
        is_tabled = any(support.speeds for support in self.case.support)
        K, C, turned = self._with_bearings(speed) if is_tabled else self._at_rest
        K, C = K + speed * turned if turning else K.copy(), C.copy()
        if speed:
            assert self.spin is not None
            C += speed * (self.spin.coriolis if turning else self.spin.gyroscopic)
        if speed and turning and self.spin:
            K += speed**2 * self.spin.centrifugal
        return K, C

    @property
    def lowest_frequency(self) -> float:
        """Undamped and at rest, in rad/s."""
        return float(np.sqrt(max(1 / self.mass[self.rigid, self.rigid] - self.shift, 0.0)))

    @cached_property
    def idle(self) -> Array:
        """The rigid coordinates that only slide along z or turn about it."""
        motions = np.abs(self.sections([0.0, self.case.length])[..., : self.rigid])
        radius = max((segment.diameter / 2 for segment in self.case.shaft), default=0.0)
        along = np.maximum(motions[:, 2], radius * motions[:, 5]).max(axis=0)
        return np.flatnonzero(motions[:, :2].max(axis=(0, 1)) < along)

    @property
    def is_round(self) -> bool:
        """Whether its bending modes at rest come in equal pairs."""
        return not self.case.open_cracks and all(map(is_isotropic, self.case.support))

    @property
    def is_damped(self) -> bool:
        """Whether the model holds anything that takes energy out or puts it in."""
        dampers = (
            getattr(s, key) for s in self.case.support for key in ("cxx", "cyy", "cxy", "cyx")
        )
        crossed = any(s.kxy != s.kyx for s in self.case.support)
        return bool(
            self.drag or self.loss.any() or self.damping.any() or crossed or any(map(any, dampers))
        )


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
    """Reduce to the lowest `count` modes and all below `up_to` rad/s, with static corrections.

    `start` holds motions of the structure that are near those modes. Without `acoustic` the
    structure's own cavity is left out, and without `loaded` the case's loads.
    A system that is `spinning` can be solved at any speed. `forces` are more loads, in columns.
    """
    case, structure = supported.case, supported.structure
    pencil = Pencil(supported, liquid, acoustic)
    space = Subspace(pencil)
    if start is not None:
        start = pencil.solve(pencil.mass(pencil.pad(start)))
    omega, asked = space.converge(count, start), count
    while len(omega) == count and omega[-1] < up_to:
        if count >= MOST_MODES:
            raise InputError(
                f"more than {MOST_MODES} modes lie in or just above the range. Lower it to "
                f"{omega[-1] / (3 * np.pi):.4g} Hz.",
                "harmonic.stop",
            )
        count = min(2 * count, MOST_MODES)
        omega = space.converge(count)
    if count > asked:
        count = max(asked, int((omega < up_to).sum()) + 2)
        omega = omega[:count]
        space.keep(np.eye(space.V.shape[1])[:, : count + 2])

    loads = assemble_loads(case, structure) if loaded else no_loads(structure.size)
    if liquid and liquid.drag and pencil.wall is not None:
        # The drag on each mode bends the rotor a little out of that mode's shape.
        motions = pencil.wall @ pencil.split(space.V[:, : len(omega)])[0]
        drags = np.column_stack(
            [w * liquid.drag.force(1j * w, m) for w, m in zip(omega, motions.T)]
        )
        space.add_main_responses(pencil.pad(pencil.wall.T @ drags), 1e-7)
    ports = [_bearing_forces(case, structure), loads.columns()]
    materials = [*(s.material for s in case.shaft), *(disc.material for disc in case.disc)]
    is_uneven = len({(material or case.material).loss_factor for material in materials}) > 1
    if is_uneven or (bearings(case) and structure.loss.nnz):
        space.add_responses(pencil.pad(structure.loss @ pencil.split(space.V[:, :count])[0]), 1)
    spin = structure.spin(supported.solve_unshifted) if spinning else None
    if spin:
        modes = pencil.split(np.hstack([space.rigid, space.V[:, : len(omega)]]))[0]
        # The modes have unit energy, so at the highest one's speed these are errors in ω².
        top, own = omega[-1], np.append(np.full(space.rigid.shape[1], pencil.shift**0.5), omega)
        terms = [spin.coriolis @ modes * own * top, spin.centrifugal @ modes * own * top]
        space.add_main_responses(pencil.pad(np.hstack(terms)), 1e-4)
    space.add_responses(pencil.pad(np.hstack(ports)), 3)
    if forces is not None:
        space.add_responses(pencil.pad(forces), 1)

    mu, mix = space.ritz()
    vectors = np.hstack([space.rigid, space.V @ mix])
    rigid, liquid_sound = space.rigid.shape[1], pencil.acoustics
    del space
    u, p = pencil.split(vectors)
    elastic = structure.stiffness @ u
    stiffness = u.T @ elastic + np.outer(pencil.squeeze @ u, pencil.squeeze @ u)
    pressure = None
    if liquid_sound:
        energy = p.T @ liquid_sound.stiffness(p)
        stiffness += energy
        samples = liquid_sound.cavity.samples @ p if p.size else p
        pressure = Pressure(liquid_sound.flow(u, p), liquid_sound.mean_pressure(u), energy, samples)
    loss = u.T @ (structure.loss @ u)
    loss[:rigid] = loss[:, :rigid] = 0
    wall = None if pencil.wall is None else pencil.wall @ u
    if bearings(case):
        elastic = supported.stiffness @ u
    reactions = [supported.constraints.reactions(r) for r in (elastic, -loads.steady[:, None])]
    inertia = liquid.inertia.on(wall) if spin and liquid and wall is not None else None
    lateral_loss = None
    if spin and spin.turn is not None:
        lateral_loss = -u.T @ (structure.loss @ (spin.turn @ (spin.turn @ u)))
    return System(
        case=case,
        structure=structure,
        basis=u,
        rigid=rigid,
        converged=len(omega),
        shift=pencil.shift,
        mass=np.diag(np.concatenate([np.full(rigid, 1 / pencil.shift), np.maximum(mu, 0)])),
        dry_mass=u.T @ (structure.mass @ u),
        stiffness=(stiffness + stiffness.T) / 2,
        loss=loss,
        damping=np.array([u.T @ (C @ u) for C in structure.damping or ()] or [0 * loss] * 2),
        loads=loads.on(u),
        liquid=liquid,
        wall=wall,
        drag=liquid.drag.on(wall) if liquid and liquid.drag and wall is not None else None,
        pressure=pressure,
        reactions=np.concatenate(reactions, axis=2),
        spin=_reduced_spin(spin, structure, u, inertia) if spin else None,
        lateral_loss=lateral_loss,
    )


def _reduced_spin(spin: Spin, structure: Structure, u: Array, inertia: Impedance | None) -> Spin:
    coriolis, centrifugal = u.T @ (spin.coriolis @ u), u.T @ (spin.centrifugal @ u)
    if inertia:  # the liquid stands still, so its mass too looks different from the shaft
        centrifugal += inertia.turning(0.0, 1.0).real
        coriolis += (inertia.turning(1.0, 1.0) - inertia.turning(-1.0, 1.0)).real / 2
    if spin.gyroscopic is None or spin.turn is None:
        return Spin(coriolis, centrifugal)
    turned_loss = u.T @ (structure.loss @ (spin.turn @ u))
    return Spin(coriolis, centrifugal, u.T @ (spin.gyroscopic @ u), turned_loss)


def _bearing_forces(case: Case, structure: Structure) -> Array:
    """Unit forces at the bearings that do more than the springs in the undamped modes."""
    keys = ("kxy", "kyx", "cxx", "cxy", "cyx", "cyy")
    active = [s for s in bearings(case) if s.speeds or any(any(getattr(s, key)) for key in keys)]
    rows = structure.sections(np.array([s.position for s in active], dtype=float)).toarray()
    return rows[np.arange(len(rows)) % 6 < 3].T
