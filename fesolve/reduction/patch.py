"""The cracked rotor's factors, mended near its cracks so that they serve the intact rotor too.

The two rotors' matrices A differ only in a patch p of unknowns round the cracks. Eliminating the
patch leaves the Schur complement S = A_oo − A_op A_pp⁻¹ A_po on the other unknowns o. The intact
A_pp is small and is factorised. For S⁻¹ the cracked rotor's stands in, which its factors give.

The result is symmetric, and no stiffer than the intact rotor, so the error that an iteration
estimates with it is an upper bound. It is far from exact only for the few loads that open a crack.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.structure import Factorize, Solver, Structure

LAYERS = 2  # of cells round the cracks; one needs a sweep more, and three cost twice as much
FEWEST_UNKNOWNS = 15_000  # a smaller rotor is as quickly factorised afresh
LARGEST_SHARE = 0.45  # of the unknowns; so is one whose patch would be larger


class BorrowedFactors(NamedTuple):
    """What the cracked rotor's factors do for the intact one.

    Attributes:
        solve: Nearly the intact rotor's A⁻¹.
        shut_cracks: Takes motions of the cracked rotor, in columns, to like ones of the intact rotor.
    """

    solve: Solver
    shut_cracks: Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Patch:
    """How the unknowns of the intact rotor relate to those of the cracked one.

    Attributes:
        inside: The intact rotor's free unknowns near the cracks.
        outside: Its other free unknowns.
        outside_when_cracked: The same, by their numbers in the cracked rotor.
        cracked_size: How many unknowns the cracked rotor has.
        solve_cracked: The cracked rotor's factors.
    """

    inside: Array
    outside: Array
    outside_when_cracked: Array
    cracked_size: int
    solve_cracked: Solver

    def borrow(self, rows: Sparse, factorize: Factorize, block: int) -> BorrowedFactors:
        """Factorise the patch, given the `rows` of the intact rotor's A for the unknowns `inside`."""
        solve_patch = factorize(rows[:, self.inside], block=block)
        coupling = rows[:, self.outside]

        def with_balanced_patch(motion_outside: Array, on_patch: Array | float) -> Array:
            """The whole motion, in which the patch is in equilibrium under the loads `on_patch`."""
            motion = np.zeros((rows.shape[1], motion_outside.shape[1]))
            motion[self.outside] = motion_outside
            motion[self.inside] = solve_patch(on_patch - coupling @ motion_outside)
            return motion

        def shut_cracks(motions: Array) -> Array:
            return with_balanced_patch(motions[self.outside_when_cracked], on_patch=0.0)

        def solve(loads: Array) -> Array:
            on_patch = loads[self.inside]
            condensed = np.zeros((self.cracked_size, loads.shape[1]))
            handed_on = coupling.T @ solve_patch(on_patch)
            condensed[self.outside_when_cracked] = loads[self.outside] - handed_on
            motion_outside = self.solve_cracked(condensed)[self.outside_when_cracked]
            return with_balanced_patch(motion_outside, on_patch)

        return BorrowedFactors(solve, shut_cracks)


@dataclass(frozen=True, eq=False)
class Restriction:
    """The intact rotor, where it is the cracked one with its last few unknowns a held at zero.

    With Z the response to unit forces on those, x − Z Z_a⁻¹ x_a brings any solution x back to a = 0.

    Attributes:
        cracked_size: How many unknowns the cracked rotor has.
        intact_size: How many of them the intact one has.
        solve_cracked: The cracked rotor's factors.
    """

    cracked_size: int
    intact_size: int
    solve_cracked: Solver
    inside: ClassVar[Array] = np.empty(0, dtype=int)  # no rows of the intact rotor are needed

    def borrow(self, rows: Sparse, factorize: Factorize, block: int) -> BorrowedFactors:
        """As `Patch.borrow`. The solver is exact, but for the mass of any notch."""
        size = self.intact_size
        held = self.cracked_size - size
        responses = self.solve_cracked(np.eye(self.cracked_size, held, -size))
        per_held_motion = responses[:size] @ np.linalg.inv(responses[size:])

        def shut_cracks(motions: Array) -> Array:
            return motions[:size] - per_held_motion @ motions[size:]

        def solve(loads: Array) -> Array:
            return shut_cracks(self.solve_cracked(np.pad(loads, ((0, held), (0, 0)))))

        return BorrowedFactors(solve, shut_cracks)


def find_restriction(
    cracked: Structure, intact: Structure, solve_cracked: Solver
) -> Restriction | None:
    """The restriction, if all that the cracks do is to add unknowns of their own after the others."""
    shared = cracked.labels[: intact.size]
    own = cracked.labels[intact.size :]
    if len(own) and np.array_equal(shared, intact.labels) and not np.isin(own, shared).any():
        return Restriction(cracked.size, intact.size, solve_cracked)
    return None


def find_patch(
    cracked: Structure, intact: Structure, is_free: Array, solve_cracked: Solver
) -> Patch | None:
    """The patch in which two structures differ, or None if it would not save time.

    Args:
        cracked: The structure that is factorised.
        intact: The other one.
        is_free: Which of the intact rotor's unknowns no support fixes.
        solve_cracked: The factors.
    """
    if intact.size < FEWEST_UNKNOWNS or not (len(cracked.labels) and len(intact.labels)):
        return None
    label_count = max(cracked.labels.max(), intact.labels.max()) + 1
    # The cracked rotor has each unknown of its lips twice, and lacks those within a notch.
    copies = np.bincount(cracked.labels, minlength=label_count)
    is_near = copies[intact.labels] != 1
    for _ in range(LAYERS):
        is_near[intact.stiffness[np.flatnonzero(is_near)].indices] = True
    inside = np.flatnonzero(is_near & is_free)
    outside = np.flatnonzero(~is_near & is_free)
    if not 0 < len(inside) < LARGEST_SHARE * intact.size:
        return None
    unknown_of_label = np.zeros(label_count, dtype=int)
    unknown_of_label[cracked.labels] = np.arange(cracked.size)
    outside_when_cracked = unknown_of_label[intact.labels[outside]]
    return Patch(inside, outside, outside_when_cracked, cracked.size, solve_cracked)
