"""A structure on its supports, factorised."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.bearings import Bearing, Pedestals, bearings, on_bearings
from fesolve.errors import OutOfReach
from fesolve.geometry.inertia import rotor_body
from fesolve.reduction.acoustics import Acoustics
from fesolve.reduction.constraints import Constraints
from fesolve.reduction.patch import Patch, Restriction, find_patch, find_restriction
from fesolve.reduction.prestress import prestressed
from fesolve.structure import Structure

UNKNOWNS_PER_NODE = 3
PROJECTIONS = 2  # a load that a pin takes whole leaves only the first one's rounding error
SHIFT_CORRECTIONS = 2
PLATE_FACTOR = 0.25  # the oval mode of a ring has 0.77


def softest_frequency(case: Case) -> float:
    """A frequency in rad/s that is of the order of the first mode's, and below it.

    For a shaft it is √(EI/mL³), with the thinnest section and the whole mass. A thin wall or
    disc may bend at a lower one, of the order of √(E/ρ) t/R².
    """
    if case.lumped:
        natural = np.sqrt(case.lumped.stiffness[0][0] / case.lumped.mass[0][0])
        return float(natural / 3)
    rigidities = []
    for segment in case.shaft:
        material = segment.material or case.material
        second_moment = np.pi / 4 * (segment.outer[0] ** 4 - segment.inner[0] ** 4)
        rigidities.append(material.youngs_modulus * second_moment)
    as_beam = np.sqrt(min(rigidities) / (rotor_body(case).mass * case.length**3))
    rings = geometry.merged(geometry.shaft_rings(case))
    rings += [ring for disc in case.discs for ring in geometry.disc_rings(case, disc)]
    return float(min(as_beam, *map(_as_plate, rings)))


def _as_plate(ring: geometry.Ring) -> float:
    """About a third of the lowest ω at which a ring bends as a plate or a shell, in rad/s."""
    if ring.material is None:
        return np.inf
    wall = (sum(ring.outer) - sum(ring.inner)) / 2
    thickness = min(wall, ring.z1 - ring.z0)
    sound_speed = np.sqrt(ring.material.youngs_modulus / ring.material.density)
    return PLATE_FACTOR * sound_speed * thickness / max(ring.outer) ** 2


@dataclass(frozen=True, eq=False)
class Loan:
    """What the intact rotor takes over from the cracked one, in the place of factorising.

    Attributes:
        patch: The solid's factors, if mending them is quicker than making new ones.
        acoustics: The liquid's, if it is the same liquid.
    """

    patch: Patch | Restriction | None
    acoustics: Acoustics | None


class Supported:
    """A structure on its supports, with K + σM factorised. Wet and dry systems share it.

    Args:
        case: The rotor, for its supports.
        structure: Its free matrices.
        speed: The spin in rad/s at which the bearings' stiffness is taken.
        loan: Factors of the cracked rotor, if this is its intact counterpart.
        unloaded: Whether to leave out the stiffness of the axial load, though the case asks for it.

    Attributes:
        springs: What the bearings' direct springs add to K, each in series with that of its
            pedestal, or None without bearings. Their other terms join the reduced system.
        pedestals: The pedestals, whose unknowns y are kept out of the factors.
        pull: B, the force of those direct springs on the structure, per y.
        pedestal_stiffness: The diagonal of P, the springs on y from the ground and the bearings.
        shift: σ in (rad/s)². It lets a free rotor be factorised, and is too small to slow the
            search for modes.
        is_exact: Whether `solve` is exact. With borrowed factors it is only near.
    """

    def __init__(
        self,
        case: Case,
        structure: Structure,
        speed: float = 0.0,
        loan: Loan | None = None,
        unloaded: bool = False,
    ) -> None:
        if case.prestress and not unloaded:
            structure = prestressed(Supported(case, structure, speed, unloaded=True))
        self.case = case
        self.structure = structure
        self.speed = speed
        self.constraints = Constraints(case, structure)
        self.pedestals = Pedestals.of(case)
        self._put_on_springs()
        self.shift = softest_frequency(case) ** 2
        self._acoustics = loan.acoustics if loan else None
        patch = loan.patch if loan else None
        self.is_exact = patch is None
        self._borrowed = None
        if patch:
            rows = self._shifted_stiffness(patch.inside)
            self._borrowed = patch.borrow(rows, structure.factorize, UNKNOWNS_PER_NODE)
            self._solve = self._borrowed.solve
        else:
            self._solve = structure.factorize(
                self.constraints.eliminate(self._shifted_stiffness()), block=UNKNOWNS_PER_NODE
            )
        self._per_pin_motion = self._responses_to_pins()

    def _put_on_springs(self) -> None:
        """Add the bearings' direct springs, and eliminate the pedestals that they stand on."""
        structure = self.structure
        own = bearings(self.case)
        springs = _direct_springs(own, self.speed)
        self.pull = self.pedestals.pull(structure, own, springs)
        from_bearings = self.pedestals.held_by(springs).diagonal()
        self.pedestal_stiffness = self.pedestals.stiffness + from_bearings
        self.springs: Sparse | None = None
        if own:
            on_unknowns = on_bearings(structure, own, springs)
            if self.pedestals.size:
                on_unknowns = on_unknowns - self._through_pedestals(1 / self.pedestal_stiffness)
            self.springs = _with_short_indices(on_unknowns)

    def elastic_forces(self, motions: Array) -> Array:
        """K with the `springs`, times some `motions`. Their sum would be as large as K itself."""
        forces = self.structure.stiffness @ motions
        if self.springs is not None:
            forces += self.springs @ motions
        return forces

    def _through_pedestals(self, flexibilities: Array) -> Sparse:
        """B F Bᵀ, for the diagonal F of some `flexibilities` of the pedestals in m/N."""
        return sparse.csr_array(self.pull @ sparse.diags_array(flexibilities) @ self.pull.T)

    @property
    def _shifted_pedestal_stiffness(self) -> Array:
        return self.pedestal_stiffness + self.shift * self.pedestals.mass

    def acoustics(self) -> Acoustics | None:
        """The structure's cavity, if it has one, which is factorised when it is first needed."""
        cavity = self.structure.cavity
        if cavity is None:
            return None
        if self._acoustics is None:
            self._acoustics = Acoustics(cavity, self.structure.factorize)
        return self._acoustics

    def lend_to(self, intact: Structure) -> Loan:
        """Those of this cracked rotor's factors that can serve its `intact` counterpart."""
        patch: Patch | Restriction | None = None
        if not self.speed:  # the stress of spinning needs exact factors
            is_free = Constraints(self.case, intact).free > 0
            patch = find_restriction(self.structure, intact, self._solve)
            patch = patch or find_patch(self.structure, intact, is_free, self._solve)
        acoustics = None
        if self._acoustics and intact.cavity:
            acoustics = self._acoustics.with_coupling_of(intact.cavity)
        return Loan(patch, acoustics)

    def _shifted_stiffness(self, unknowns: Array | None = None) -> Sparse:
        """The rows of K + σM for some `unknowns`, or for all."""

        def rows_of(matrix: Sparse) -> Sparse:
            return matrix if unknowns is None else sparse.csr_array(matrix)[unknowns]

        # The small terms are summed first, so that K is copied only once.
        mass = self.structure.mass
        added = self.shift * rows_of(mass)
        if self.springs is not None:
            added = added + rows_of(self.springs)
        if self.pedestals.mass.any():
            stiffening = 1 / self.pedestal_stiffness - 1 / self._shifted_pedestal_stiffness
            added = added + rows_of(self._through_pedestals(stiffening))
        pins = self.constraints.rows
        if pins.shape[0]:
            added = added + rows_of(pins.T * self._pin_springs()) @ pins
        return rows_of(self.structure.stiffness) + _with_short_indices(added)

    def _pin_springs(self) -> Array:
        """A spring for each row of the pins. It changes no solution, but conditions the multipliers.

        Each is as stiff as the mean of the unknowns that it holds, however its row is scaled.
        """
        structure = self.structure
        diagonal = structure.stiffness.diagonal() + self.shift * structure.mass.diagonal()
        if self.springs is not None:
            diagonal = diagonal + self.springs.diagonal()
        pins = abs(self.constraints.rows)
        row_sizes = pins.sum(axis=1)
        mean_stiffness = (pins @ diagonal) / row_sizes
        return mean_stiffness / row_sizes**2

    def _responses_to_pins(self) -> Array:
        """A⁻¹Bᵀ (B A⁻¹Bᵀ)⁻¹ for the pins' rows B: the shape in which each pin alone moves by 1."""
        rows = self.constraints.rows
        if not rows.shape[0]:
            return np.zeros((self.structure.size, 0))
        responses = self._solve(rows.T.toarray())
        return responses @ np.linalg.inv(rows @ responses)

    def solve(self, loads: Array) -> Array:
        """(K + σM)⁻¹ `loads`, in columns, among the motions that the supports allow."""
        return self._held_by_pins(self._solve(loads * self.constraints.free[:, None]))

    def shut_cracks(self, motions: Array) -> Array | None:
        """Motions like those of the cracked rotor whose factors these are. None without a loan."""
        if self._borrowed is None:
            return None
        return self._held_by_pins(self._borrowed.shut_cracks(motions))

    def _held_by_pins(self, motion: Array) -> Array:
        """Take from a `motion`, in place, what the pins forbid."""
        if self._per_pin_motion.size:
            for _ in range(PROJECTIONS):
                motion -= self._per_pin_motion @ (self.constraints.rows @ motion)
        return motion

    def solve_with_pedestals(self, loads: Array, on_pedestals: Array) -> tuple[Array, Array]:
        """As `solve`, with loads `on_pedestals` too. Returns the structure's unknowns, and y."""
        if not self.pedestals.size:
            return self.solve(loads), on_pedestals
        stiffness = self._shifted_pedestal_stiffness[:, None]
        motion = self.solve(loads + self.pull @ (on_pedestals / stiffness))
        return motion, (on_pedestals + self.pull.T @ motion) / stiffness

    def solve_unshifted(self, loads: Array) -> Array:
        """K⁻¹ `loads`, for loads that balance and that drive only modes well above the shift.

        Each step of u ← (K + σM)⁻¹ (f + σM u) then gains the factor σ/ω².
        """
        motion = self.solve(loads)
        for _ in range(SHIFT_CORRECTIONS):
            motion = self.solve(loads + self.shift * (self.structure.mass @ motion))
        return motion


