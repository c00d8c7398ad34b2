"""Each mode's error, from the energy that all its sources would add."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.accuracy.forces import ModeForces
from fesolve.models.beam.accuracy.sources import (
    Source,
    crack_sources,
    element_source,
    joint_source,
    mesh_sources,
    recess_sources,
    section_sources,
)
from fesolve.models.beam.structure import BeamStructure
from fesolve.reduction.system import System

SAFETY = 1.2  # for the terms of higher order
LEAST_ERROR = 5e-4  # for the local yielding at supports, and all else that is small


@dataclass(frozen=True, eq=False)
class Assessment:
    """Some modes of a beam, and their errors.

    Attributes:
        omega: Their frequencies in rad/s.
        errors: How far off each may be, as a part of it.
        sources: What those errors are made of.
    """

    omega: Array
    errors: Array
    sources: list[Source]

    def chief_source(self, mode: int) -> Source:
        """The source that adds the most to one mode's error."""
        return max(self.sources, key=lambda source: source.energy[mode])


def assess(system: System, vectors: Array, omega: Array) -> Assessment:
    """Estimate the errors of some modes, and of the system's undamped modes that come after them.

    With ΔE the energy that the sources add, ω is too high by the factor √(1 + 2 ΔE / (U + T)). Here
    U = qᴴ K q and T = ω² qᴴ M q, which are equal unless the rotor spins.

    Args:
        system: One that was reduced from a beam.
        vectors: The modes' coordinates q, in columns. There may be none.
        omega: Their frequencies in rad/s.
    """
    beam = system.structure
    assert isinstance(beam, BeamStructure)
    vectors, omega = _with_later_modes(system, vectors, omega)
    sources = _sources(ModeForces(beam, system.basis @ vectors, omega))
    added = sum(source.energy for source in sources)

    stiffness, *_ = system.matrices()
    potential = np.abs((vectors.conj() * (stiffness @ vectors)).sum(axis=0))
    kinetic = omega**2 * (system.mass.diagonal() @ np.abs(vectors) ** 2)
    energy = np.maximum(potential + kinetic, np.finfo(float).tiny)
    errors = SAFETY * (np.sqrt(1 + 2 * added / energy) - 1) + LEAST_ERROR
    return Assessment(omega, errors, sources)


def _with_later_modes(system: System, vectors: Array, omega: Array) -> tuple[Array, Array]:
    """Append the system's further converged modes, each of which is one of its coordinates."""
    later = np.arange(system.rigid + len(omega), system.rigid + system.converged)
    later_vectors = np.eye(len(system.mass))[:, later]
    # The coordinates are scaled so that K + shift M is the identity.
    later_omega = np.sqrt(np.maximum(1 / system.mass.diagonal()[later] - system.shift, 0))
    return np.hstack([vectors, later_vectors]), np.append(omega, later_omega)


def _sources(forces: ModeForces) -> list[Source]:
    """All the sources of error in the modes that have these `forces`."""
    joints = forces.beam.plan.joints
    return [
        element_source(forces),
        *section_sources(forces),
        *crack_sources(forces),
        *(joint_source(forces, derived) for derived in joints.derived),
        *mesh_sources(forces),
        *recess_sources(forces),
    ]
