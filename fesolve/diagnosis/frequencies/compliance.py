"""A straight crack's compliance, interpolated over its depth so that a search can afford it."""

import functools

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.errors import OutOfReach
from fesolve.fracture.compliance import cut_compliance
from fesolve.fracture.tables import WIDEST_BORE
from fesolve.geometry import Section, section_at
from fesolve.geometry.cracks import Cut
from fesolve.parts.crack import Crack
from fesolve.parts.substances import Material

DEPTH_POWER = 2.5  # a shallow crack's compliance grows as this power of its depth
SPLINE_DEPTHS = 60
SHALLOWEST = 0.005  # a/D
IS_MOMENT = np.array([False, False, False, True, True, True])  # of the six section loads


def interpolated_compliances(domain: Domain, cracks: Cracks) -> Array:
    """Return the 6 × 6 compliance in SI of each open crack of a batch, at an angle of 0.

    A compliance gives the jumps in displacement and rotation across a crack, per force and moment
    on its section. For a shaft of radius R and Young's modulus E it is, by similarity, that of
    R = E = 1 divided by E R, and by one more R for each index that belongs to a moment.
    """
    depths = cracks.depth.ravel()
    # A batch tries many depths and angles at each place.
    places, place_of = np.unique(cracks.position.ravel(), return_inverse=True)
    sections = [section_at(domain.case, z) for z in places]
    splines = [_spline_for(domain, section) for section in sections]
    smooth = np.empty((len(depths), 6, 6))
    for spline in set(splines):
        is_own = np.array([other is spline for other in splines])[place_of]
        smooth[is_own] = spline(depths[is_own])

    radii = np.array([section.outer for section in sections])[place_of]
    moduli = np.array([section.material.youngs_modulus for section in sections])[place_of]
    per_load = np.where(IS_MOMENT, 1 / radii[:, None], 1.0)
    sizes = depths**DEPTH_POWER / (moduli * radii)
    compliances = smooth * per_load[:, :, None] * per_load[:, None, :] * sizes[:, None, None]
    return compliances.reshape(*cracks.depth.shape, 6, 6)


def _spline_for(domain: Domain, section: Section) -> CubicSpline:
    return _unit_compliance(
        bore=round(section.inner / section.outer, 2),
        poisson_ratio=section.material.poisson_ratio,
        source=domain.case.beam.crack_compliance,
        deepest=domain.deepest,
    )


@functools.lru_cache(maxsize=256)
def _unit_compliance(bore: float, poisson_ratio: float, source: str, deepest: float) -> CubicSpline:
    """Return a spline over a/D of the compliance for R = E = 1, divided by (a/D)^2.5.

    Args:
        bore: The inner diameter over the outer.
        poisson_ratio: The shaft's.
        source: The case's `beam.crack_compliance`: tables of 3D solutions, or strip theory.
        deepest: The greatest a/D.
    """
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
