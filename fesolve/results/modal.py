"""The result of `modal`: natural modes, and the liquid's boundary layer in the first of them."""

from typing import Literal

from fesolve.results.base import IfAny, Row
from fesolve.results.modelled import ModelledResult


class Mode(Row):
    """A natural mode. None stands for "not modelled", or for "no such mode in that rotor".

    Attributes:
        number: Its place in the list, from 1.
        kind: The motion that holds most of its energy.
        plane: Whether it bends in the crack's weak or strong plane, at rest.
        whirl: Whether it whirls with or against the spin, at speed.
        frequency_hz: The damped natural frequency.
        intact_frequency_hz: That of the same mode without the cracks.
        dry_frequency_hz: That of the same mode without the liquid.
        damping_ratio: The damping as a part of the critical. It is unstable below 0.
        added_mass_ratio: The liquid's modal mass over the rotor's.
        added_mass_kg: The liquid's modal mass.
        error_estimate: The model's own estimate of the relative error of `frequency_hz`.
    """

    number: int
    kind: Literal["bending", "torsion", "axial", "disc", "acoustic", "rigid"]
    plane: Literal["weak", "strong"] | None = None
    whirl: Literal["forward", "backward"] | None = None
    frequency_hz: float
    intact_frequency_hz: float | None = None
    dry_frequency_hz: float | None = None
    damping_ratio: float | None = None
    added_mass_ratio: float | None = None
    added_mass_kg: float | None = None
    error_estimate: float | None = None

    @property
    def crack_shift(self) -> float | None:
        """How much the cracks lower the frequency, as a part of the intact one."""
        if not self.intact_frequency_hz:
            return None
        return 1 - self.frequency_hz / self.intact_frequency_hz


class BoundaryLayer(Row):
    """The liquid's velocity along the wall, over the wall's own, at `distance_m` out from it.

    `thickness_m` is √(2ν/ω). `in_phase` and `quadrature` are the velocity's two parts.
    """

    frequency_hz: float
    position_m: float
    thickness_m: float
    distance_m: list[float]
    in_phase: list[float]
    quadrature: list[float]


class ModalResult(ModelledResult):
    """The natural modes at one speed.

    Attributes:
        speed_rpm: The spin.
        modes: The rigid modes, and then the others by rising frequency.
        boundary_layer: The viscous flow beside the shaft in the first bending mode.
    """

    command: str = "modal"
    speed_rpm: float | None = None
    modes: list[Mode]
    boundary_layer: IfAny[BoundaryLayer | None] = None
