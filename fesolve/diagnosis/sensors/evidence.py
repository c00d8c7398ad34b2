"""The relative changes of the peaks that sensors read at one speed, beside the beam's."""

import logging
from dataclasses import replace

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from fesolve.analysis.periodic.balance import balance
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import order_rows, stations
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search.answer import PLAIN_VIEW, View
from fesolve.diagnosis.statistics import whitening
from fesolve.errors import InputError, suggest
from fesolve.fracture.crack_laws import crack_law
from fesolve.models.registry import create_model
from fesolve.reduction.ports import Ported
from fesolve.signals.tables import PeakChange

log = logging.getLogger(__name__)

TABLE_PLACES = 24
TABLE_DEPTHS = np.linspace(0.1, 1, 7)  # as parts of the deepest
DEPTH_POWER = 2.5  # a shallow crack's compliance grows as this power of its depth
SOLVED_ORDERS = 3  # at the least
HIGHEST_ORDER = 12  # that a table may name
LARGEST_GAIN = 1e3  # of a peak, where the interpolation runs into a resonance


class PeakChanges:
    """The evidence of a table of peaks: cracked/intact − 1 of each, for one straight crack.

    The beam is solved over a grid of places and depths, and interpolated. What is interpolated is
    g = (intact/cracked − 1) / (a/D)^2.5, since near a resonance it is the inverse of an amplitude
    that is smooth.

    Args:
        domain: Where the crack may be.
        rows: The table.
        speed: The spin, in rad/s.
        noise: The standard deviation of each peak's ratio.
        angle: The crack's angle to the sensors, in rad.
        law: Its breathing law.

    Raises:
        InputError: If a row names a sensor or an order that the intact rotor lacks.
    """

    def __init__(
        self,
        domain: Domain,
        rows: list[PeakChange],
        speed: float,
        noise: float,
        angle: float,
        law: str,
    ) -> None:
        self.domain = domain
        self.noise = noise
        self.angle = angle
        self.views = [PLAIN_VIEW]
        self.measured = np.array([row.cracked / row.intact - 1 for row in rows])
        self._whitening = whitening(self.measured, np.full(len(rows), noise))

        intact = _intact_peaks(domain.case, speed, rows)
        positions = domain.positions(TABLE_PLACES)
        depths = domain.deepest * TABLE_DEPTHS
        cracked = np.empty((len(positions), len(depths), len(rows)))
        for i, z in enumerate(positions):
            if i % 8 == 0:
                log.info("Simulating cracks at place %d of %d", i + 1, len(positions))
            cases = [domain.cracked(Cracks.of(z, depth, angle), law) for depth in depths]
            rotor = _ported(cases[0], speed)  # a crack's depth enters only through its law
            for j, case in enumerate(cases):
                cracked[i, j] = _peaks(replace(rotor, laws=[crack_law(case, 0)]), speed, rows)
        smooth = (intact / cracked - 1) / depths[:, None] ** DEPTH_POWER
        # With no fill value it extrapolates, as is needed for cracks shallower than the grid's.
        self._smooth = RegularGridInterpolator(
            (positions, depths), smooth, "cubic", bounds_error=False, fill_value=None
        )

    def predict(self, cracks: Cracks) -> Array:
        """The relative change of each peak, as (sets, peaks), for a batch of single cracks."""
        smooth = self._smooth(np.hstack([cracks.position, cracks.depth]))
        intact_over_cracked = 1 + smooth * cracks.depth**DEPTH_POWER
        return 1 / np.maximum(intact_over_cracked, 1 / LARGEST_GAIN) - 1

    def residuals(self, predicted: Array, view: View) -> Array:
        """W (predicted − measured), whose squares add up to χ²."""
        return (predicted - self.measured) @ self._whitening.T


def _intact_peaks(case: Case, speed: float, rows: list[PeakChange]) -> Array:
    """Return what each row's sensor reads on the intact rotor, and refuse a row that reads 0."""
    peaks = _peaks(_ported(case, speed), speed, rows)
    for row, peak in zip(rows, peaks):
        if not peak:
            raise InputError(
                f"the intact rotor has no order {row.order} there to change. Remove the row.",
                row.place,
            )
    return peaks


def _ported(case: Case, speed: float) -> Ported:
    """Reduce the beam, leaving a cut (a port) at any crack, so that its depth can change cheaply."""
    return ported_rotor(create_model(case, "beam"), (SOLVED_ORDERS + 1) * speed, speed)


def _peaks(rotor: Ported, speed: float, rows: list[PeakChange]) -> Array:
    """What each row's sensor reads at its order, by the beam's harmonic balance."""
    case = rotor.system.case
    amplitudes = balance(rotor, speed, SOLVED_ORDERS)[0]
    deflection = solve_static(rotor.system, speed)

    lateral = rotor.sections(stations(case))[:, :2]  # (stations, x and y, unknowns)
    by_order = np.moveaxis(lateral @ amplitudes.T, 2, 0)
    sag = lateral[..., : len(deflection)] @ deflection @ [1, 1j]  # x + iy at each station
    orders = order_rows(case, by_order, sag, speed, HIGHEST_ORDER)

    readings = {(order.sensor.lower(), order.order): order.reading for order in orders}
    for row in rows:
        if (row.sensor.lower(), row.order) not in readings:
            names = ["probe", *(sensor.name for sensor in case.sensor)]
            raise InputError(
                f"the case has no order {row.order} of {row.sensor!r}. {suggest(row.sensor, names)}",
                row.place,
            )
    return np.array([readings[row.sensor.lower(), row.order] for row in rows])
