"""What a crack, a keyway or a hole adds to the flexibility of rigid sections, from its zone.

The beam takes these as hinges. For `orbit`, both it and this model take them as jumps.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.unit_crack import in_si
from fesolve.geometry.cracks import cuts
from fesolve.geometry.recesses import recesses
from fesolve.meshing.layout import refusing_in_the_users_words
from fesolve.models.fourier.rounding import to_nanometres
from fesolve.models.fourier.zone import interfaces_of
from fesolve.models.fourier.zone_solution import zone_solution
from fesolve.models.fourier.zones import Zone, plan_zones
from fesolve.structure import rotation

# A rigid jump has no harmonics above 1, so the zone must be long enough for those to die away.
LONG_ARM = 2.5  # radii, in a solid shaft
RECESS_ARM = 1.5  # a keyway or a hole disturbs less
MOST_HINGES = 6  # in one zone; each is a port, with six more unknowns at each order of an orbit


class RecessHinge(NamedTuple):
    """A length of keyway, or a hole, as a hinge.

    Attributes:
        position: Its z in m.
        compliance: The 6 × 6 in SI and the shaft's axes.
    """

    position: float
    compliance: Array


def _arm(case: Case, z: float, in_a_solid_shaft: float) -> float:
    """A zone's arm at z in m, in radii. In a tube a disturbance reaches further, by √(R/t)."""
    section = geometry.section_at(case, z)
    return in_a_solid_shaft / np.sqrt(1 - section.inner / section.outer)


def zone_compliance(case: Case, index: int) -> Array:
    """The 6 × 6 that one crack adds, in SI and its own axes, with the shape that is round it."""
    cut = cuts(case)[index]
    arm = _arm(case, cut.crack.position, LONG_ARM)
    zone = next(zone for zone in plan_zones(case, [index], arm, most_bays=1) if zone.cracks)
    interfaces = interfaces_of(zone)
    with refusing_in_the_users_words(case):
        solution = zone_solution(interfaces, zone.is_extrapolated)
    loads = interfaces.section_loads(zone.local(cut.crack.position))
    amplitudes = solution.openings[:, solution.of_cracks].T @ loads
    return in_si(amplitudes.T @ amplitudes, cut)


def recess_hinges(case: Case) -> list[RecessHinge]:
    """The hinges that stand for all the keyways and holes of a case."""
    found = recesses(case)
    if not found:
        return []
    intact = case.model_copy(update={"crack": ()})
    arm = max(_arm(case, recess.position, RECESS_ARM) for recess in found)
    with refusing_in_the_users_words(intact):
        zones = plan_zones(intact, [], arm, MOST_HINGES)
        return [hinge for zone in zones for hinge in _hinges_of(zone)]


def _hinges_of(zone: Zone) -> Iterator[RecessHinge]:
    """One hinge for each bay: the motion that is added across it when loads pass the whole zone."""
    interfaces = interfaces_of(zone)
    openings = zone_solution(interfaces, zone.is_extrapolated).openings
    radius = zone.section.outer
    unit_stiffness = zone.section.material.youngs_modulus * radius
    per_radius = np.repeat([1.0, 1 / radius], 3)  # for the three forces, and the three moments
    to_si = rotation(zone.angle) * per_radius / np.sqrt(unit_stiffness)

    slices = [piece for recess in zone.recesses for piece in recess.slices]
    for first, last in itertools.pairwise(sorted({*zone.interfaces, *zone.clamps})):
        in_bay = [piece for piece in slices if first < piece.z <= last]
        if not in_bay:
            continue
        # The hinge stands at the centroid of the metal that this bay lacks.
        volumes = [piece.volume for piece in in_bay]
        centroid = np.average([piece.z for piece in in_bay], weights=volumes)
        position = to_nanometres(float(centroid))
        across_bay = interfaces.section_loads(zone.local(position))
        across_zone = interfaces.section_loads(zone.local(position), past_stations=True)
        added = across_bay.T @ openings @ openings.T @ across_zone
        yield RecessHinge(position, to_si @ _semi_definite(added) @ to_si.T)


def _semi_definite(matrix: Array) -> Array:
    """The symmetric part of a matrix, without its negative eigenvalues, which would give out energy."""
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    return vectors * np.maximum(values, 0) @ vectors.T
