"""The function `build`, which opens the solid model to a user of FEniCS."""

from typing import TYPE_CHECKING

from fesolve.case.reader import CaseLike, load_case
from fesolve.errors import OutOfReach
from fesolve.models.registry import create_model
from fesolve.models.solid.model import SolidModel
from fesolve.reduction.supported import Supported

if TYPE_CHECKING:
    from fesolve.models.solid.built import Built


def build(case: CaseLike, model: str = "solid") -> "Built":
    """Mesh and assemble a rotor, and hand over the DOLFINx objects.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        model: The model's name. Only "solid" is one mesh with one space.

    Returns:
        The `mesh`, its `tags`, the displacement's `space` and the UFL `forms`. The SciPy matrices
        `stiffness` and `mass` are the dry rotor's on its supports, and `liquid` has the liquid's.
        `assemble(form)` gives a matrix to add to them, `modes` solves, and `function(vector)`
        makes a DOLFINx function.

    Raises:
        InputError: If the case is bad.
        OutOfReach: If DOLFINx is not installed, or the model is another.
        SolverError: If the mesh fails its checks.

    Example:
        >>> import fesolve
        >>> rod = fesolve.Case(material="steel", shaft=[{"length": "40 mm", "diameter": "20 mm"}])
        >>> built = fesolve.build(rod)
        >>> round(float(built.mass.sum()) / 3, 3) == round(fesolve.check(rod).mass_kg, 3)
        True
    """
    case = load_case(case)
    rotor = create_model(case, model)
    if not isinstance(rotor, SolidModel):
        raise OutOfReach(f"the {rotor.name} model is not one DOLFINx mesh. Use 'solid'.", "model")
    structure = rotor.structure()
    if case.prestress:
        structure = Supported(case, structure).structure
    from fesolve.models.solid.built import Built  # loads DOLFINx, which the model has checked for

    return Built(case, structure)
