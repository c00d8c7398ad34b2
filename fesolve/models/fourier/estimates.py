"""How far each frequency may lie from that of the exact elastic solution.

A frequency's relative error is half that of its energy, so each source counts by its share of the
mode's energy. The factors are bounds that `scripts/fourier_trials.py` checks on finer meshes.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.models.fourier.deformation import FourierDeformation
from fesolve.models.mesh_error import elastic_energy, liquid_share, work
from fesolve.reduction.system import System

# What cubics miss, per energy of what quadratics would miss.
CUBIC_ERROR = 0.35
# Of the cracks' flexibility and of the liquid's added mass, in a mesh of scale 1.
CRACK_ERROR = 0.04
ADDED_MASS_ERROR = 0.003
LEAST_ERROR = 5e-5


def frequency_errors(system: System, vectors: Array, scale: float) -> Array:
    """The estimate for each mode, as a part of its frequency.

    Args:
        system: One that was reduced from a Fourier structure.
        vectors: The modes' coordinates, in columns.
        scale: That of the meshes' sizes.
    """
    deformation = system.structure.deformation
    assert isinstance(deformation, FourierDeformation)
    unknowns = system.basis @ vectors
    missed = CUBIC_ERROR * _energy_of_cubic_part(deformation, unknowns)
    for zone, amplitudes in zip(deformation.zones, deformation.amplitudes):
        opening = unknowns[amplitudes]
        missed += CRACK_ERROR * scale * zone.opening_stiffness * work(opening, opening)
    of_liquid = ADDED_MASS_ERROR * scale * liquid_share(system, vectors)
    return LEAST_ERROR + (missed / elastic_energy(system, vectors) + of_liquid) / 2


def _energy_of_cubic_part(deformation: FourierDeformation, unknowns: Array) -> Array:
    """For each column of complex `unknowns`, the energy of what quadratic cells would miss."""
    rotor = deformation.rotor
    space = rotor.space
    # The real and the imaginary part have energies of their own, and real products are quicker.
    energy = np.zeros(unknowns.shape[1])
    for part in (unknowns.real, unknowns.imag):
        if not part.any():
            continue
        nodal = space.to_nodal @ part[: space.size]
        by_family = nodal.reshape(len(space.families), len(space.plane.nodes), -1)
        cubic = np.array([space.plane.cubic_part @ own for own in by_family])
        cubic_unknowns = space.from_nodal @ cubic.reshape(nodal.shape)
        energy += work(rotor.stiffness @ cubic_unknowns, cubic_unknowns)
    return energy
