"""The stiffness of a rolling bearing, from the contacts of its elements with two rigid rings.

An element that is squeezed by δ pushes back with Q = K δⁿ: n = 3/2 for a ball (Hertz), and 10/9
for a roller (Palmgren). With the contact angle α, the inner ring's shift r along the load and a
along the shaft squeeze the element at the angle ψ by δ = r cos α cos ψ + a sin α. The elements are
smeared evenly round the ring, and their own inertia is left out.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fesolve.arrays import Array
from fesolve.parts.rolling import Rolling

CONTACT_MODULUS = 208e9 / (2 * (1 - 0.3**2))  # Pa, of steel on steel
GROOVE_RADIUS = 0.52  # in ball diameters
RING_THICKNESS = 0.4  # from the shaft to the inner raceway, in ball diameters
# Palmgren's Q = 7.86e4 l^(8/9) δ^(10/9) in N and mm, for a roller between two raceways, in SI.
PALMGREN = 7.86e4 * 1e3**2
PLACES = 720  # the angles at which the load is summed round the ring
NEARLY_CIRCULAR = 1e-5  # the least m of a contact ellipse, since its formulas are 0/0 at m = 0


@dataclass(frozen=True, eq=False)
class LoadedRolling:
    """A rolling bearing under its load, in SI and fixed axes.

    Attributes:
        load: The shaft's radial force on it, along x and y.
        stiffness: The tangent along x and y, 2 × 2.
        axial_stiffness: The tangent along z.
    """

    load: Array
    stiffness: Array
    axial_stiffness: float


def hertz_compliance(least_curvature: float, most_curvature: float) -> float:
    """δ/Q^(2/3) of an elliptical contact in SI, from its two relative curvatures in 1/m.

    With the complete elliptic integrals K and E of the ellipse's squared eccentricity m, the ratio
    of the curvatures is (E/(1 − m) − K)/(K − E).
    """

    def ratio_misfit(m: float) -> float:
        K, E = special.ellipk(m), special.ellipe(m)
        return (E / (1 - m) - K) / (K - E) - most_curvature / least_curvature

    m = NEARLY_CIRCULAR
    if ratio_misfit(m) < 0:
        m = optimize.brentq(ratio_misfit, NEARLY_CIRCULAR, 1 - 1e-12)
    K, E = special.ellipk(m), special.ellipe(m)
    per_load = 3 / (2 * math.pi * CONTACT_MODULUS)
    # The ellipse's long half-axis, under a unit load.
    half_axis = (per_load * 2 * (K - E) / (m * least_curvature)) ** (1 / 3)
    return float(per_load * K / half_axis)


def contact_law(bearing: Rolling, bore: float) -> tuple[float, float]:
    """K and n in Q = K δⁿ, in SI, for one element between both raceways.

    `bore` is the diameter of the shaft, in m.
    """
    if bearing.roller_length:
        return PALMGREN * bearing.roller_length ** (8 / 9), 10 / 9
    ball = bearing.element_diameter
    pitch = bore + (1 + 2 * RING_THICKNESS) * ball
    gamma = ball * math.cos(bearing.contact_angle) / pitch
    # The relative curvatures of ball and raceway: across the groove, and along each raceway.
    across_groove = (2 - 1 / GROOVE_RADIUS) / ball
    along_inner = 2 / (ball * (1 - gamma))
    along_outer = 2 / (ball * (1 + gamma))
    on_inner = hertz_compliance(across_groove, along_inner)
    on_outer = hertz_compliance(across_groove, along_outer)
    return (on_inner + on_outer) ** -1.5, 1.5


def solve_rolling(bearing: Rolling, bore: float, load: Array) -> LoadedRolling:
    """Solve a bearing on a shaft of the diameter `bore` in m, under a `load` along x and y in N.

    The preload squeezes each element alike. The ring then keeps its place along the shaft, as it
    does in a pair that is clamped together.
    """
    constant, power = contact_law(bearing, bore)
    sine = math.sin(bearing.contact_angle)
    cosine = math.cos(bearing.contact_angle)
    ring_constant = bearing.elements * constant  # K of all the elements together
    if bearing.contact_angle:  # the preload is then axial
        preload_squeeze = (bearing.preload / (ring_constant * sine)) ** (1 / power)
        radial = load
    else:
        preload_squeeze = 0.0
        radial = load + np.array([bearing.preload, 0.0])
    size = float(np.linalg.norm(radial))
    cos_psi = np.cos(math.tau * (np.arange(PLACES) + 0.5) / PLACES)

    def squeezes(shift: float) -> Array:
        """δ at each angle ψ, when the inner ring has moved by `shift` along the load."""
        return np.maximum(preload_squeeze + shift * cosine * cos_psi, 0)

    def misfit(shift: float) -> float:
        """The elements' radial force, less the load."""
        return ring_constant * cosine * np.mean(squeezes(shift) ** power * cos_psi) - size

    # Without a preload, about a fifth of the elements' full force carries the load.
    too_far = 2 * (5 * size / (ring_constant * cosine)) ** (1 / power) / cosine
    is_loaded = size > 1e-9 * bearing.preload
    shift = optimize.brentq(misfit, 0.0, too_far, xtol=1e-12 * too_far) if is_loaded else 0.0

    tangents = ring_constant * power * squeezes(shift) ** (power - 1)
    along = cosine**2 * np.mean(tangents * cos_psi**2)
    across = cosine**2 * np.mean(tangents) - along
    direction = radial / size if size else np.zeros(2)
    return LoadedRolling(
        load=load,
        stiffness=across * np.eye(2) + (along - across) * np.outer(direction, direction),
        axial_stiffness=float(sine**2 * np.mean(tangents)),
    )
