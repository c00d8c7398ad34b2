"""Stress intensity and fatigue life, against published values and a plain integral."""

import math
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

import fesolve
from fesolve.case.case import Case
from fesolve.fracture.growth import surface_table
from fesolve.validation.rows import Rows, Source, rod

# C. S. Shin and C. Q. Cai, Int. J. Fracture 129 (2004), as Paul White tabulates them in easigrow:
# K / σ√(πa) in bending at the deepest point of an elliptical crack, by a/D, for each of the aspects.
SHIN_CAI_ASPECTS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
SHIN_CAI = {
    0.067: (0.963, 0.929, 0.834, 0.739, 0.649, 0.576),
    0.133: (0.897, 0.870, 0.801, 0.710, 0.618, 0.537),
    0.200: (0.872, 0.848, 0.783, 0.690, 0.592, 0.506),
    0.267: (0.879, 0.856, 0.790, 0.692, 0.583, 0.486),
    0.333: (0.917, 0.893, 0.823, 0.716, 0.592, 0.478),
    0.400: (0.991, 0.964, 0.888, 0.767, 0.621, 0.482),
    0.467: (1.112, 1.082, 0.994, 0.854, 0.678, 0.504),
    0.533: (1.302, 1.268, 1.164, 0.995, 0.775, 0.550),
    0.600: (1.609, 1.566, 1.437, 1.224, 0.938, 0.634),
}
# The same for a circumferential crack by a/R, from a separate DOLFINx program.
RING_DEPTHS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
RING_BENDING = (1.132, 1.167, 1.317, 1.597, 2.088, 2.980)

RADIUS = 0.02  # m
STRESS = 50e6  # Pa, in rotating bending
COEFFICIENT = 6.9e-12  # of Paris' law with an exponent of 3, in m per cycle for K in MPa √m
PA_PER_MPA = 1e6
DEEPEST_POINT = 0  # among the table's places along a front
SMALL_CRACK = 1e-4  # a/D


def bent_rod(crack: dict[str, Any], **tables: Any) -> Case:
    """A stiff rod that turns slowly under an even bending STRESS, with a `crack` in its middle."""
    length = 0.4
    moment = STRESS * math.pi * RADIUS**3 / 4
    own = {
        "support": [{"position": z, "kind": "pinned"} for z in (0, length)],
        "moment": [
            {"position": z, "magnitude": sign * moment, "direction": "y"}
            for z, sign in ((0, 1), (length, -1))
        ],
        "crack": [{"position": length / 2} | crack],
        "fatigue": {"coefficient": COEFFICIENT, "exponent": 3},
        "duty": [{"speed": "300 rpm"}],
    }
    return rod(length, 2 * RADIUS, **own | tables)


def deepest_factors(relative_depth: float, aspects: tuple[float, ...]) -> list[float]:
    """Our K / σ√(πa) in bending at the deepest point of a solid bar's crack, a/D deep."""
    depth = 2 * relative_depth  # in radii
    tabled = surface_table.look_up(np.array([depth]), np.array(aspects), bore=0.0)
    in_bending = tabled.intensities[0, :, DEEPEST_POINT, surface_table.OPENING]
    return list(in_bending / math.sqrt(math.pi * depth))


def ring_cycles(first: float, last: float) -> float:
    """∫ da / (C K³) between two a/R, with the separate program's K under the STRESS."""
    log_factor = CubicSpline(RING_DEPTHS, np.log(RING_BENDING))

    def cycles_per_radius(depth: float) -> float:
        """The integrand dN / d(a/R), at a `depth` a/R."""
        factor = np.exp(log_factor(depth))
        intensity = factor * STRESS / PA_PER_MPA * math.sqrt(math.pi * depth * RADIUS)
        return RADIUS / (COEFFICIENT * intensity**3)

    cycles, _ = quad(cycles_per_radius, first, last)
    return cycles


def elliptical_cracks() -> Rows:
    """K at the deepest point, beside fitted curves and the limit of a small half-round crack."""
    published = Source("published", "Shin & Cai 2004")
    for depth in (0.067, 0.333, 0.6):
        quantity = f"K / σ√(πa) in bending, a/D {depth}, a/c {{}}"
        aspects = SHIN_CAI_ASPECTS[1::2]
        expected = list(SHIN_CAI[depth][1::2])
        ours = deepest_factors(depth, aspects)
        yield from published.rows(quantity, expected, ours, 0.06, aspects)
    small = Source("published", "A small half-round crack")
    (half_round,) = deepest_factors(SMALL_CRACK, aspects=(1.0,))
    yield small.row("K / σ√(πa) at its deepest point", 0.66, half_round, 0.02)


def circumferential_life() -> Rows:
    """The whole of `life`, beside the plain integral."""
    case = bent_rod({"depth": 0.05 * RADIUS, "shape": "circumferential"})
    cycles = fesolve.life(case, until=0.5 * RADIUS, samples=40, detection=False).cycles
    source = Source("separate program", "A circumferential crack in rotating bending")
    yield source.row("cycles from a/R 0.05 to 0.5", ring_cycles(0.05, 0.5), cycles, 0.05)


QUICK = [elliptical_cracks, circumferential_life]
