"""The `fourier` model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.warnings import APART, loose_segments
from fesolve.elements.bearings import unequal_place
from fesolve.errors import OutOfReach, require_3d
from fesolve.geometry import section_at
from fesolve.geometry.seats import seat_warnings
from fesolve.models.fourier import validity
from fesolve.models.fourier.rounding import to_nanometres
from fesolve.models.mesh_error import NO_MODES, ModeErrors, static_warnings
from fesolve.models.ports import places_and_laws
from fesolve.models.protocol import CrackPorts, MeshSummary, Model, Refinement
from fesolve.parts.units import mm
from fesolve.reduction.system import System
from fesolve.structure import ABOUT_Y, Structure

if TYPE_CHECKING:
    from fesolve.models.fourier.discretisation import Discretisation

# A notch's missing mass moves as one rigid body, which a longer one does not.
WIDEST_NOTCH = 2  # diameters
IF_UNRESOLVED = "Run `convergence` to see whether it settles."


class FourierModel(Model):
    """The solid's physics, in harmonics wherever the rotor is round.

    Gmsh and DOLFINx are loaded when the matrices are first needed.
    """

    name = "fourier"
    breathes = True
    resolves_cracks = True

    def __init__(self, case: Case, frozen: bool = False) -> None:
        if frozen:
            raise OutOfReach("the fourier model's cracks turn with it. Use --model beam.", "frozen")
        super().__init__(case)
        self._meshes: dict[tuple[int, float], Discretisation] = {}
        self._summary: MeshSummary | None = None
        self._last_modes = NO_MODES
        self._has_ports = False

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices, with every harmonic that has one of those `modes` or one below `up_to`."""
        self._require_solvable()
        from fesolve.models.fourier.discretisation import Discretisation
        from fesolve.models.fourier.structure import fourier_structure
        from fesolve.models.fourier.survey import survey

        if (modes, up_to) not in self._meshes:
            reach = survey(self.case, modes, up_to, self.has_cavity)
            self._meshes[modes, up_to] = Discretisation(self.case, reach)
        meshes = self._meshes[modes, up_to]
        zones = meshes.zones if cracked else meshes.intact_zones
        liquid = meshes.liquid if self.has_cavity else None
        structure = fourier_structure(meshes.rotor, zones, liquid, notched=cracked)
        if cracked:
            self._summary = meshes.summary(structure)
        return structure

    def _require_solvable(self) -> None:
        require_3d("The fourier model", "use --model beam")
        for index, crack in self.case.open_cracks.items():
            if crack.compliance:
                raise OutOfReach(
                    "only the beam takes a compliance. Give a depth, or use --model beam.",
                    f"crack.{index}",
                )
            first, last = crack.span
            widest = WIDEST_NOTCH * 2 * section_at(self.case, crack.position).outer
            if last - first > widest:
                raise OutOfReach(
                    f"is {mm(last - first)} wide, and the fourier model takes {mm(widest)} at "
                    "most. Use --model solid.",
                    f"crack.{index}",
                )
        for index in loose_segments(self.case):
            raise OutOfReach(APART, f"shaft.{index}")

    def crack_ports(
        self, up_to: float = 0.0, held_open: bool = False, bowed: bool = False
    ) -> CrackPorts:
        """A rigid jump at each crack, with the compliance of its zone. A bow is a kink midway."""
        self._require_solvable()
        from fesolve.models.fourier.ports import ported_structure
        from fesolve.models.fourier.zone_hinges import recess_hinges, zone_compliance

        self._has_ports = True
        case = self.case
        positions, laws = places_and_laws(case, zone_compliance, recess_hinges(case), held_open)
        if bowed:
            positions.append(to_nanometres(case.length / 2))
        structure, jumps = ported_structure(case, positions, up_to)
        return CrackPorts(
            structure=structure,
            jumps=jumps,
            laws=laws,
            loss_factors=np.array([section_at(case, z).material.loss_factor for z in positions]),
            bow_motion=ABOUT_Y,
        )

    def error_estimates(self, system: System, vectors: Array, s: Array) -> Array:
        """From the cubic part of each mode, and from the energy in its cracks and its liquid."""
        errors = self._frequency_errors(system, vectors)
        self._last_modes = ModeErrors(np.abs(s), errors)
        return errors

    def deflection_warnings(self, system: System, q: Array) -> list[str]:
        """From the same estimate as a mode's."""
        (error,) = self._frequency_errors(system, q[:, np.newaxis])
        return static_warnings(error, self.name, IF_UNRESOLVED)

    def _frequency_errors(self, system: System, vectors: Array) -> Array:
        from fesolve.meshing.size_rules import mesh_scale
        from fesolve.models.fourier.estimates import frequency_errors

        return frequency_errors(system, vectors, mesh_scale(self.case.mesh))

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Where its way of joining parts matters, and the modes that its mesh does not resolve."""
        found = seat_warnings(self.case)
        if self._has_ports:
            found += validity.unshielded_cracks(self.case)
        else:
            found += validity.cracks_at_ends(self.case)
        return found + self._last_modes.warnings(highest_hz, self.name, IF_UNRESOLVED)

    @classmethod
    def refinement(cls, factors: Sequence[float]) -> Refinement:
        """By `mesh.refinement`, from the coarse quality."""
        return Refinement.of_mesh(factors)

    def mesh_summary(self) -> MeshSummary | None:
        """The triangles and tetrahedra, and the unknowns, of the cracked rotor last assembled."""
        return self._summary

    @property
    def turning(self) -> bool:
        """A round rotor keeps to fixed axes, unless its metal is damped and its bearings are round.

        The metal feels a wave of harmonic m at ω − mΩ, which fixed axes allow for only up to m = 1.
        """
        case = self.case
        materials = [part.material or case.material for part in case.shaft]
        materials += [part.material or case.material for part in case.discs]
        is_damped = any(material.loss_factor for material in materials)
        has_zones = bool(case.open_cracks or case.weak_angles)
        return has_zones or (is_damped and not unequal_place(case))

    @property
    def has_cavity(self) -> bool:
        """The liquid is meshed unless strip theory stands in for it."""
        return self.fluid_model in ("viscous", "acoustic")
