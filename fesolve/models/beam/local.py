"""The beam's hinges that come from the 3D shape round them: recesses, and cracks at features.

Gmsh and DOLFINx are loaded only for a rotor that has one of these.
"""

import functools
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import NotInstalled, OutOfReach, SolverError, require_3d
from fesolve.fracture.compliance import crack_compliance
from fesolve.fracture.surroundings import feature_at
from fesolve.geometry.cracks import cut_of
from fesolve.geometry.recesses import recesses
from fesolve.models.beam.compliances import NO_HINGES, Hinges
from fesolve.models.beam.slabs import Slabs


@dataclass(frozen=True, eq=False)
class LocalCracks:
    """The cracks that stand at a feature, by their index in the case.

    Attributes:
        solved: The compliance of each that was solved where it stands, in SI and its own axes.
        warnings: One for each of the others, which are taken as in a plain bar.
    """

    solved: dict[int, Array]
    warnings: list[str]


def keyway_hinges(slabs: Slabs) -> Hinges:
    """The hinges of the keyways and the holes, in the shaft's axes."""
    found = recesses(slabs.case)
    if not found:
        return NO_HINGES
    require_3d(f"{found[0].name} is solved in 3D, so it", "remove it")
    from fesolve.models.fourier.zone_hinges import recess_hinges

    hinges = recess_hinges(slabs.case)
    positions = np.array([hinge.position for hinge in hinges])
    return Hinges.in_sections(slabs, positions, np.array([hinge.compliance for hinge in hinges]))


@functools.lru_cache(maxsize=4)
def local_cracks(case: Case) -> LocalCracks:
    """Solve each crack that stands at a feature, unless the case asks for a simpler source."""
    solved = {}
    warnings = []
    wants_3d = case.beam.crack_compliance == "solid" and case.beam.step_compliance
    for index, crack in case.open_cracks.items():
        feature = feature_at(case, index)
        if feature is None:
            continue
        as_plain = f"crack.{index} stands at {feature.name}, but is taken as in a plain bar"
        if wants_3d:
            try:
                solved[index] = _in_its_zone(case, index)
            except (NotInstalled, OutOfReach, SolverError) as error:
                reason = str(error).rstrip(".")
                warnings.append(f"{as_plain}, since it was not solved there: {reason}.")
        elif cut_of(case, crack).recesses:
            warnings.append(f"{as_plain}, since [beam] asks for that.")
    return LocalCracks(solved, warnings)


def _in_its_zone(case: Case, index: int) -> Array:
    """A crack's compliance from the 3D zone that the Fourier model puts round it."""
    require_3d("That", "accept the plain bar")
    from fesolve.models.fourier.zone_hinges import zone_compliance

    # The other cracks are removed, so that one which only the beam can take causes no refusal.
    removed = {"depth": 0.0, "compliance": None}
    cracks = [crack.model_copy(update=removed) for crack in case.crack]
    cracks[index] = case.crack[index]
    return zone_compliance(case.model_copy(update={"crack": tuple(cracks)}), index)


def beam_compliance(case: Case, index: int) -> Array:
    """The compliance that the beam gives a crack, in SI and the crack's own axes."""
    solved = local_cracks(case).solved
    return solved[index] if index in solved else crack_compliance(case, index)
