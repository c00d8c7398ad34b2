"""Stress intensity factors along a crack's front, from how far its lips part.

At a distance r behind the front, in plane strain, the jump across the crack is

    δ = 8 K (1 − ν²) / E · √(r / 2π)    in opening (K I) and in sliding (K II),
    δ = 8 K (1 + ν) / E · √(r / 2π)     in tearing (K III).

E is Young's modulus and ν Poisson's ratio. So δ/√r is fitted near each of some stations on the
front, and taken at r = 0.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry.cracks import Cut

STATIONS = 11
FRONT_POINTS = 801  # of the polygon that stands for the front
# In cell sizes at the front.
NEAREST_NODE = 1  # closer nodes carry the error of the singular cells
FARTHEST_NODE = 8
LEAST_REACH = 4  # along the front, to each side of a station
CLEAR_OF_BORE = 2  # at a free surface the singularity is no longer 1/√r


@dataclass(frozen=True, eq=False)
class _Front:
    """(n, 2) `points` along the front, and the length of `arc` up to each."""

    points: Array
    arc: Array

    @classmethod
    def of(cls, cut: Cut) -> "_Front":
        # Denser towards the ends, where an ellipse runs steeply in x.
        along = np.sin(np.linspace(-np.pi / 2, np.pi / 2, FRONT_POINTS))
        points = np.column_stack(cut.shape.front_point(along))
        points[:, 1] /= np.cos(cut.crack.slant)  # in the crack's own plane
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        return cls(points, np.append(0, np.cumsum(steps)))

    def axes(self, i: int) -> Array:
        """In rows, the directions of opening, of sliding and of tearing at point i."""
        chord = self.points[i + 1] - self.points[i - 1]
        tangent_x, tangent_y = chord / (self.arc[i + 1] - self.arc[i - 1])
        return np.array([[0, 0, 1], [-tangent_y, tangent_x, 0], [tangent_x, tangent_y, 0]])


def stress_intensities(
    cut: Cut, lip_points: Array, jumps: Array, cell_size: float
) -> tuple[Array, Array]:
    """K along the front of a crack of no width. Any consistent units serve.

    Args:
        cut: The crack.
        lip_points: (nodes, 2), the x and y of the nodes on its face, in its own axes.
        jumps: (nodes, 3, loads), how far the lips part at each node, along x, y and z.
        cell_size: That of the mesh at the front.

    Returns:
        The (stations, 2) x and y on the front, and (stations, 3, loads) K I, K II and K III there.
    """
    front = _Front.of(cut)
    distances = np.linalg.norm(lip_points[:, None] - front.points, axis=2)
    r = distances.min(axis=1)  # of each node, behind the front
    node_arc = front.arc[distances.argmin(axis=1)]  # of the point on the front that is nearest
    is_in_range = (NEAREST_NODE * cell_size < r) & (r < FARTHEST_NODE * cell_size)
    reach = max(LEAST_REACH * cell_size, front.arc[-1] / STATIONS)

    material = cut.section.material
    nu = material.poisson_ratio
    by_mode = np.array([1 - nu**2, 1 - nu**2, 1 + nu])
    k_per_amplitude = material.youngs_modulus * np.sqrt(2 * np.pi) / (8 * by_mode)

    stations = _stations(front, cut.section.inner, cell_size)
    intensities = np.empty((len(stations), *jumps.shape[1:]))
    for k, station in enumerate(stations):
        offset = (node_arc - front.arc[station]) / reach
        used = is_in_range & (np.abs(offset) < 1)
        amplitudes = jumps[used] / np.sqrt(r[used])[:, None, None]
        at_front = _fitted_at_origin(amplitudes, r[used] / cell_size, offset[used])
        intensities[k] = k_per_amplitude[:, None] * (front.axes(station) @ at_front)
    return front.points[stations], intensities


def _stations(front: _Front, bore: float, cell_size: float) -> Array:
    """The points of the front in the middles of equal arcs, less those in or beside a bore."""
    middles = front.arc[-1] * (np.arange(STATIONS) + 0.5) / STATIONS
    stations = np.unique(np.searchsorted(front.arc, middles))
    if not bore:
        return stations
    radii = np.linalg.norm(front.points[stations], axis=1)
    return stations[radii > bore + CLEAR_OF_BORE * cell_size]


def _fitted_at_origin(values: Array, behind: Array, along: Array) -> Array:
    """Fit c₀ + c₁ behind + c₂ along + c₃ along² to (nodes, 3, loads) `values`, and return c₀."""
    terms = np.column_stack([np.ones_like(along), behind, along, along**2])
    columns = values.reshape(len(values), values.shape[1] * values.shape[2])
    coefficients = np.linalg.lstsq(terms, columns)[0]
    return coefficients[0].reshape(values.shape[1:])
