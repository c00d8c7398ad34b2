"""The shipped 3D results, interpolated. scripts/make_tables.py makes them.

Lengths are in shaft radii and E = 1.
"""

import functools
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from fesolve.arrays import Array
from fesolve.fracture.unit_crack import PAIRS, UnitCrack, progress

WIDEST_BORE = 0.8
# How each diagonal term grows with a shallow crack's depth, and with a thin ligament.
SHALLOW = np.array([4.5, 2.5, 2.5, 3.5, 2.5, 2.5, 0.5, 0.5])
DEEP = np.array([0, -1, -2.5, -1.5, -2.5, -1.5, 0.5, 0.5])


def _read(name: str) -> Array:
    return np.loadtxt(Path(__file__).parent / "data" / f"{name}.csv", delimiter=",", skiprows=1)


def _trend(depth: Array | float) -> Array:
    a = np.asarray(depth)[..., None]
    return SHALLOW * np.log(a) + DEEP * np.log(2 - a)


def _smooth_form(terms: Array) -> Array:
    """The logarithms of the diagonal, and of the angle whose cosine is each pair's correlation.

    Any values of these give a positive semi-definite matrix.
    """
    cosines = [
        np.abs(terms[..., 6 + k]) / np.sqrt(terms[..., i] * terms[..., j])
        for k, (i, j) in enumerate(PAIRS)
    ]
    return np.log(np.concatenate([terms[..., :6], np.arccos(np.stack(cosines, axis=-1))], axis=-1))


@functools.cache
def _crack_table() -> tuple[Array, CubicSpline, Array, CubicSpline]:
    """Poisson's ratios; the solid bar over depth; levels of progress; and what a bore adds."""
    rows = _read("straight-crack").reshape(-1, 3, 11)
    bore, depth, form = rows[:, 0, 0], rows[:, 0, 1], _smooth_form(rows[..., 3:])
    form -= _trend(depth)[:, None]
    solid, bores = CubicSpline(depth[bore == 0], form[bore == 0]), np.unique(bore)
    added = (form - solid(depth))[bore > 0].reshape(len(bores) - 1, -1, 3, 8)
    levels = np.array([progress(a, bores[1]) for a in depth[bore == bores[1]]])
    by_bore = CubicSpline(-np.log(1 - bores), np.concatenate([0 * added[:1], added]))
    return rows[0, :, 2], solid, levels, by_bore


@functools.lru_cache(maxsize=64)
def _bore_effect(bore: float) -> CubicSpline:
    levels, by_bore = _crack_table()[2:]
    return CubicSpline(levels, by_bore(-np.log(1 - bore)))


def is_tabled(unit: UnitCrack) -> bool:
    return unit.shape == "straight" and unit.bore <= WIDEST_BORE


def straight_crack(unit: UnitCrack) -> Array:
    """The 6 × 6 added compliance."""
    ratios, solid = _crack_table()[:2]
    form = solid(unit.depth)
    if unit.bore:
        form = form + _bore_effect(unit.bore)(progress(unit.depth, unit.bore))
    parabola = np.linalg.solve(np.vander(ratios).T, [unit.nu**2, unit.nu, 1])
    values = np.exp(parabola @ form + _trend(unit.depth))
    matrix = np.diag(values[:6])
    # Tension opens the crack as −My does, and Fy tears it as Mz does.
    for (i, j), sign, angle in zip(PAIRS, (-1, 1), values[6:]):
        matrix[i, j] = matrix[j, i] = sign * np.cos(angle) * np.sqrt(values[i] * values[j])
    return matrix


@functools.cache
def _contact_table() -> PchipInterpolator:
    rows = _read("contact")
    return PchipInterpolator(rows[:, 0], rows[:, 1:])


def contact_energy(depth: float) -> Array:
    """Over `DIRECTIONS`, for a straight crack in a solid bar: its energy over the open crack's."""
    return np.clip(_contact_table()(depth), 0, 1)
