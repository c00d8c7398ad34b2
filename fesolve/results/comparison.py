"""Several models side by side: the results of `run` and `literature`."""

from fesolve.results.base import IfAny, Row
from fesolve.results.harmonic import HarmonicResult
from fesolve.results.modal import ModalResult
from fesolve.results.modelled import ModelledResult


class Comparison(Row):
    """One model's value of one quantity. `difference` is relative, from the leading model's.

    A model that cannot describe the rotor has one row, with no `value` and the reason as `note`.
    """

    quantity: str
    mode: int | None = None
    model: str
    value: float | None
    difference: float | None = None
    note: str | None = None


class RunResult(HarmonicResult, ModalResult):
    """The main job: the modes, the response if the case has a `[harmonic]` table, and these.

    Attributes:
        comparison: The leading model's values beside those of the simpler models.
        fluid_comparison: The leading model's values with each model of the liquid.
    """

    command: str = "run"
    comparison: list[Comparison]
    fluid_comparison: IfAny[list[Comparison]] = []


class LiteratureResult(ModelledResult):
    """The beam with each crack model of the literature, and the closed forms that fit the case.

    Attributes:
        comparison: Their values, beside those of the beam with the case's own crack compliance.
    """

    command: str = "literature"
    comparison: list[Comparison]
