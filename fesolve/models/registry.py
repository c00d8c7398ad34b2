"""The models that `--model` chooses among."""

from fesolve.case.case import Case
from fesolve.errors import choose
from fesolve.models.beam.model import BeamModel
from fesolve.models.fourier.model import FourierModel
from fesolve.models.laval.model import LavalModel
from fesolve.models.lumped.model import LumpedModel
from fesolve.models.protocol import Model
from fesolve.models.solid.model import SolidModel

# From the most detailed to the simplest. `run` sets those after the chosen one beside it.
MODELS: list[type[Model]] = [
    SolidModel,
    FourierModel,
    BeamModel,
    LumpedModel,
]


def create_model(case: Case, name: str, frozen: bool = False) -> Model:
    """The model called `name` of a case.

    Args:
        case: The rotor. One that is given as `[lumped]` has no shape, and so only one model.
        name: A model's name, in any letter case.
        frozen: Whether the cracks stand still while the shaft spins.

    Raises:
        InputError: If no model has that name.
    """
    by_name = {model.name: model for model in MODELS}
    chosen = by_name[choose(name, by_name, "model")]
    if case.lumped:
        return LavalModel(case, frozen)
    return chosen(case, frozen)


def simpler_models(model: Model) -> list[type[Model]]:
    """The models that are simpler than `model`, from the most detailed of them."""
    names = [known.name for known in MODELS]
    return MODELS[names.index(model.name) + 1 :]
