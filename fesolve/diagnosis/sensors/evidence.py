"""The relative changes of the peaks that sensors read at some speeds, beside the beam's."""

import logging

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from fesolve.analysis.channels import probe_position
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.search.answer import PLAIN_VIEW, View
from fesolve.diagnosis.sensors.readings import PROBE, Line, Readings
from fesolve.diagnosis.sensors.shape import SoughtCrack
from fesolve.diagnosis.statistics import whitening
from fesolve.errors import InputError, suggest
from fesolve.signals.tables import PeakChange

log = logging.getLogger(__name__)

TABLE_PLACES = 24
FEWEST_PLACES = 4  # on a stretch, for a cubic
TABLE_DEPTHS = np.array([0.1, 0.25, 0.45, 0.62, 0.76, 0.86, 0.94, 1])  # as parts of the deepest
DEPTH_POWER = 2.5  # a shallow crack's compliance grows as this power of its depth
ABSENT = 1e-6  # of a sensor's largest line, below which the intact rotor lacks a line
LEAST_LINE = 1e-12  # stands for the largest line of a sensor that reads nothing, in its own unit


class ChangeTable:
    """The complex change that one crack makes in each line, interpolated over its place and depth.

    What is interpolated is the change over (a/D)^2.5, along each stretch of the shaft by itself.

    Args:
        readings: The lines, and the crack that is sought.
        intact: Their amplitudes without it.
        depths: The a/D to solve at. With one alone, the crack is taken as small.
    """

    def __init__(self, readings: Readings, intact: Array, depths: Array) -> None:
        domain = readings.crack.domain
        lengths = np.ptp(domain.stretches, axis=1)
        counts = np.maximum(2 + TABLE_PLACES * lengths // lengths.sum(), FEWEST_PLACES).astype(int)
        self._starts = domain.stretches[:, 0]
        self._lines = len(intact)
        self._splines = []
        for k, ((start, end), count) in enumerate(zip(domain.stretches, counts), start=1):
            log.info("Simulating cracks along stretch %d of %d", k, len(counts))
            positions = np.linspace(start, end, count)
            cracked = [readings.cracked(z, depths, is_small=len(depths) == 1) for z in positions]
            smooth = (np.array(cracked) - intact) / depths[:, None] ** DEPTH_POWER
            self._splines.append(_surface(positions, depths, smooth))

    def __call__(self, cracks: Cracks) -> Array:
        """The changes as (sets, lines), for a batch of single cracks."""
        points = np.hstack([cracks.position, cracks.depth])
        stretch = np.maximum(np.searchsorted(self._starts, points[:, 0], side="right") - 1, 0)
        smooth = np.empty((len(points), self._lines), dtype=complex)
        for k in set(stretch):
            smooth[stretch == k] = self._splines[k](points[stretch == k])
        return smooth * cracks.depth**DEPTH_POWER


def _surface(positions: Array, depths: Array, values: Array) -> NdBSpline:
    """A cubic spline through `values`, (positions, depths, lines). One depth stands for all."""
    along = make_interp_spline(positions, values)
    if len(depths) == 1:
        return NdBSpline((along.t, np.array([0.0, 1.0])), along.c, k=(3, 0))
    across = make_interp_spline(depths, along.c.swapaxes(0, 1))
    return NdBSpline((along.t, across.t), across.c.swapaxes(0, 1), k=3)


def largest_of_sensor(lines: list[Line], sizes: Array) -> Array:
    """For each line, the index of the largest that its sensor reads at its speed.

    A steady offset counts only where the sensor has nothing else.
    """
    largest = []
    for line in lines:
        same_spectrum = [
            k
            for k, other in enumerate(lines)
            if other.sensor == line.sensor and other.speed == line.speed
        ]
        largest.append(max(same_spectrum, key=lambda k: (lines[k].order != 0, sizes[k])))
    return np.array(largest)


class PeakChanges:
    """The evidence of a table of peaks, for one crack.

    The change of a peak is cracked/intact − 1. A line that only a crack makes, such as 2X, has no
    such ratio. Its change is its cracked height over the largest intact peak of the same sensor
    and speed, and whatever the healthy rotor showed there counts as noise.

    Args:
        crack: The crack that is sought, on its rotor.
        rows: The table.
        speeds: The spin of each row, in rad/s.
        noise: The standard deviation of each change.

    Attributes:
        measured: Each row's change.
        sigmas: Its standard deviation.

    Raises:
        InputError: If a row names a sensor that the case lacks, or has no intact peak to go by.
    """

    def __init__(
        self, crack: SoughtCrack, rows: list[PeakChange], speeds: list[float], noise: float
    ) -> None:
        self.crack = crack
        self.domain = crack.domain
        self.views = [PLAIN_VIEW]
        lines = [_line(self.domain.case, row, speed) for row, speed in zip(rows, speeds)]
        self.readings = Readings(crack, lines)
        self._intact = self.readings.intact()

        sizes = np.abs(self._intact)
        is_present = sizes > ABSENT * _largest_lines(self.readings)
        # Each row's change is a part of one intact peak: its own, or else its sensor's largest.
        reference = np.where(is_present, range(len(rows)), largest_of_sensor(lines, sizes))
        before = np.array([row.intact for row in rows])
        for row, own in zip(rows, reference):
            if not (is_present[own] and before[own]):
                raise InputError(
                    f"the intact rotor has no order {row.order} there to change. Give an intact peak "
                    "above 0 that this sensor reads at this speed, such as 1X, or remove the row.",
                    row.place,
                )
        self._scales = sizes[reference]
        after = np.array([row.cracked for row in rows])
        growth = np.where(is_present, after - before, after)
        stray_height = np.where(is_present, 0, before)  # read where the model has no line
        self.measured = growth / before[reference]
        self.sigmas = np.hypot(noise, stray_height / before[reference])
        self._whitening = whitening(self.measured, self.sigmas)
        self._table = ChangeTable(self.readings, self._intact, self.domain.deepest * TABLE_DEPTHS)

    def predict(self, cracks: Cracks) -> Array:
        """The change of each peak, as (sets, peaks), for a batch of single cracks."""
        return self._changes(self._intact + self._table(cracks))

    def residuals(self, predicted: Array, view: View) -> Array:
        """W (predicted − measured), whose squares add up to χ²."""
        return (predicted - self.measured) @ self._whitening.T

    def interpolation_misfit(self, crack: Cracks) -> float:
        """The χ² between the table's changes for one crack and those of the beam, solved for it."""
        (solved,) = self._changes(self.readings.cracked(crack.position[0], crack.depth))
        (tabled,) = self.predict(crack.as_batch())
        return float(np.sum(((solved - tabled) @ self._whitening.T) ** 2))

    def _changes(self, cracked: Array) -> Array:
        return (np.abs(cracked) - np.abs(self._intact)) / self._scales


def _line(case: Case, row: PeakChange, speed: float) -> Line:
    """The line that a row of the table names."""
    indices = {sensor.name.lower(): k for k, sensor in enumerate(case.sensor)}
    if indices or probe_position(case) is not None:
        indices.setdefault("probe", PROBE)
    sensor = indices.get(row.sensor.lower())
    if sensor is None or (row.order < 0 and sensor != PROBE):
        remedy = suggest(row.sensor, list(indices)) if indices else "Add a [[sensor]]."
        raise InputError(
            f"the case has no order {row.order} of {row.sensor!r}. {remedy}",
            row.place,
        )
    return Line(sensor, row.order, speed)


def _largest_lines(readings: Readings) -> Array:
    """For each line, the larger of its sensor's intact offset and 1X, beside which rounding is small."""
    lowest = [line._replace(order=order) for order in (0, 1) for line in readings.lines]
    sizes = np.abs(Readings(readings.crack, lowest).intact())
    offsets, first_orders = sizes.reshape(2, -1)
    return np.maximum(np.maximum(offsets, first_orders), LEAST_LINE)
