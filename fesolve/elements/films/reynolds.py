"""Reynolds' equation on the pads of a bore, with the Swift-Stieber condition.

Lengths across the film are in clearances c, z is in widths L, time is in 1/Ω, and the pressure is
in 6 μ Ω (R/c)². With the journal's centre at (x, y), on a pad whose middle is at θₚ,

    h = 1 − preload cos(θ − θₚ) − x cos θ − y sin θ
    ∂/∂θ (h³ ∂p/∂θ) + (R/L)² ∂/∂z (h³ ∂p/∂z) = ∂h/∂θ + 2 ∂h/∂t     where p > 0

and p = 0 at the pads' edges and where the film has cavitated. There are finite volumes round the
bore, and one polynomial across its width. An array over the film has the shape (cells, stations).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

from fesolve.arrays import Array
from fesolve.errors import SolverError

CELLS_A_TURN = 180
FEWEST_CELLS = 24  # on a pad
STATIONS = 6  # from the middle of the width towards one edge; the other half is its mirror image
MOST_PASSES = 200  # of the search for the cavitated cells
LEAST_WETNESS = 1e-14  # a cell that is only so wet has no pressure
BEHIND, MIDDLE, AHEAD = range(3)  # in a cell, along the spin: its two faces and its centre


@dataclass(frozen=True, eq=False)
class Film:
    """The film at one position of the journal. Forces are in 6 μ Ω (R/c)² R L.

    Attributes:
        position: The journal's x and y.
        pressure: p, over the film.
        force: That of the film on the journal, along x and y.
        stiffness: Minus its derivative by the position, 2 × 2.
        damping: Minus its derivative by the velocity, 2 × 2.
    """

    position: Array
    pressure: Array
    force: Array
    stiffness: Array
    damping: Array


def _across_the_width(count: int) -> tuple[Array, Array, Array]:
    """Gauss-Lobatto points for a function of z that is even, and is 0 at the edges z = ±1/2.

    Returns:
        The `count` stations from z = 0, their weights in an integral over the whole width, and the
        matrix of ∫ p′ q′ dz on the values there.
    """
    degree = 2 * count
    highest = legendre.Legendre.basis(degree)
    points = np.concatenate([[-1.0], np.sort(highest.deriv().roots().real), [1.0]])
    weights = 1 / (degree * (degree + 1) * highest(points) ** 2)
    slopes = legendre.legval(points, legendre.legder(np.eye(degree + 1))).T
    derivative = 2 * slopes @ np.linalg.inv(legendre.legvander(points, degree))
    # From the values at the stations to those at all points: both halves alike, and 0 at the edges.
    mirrored = np.abs(np.arange(degree + 1) - count)[:, None] == np.arange(count)
    gradient = derivative @ mirrored
    return points[count:-1] / 2, weights @ mirrored, gradient.T @ (weights[:, None] * gradient)


class Bore:
    """The cells of a bearing's pads, and the film on them.

    Args:
        slenderness: L/D.
        pads: How many pads there are.
        arc: That of each pad, in rad. One pad of 2π has no edge.
        first_pad: The angle of the first pad's middle, in rad.
        preload: How far each pad is moved towards the axis.
        fineness: By what to multiply the numbers of cells and of stations.

    Attributes:
        angles: θ of each cell's middle, in rad.
        stations: z of each station.
    """

    def __init__(
        self,
        slenderness: float,
        pads: int = 1,
        arc: float = math.tau,
        first_pad: float = 0.0,
        preload: float = 0.0,
        fineness: int = 1,
    ) -> None:
        cells_per_pad = fineness * max(FEWEST_CELLS, round(CELLS_A_TURN * arc / math.tau))
        self._step = arc / cells_per_pad
        on_one_pad = (np.arange(cells_per_pad) + 0.5) * self._step - arc / 2
        from_pad_middle = np.tile(on_one_pad, pads)
        pad_middles = first_pad + math.tau * np.arange(pads) / pads
        self.angles = from_pad_middle + np.repeat(pad_middles, cells_per_pad)

        # The flow along z out of each station, per h³: for any pressure, and for a parabolic one.
        self.stations, self._weights, along_z = _across_the_width(fineness * STATIONS)
        self._along_z = along_z * self._step / (2 * slenderness) ** 2
        parabola = 0.25 - self.stations**2
        self._to_edges = self._along_z @ parabola / parabola

        # The next two have a row each for BEHIND, MIDDLE and AHEAD.
        offsets = self._step * np.array([[-0.5], [0.0], [0.5]])
        self._centred_gap = 1 - preload * np.cos(from_pad_middle + offsets)
        self._normals = np.stack([np.cos(self.angles + offsets), np.sin(self.angles + offsets)], -1)

        cells = np.arange(len(self.angles))
        is_full_ring = math.isclose(arc, math.tau)
        self._next = np.roll(cells, -1)
        self._previous = np.roll(cells, 1)
        self._has_next = is_full_ring | ((cells + 1) % cells_per_pad > 0)
        self._has_previous = self._has_next[self._previous]
        # A cell's rank is its place in the matrix. A full ring is numbered from both ends in turn,
        # which keeps the matrix banded.
        self._rank = np.minimum(2 * cells, 2 * cells[::-1] + 1) if is_full_ring else cells
        self._by_rank = np.argsort(self._rank)

    def gap(self, position: Array) -> Array:
        """The film's thickness h at each cell's face behind, middle and face ahead: (3, cells)."""
        return self._centred_gap - self._normals @ position

    def film(self, position: Array, near: Film | None = None) -> Film:
        """Solve the film of a journal that stands at `position`, starting from a film `near` it."""
        gap = self.gap(position)
        band = self._band(gap**3)
        wedge = self._wedge(gap)
        is_wet = near.pressure > 0 if near else wedge > 0
        pressure, excess = self._cavitate(band, gap**3, wedge, is_wet)

        # Small motions leave the film's extent as it is, since p and its slope vanish at its end.
        sources = self._perturbation_sources(gap, pressure)
        changes = self._solve(band, self._leakage(gap**3), self._wetness(excess), sources)
        normals = self._normals[MIDDLE]
        derivatives = normals.T @ (self._weights @ changes) * self._step
        return Film(
            position=position,
            pressure=pressure,
            force=-normals.T @ (pressure @ self._weights) * self._step,
            stiffness=derivatives[:, :2],
            damping=derivatives[:, 2:],
        )

    def _perturbation_sources(self, gap: Array, pressure: Array) -> Array:
        """The flow into each cell per shift along x and y, then per velocity: (cells, stations, 4)."""
        by_shift = []
        by_velocity = []
        for axis in range(2):
            gap_change = -self._normals[..., axis]
            cube_change = 3 * gap**2 * gap_change
            by_shift.append(self._wedge(gap_change) - self._outflow(cube_change, pressure))
            squeeze = np.outer(self._normals[MIDDLE, :, axis], self._weights)
            by_velocity.append(2 * self._step * squeeze)
        return np.stack(by_shift + by_velocity, axis=-1)

    def _cavitate(
        self, band: Array, cubes: Array, wedge: Array, is_wet: Array
    ) -> tuple[Array, Array]:
        """Find which cells are wet, by the method of active sets.

        Args:
            band: The matrix, from `_band`.
            cubes: h³.
            wedge: The flow that the journal drags into each cell.
            is_wet: The first guess.

        Returns:
            The pressure, and the excess: about the pressure that each cell would have if it were wet
            and its neighbours kept theirs. It is negative where the film has cavitated.
        """
        leakage = self._leakage(cubes)
        for _ in range(MOST_PASSES):
            pressure = is_wet * self._solve(band, leakage, is_wet, wedge[..., None])[..., 0]
            excess = pressure + (wedge - self._outflow(cubes, pressure)) / leakage
            is_wrong = is_wet != (excess > 0)
            if np.abs(excess[is_wrong]).max(initial=0.0) <= 1e-10 * np.abs(excess).max():
                return np.maximum(pressure, 0), excess
            is_wet = excess > 0
        raise SolverError("The extent of a journal bearing's film did not converge.")

    def _wetness(self, excess: Array) -> Array:
        """The part of each cell that is wet, so that the coefficients do not jump cell by cell."""
        wetness = (excess > 0).astype(float)
        for other, is_there in ((self._next, self._has_next), (self._previous, self._has_previous)):
            # The film ends where the excess, taken as linear between two cells, is zero.
            ends_between = is_there[:, None] & (excess * excess[other] < 0)
            here = excess[ends_between]
            there = excess[other][ends_between]
            wetness[ends_between] = 0.5 + here / np.abs(here - there)
        return np.clip(wetness, 0, 1)

    def _wedge(self, gap: Array) -> Array:
        """What the journal drags into each cell, less what it drags out."""
        return np.outer(gap[BEHIND] - gap[AHEAD], self._weights)

    def _conductances(self, cubes: Array) -> tuple[Array, Array]:
        """The flow per pressure round the bore: to the next cell, and through both faces in all."""
        # A pad's edge is only half a cell away, which doubles the conductance.
        behind = cubes[BEHIND] * np.where(self._has_previous, 1, 2) / self._step
        ahead = cubes[AHEAD] * np.where(self._has_next, 1, 2) / self._step
        to_next = np.outer(ahead * self._has_next, self._weights)
        return to_next, np.outer(behind + ahead, self._weights)

    def _leakage(self, cubes: Array) -> Array:
        """What a cell loses per pressure, if that is a parabola across the width and 0 beside it."""
        _, to_both = self._conductances(cubes)
        return to_both + np.outer(cubes[MIDDLE], self._to_edges)

    def _outflow(self, cubes: Array, pressure: Array) -> Array:
        """What a `pressure` drives out of each cell, where h³ is `cubes`."""
        to_next, to_both = self._conductances(cubes)
        inflow = to_next * pressure[self._next] + (to_next * pressure)[self._previous]
        return to_both * pressure - inflow + cubes[MIDDLE, :, None] * (pressure @ self._along_z)

    def _band(self, cubes: Array) -> Array:
        """The matrix of `_outflow` in LAPACK's lower band form, with the cells in order of rank.

        `band[d]` is the d-th diagonal below the main one. The first few couple the stations of one
        cell, and a later one couples each station to the same one in the next cell.
        """
        count = len(self.stations)
        cells = np.flatnonzero(self._has_next)
        own_rank = self._rank[cells]
        next_rank = self._rank[self._next[cells]]
        below_main = count * np.abs(own_rank - next_rank)
        band = np.zeros((below_main.max() + 1, len(self.angles), count))
        for offset in range(count):
            across = self._along_z.diagonal(offset)
            band[offset, :, : count - offset] = np.outer(cubes[MIDDLE, self._by_rank], across)
        to_next, to_both = self._conductances(cubes)
        band[0] += to_both[self._by_rank]
        band[below_main, np.minimum(own_rank, next_rank)] = -to_next[cells]
        return band

    def _solve(self, band: Array, leakage: Array, wetness: Array, sources: Array) -> Array:
        """The pressures that some `sources` of flow give. Both are (cells, stations, any number).

        A cell that is not wholly wet gets a leak to the outside, which brings its pressure to zero
        as its `wetness` falls to zero.
        """
        leaky = band.copy()
        leaky[0] += (leakage * (1 / np.maximum(wetness, LEAST_WETNESS) - 1))[self._by_rank]
        right = sources[self._by_rank].reshape(-1, sources.shape[-1])
        solution = linalg.solveh_banded(
            leaky.reshape(len(band), -1), right, lower=True, check_finite=False
        )
        return solution.reshape(sources.shape)[self._rank]
