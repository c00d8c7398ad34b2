"""The result of `frf`: a model's frequency response function, and measured ones beside it."""

from fesolve.results.base import Row, Sheet
from fesolve.results.display.figures import Figure, line
from fesolve.results.display.tables import MILLI, PERCENT, Table, listed, number, table
from fesolve.results.harmonic import Curve
from fesolve.results.modelled import ModelledResult

MEASURED = "measured"  # stands in the place of a model's name


class FrfCurve(Curve):
    """A motion per force. Its `model` is "measured" if it was, and its phase is a lead."""

    kind: str
    coherence: list[float] | None = None

    @property
    def label(self) -> str:
        """Its name in tables and figures."""
        return f"{self.model}, {self.sensor}" if self.model == MEASURED else self.model


class FrfResonance(Row):
    """A mode that shows in the model's curve, or that was fitted to the measured ones."""

    model: str
    frequency_hz: float
    damping_ratio: float


class FrfResult(ModelledResult):
    """The motion of one section per unit force at another.

    Attributes:
        kind: "receptance", "mobility" or "accelerance".
        at_m: Where the force acts.
        to_m: Where the motion is read.
        curves: The model's curve, and then the measured ones.
        resonances: The modes that show in them.
    """

    csv_names = ("curves", "resonances")

    command: str = "frf"
    kind: str
    at_m: float
    to_m: float
    curves: list[FrfCurve]
    resonances: list[FrfResonance]

    def to_findings(self) -> list[str]:
        """The first few resonances, of the model and of the measurement."""
        findings = []
        for source in dict.fromkeys(resonance.model for resonance in self.resonances):
            own = [row.frequency_hz for row in self.resonances if row.model == source]
            who = "The measurement" if source == MEASURED else f"The {source} model"
            findings.append(f"{who} has resonances at {listed(sorted(own))} Hz.")
        return findings or ["No resonance shows in this range."]

    def to_facts(self) -> dict[str, str]:
        """The model, the two places and the range."""
        own = self.curves[0]
        hz = own.frequencies_hz
        return super().to_facts() | {
            self.kind.capitalize(): f"{own.unit}, from {number(hz[0])} to {number(hz[-1])} Hz",
            "Force at": f"{MILLI * self.at_m:.6g} mm",
            "Motion at": f"{MILLI * self.to_m:.6g} mm, along {own.component}",
        }

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The resonances of the model and of the measurement, by rising frequency."""
        rows = []
        for resonance in sorted(self.resonances, key=lambda own: own.frequency_hz):
            cells = {
                "Hz": number(resonance.frequency_hz, digits=6),
                "From": resonance.model,
                "Damping %": number(resonance.damping_ratio, PERCENT, 3),
            }
            rows.append(cells)
        return [table("Resonances", rows)]

    def to_figures(self) -> list[Figure]:
        """The sizes, the phases and any coherence."""
        has_several_measured = sum(curve.model == MEASURED for curve in self.curves) > 1
        sizes = []
        phases = []
        coherences = []
        for curve in self.curves:
            hz = curve.frequencies_hz
            name = curve.label if has_several_measured else curve.model
            sizes.append(line(name, hz, curve.amplitude))
            phases.append(line(name, hz, curve.phase_deg or []))
            if curve.coherence:
                coherences.append(line(name, hz, curve.coherence))
        along = "frequency (Hz)"
        size = f"{self.kind} ({self.curves[0].unit})"
        figures = [
            Figure(self.kind.capitalize(), sizes, along, size, log_y=True),
            Figure("Phase", phases, along, "phase lead (deg)"),
            Figure("Coherence", coherences, along, "coherence", y_top=1.05),
        ]
        return [figure for figure in figures if figure.traces]

    def to_csv_files(self) -> dict[str, Sheet]:
        """The resonances, and the curves with a line for each frequency."""
        lines: list[list[object]] = [["curve", "frequency_hz", "amplitude", "phase_deg", "unit"]]
        for curve in self.curves:
            points = zip(curve.frequencies_hz, curve.amplitude, curve.phase_deg or [])
            lines += [[curve.label, *point, curve.unit] for point in points]
        return super().to_csv_files() | {"curves": lines}
