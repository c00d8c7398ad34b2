"""A straight crack's compliance, interpolated over its depth so that a search can afford it."""

import functools

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.errors import OutOfReach
from fesolve.fracture.compliance import cut_compliance
from fesolve.fracture.tables import WIDEST_BORE
from fesolve.geometry import Section, section_at
from fesolve.geometry.cracks import Cut
from fesolve.parts.rotor import Crack
from fesolve.parts.substances import Material

DEPTH_POWER = 2.5  # a shallow crack's compliance grows as this power of its depth
SPLINE_DEPTHS = 60
SHALLOWEST = 0.005  # a/D


def interpolated_compliance(domain: Domain, z: float, depth: float) -> Array:
    """The 6 × 6 jumps per section load, in SI, of an open crack at z in m with the a/D `depth`.

    By similarity it is that of R = E = 1, over E R and over one more R for each moment.
    """
    section = section_at(domain.case, z)
    radius = section.outer
    spline = _unit_compliance(
        bore=round(section.inner / radius, 2),
        poisson_ratio=section.material.poisson_ratio,
        source=domain.case.beam.crack_compliance,
        deepest=domain.deepest,
    )
    per_load = np.array([1, 1, 1, 1 / radius, 1 / radius, 1 / radius])
    size = depth**DEPTH_POWER / (section.material.youngs_modulus * radius)
    return spline(depth) * np.outer(per_load, per_load) * size


@functools.lru_cache(maxsize=256)
def _unit_compliance(bore: float, poisson_ratio: float, source: str, deepest: float) -> CubicSpline:
    """For R = E = 1, the compliance over (a/D)^2.5, which is smooth, as a function of a/D."""
    if bore > WIDEST_BORE:
        raise OutOfReach(
            f"the crack tables reach a bore of {WIDEST_BORE} D. Use --between to leave it out.",
            "shaft",
        )
    material = Material(youngs_modulus=1, poisson_ratio=poisson_ratio, density=1)
    section = Section(bore, 1.0, material)
    diameter = 2.0
    depths = np.linspace(SHALLOWEST, deepest, SPLINE_DEPTHS)
    smooth = []
    for depth in depths:
        cut = Cut(Crack(position=0, depth=depth * diameter), section)
        smooth.append(cut_compliance(cut, source) / depth**DEPTH_POWER)
    return CubicSpline(depths, smooth)
