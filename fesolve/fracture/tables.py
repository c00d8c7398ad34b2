"""The shipped 3D results for a straight crack, interpolated. scripts/make_tables.py makes them.

Lengths are in shaft radii and E = 1. A compliance spans many decades and must stay positive
semi-definite, so what is interpolated is its smooth form of eight numbers: the logarithms of the six
diagonal terms, and of the two angles whose cosines are the correlations of the coupled loads. Any
values of these give a valid matrix. Their known trend with depth is taken out first.
"""

import functools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from fesolve.arrays import Array
from fesolve.fracture.loads import FY, FZ, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack

WIDEST_BORE = 0.8
# The table's two terms off the diagonal. Tension opens the crack as −My does, and Fy tears it as
# Mz does, which gives their signs.
PAIRS = ((FZ, MY), (FY, MZ))
PAIR_SIGNS = (-1, 1)
POISSON_RATIOS = 3  # rows for each bore and depth, so a parabola passes through them
# The powers by which the eight numbers grow with a shallow crack's depth, and with a thin ligament.
SHALLOW_POWERS = np.array([4.5, 2.5, 2.5, 3.5, 2.5, 2.5, 0.5, 0.5])
DEEP_POWERS = np.array([0, -1, -2.5, -1.5, -2.5, -1.5, 0.5, 0.5])


def is_tabled(unit: UnitCrack) -> bool:
    """Whether `straight_crack` covers this crack."""
    return unit.has_tables and unit.bore <= WIDEST_BORE


def straight_crack(unit: UnitCrack) -> Array:
    """The 6 × 6 added compliance of a crack that `is_tabled`."""
    table = _crack_table()
    forms = table.solid_bar(unit.depth)  # one for each Poisson's ratio
    if unit.bore:
        forms = forms + _bore_effect(unit.bore)(progress(unit.depth, unit.bore))
    # The weights of the three tabled ratios in the value, at our own, of the parabola through them.
    parabola = np.linalg.solve(np.vander(table.poisson_ratios).T, [unit.nu**2, unit.nu, 1])
    return _matrix_of(parabola @ forms + _trend(unit.depth))


def contact_energy(depth: float) -> Array:
    """Over `DIRECTIONS`, for a straight crack in a solid bar: its energy over the open crack's."""
    return np.clip(_contact_table()(depth), 0, 1)


def progress(depth: float, bore: float) -> float:
    """A measure of depth in which a tube's compliance is smooth.

    It is 1 where the front reaches the bore, 2 where it leaves it, and 3 where the tube parts.
    """
    wall = 1 - bore
    if depth <= wall:
        return 1 - math.sqrt(1 - depth / wall)
    if depth < 1 + bore:
        return 1 + math.acos((1 - depth) / bore) / math.pi
    return 2 + math.sqrt((depth - 1 - bore) / wall)


def _read(name: str) -> Array:
    return np.loadtxt(Path(__file__).parent / "data" / f"{name}.csv", delimiter=",", skiprows=1)


def _trend(depth: Array | float) -> Array:
    """The part of the smooth form that follows from the powers of the depth and of the ligament."""
    depths = np.asarray(depth)[..., None]
    return SHALLOW_POWERS * np.log(depths) + DEEP_POWERS * np.log(2 - depths)


def _smooth_form(terms: Array) -> Array:
    """Turn rows of six diagonal terms and the terms of the two `PAIRS` into the smooth form."""
    diagonal = terms[..., :6]
    first, second = np.transpose(PAIRS)
    correlations = np.abs(terms[..., 6:]) / np.sqrt(diagonal[..., first] * diagonal[..., second])
    return np.log(np.concatenate([diagonal, np.arccos(correlations)], axis=-1))


def _matrix_of(form: Array) -> Array:
    """The compliance that has this smooth form."""
    diagonal = np.exp(form[:6])
    angles = np.exp(form[6:])
    matrix = np.diag(diagonal)
    for (i, j), sign, angle in zip(PAIRS, PAIR_SIGNS, angles):
        matrix[i, j] = matrix[j, i] = sign * np.cos(angle) * np.sqrt(diagonal[i] * diagonal[j])
    return matrix


def _thinness(bore: Array | float) -> Array:
    """The measure of a bore in which the table is smooth."""
    return -np.log(1 - bore)


@dataclass(frozen=True, eq=False)
class _CrackTable:
    """Smooth forms less their trend, for each of the `poisson_ratios`.

    Attributes:
        solid_bar: Those of a bar without a bore, over the depth.
        levels: The values of `progress` at which every tube is tabled.
        bore_effect: What a bore adds at each level, over the bore's `_thinness`.
    """

    poisson_ratios: Array
    solid_bar: CubicSpline
    levels: Array
    bore_effect: CubicSpline


@functools.cache
def _crack_table() -> _CrackTable:
    """Read rows of bore, depth, Poisson's ratio and eight terms, which are sorted in that order."""
    rows = _read("straight-crack")
    cracks = rows.reshape(-1, POISSON_RATIOS, rows.shape[1])
    bore = cracks[:, 0, 0]
    depth = cracks[:, 0, 1]
    forms = _smooth_form(cracks[..., 3:]) - _trend(depth)[:, None]
    solid_bar = CubicSpline(depth[bore == 0], forms[bore == 0])

    bores = np.unique(bore)  # the first is 0
    levels = np.array([progress(a, bores[1]) for a in depth[bore == bores[1]]])
    effects = np.zeros((len(bores), len(levels), *forms.shape[1:]))
    effects[1:] = (forms - solid_bar(depth))[bore > 0].reshape(effects[1:].shape)
    return _CrackTable(cracks[0, :, 2], solid_bar, levels, CubicSpline(_thinness(bores), effects))


@functools.lru_cache(maxsize=64)
def _bore_effect(bore: float) -> CubicSpline:
    """What one bore adds to the smooth forms, over `progress`."""
    table = _crack_table()
    return CubicSpline(table.levels, table.bore_effect(_thinness(bore)))


@functools.cache
def _contact_table() -> PchipInterpolator:
    rows = _read("contact")
    return PchipInterpolator(rows[:, 0], rows[:, 1:])
