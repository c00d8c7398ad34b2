"""The results of the commands that solve nothing: `check`, `import` and `mesh`."""

from pydantic import Field

from fesolve.results.base import IfAny, Result, Row
from fesolve.results.display.tables import MILLI, PER_MEGA, Table, number, table
from fesolve.results.modelled import ModelledResult


class ShrunkFit(Row):
    """The fit of a shrunk disc or sleeve.

    Attributes:
        part: Its place in the case, such as "disc.0".
        contact_stiffness_n_per_m3: That of its springs, as stated or from the interference.
        pressure_pa: The mean pressure at rest, if the interference is known.
        loosening_rpm: The spin at which that pressure is gone.
    """

    part: str
    contact_stiffness_n_per_m3: float
    pressure_pa: float | None = None
    loosening_rpm: float | None = None


class CheckResult(Result):
    """The rotor as a rigid body.

    Attributes:
        length_m: The shaft's length.
        mass_kg: The mass of shaft and discs.
        centre_of_mass_m: The z of their centre of mass.
        polar_inertia_kg_m2: The moment of inertia about the shaft's axis.
        diametral_inertia_kg_m2: That about a diameter through the centre of mass.
        fits: Each `ShrunkFit`.
    """

    command: str = "check"
    mass_kg: float
    centre_of_mass_m: float
    polar_inertia_kg_m2: float
    diametral_inertia_kg_m2: float
    length_m: float
    fits: IfAny[list[ShrunkFit]] = Field(default_factory=list)

    def to_findings(self) -> list[str]:
        """That the case is valid, and the rotor's size."""
        mass = number(self.mass_kg, digits=4)
        return [
            f"The case is valid. The rotor is {MILLI * self.length_m:.5g} mm long, and weighs {mass} kg."
        ]

    def to_facts(self) -> dict[str, str]:
        """The length, the mass and the inertias."""
        return {
            "Length (mm)": number(self.length_m, MILLI),
            "Mass (kg)": number(self.mass_kg),
            "Centre of mass (mm)": number(self.centre_of_mass_m, MILLI),
            "Polar inertia (kg·m²)": number(self.polar_inertia_kg_m2),
            "Diametral inertia (kg·m²)": number(self.diametral_inertia_kg_m2),
        }

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The shrunk fits, if there are any."""
        lines = [
            {
                "Part": fit.part,
                "Contact stiffness (N/m³)": number(fit.contact_stiffness_n_per_m3, digits=3),
                "Pressure (MPa)": number(fit.pressure_pa, PER_MEGA, digits=3),
                "Loose at (rpm)": number(fit.loosening_rpm, digits=3),
            }
            for fit in self.fits
        ]
        return [table("Shrunk fits", lines)]


class ImportResult(CheckResult):
    """The check of an imported rotor. Its warnings name whatever was not carried over."""

    command: str = "import"


class MeshResult(ModelledResult):
    """The size and quality of the 3D mesh."""

    command: str = "mesh"

    def to_findings(self) -> list[str]:
        """The mesh's size, and its worst cell."""
        if not self.cells:
            return []
        return [
            f"The mesh has {self.cells:,} cells and {self.unknowns:,} unknowns. Its most distorted "
            f"cell has a scaled Jacobian of {self.min_scaled_jacobian:.2f}, where a cell with "
            "straight edges has 1 and a folded one has 0."
        ]
