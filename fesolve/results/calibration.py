"""The result of `calibrate`: the fitted keys, and the measurements beside the model."""

from fesolve.results.base import IfAny, Row, Sheet
from fesolve.results.diagnosis import FitQuality, fit_fact
from fesolve.results.display.figures import Figure, line, scaled
from fesolve.results.display.tables import MICRO, PERCENT, Cells, Table, either, number, table, word
from fesolve.results.modelled import ModelledResult, speed_fact

MOST_NAMED = 4  # keys in the opening sentence
FIT_IN_WORDS = {
    "good": "The calibrated model fits the measurements as well as their noise allows.",
    "poor": "The calibrated model misses the measurements by more than noise can explain.",
}


class Parameter(Row):
    """A key that was fitted. All its numbers are in SI.

    Attributes:
        key: Its dotted path.
        value: Its likeliest value. A table over speed counts as its entry of greatest size.
        interval: The 95 % interval.
        standard_error: The standard deviation of that value.
        first_value: The value that the case had.
        determined: False if the data say little of it, so that it leans on the case's own value.
    """

    key: str
    value: float
    interval: tuple[float, float]
    standard_error: float
    first_value: float
    determined: bool


class CalibratedMode(Row):
    """A measured mode, beside the one of the model that it was taken for.

    Attributes:
        number: The model's mode, as `modal` numbers it in the case as given.
        kind: Its kind, such as "bending".
        whirl: "forward" or "backward" for bending at speed.
        intact_hz: The measured frequency.
        first_hz: The model's before the fit.
        model_intact_hz: The model's after it.
        damping_ratio: The measured one, if any.
        model_damping_ratio: The model's after the fit.
    """

    number: int
    kind: str
    whirl: str | None
    intact_hz: float
    first_hz: float
    model_intact_hz: float
    damping_ratio: float | None
    model_damping_ratio: float


class CalibratedWhirl(Row):
    """The forward 1X whirl at one speed: as measured, and the model's before and after the fit."""

    speed_rpm: float
    measured_m: float
    first_m: float
    fitted_m: float


class CalibrationResult(ModelledResult):
    """A case that was fitted to the healthy machine. `case` is the calibrated one.

    Attributes:
        parameters: The keys that were fitted.
        inseparable: Groups of keys that the data fix only in some combination.
        fit: Whether the noise and the model's own error can explain what is left.
        chi_squared: That misfit.
        degrees_of_freedom: The number of measured values, less that of the unknowns which they fix.
        fitted_modes: Each measured mode beside the model's. It is empty for a run-up.
        fitted_whirls: The same for each speed of a run-up.
        speed_rpm: The spin at which the modes were measured.
        saved: The file that the calibrated case was written to.
    """

    is_calculated = False
    csv_names = ("parameters", "fitted_modes", "fitted_whirls")

    command: str = "calibrate"
    parameters: list[Parameter]
    inseparable: list[list[str]]
    fit: FitQuality
    chi_squared: float
    degrees_of_freedom: int
    fitted_modes: list[CalibratedMode]
    fitted_whirls: IfAny[list[CalibratedWhirl]] = []
    speed_rpm: float = 0.0
    saved: IfAny[str | None] = None

    def to_findings(self) -> list[str]:
        """How much nearer the model has come, and which keys moved most."""
        moved = [own for own in self.parameters if own.first_value and own.determined]
        moved.sort(key=lambda own: -abs(_change(own)))
        changes = [f"{own.key} by {PERCENT * _change(own):+.1f} %" for own in moved]
        findings = [FIT_IN_WORDS[self.fit]]
        if changes:
            findings.append(f"The fit changes {', '.join(changes[:MOST_NAMED])}.")
        if self.fitted_modes:
            findings.append(f"The largest gap to a measured frequency goes from {self._gaps()}.")
        return findings

    def to_facts(self) -> dict[str, str]:
        """The fit, and then the model."""
        facts = fit_fact(self.fit, self.chi_squared, self.degrees_of_freedom)
        facts |= {"Largest gap, before and after": self._gaps(), "Saved as": word(self.saved)}
        return facts | speed_fact(self.speed_rpm) | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The keys, and the modes."""
        return [
            table("Fitted keys, in SI", [_parameter_cells(own) for own in self.parameters]),
            table("The modes", [_mode_cells(own) for own in self.fitted_modes]),
        ]

    def to_figures(self) -> list[Figure]:
        """The model's gap to each measured mode, or the whirl over speed, before and after."""
        return [_gap_figure(self.fitted_modes), _whirl_figure(self.fitted_whirls)]

    def to_csv_files(self) -> dict[str, Sheet]:
        """The tables, with each end of an interval in a column of its own."""
        header = ["key", "value", "from", "to", "standard error", "first value"]
        lines = [
            [own.key, own.value, *own.interval, own.standard_error, own.first_value]
            for own in self.parameters
        ]
        return super().to_csv_files() | {"parameters": [header, *lines]}

    def _gaps(self) -> str:
        """The largest gap between a measured frequency and the model's, before and after."""
        if not self.fitted_modes:
            return ""
        before = max(abs(own.first_hz / own.intact_hz - 1) for own in self.fitted_modes)
        after = max(abs(own.model_intact_hz / own.intact_hz - 1) for own in self.fitted_modes)
        return f"{PERCENT * before:.2f} % to {PERCENT * after:.2f} %"


