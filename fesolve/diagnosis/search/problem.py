"""The least-squares problem of a diagnosis: χ² as a function of the cracks."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import ANGLE, Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search.answer import PLAIN_VIEW, Answer, Evidence, View

SHALLOWEST = 0.005  # a/D
WIDEST_ANGLE = 7.0  # rad; more than a turn either way, so this bound never binds
TYPICAL_ANGLE = 5.0  # rad; a change that matters as much as the length does to a position
TABLE_DEPTHS = 60
# The depths at which the table is solved, as parts of the deepest. The others are interpolated.
SOLVED_DEPTHS = np.array([0.06, 0.14, 0.25, 0.38, 0.52, 0.67, 0.83, 1])
DIFFERENCE_STEP = 1e-5  # of each unknown's typical size
MOST_EVALUATIONS = 40


@dataclass(frozen=True, eq=False)
class Unknowns:
    """Which numbers of a set of cracks an optimiser may move.

    Attributes:
        start: The values of all of them, laid out as by `Cracks.to_array`.
        is_free: Which of those move.
        is_parallel: Whether every crack takes the first one's angle.
    """

    start: Array
    is_free: Array
    is_parallel: bool

    def cracks(self, points: Array) -> Cracks:
        """The batch of cracks for the optimiser's points, which are (sets, free numbers)."""
        values = np.repeat(self.start[np.newaxis], len(points), axis=0)
        values[:, self.is_free] = points
        if self.is_parallel:
            values[:, :, ANGLE] = values[:, :1, ANGLE]
        return Cracks.from_array(values)


class Problem:
    """Some evidence, and the cracks that may explain it.

    Args:
        evidence: The measurements and their model.
        domain: Where cracks are sought.
        angles: The angles in rad that are worth trying for the first crack. One alone is held.
        own_angles: Whether each further crack has an angle of its own, or the first one's.
        places: About how many z the table of single cracks has.

    Attributes:
        positions: The table's z, in m.
        depths: The table's a/D.
    """

    def __init__(
        self,
        evidence: Evidence,
        domain: Domain,
        angles: Array,
        own_angles: bool = False,
        places: int = 120,
    ) -> None:
        self.evidence = evidence
        self.domain = domain
        self.angles = angles
        self.own_angles = own_angles
        self.positions = domain.positions(places)
        self.depths = np.linspace(0, domain.deepest, TABLE_DEPTHS + 1)[1:]

    @cached_property
    def table(self) -> Array:
        """The predictions for one crack, as (positions, depths, angles, values).

        An effect grows about as the depth squared, so its ratio to that is what is interpolated.
        """
        solved_depths = self.domain.deepest * SOLVED_DEPTHS
        position, depth, angle = np.meshgrid(
            self.positions, solved_depths, self.angles, indexing="ij"
        )
        single_cracks = Cracks(position.ravel(), depth.ravel(), angle.ravel())[:, np.newaxis]
        solved = self.evidence.predict(single_cracks).reshape(*position.shape, -1)
        spline = CubicSpline(solved_depths, solved / solved_depths[:, None, None] ** 2, axis=1)
        return spline(self.depths) * self.depths[:, None, None] ** 2

    def with_evidence(self, evidence: Evidence) -> "Problem":
        """The problem for other measurements on the same model, which shares this one's table."""
        other = copy.copy(self)
        other.table = self.table
        other.evidence = evidence
        return other

    def predicted(self, cracks: Cracks) -> Array:
        """The changes that one set of cracks would make."""
        if not cracks.count:
            return np.zeros(self.table.shape[-1])
        return self.evidence.predict(cracks.as_batch())[0]

    def misfits(self, predicted: Array, view: View) -> Array:
        """χ² of each prediction. Their values lie along the last axis."""
        return (self.evidence.residuals(predicted, view) ** 2).sum(axis=-1)

    def answer(self, cracks: Cracks, view: View = PLAIN_VIEW, converged: bool = True) -> Answer:
        """One set of cracks as it stands, with its χ²."""
        misfit = float(self.misfits(self.predicted(cracks), view))
        return Answer(cracks.by_position(), view, misfit, converged)

    def landscape(self, best: Answer) -> Array:
        """Δχ² over (positions, depths) as the deepest crack moves and any others stay.

        Each point takes its best angle and view. The effects of the cracks are taken to add.
        """
        predicted = self.table + self.predicted(best.cracks.without_deepest())
        by_view = [self.misfits(predicted, view) + view.cost for view in self.evidence.views]
        misfits = np.min(by_view, axis=0).min(axis=-1)
        least = min(float(misfits.min()), best.misfit + best.view.cost)
        return misfits - least

    def unknowns(self, cracks: Cracks, held: tuple[int, int] | None = None) -> Unknowns:
        """What may move of a set of cracks. `held` is one more number that stays: (crack, column)."""
        is_free = np.ones((cracks.count, 3), dtype=bool)
        is_free[:, ANGLE] = self.own_angles
        is_free[0, ANGLE] = len(self.angles) > 1
        if held is not None:
            is_free[held] = False
        return Unknowns(cracks.to_array(), is_free, is_parallel=not self.own_angles)

    def bounds(self, cracks: Cracks) -> tuple[Array, Array]:
        """The least and greatest values, as by `Cracks.to_array`. A crack keeps to its stretch."""
        stretches = [self.domain.stretch(z) for z in cracks.position]
        lowest = [(start, SHALLOWEST, -WIDEST_ANGLE) for start, _ in stretches]
        highest = [(end, self.domain.deepest, WIDEST_ANGLE) for _, end in stretches]
        return np.array(lowest), np.array(highest)

    @property
    def typical_sizes(self) -> Array:
        """Changes of a position, a depth and an angle that matter about equally."""
        return np.array([self.domain.length, 1, TYPICAL_ANGLE])

    def refine(
        self,
        cracks: Cracks,
        view: View,
        held: tuple[int, int] | None = None,
        tolerance: float = 1e-5,
    ) -> Answer:
        """The least χ² that lies downhill of `cracks`. They keep their order, whatever their z.

        Args:
            cracks: Where to start.
            view: How to read the measurements.
            held: A number that stays as it is: (crack, column).
            tolerance: The relative fall in χ² at which to stop.
        """
        unknowns = self.unknowns(cracks, held)
        is_free = unknowns.is_free
        lowest, highest = (bound[is_free] for bound in self.bounds(cracks))
        sizes = np.broadcast_to(self.typical_sizes, is_free.shape)[is_free]

        def residuals(points: Array) -> Array:
            predicted = self.evidence.predict(unknowns.cracks(points))
            return self.evidence.residuals(predicted, view)

        def jacobian(point: Array) -> Array:
            """By one-sided differences away from the nearer bound, all solved as one batch."""
            inwards = np.where(point > (lowest + highest) / 2, -1, 1)
            steps = DIFFERENCE_STEP * sizes * inwards
            found = residuals(np.vstack([point, point + np.diag(steps)]))
            return (found[1:] - found[0]).T / steps

        solution = least_squares(
            lambda point: residuals(point[np.newaxis])[0],
            np.clip(unknowns.start[is_free], lowest, highest),
            jacobian,
            bounds=(lowest, highest),
            x_scale=sizes,
            ftol=tolerance,
            xtol=1e-6,
            max_nfev=MOST_EVALUATIONS,
        )
        refined = unknowns.cracks(solution.x[np.newaxis])[0]
        # SciPy's cost is half the sum of squares.
        return Answer(refined, view, misfit=2 * float(solution.cost), converged=solution.success)
