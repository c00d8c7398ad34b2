"""The least-squares problem of a diagnosis: χ² as a function of the cracks."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import ANGLE, Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search.answer import PLAIN_VIEW, Answer, Evidence, View
from fesolve.diagnosis.search.descent import Box, descend

SHALLOWEST = 0.005  # a/D
WIDEST_ANGLE = 7.0  # rad; more than a turn either way, so this bound never binds
TYPICAL_ANGLE = 5.0  # rad; a change that matters as much as the length does to a position
TABLE_DEPTHS = 60
# The depths at which the table is solved, as parts of the deepest. The others are interpolated.
SOLVED_DEPTHS = np.array([0.07, 0.2, 0.37, 0.56, 0.77, 1])
MOST_EVALUATIONS = 30
TOLERANCE = 1e-3  # the relative fall in χ² at which a fit stops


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

    def explained(self, answer: Answer) -> Array:
        """The changes that all of an answer would make: its cracks, and any other cause."""
        return (
            answer.other.predicted if answer.other else self.under(answer).predicted(answer.cracks)
        )

    def under(self, answer: Answer) -> "Problem":
        """The problem of the cracks alone, given all else that an answer assumes."""
        return self.with_evidence(answer.evidence) if answer.evidence else self

    def best_in_table(self) -> tuple[Array, Cracks]:
        """The predictions of the table's single crack of least χ², and that crack."""
        misfits = self.misfits(self.table, PLAIN_VIEW)
        place, depth, angle = np.unravel_index(misfits.argmin(), misfits.shape)
        crack = Cracks.of(self.positions[place], self.depths[depth], self.angles[angle])
        return self.table[place, depth, angle], crack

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

    def refine(self, cracks: Cracks, view: View, tolerance: float = TOLERANCE) -> Answer:
        """The least χ² that lies downhill of `cracks`, as `refine_all` finds it."""
        return self.refine_all([cracks], view, tolerance=tolerance)[0]

    def refine_all(
        self,
        starts: list[Cracks],
        view: View,
        held: list[tuple[int, int]] | None = None,
        tolerance: float = TOLERANCE,
        reach: float = np.inf,
    ) -> list[Answer]:
        """The least χ² downhill of each set of cracks. They keep their order, whatever their z.

        Args:
            starts: Sets of as many cracks each.
            view: How to read the measurements.
            held: For each set, a number that stays as it is: (crack, column).
            tolerance: The relative fall in χ² at which to stop.
            reach: A start is given up once it cannot come within this of the best one's χ².
        """
        if not starts:
            return []
        sizes = self.typical_sizes

        def as_points(values: list[Array]) -> Array:
            return (np.array(values) / sizes).reshape(len(starts), -1)

        def cracks_at(points: Array) -> Cracks:
            values = points.reshape(len(points), -1, len(sizes)) * sizes
            if not self.own_angles:
                values[:, :, ANGLE] = values[:, :1, ANGLE]
            return Cracks.from_array(values)

        def residuals(points: Array) -> Array:
            return self.evidence.residuals(self.evidence.predict(cracks_at(points)), view)

        lowest, highest = zip(*map(self.bounds, starts))
        each_held: list[tuple[int, int] | None] = [*held] if held else [None] * len(starts)
        is_free = [self.unknowns(*own).is_free.ravel() for own in zip(starts, each_held)]
        box = Box(as_points(list(lowest)), as_points(list(highest)), np.array(is_free))
        first = as_points([cracks.to_array() for cracks in starts])
        found = descend(residuals, first, box, tolerance, MOST_EVALUATIONS, reach)
        refined = cracks_at(found.points)
        return [
            Answer(refined[k], view, float(found.misfits[k]), bool(found.converged[k]))
            for k in range(len(starts))
        ]
