"""The result of `modal`: natural modes, and the liquid's boundary layer in the first of them."""

from typing import Any, ClassVar, Literal

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import Figure, line, scaled
from fesolve.results.display.tables import MILLI, PERCENT, Cells, Table, number, table, word
from fesolve.results.modelled import ModelledResult, speed_fact

ModeKind = Literal["bending", "torsion", "axial", "disc", "acoustic", "rigid"]
Plane = Literal["weak", "strong"]
Whirl = Literal["forward", "backward"]

NO_DAMPING = 1e-7  # a damping ratio that is only rounding error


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
        damping_ratio: The damping as a fraction of the critical. It is unstable below 0.
        added_mass_ratio: The liquid's modal mass over the rotor's.
        added_mass_kg: The liquid's modal mass.
        error_estimate: The model's own estimate of the relative error of `frequency_hz`.
    """

    number: int
    kind: ModeKind
    plane: Plane | None = None
    whirl: Whirl | None = None
    frequency_hz: float
    intact_frequency_hz: float | None = None
    dry_frequency_hz: float | None = None
    damping_ratio: float | None = None
    added_mass_ratio: float | None = None
    added_mass_kg: float | None = None
    error_estimate: float | None = None

    @property
    def crack_shift(self) -> float | None:
        """How much the cracks lower the frequency, as a fraction of the intact one."""
        if not self.intact_frequency_hz:
            return None
        return 1 - self.frequency_hz / self.intact_frequency_hz

    @property
    def title(self) -> str:
        """Its name over a picture, such as "Mode 1: 11.2 Hz, bending, weak plane"."""
        plane = self.plane and f"{self.plane} plane"
        nature = ", ".join(filter(None, [self.kind, plane, self.whirl]))
        return f"Mode {self.number}: {self.frequency_hz:.5g} Hz, {nature}"

    def to_columns(self) -> dict[str, Any]:
        """Its fields, and the crack shift."""
        return super().to_columns() | {"crack_shift": self.crack_shift}


class OverdampedRoot(Row):
    """A free motion that creeps as exp(−rate t) and does not vibrate, and so is no `Mode`.

    Attributes:
        kind: The motion that holds most of its energy.
        decay_rate_per_s: That rate, which is negative if the motion grows. Where a liquid's drag
            overdamps a mode, it is an estimate of the slower of the mode's two rates.
    """

    kind: ModeKind
    decay_rate_per_s: float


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
        overdamped: The roots among those that do not vibrate, from the slowest.
        boundary_layer: The viscous flow beside the shaft in the first bending mode.
    """

    csv_names: ClassVar[tuple[str, ...]] = ("modes",)

    command: str = "modal"
    speed_rpm: float | None = None
    modes: list[Mode]
    overdamped: IfAny[list[OverdampedRoot]] = []
    boundary_layer: IfAny[BoundaryLayer | None] = None

    def to_findings(self) -> list[str]:
        """The first natural frequency, and what the cracks, the liquid and the spin do."""
        flexible = [mode for mode in self.modes if mode.kind != "rigid"]
        if not flexible:
            return ["No mode vibrates."]
        first = flexible[0]
        findings = [
            f"The lowest natural frequency is {number(first.frequency_hz, digits=4)} Hz ({first.kind})."
        ]
        shifted = max(flexible, key=lambda mode: mode.crack_shift or 0)
        if shifted.crack_shift:
            shift = number(shifted.crack_shift, PERCENT, 3)
            findings.append(f"Cracking lowers mode {shifted.number} most, by {shift} %.")
        if self.fluid_model and first.dry_frequency_hz:
            dry = number(first.dry_frequency_hz, digits=4)
            findings.append(f"Without the liquid, the lowest would be {dry} Hz.")
        growing = [str(mode.number) for mode in flexible if (mode.damping_ratio or 0) < -NO_DAMPING]
        if growing:
            findings.append(f"The rotor is unstable: mode {', '.join(growing)} grows.")
        return findings

    def to_facts(self) -> dict[str, str]:
        """The model and the speed."""
        return super().to_facts() | speed_fact(self.speed_rpm)

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The modes, and any overdamped roots."""
        tables = [table("Modes", [self._mode_cells(mode) for mode in self.modes])]
        if self.overdamped:
            lines = [
                {"Kind": root.kind, "Decay rate 1/s": number(root.decay_rate_per_s, digits=3)}
                for root in self.overdamped
            ]
            tables.append(table("Overdamped roots", lines))
        return tables

    def to_figures(self) -> list[Figure]:
        """The boundary layer, if there is one."""
        return [_layer_figure(self.boundary_layer)] if self.boundary_layer else []

    def _mode_cells(self, mode: Mode) -> Cells:
        cells = {
            "Mode": word(mode.number),
            "Kind": mode.kind,
            "Plane": word(mode.plane),
            "Whirl": word(mode.whirl),
            "Hz": number(mode.frequency_hz),
            "Error %": number(mode.error_estimate, PERCENT, 2),
        }
        if self.crack_compliance:
            cells["Intact Hz"] = number(mode.intact_frequency_hz)
            cells["Crack shift %"] = number(mode.crack_shift, PERCENT, 3)
        if self.fluid_model:
            cells["Dry Hz"] = number(mode.dry_frequency_hz)
            cells["Added mass %"] = number(mode.added_mass_ratio, PERCENT, 3)
        cells["Damping %"] = number(mode.damping_ratio, PERCENT, 3)
        return cells


def _layer_figure(layer: BoundaryLayer) -> Figure:
    caption = (
        f"How the liquid slides past the shaft at z = {MILLI * layer.position_m:.4g} mm and "
        f"{layer.frequency_hz:.5g} Hz. The layer that the wall drags along is about "
        f"√(2ν/ω) = {MILLI * layer.thickness_m:.3g} mm thick."
    )
    # The first point is on the wall, which a logarithmic axis cannot show.
    distance = scaled(layer.distance_m[1:], MILLI)
    traces = [
        line("in phase with the wall", distance, layer.in_phase[1:]),
        line("a quarter cycle ahead", distance, layer.quadrature[1:]),
    ]
    x_title = "distance from the shaft (mm)"
    y_title = "liquid's velocity / wall's velocity"
    return Figure("Boundary layer", traces, x_title, y_title, log_x=True, caption=caption)
