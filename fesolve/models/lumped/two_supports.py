"""The rotor of Yadao 2016 between two supports, as a series of beam modes."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry import Section
from fesolve.geometry.inertia import disc_body
from fesolve.models.lumped.clamped_beam import clamped_modes, clamped_roots
from fesolve.models.lumped.plane import Hinge, ShapeModel

POWERS = 4  # 1, t, t² and t³, which let the ends shift and turn
SERIES = 24  # modes of the beam that is clamped at both ends
GAUSS_POINTS = 6  # in each of SERIES panels


@dataclass(frozen=True, eq=False)
class Series:
    """The shapes in t = z/L: its powers, the clamped beam's modes, and a kink at each crack.

    Attributes:
        length: L in m.
        roots: βL of the clamped beam's modes.
        kinks: t of each crack, beyond which its shape rises with a slope of 1/L.
    """

    length: float
    roots: Array
    kinks: Array

    def __call__(self, z: Array) -> list[Array]:
        """The shapes' values, slopes and curvatures at each z in m, as three (z, shapes)."""
        t = z / self.length
        is_past = t[:, None] > self.kinks
        kinks = [is_past * (t[:, None] - self.kinks), is_past, np.zeros(is_past.shape)]
        modes = clamped_modes(t, self.roots)
        derivatives = []
        for order in range(3):
            powers = [Polynomial.basis(power).deriv(order)(t) for power in range(POWERS)]
            columns = np.column_stack([*powers, modes[order], kinks[order]])
            derivatives.append(columns / self.length**order)
        return derivatives

    def quadrature(self) -> tuple[Array, Array]:
        """The z and the weights of Gauss points, on panels that end at the kinks."""
        even = np.linspace(0, self.length, SERIES + 1)
        edges = np.unique([*even, *(self.length * self.kinks)])
        points, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
        z = edges[:-1, None] + np.outer(np.diff(edges), (points + 1) / 2)
        return z.ravel(), np.outer(np.diff(edges), weights / 2).ravel()


def rotor_between_supports(case: Case, section: Section, hinges: list[Hinge]) -> ShapeModel:
    """Rayleigh-Ritz on a `Series` of shapes ψ, for an Euler-Bernoulli shaft with rigid discs.

        K = ∫ EI ψ″ ψ″ᵀ dz + Σ (the kink at each crack)² / c
        M = ∫ ρA ψ ψᵀ dz + Σ (m ψ ψᵀ + I ψ′ ψ′ᵀ) at each disc

    The supports are put on afterwards, so the same shapes serve for clamps and for pins.
    """
    kinks = np.array([hinge.position / case.length for hinge in hinges])
    series = Series(case.length, clamped_roots(SERIES), kinks)
    mass, polar = _inertia(case, section, series)
    constant, linear = np.eye(2, len(mass))
    return ShapeModel(
        shapes=series,
        stiffness=_stiffness(section, series, hinges),
        mass=mass,
        polar=polar,
        shift=constant,
        tilt=case.length * linear,
    )


def _inertia(case: Case, section: Section, series: Series) -> tuple[Array, Array]:
    """The mass in one plane, and the discs' polar inertia."""
    z, weights = series.quadrature()
    values = series(z)[0]
    mass = section.material.density * section.area * (values.T * weights) @ values
    polar = np.zeros_like(mass)
    for disc in case.disc:
        body = disc_body(case, disc)
        value, slope, _ = series(np.array([body.centre]))
        mass += body.mass * value.T @ value + body.diametral * slope.T @ slope
        polar += body.polar * slope.T @ slope
    return mass, polar


def _stiffness(section: Section, series: Series, hinges: list[Hinge]) -> Array:
    """The stiffness in both planes."""
    z, weights = series.quadrature()
    curvatures = series(z)[2]
    rigidity = section.material.youngs_modulus * section.second_moment
    in_one_plane = rigidity * (curvatures.T * weights) @ curvatures
    stiffness = np.kron(np.eye(2), in_one_plane)
    for shape, hinge in enumerate(hinges, start=POWERS + SERIES):
        along_x_and_y = [shape, shape + len(in_one_plane)]
        spring = np.linalg.inv(hinge.compliance) / series.length**2
        stiffness[np.ix_(along_x_and_y, along_x_and_y)] += spring
    return stiffness
