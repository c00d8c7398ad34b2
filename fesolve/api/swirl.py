"""What each spinning command says of the liquid: its regime, its drag, and how far to trust it."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.elements.liquid.flow_swirl import FlowSwirl
from fesolve.elements.liquid.impedance import Liquid
from fesolve.elements.liquid.regime import Gaps
from fesolve.elements.liquid.swirl import Swirl
from fesolve.elements.liquid.torque import drag_torque
from fesolve.models.registry import create_model
from fesolve.parts.units import RPM
from fesolve.results import ModelledResult
from fesolve.results.display.tables import number
from fesolve.results.swirl import AtRest, SwirlFlow

Modelled = TypeVar("Modelled", bound=ModelledResult)

MOST_QUOTED = 4  # figures at rest in a warning; the JSON has them all
LEFT_OUT = (
    "The liquid is taken as at rest, since {reason}. The swirl that a spinning shaft drives changes "
    "the added mass and the damping of both whirls, and can make the forward one unstable."
)
HELD = (
    "The steady flow did not converge at every speed. Beyond the last that did, its shape is held."
)
UNSTABLE_FLOW = "The laminar flow was solved, although it is no longer stable."
ASSUMED = {
    "Taylor vortices": UNSTABLE_FLOW + " Its drag torque is as doubtful.",
    "transitional": "The laminar flow was solved, and gives way to a turbulent model with speed.",
    "turbulent": "Its core was assumed to turn as a whole, with the wall friction of a narrow gap.",
}


def with_swirl(
    result: Modelled,
    case: Case,
    liquid: Liquid | None,
    speeds: Iterable[float],
    at_rest: Callable[[], list[AtRest]] = list,
) -> Modelled:
    """The result with the flow at each speed, and with a warning if that is left out or doubtful.

    Args:
        result: What a command found.
        case: The rotor.
        liquid: The liquid's force, as the model has it. None if the rotor is dry.
        speeds: The spins in rad/s. One of 0 is passed over.
        at_rest: Solves the main figures again with the liquid at rest. It is called only if some
            flow has no settled model.
    """
    spins = sorted({float(speed) for speed in speeds if speed})
    if not (liquid and case.fluid and spins):
        return result
    if not liquid.swirl:
        reason = "fluid.swirl is false" if liquid.drag else "it has no viscosity in this model"
        warning = LEFT_OUT.format(reason=reason)
        return result.model_copy(update={"warnings": [*result.warnings, warning]})

    gaps = Gaps.around(geometry.merged(geometry.wet_outline(case)), case.fluid.vessel_diameter)
    flows = [_flow(case, liquid.swirl, gaps, speed) for speed in spins]
    law = liquid.swirl.law
    is_held = isinstance(law, FlowSwirl) and any(map(law.is_held, spins))
    warnings = [*result.warnings, HELD] if is_held else result.warnings
    result = result.model_copy(update={"swirl": flows, "warnings": warnings})
    doubtful = [flow for flow in flows if not flow.trusted]
    if not doubtful:
        return result
    figures_at_rest = at_rest()
    first_unstable_gap = gaps.first_to_pass(gaps.laminar_up_to)
    laminar_up_to = gaps.laminar_up_to[first_unstable_gap] * case.fluid.nu  # the gaps give Ω/ν
    warnings = [*warnings, _untrusted_flow_warning(doubtful[-1], laminar_up_to, figures_at_rest)]
    return result.model_copy(update={"liquid_at_rest": figures_at_rest, "warnings": warnings})


def with_beams_swirl(result: Modelled, case: Case, speeds: Iterable[float]) -> Modelled:
    """`with_swirl` for a diagnosis, which runs the beam at these `speeds` in rad/s."""
    if case.fluid is None:
        return result
    return with_swirl(result, case, create_model(case, "beam").liquid, speeds)


def _flow(case: Case, swirl: Swirl, gaps: Gaps, speed: float) -> SwirlFlow:
    """The flow's regime and its drag at one `speed` in rad/s."""
    assert case.fluid is not None
    state = gaps.state(speed / case.fluid.nu)
    torque = drag_torque(case, swirl, speed)
    return SwirlFlow(
        speed_rpm=speed * RPM,
        regime=state.regime,
        reynolds=state.reynolds,
        taylor=state.taylor,
        trusted=state.is_trusted,
        drag_torque_n_m=torque,
        drag_power_w=torque * speed,
    )


def _untrusted_flow_warning(
    flow: SwirlFlow, laminar_up_to: float, figures_at_rest: list[AtRest]
) -> str:
    """The warning for a `flow` without a settled model. `laminar_up_to` is in rad/s."""
    warning = (
        f"The swirl is laminar only up to {laminar_up_to * RPM:.4g} rpm, and no settled model "
        f"describes it here: {flow.description}. {ASSUMED[flow.regime]}"
    )
    quoted = [_quote(row) for row in figures_at_rest if row.at_rest != row.with_swirl][:MOST_QUOTED]
    if quoted:
        warning += f" With the liquid at rest: {'; '.join(quoted)}."
    return warning + " Set fluid.swirl = false for that whole answer."


def _quote(row: AtRest) -> str:
    """One figure at rest beside that with swirl, as in "mode 1 frequency 9.1 Hz, not 9.4 Hz"."""

    def text(value: float | None) -> str:
        return "none" if value is None else f"{number(value, digits=4)} {row.unit}".rstrip()

    return f"{row.quantity} {text(row.at_rest)}, not {text(row.with_swirl)}"
