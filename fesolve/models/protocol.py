"""What every model of a rotor can do. The analyses ask a model this, and never its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.drawn import require_keys
from fesolve.elements.bearings import unequal_place
from fesolve.elements.liquid.impedance import Liquid
from fesolve.elements.liquid.strip import strip_liquid
from fesolve.elements.liquid.viscous import flow_around, viscous_liquid
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing
from fesolve.reduction.system import System
from fesolve.structure import Jumps, Structure

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh


@dataclass(frozen=True, eq=False)
class CrackPorts:
    """The intact rotor with a port, of six loads and six jumps, for each crack and for a bow.

    The hinges of keyways and holes have ports too, after those of the cracks.

    Attributes:
        structure: The rotor without its cracks' flexibility.
        jumps: How the rotor takes a jump at each port. The bow's port, if any, comes last.
        laws: For each crack and hinge, its jump as a function of the loads on it.
        loss_factors: The material's loss factor at each port.
        bow_motion: Which of its port's six jumps bows the shaft along x.
    """

    structure: Structure
    jumps: Jumps
    laws: list[Breathing]
    loss_factors: Array
    bow_motion: int


@dataclass(frozen=True)
class MeshSummary:
    """The size of a model's mesh, and its worst cell: 1 has straight edges and 0 is folded."""

    cells: int
    unknowns: int
    min_scaled_jacobian: float


@dataclass(frozen=True)
class Refinement:
    """A series of meshes, as changes to a case by the paths that `--set` takes.

    Attributes:
        key: The path of the value that refines the mesh.
        values: That value for each mesh.
        fixed: The changes that all the meshes share.
    """

    key: str
    values: list[float]
    fixed: dict[str, Any]

    @classmethod
    def of_mesh(cls, factors: Sequence[float]) -> "Refinement":
        """For a model that the case's [mesh] table governs."""
        return cls("mesh.refinement", list(factors), fixed={"mesh.quality": "coarse"})


