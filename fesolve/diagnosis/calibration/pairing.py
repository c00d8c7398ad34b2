"""Which mode each measured frequency is, when the model may be far off.

The nearest mode is then often the wrong one. But the model's errors are not independent: a softer
bearing lowers several modes, each by a known share. So the logarithms of the frequencies are taken
as jointly normal, and each row that is paired narrows down where the other modes can lie.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.modal.tracking import likeness
from fesolve.arrays import Array
from fesolve.signals.tables import Measured
from fesolve.structure import ALONG_X, ALONG_Y

KEPT_PAIRINGS = 80  # the partial ones that are followed from row to row
CURVATURE_ERROR = 0.004  # of a frequency, for taking its logarithm as linear in the unknowns
UNUSUAL_PRICE = 3.0  # χ² for a mode other than bending, which is what a tap test usually finds
SKIP_PRICE = 3.0  # for each bending mode that a table passes over
LIGHT_DAMPING = 0.05  # the damping ratio below which a mode is much as it would be without
SAME_MODE = 0.6  # the likeness of one plane's shape to the other's, turned by 90°


@dataclass(frozen=True, eq=False)
class Labels:
    """What a model's modes are, from the lowest.

    Attributes:
        kinds: Each one's kind, such as "bending".
        whirls: "forward", "backward" or None.
        pairs: A number for each, which the two planes of one bending mode share.
        planes: For each lightly damped bending mode at rest, 0 if it is along x and 1 if along y.
            It is −1 for any other.
    """

    kinds: list[str]
    whirls: list[str | None]
    pairs: Array
    planes: Array

    @classmethod
    def of(cls, modes: Modes, count: int) -> "Labels":
        """Those of the first `count` modes. At speed the two whirls are not taken as a pair."""
        pairs = np.arange(count)
        if count and not modes.speed:
            shapes = modes.shapes.sections[..., :count].reshape(-1, count)
            turned = modes.shapes.turned()[..., :count].reshape(-1, count)
            alike = likeness(shapes, turned)
            for mode, partner in enumerate(alike.argmax(axis=1)):
                if alike[mode, partner] > SAME_MODE and alike[partner].argmax() == mode:
                    pairs[mode] = min(mode, partner)

        along_y = modes.shapes.energy([ALONG_Y]) > modes.shapes.energy([ALONG_X])
        is_light = np.abs(modes.s.real) < LIGHT_DAMPING * np.abs(modes.s)
        has_plane = is_light & np.equal(modes.kinds, "bending") & (not modes.speed)
        planes = np.where(has_plane, along_y, -1)[:count]
        return cls(list(modes.kinds[:count]), list(modes.whirls[:count]), pairs, planes)

    def in_each_plane(self, among: Array | bool = True) -> list[Array]:
        """The bending modes along x, and those along y.

        Two modes of one plane never cross. Where they come close they trade shapes, so they are
        known better by their order than by those.
        """
        return [np.flatnonzero((self.planes == plane) & among) for plane in (0, 1)]

    def both_planes(self, chosen: Array) -> list[tuple[int, ...]]:
        """The pairs of which both modes are among the `chosen`."""
        groups = [np.flatnonzero(self.pairs == pair) for pair in np.unique(self.pairs)]
        whole = [group for group in groups if len(group) == 2 and np.isin(group, chosen).all()]
        return [tuple(group.tolist()) for group in whole]

    def bar(self, row: Measured) -> Array:
        """For each mode, whether the row names another kind or whirl."""
        barred = []
        for kind, whirl in zip(self.kinds, self.whirls):
            is_other_kind = row.kind is not None and row.kind != kind
            is_other_whirl = None not in (row.whirl, whirl) and row.whirl != whirl
            barred.append(is_other_kind or is_other_whirl)
        return np.array(barred)

    @property
    def is_bending(self) -> Array:
        """Whether each mode bends the shaft."""
        return np.array([kind == "bending" for kind in self.kinds])

    def price(self, rows: list[Measured], chosen: Array) -> float:
        """The χ² that is added for taking the `rows` as these modes, whatever their frequencies."""
        is_unnamed = np.array([row.kind is None for row in rows])
        unusual = (is_unnamed & ~self.is_bending[chosen]).sum()
        below_last = np.arange(len(self.kinds)) < chosen.max()
        skipped = set(self.pairs[below_last & self.is_bending]) - set(self.pairs[chosen])
        return float(UNUSUAL_PRICE * unusual + SKIP_PRICE * len(skipped))


def likely_pairings(
    rows: list[Measured], labels: Labels, expected: Array, covariance: Array
) -> list[tuple[float, Array]]:
    """The likeliest ways to give each row a mode of its own, by a beam search over the rows.

    Pairing a row with mode j costs gap²/v + ln v, for the variance v of that mode given the rows
    so far. The other modes' mean and covariance are then updated as in a Kalman filter.

    Args:
        rows: The measured frequencies.
        labels: The model's modes.
        expected: The logarithm of each mode's frequency in Hz.
        covariance: That of those logarithms.

    Returns:
        For each pairing, the likeliest first, its χ² and the mode of each row. The list is empty if
        the model has too few modes of the kinds that the rows name.
    """
    order = np.argsort([row.intact for row in rows], kind="stable")
    # Each of these has one entry for each partial pairing. At first there is one, of no rows.
    costs = np.zeros(1)
    chosen = np.empty((1, 0), dtype=int)
    means = expected[np.newaxis]
    covariances = covariance[np.newaxis]
    for row in (rows[i] for i in order):
        gaps = np.log(row.intact) - means
        variances = np.einsum("bjj->bj", covariances) + CURVATURE_ERROR**2
        totals = costs[:, None] + gaps**2 / variances + np.log(variances)
        totals[:, labels.bar(row)] = np.inf
        np.put_along_axis(totals, chosen, np.inf, axis=1)  # a mode cannot be taken twice

        # Each pairing that is kept extends a `parent` pairing, by giving this row a `mode`.
        cheapest = np.argsort(totals, axis=None, kind="stable")[:KEPT_PAIRINGS]
        possible = cheapest[np.isfinite(totals.flat[cheapest])]
        parent, mode = np.unravel_index(possible, totals.shape)

        # The Kalman update. `shared` is the covariance of every mode with the one that was taken.
        shared = covariances[parent, :, mode]
        gains = shared / variances[parent, mode, None]
        costs = totals[parent, mode]
        chosen = np.column_stack([chosen[parent], mode])
        means = means[parent] + gains * gaps[parent, mode, None]
        covariances = covariances[parent] - gains[:, :, None] * shared[:, None, :]

    in_table_order = chosen[:, np.argsort(order)]
    pairings = [(cost + labels.price(rows, own), own) for cost, own in zip(costs, in_table_order)]
    # Rounding keeps those that tie, such as x and y exchanged, in the order of the modes.
    return sorted(pairings, key=lambda pairing: (round(pairing[0], 3), pairing[1].tolist()))
