"""The global search for the cracks that explain some evidence, with their intervals.

A table of single cracks gives the starts, since small effects add. Least squares refines them.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import minimum_filter
from scipy.optimize import least_squares

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.pattern_search import pattern_search

PER_CRACK = 8.0  # the fall in χ² that one more crack must earn
FIRST_CRACK = 3.5  # and the first one this much more, which holds false alarms near 2 %
RIVAL = 6.0  # Δχ² of 95 % for two unknowns
LIMIT = 3.84  # and for one
SHALLOWEST, DEPTHS = 0.005, 60
NONE = np.zeros((0, 3))


class Evidence(Protocol):
    """`views` are ways to read it, each with the χ² that it costs."""

    views: dict[str, float]

    def predict(self, cracks: Array, /) -> Array:
        """What the cracks change, for sets of them (sets, cracks, 3)."""

    def residuals(self, predicted: Array, view: int, /) -> Array: ...


@dataclass(frozen=True, eq=False)
class Answer:
    """`cracks` in rows, by rising z. `intervals` are (cracks, z and a/D, low and high)."""

    cracks: Array
    view: int
    misfit: float
    score: float
    intervals: Array | None = None

    def covers(self, other: "Answer") -> bool:
        if self.intervals is None or self.cracks.shape != other.cracks.shape:
            return False
        values = other.cracks[:, :2]
        return bool(
            (
                (self.intervals[..., 0] - 1e-4 <= values)
                & (values <= self.intervals[..., 1] + 1e-4)
            ).all()
        )


class Search:
    """`angles` are those worth trying for the first crack. With `twisted`, the others have their own."""

    def __init__(
        self,
        evidence: Evidence,
        domain: Domain,
        angles: Array,
        twisted: bool = False,
        places: int = 120,
    ) -> None:
        self.evidence, self.domain, self._angles, self._twisted = evidence, domain, angles, twisted
        self.z = np.concatenate(domain.positions(places))
        self.depths = np.linspace(0, domain.deepest, DEPTHS + 1)[1:]
        self._penalties = list(evidence.views.values())

    @cached_property
    def table(self) -> Array:
        """Predictions for one crack: (z, depths, angles, …)."""
        depths = self.domain.deepest * np.array([0.06, 0.14, 0.25, 0.38, 0.52, 0.67, 0.83, 1])
        grid = np.stack(np.meshgrid(self.z, depths, self._angles, indexing="ij"), axis=-1)
        coarse = self.evidence.predict(grid.reshape(-1, 1, 3)).reshape(*grid.shape[:3], -1)
        return (
            CubicSpline(depths, coarse / depths[:, None, None] ** 2, axis=1)(self.depths)
            * self.depths[:, None, None] ** 2
        )

    def misfits(self, predicted: Array, view: int) -> Array:
        return (self.evidence.residuals(predicted, view) ** 2).sum(axis=-1)

    def predicted(self, cracks: Array) -> Array:
        return self.evidence.predict(cracks[None])[0] if len(cracks) else 0 * self.table[0, 0, 0]

    def answer(self, cracks: Array, view: int) -> Answer:
        cracks, misfit = (
            cracks[np.argsort(cracks[:, 0])],
            float(self.misfits(self.predicted(cracks), view)),
        )
        return Answer(cracks, view, misfit, misfit + self._penalties[view] + _price(len(cracks)))

    def landscape(self, best: Answer) -> Array:
        """Δχ² over z and depth for the deepest crack, with any others held."""
        others = (
            np.delete(best.cracks, best.cracks[:, 1].argmax(), axis=0)
            if len(best.cracks)
            else best.cracks
        )
        table = self.table + self.predicted(others)
        misfits = np.min(
            [self.misfits(table, view) + cost for view, cost in enumerate(self._penalties)],
            axis=(0, 3),
        )
        return misfits - min(float(misfits.min()), best.misfit + self._penalties[best.view])

    def _free(self, count: int) -> Array:
        free = np.ones((count, 3), dtype=bool)
        free[:, 2] = self._twisted
        free[0, 2] = len(self._angles) > 1
        return free

    def _bounds(self, cracks: Array) -> Array:
        """(cracks, 3, low and high). Each crack keeps to its stretch of shaft."""
        return np.array(
            [
                [self.domain.stretch(z), (SHALLOWEST, self.domain.deepest), (-7, 7)]
                for z in cracks[:, 0]
            ]
        )

    def _sets(self, cracks: Array, free: Array, values: Array) -> Array:
        sets = np.repeat(cracks[None], len(values), axis=0)
        sets[:, free] = values
        if not self._twisted:
            sets[:, :, 2] = sets[:, :1, 2]
        return sets

    def refine(
        self, cracks: Array, view: int, free: Array | None = None, tolerance: float = 1e-5
    ) -> tuple[Array, float]:
        """The nearest least χ², and the cracks there."""
        free = self._free(len(cracks)) if free is None else free
        low, high = self._bounds(cracks)[free].T
        scale = np.broadcast_to([self.domain.case.length, 1, 5], cracks.shape)[free]

        def residuals(values: Array) -> Array:
            return self.evidence.residuals(
                self.evidence.predict(self._sets(cracks, free, values)), view
            )

        def jacobian(x: Array) -> Array:
            steps = 1e-5 * scale * np.where(x > (low + high) / 2, -1, 1)
            at = residuals(np.vstack([x, x + np.diag(steps)]))
            return (at[1:] - at[0]).T / steps

        start = np.clip(cracks[free], low, high)
        options = {"x_scale": scale, "ftol": tolerance, "xtol": 1e-6, "max_nfev": 40}
        found = least_squares(
            lambda x: residuals(x[None])[0], start, jacobian, (low, high), **options
        )
        return self._sets(cracks, free, found.x[None])[0], 2 * found.cost

    def _one_more(self, cracks: Array, view: int, most: int) -> list[Array]:
        misfits = self.misfits(self.table + self.predicted(cracks), view).reshape(len(self.z), -1)
        added = []
        for (i,) in _hollows(misfits.min(axis=1), most):
            depth, angle = np.unravel_index(misfits[i].argmin(), self.table.shape[1:3])
            added.append(np.vstack([cracks, [self.z[i], self.depths[depth], self._angles[angle]]]))
        return added

    def _two_more(self, cracks: Array, view: int, most: int) -> list[Array]:
        z, depths, known = self.z[::2], self.depths[1::2], self.predicted(cracks)
        zero = self.evidence.residuals(known, view)
        own = (self.evidence.residuals(self.table[::2, 1::2, 0] + known, view) - zero / 2).reshape(
            len(z) * len(depths), -1
        )
        squares = (own**2).sum(axis=1)
        misfits = (squares[:, None] + squares + 2 * own @ own.T).reshape(
            len(z), len(depths), len(z), -1
        )
        least = np.where(np.triu(np.ones((len(z),) * 2), 1), misfits.min(axis=(1, 3)), np.inf)
        starts = []
        for i, j in _hollows(least, most):
            a, b = np.unravel_index(misfits[i, :, j].argmin(), (len(depths),) * 2)
            both = [[z[i], depths[a], self._angles[0]], [z[j], depths[b], self._angles[0]]]
            starts.append(np.vstack([cracks, both]))
        return starts

    def fit(self, count: int, fewer: list[Answer]) -> list[Answer]:
        """Local minima with `count` cracks, given those with one crack less. The best comes first."""
        starts = []
        for view in range(len(self._penalties)):
            own = [answer for answer in fewer if answer.view == view or count == 1][
                : 1 if count == 1 else 3
            ]
            starts += [
                (s, view)
                for answer in own
                for s in self._one_more(answer.cracks, view, 8 if count == 1 else 2)
            ]
            if count == 2 and view < 2:
                starts += [(s, view) for s in self._two_more(NONE, view, 8 if view else 20)]
            if count > 2:  # too many bores for the table to find them all
                z = self.domain.spread(np.random.default_rng(0).random((120 // (1 + view), count)))
                depth = 0.9 * fewer[0].cracks[:, 1].mean()
                sets = np.stack([z, depth + 0 * z, self._angles[0] + 0 * z], axis=-1)
                starts += [(s, view) for s in sets]
        if self._twisted and count > 1:
            turns = np.outer([0.5, 1.1], np.arange(3 * count) == 3 * count - 1).reshape(2, count, 3)
            starts = [(s + turn, view) for s, view in starts for turn in turns]
        return sorted(
            (self.answer(self.refine(s, view)[0], view) for s, view in starts),
            key=lambda a: a.score,
        )

    def poll(self, count: int, adaptive: bool, restarts: int = 12) -> list[Answer]:
        """The same by pattern search, from starts spread along the shaft."""
        random, free = np.random.default_rng(0), self._free(count)
        found = []

        def cracks(points: Array) -> Array:
            sets = self._sets(np.zeros((count, 3)), free, points)
            depths = SHALLOWEST + sets[..., 1] * (self.domain.deepest - SHALLOWEST)
            return np.stack(
                [self.domain.spread(sets[..., 0]), depths, self._angles[0] + np.pi * sets[..., 2]],
                axis=-1,
            )

        for view, k in np.ndindex(min(len(self._penalties), 2), restarts * count):
            start = random.random((count, 3))
            start[0, 0] = (k + 0.5) / (restarts * count)
            point, _ = pattern_search(
                lambda points, v=view: self.misfits(self.evidence.predict(cracks(points)), v),  # type: ignore[misc]
                start[free],
                random if adaptive else None,
            )
            found.append(self.answer(cracks(point[None])[0], view))
        return sorted(found, key=lambda answer: answer.score)

    def up_to(self, least: int, most: int, method: str = "fit") -> list[Answer]:
        """Local minima with so many cracks, the best first. It stops once one more cannot pay."""
        levels = [[self.answer(NONE, 0)]]
        for count in range(1, most + 1):
            if count > least and levels[-1][0].score < _price(count):
                break
            is_polled = method != "fit"
            levels.append(
                self.poll(count, method == "mesh-adaptive")
                if is_polled
                else self.fit(count, levels[-1])
            )
        return sorted(
            (answer for level in levels[least:] for answer in level),
            key=lambda answer: answer.score,
        )

    def with_intervals(self, answer: Answer, widen: float = 1.0) -> Answer:
        """By profile likelihood: each value moves, with the rest refitted, until χ² has risen enough."""
        intervals = [
            [[self._edge(answer, (k, j), side, widen * LIMIT) for side in (0, 1)] for j in (0, 1)]
            for k in range(len(answer.cracks))
        ]
        return replace(answer, intervals=np.reshape(intervals, (-1, 2, 2)))

    def _edge(self, answer: Answer, which: tuple[int, int], side: int, rise: float) -> float:
        cracks, free = answer.cracks.copy(), self._free(len(answer.cracks))
        free[which], start, bound = False, cracks[which], self._bounds(cracks)[which][side]
        reach = abs(bound - start)
        gone, step, height = 0.0, 0.002 * (self.domain.case.length, 1)[which[1]], 0.0
        while gone < reach:
            distance = min(gone + step, reach)
            cracks[which] = start + np.sign(bound - start) * distance
            cracks, misfit = self.refine(cracks, answer.view, free, 1e-2)
            now = np.sqrt(max(misfit - answer.misfit, 0) / rise)
            if now >= 1:
                return start + np.sign(bound - start) * (
                    gone + (distance - gone) * (1 - height) / (now - height)
                )
            gone, height, step = (
                distance,
                now,
                distance * float(np.clip(1.1 / (now + 1e-9) - 1, 0.3, 2)),
            )
        return bound

    def rivals(self, answers: list[Answer], widen: float = 1.0, most: int = 7) -> list[Answer]:
        """The best answer and the distinct ones nearly as good, all with intervals."""
        answers, kept = sorted(answers, key=lambda answer: round(answer.score, 2)), list[Answer]()
        for answer in answers:
            is_new = not any(known.covers(answer) for known in kept)
            # A crack too shallow to matter only repeats an answer with fewer.
            is_padded = (
                bool(kept)
                and len(answer.cracks) > len(answers[0].cracks)
                and answer.score > answers[0].score + RIVAL / 2
            )
            if (
                answer.score < answers[0].score + widen * RIVAL
                and is_new
                and not is_padded
                and len(kept) < most
            ):
                kept.append(self.with_intervals(answer, widen))
        return kept


def _price(count: int) -> float:
    return PER_CRACK * count + FIRST_CRACK * (count > 0)


def _hollows(values: Array, most: int) -> list[tuple[int, ...]]:
    """The indices of the deepest local minima."""
    found = np.argwhere((values == minimum_filter(values, 3, mode="nearest")) & np.isfinite(values))
    return sorted(map(tuple, found), key=lambda index: values[index])[:most]
