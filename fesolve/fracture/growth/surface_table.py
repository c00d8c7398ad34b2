"""The shipped 3D results for a straight or elliptical crack in a plain bar, interpolated.

scripts/make_growth_tables.py makes them. Lengths are in shaft radii and E = 1, and the four loads are
those of `quarter`. What is interpolated is a smooth form, from which the known trends are taken
out, so that it holds down to a vanishing crack. A bore adds to the solid bar's form.
"""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.fracture.growth.front import NEAR_SURFACE, Front, half_width

PLACES = np.array([0.0, 0.4, 0.67, NEAR_SURFACE])  # along the front, from its deepest point
POISSON_RATIO = 0.3
DEEPEST = 1.6  # in a solid bar
NARROWEST = 2.0  # the largest aspect
WIDEST_BORE = 0.9
MOST_OF_WALL = 0.9
TABLE = Path(__file__).parent / "data" / "surface-crack.csv"

# The loads: tension, the bending that opens the crack, the bending across that, and torsion.
TENSION, OPENING, ACROSS, TORSION = range(4)
COUPLED = 4  # among the works: that of tension on the jump that bending makes
_INTENSITIES = 4 * len(PLACES)  # the columns of K, which those of the works follow
_LIGAMENT_POWER = -1.0  # K grows roughly as this power of the ligament that is left


@dataclass(frozen=True, eq=False)
class Tabled:
    """The table's values for each of some depths, and each of some aspects.

    Attributes:
        intensities: (depths, aspects, places, 4), K at the `PLACES` under each load.
        works: (depths, aspects, 5), each load's work on its own jump, and then the coupled one.
        near_surface: (depths, aspects), the y of the last place.
    """

    intensities: Array
    works: Array
    near_surface: Array


def deepest(bore: float) -> float:
    """The greatest depth that the table has for this bore."""
    return MOST_OF_WALL * (1 - bore) if bore else DEEPEST


def look_up(depths: Array, aspects: Array, bore: float) -> Tabled:
    """Interpolate the table, for depths up to the `deepest` and aspects up to the NARROWEST."""
    table = _table()
    forms = table.solid(depths, aspects)
    if bore:
        effect = _Spline2D(table.progress, table.tube_aspects, table.bore_effect(thinness(bore)))
        forms = forms + effect(_progress(depths / (1 - bore)), aspects)
    return _values_of(forms, depths[:, None], aspects[None, :])


def _trends(depth: Array, aspect: Array) -> tuple[Array, Array, Array]:
    """The known trends with the crack's size: of K, of the work of tension, and of the half width."""
    width = half_width(depth, aspect)
    growth = (1 - depth / 2) ** _LIGAMENT_POWER
    return np.sqrt(np.pi * depth) * growth, (depth * growth) ** 2 * width, width


def _smooth_form(rows: Array) -> Array:
    """Turn rows of the file into the numbers that are interpolated.

    Those are K at each place, the logarithms of the works, and the y of the last place. Tension's
    values are divided by their trends, and the other loads' by tension's.
    """
    depth, aspect = rows[:, 1:3].T
    k_trend, work_trend, width = _trends(depth, aspect)
    k = rows[:, 3 : 3 + _INTENSITIES].reshape(len(rows), len(PLACES), -1)
    k_forms = k / k[..., :1]
    k_forms[..., TENSION] = np.log(k[..., TENSION] / k_trend[:, None])
    k_forms[..., ACROSS] /= width[:, None]

    works = rows[:, 3 + _INTENSITIES :]
    work_forms = works / works[:, :1]
    work_forms[:, TENSION] = works[:, TENSION] / work_trend
    work_forms[:, ACROSS] /= width**2
    y = [Front(*shape).points(NEAR_SURFACE)[0, 1] for shape in zip(depth, aspect)]
    return np.column_stack([k_forms.reshape(len(rows), -1), np.log(work_forms), y / width])


def _values_of(forms: Array, depth: Array, aspect: Array) -> Tabled:
    """Undo `_smooth_form`."""
    k_trend, work_trend, width = _trends(depth, aspect)
    k = forms[..., :_INTENSITIES].reshape(*width.shape, len(PLACES), -1).copy()
    tension = np.exp(k[..., TENSION]) * k_trend[..., None]
    k[..., TENSION] = 1
    k[..., ACROSS] *= width[..., None]

    works = np.exp(forms[..., _INTENSITIES:-1])
    work_of_tension = works[..., TENSION] * work_trend
    works[..., TENSION] = 1
    works[..., ACROSS] *= width**2
    return Tabled(
        intensities=k * tension[..., None],
        works=works * work_of_tension[..., None],
        near_surface=forms[..., -1] * width,
    )


def _progress(share: Array) -> Array:
    """A measure of the share of the wall that is cracked, in which a bore's effect is smooth."""
    return 1 - np.sqrt(1 - share)


def thinness(bore: Array | float) -> Array:
    """The measure of a bore in which the table is smooth."""
    return -np.log(1 - bore)


@dataclass(frozen=True, eq=False)
class _Spline2D:
    """A cubic spline through `forms`, (depths, aspects, numbers)."""

    depths: Array
    aspects: Array
    forms: Array

    def __call__(self, depths: Array, aspects: Array) -> Array:
        at_depths = CubicSpline(self.depths, self.forms)(depths)
        # The forms change fastest near a straight front, and hardly at all for a narrow one.
        across = CubicSpline(np.arctan(self.aspects), at_depths, axis=1)
        return across(np.arctan(aspects))


@dataclass(frozen=True, eq=False)
class _Table:
    """The `solid` bar's forms, and the `bore_effect` over `thinness`.

    That is given at each level of `progress` and each of the `tube_aspects`.
    """

    solid: _Spline2D
    progress: Array
    tube_aspects: Array
    bore_effect: CubicSpline


@functools.cache
def _table() -> _Table:
    """Read rows of bore, depth, aspect and values, which are sorted in that order."""
    rows = np.loadtxt(TABLE, delimiter=",", skiprows=1)
    forms = _smooth_form(rows)
    bore, depth, aspect = rows[:, :3].T
    is_solid = bore == 0
    depths = np.unique(depth[is_solid])
    aspects = np.unique(aspect[is_solid])
    solid = _Spline2D(depths, aspects, forms[is_solid].reshape(len(depths), len(aspects), -1))

    bores = np.unique(bore)  # the first is 0
    tube_aspects = np.unique(aspect[~is_solid])
    shares = np.unique(depth[bore == bores[1]]) / (1 - bores[1])
    # Neither a vanishing bore nor a vanishing crack makes a difference, so those rows stay zero.
    effects = np.zeros((len(bores), 1 + len(shares), len(tube_aspects), forms.shape[1]))
    for effect, tube_bore in zip(effects[1:], bores[1:]):
        in_solid = solid(shares * (1 - tube_bore), tube_aspects)
        effect[1:] = forms[bore == tube_bore].reshape(in_solid.shape) - in_solid
    progress = _progress(np.append(0, shares))
    return _Table(solid, progress, tube_aspects, CubicSpline(thinness(bores), effects))
