"""The `beam` model."""

import math
from collections.abc import Sequence

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import section_at
from fesolve.models.beam import validity
from fesolve.models.beam.accuracy.estimate import Assessment, assess
from fesolve.models.beam.local import beam_compliance, keyway_hinges, local_cracks
from fesolve.models.beam.structure import beam_jumps, beam_structure, sections_and_joints
from fesolve.models.ports import places_and_laws
from fesolve.models.protocol import CrackPorts, Model, Refinement
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System
from fesolve.structure import ABOUT_Y, Structure

FIRST_MODES = 6  # that are solved for, to judge a range of frequencies
COARSE_ELEMENTS = 20  # where a convergence study starts


class BeamModel(Model):
    """Timoshenko elements, with joints from 3D and each crack, keyway and hole as hinges."""

    name = "beam"
    breathes = True
    has_couplings = True
    _assessed: Assessment | None = None  # the modes last judged, which spare `warnings` a solve

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices, on enough elements for so many `modes` and for `up_to` in rad/s."""
        return beam_structure(self.case, cracked, modes, up_to=up_to)

    def crack_ports(
        self, up_to: float = 0.0, held_open: bool = False, bowed: bool = False
    ) -> CrackPorts:
        """A port at each crack and at each hinge of a keyway or a hole.

        If the shaft is `bowed`, one more in its middle takes the bow as a kink.
        """
        case = self.case
        slabs, _ = sections_and_joints(case)
        recesses = keyway_hinges(slabs)
        hinges = list(zip(recesses.positions, recesses.compliances))
        positions, laws = places_and_laws(case, beam_compliance, hinges, held_open)
        if bowed:
            positions.append(case.length / 2)
        return CrackPorts(
            structure=beam_structure(case, hinged=False, up_to=up_to),
            jumps=beam_jumps(case, np.array(positions), up_to=up_to, hinged=False),
            laws=laws,
            loss_factors=np.array([section_at(case, z).material.loss_factor for z in positions]),
            bow_motion=ABOUT_Y,
        )

    def error_estimates(self, system: System, vectors: Array, s: Array) -> Array | None:
        """How far each frequency may be from the solid's. None if a joint was not derived."""
        if not len(s):
            return np.empty(0)
        self._assessed = assess(system, vectors, np.abs(s))
        _, joints = sections_and_joints(self.case)
        return None if joints.underived else self._assessed.errors[: len(s)]

    @classmethod
    def refinement(cls, factors: Sequence[float]) -> Refinement:
        """The values of `beam.elements` for a convergence study, one for each of the `factors`."""
        counts = [round(COARSE_ELEMENTS * factor) for factor in factors]
        return Refinement("beam.elements", list(counts), fixed={})

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Which parts of this rotor a beam cannot serve, up to `highest_hz`."""
        case = self.case
        slabs, joints = sections_and_joints(case)
        found = validity.underived_warnings(joints) + validity.crowded_cracks(case)
        found += local_cracks(case).warnings
        if not highest_hz:
            return found + validity.stubby_warnings(case)
        highest = math.tau * highest_hz
        found += validity.lacking_warnings(slabs, joints, highest)
        return found + validity.error_warnings(case, self._assessment(highest), highest)

    def _assessment(self, highest: float) -> Assessment:
        """The errors of all modes up to `highest` in rad/s."""
        if self._assessed and highest <= validity.SAME_FREQUENCY * self._assessed.omega.max():
            return self._assessed
        supported = Supported(self.case, self.structure(up_to=highest))
        system = reduce(supported, FIRST_MODES, self.liquid, up_to=highest, loaded=False)
        no_modes = np.empty((len(system.mass), 0))
        self._assessed = assess(system, no_modes, np.empty(0))
        return self._assessed

    @property
    def compliance_source(self) -> str:
        """Where the cracks' compliance comes from: the case's `beam.crack_compliance`."""
        return self.case.beam.crack_compliance
