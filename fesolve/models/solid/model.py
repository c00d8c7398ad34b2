"""The `solid` model: the whole rotor, and its liquid, meshed in 3D."""

import logging
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.drawn import has_wet_leftovers
from fesolve.errors import OutOfReach, require_3d
from fesolve.geometry.seats import seat_warnings
from fesolve.models.mesh_error import NO_MODES, ModeErrors, static_warnings
from fesolve.models.protocol import MeshSummary, Model, Refinement
from fesolve.reduction.system import System
from fesolve.structure import Structure

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh
    from fesolve.models.solid.assembly import Assembly

log = logging.getLogger(__name__)

IF_UNRESOLVED = "Its cells are too large for it. Raise mesh.refinement, or use --model fourier."


class SolidModel(Model):
    """Ten-node tetrahedra throughout. Gmsh and DOLFINx are loaded when the mesh is first needed."""

    name = "solid"
    is_slow = True
    resolves_cracks = True
    meshes_files = True

    def __init__(self, case: Case, frozen: bool = False) -> None:
        if frozen:
            raise OutOfReach("the solid's cracks turn with it. Use --model beam.", "frozen")
        super().__init__(case)
        self._cracked_assembly: Assembly | None = None
        self._last_modes = NO_MODES

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices on the case's mesh, which `modes` and `up_to` do not change."""
        mesh = self.mesh()
        from fesolve.models.solid.assembly import assemble_rotor, tie_lips
        from fesolve.models.solid.structure import solid_structure

        is_cracked = cracked and bool(self.case.open_cracks)
        log.info("Assembling the %s rotor", "cracked" if is_cracked else "intact")
        if not is_cracked and self._cracked_assembly and not mesh.where("notch").any():
            return solid_structure(self.case, tie_lips(self.case, self._cracked_assembly))
        assembly = assemble_rotor(self.case, mesh, cracked)
        if is_cracked:
            self._cracked_assembly = assembly
        return solid_structure(self.case, assembly)

    def error_estimates(self, system: System, vectors: Array, s: Array) -> Array:
        """From the jumps of each mode's strain between cells."""
        errors = self._frequency_errors(system, vectors)
        self._last_modes = ModeErrors(np.abs(s), errors)
        return errors

    def deflection_warnings(self, system: System, q: Array) -> list[str]:
        """From the same estimate as a mode's."""
        (error,) = self._frequency_errors(system, q[:, np.newaxis])
        return static_warnings(error, self.name, IF_UNRESOLVED)

    def _frequency_errors(self, system: System, vectors: Array) -> Array:
        from fesolve.meshing.size_rules import mesh_scale
        from fesolve.models.solid.estimates import frequency_errors

        return frequency_errors(system, vectors, mesh_scale(self.case.mesh))

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Of a rigid disc's seat, of a mesh file, and of the modes that the mesh does not resolve."""
        from fesolve.meshing.drawn import mesh_warnings

        unresolved = self._last_modes.warnings(highest_hz, self.name, IF_UNRESOLVED)
        return seat_warnings(self.case) + mesh_warnings(self.case) + unresolved

    def require_constant_coefficients(self) -> None:
        """Also refuse wet blades, since a spinning rotor meets its liquid as a body of revolution."""
        if has_wet_leftovers(self.case):
            raise OutOfReach(
                "reaches shapes that are not round, whose added mass is found only at rest. Let the "
                "shaft stand, or remove the liquid.",
                "fluid",
            )
        super().require_constant_coefficients()

    @classmethod
    def refinement(cls, factors: Sequence[float]) -> Refinement:
        """Say how to make the mesh finer by these `factors`: by `mesh.refinement`, from "coarse"."""
        return Refinement.of_mesh(factors)

    def mesh(self) -> "RotorMesh":
        """The mesh that the cracked and the intact rotor share."""
        return self._mesh

    @cached_property
    def _mesh(self) -> "RotorMesh":
        require_3d("The solid model", "use --model beam")
        from fesolve.meshing.drawn import mesh_rotor

        return mesh_rotor(self.case)

    def mesh_summary(self) -> MeshSummary:
        """The size of the cracked rotor's mesh, with its liquid."""
        from fesolve.meshing.mesh import count_unknowns

        mesh = self.mesh()
        return MeshSummary(len(mesh.cells), count_unknowns(mesh), mesh.min_scaled_jacobian)

    @property
    def has_cavity(self) -> bool:
        """Whether the liquid is meshed, as it is unless strip theory stands in for it."""
        return self.fluid_model in ("viscous", "acoustic")

    @property
    def turning(self) -> bool:
        """Always true: the mesh is fixed to the shaft, so its axes turn with it."""
        return True
