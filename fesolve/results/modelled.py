"""What a result says of the model that gave it."""

from fesolve.results.base import IfAny, Result
from fesolve.results.display.tables import number, word
from fesolve.results.swirl import AtRest, SwirlFlow, swirl_facts


class ModelledResult(Result):
    """A result that a model of the rotor gave. `Job.finish` fills these fields.

    Attributes:
        model: The model's name, as `--model` takes it.
        fluid_model: How the liquid was modelled. None if the rotor is dry.
        crack_compliance: Where the cracks' flexibility came from. None if there is no crack.
        frozen_crack: True if the cracks stood still while the shaft spun.
        cells: How many cells the model's mesh has, if it has one.
        unknowns: How many unknowns that mesh has.
        min_scaled_jacobian: The mesh's worst cell: 1 has straight edges, and 0 is folded.
        swirl: The flow that a spinning shaft drives, with its drag, by rising speed.
        liquid_at_rest: The main figures with the liquid at rest, if that flow has no settled model.
    """

    model: str | None = None
    fluid_model: str | None = None
    crack_compliance: str | None = None
    frozen_crack: IfAny[bool | None] = None
    cells: IfAny[int | None] = None
    unknowns: IfAny[int | None] = None
    min_scaled_jacobian: IfAny[float | None] = None
    swirl: IfAny[list[SwirlFlow]] = []
    liquid_at_rest: IfAny[list[AtRest]] = []

    def to_facts(self) -> dict[str, str]:
        """The model, and its mesh."""
        facts = {"Model": word(self.model), "Liquid": word(self.fluid_model)}
        # A model that is its own source of the compliance need not be named twice.
        if self.crack_compliance != self.model:
            facts["Crack compliance"] = word(self.crack_compliance)
        if self.cells:
            facts["Mesh"] = (
                f"{self.cells:,} cells, {self.unknowns:,} unknowns, "
                f"least scaled Jacobian {self.min_scaled_jacobian:.2f}"
            )
        return facts | swirl_facts(self.swirl)


def speed_fact(speed_rpm: float | None) -> dict[str, str]:
    """The spin, for `to_facts`. A shaft at rest has none."""
    return {"Speed (rpm)": number(speed_rpm)} if speed_rpm else {}
