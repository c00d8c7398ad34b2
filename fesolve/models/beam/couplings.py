"""A flexible coupling within the shaft, as a hinge of the beam."""

import numpy as np

from fesolve.case.case import Case
from fesolve.models.beam.compliances import NO_HINGES, Hinges
from fesolve.models.beam.motions import diagonal


def coupling_hinges(case: Case) -> Hinges:
    """The couplings that are not at an end. Each has the loss factor of the case's material."""
    joints = [coupling for coupling in case.coupling if coupling.is_joint(case.length)]
    if not joints:
        return NO_HINGES
    compliances = diagonal(np.array([joint.compliances for joint in joints]))
    positions = np.array([joint.position for joint in joints])
    return Hinges(positions, compliances, case.material.loss_factor * compliances)
