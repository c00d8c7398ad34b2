"""A table of one rotor's frequency shifts, saved with a learner so that it needs no solver.

With it, a learner's answer is checked as the beam would check it: whether anything has changed at
all, whether some crack explains the change, and whether another crack or cause explains it as well.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, RegularGridInterpolator

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.linear_rivals import LinearRivals
from fesolve.diagnosis.search.answer import PLAIN_VIEW, View
from fesolve.diagnosis.statistics import whitening
from fesolve.signals.tables import Measured

PLACES = 200
SOLVED_DEPTHS = np.array([0.04, 0.14, 0.25, 0.38, 0.52, 0.67, 0.83, 1])  # of the deepest
DEPTHS_BETWEEN = 120  # at which the solved ones are interpolated once, by a spline
# A crack that is turned by θ or by −θ or by θ + π gives the same shifts.
ANGLES = np.radians([0, 45, 90])
DEPTH_POWER = 2  # about as which a shift grows
PREFIX = "atlas."
RIVALS_PREFIX = "rivals."
TABLES = ("positions", "depths", "angles", "shifts", "all_hz", "columns")


def angles_to_try(twin: Twin) -> Array:
    """The angles of a crack, in rad, that differ on this rotor."""
    return ANGLES if twin.feels_angle else ANGLES[:1]


@dataclass(frozen=True, eq=False)
class Atlas:
    """The shifts that one crack makes in a learner's modes, anywhere on the shaft.

    Attributes:
        positions: The z of the table, in m.
        depths: Its a/D.
        angles: Its angles in rad: 0 alone, unless the bearings feel a crack's angle.
        shifts: 1 − cracked/intact, as (positions, depths, angles, the learner's modes).
        all_hz: The intact frequency of each of the rotor's lowest modes, of any kind.
        columns: Where the learner's modes stand among those.
        rivals: What causes other than a crack would do to the learner's modes.
    """

    positions: Array
    depths: Array
    angles: Array
    shifts: Array
    all_hz: Array
    columns: Array
    rivals: LinearRivals

    @classmethod
    def of(cls, twin: Twin, columns: list[int]) -> "Atlas":
        """Solve the table for the modes of a `twin` that stand in its `columns`."""
        positions = twin.domain.positions(PLACES)
        depths = twin.domain.deepest * SOLVED_DEPTHS
        angles = angles_to_try(twin)
        grids = np.meshgrid(positions, depths, angles, indexing="ij")
        cracks = Cracks(*(grid.reshape(-1, 1) for grid in grids))
        shifts = twin.shifts(cracks)[:, columns].reshape(*grids[0].shape, -1)
        all_hz = [family.hz for family in twin.families for _ in family.columns]
        unchanged = [Measured("", all_hz[column], all_hz[column]) for column in columns]
        rivals = LinearRivals.of(Shifts(twin, unchanged, noise=None))
        rivals = replace(rivals, slopes=rivals.slopes[..., columns])
        return cls(positions, depths, angles, shifts, np.array(all_hz), np.array(columns), rivals)

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array]) -> "Atlas | None":
        """The atlas among the arrays of a saved model. Older models have none."""
        if RIVALS_PREFIX + "slopes" not in arrays:
            return None
        rivals = LinearRivals(*(arrays[RIVALS_PREFIX + own.name] for own in fields(LinearRivals)))
        atlas = cls(**{name: arrays[PREFIX + name] for name in TABLES}, rivals=rivals)
        atlas.predict(Cracks.of(0.0, 0.1).as_batch())  # fails here if the arrays do not agree
        return atlas

    def to_arrays(self) -> dict[str, Array]:
        """Its arrays, by their names in a saved model."""
        own = {PREFIX + name: getattr(self, name) for name in TABLES}
        return own | {RIVALS_PREFIX + name: array for name, array in vars(self.rivals).items()}

    def predict(self, cracks: Cracks) -> Array:
        """The shifts for a batch of cracks, as (sets, modes).

        Cracks add to a mode's flexibility, which goes with 1/f². So it is (1 − shift)⁻² − 1 that
        is summed over the cracks of a set.
        """
        points = np.stack([cracks.position, cracks.depth], axis=-1)
        by_angle = self._smooth(points) * cracks.depth[..., None, None] ** DEPTH_POWER
        flexibility = np.einsum("skam,ska->sm", by_angle, self._angle_weights(cracks.angle))
        return 1 - 1 / np.sqrt(1 + flexibility)

    @cached_property
    def _smooth(self) -> RegularGridInterpolator:
        """The added flexibility over (a/D)², at any position and depth."""
        added = (1 - self.shifts) ** -2 - 1
        spline = CubicSpline(self.depths, added / self.depths[:, None, None] ** DEPTH_POWER, axis=1)
        depths = np.linspace(self.depths[0], self.depths[-1], DEPTHS_BETWEEN)
        return RegularGridInterpolator(
            (self.positions, depths), spline(depths), bounds_error=False, fill_value=None
        )

    def _angle_weights(self, angle: Array) -> Array:
        """The share of each tabled angle: a parabola in cos 2θ through 0°, 45° and 90°."""
        if len(self.angles) == 1:
            return np.ones((*angle.shape, 1))
        cos = np.cos(2 * angle)
        return np.stack([cos * (cos + 1) / 2, 1 - cos**2, cos * (cos - 1) / 2], axis=-1)


class AtlasEvidence:
    """Measured shifts of a learner's modes, beside those of its atlas.

    Args:
        atlas: The table.
        measured: The shift of each of its modes.
        sigmas: Their standard deviations.
        drift: That of a change which all frequencies share.
    """

    def __init__(self, atlas: Atlas, measured: Array, sigmas: Array, drift: float) -> None:
        self.atlas = atlas
        self.measured = measured
        self.views = [PLAIN_VIEW]
        self._drift = drift
        self._whitening = whitening(measured, sigmas, drift)

    def predict(self, cracks: Cracks) -> Array:
        """The shifts for a batch of cracks, as (sets, modes)."""
        return self.atlas.predict(cracks)

    def residuals(self, predicted: Array, view: View) -> Array:
        """W (predicted − measured), whose squares add up to χ²."""
        return (predicted - self.measured) @ self._whitening.T

    def drift(self, predicted: Array, view: View) -> float:
        """The likeliest common change of all frequencies: σ² 1ᵀ Σ⁻¹ (predicted − measured)."""
        whitened_ones = self._whitening.sum(axis=1)
        return float(self._drift**2 * whitened_ones @ self.residuals(predicted, view))