def _with_short_indices(matrix: Sparse) -> Sparse:
    """The same with 32-bit indices. Adding a matrix with longer ones to K would lengthen K's too."""
    matrix = sparse.csr_array(matrix)
    columns = matrix.indices.astype(np.int32, copy=False)
    row_starts = matrix.indptr.astype(np.int32, copy=False)
    return sparse.csr_array((matrix.data, columns, row_starts), shape=matrix.shape)


def _direct_springs(own: list[Bearing], speed: float) -> list[Array]:
    """The diagonal of each bearing's stiffness. A negative term would make K + σM indefinite."""
    diagonals = [bearing.coefficients(speed).stiffness.diagonal() for bearing in own]
    return [np.diag(np.maximum(diagonal, 0)) for diagonal in diagonals]


def with_springs(case: Case, structure: Structure, speed: float) -> Sparse:
    """The structure's stiffness with the bearings' direct springs, for use without a `Supported`.

    Raises:
        OutOfReach: If a bearing needs more than the structure's own unknowns and mass.
    """
    own = bearings(case)
    for bearing in own:
        if bearing.station.pedestal is not None or bearing.has_mass or bearing.may_push_away:
            raise OutOfReach(
                "has a pedestal, a mass or a negative stiffness, which these matrices of the rotor "
                "alone cannot hold. Give plain springs, or use `modal`.",
                bearing.station.place,
            )
    return structure.stiffness + on_bearings(structure, own, _direct_springs(own, speed))