class Model(Protocol):
    """One way to turn a case into matrices.

    A model subclasses this protocol, writes `structure`, and overrides those defaults that do
    not suit it.

    Attributes:
        name: What `--model` calls it.
        is_slow: Whether its steps take long enough to be shown as progress.
        breathes: Whether it has `crack_ports`, so that its cracks can open and shut.
        resolves_cracks: Whether it meshes its cracks in 3D, and takes no compliance for them.
        has_couplings: Whether its shaft can give way at a coupling between its ends.
        meshes_files: Whether it can mesh a geometry file that no keys describe.
        case: The rotor.
        frozen: Whether the cracks stand still while the shaft spins.
    """

    name: ClassVar[str]
    is_slow: ClassVar[bool] = False
    breathes: ClassVar[bool] = False
    resolves_cracks: ClassVar[bool] = False
    has_couplings: ClassVar[bool] = False
    meshes_files: ClassVar[bool] = False
    case: Case
    frozen: bool

    def __init__(self, case: Case, frozen: bool = False) -> None:
        for index, coupling in enumerate(case.coupling):
            if coupling.is_joint(case.length) and not self.has_couplings:
                raise OutOfReach(
                    f"the {self.name} model cannot part the shaft at a flexible coupling. Use "
                    "--model beam, or end the shaft there.",
                    f"coupling.{index}",
                )
        if not self.meshes_files:
            require_keys(case, self.name)
        self.case = case
        self.frozen = frozen

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The free rotor's matrices.

        Args:
            cracked: Whether the cracks are open, or left out.
            modes: How many modes the matrices must resolve.
            up_to: The highest frequency that they must resolve, in rad/s.
        """

    def crack_ports(
        self, up_to: float = 0.0, held_open: bool = False, bowed: bool = False
    ) -> CrackPorts:
        """The rotor with cracks that turn and breathe.

        Args:
            up_to: The highest frequency that the matrices must resolve, in rad/s.
            held_open: Whether the cracks stay open, whatever their breathing law.
            bowed: Whether to add a port for a bow.

        Raises:
            OutOfReach: If this model's cracks cannot breathe.
        """
        raise OutOfReach(
            f"the {self.name} model's cracks do not breathe. Use --model beam.", "model"
        )

    @property
    def is_weight_dominant(self) -> bool:
        """Whether its breathing crack is taken to feel the static sag, and no vibration."""
        return False

    def weight_dominant_force(self, sag: Array, count: int) -> Array:
        """The force of such a crack on its port, at the orders 0 to `count` of the speed.

        Args:
            sag: The six static motions of the section at z = 0.
            count: The highest order.

        Raises:
            OutOfReach: If the model is not weight-dominant.
        """
        raise OutOfReach(f"the {self.name} model's cracks feel its whole motion.", "model")

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Where this model is doubtful for this case, when it is used up to `highest_hz`."""
        return []

    def deflection_warnings(self, system: System, q: Array) -> list[str]:
        """Whether its mesh may be too coarse for a static deflection `q` of the `system`."""
        return []

    def error_estimates(self, system: System, vectors: Array, s: Array) -> Array | None:
        """How far off each frequency may be, as a part of it. None if the model cannot tell.

        Args:
            system: One that was reduced from this model's `structure`.
            vectors: The modes' coordinates, in columns.
            s: Their roots in 1/s.
        """
        return None

    @property
    def compliance_source(self) -> str:
        """Where a crack's flexibility comes from, in the words of `beam.crack_compliance`."""
        return "solid"

    @property
    def crack_compliance(self) -> str | None:
        """`compliance_source`, or None if the rotor has no crack."""
        return self.compliance_source if self.case.open_cracks else None

    @classmethod
    def refinement(cls, factors: Sequence[float]) -> Refinement:
        """The meshes that are so many times finer than this model's coarse one.

        Raises:
            OutOfReach: If the model has no mesh.
        """
        raise OutOfReach(f"the {cls.name} model has no mesh to refine. Use --model beam.", "model")

    def mesh(self) -> "RotorMesh | None":
        """The 3D mesh of the whole rotor, if the model has one."""
        return None

    def mesh_summary(self) -> MeshSummary | None:
        """The size of the model's mesh, if it has one."""
        return None

    @cached_property
    def fluid_model(self) -> str | None:
        """How the liquid is modelled, in the words of `fluid.model`. None if the rotor is dry."""
        if self.case.fluid and geometry.wet_outline(self.case):
            return self.case.fluid.model
        return None

    @property
    def has_cavity(self) -> bool:
        """Whether the liquid's pressure is among the unknowns of `structure`."""
        return False

    @cached_property
    def liquid(self) -> Liquid | None:
        """The liquid's force on the wet wall. None if the rotor is dry."""
        fluid = self.case.fluid
        if fluid is None or self.fluid_model is None:
            return None
        if self.fluid_model == "strip":
            return strip_liquid(fluid, geometry.wet_strips(self.case))
        return viscous_liquid(fluid, flow_around(self.case))

    @property
    def liquid_beside_cavity(self) -> Liquid | None:
        """`liquid`, if it has a drag to add to the inertia that a cavity gives already."""
        fluid = self.case.fluid
        has_drag = fluid is not None and self.fluid_model == "viscous" and fluid.nu > 0
        return self.liquid if has_drag else None

    @property
    def turning(self) -> bool:
        """Whether its equations at speed are written in axes that turn with the shaft."""
        return bool(self.case.weak_angles) and not self.frozen

    @property
    def is_periodic(self) -> bool:
        """Whether its coefficients vary in time at speed, in fixed and in turning axes alike."""
        return self.turning and unequal_place(self.case) is not None

    def require_constant_coefficients(self) -> None:
        """Refuse a rotor that has no natural modes at speed.

        Raises:
            OutOfReach: If the model is periodic.
        """
        if not self.is_periodic:
            return
        if self.breathes:
            problem = (
                "differs between x and y, so with a spinning crack, keyway or hole the rotor has no "
                "constant modes. `orbit` solves it as a periodic problem; --frozen holds them still."
            )
        else:
            problem = (
                f"differs between x and y, which the spinning {self.name} model cannot describe. "
                "Use --model beam, or let the shaft stand."
            )
        raise OutOfReach(problem, str(unequal_place(self.case)))
