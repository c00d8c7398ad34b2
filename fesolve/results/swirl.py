"""What a result says of the liquid that a spinning shaft drags round."""

from typing import Literal

from fesolve.results.base import Row
from fesolve.results.display.tables import number

FlowRegime = Literal["laminar", "Taylor vortices", "transitional", "turbulent"]


class SwirlFlow(Row):
    """The steady flow at one speed.

    Attributes:
        speed_rpm: The spin.
        regime: The kind of flow.
        reynolds: Ω a ℓ/ν where the regime is decided, for the radius a and the lesser ℓ of that
            radius and the gap c.
        taylor: (Ω a c/ν) √(c/a) there. None in open water.
        trusted: Whether a settled model describes this flow.
        drag_torque_n_m: The torque that the liquid takes.
        drag_power_w: That times the spin.
    """

    speed_rpm: float
    regime: FlowRegime
    reynolds: float
    taylor: float | None
    trusted: bool
    drag_torque_n_m: float
    drag_power_w: float

    @property
    def description(self) -> str:
        """The regime with its numbers, as in "laminar at 900 rpm (Reynolds 24, Taylor 17)"."""
        numbers = f"Reynolds {number(self.reynolds, digits=3)}"
        if self.taylor is not None:
            numbers += f", Taylor {number(self.taylor, digits=3)}"
        return f"{self.regime} at {self.speed_rpm:.5g} rpm ({numbers})"


class AtRest(Row):
    """One of a result's figures beside the same with the liquid at rest. None was not found."""

    quantity: str
    unit: str
    with_swirl: float | None
    at_rest: float | None


def swirl_facts(flows: list[SwirlFlow]) -> dict[str, str]:
    """The flow and its drag at the highest speed, for `to_facts`."""
    if not flows:
        return {}
    fastest = flows[-1]
    return {
        "Flow": fastest.description,
        "Drag torque (N m)": number(fastest.drag_torque_n_m, digits=3),
        "Drag power (W)": number(fastest.drag_power_w, digits=3),
    }
