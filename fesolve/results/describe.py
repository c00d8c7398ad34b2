"""The results of the commands that solve nothing: `check`, `import` and `mesh`."""

from fesolve.results.base import Result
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


class ImportResult(CheckResult):
    """The check of an imported rotor. Its warnings name whatever was not carried over."""

    command: str = "import"


class MeshResult(ModelledResult):
    """The size and quality of the 3D mesh."""

    command: str = "mesh"
