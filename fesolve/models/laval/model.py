"""The model of a rotor that is given by its `[lumped]` coefficients."""

import numpy as np

from fesolve.arrays import Array
from fesolve.models.laval.shravankumar import laval_crack, laval_structure, weight_dominant_force
from fesolve.models.protocol import CrackPorts, Model
from fesolve.structure import Jumps, Structure

FORCE_ALONG_X = 0  # among a section's six loads


class LavalModel(Model):
    """One disc on a massless shaft. Results call it "lumped", after its table in the case."""

    name = "lumped"
    breathes = True

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices of two or four degrees of freedom."""
        return laval_structure(self.case, cracked)

    def crack_ports(
        self, up_to: float = 0.0, held_open: bool = False, bowed: bool = False
    ) -> CrackPorts:
        """Each port reads the disc's motion and gives back a force. A bow b is the force k b."""
        structure = self.structure(cracked=False)
        ports = len(self.case.open_cracks) + int(bowed)
        jumps = Jumps(
            loads=structure.sections(np.zeros(ports)),
            stiffness=np.zeros((6 * ports, 6 * ports)),
            sections=lambda z: np.zeros((len(z), 6, 6 * ports)),
        )
        return CrackPorts(
            structure=structure,
            jumps=jumps,
            laws=[laval_crack(self.case) for _ in self.case.open_cracks],
            loss_factors=np.zeros(ports),
            bow_motion=FORCE_ALONG_X,
        )

    @property
    def is_weight_dominant(self) -> bool:
        """Whether the case lets the sag alone decide how far the crack is open."""
        return bool(self.case.lumped and self.case.lumped.weight_dominant)

    def weight_dominant_force(self, sag: Array, count: int) -> Array:
        """The crack's force for each order up to `count`, given the `sag` (Shravankumar 2014)."""
        return weight_dominant_force(self.case, sag, count)

    @property
    def compliance_source(self) -> str:
        """Always "given", since the case states the crack's loss of stiffness."""
        return "given"
