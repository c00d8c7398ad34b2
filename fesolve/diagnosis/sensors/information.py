"""How much some peaks can tell of a crack, and the speeds at which they tell most."""

import logging

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from fesolve.analysis.modal.modes import solve_modes
from fesolve.analysis.modal.shapes import Sampler
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.learners.features import targets
from fesolve.diagnosis.sensors.evidence import ChangeTable, largest_of_sensor
from fesolve.diagnosis.sensors.readings import Line, Readings
from fesolve.diagnosis.sensors.shape import SoughtCrack
from fesolve.reduction.system import System

log = logging.getLogger(__name__)

SHALLOWEST = 0.2  # of the deepest, among the simulated cracks
ROWS_AT_ONCE = 100  # of the changes to answer, which bounds the memory
# For the choice of speeds.
KNOWN_CASES = 1500
TRIED_CASES = 150
TYPICAL_DEPTH = 0.5  # of the deepest
SPEEDS_TRIED = 14
SLOWEST = 0.25  # of the first natural frequency
FASTEST = 2.5  # likewise, unless the user says how fast the rotor may run
# An order resonates within this band about a natural frequency, which a deep crack lowers.
RESONANT = (0.85, 1.08)
RESONATING_ORDERS = (1, 2)
MOST_SPEEDS = 3
LEAST_GAIN = 0.05  # of the error, which one more speed must save


def random_cracks(domain: Domain, cases: int, random: np.random.Generator) -> tuple[Array, Cracks]:
    """A batch of single cracks, and how far along the searched shaft each lies, from 0 to 1."""
    shares = random.random(cases)
    depths = domain.deepest * random.uniform(SHALLOWEST, 1, cases)
    return shares, Cracks.of(domain.spread(shares), depths)[:, np.newaxis]


def best_answers(exact: Array, truth: Array, measured: Array) -> Array:
    """The answers of least mean absolute error: the posterior's medians, among some known cracks.

    Args:
        exact: The changes of random cracks without noise, in standard deviations: (cracks, peaks).
        truth: Their z/L and a/D, as (cracks, 1, 2).
        measured: The changes to answer, likewise in standard deviations.
    """
    values = truth[:, 0].T
    rising = np.argsort(values, axis=1)
    medians = np.empty((len(measured), 1, len(values)))
    for start in range(0, len(measured), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        probabilities = softmax(-cdist(measured[rows], exact, "sqeuclidean") / 2, axis=1)
        for k, order in enumerate(rising):
            is_past_half = probabilities[:, order].cumsum(axis=1) >= 0.5
            medians[rows, 0, k] = values[k, order[is_past_half.argmax(axis=1)]]
    return medians


def telling_speeds(
    crack: SoughtCrack,
    peaks: list[tuple[int, int]],
    noise: float,
    measured: list[float],
    fastest: float | None = None,
) -> list[float]:
    """The speeds in rad/s that are most worth measuring at, by rising speed.

    They are chosen one by one, each to lower most the errors of the best possible answer. That is
    judged on small cracks, whose changes go with (a/D)^2.5, and away from the resonances.

    Args:
        crack: The crack that is sought, on its rotor.
        peaks: The sensor's index and the order of each peak that is read at every speed.
        noise: The standard deviation of each change.
        measured: The speeds that have been measured already, in rad/s.
        fastest: The highest speed that may be chosen, in rad/s.
    """
    log.info("Looking for the speeds that tell most")
    candidates = _quiet_speeds(crack, measured, fastest)
    if not candidates:
        return []
    lines = [Line(*peak, speed) for speed in [*measured, *candidates] for peak in peaks]
    speed_of_line = np.array([line.speed for line in lines])
    random = np.random.default_rng(0)
    _, cracks = random_cracks(crack.domain, KNOWN_CASES + TRIED_CASES, random)
    exact = _small_changes(Readings(crack, lines), cracks) / noise
    noisy = exact[KNOWN_CASES:] + random.standard_normal((TRIED_CASES, len(lines)))
    known, truth = np.split(targets(cracks, crack.domain.length), [KNOWN_CASES])

    def error(speeds: list[float]) -> float:
        """The mean of the errors in place and in depth, each over its scatter among the cracks."""
        is_read = np.isin(speed_of_line, [*measured, *speeds])
        found = best_answers(exact[:KNOWN_CASES, is_read], known, noisy[:, is_read])
        return float(np.mean(np.abs(found - truth) / known.std(axis=0)))

    chosen: list[float] = []
    for _ in range(min(MOST_SPEEDS, len(candidates))):
        others = [speed for speed in candidates if speed not in chosen]
        best = min(others, key=lambda speed: error([*chosen, speed]))
        if error([*chosen, best]) > (1 - LEAST_GAIN) * error(chosen):
            break
        chosen.append(best)
    return sorted(chosen)


def _small_changes(readings: Readings, cracks: Cracks) -> Array:
    """Each line's change over the largest intact line of its sensor, as (cracks, lines)."""
    intact = readings.intact()
    depth = np.array([TYPICAL_DEPTH * readings.crack.domain.deepest])
    cracked = intact + ChangeTable(readings, intact, depth)(cracks)
    sizes = np.abs(intact)
    scales = sizes[largest_of_sensor(readings.lines, sizes)]
    return (np.abs(cracked) - sizes) / np.where(scales > 0, scales, np.inf)


def _quiet_speeds(crack: SoughtCrack, measured: list[float], fastest: float | None) -> list[float]:
    """Speeds over the rotor's range, in rad/s, at which neither 1X nor 2X resonates."""
    top = max([fastest or 0.0, *measured])
    system = Readings(crack, [Line(0, 1, top)]).rotor(None).system
    first = system.lowest_frequency
    top = fastest or max(top, FASTEST * first)
    speeds = np.geomspace(SLOWEST * min(first, top), top, SPEEDS_TRIED).tolist()
    return [speed for speed in speeds if speed not in measured and not _resonates(system, speed)]


def _resonates(system: System, speed: float) -> bool:
    modes = solve_modes(system, speed, False, Sampler(system))
    natural = modes.s.imag[[kind == "bending" for kind in modes.kinds]]
    ratios = np.divide.outer(speed * np.array(RESONATING_ORDERS), natural)
    return bool(((RESONANT[0] < ratios) & (ratios < RESONANT[1])).any())
