"""How far each of the solid's frequencies may lie from that of the exact elastic solution.

If a part r of a mode's strain energy is the mesh's error, its frequency is too high by the factor
1/√(1 − r). The constants are from trials against the fourier model, which
`scripts/fourier_trials.py` repeats.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.fem.recovery import StrainJumps
from fesolve.models.mesh_error import elastic_energy, liquid_share
from fesolve.models.solid.geometry import SolidGeometry, material_values
from fesolve.reduction.system import System

ERROR_PER_JUMP = 1.25  # the error's energy, per that of the jumps in strain
MOST_FALSE_ENERGY = 0.9  # so that the estimate of a hopeless mesh stays finite
# These two hold for a mesh of scale 1.
ROUNDNESS_ERROR = 8e-4  # of a frequency, since the cells' edges are parabolas and not arcs
ADDED_MASS_ERROR = 0.01


def frequency_errors(system: System, vectors: Array, scale: float) -> Array:
    """The estimate for each mode, as a part of its frequency.

    Args:
        system: One that was reduced from the solid's structure.
        vectors: The modes' coordinates, in columns.
        scale: That of the mesh's sizes.
    """
    geometry = system.structure.deformation
    assert isinstance(geometry, SolidGeometry)
    E = material_values(geometry.mesh, geometry.solid, "youngs_modulus")
    nu = material_values(geometry.mesh, geometry.solid, "poisson_ratio")
    jumps = StrainJumps(geometry.solid, E, nu)

    shapes = _at_widest_swing(vectors)
    displacements = (system.basis @ shapes).T
    missed = np.array([jumps.energy(own.reshape(-1, 3)) for own in displacements])
    false_part = ERROR_PER_JUMP * missed / elastic_energy(system, shapes)
    of_strain = (1 - np.minimum(false_part, MOST_FALSE_ENERGY)) ** -0.5 - 1
    of_liquid = ADDED_MASS_ERROR * scale * liquid_share(system, shapes) / 2
    return of_strain + of_liquid + ROUNDNESS_ERROR * scale**2


def _at_widest_swing(vectors: Array) -> Array:
    """The real shape of each complex mode at the instant when it is furthest from rest."""
    phase = np.angle((vectors**2).sum(axis=0)) / 2
    return (vectors * np.exp(-1j * phase)).real
