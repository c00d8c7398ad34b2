"""The results of the commands that solve nothing: `check`, `import` and `mesh`."""

from fesolve.results.base import Result
from fesolve.results.display.tables import MILLI, number
from fesolve.results.modelled import ModelledResult


class CheckResult(Result):
    """The rotor as a rigid body.

    Attributes:
        length_m: The shaft's length.
        mass_kg: The mass of shaft and discs.
        centre_of_mass_m: The z of their centre of mass.
        polar_inertia_kg_m2: The moment of inertia about the shaft's axis.
        diametral_inertia_kg_m2: That about a diameter through the centre of mass.
    """

    command: str = "check"
    mass_kg: float
    centre_of_mass_m: float
    polar_inertia_kg_m2: float
    diametral_inertia_kg_m2: float
    length_m: float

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


class ImportResult(CheckResult):
    """The check of an imported rotor. Its warnings name whatever was not carried over."""

    command: str = "import"


class MeshResult(ModelledResult):
    """The size and quality of the 3D mesh."""

    command: str = "mesh"