def _change(own: Parameter) -> float:
    """By what fraction the fit has changed a key that was not zero."""
    return own.value / own.first_value - 1


def _parameter_cells(own: Parameter) -> Cells:
    change = _change(own) if own.first_value else None
    return {
        "Key": own.key,
        "Value": f"{own.value:.4g}",
        "95 % interval": " to ".join(f"{end:.4g}" for end in own.interval),
        "Was": f"{own.first_value:.4g}",
        "Change %": number(change, PERCENT, 3),
        "Note": either(own.determined, "", "not fixed by the data"),
    }


def _mode_cells(own: CalibratedMode) -> Cells:
    is_damped = own.damping_ratio is not None
    return {
        "Mode": word(own.number),
        "Kind": own.kind,
        "Whirl": word(own.whirl),
        "Measured Hz": number(own.intact_hz),
        "Before Hz": number(own.first_hz),
        "After Hz": number(own.model_intact_hz),
        "Measured damping %": number(own.damping_ratio, PERCENT, 3),
        "Model's damping %": number(own.model_damping_ratio if is_damped else None, PERCENT, 3),
    }


def _gap_figure(modes: list[CalibratedMode]) -> Figure:
    hz = [own.intact_hz for own in modes]
    before = [own.first_hz / own.intact_hz - 1 for own in modes]
    after = [own.model_intact_hz / own.intact_hz - 1 for own in modes]
    traces = [
        line("as given", hz, scaled(before, PERCENT), mode="markers", marker={"symbol": "x"}),
        line("calibrated", hz, scaled(after, PERCENT), mode="markers"),
    ]
    return Figure(
        "Gap to the measured frequencies",
        traces if modes else [],
        "measured frequency (Hz)",
        "model − measured (%)",
        caption="Each point is one measured mode. The calibrated points should lie near zero.",
    )


def _whirl_figure(whirls: list[CalibratedWhirl]) -> Figure:
    speeds = [own.speed_rpm for own in whirls]
    traces = [
        line("measured", speeds, [MICRO * own.measured_m for own in whirls], mode="markers"),
        line("as given", speeds, [MICRO * own.first_m for own in whirls], line={"dash": "dot"}),
        line("calibrated", speeds, [MICRO * own.fitted_m for own in whirls]),
    ]
    return Figure(
        "The whirl over speed",
        traces if whirls else [],
        "speed (rpm)",
        "forward 1X whirl (µm)",
        log_y=True,
        caption="Each model has the unbalance and the runout that fit it best.",
    )
